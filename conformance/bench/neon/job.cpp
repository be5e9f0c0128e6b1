// Encodes or decodes one picture, for an emulator to trace: job CODEC JOB QUALITY SUBSAMPLING WIDTH HEIGHT.
// The input is on standard input. What counts lies between the two calls of mark_trace().
#include <turbojpeg.h>

#include <cstdio>
#include <jfif/jfif.hpp>
#include <stdexcept>
#include <string>

extern "C" [[gnu::noinline]] void mark_trace() {
  std::fflush(stdout);
}

namespace {

struct Job {
  bool is_ours;
  bool encodes;
  int quality;
  bool is_subsampled;

  /// Returns the size of the file.
  [[nodiscard]] std::size_t encode(const jfif::Image& image, std::span<std::uint8_t> file) const {
    using enum jfif::Subsampling;
    if (is_ours) {
      return jfif::encode_into(image.view(), file,
                               {.quality = quality, .subsampling = is_subsampled ? s420 : s444});
    }
    std::uint8_t* bytes = file.data();
    unsigned long size = file.size();
    with_turbo(tjInitCompress(), [&](tjhandle turbo) {
      return tjCompress2(turbo, image.pixels.data(), static_cast<int>(image.width), 0,
                         static_cast<int>(image.height), TJPF_RGB, &bytes, &size,
                         is_subsampled ? TJSAMP_420 : TJSAMP_444, quality,
                         TJFLAG_ACCURATEDCT | TJFLAG_NOREALLOC);
    });
    return size;
  }

  void decode(std::span<const std::uint8_t> file, jfif::Image& image) const {
    if (is_ours) {
      jfif::decode_into(file, image.view());
      return;
    }
    with_turbo(tjInitDecompress(), [&](tjhandle turbo) {
      return tjDecompress2(turbo, file.data(), file.size(), image.pixels.data(), 0, 0, 0, TJPF_RGB,
                           TJFLAG_ACCURATEDCT);
    });
  }

  static void with_turbo(tjhandle turbo, auto call) {
    if (call(turbo) != 0) throw std::runtime_error(tjGetErrorStr2(turbo));
    tjDestroy(turbo);
  }
};

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const Job job{words.at(0) == "jfif", words.at(1) == "encode", std::stoi(words.at(2)), words.at(3) == "420"};
  const auto side = [&](std::size_t i) { return static_cast<std::uint32_t>(std::stoul(words.at(i))); };
  jfif::Image image(side(4), side(5), jfif::PixelFormat::rgb);
  std::vector<std::uint8_t> file(3 * image.pixels.size());

  // What a process does only once is not to count.
  jfif::Image icon(16, 16, jfif::PixelFormat::rgb);
  job.decode(std::span(file).first(job.encode(icon, file)), icon);

  std::vector<std::uint8_t>& input = job.encodes ? image.pixels : file;
  input.resize(std::fread(input.data(), 1, input.size(), stdin));
  mark_trace();
  job.encodes ? file.resize(job.encode(image, file)) : job.decode(file, image);
  mark_trace();
  const std::vector<std::uint8_t>& output = job.encodes ? file : image.pixels;
  return std::fwrite(output.data(), 1, output.size(), stdout) == output.size() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "job: %s\n", error.what());
  return 1;
}
