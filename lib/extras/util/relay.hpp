// When one picture is worth more than one thread, and how its reading and writing then overlap.
#pragma once

#include <condition_variable>
#include <functional>
#include <jfif/image.hpp>
#include <mutex>
#include <optional>
#include <thread>

namespace jfif::extras {

/// Further threads cost a new process about 2 ms, mostly for their fresh memory. Plain coding repays that
/// from about this size on.
[[nodiscard]] constexpr bool repays_threads(Size picture) {
  return std::uint64_t{picture.width} * picture.height >= 6'000'000;
}

/// Of a picture's threads, those for one side of a relay.
[[nodiscard]] constexpr unsigned for_one_side(unsigned threads) {
  return (threads + 1) / 2;
}

/// Has bands of rows taken on another thread, in order, while the caller makes the next.
class Relay {
 public:
  using Take = std::function<void(const ImageView&)>;

  /// Unless it `overlaps` and the system has a thread to give, the caller takes each band itself.
  Relay(Take take, bool overlaps);
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;
  ~Relay();

  /// Waits for the band before this one. This one must stay as it is until the next call of either function.
  void pass(const ImageView& band);
  /// Waits for the last band. Both throw what taking a band threw.
  void wait();

 private:
  void serve();

  Take take_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::optional<ImageView> band_;
  std::exception_ptr failure_;
  bool is_closed_ = false;
  std::thread taker_;
};

}  // namespace jfif::extras
