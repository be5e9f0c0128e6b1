#pragma once

#include <algorithm>
#include <cassert>
#include <cstring>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>

#include "base/allocation.hpp"
#include "base/checked.hpp"

namespace jfif {

/// Working memory for kernels: aligned to a cache line and, unlike a vector's, never cleared by us, so that
/// a generous capacity costs only the pages that are used. One that has been moved from is empty.
template <class T>
  requires std::is_trivially_copyable_v<T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : Buffer(Allocation::fresh(bytes_for(size)), size) {}
  /// It borrows its memory from the pool, now and when it grows.
  Buffer(std::size_t size, BufferPool& pool) : Buffer(pool.lend(bytes_for(size)), size) {}

  /// The system zeroes a large one page by page, as it is written to.
  static Buffer zeroed(std::size_t size) { return {Allocation::zeroed(bytes_for(size)), size}; }

  Buffer(Buffer&& other) noexcept
      : allocation_(std::move(other.allocation_)), items_(std::exchange(other.items_, {})) {}
  Buffer& operator=(Buffer&& other) noexcept {
    allocation_ = std::move(other.allocation_);
    items_ = std::exchange(other.items_, {});
    return *this;
  }
  ~Buffer() = default;

  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] T* data() { return items_.data(); }
  [[nodiscard]] const T* data() const { return items_.data(); }
  [[nodiscard]] std::span<T> span() { return items_; }
  [[nodiscard]] std::span<const T> span() const { return items_; }
  T& operator[](std::size_t index) { return items_[index]; }
  const T& operator[](std::size_t index) const { return items_[index]; }

  /// Makes room for `size` items, keeping the first `keep`.
  void grow(std::size_t size, std::size_t keep = 0) {
    assert(keep <= items_.size());
    if (size <= items_.size()) return;
    size = std::max(size, 2 * items_.size());
    Buffer larger = allocation_.pool() != nullptr ? Buffer(size, *allocation_.pool()) : Buffer(size);
    if (keep != 0) std::memcpy(larger.data(), data(), keep * sizeof(T));
    *this = std::move(larger);
  }

 private:
  static constexpr std::size_t alignment = 64;

  static std::size_t bytes_for(std::size_t size) { return checked_product(size, sizeof(T)) + alignment; }

  // Aligned by hand: the aligned allocators are several times slower, which shows on thumbnails.
  Buffer(Allocation allocation, std::size_t size) : allocation_(std::move(allocation)) {
    void* memory = allocation_.get();
    std::size_t space = bytes_for(size);
    items_ = {static_cast<T*>(std::align(alignment, size * sizeof(T), memory, space)), size};
  }

  Allocation allocation_;
  std::span<T> items_;
};

/// Takes room for `count` items from the front of a Buffer's bytes, which must be aligned for them.
template <class T>
  requires std::is_trivial_v<T>
std::span<T> carve(std::span<std::byte>& bytes, std::size_t count) {
  assert(reinterpret_cast<std::uintptr_t>(bytes.data()) % alignof(T) == 0);
  T* const items = reinterpret_cast<T*>(bytes.data());
  bytes = bytes.subspan(count * sizeof(T));
  return {items, count};
}

}  // namespace jfif
