#pragma once

#include "formats/row_source.hpp"

namespace jfif::extras {

/// Reads the fields of a box or of a video header in order, highest bit first. Throws past the end.
class HeifFields {
 public:
  /// `format` names the file in that message.
  HeifFields(Bytes bytes, std::string_view format) : bytes_(bytes), format_(format) {}

  [[noreturn]] void fail(std::string_view cause) const { throw_corrupt_file(format_, cause); }

  void skip(std::uint64_t bits) {
    if (bits > 8 * std::uint64_t{bytes_.size()} - at_) fail("a part of it ends too soon");
    at_ += bits;
  }

  /// Of more than 64 bits, the last 64.
  std::uint64_t wide_number(std::uint64_t bits) {
    skip(bits);
    std::uint64_t value = 0;
    for (std::uint64_t at = at_ - bits; at < at_; ++at) {
      value = value << 1 | (std::uint64_t{bytes_[static_cast<std::size_t>(at / 8)]} >> (7 - at % 8) & 1);
    }
    return value;
  }
  std::uint32_t number(std::uint64_t bits) { return static_cast<std::uint32_t>(wide_number(bits)); }
  bool flag() { return number(1) != 0; }

  /// An Exp-Golomb code.
  std::uint32_t coded_number() {
    unsigned zeros = 0;
    while (zeros < 32 && !flag()) ++zeros;
    return static_cast<std::uint32_t>((std::uint64_t{1} << zeros) - 1 + wide_number(zeros));
  }
  void skip_coded_numbers(std::uint64_t count) {
    for (; count != 0; --count) coded_number();
  }

  // These are for whole bytes.
  [[nodiscard]] Bytes rest() const { return slice(bytes_, at_ / 8); }
  Bytes take(std::uint32_t size) {
    const Bytes taken = slice(rest(), 0, size);
    skip(8 * std::uint64_t{size});
    return taken;
  }

 private:
  Bytes bytes_;
  std::string_view format_;
  std::uint64_t at_ = 0;
};

}  // namespace jfif::extras
