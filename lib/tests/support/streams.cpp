#include "support/streams.hpp"

namespace jfif::test {
namespace {

Decoding decoding_from(const ImageView& picture, std::span<const Warning> warnings) {
  using std::to_string;
  Decoding decoding{{picture.data, picture.data + picture.height * picture.row(0).size()},
                    {to_string(picture.width) + "x" + to_string(picture.height)}};
  for (const Warning& warning : warnings) {
    decoding.remarks.push_back(std::string(warning.id) + " at " + to_string(warning.offset) + ": " +
                               warning.message);
  }
  return decoding;
}

}  // namespace

Decoding decoding_of(std::span<const std::uint8_t> file, const DecodeOptions& options) try {
  const Decoded decoded = decode(file, options);
  return decoding_from(decoded.image.view(), decoded.warnings);
} catch (const Error& error) {
  return {.remarks = {std::string(error.id())}};
}

Decoding streamed_decoding_of(std::span<const std::uint8_t> file, const DecodeOptions& options, int longest,
                              std::mt19937& random) try {
  StreamDecoder stream(options);
  const int looks = between(random, 0, 2);
  while (!file.empty() && !stream.done()) {
    const std::size_t size = std::min(static_cast<std::size_t>(between(random, 1, longest)), file.size());
    stream.feed(File(file.data(), file.data() + size));  // A copy, which is gone after the call.
    file = file.subspan(size);
    if (between(random, 0, 1) < looks) static_cast<void>(stream.pixels());
  }
  stream.close();
  return decoding_from(stream.pixels(), stream.warnings());
} catch (const Error& error) {
  return {.remarks = {std::string(error.id())}};
}

std::vector<File> frames_of(std::span<const std::uint8_t> stream, std::size_t piece, const Limits& limits) {
  FrameSplitter splitter(limits);
  std::vector<File> frames;
  for (bool is_open = true; is_open;) {
    const std::size_t size = std::min(piece, stream.size());
    is_open = size != 0;
    is_open ? splitter.feed(stream.first(size)) : splitter.close();
    stream = stream.subspan(size);
    for (auto frame = splitter.next(); !frame.empty(); frame = splitter.next()) {
      frames.emplace_back(frame.begin(), frame.end());
    }
  }
  return frames;
}

}  // namespace jfif::test
