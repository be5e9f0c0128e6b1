// Work is cancelled from inside a kernel, so that where it stops can be counted and nothing is timed.
#include <future>
#include <mutex>

#include "context/context.hpp"
#include "encode/frame_writer.hpp"
#include "support/catch.hpp"
#include "support/contents.hpp"

namespace jfif::test {
namespace {

TEST_CASE("every kind of work stops for a cancellation or a past deadline, and for no other") {
  const Image picture = make_picture(Pattern::scene, 139, 120);
  const File file = encode(picture.view());
  const YuvImage planes = decode_yuv(file).image;
  Image rows = picture;
  using Token = const Cancellation*;
  const std::vector<std::function<File(Token)>> jobs{
      [&](Token token) { return encode(picture.view(), {.cancellation = token}); },
      [&](Token token) {
        return encode(picture.view(), {.fit = Size{50, 50}, .cancellation = token});
      },
      [&](Token token) { return encode(picture.view(), {.target_ssimulacra2 = 70, .cancellation = token}); },
      [&](Token token) { return encode_yuv(planes.view(), {.cancellation = token}); },
      [&](Token token) { return decode(file, {.cancellation = token}).image.pixels; },
      [&](Token token) { return decode_yuv(file, {.cancellation = token}).image.planes[0].pixels; },
      [&](Token token) {
        Reader(file, {.cancellation = token}).read_rows(rows.view());
        return rows.pixels;
      },
      [&](Token token) {
        return transform(file, {.flip = Flip::vertical, .trim = true, .cancellation = token}).file;
      },
      [&](Token token) { return optimize(file, {.target_ssimulacra2 = 50, .cancellation = token}).file; }};
  const Cancellation distant(Cancellation::Clock::now() + std::chrono::hours(24));
  const Cancellation past(Cancellation::Clock::now());
  Cancellation cancelled;
  cancelled.cancel();
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    CAPTURE(i);
    CHECK((jobs[i](&distant) == jobs[i](nullptr)));
    CHECK(error_of([&] { return jobs[i](&past); }) == ErrorCode::cancelled);
    CHECK(error_of([&] { return jobs[i](&cancelled); }) == ErrorCode::cancelled);
  }
}

/// Stands in for a kernel, counts its calls, and cancels in one of them.
template <class Kernel>
struct Tripwire;

template <class Result, class... Arguments>
struct Tripwire<Result (*)(Arguments...)> {
  static Result call(Arguments... arguments) {
    const std::scoped_lock lock(mutex);
    if (++calls == fatal_call) cancellation->cancel();
    return kernel(arguments...);
  }

  static inline Result (*kernel)(Arguments...) = nullptr;
  static inline std::mutex mutex;
  static inline int calls = 0;
  static inline int fatal_call = 0;
  static inline std::optional<Cancellation> cancellation;
};

/// Cancels at several points of the work, after each of which a worker may call the kernel so often.
template <class Kernels, class Kernel>
void check_stops(const Kernels* codec::Engine::*stage, Kernel Kernels::*member, EncodeOptions options,
                 int calls_for_each_worker) {
  using Wire = Tripwire<Kernel>;
  codec::Engine engine = codec::Engine::active();
  Kernels kernels = *(engine.*stage);
  Wire::kernel = std::exchange(kernels.*member, Wire::call);
  engine.*stage = &kernels;
  codec::Context context(engine);
  const Image picture = make_picture(Pattern::scene, 800, 640);
  const auto encode_until = [&](int fatal_call) {
    Wire::calls = 0;
    Wire::fatal_call = fatal_call;
    options.cancellation = &Wire::cancellation.emplace();
    File file;
    codec::encode(picture.view(), options, codec::appending_to(file), context);
    return file;
  };
  for (const unsigned threads : {1U, 2U}) {
    options.threads = threads;
    const File whole = encode_until(0);
    const int all_calls = Wire::calls;
    const int allowed = static_cast<int>(threads) * calls_for_each_worker;
    REQUIRE(all_calls > 4 * allowed);
    for (const int fatal_call : {1, all_calls / 4, all_calls / 2}) {
      CAPTURE(threads, fatal_call);
      CHECK(error_of([&] { return encode_until(fatal_call); }) == ErrorCode::cancelled);
      CHECK(Wire::calls - fatal_call <= allowed);
    }
    CHECK((encode_until(0) == whole));
  }
}

TEST_CASE("encoding stops within a strip, and its context can be used again") {
  check_stops(&codec::Engine::entropy, &entropy::Kernels::list_symbols, {}, 16);
}

TEST_CASE("the progressive writer stops within a row of blocks") {
  check_stops(&codec::Engine::entropy, &entropy::Kernels::slice_bits, {.progressive = true}, 1);
}

TEST_CASE("a search for a score stops within a row of the metric") {
  check_stops(&codec::Engine::metric, &metric::Kernels::to_xyb, {.target_ssimulacra2 = 70}, 6);
}

TEST_CASE("work on a gain map is cancelled too, and that is no reason to drop the map") {
  const Contents contents = read_contents(phone_photo(scene_file(64, 48), scene_file(32, 24), {}));
  const Change turn{.size = {64, 48}, .turn = 6};
  Cancellation cancellation;
  const auto adapted = [&] { return codec::adapt(contents, turn, codec::Engine::active(), &cancellation); };
  CHECK(adapted().losses.empty());
  cancellation.cancel();
  CHECK(error_of(adapted) == ErrorCode::cancelled);
}

TEST_CASE("another thread can cancel a Writer between its rows") {
  const Image picture = make_picture(Pattern::scene, 64, 64);
  Cancellation cancellation;
  Writer writer(64, 64, picture.format, {.cancellation = &cancellation});
  writer.write_rows(rows_of(picture.view(), 0, 32));
  std::async(std::launch::async, [&] { cancellation.cancel(); }).get();
  CHECK(error_of([&] { writer.write_rows(rows_of(picture.view(), 32, 32)); }) == ErrorCode::cancelled);
}

}  // namespace
}  // namespace jfif::test
