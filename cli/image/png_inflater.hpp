#pragma once

#include <memory>
#include <vector>

#include "common/bytes.hpp"

struct inflate_state;

namespace jfif::cli {

/// Gives a PNG file to libpng with its pixel data already inflated, as deflate's stored blocks. ISA-L does
/// that twice as fast as zlib, and libpng is still the only one to interpret the file.
class PngInflater {
 public:
  /// The file's chunks must have been checked as far as the last IDAT. The new ones have no checksums.
  explicit PngInflater(Bytes file);
  PngInflater(const PngInflater&) = delete;
  PngInflater& operator=(const PngInflater&) = delete;
  ~PngInflater();

  /// Returns what is wrong, or null. libpng calls it, so it cannot throw.
  [[nodiscard]] const char* read(std::span<std::uint8_t> buffer) noexcept;

 private:
  const char* make_chunk();
  /// Returns false if no IDAT is left.
  bool take_data();

  Bytes ready_;
  Bytes rest_;  // Of the file, from the next chunk on.
  std::unique_ptr<inflate_state> state_;
  std::vector<std::uint8_t> chunk_;
  bool has_begun_ = false;
};

}  // namespace jfif::cli
