#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>

namespace jfif {

/// For memory that will all be used: faulting it in page by page would take longer than coding it.
void prefer_huge_pages(std::span<std::byte> memory);

/// Working memory for kernels: aligned to a cache line and, unlike a vector's, never cleared by us, so that
/// a generous capacity costs only the pages that are used.
template <class T>
  requires std::is_trivially_copyable_v<T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : Buffer(std::malloc(size * sizeof(T) + alignment), size) {}

  /// The system zeroes a large one page by page, as it is written to.
  static Buffer zeroed(std::size_t size) { return {std::calloc(size * sizeof(T) + alignment, 1), size}; }

  [[nodiscard]] T* data() const { return items_.data(); }
  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] std::span<T> span() const { return items_; }
  T& operator[](std::size_t index) const { return items_[index]; }

  /// Makes room for `size` items, keeping the first `keep`.
  void grow(std::size_t size, std::size_t keep = 0) {
    if (size <= items_.size()) return;
    Buffer larger(std::max(size, 2 * items_.size()));
    if (keep != 0) std::memcpy(larger.data(), data(), keep * sizeof(T));
    *this = std::move(larger);
  }

 private:
  static constexpr std::size_t alignment = 64;

  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  // Aligned by hand: the aligned allocators are several times slower, which shows on thumbnails.
  Buffer(void* memory, std::size_t size) : storage_(memory) {
    if (memory == nullptr) throw std::bad_alloc();
    std::size_t space = size * sizeof(T) + alignment;
    items_ = {static_cast<T*>(std::align(alignment, size * sizeof(T), memory, space)), size};
  }

  std::unique_ptr<void, Free> storage_;
  std::span<T> items_;
};

}  // namespace jfif
