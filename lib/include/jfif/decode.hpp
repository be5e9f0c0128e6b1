#pragma once

#include <functional>
#include <jfif/cancellation.hpp>
#include <jfif/error.hpp>
#include <jfif/image.hpp>
#include <jfif/metadata.hpp>
#include <jfif/yuv.hpp>
#include <memory>

namespace jfif {

class ThreadPool;

/// A file past one of these is refused before anything large is allocated.
struct Limits {
  /// More than four components count as pixels by the four. A higher limit also allows a short
  /// arithmetic-coded file more work: see docs/limits.md.
  std::uint64_t max_pixels = 512'000'000;
  std::uint32_t max_scans = 500;
  /// All application and comment segments together.
  std::size_t max_metadata_bytes = std::size_t{64} << 20;
  /// All that grows with the picture's area or the file's size: coefficients, pixels and files that the
  /// library allocates, metadata and attachments. Working memory comes on top: a band of rows and about
  /// 4 MB for each thread, which stop growing at about 50 MB in all.
  std::uint64_t max_memory_bytes = UINT64_MAX;
};

/// The value is the divisor. Sides are rounded up.
enum class Scale : std::uint8_t { full = 1, half = 2, quarter = 4, eighth = 8 };

/// How the file stores its samples. The decoder converts them to the pixel format asked for. Those of 2 or
/// more than 4 components are `unknown`, and come only from decode_planes() and decode16().
enum class ColourSpace : std::uint8_t { gray, ycbcr, rgb, cmyk, ycck, unknown };

/// The filters are Pillow's of the same names: they widen with the ratio when they shrink.
enum class Resampling : std::uint8_t { lanczos, bilinear };

/// The picture is scaled, oriented, cropped, resized and flipped, in that order.
struct DecodeOptions {
  /// What decode() returns. Unset: gray for a gray file, else rgb. Elsewhere the destination decides.
  std::optional<PixelFormat> format{};
  Scale scale = Scale::full;
  /// Throw ErrorCode::corrupt in place of any warning.
  bool strict = false;
  Limits limits{};
  /// 0 is every core. The count never changes a byte of output.
  unsigned threads = 1;
  /// Only this part, with the very pixels that it has in the whole picture. The last scan's data below it
  /// is not read. Damage anywhere before that often shows only at the data's end, and then goes unnoticed.
  std::optional<Rectangle> crop{};
  /// Resample to exactly this size,
  std::optional<Size> size{};
  /// or to what fitted() gives for this box. A side of UINT32_MAX has no bound.
  std::optional<Size> fit{};
  /// Turn the picture upright by its Exif orientation.
  bool orient = false;
  /// Turn it as one of this orientation, 1 to 8, whatever the file says.
  std::optional<int> orientation{};
  /// Whether a size that is 8 or more times smaller may start from a scaled DCT. That is faster and suits
  /// photos, but shifts the colours of fine graphics. Unset: only if the Exif data records an exposure, and
  /// the filter is Lanczos.
  std::optional<bool> draft{};
  /// Lets another thread or a deadline stop the work.
  const Cancellation* cancellation = nullptr;
  /// Borrow up to `threads` of these threads, or with 0 all of them, in place of starting any.
  ThreadPool* pool = nullptr;
  /// For an abbreviated file: a stream that defines the tables which it lacks (T.81 B.5), such as TIFF's
  /// JPEGTables. Any JPEG file will do, as far as its first scan. It is read before a constructor returns.
  std::span<const std::uint8_t> tables{};
  /// In place of `size`: keep what filling() gives for this box, and resample that to it. It may enlarge.
  /// `fit` then applies to the result.
  std::optional<Size> fill{};
  Resampling filter = Resampling::lanczos;
  /// Mirror the result. Its metadata is then that of an upright picture, so this goes with `orient`.
  Flip flip = Flip::none;
  /// Throw ErrorCode::corrupt in place of a warning that is_damage(). Harmless oddities stay warnings.
  bool fail_on_damage = false;
};

/// What comes before the picture's data.
struct Header {
  /// Of the decoded picture: after all that the options ask for.
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  ColourSpace colour_space = ColourSpace::ycbcr;
  bool progressive = false;
  /// Exif orientation, 1 to 8. This and the metadata are the file's, whatever the options.
  int orientation = 1;
  /// The profile of a CMYK or YCCK file is left out, as it does not describe the decoded pixels.
  Metadata metadata{};
  /// That profile, for PixelFormat::cmyk.
  std::vector<std::uint8_t> cmyk_profile{};
  /// For adapt(): the picture in the file, and the part of it that is decoded, at full scale once it is
  /// turned.
  Size stored_size{};
  Rectangle area{};
  /// What decode_yuv() gives for Y, Cb and Cr. Planes that the file lacks are empty.
  std::array<Size, 3> plane_sizes{};
  /// As in YuvImage.
  std::optional<Subsampling> subsampling{};
  /// The bits of a sample: 8 or 12, or in a lossless file 2 to 16. Calls that give bytes scale them to 8.
  int precision = 8;
  int components = 3;
  bool arithmetic = false;
  bool lossless = false;
};

struct Decoded {
  Image image{};
  /// A turn puts it right, as turned_upright() does. After a crop or a new size, use adapt().
  /// The profile of a CMYK or YCCK file is there only with CMYK pixels.
  Metadata metadata{};
  /// The Exif orientation, 1 to 8, that has yet to be applied.
  int orientation = 1;
  /// A damaged file gives what could be recovered, and a warning that is_damage().
  std::vector<Warning> warnings{};
};

struct DecodedYuv {
  YuvImage image{};
  Metadata metadata{};
  int orientation = 1;
  std::vector<Warning> warnings{};
};

struct Decoded16 {
  Image16 image{};
  /// No sample has more bits.
  int precision = 8;
  /// These are as in Decoded.
  Metadata metadata{};
  int orientation = 1;
  std::vector<Warning> warnings{};
};

struct DecodedPlanes {
  /// One of a single channel for each component, in the frame's order.
  std::vector<Image16> planes{};
  int precision = 8;
  std::vector<Warning> warnings{};
};

[[nodiscard]] JFIF_API Header read_header(std::span<const std::uint8_t> file,
                                          const DecodeOptions& options = {});

[[nodiscard]] JFIF_API Decoded decode(std::span<const std::uint8_t> file, const DecodeOptions& options = {});

/// Decodes into the caller's memory, which must have the header's width and height.
JFIF_API std::vector<Warning> decode_into(std::span<const std::uint8_t> file,
                                          const MutableImageView& destination,
                                          const DecodeOptions& options = {});

/// Gives the planes of a YCbCr or gray file as they are sampled. They are not turned. If a crop starts
/// inside a chroma sample, chroma is interpolated to start with it.
[[nodiscard]] JFIF_API DecodedYuv decode_yuv(std::span<const std::uint8_t> file,
                                             const DecodeOptions& options = {});

/// The planes must have the header's `plane_sizes`. Leave chroma null to get only luma. For a gray file,
/// chroma planes of any size are filled with 128.
JFIF_API std::vector<Warning> decode_yuv_into(std::span<const std::uint8_t> file, const MutablePlanes& planes,
                                              const DecodeOptions& options = {});

/// Like decode(), but with samples at the file's precision, unscaled. Alpha is the largest of them.
/// Components of unknown colours become the channels, and take no `format`.
[[nodiscard]] JFIF_API Decoded16 decode16(std::span<const std::uint8_t> file,
                                          const DecodeOptions& options = {});

/// Gives the 1 to 255 components of any file as they are sampled, unconverted and at its precision. The
/// options apply as in decode_yuv().
[[nodiscard]] JFIF_API DecodedPlanes decode_planes(std::span<const std::uint8_t> file,
                                                   const DecodeOptions& options = {});

/// The functions above, with the threads, the working memory and the Huffman tables kept from one picture to
/// the next. It gives the same pixels, and may be used again after an exception.
class JFIF_API Decoder {
 public:
  Decoder() noexcept;
  Decoder(Decoder&&) noexcept;
  Decoder& operator=(Decoder&&) noexcept;
  ~Decoder();

  [[nodiscard]] Header read_header(std::span<const std::uint8_t> file, const DecodeOptions& options = {});
  [[nodiscard]] Decoded decode(std::span<const std::uint8_t> file, const DecodeOptions& options = {});
  std::vector<Warning> decode_into(std::span<const std::uint8_t> file, const MutableImageView& destination,
                                   const DecodeOptions& options = {});
  [[nodiscard]] DecodedYuv decode_yuv(std::span<const std::uint8_t> file, const DecodeOptions& options = {});
  std::vector<Warning> decode_yuv_into(std::span<const std::uint8_t> file, const MutablePlanes& planes,
                                       const DecodeOptions& options = {});
  [[nodiscard]] Decoded16 decode16(std::span<const std::uint8_t> file, const DecodeOptions& options = {});
  [[nodiscard]] DecodedPlanes decode_planes(std::span<const std::uint8_t> file,
                                            const DecodeOptions& options = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Fills some of the buffer with the next bytes of a file and returns how many: 0 only at the end.
using Source = std::function<std::size_t(std::span<std::uint8_t>)>;

/// Decodes row by row, to the same pixels as decode(). It holds only a band of rows, but all the
/// coefficients of a file that is arithmetic-coded or has several scans, and all the pixels of a picture that
/// is turned, lossless or of 12 bits. After an exception, only destroy it.
class JFIF_API Reader {
 public:
  /// Reads as far as the header. It may take more from the source than the file holds.
  explicit Reader(Source source, const DecodeOptions& options = {});
  /// The file must outlive the reader.
  explicit Reader(std::span<const std::uint8_t> file, const DecodeOptions& options = {});
  Reader(Reader&&) noexcept;
  Reader& operator=(Reader&&) noexcept;
  ~Reader();

  [[nodiscard]] const Header& header() const noexcept;
  /// Fills `rows` with the next rows. It must have the header's width, and no more rows than are left.
  /// A picture that is resized or turned must be read in one format. Any other may go from gray to
  /// colour, so gray rows skip the work on chroma only up to the last MCU row of each call.
  void read_rows(const MutableImageView& rows);
  /// In place of any read_rows(), each of these gives the whole picture, as decode16() and decode_planes()
  /// do.
  [[nodiscard]] Image16 read16();
  [[nodiscard]] std::vector<Image16> read_planes();
  /// Complete once the last row has been read.
  [[nodiscard]] const std::vector<Warning>& warnings() const noexcept;
  /// Reads to the end of the file, past any rows that are left, which can then no longer be read. From a
  /// Source it holds no more attachments than Limits::max_metadata_bytes. Call it once.
  [[nodiscard]] Contents read_contents();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace jfif
