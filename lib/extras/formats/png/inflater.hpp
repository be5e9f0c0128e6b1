#pragma once

#include <vector>

#include "formats/inflater.hpp"

namespace jfif::extras {

/// Gives a PNG file to libpng with its pixel data already inflated, as deflate's stored blocks. So libpng
/// need not use zlib for that, and is still the only one to interpret the file.
class PngInflater {
 public:
  /// The file's chunks must have been checked as far as the last IDAT. The new ones have no checksums.
  explicit PngInflater(Bytes file);

  /// Returns what is wrong, or null. libpng calls it, so it cannot throw.
  [[nodiscard]] const char* read(std::span<std::uint8_t> buffer) noexcept;

 private:
  const char* make_chunk();
  /// Returns false if no IDAT is left.
  bool take_data();

  Bytes ready_;
  Bytes rest_;    // Of the file, from the next chunk on.
  Bytes packed_;  // Of the last IDAT that was taken.
  std::unique_ptr<Inflater> inflater_ = Inflater::open();
  Inflater::State state_ = Inflater::State::going;
  std::vector<std::uint8_t> chunk_;
  bool has_begun_ = false;
};

}  // namespace jfif::extras
