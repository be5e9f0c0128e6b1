#pragma once

#include <array>
#include <functional>
#include <jfif/cancellation.hpp>
#include <jfif/error.hpp>
#include <jfif/image.hpp>
#include <jfif/metadata.hpp>
#include <jfif/yuv.hpp>
#include <memory>

namespace jfif {

class ThreadPool;

/// The longest side that is written. The format allows 65,535, but libjpeg-based viewers stop here.
inline constexpr std::uint32_t max_side = 65500;

/// What to spend more time on. Any decoder reads the result.
enum class Tune : std::uint8_t {
  none,    ///< Annex K tables and plain rounding.
  psnr,    ///< The fewest bytes for a mean squared error.
  visual,  ///< The fewest bytes for what the eye sees.
};

/// The 64 quantizer steps of a block, row by row.
using QuantizationSteps = std::array<std::uint16_t, 64>;

struct EncodeOptions {
  /// 1 to 100. Scales the tables as libjpeg does: 50 leaves them as they are.
  int quality = 85;
  Subsampling subsampling = Subsampling::s420;
  /// Write one component even from colour pixels. Gray pixels always give one.
  bool gray = false;
  /// Make Huffman tables for this picture. Tuning implies it.
  bool optimize = false;
  Tune tune = Tune::none;
  /// In place of `quality`: the best file of at most this many bytes, metadata included.
  std::optional<std::size_t> target_size{};
  /// In place of `quality`: the smallest file that decodes to at least this PSNR, in dB.
  std::optional<double> target_psnr{};
  /// MCUs between restart markers, or 0 for none.
  std::uint16_t restart_interval = 0;
  /// In place of annex K: up to three tables, for Y, Cb and Cr; the last serves the remaining components.
  /// They are scaled by `quality` and clamped to 255. Not with `tune`, which makes its own.
  std::vector<QuantizationSteps> quantization_tables{};
  Metadata metadata{};
  /// 0 is every core. The count never changes a byte of output.
  unsigned threads = 1;
  /// Written after the picture, with an MPF index for those that have a number in it. They count towards
  /// `target_size`. Take them and the metadata from adapt(), which keeps XMP's pointers right.
  std::vector<Attachment> attachments{};
  /// Resample the picture to exactly this size first,
  std::optional<Size> size{};
  /// or to what fitted() gives for this box. Neither changes the metadata: see adapt().
  std::optional<Size> fit{};
  /// Write a progressive file, with scans and Huffman tables chosen for the picture. It decodes to the same
  /// pixels, more slowly, and is some percent smaller unless the picture is tiny.
  bool progressive = false;
  /// In place of `quality`: the smallest file that decodes to at least this score of ssimulacra2(), over 0
  /// and under 100. It implies Tune::visual, unless there is other tuning or there are tables. The original
  /// is the picture after `size`, `fit` and `gray`. Not for CMYK, YUV or a side under ssimulacra2_min_side.
  std::optional<double> target_ssimulacra2{};
  /// These are as in DecodeOptions.
  const Cancellation* cancellation = nullptr;
  ThreadPool* pool = nullptr;
  /// Refuse, before any work, a picture that would take more by an estimate. If all of it must be seen first,
  /// its pixels count too.
  std::uint64_t max_memory_bytes = UINT64_MAX;
};

/// Encodes a picture as a JFIF file, baseline by default. CMYK pixels give a YCCK file with an Adobe header,
/// and go with neither `tune` nor `gray`.
[[nodiscard]] JFIF_API std::vector<std::uint8_t> encode(const ImageView& source,
                                                        const EncodeOptions& options = {});

/// A size that no picture of these dimensions exceeds with these options. The pixels are not read.
[[nodiscard]] JFIF_API std::size_t max_encoded_size(const ImageView& source,
                                                    const EncodeOptions& options = {});

/// Encodes into the caller's memory and returns the file's size. Any buffer that holds the file will do;
/// a smaller one throws ErrorCode::buffer_too_small.
JFIF_API std::size_t encode_into(const ImageView& source, std::span<std::uint8_t> buffer,
                                 const EncodeOptions& options = {});

/// Encodes planes as they are sampled, so `options.subsampling` is not used. A PSNR target is measured on
/// them.
[[nodiscard]] JFIF_API std::vector<std::uint8_t> encode_yuv(const YuvView& source,
                                                            const EncodeOptions& options = {});

/// max_encoded_size() of an RGB picture with the same sides and subsampling is always enough.
JFIF_API std::size_t encode_yuv_into(const YuvView& source, std::span<std::uint8_t> buffer,
                                     const EncodeOptions& options = {});

/// The functions above, with the threads and the working memory kept from one picture to the next. It gives
/// the same bytes, and may be used again after an exception.
class JFIF_API Encoder {
 public:
  Encoder() noexcept;
  Encoder(Encoder&&) noexcept;
  Encoder& operator=(Encoder&&) noexcept;
  ~Encoder();

  [[nodiscard]] std::vector<std::uint8_t> encode(const ImageView& source, const EncodeOptions& options = {});
  std::size_t encode_into(const ImageView& source, std::span<std::uint8_t> buffer,
                          const EncodeOptions& options = {});
  [[nodiscard]] std::vector<std::uint8_t> encode_yuv(const YuvView& source,
                                                     const EncodeOptions& options = {});
  std::size_t encode_yuv_into(const YuvView& source, std::span<std::uint8_t> buffer,
                              const EncodeOptions& options = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Takes the next bytes of a file. They are valid only during the call.
using Sink = std::function<void(std::span<const std::uint8_t>)>;

/// Encodes row by row, to the same bytes as encode(). It holds only a band of rows, except with `optimize`,
/// `progressive`, `tune` or a target, which must see the whole picture first, and with an MPF index, which
/// must know the file's size. After an exception, only destroy it.
class JFIF_API Writer {
 public:
  /// The sides are those of the rows that it will be given, before any `size` or `fit`.
  Writer(Sink sink, std::uint32_t width, std::uint32_t height, PixelFormat format,
         const EncodeOptions& options = {});
  /// Without a sink it never calls back, and the bytes wait in output(). Unless there is an MPF index, SOI
  /// and the metadata are there at once, and the tables only after some rows.
  Writer(std::uint32_t width, std::uint32_t height, PixelFormat format, const EncodeOptions& options = {});
  Writer(Writer&&) noexcept;
  Writer& operator=(Writer&&) noexcept;
  ~Writer();

  /// Takes the next rows, any number of them. Multiples of 32 rows are not copied, and tall batches
  /// give threads more to share.
  void write_rows(const ImageView& rows);
  /// Completes the file. Throws if rows are missing.
  void finish();

  /// The bytes that are ready and have not been consumed. They are valid until the next call that is not
  /// const. To keep them few, give a few rows at a time and consume them all in between.
  [[nodiscard]] std::span<const std::uint8_t> output() const noexcept;
  /// Drops so many bytes from the front of output(). Throws if it has fewer.
  void consume(std::size_t count);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace jfif
