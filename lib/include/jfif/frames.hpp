// Coding a frame's scans, for callers who read and write all its segments themselves, as the drop-in libjpeg
// does. Anyone else is better served by Reader and Writer.
#pragma once

#include <jfif/segments.hpp>

namespace jfif {

/// What a DAC segment says of one slot (T.81 B.2.4.3), with the defaults of F.1.4.4.
struct Conditioning {
  std::uint8_t lower = 0;  ///< L and U: the bounds of a small difference.
  std::uint8_t upper = 1;
  std::uint8_t last_low_place = 5;  ///< Kx
};

/// A scan's header, and all that is in force for it.
struct ScanPlan {
  /// A component's `id` is its index in the frame.
  ScanHeader header{};
  std::uint16_t restart_interval = 0;
  /// Those that the header selects. If an encoder gets none, it makes them for the picture.
  std::vector<HuffmanTable> tables{};
  /// For each of the header's components, in an arithmetic-coded frame.
  std::array<Conditioning, 4> conditioning{};
};

/// One component's coefficients: for each row of blocks, 64 for each block in natural order. A decoder also
/// writes the blocks that only fill out an MCU, and an encoder does not read them.
using BlockRows = std::span<std::int16_t* const>;

/// Something wrong in a scan's data.
struct ScanFault {
  enum class Kind : std::uint8_t {
    short_data,  ///< A marker came before the last MCU of an interval.
    bad_code,
    extra_data,  ///< Bytes stand between that MCU and the marker.
  };

  Kind kind = Kind::short_data;
  /// The frame's MCU row that was being read, or their count at the end of the scan.
  std::uint32_t mcu_row = 0;
  /// For `extra_data`: how many bytes, and the code of that marker.
  std::uint64_t size = 0;
  std::uint8_t marker = 0;
};

/// How a FrameDecoder makes samples of its blocks.
struct FrameOutput {
  /// For each component.
  std::array<QuantizationSteps, 4> steps{};
  /// What the components are taken for. As `rgb` or `cmyk` they come unconverted. So do two, as `rgb`.
  ColourSpace colour_space = ColourSpace::ycbcr;
  /// The scale, 1 to 16.
  unsigned eighths = 8;
  /// Interpolate subsampled components, in place of repeating their samples.
  bool interpolates = true;
  /// Estimate the low frequencies that a progression has yet to give.
  bool smooths_blocks = true;
  /// The columns to give, at that scale. A width of 0 is all.
  std::uint32_t x = 0;
  std::uint32_t width = 0;
};

/// Decodes the scans of a frame of one to four components, on the caller's thread. It never blocks or calls
/// back, and has no Limits. It takes damage as libjpeg does, to give its pixels: a bad code counts as zero,
/// an MCU that is cut short ends with zero bits, and the rest of that restart interval stays as it is.
///
/// A lone component counts as sampled 1x1. After an exception, go on with start().
class JFIF_API FrameDecoder {
 public:
  FrameDecoder();
  FrameDecoder(FrameDecoder&&) noexcept;
  FrameDecoder& operator=(FrameDecoder&&) noexcept;
  ~FrameDecoder();

  /// Begins a frame, with the working memory of the last. `marker` is its SOFn. Unless it `keeps_scans`, an
  /// 8-bit frame whose first scan is sequential, Huffman-coded and has all components is streamed: it has
  /// only that scan and one output, and reading rows, planes or blocks decodes as far as they need.
  void start(std::uint8_t marker, const FrameHeader& header, bool keeps_scans);
  /// Frees all but the working memory.
  void stop() noexcept;

  void begin_scan(ScanPlan plan);
  /// Takes the scan's next bytes as a file has them. An EOI ends the scan. Any other marker ends a restart
  /// interval, and one that is no RSTn says that the restart marker is lost or misplaced.
  void feed(std::span<const std::uint8_t> bytes);
  /// Decodes what has been fed, and returns whether the scan has ended. A streamed one's blocks are dropped.
  bool read_scan();
  [[nodiscard]] bool is_streamed() const noexcept;
  /// How many of the frame's MCU rows the scan has passed.
  [[nodiscard]] std::uint32_t mcu_rows_read() const noexcept;
  /// Those found since the last call, in order.
  [[nodiscard]] std::vector<ScanFault> take_faults() noexcept;

  /// Begins at the picture's top, after the first begin_scan(). Blocks that are kept are taken as they stand.
  void begin_output(const FrameOutput& output);
  /// Both return how many rows they have done: fewer if a streamed scan needs more bytes.
  std::uint32_t read_rows(const MutableImageView& rows);
  std::uint32_t skip_rows(std::uint32_t count);
  /// In place of rows, for an output that does not interpolate: the next MCU row of each component in whole
  /// MCUs, valid until the next call. None if a streamed scan needs more bytes.
  std::span<const ImageView> read_planes();
  /// In place of rows, for a frame that is lossless or of 12 bits, and at full scale only: row `y` of each
  /// channel, valid until the next call. `format` is gray, rgb or cmyk.
  std::span<const std::uint16_t* const> read_row16(std::uint32_t y, PixelFormat format);
  /// In place of an output: copies all blocks that are kept, or those that a streamed scan has gained.
  /// Returns whether those were the last.
  bool read_blocks(std::span<const BlockRows> components);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Huffman-codes an 8-bit frame of one to four components in the scans that the caller has chosen, on the
/// caller's thread. It holds only a band of rows if there is one sequential scan with the usual tables.
///
/// A lone component counts as sampled 1x1. After an exception, go on with start().
class JFIF_API FrameEncoder {
 public:
  FrameEncoder();
  FrameEncoder(FrameEncoder&&) noexcept;
  FrameEncoder& operator=(FrameEncoder&&) noexcept;
  ~FrameEncoder();

  /// Begins a frame, with the working memory of the last. `marker` is its SOFn, and `steps` has a table for
  /// each component. The scans are coded as they are given, whether or not they add up to the picture.
  void start(std::uint8_t marker, const FrameHeader& header, std::span<const QuantizationSteps> steps,
             std::vector<ScanPlan> scans);
  /// Frees all but the working memory.
  void stop() noexcept;

  // A frame takes one of these three. They throw "missing-code" for a symbol that a given table lacks.

  /// Takes the next rows. If it `converts`, the components are Y, YCbCr or, of CMYK pixels, YCCK. Else they
  /// are the first of red, green and blue, or the four inks.
  void write_rows(const ImageView& rows, bool converts);
  /// Takes the next MCU row of each component, as a gray picture. Its last column and row repeat.
  void write_planes(std::span<const ImageView> planes);
  /// Takes all the blocks. It throws "coefficient-range" for a value that no code can stand for.
  void write_blocks(std::span<const BlockRows> components);

  /// Those that have begun, with their tables.
  [[nodiscard]] std::span<const ScanPlan> scans() const noexcept;
  /// What one of them has coded so far. The caller may empty it.
  [[nodiscard]] std::vector<std::uint8_t>& data(std::size_t scan);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace jfif
