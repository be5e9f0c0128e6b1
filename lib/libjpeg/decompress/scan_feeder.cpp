#include "decompress/scan_feeder.hpp"

#include <cstring>

#include "decompress/decompressor.hpp"
#include "errors.hpp"
#include "markers.hpp"

namespace jfif::libjpeg {
namespace {

/// Just under what the library decodes at once, as a short rest would be slow.
constexpr std::size_t read_ahead = 95 << 10;

}  // namespace

bool ScanFeeder::feed(Decompress& info, FrameDecoder& decoder) {
  has_begun_ = true;
  given_ = 0;
  // Only now are the rows after that marker being asked for, so only now does the client hear of it.
  const bool was_astray = is_astray_;
  if (is_astray_) {
    if (info.src->resync_to_restart(&info, next_restart_) == 0) return false;
    pass_restart(rst0 + next_restart_);
    is_astray_ = false;
  }
  while (!has_ended_ && !is_astray_ && given_ < read_ahead) {
    if (info.unread_marker == 0) {
      if (!has_input(info)) break;
      const bool is_single = info.src->bytes_in_buffer == 1 || info.state->picture.markers.is_after_ff;
      is_single ? take_byte(info, decoder) : take_data(info, decoder);
    } else if (pass_restart(info.unread_marker)) {
      give(decoder, std::array<Byte, 2>{0xFF, static_cast<Byte>(std::exchange(info.unread_marker, 0))});
    } else {
      (restarts_left_ == 0 ? has_ended_ : is_astray_) = true;
      give(decoder, std::array<Byte, 2>{0xFF, has_ended_ ? eoi : tem});
    }
  }
  flush(decoder);
  return given_ != 0 || was_astray;
}

void ScanFeeder::take_data(Decompress& info, FrameDecoder& decoder) {
  SourceManager& source = *info.src;
  bool& is_after_ff = info.state->picture.markers.is_after_ff;
  const Byte* const first = source.next_input_byte;
  const Byte* const end = first + std::min(source.bytes_in_buffer, read_ahead - given_);
  const Byte* stop = first;
  while ((stop = static_cast<const Byte*>(std::memchr(stop, 0xFF, static_cast<std::size_t>(end - stop)))) !=
             nullptr &&
         end - stop >= 2 && (stop[1] == 0 || pass_restart(stop[1]))) {
    stop += 2;
  }
  is_after_ff = stop != nullptr;
  const std::span data(first, is_after_ff ? stop : end);
  consume(source, data.size() + (is_after_ff ? 1 : 0));
  give(decoder, data);
}

inline void ScanFeeder::take_byte(Decompress& info, FrameDecoder& decoder) {
  bool& is_after_ff = info.state->picture.markers.is_after_ff;
  const Byte byte = *consume(*info.src, 1);
  const bool was_after_ff = std::exchange(is_after_ff, byte == 0xFF);
  if (is_after_ff) return;
  if (was_after_ff && byte != 0) {
    info.unread_marker = byte;
    return;
  }
  if (gathered_size_ + 2 > gathered_.size()) flush(decoder);
  if (was_after_ff) gathered_[gathered_size_++] = 0xFF;
  gathered_[gathered_size_++] = byte;
  ++given_;
}

bool ScanFeeder::pass_restart(int marker) {
  if (restarts_left_ == 0 || marker != rst0 + next_restart_) return false;
  --restarts_left_;
  next_restart_ = (next_restart_ + 1) % 8;
  return true;
}

void ScanFeeder::give(FrameDecoder& decoder, std::span<const Byte> bytes) {
  flush(decoder);
  decoder.feed(bytes);
  given_ += bytes.size();
}

void ScanFeeder::flush(FrameDecoder& decoder) {
  if (gathered_size_ != 0) decoder.feed(std::span(gathered_).first(std::exchange(gathered_size_, 0)));
}

// A restart marker that is one or two ahead shows that some are lost, and waits for its turn. One that is as
// far behind is passed over. Any further off is probably the right one, damaged.
Boolean resynchronize(Decompress& info, int wanted) {
  warn(info, JWRN_MUST_RESYNC, info.unread_marker, wanted);
  for (;;) {
    const int marker = info.unread_marker;
    const int lead = (marker - rst0 - wanted) & 7;
    if (is_restart(marker) ? lead < 6 : marker >= sof0) {
      if (is_restart(marker) && lead != 1 && lead != 2) info.unread_marker = 0;
      return 1;
    }
    if (!seek_marker(info)) return 0;
  }
}

}  // namespace jfif::libjpeg
