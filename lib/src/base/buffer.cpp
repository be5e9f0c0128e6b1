#include "base/buffer.hpp"

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace jfif {

void prefer_huge_pages([[maybe_unused]] std::span<std::byte> memory) {
#if defined(MADV_HUGEPAGE)
  constexpr std::size_t huge_page = 2 << 20;
  void* start = memory.data();
  std::size_t size = memory.size();
  if (std::align(huge_page, huge_page, start, size) != nullptr) {
    madvise(start, size / huge_page * huge_page, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace jfif
