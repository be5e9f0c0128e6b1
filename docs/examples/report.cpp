// Writes the inspector's page about the JPEG file on standard input.
#include <iostream>
#include <iterator>
#include <jfif/extras/report.hpp>

int main() try {
  const std::vector<std::uint8_t> file(std::istreambuf_iterator<char>(std::cin), {});
  std::cout << jfif::extras::Report("standard input", file, {.check = true}).html();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
