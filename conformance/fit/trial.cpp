// Encodes one picture for the fitting and measuring scripts, and decodes the result with libjpeg-turbo.
//
//   jfif-trial SOURCE.ppm DECODED.ppm libjpeg|plain|psnr|visual QUALITY [every number of a tune::Model]
//
// It prints the file's size and its PSNR.
#include <bit>
#include <fstream>
#include <iostream>

#include "codec/file_writer.hpp"
#include "codec/tuned_encoder.hpp"
#include "support/oracle.hpp"

namespace jfif {
namespace {

Image read_ppm(const std::string& path) {
  std::ifstream in(path, std::ios::binary);
  std::string magic;
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  int maxval = 0;
  (in >> magic >> width >> height >> maxval).get();
  if (magic != "P6" || maxval != 255) throw std::runtime_error(path + " is not an 8-bit PPM");
  Image image(width, height, PixelFormat::rgb);
  if (!in.read(reinterpret_cast<char*>(image.pixels.data()), std::ssize(image.pixels))) {
    throw std::runtime_error(path + " is cut off");
  }
  return image;
}

void write_ppm(const std::string& path, const Image& image) {
  std::ofstream out(path, std::ios::binary);
  out << "P6\n" << image.width << ' ' << image.height << "\n255\n";
  out.write(reinterpret_cast<const char*>(image.pixels.data()), std::ssize(image.pixels));
}

test::File encode_as(const Image& source, const std::string& mode, int quality,
                     std::span<const std::string> numbers) {
  if (mode == "libjpeg") return oracle::encode(source.view(), {.quality = quality});
  if (mode == "plain") return encode(source.view(), {.quality = quality});
  const EncodeOptions options{.quality = quality,
                              .subsampling = Subsampling::automatic,
                              .tune = mode == "psnr" ? Tune::psnr : Tune::visual};
  auto model =
      std::bit_cast<std::array<float, sizeof(tune::Model) / sizeof(float)>>(tune::model_for(options.tune));
  if (!numbers.empty() && numbers.size() != model.size()) {
    throw std::runtime_error("the model has another count of numbers");
  }
  std::ranges::transform(numbers, model.begin(), [](const std::string& number) { return std::stof(number); });
  test::File file;
  codec::Context context;
  const dsp::PixelsToPlanes planes(*context.engine.dsp, source.view());
  codec::encode_tuned({{{source.width, source.height}, source.format, options}, planes, source.view()},
                      options, std::bit_cast<tune::Model>(model), codec::appending_to(file), context);
  return file;
}

void run(const std::vector<std::string>& arguments) {
  if (arguments.size() < 4) throw std::runtime_error("too few arguments");
  const Image source = read_ppm(arguments[0]);
  const test::File file =
      encode_as(source, arguments[2], std::stoi(arguments[3]), std::span(arguments).subspan(4));
  const Image decoded = oracle::decode(file);
  write_ppm(arguments[1], decoded);
  std::cout << file.size() << ' ' << test::psnr(source.view(), decoded.view()) << '\n';
}

}  // namespace
}  // namespace jfif

int main(int argc, char** argv) try {
  jfif::run({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::cerr << "jfif-trial: " << error.what() << '\n';
  return 1;
}
