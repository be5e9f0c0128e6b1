#pragma once

#include <jfif/frames.hpp>

#include "abi.hpp"

namespace jfif::libjpeg {

/// Carries a scan's data from the client's source to the library.
///
/// The library is fast only on long stretches, so this reads ahead. But it asks the source only for what
/// libjpeg would come to ask for: it stops at the first marker that is not a due restart, which stays in
/// `unread_marker`. It keeps no pointer into the source's buffer.
class ScanFeeder {
 public:
  void begin(std::uint64_t restart_markers) {
    *this = {};
    restarts_left_ = restart_markers;
  }

  /// To be called when the library has used all that it had. Returns false if there is no more for now.
  bool feed(Decompress& info, FrameDecoder& decoder);

  [[nodiscard]] bool has_begun() const { return has_begun_; }

 private:
  /// Both take from what the source is offering.
  void take_byte(Decompress& info, FrameDecoder& decoder);
  void take_data(Decompress& info, FrameDecoder& decoder);
  /// Returns whether it is the restart marker that is due, and then counts it.
  bool pass_restart(int marker);
  void give(FrameDecoder& decoder, std::span<const Byte> bytes);
  void flush(FrameDecoder& decoder);

  std::uint64_t restarts_left_ = 0;
  int next_restart_ = 0;
  bool has_begun_ = false;
  bool is_astray_ = false;  // A wrong marker has ended the interval.
  bool has_ended_ = false;
  std::size_t given_ = 0;  // In this call.
  /// Some sources offer a byte at a time.
  std::array<Byte, 256> gathered_{};
  std::size_t gathered_size_ = 0;
};

/// The default for SourceManager::resync_to_restart.
Boolean resynchronize(Decompress& info, int wanted);

}  // namespace jfif::libjpeg
