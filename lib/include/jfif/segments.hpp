#pragma once

#include <jfif/decode.hpp>
#include <jfif/encode.hpp>
#include <string_view>
#include <variant>

namespace jfif {

/// SOFn (T.81 B.2.2).
struct FrameHeader {
  struct Component {
    std::uint8_t id = 0;
    std::uint8_t horizontal_sampling = 1;
    std::uint8_t vertical_sampling = 1;
    std::uint8_t quantization_table = 0;
  };
  std::uint8_t precision = 8;
  std::uint16_t height = 0;  ///< 0 when a DNL segment gives it.
  std::uint16_t width = 0;
  std::vector<Component> components{};
};

/// SOS (T.81 B.2.3).
struct ScanHeader {
  struct Component {
    std::uint8_t id = 0;
    std::uint8_t dc_table = 0;
    std::uint8_t ac_table = 0;
  };
  std::vector<Component> components{};
  std::uint8_t spectral_start = 0;
  std::uint8_t spectral_end = 63;
  std::uint8_t approximation_high = 0;
  std::uint8_t approximation_low = 0;
};

/// One table of a DQT (T.81 B.2.4.1).
struct QuantizationTable {
  std::uint8_t slot = 0;
  std::uint8_t precision = 8;  ///< 8 or 16 bits.
  QuantizationSteps steps{};
};

/// One table of a DHT (T.81 B.2.4.2).
struct HuffmanTable {
  bool is_ac = false;
  std::uint8_t slot = 0;
  std::array<std::uint8_t, 16> counts{};  ///< How many codes have 1, 2, ... 16 bits.
  std::vector<std::uint8_t> symbols{};    ///< In the order of their codes.
};

/// DRI (T.81 B.2.4.4).
struct RestartInterval {
  std::uint16_t mcus = 0;
};

/// DNL (T.81 B.2.5).
struct NumberOfLines {
  std::uint16_t height = 0;
};

/// APP0 "JFIF" (T.871 10.1).
struct JfifHeader {
  std::uint8_t major_version = 1;
  std::uint8_t minor_version = 2;
  Density density{};
  std::uint8_t thumbnail_width = 0;
  std::uint8_t thumbnail_height = 0;
};

/// APP14 "Adobe" (T.872 6.5.3).
struct AdobeHeader {
  std::uint16_t version = 100;
  std::uint16_t flags0 = 0;
  std::uint16_t flags1 = 0;
  std::uint8_t transform = 0;  ///< 0 RGB or CMYK, 1 YCbCr, 2 YCCK.
};

/// What a scan's entropy-coded data holds beside codes.
struct ScanStatistics {
  std::uint64_t stuffed_bytes = 0;
  std::uint64_t restart_markers = 0;
};

/// A segment that could not be read, and why.
struct Malformed {
  std::string reason{};
};

/// One stretch of a file.
struct Segment {
  enum class Kind : std::uint8_t {
    marker,     ///< A marker and its parameters.
    scan_data,  ///< The entropy-coded data after an SOS, restart markers included.
    fill,       ///< FF bytes before a marker.
    stray,      ///< Bytes where a marker should be.
    trailing,   ///< All that follows EOI.
  };
  /// Later releases may add alternatives.
  using Fields = std::variant<std::monostate, Malformed, FrameHeader, ScanHeader,
                              std::vector<QuantizationTable>, std::vector<HuffmanTable>, RestartInterval,
                              NumberOfLines, JfifHeader, AdobeHeader, ScanStatistics>;

  Kind kind = Kind::marker;
  std::uint8_t marker = 0;  ///< The byte after FF.
  std::uint64_t offset = 0;
  std::uint64_t size = 0;  ///< All of it: marker, length field and payload.
  /// What follows the length field; for the other kinds, all the bytes. It points into the file.
  std::span<const std::uint8_t> payload{};
  Fields fields{};
};

/// Walks any JPEG file, decodable or not, as far as it goes. The segments cover every byte, in order.
class JFIF_API SegmentReader {
 public:
  /// The file must outlive the reader and its segments. Throws ErrorCode::not_jpeg if there is no SOI.
  explicit SegmentReader(std::span<const std::uint8_t> file);
  SegmentReader(SegmentReader&&) noexcept;
  SegmentReader& operator=(SegmentReader&&) noexcept;
  ~SegmentReader();

  /// Nothing at the end of the file.
  [[nodiscard]] std::optional<Segment> next();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The metadata of any JPEG file, decodable or not, wherever in it the segments stand. Broken parts are left
/// out.
[[nodiscard]] JFIF_API Metadata read_metadata(std::span<const std::uint8_t> file, const Limits& limits = {});

/// A file in the two abbreviated formats (T.81 B.4 and B.5), as TIFF has them.
struct Abbreviated {
  std::vector<std::uint8_t> tables{};
  std::vector<std::uint8_t> picture{};  ///< It decodes with DecodeOptions::tables.
};

/// Takes the quantization and Huffman tables that come before a file's first scan out of it. With `shared`,
/// the tables of an earlier call, it takes out only those that are the same there, and gives `shared` back.
/// It refuses a file with an MPF index, whose offsets would be wrong.
[[nodiscard]] JFIF_API Abbreviated abbreviate(std::span<const std::uint8_t> file,
                                              std::span<const std::uint8_t> shared = {});

/// "SOI", "APP0", "SOF2", ... (T.81 table B.1).
[[nodiscard]] JFIF_API std::string marker_name(std::uint8_t marker);

/// For a SOFn marker: "baseline", "progressive, Huffman", "lossless, arithmetic", ...
[[nodiscard]] JFIF_API std::string coding_process(std::uint8_t marker);

/// The table that the encoder writes for this quality, 1 to 100: annex K's, scaled.
[[nodiscard]] JFIF_API QuantizationSteps standard_steps(int quality, bool chroma);

/// One of the four Huffman tables of annex K, in slot 0 for luma and 1 for chroma.
[[nodiscard]] JFIF_API HuffmanTable standard_codes(bool is_ac, bool chroma);

/// Whether this is one of the four tables of annex K.
[[nodiscard]] JFIF_API bool is_standard(const HuffmanTable& table);

}  // namespace jfif
