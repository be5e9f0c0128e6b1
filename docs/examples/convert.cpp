// Turns a picture in any format on standard input into a JPEG file on standard output, a band at a time.
#include <cstdio>
#include <jfif/extras/picture.hpp>

int main() try {
  jfif::extras::Input input(
      [](std::span<std::uint8_t> to) { return std::fread(to.data(), 1, to.size(), stdin); });
  jfif::extras::Picture picture(input, {.to_srgb = true});

  picture.encode([](std::span<const std::uint8_t> bytes) {
    if (std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size())
      throw std::runtime_error("cannot write");
  });
  for (const jfif::Warning& warning : picture.remarks().warnings)
    std::fprintf(stderr, "warning: %s\n", warning.message.c_str());
  return std::fflush(stdout) == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
