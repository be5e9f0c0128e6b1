#include "os/heap.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <memory>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

namespace jfif::cli {

void warm_up_heap() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  constexpr std::size_t huge_page = 2 << 20;
  constexpr std::size_t size = 4 * huge_page;
  // So that the block is part of the heap, and stays so when it is freed.
  mallopt(M_MMAP_THRESHOLD, 2 * size);
  mallopt(M_TRIM_THRESHOLD, 4 * size);
  void* const block = std::malloc(size + huge_page);
  void* start = block;
  std::size_t room = size + huge_page;
  if (block == nullptr) return;
  madvise(std::align(huge_page, size, start, room), size, MADV_HUGEPAGE);
  // The heap is used from its low end, so what lies before the first huge page is kept, and never touched.
  [[maybe_unused]] static void* volatile kept = std::realloc(block, size + huge_page - room + 1);
#endif
}

}  // namespace jfif::cli
