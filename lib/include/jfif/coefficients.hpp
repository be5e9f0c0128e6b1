// A file's quantized DCT coefficients, as it stores them.
#pragma once

#include <jfif/decode.hpp>
#include <jfif/encode.hpp>

namespace jfif {

struct Coefficients {
  struct Component {
    /// Its blocks across and down an MCU, 1 to 4 (T.81 A.1.1).
    std::uint8_t horizontal_sampling = 1;
    std::uint8_t vertical_sampling = 1;
    /// The blocks that have samples, without those that only fill out an MCU.
    std::uint32_t columns = 0;
    std::uint32_t rows = 0;
    /// What each coefficient is to be multiplied by.
    QuantizationSteps steps{};
    /// Block after block, row by row, and the 64 of each in natural order, as the steps are. DC is absolute.
    std::vector<std::int16_t> values{};

    [[nodiscard]] std::span<const std::int16_t, 64> block(std::uint32_t row, std::uint32_t column) const {
      return std::span(values).subspan((std::size_t{row} * columns + column) * 64).first<64>();
    }
    [[nodiscard]] std::span<std::int16_t, 64> block(std::uint32_t row, std::uint32_t column) {
      return std::span(values).subspan((std::size_t{row} * columns + column) * 64).first<64>();
    }
    bool operator==(const Component&) const = default;
  };

  std::uint32_t width = 0;
  std::uint32_t height = 0;
  int precision = 8;
  ColourSpace colour_space = ColourSpace::ycbcr;
  std::vector<Component> components{};
  /// As they are in the file. If you change the picture, adapt() makes them true of it.
  Contents contents{};
  /// It has the mark of a lossy optimize(), which keeps it from another.
  bool is_reencoded = false;
  /// Of reading. Blocks that are lost are zeros.
  std::vector<Warning> warnings{};
};

/// Reads any file but a lossless one, which has none. Of the options it uses those that are not about pixels.
[[nodiscard]] JFIF_API Coefficients read_coefficients(std::span<const std::uint8_t> file,
                                                      const DecodeOptions& options = {});

/// Writes 8-bit coefficients of known colours. Of the options it uses `optimize`, `progressive`,
/// `restart_interval`, `threads`, `cancellation` and `pool`. It throws for a value that has no code: AC
/// beyond 1023 either way, or DC outside -1024 to 1023.
[[nodiscard]] JFIF_API std::vector<std::uint8_t> write_coefficients(const Coefficients& coefficients,
                                                                    const EncodeOptions& options = {});

}  // namespace jfif
