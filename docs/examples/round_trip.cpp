// Encodes a gradient and decodes it again.
#include <cstdlib>
#include <iostream>
#include <jfif/jfif.hpp>

int main() try {
  jfif::Image source(200, 100, jfif::PixelFormat::rgb);
  for (std::size_t i = 0; i < source.pixels.size(); ++i) {
    source.pixels[i] = static_cast<std::uint8_t>(i / 3 % 200);
  }

  const std::vector<std::uint8_t> file = jfif::encode(source.view(), {.quality = 90});
  const jfif::Decoded decoded = jfif::decode(file);

  int largest_error = 0;
  for (std::size_t i = 0; i < source.pixels.size(); ++i) {
    largest_error = std::max(largest_error, std::abs(source.pixels[i] - decoded.image.pixels[i]));
  }
  std::cout << "jfif " << jfif::version() << ": " << file.size() << " bytes, largest error " << largest_error
            << '\n';
  return largest_error <= 2 ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
