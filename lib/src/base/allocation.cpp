#include "base/allocation.hpp"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <cstdlib>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace jfif {
namespace {

constexpr std::size_t huge_page = 2 << 20;

}  // namespace

Allocation Allocation::fresh(std::size_t size) {
  return {::operator new(size), {}};
}

Allocation Allocation::zeroed(std::size_t size) {
  void* memory = std::calloc(size, 1);
  if (memory == nullptr) throw std::bad_alloc();
  return {memory, {nullptr, true}};
}

void Allocation::Release::operator()(void* memory) const noexcept {
  if (pool != nullptr) return pool->take_back(memory);
  is_from_calloc ? std::free(memory) : ::operator delete(memory);
}

Allocation BufferPool::lend(std::size_t size) {
  const std::scoped_lock lock(mutex_);
  // A small request must not take the memory that a large one is about to ask for.
  const auto fits = [size](const Slot& slot) {
    return !slot.is_lent && slot.size >= size && slot.size / 2 <= size;
  };
  Slot* best = nullptr;
  for (Slot& slot : slots_) {
    if (fits(slot) && (best == nullptr || slot.size < best->size)) best = &slot;
  }
  if (best == nullptr) {
    constexpr std::size_t usual_count = 12;
    slots_.reserve(usual_count);
    best = &slots_.emplace_back(Slot{Allocation::fresh(size), size});
  }
  best->is_lent = true;
  best->trims_since_loan = 0;
  return {best->memory.get(), {this, false}};
}

void BufferPool::take_back(const void* memory) noexcept {
  const std::scoped_lock lock(mutex_);
  const auto slot = std::ranges::find(slots_, memory, [](const Slot& each) { return each.memory.get(); });
  assert(slot != slots_.end() && slot->is_lent);
  slot->is_lent = false;
}

void BufferPool::trim() {
  constexpr unsigned most_trims = 16;
  // malloc itself keeps smaller ones, and each would lengthen lend()'s search.
  constexpr std::size_t least_size = 64 << 10;
  std::size_t room = 16 << 20;
  const std::scoped_lock lock(mutex_);
  for (Slot& slot : slots_) {
    if (slot.is_lent || slot.trims_since_loan++ == 0) continue;
    if (slot.trims_since_loan <= most_trims && slot.size >= least_size && slot.size <= room) {
      room -= slot.size;
    } else {
      slot.memory = {};
    }
  }
  std::erase_if(slots_, [](const Slot& slot) { return slot.memory.get() == nullptr; });
}

std::size_t BufferPool::size() {
  const std::scoped_lock lock(mutex_);
  std::size_t sum = 0;
  for (const Slot& slot : slots_) sum += slot.size;
  return sum;
}

void prefer_huge_pages([[maybe_unused]] std::span<std::byte> memory) {
#if defined(MADV_HUGEPAGE)
  void* start = memory.data();
  std::size_t size = memory.size();
  if (std::align(huge_page, huge_page, start, size) != nullptr) {
    madvise(start, size / huge_page * huge_page, MADV_HUGEPAGE);
  }
#endif
}

std::size_t size_for_huge_pages(std::size_t size) {
  // Clearing one takes as long as some dozens of faults.
  return size < huge_page / 8 ? size : (size + 2 * huge_page - 1) / huge_page * huge_page;
}

std::span<std::byte> in_huge_pages(std::span<std::byte> memory) {
  if (memory.size() < 2 * huge_page) return memory;
  prefer_huge_pages(memory);
  return memory.subspan((0 - reinterpret_cast<std::uintptr_t>(memory.data())) % huge_page,
                        memory.size() - huge_page);
}

}  // namespace jfif
