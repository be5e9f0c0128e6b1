#include "entropy/write/scan_writer.hpp"

#include <utility>

#include "model/markers.hpp"

namespace jfif::entropy {
namespace {

// A bit string leaves its first byte free, for the splicer to put the carry in.
constexpr std::size_t first_byte = 1;

// Buffers start so large, and grow if they must.
constexpr std::size_t usual_strip_bytes = 32 << 10;

}  // namespace

ScanWriter::ScanWriter(const Frame& frame, const CodeBook& codes, std::size_t restart_interval,
                       const Kernels& kernels, Workspace& workspace, Sink sink)
    : frame_(frame),
      codes_(codes),
      kernels_(kernels),
      workspace_(workspace),
      sink_(std::move(sink)),
      lister_(frame, restart_interval, kernels, workspace),
      output_(usual_strip_bytes, workspace.buffers) {}

void ScanWriter::write(BlockSource& source, McuRange rows) {
  assert(rows.count != 0 && rows.first % frame_.mcus_across == 0 && rows.end() <= frame_.mcu_count());
  TaskRunner& pool = workspace_.pool;
  const std::vector<McuRange> strips = lister_.strips(rows);
  // Several strips for each worker even out their work, but the widest pictures must not take more memory.
  const std::size_t strip_blocks = strips[0].count * frame_.blocks_in_mcu();
  const std::size_t blocks_each = std::max<std::size_t>(8192, 32768 / pool.size());
  const std::size_t strips_each = std::max<std::size_t>(blocks_each / strip_blocks, 1);
  const std::size_t batch_size = pool.size() == 1 ? 1 : strips_each * pool.size();
  // Enough for noise at quality 100. Unused pages cost nothing, but the pool keeps what a buffer outgrows.
  const std::size_t strip_bytes = usual_strip_bytes + 96 * strip_blocks;
  std::span<BitString> finished;
  const auto splice_finished = [&] {
    for (BitString& string : finished) splice(string);
  };
  for (std::size_t first = 0; first < strips.size(); first += batch_size) {
    std::vector<BitString>& batch = batches_[first / batch_size % 2];
    const std::size_t count = std::min(batch_size, strips.size() - first);
    while (batch.size() < count) batch.push_back({{strip_bytes, workspace_.buffers}});
    // The rows before this call's may be gone, so its first strip cannot look back at them.
    const Predictors carried = predictors_;
    const auto encode_strip = [&](std::size_t index, unsigned worker) {
      const McuRange strip = strips[first + index];
      const bool follows_on = index == 0 && (first == 0 || pool.size() == 1);
      batch[index].predictors = follows_on ? carried : lister_.predictors_before(strip.first, source, worker);
      encode(strip, source, worker, batch[index]);
    };
    pool.run(count, std::ref(encode_strip), std::ref(splice_finished));
    finished = std::span(batch).first(count);
    predictors_ = finished.back().predictors;
  }
  splice_finished();
  if (rows.end() == frame_.mcu_count()) {
    pad();
    sink_(output_.span().first(std::exchange(output_size_, 0)));
  }
}

void ScanWriter::encode(McuRange strip, BlockSource& source, unsigned worker, BitString& string) {
  constexpr std::size_t most_bytes_in_symbol = 10;  // Three codes for zeros, its own, and the extra bits.
  BitWriter writer;
  std::size_t size = first_byte;
  string.ends.clear();
  lister_.list(strip, source, string.predictors, worker, [&](const Symbols& symbols, bool restarts) {
    string.bytes.grow(size + most_bytes_in_symbol * symbols.size() + 2 * kernel_slack,
                      std::min(size + 1, string.bytes.size()));
    writer.next = &string.bytes[size];
    kernels_.pack_symbols(symbols, codes_, writer);
    size = static_cast<std::size_t>(writer.next - string.bytes.data());
    if (restarts) {
      string.ends.push_back(8 * size + writer.pending_count);
      size = ceil_div(string.ends.back(), 8);
      writer = {};
    }
  });
  string.ends.push_back(8 * size + writer.pending_count);
}

void ScanWriter::splice(BitString& string) {
  // Each byte may be stuffed, and each interval may add a padded byte, its stuffing and a marker.
  output_.grow(string.ends.back() / 4 + 4 * string.ends.size() + 2 * kernel_slack);
  std::size_t start = first_byte;
  for (std::size_t i = 0; i < string.ends.size(); ++i) {
    if (i != 0) {
      pad();
      output_[output_size_++] = 0xFF;
      output_[output_size_++] = static_cast<std::uint8_t>(marker::rst0 + restarts_++ % 8);
    }
    append(&string.bytes[start], string.ends[i] - 8 * start);
    start = ceil_div(string.ends[i], 8);
  }
  sink_(output_.span().first(std::exchange(output_size_, 0)));
}

void ScanWriter::append(std::uint8_t* bytes, std::size_t bits) {
  bytes[-1] = carry_;
  const std::size_t whole = (carry_bits_ + bits) / 8;
  output_size_ += kernels_.stuff(bytes, whole, carry_bits_, &output_[output_size_]);
  const std::uint8_t* rest = bytes + whole;
  const auto partial = static_cast<std::uint8_t>((rest[-1] << 8 | rest[0]) >> carry_bits_);
  carry_bits_ = (carry_bits_ + bits) % 8;
  carry_ = static_cast<std::uint8_t>(partial >> (8 - carry_bits_));
}

void ScanWriter::pad() {
  if (carry_bits_ == 0) return;
  const auto byte = static_cast<std::uint8_t>((carry_ << 8 | 0xFF) >> std::exchange(carry_bits_, 0));
  output_[output_size_++] = byte;
  if (byte == 0xFF) output_[output_size_++] = 0;
}

}  // namespace jfif::entropy
