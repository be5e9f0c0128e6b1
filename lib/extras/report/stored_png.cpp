#include "report/stored_png.hpp"

#include <string>

namespace jfif::extras {
namespace {

// PNG 5.3 and 5.5
std::string framed_chunk(const std::string& type_and_data) {
  std::uint32_t crc = UINT32_MAX;
  for (const std::uint8_t byte : bytes_of(type_and_data)) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1) * 0xEDB88320;
  }
  return big_endian(type_and_data.size() - 4) + type_and_data + big_endian(~crc);
}

}  // namespace

std::vector<std::uint8_t> stored_png(Size size, Bytes pixels, Bytes palette) {
  std::string data = "IDAT\x78\x01";  // RFC 1950 2.2
  std::uint32_t sum = 1;              // The halves of Adler-32.
  std::uint32_t sum_of_sums = 0;
  for (const std::size_t row_size = pixels.size() / size.height; !pixels.empty();
       pixels = pixels.subspan(row_size)) {
    const std::string row = '\0' + std::string(text_of(pixels.first(row_size)));  // Filter 0.
    data += pixels.size() == row_size ? '\1' : '\0';  // A stored block for each (RFC 1951 3.2.4).
    for (const std::size_t length : {row.size(), ~row.size()})
      data += {static_cast<char>(length), static_cast<char>(length >> 8)};
    data += row;
    for (const std::uint8_t byte : bytes_of(row)) {
      sum = (sum + byte) % 65521;
      sum_of_sums = (sum_of_sums + sum) % 65521;
    }
  }
  const std::string coding{8, palette.empty() ? '\2' : '\3', 0, 0, 0};  // The depth and the colour type.
  const std::string file = "\x89PNG\r\n\x1A\n" +
                           framed_chunk("IHDR" + big_endian(size.width) + big_endian(size.height) + coding) +
                           (palette.empty() ? "" : framed_chunk("PLTE" + std::string(text_of(palette)))) +
                           framed_chunk(data + big_endian(sum_of_sums << 16 | sum)) + framed_chunk("IEND");
  return {file.begin(), file.end()};
}

}  // namespace jfif::extras
