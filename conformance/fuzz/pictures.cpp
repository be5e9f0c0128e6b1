// The readers of the other picture formats, and of table files.
#include <zlib.h>

#include <jfif/extras/picture.hpp>

#include "fuzz/require.hpp"
#include "jfif/table_file.hpp"
#include "util/bytes.hpp"

namespace jfif::fuzz {
namespace {

/// Else hardly a changed PNG would get past its checksums.
void mend_png_checksums(std::vector<std::uint8_t>& file) {
  for (std::size_t at = 8;
       extras::has_at(file, 0, "\x89PNG") && at + 12 + extras::big_at(file, at, 4) <= file.size();) {
    const std::size_t size = extras::big_at(file, at, 4);
    const auto checksum = crc32_z(0, &file[at + 4], size + 4);
    for (std::size_t i = 0; i < 4; ++i) {
      file[at + 8 + size + i] = static_cast<std::uint8_t>(checksum >> (24 - 8 * i));
    }
    at += 12 + size;
  }
}

void read_picture(std::vector<std::uint8_t> content) try {
  // HEIC and AVIF are decoded in a child process, which the fuzzer cannot follow.
  if (extras::has_at(content, 4, "ftyp")) return;
  mend_png_checksums(content);
  const bool to_srgb = content.size() % 2 == 0;
  extras::Input file(content);
  Limits bounded = limits;
  bounded.max_memory_bytes =
      128 << 20;  // A pixel of TIFF can have many samples, and a tile many pixels to spare.
  extras::Picture picture(file, {.decoding = {.limits = bounded}, .to_srgb = to_srgb});
  static_cast<void>(
      picture.take_contents({.to = picture.width() % 2 == 0 ? ColourSpace::gray : ColourSpace::rgb}));
  require(picture.read_all().pixels.size() ==
              bytes_per_pixel(picture.format()) * picture.width() * picture.height(),
          "all rows are there");
} catch (const std::runtime_error&) {  // A clear error is a right answer.
}

void read_tables(extras::Bytes content) try {
  for (const QuantizationSteps& steps : cli::parse_table_file(content)) {
    require(std::ranges::min(steps) != 0, "no step is zero");
  }
} catch (const std::runtime_error&) {  // A clear error is a right answer.
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::read_picture({data, data + size});
  jfif::fuzz::read_tables({data, size});
  return 0;
}
