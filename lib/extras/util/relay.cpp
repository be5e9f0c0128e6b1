#include "util/relay.hpp"

namespace jfif::extras {

Relay::Relay(Take take, bool overlaps) : take_(std::move(take)) {
  try {
    if (overlaps) taker_ = std::thread([this] { serve(); });
  } catch (const std::system_error&) {  // One thread does the same work.
  }
}

Relay::~Relay() {
  if (!taker_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    is_closed_ = true;
  }
  changed_.notify_all();
  taker_.join();
}

void Relay::pass(const ImageView& band) {
  if (!taker_.joinable()) return take_(band);
  wait();
  {
    const std::scoped_lock lock(mutex_);
    band_ = band;
  }
  changed_.notify_all();
}

void Relay::wait() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return !band_; });
  if (failure_) std::rethrow_exception(failure_);
}

void Relay::serve() {
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [&] { return band_ || is_closed_; });
    if (!band_) return;
    const ImageView band = *band_;
    lock.unlock();
    try {
      take_(band);
    } catch (...) {
      failure_ = std::current_exception();  // Nobody looks at it while there is a band.
    }
    lock.lock();
    band_.reset();
    changed_.notify_all();
  }
}

}  // namespace jfif::extras
