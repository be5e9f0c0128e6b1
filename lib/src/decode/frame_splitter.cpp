// Motion JPEG is JPEG files one after another, and only their own markers say for sure where each ends.
#include <jfif/stream.hpp>

#include "metadata/signatures.hpp"
#include "syntax/segment_parser.hpp"
#include "syntax/segment_writer.hpp"

namespace jfif {
namespace {

constexpr std::string_view frame_start = "\xFF\xD8\xFF";

/// Whether the last picture that starts in a segment ends there too, and so does the one before.
bool has_whole_pictures(std::string_view segment) {
  for (int i = 0; i < 2; ++i) {
    const std::size_t start = segment.rfind(frame_start);
    if (start == std::string_view::npos) break;
    if (segment.find("\xFF\xD9", start) == std::string_view::npos) return false;
    segment = segment.substr(0, start);
  }
  return true;
}

/// Whether a segment ends among the headers of the picture that starts in it `at`.
bool ends_among_headers(Bytes segment, std::size_t at) {
  std::uint8_t code = marker::soi;
  for (at += 2; at + 4 <= segment.size() && segment[at] == 0xFF && code != marker::sos;
       at += 2U + read_u16(segment, at + 2)) {
    code = segment[at + 1];
  }
  return at == segment.size() || (at > segment.size() && code == segment[1]);
}

/// As find_frame_within(), for metadata. It may hold pictures of its own, so it is suspected only if its
/// length leads to no marker, or to one of a later frame or of that frame's thumbnail.
std::size_t find_frame_within_metadata(Bytes bytes, std::size_t size) {
  const std::string_view text = text_of(bytes);
  const auto is_later_frame = [&](std::size_t at) {
    return at < size && ends_among_headers(slice(bytes, 0, size), at);
  };
  const Bytes next = slice(bytes, size);
  // Some encoders pad a segment with zeros.
  if (!next.empty() && next[0] == 0 && has_whole_pictures(text.substr(0, size))) return size;
  if (next.size() == 2 && next[0] == 0xFF && next[1] >= marker::sof0) {
    // A preview may go on in the next segment of the same kind, but Exif has only one.
    if (next[1] == bytes[1] && bytes[1] != marker::app1) return size;
    const std::size_t last = text.rfind(frame_start, size - 2);
    if (last >= size || (!is_later_frame(last) && !is_later_frame(text.rfind(frame_start, last - 1))))
      return size;
  }
  const std::size_t first = text.find(frame_start, 2);
  if (first >= size || !starts_with(slice(bytes, 4), signature::exif.text)) return first;
  const std::optional<ExifSummary> exif = summarize_exif(slice(bytes, 4 + signature::exif.text.size()));
  if (!exif || exif->thumbnail.data() != &bytes[first]) return first;
  // That is this frame's thumbnail, unless the cut came just before it.
  const std::size_t second = text.find(frame_start, first + 2);
  return is_later_frame(first) && !is_later_frame(second) ? first : second;
}

/// If the frame was cut off in this segment, where in it the next one starts. Else `size` or more. `bytes` go
/// on for two more than that.
std::size_t find_frame_within(Bytes bytes, std::size_t size) {
  constexpr std::size_t least_thumbnail = 100;
  if (marker::holds_metadata(bytes[1]) && size >= least_thumbnail)
    return find_frame_within_metadata(bytes, size);
  const std::size_t at = text_of(bytes).find(frame_start, 2);
  // A coarse quantization table can have those three bytes too, but no small one near them.
  const bool are_steps = bytes[1] == marker::dqt && at < size && at + 4 < bytes.size() && bytes[at + 4] >= 64;
  return are_steps ? size : at;
}

}  // namespace

struct FrameSplitter::State {
  /// What is known of the frame that the input starts with.
  struct Walk {
    std::size_t size = 0;        // So far. Zero between frames.
    std::size_t first_scan = 0;  // Where its header starts.
    bool needs_tables = false;
    bool has_tables = false;
  };

  /// Passes what lies before an SOI, or before the EOI of a frame without one. Returns whether one has come.
  bool seek_frame() {
    for (;; input.skip(1)) {
      input.skip(std::min(text_of(input.bytes()).find('\xFF'), input.bytes().size()));
      const Bytes bytes = input.bytes();
      if (starts_with(bytes, frame_start) || starts_with(bytes, "\xFF\xD9")) return true;
      if (bytes.size() < frame_start.size()) return false;
    }
  }

  /// Goes on through the frame's segments. Returns whether it has come to the end.
  bool walk_frame() {
    const Bytes bytes = input.bytes();
    for (;;) {
      walk.size += syntax::find_scan_end(bytes.subspan(walk.size));
      const Bytes rest = bytes.subspan(walk.size);
      const std::uint8_t code = rest.size() >= 2 ? rest[1] : 0;
      if (walk.size >= largest_frame) return true;
      if (code == marker::eoi) walk.size += 2;
      if (code == marker::eoi || code == marker::soi) return true;

      const std::size_t size = rest.size() >= 4 ? 2U + read_u16(rest, 2) : 4;
      if (!input.has(walk.size + size + 2)) return false;
      const std::size_t next_frame = code != 0 ? find_frame_within(slice(rest, 0, size + 2), size) : size;
      if (next_frame < size || size > rest.size()) {
        walk.size += std::min(next_frame, rest.size());
        return true;
      }
      if (code == marker::sos && walk.first_scan == 0) walk.first_scan = walk.size;
      walk.needs_tables = walk.needs_tables || code == marker::sof0;
      walk.has_tables = walk.has_tables || (code == marker::dht && walk.first_scan == 0);
      walk.size += size;
    }
  }

  Bytes take_frame() {
    const Walk found = std::exchange(walk, {});
    const Bytes frame = input.bytes().first(found.size);
    input.skip(frame.size());
    if (!found.needs_tables || found.has_tables || found.first_scan == 0) return frame;
    completed.clear();
    append(completed, frame.first(found.first_scan));
    syntax::write_annex_k_codes(completed);
    append(completed, frame.subspan(found.first_scan));
    return completed;
  }

  std::uint64_t largest_frame = 0;
  Input input;
  Walk walk;
  std::vector<std::uint8_t> completed;
};

FrameSplitter::FrameSplitter(const Limits& limits) : state_(std::make_unique<State>()) {
  state_->largest_frame = std::min<std::uint64_t>(limits.max_memory_bytes, 256 << 20);
}
FrameSplitter::FrameSplitter(FrameSplitter&&) noexcept = default;
FrameSplitter& FrameSplitter::operator=(FrameSplitter&&) noexcept = default;
FrameSplitter::~FrameSplitter() = default;

void FrameSplitter::feed(Bytes bytes) {
  if (state_->input.is_closed()) throw Error(ErrorCode::invalid_argument, "the stream has been closed");
  state_->input.append(bytes);
}

void FrameSplitter::close() {
  state_->input.close();
}

Bytes FrameSplitter::next() {
  if (state_->walk.size == 0) {
    if (!state_->seek_frame()) return {};
    state_->walk.size = 2;
    if (state_->input.bytes()[1] == marker::eoi) return state_->take_frame();
  }
  return state_->walk_frame() ? state_->take_frame() : Bytes();
}

}  // namespace jfif
