#include "syntax/frame_size.hpp"

#include "syntax/look_ahead.hpp"

namespace jfif::syntax {
namespace {

[[noreturn]] void throw_too_many_pixels(const std::string& size, const FrameState& state,
                                        const Limits& limits) {
  throw Error(ErrorCode::limit_exceeded,
              text("the picture is ", size, ", over the limit of ", limits.max_pixels, " pixels"),
              state.offset(), "too-many-pixels");
}

Frame frame_of(const FrameHeader& header, std::uint32_t height) {
  std::vector<Sampling> samplings;
  samplings.reserve(header.components.size());
  for (const FrameHeader::Component& component : header.components) {
    samplings.push_back({component.horizontal_sampling, component.vertical_sampling});
  }
  return {header.width, height, samplings};
}

/// Looking costs a pass over the first scan, and from a Source its bytes must wait in memory. So it is done
/// when the header's height is a placeholder, or when it is cheap.
bool is_worth_looking(const FrameState& state, Input& input) {
  const FrameHeader& header = state.header();
  if (header.height == 0 || header.height > max_side) return true;
  return input.is_all_in_view() && (state.is_progressive() || may_end_with_height(input.peek(1)));
}

}  // namespace

Frame measure_frame(const FrameState& state, Input& input, const Limits& limits, const MemoryBudget& budget,
                    bool is_thorough) {
  const FrameHeader& header = state.header();
  if (!is_thorough && !is_worth_looking(state, input)) return frame_of(header, header.height);

  const auto most_rows =
      static_cast<std::uint32_t>(std::clamp<std::uint64_t>(limits.max_pixels / header.width, 1, 65535));
  const std::uint64_t most_bytes =
      std::uint64_t{frame_of(header, most_rows).block_count()} * max_block_bytes + (64 << 10);
  Bytes bytes = input.peek(1);
  AfterScan after = look_past_scan(bytes);
  while (!after.is_in_view && !input.is_all_in_view() && bytes.size() < most_bytes) {
    const std::uint64_t wanted = std::min<std::uint64_t>(2 * bytes.size(), most_bytes);
    MemoryBudget(budget).claim(2 * wanted,
                               "the scan that comes before the height");  // It is copied as it grows.
    bytes = input.peek(static_cast<std::size_t>(wanted));
    after = look_past_scan(bytes);
  }
  if (after.height || header.height != 0) return frame_of(header, after.height.value_or(header.height));
  if (!after.is_in_view && bytes.size() >= most_bytes && most_rows < 65535) {
    throw_too_many_pixels(text(header.width, " wide and has data for more than ", counted(most_rows, "row")),
                          state, limits);
  }
  throw Fault(rules::number_of_lines, state.offset(),
              "the frame's height is zero and no DNL segment gives it");
}

void require_affordable(const Frame& frame, const FrameState& state, const ScanHeader& first_scan,
                        Input& input, const Limits& limits) {
  const auto size = [&] { return text(frame.width, "x", frame.height); };
  if (frame.pixels() > limits.max_pixels) throw_too_many_pixels(size(), state, limits);
  // A small picture is recovered however little there is of it.
  constexpr std::uint64_t small_picture = 4 << 20;
  if (frame.pixels() <= small_picture) return;

  std::size_t blocks = 0;
  for (const Component& component : frame.components) {
    blocks += std::size_t{component.blocks_across()} * component.blocks_down();
  }
  const std::size_t least_bytes = blocks / 8;  // No block takes less than a bit.
  const Bytes bytes = input.peek(least_bytes);
  const std::uint64_t scans = state.is_progressive() ? count_scans(bytes, limits.max_scans) : 1;
  if (scans > limits.max_scans) throw_too_many_scans(limits, input.offset());
  if (bytes.size() >= least_bytes) return;

  // What is left of a photo that was cut off is the start of its first scans, and more than a few bytes.
  constexpr std::uint64_t large_photo = 64 << 20;
  const std::uint64_t most_pixels =
      std::max(std::min<std::uint64_t>(4096 * bytes.size(), large_photo), std::uint64_t{512} * bytes.size());
  const bool is_beginning =
      !state.is_progressive() || (first_scan.spectral_start == 0 && scans <= frame.components.size());
  if (!is_beginning || frame.pixels() > most_pixels) {
    throw Fault(rules::short_data, state.offset(),
                text("the file is far too short for the ", size(), " picture that it declares"),
                ErrorCode::truncated);
  }
}

void throw_too_many_scans(const Limits& limits, std::uint64_t offset) {
  throw Error(ErrorCode::limit_exceeded,
              text("the file has more than the limit of ", limits.max_scans, " scans"), offset,
              "too-many-scans");
}

}  // namespace jfif::syntax
