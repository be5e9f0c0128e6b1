#pragma once

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "base/task_runner.hpp"

namespace jfif {

/// The threads and the working memory that the stages of a picture use, and that the next can use again.
struct Workspace {
  /// Gets ready for a picture.
  void begin(const Execution& execution, std::uint64_t pixels) {
    buffers.trim();
    pool.start(execution, pixels);
  }

  /// For long loops. Only after this picture's begin(): a kept workspace still has the last one's options.
  void throw_if_cancelled() const { pool.throw_if_cancelled(); }

  /// How many rows of so many pixels each to work on at a time: enough between two meetings of the threads to
  /// hide their cost, and few enough for the caches.
  [[nodiscard]] std::uint32_t band_height(std::uint32_t pixels_in_row) const {
    constexpr std::uint32_t pixels_for_each = 192 << 10;
    constexpr std::uint32_t most_pixels = 3 << 20;
    if (pool.size() == 1) return 1;
    return std::min(ceil_div(pixels_for_each, pixels_in_row) * pool.size(),
                    ceil_div(most_pixels, pixels_in_row));
  }

  BufferPool buffers;
  TaskRunner pool;
};

/// Scratch memory of one size for each of a workspace's workers.
template <class T>
class PerWorker {
 public:
  PerWorker(std::size_t size, Workspace& workspace)
      : size_(size), items_(checked_product(size, workspace.pool.size()), workspace.buffers) {}

  std::span<T> operator[](unsigned worker) { return items_.span().subspan(worker * size_, size_); }

 private:
  std::size_t size_;
  Buffer<T> items_;
};

}  // namespace jfif
