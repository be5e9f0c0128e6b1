#pragma once

#include <jfif/frames.hpp>

#include "base/inline_vector.hpp"
#include "model/frame.hpp"

namespace jfif {

/// A scan header resolved against its frame and the tables in force.
struct Scan {
  struct Member {
    std::size_t component = 0;
    const HuffmanTable* dc = nullptr;  // Null when the scan does not use it.
    const HuffmanTable* ac = nullptr;
    std::uint8_t dc_slot = 0;  // In arithmetic coding, members of one slot share their statistics.
    std::uint8_t ac_slot = 0;
    Conditioning conditioning{};
  };

  /// For tables of each kind.
  static constexpr std::size_t slots = 4;

  using Members = InlineVector<Member, max_components>;
  using MemberOfBlock = InlineVector<std::uint8_t, max_blocks_in_mcu>;

  /// The geometry of a scan of one component.
  static Scan of_one(const Frame& frame, std::size_t component);

  /// For a progressive scan.
  void take_band(const ScanHeader& header) {
    spectral_start = header.spectral_start;
    spectral_end = header.spectral_end;
    approximation_high = header.approximation_high;
    approximation_low = header.approximation_low;
  }

  /// Fills in the MCU geometry, once the members are known (T.81 A.2).
  void lay_out(const Frame& frame);

  [[nodiscard]] std::size_t mcu_count() const { return std::size_t{mcus_across} * mcus_down; }
  [[nodiscard]] std::size_t blocks_in_mcu() const { return member_of_block.size(); }
  /// The most bits that an AC coefficient has. A DC difference has one more (T.81 F.1.2 and F.1.5).
  [[nodiscard]] unsigned largest_size() const { return precision + 2; }
  [[nodiscard]] int largest_coefficient() const { return (1 << largest_size()) - 1; }
  /// Whether it is coded with DC tables, and with AC tables.
  [[nodiscard]] bool codes_differences() const { return spectral_start == 0 && approximation_high == 0; }
  [[nodiscard]] bool codes_runs() const { return spectral_end != 0 && predictor == 0; }
  /// Whether it has all of a frame's blocks, in the order in which they are kept.
  [[nodiscard]] bool is_whole_frame(const Frame& frame) const;
  /// T.81 table B.3 and G.1.1.1.
  [[nodiscard]] bool suits_progression() const;
  /// The side of a data unit.
  [[nodiscard]] std::uint32_t unit() const { return predictor != 0 ? 1 : 8; }

  Members members;
  unsigned precision = 8;
  bool is_arithmetic = false;
  /// Not zero in a lossless scan. Its "blocks" are single samples.
  unsigned predictor = 0;
  unsigned point_transform = 0;
  unsigned spectral_start = 0;
  unsigned spectral_end = 63;
  unsigned approximation_high = 0;
  unsigned approximation_low = 0;
  std::size_t restart_interval = 0;
  bool completes_frame = false;

  std::uint32_t mcus_across = 0;
  std::uint32_t mcus_down = 0;
  MemberOfBlock member_of_block;  // For each block of an MCU.
};

/// Or null.
const HuffmanTable* find_table(std::span<const HuffmanTable> tables, bool is_ac, std::uint8_t slot);

/// Finds where the frame keeps the blocks of a scan, whose MCUs may be other than the frame's.
class ScanOrder {
 public:
  ScanOrder(const Frame& frame, const Scan& scan);

  /// For each block of one row of the scan's MCUs, how far it lies from row_start().
  [[nodiscard]] std::span<const std::uint32_t> offsets() const { return offsets_; }
  [[nodiscard]] std::size_t row_start(std::size_t row) const {
    return row / lone_.vertical * blocks_in_frame_row_ + row % lone_.vertical * lone_.horizontal;
  }
  /// The frame's index for the scan's nth block.
  std::size_t operator[](std::size_t n) const {
    return row_start(n / offsets_.size()) + offsets_[n % offsets_.size()];
  }

 private:
  std::vector<std::uint32_t> offsets_;
  std::size_t blocks_in_frame_row_;
  Sampling lone_;  // The component's factors when it is scanned alone, else 1x1.
};

}  // namespace jfif
