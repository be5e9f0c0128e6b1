#pragma once

#include "entropy/sequential/lane_set.hpp"
#include "model/block_source.hpp"

namespace jfif::entropy {

/// Reads a sequential Huffman scan (T.81 F.2). MCUs and blocks are numbered as in the scan, and MCUs that
/// are lost to damage come out as zeros.
///
/// Logically it is a serial reader. But before each MCU it asks whether a lane has already been there, and
/// if so takes the lane's MCUs in place of reading them.
class SequentialReader final : public BlockSource {
 public:
  SequentialReader(const ScanContext& context, const Scan& scan, const ScanTables& tables);

  std::size_t prepare(std::size_t first) override;
  void read_ahead() override;
  std::span<const Block> fetch(McuRange piece, std::span<Block> scratch, unsigned worker) override;
  bool fetch_onto_zeros(McuRange piece, Extent ac_blocks, std::span<Block> blocks) override;
  /// Whether prepare() has offered all the MCUs that are wanted.
  [[nodiscard]] bool has_enough() const {
    return cursor_.mcus_wanted() == 0 && !is_ahead() && !cursor_.is_waiting();
  }
  /// Reads those that are left only for their faults. Returns false while it needs more input.
  bool pass_wanted();
  Resumable<> skip_rest() {
    assert(has_enough());
    return cursor_.skip_rest();
  }
  /// Whether there is nothing to fetch but zeros.
  [[nodiscard]] bool is_lost(McuRange piece) const;

 private:
  /// Consecutive MCUs in one list.
  struct Run {
    McuRange mcus;
    const TokenList* list;
    std::size_t first_head;
  };

  [[nodiscard]] std::vector<Run>::const_iterator first_run_in(McuRange piece) const;
  [[nodiscard]] std::size_t room_in_mcus() const;
  /// Whether it has read MCUs that prepare() has not offered yet.
  [[nodiscard]] bool is_ahead() const { return cursor_.mcu() != prepared_end_; }
  [[nodiscard]] bool can_read_on() const {
    return cursor_.mcus_wanted() != 0 && room_in_mcus() != 0 && !cursor_.is_waiting();
  }
  void fill_window();
  /// Reads on until it is ahead and has passed so many lanes, if it can.
  void join_lanes(std::size_t count);
  void read_serially(std::size_t most);
  void accept(McuRange mcus, TokenList& list, std::size_t first_head);

  const Workspace& workspace_;
  std::function<void(std::size_t, std::size_t)> count_bits_;
  Isa isa_;
  bool checks_dc_;
  Scan::MemberOfBlock member_of_block_;
  ScanTables tables_;
  InlineVector<BlockTables, max_blocks_in_mcu> block_tables_;
  ScanCursor cursor_;
  LaneSet lanes_;
  Buffer<Token> serial_tokens_;
  Buffer<Head> serial_heads_;
  TokenList serial_;
  std::vector<Run> runs_;         // What workers may fetch, up to `prepared_end_`.
  std::vector<Run> coming_runs_;  // What has been read beyond that.
  std::size_t prepared_end_ = 0;
  Predictors predictors_{};
};

}  // namespace jfif::entropy
