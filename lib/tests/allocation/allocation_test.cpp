// This program replaces operator new, to count allocations and to fail each in turn.
#include <jfif/jfif.h>

#include <atomic>
#include <cstdlib>

#include "support/catch.hpp"
#include "support/drawings.hpp"
#include "support/files.hpp"

namespace {

std::atomic<std::int64_t> until_failure = -1;  // Negative is never.
std::atomic<std::int64_t> live_allocations = 0;
std::atomic<std::size_t> largest_allocation = 0;
std::atomic<std::size_t> allocated_bytes = 0;

}  // namespace

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  if (until_failure-- == 0) return nullptr;
  ++live_allocations;
  allocated_bytes += size;
  largest_allocation = std::max(largest_allocation.load(), size);
  return std::malloc(std::max<std::size_t>(size, 1));
}

void* operator new(std::size_t size) {
  void* memory = operator new(size, std::nothrow);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void operator delete(void* memory) noexcept {
  if (memory != nullptr) --live_allocations;
  std::free(memory);
}

void operator delete(void* memory, std::size_t /*size*/) noexcept {
  operator delete(memory);
}

namespace jfif::test {
namespace {

/// Fails each of the allocations of work(codec) in turn. It must throw std::bad_alloc or give the right
/// bytes, leak nothing, and leave the codec fit for use.
template <class Codec, class Work>
void fail_each_allocation(Work work) {
  const auto on_new_codec = [&] {
    Codec codec;
    return work(codec);
  };
  const File expected = on_new_codec();
  std::int64_t nth = 0;
  for (bool has_failed = true; has_failed; ++nth) {
    const std::int64_t live_before = live_allocations;
    bool is_right = true;
    {
      Codec codec;
      until_failure = nth;
      try {
        is_right = work(codec) == expected;
      } catch (const std::bad_alloc&) {
        is_right = until_failure < 0;
      }
      has_failed = until_failure.exchange(-1) < 0;
      is_right = is_right && work(codec) == expected;
    }
    const std::int64_t leaked = live_allocations - live_before;
    CAPTURE(nth);
    REQUIRE((is_right && leaked == 0));
  }
  CHECK(nth > 10);
}

TEST_CASE("decoding survives every failing allocation") {
  const Metadata metadata{
      .icc_profile = make_profile(300), .exif = make_exif(6), .comments = {std::string(99, 'c')}};
  const File small = scene_file(90, 70, {.restart_interval = 9, .metadata = metadata});
  const File cut = spliced(small, small.size() - 99, 99);
  const File progressive = Drawing({40, 30}, {{2, 2}, {}, {}}).progressive();
  for (const File* file : {&cut, &progressive}) {
    fail_each_allocation<Decoder>([&](Decoder& decoder) {
      return decoder.decode(*file, {.size = Size{31, 17}, .orient = true}).image.pixels;
    });
  }
  fail_each_allocation<Decoder>([&](Decoder& decoder) {
    return decoder.decode_yuv(small, {.size = Size{31, 17}}).image.planes[2].pixels;
  });
  fail_each_allocation<Decoder>([&](Decoder&) {
    return transform(small, {.rotation = Rotation::by90, .trim = true, .optimize = true}).file;
  });
  const File large = encode(make_picture(Pattern::flat, 1000, 760, PixelFormat::gray).view());
  fail_each_allocation<Decoder>(
      [&](Decoder& decoder) { return decoder.decode(large, {.threads = 3}).image.pixels; });
}

TEST_CASE("encoding survives every failing allocation") {
  const Image small = make_picture(Pattern::scene, 24, 16);
  for (const EncodeOptions& options : std::vector<EncodeOptions>{
           {.optimize = true, .size = Size{9, 9}}, {.tune = Tune::visual}, {.target_psnr = 30}}) {
    fail_each_allocation<Encoder>([&](Encoder& encoder) { return encoder.encode(small.view(), options); });
  }
  const Image large = make_picture(Pattern::noise, 1000, 510, PixelFormat::gray);
  fail_each_allocation<Encoder>(
      [&](Encoder& encoder) { return encoder.encode(large.view(), {.quality = 100, .threads = 2}); });
}

TEST_CASE("the C API reports every failing allocation") {
  const File file = scene_file(40, 30);
  fail_each_allocation<Decoder>([&](Decoder&) {
    const std::unique_ptr<jfif_codec, decltype(&jfif_codec_destroy)> codec(jfif_codec_create(),
                                                                           jfif_codec_destroy);
    jfif_image image{};
    if (!codec || jfif_codec_decode(codec.get(), file.data(), file.size() - 9, nullptr, &image, nullptr) ==
                      JFIF_OUT_OF_MEMORY) {
      throw std::bad_alloc();
    }
    const std::unique_ptr<std::uint8_t, decltype(&jfif_free)> pixels(image.pixels, jfif_free);
    return File(image.pixels, image.pixels + 3 * std::size_t{image.width} * image.height);
  });
}

TEST_CASE("a Decoder and an Encoder need no working memory for a second picture") {
  Image picture = make_picture(Pattern::scene, 640, 480);
  const File file = encode(picture.view());
  File buffer(2 * file.size());
  Decoder decoder;
  Encoder encoder;
  for (const bool is_first : {true, false}) {
    largest_allocation = 0;
    decoder.decode_into(file, picture.view());
    encoder.encode_into(picture.view(), buffer);
    const std::size_t largest = largest_allocation;
    CHECK((largest > 4096) == is_first);
  }
}

TEST_CASE("resizing a tall picture holds only a band of it") {
  const auto bytes_for = [](std::uint32_t height) {
    const Image picture = make_picture(Pattern::flat, 600, height);
    const File file = encode(picture.view());
    Image half(300, height / 2, PixelFormat::rgb);
    File buffer(file.size());
    const std::size_t before = allocated_bytes;
    decode_into(file, half.view(), {.size = Size{half.width, half.height}});
    encode_into(picture.view(), buffer, {.size = Size{half.width, half.height}});
    return allocated_bytes - before;
  };
  // The lanes' memory is the same for both, whose scans fill a window.
  constexpr std::uint32_t height = 12'000;
  const std::size_t added_pixel_bytes = 3 * 300 * height / 2;
  CHECK(bytes_for(2 * height) < bytes_for(height) + added_pixel_bytes / 10);
}

}  // namespace
}  // namespace jfif::test
