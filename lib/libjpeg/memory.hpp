// The memory manager: two pools, and virtual arrays that are always in memory.
#pragma once

#include <memory>

#include "abi.hpp"

namespace jfif::libjpeg {

/// It frees itself in self_destruct.
MemoryManager* new_memory_manager();

/// Throws if so many more bytes pass the client's limit.
void require_memory(const Common& info, std::uint64_t size);

/// Zeroed items that the pool owns.
template <class T>
T* make_in(Common& info, Pool pool, std::size_t count = 1) {
  auto* const items = static_cast<T*>(info.mem->alloc_small(&info, pool, count * sizeof(T)));
  if (items == nullptr) throw std::bad_alloc();
  std::uninitialized_value_construct_n(items, count);
  return items;
}

}  // namespace jfif::libjpeg
