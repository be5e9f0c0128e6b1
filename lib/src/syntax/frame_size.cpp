#include "syntax/frame_size.hpp"

#include "model/work_limit.hpp"

namespace jfif::syntax {
namespace {

[[noreturn]] void throw_too_many_pixels(const std::string& size, const FrameState& state,
                                        const Limits& limits) {
  throw Error(ErrorCode::limit_exceeded,
              text("the picture is ", size, ", over the limit of ", limits.max_pixels, " pixels"),
              state.offset(), "too-many-pixels");
}

/// What is left of a photo that was cut off is the start of its first scans, and more than a few bytes.
std::uint64_t least_bytes_of_beginning(std::uint64_t pixels) {
  constexpr std::uint64_t large_photo = 64 << 20;
  const std::uint64_t pixels_in_byte = pixels <= large_photo ? 4096 : 512;
  return ceil_div(pixels, pixels_in_byte);
}

/// What the limits take a frame for. The blocks of many components can be mostly outside the picture.
std::uint64_t weight_in_pixels(const Frame& frame) {
  if (frame.components.size() <= max_components) return frame.pixels();
  const std::uint64_t blocks = std::uint64_t{frame.mcu_count()} * frame.blocks_in_mcu();
  return std::max(frame.pixels() * frame.components.size(), 64 * blocks) / max_components;
}

bool has_placeholder_height(const FrameHeader& header) {
  return header.height == 0 || header.height > max_side;
}

}  // namespace

Frame frame_of(const FrameHeader& header, std::uint32_t height) {
  std::vector<Sampling> samplings;
  samplings.reserve(header.components.size());
  for (const FrameHeader::Component& component : header.components) {
    samplings.push_back({component.horizontal_sampling, component.vertical_sampling});
  }
  return {header.width, height, samplings};
}

bool is_height_in_doubt(const FrameState& state, const ScanHeader& first_scan, const Input& input) {
  const FrameHeader& header = state.header();
  if (has_placeholder_height(header)) return true;
  const bool has_more_scans =
      state.is_progressive() || first_scan.components.size() < header.components.size();
  return input.is_closed() && (has_more_scans || may_end_with_height(input.bytes()));
}

std::uint32_t find_height(const FrameState& state, const Input& input, ScanEndSearch& search,
                          const Limits& limits, MemoryBudget budget) {
  const FrameHeader& header = state.header();
  const AfterScan after = search.look(input);
  if (after.height && (after.can_correct_height || has_placeholder_height(header))) return *after.height;

  const auto most_rows =
      static_cast<std::uint32_t>(std::clamp<std::uint64_t>(limits.max_pixels / header.width, 1, 65535));
  const bool is_too_long =
      !after.has_arrived &&
      input.bytes().size() >=
          std::uint64_t{frame_of(header, most_rows).block_count()} * max_block_bytes + (64 << 10);
  if (!after.has_arrived && !is_too_long && !input.is_closed()) {
    // It is copied as it grows.
    budget.claim(3 * std::uint64_t{input.bytes().size()}, "the scan that comes before the height");
    return 0;
  }
  if (header.height != 0) return header.height;
  if (is_too_long && most_rows < 65535) {
    throw_too_many_pixels(text(header.width, " wide and has data for more than ", counted(most_rows, "row")),
                          state, limits);
  }
  throw Fault(rules::number_of_lines, state.offset(),
              "the frame's height is zero and no DNL segment gives it");
}

bool require_affordable(const Frame& frame, const FrameState& state, const ScanHeader& first_scan,
                        const Input& input, const Limits& limits) {
  const auto size = [&] {
    const std::size_t count = frame.components.size();
    return text(frame.width, "x", frame.height, count > max_components ? text("x", count) : "");
  };
  const std::uint64_t pixels = weight_in_pixels(frame);
  if (pixels > limits.max_pixels) throw_too_many_pixels(size(), state, limits);
  // A small picture is recovered however little there is of it.
  constexpr std::uint64_t small_picture = 4 << 20;
  if (pixels <= small_picture) return true;

  std::size_t blocks = 0;
  for (const Component& component : frame.components) {
    blocks += std::size_t{component.blocks_across()} * component.blocks_down();
  }
  const Bytes bytes = input.bytes();
  if (state.is_arithmetic()) {
    const auto due = static_cast<std::size_t>(WorkLimit(limits).bytes_for(std::uint64_t{64} * blocks));
    if (!input.has(due)) return false;
    if (bytes.size() < due) WorkLimit::throw_exceeded(text("a ", size(), " picture"), state.offset());
    return true;
  }
  const std::size_t least_bytes = blocks / 8;  // No block takes less than a bit of Huffman code.
  const bool has_beginning = bytes.size() >= least_bytes_of_beginning(pixels);
  if (!state.is_progressive() && has_beginning) return true;
  if (!input.has(least_bytes)) return false;

  const std::uint64_t scans = state.is_progressive() ? count_scans(bytes, limits.max_scans) : 1;
  if (scans > limits.max_scans) throw_too_many_scans(limits, input.offset());
  if (bytes.size() >= least_bytes) return true;
  if (has_beginning && first_scan.spectral_start == 0 && scans <= frame.components.size()) return true;
  throw Fault(rules::short_data, state.offset(),
              text("the file is far too short for the ", size(), " picture that it declares"),
              ErrorCode::truncated);
}

void throw_too_many_scans(const Limits& limits, std::uint64_t offset) {
  throw Error(ErrorCode::limit_exceeded,
              text("the file has more than the limit of ", limits.max_scans, " scans"), offset,
              "too-many-scans");
}

}  // namespace jfif::syntax
