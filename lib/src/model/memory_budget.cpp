#include "model/memory_budget.hpp"

#include <jfif/memory.hpp>

namespace jfif {

void claim_memory(std::uint64_t bytes, std::string_view purpose, Limits& limits) {
  MemoryBudget budget(limits);
  budget.claim(bytes, purpose);
  limits.max_memory_bytes = budget.left();
}

}  // namespace jfif
