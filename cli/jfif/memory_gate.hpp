#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace jfif::cli {

/// Keeps what several threads hold at once below a bound, by making them wait. Work that is over the bound
/// runs alone.
class MemoryGate {
 public:
  explicit MemoryGate(std::uint64_t bound) : bound_(bound) {}

  class Pass {
   public:
    Pass(MemoryGate& gate, std::uint64_t bytes) : gate_(gate), bytes_(bytes) {
      const std::scoped_lock turn(gate.queue_);  // Or small files could keep a large one waiting for ever.
      std::unique_lock lock(gate.mutex_);
      gate.freed_.wait(lock, [&] { return gate.held_ == 0 || gate.held_ + bytes <= gate.bound_; });
      gate.held_ += bytes;
    }
    Pass(const Pass&) = delete;
    Pass& operator=(const Pass&) = delete;
    ~Pass() {
      const std::scoped_lock lock(gate_.mutex_);
      gate_.held_ -= bytes_;
      gate_.freed_.notify_one();
    }

   private:
    MemoryGate& gate_;
    std::uint64_t bytes_;
  };

 private:
  std::uint64_t bound_;
  std::uint64_t held_ = 0;
  std::mutex queue_;
  std::mutex mutex_;
  std::condition_variable freed_;
};

}  // namespace jfif::cli
