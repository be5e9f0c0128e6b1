// Raw memory, and a pool that keeps it from one picture to the next. Buffer is the typed front of both.
#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "base/compiler.hpp"

namespace jfif {

class BufferPool;

/// Owns memory, or a loan of it.
class Allocation {
 public:
  Allocation() = default;
  static Allocation fresh(std::size_t size);
  static Allocation zeroed(std::size_t size);

  [[nodiscard]] void* get() const { return memory_.get(); }
  /// The lender, if there is one.
  [[nodiscard]] BufferPool* pool() const { return memory_ ? memory_.get_deleter().pool : nullptr; }

 private:
  friend class BufferPool;

  struct Release {
    void operator()(void* memory) const noexcept;

    BufferPool* pool;
    bool is_from_calloc;
  };

  Allocation(void* memory, Release release) : memory_(memory, release) {}

  std::unique_ptr<void, Release> memory_;
};

/// Lends memory to any thread. It must outlive its loans.
class BufferPool {
 public:
  Allocation lend(std::size_t size);

  /// Frees what has not been lent since the last call, so that one large picture is not paid for for ever.
  /// A little stays for some calls more: pictures of mixed sizes would otherwise keep faulting memory in.
  void trim();

  /// How many bytes it holds, lent or not.
  [[nodiscard]] std::size_t size();

 private:
  friend struct Allocation::Release;

  struct Slot {
    Allocation memory;
    std::size_t size = 0;
    bool is_lent = false;
    unsigned trims_since_loan = 0;
  };

  void take_back(const void* memory) noexcept;

  struct NoMutex {
    void lock() {}
    void unlock() {}
  };

  std::conditional_t<has_threads, std::mutex, NoMutex> mutex_;
  std::vector<Slot> slots_;
};

/// For memory that will all be used: faulting it in page by page would take longer than coding it.
void prefer_huge_pages(std::span<std::byte> memory);

/// For working memory, which a process that codes one picture would spend longer on faulting in than on
/// using: what to allocate for `size` bytes, and then the part of that to use.
std::size_t size_for_huge_pages(std::size_t size);
std::span<std::byte> in_huge_pages(std::span<std::byte> memory);

}  // namespace jfif
