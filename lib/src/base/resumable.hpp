// Work that can stop where its input runs out, written as plain loops: a coroutine keeps its variables on the
// heap. Each call allocates, so the paths that every small picture takes do without.
#pragma once

#include <coroutine>
#include <exception>
#include <utility>

namespace jfif {

/// `co_await more_input` stops the work, and all that awaits it, until resume() is next called.
inline constexpr std::suspend_always more_input;

struct ResumableFrame {
  std::suspend_never initial_suspend() { return {}; }
  std::suspend_always final_suspend() noexcept { return {}; }
  void unhandled_exception() { failure = std::current_exception(); }

  /// Returns whether it has ended.
  bool resume() {
    if (awaited != nullptr && !awaited->resume()) return false;
    awaited = nullptr;
    handle.resume();
    return handle.done();
  }

  std::coroutine_handle<> handle;
  ResumableFrame* awaited = nullptr;
  std::exception_ptr failure;
};

template <class T>
struct ResumableResult : ResumableFrame {
  void return_value(T given) { value = std::move(given); }
  T result() { return std::move(value); }

  T value{};
};

template <>
struct ResumableResult<void> : ResumableFrame {
  void return_void() {}
  void result() {}
};

/// A coroutine that starts at once. Another one awaits it for its result, and plain code calls resume().
template <class T = void>
class [[nodiscard]] Resumable {
 public:
  struct promise_type : ResumableResult<T> {
    Resumable get_return_object() {
      this->handle = std::coroutine_handle<promise_type>::from_promise(*this);
      return Resumable(this);
    }
  };

  Resumable() = default;
  Resumable(Resumable&& other) noexcept : frame_(std::exchange(other.frame_, nullptr)) {}
  Resumable& operator=(Resumable&& other) noexcept {
    std::swap(frame_, other.frame_);
    return *this;
  }
  ~Resumable() {
    if (frame_ != nullptr) frame_->handle.destroy();
  }

  /// Whether no work is waiting. It throws what the work has thrown.
  [[nodiscard]] bool has_ended() const {
    if (frame_ != nullptr && frame_->failure) std::rethrow_exception(frame_->failure);
    return frame_ == nullptr || frame_->handle.done();
  }
  /// Goes on as far as the input allows, and returns has_ended().
  bool resume() {
    if (!has_ended()) frame_->resume();
    return has_ended();
  }

  [[nodiscard]] bool await_ready() const { return frame_->handle.done(); }
  template <class Promise>
  void await_suspend(std::coroutine_handle<Promise> caller) const {
    caller.promise().awaited = frame_;
  }
  T await_resume() const {
    if (frame_->failure) std::rethrow_exception(frame_->failure);
    return frame_->result();
  }

 private:
  explicit Resumable(promise_type* frame) : frame_(frame) {}

  promise_type* frame_ = nullptr;
};

}  // namespace jfif
