#pragma once

#include "context/context.hpp"

namespace jfif::codec {

/// Turns, crops and shrinks the JPEG files that lie over a picture, at any resolution, as the picture was.
class MapFollower {
 public:
  /// The change's area must be set.
  MapFollower(const Change& change, Engine engine, const Cancellation* cancellation);

  struct Result {
    std::vector<std::uint8_t> file;
    bool is_lossless = false;
  };

  /// Throws if the map is damaged, or cannot be decoded.
  Result follow(Bytes map);

 private:
  const Change& change_;
  Engine engine_;
  const Cancellation* cancellation_;
  std::uint64_t pixels_left_;  // For all maps together, so that a file cannot multiply its work by them.
};

}  // namespace jfif::codec
