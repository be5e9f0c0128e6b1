#include "memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <map>
#include <mutex>
#include <tuple>

namespace jfif::python {
namespace {

/// A block by its size. It carries its own place in the map, so that giving it back cannot fail.
using Blocks = std::multimap<std::size_t, std::unique_ptr<std::uint8_t[]>>;
using Block = Blocks::node_type;

/// Nobody waits for the lock: it may belong to a thread that a fork has left behind.
class Spares {
 public:
  Block take(std::size_t size) {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || blocks_.empty()) return {};
    const auto best = blocks_.lower_bound(size);
    if (best != blocks_.end() && best->first <= size + size / 4) return extract(best);
    // One of the wrong size makes way, so that the spares follow the work.
    std::ignore = extract(best != blocks_.end() ? best : std::prev(best));
    return {};
  }

  void keep(Block block) noexcept {
    constexpr std::size_t most_bytes = 256 << 20;
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || block.key() > most_bytes - bytes_) return;
    bytes_ += block.key();
    blocks_.insert(std::move(block));
  }

 private:
  Block extract(Blocks::iterator place) {
    bytes_ -= place->first;
    return blocks_.extract(place);
  }

  std::mutex mutex_;
  Blocks blocks_;
  std::size_t bytes_ = 0;
};

// Never destroyed, since arrays may outlive every static object.
// NOLINTNEXTLINE(bugprone-throwing-static-initialization): making it at first use would take a lock.
Spares& spares = *new Spares;

[[maybe_unused]] void advise(void* start, std::size_t size, std::size_t page, int advice) {
  if (std::align(page, page, start, size) != nullptr) madvise(start, size / page * page, advice);
}

/// Has the system bring in the pages in a few large steps.
Block fresh_block(std::size_t size) {
  Blocks one;
  Block block = one.extract(one.emplace(size, std::make_unique_for_overwrite<std::uint8_t[]>(size)));
#if defined(__linux__)
  constexpr std::size_t huge_page = 2 << 20;
  // MADV_POPULATE_WRITE, which older headers lack and older kernels refuse.
  constexpr int populate_write = 23;
  if (size >= 2 * huge_page) {
    advise(block.mapped().get(), size, huge_page, MADV_HUGEPAGE);
  } else {
    advise(block.mapped().get(), size, static_cast<std::size_t>(sysconf(_SC_PAGESIZE)), populate_write);
  }
#endif
  return block;
}

struct Lease {
  Block block;
  ~Lease() {
    if (block) spares.keep(std::move(block));
  }
};

}  // namespace

std::shared_ptr<std::uint8_t[]> allocate(std::size_t size) {
  constexpr std::size_t least_to_keep = 64 << 10;
  if (size < least_to_keep) return std::make_unique_for_overwrite<std::uint8_t[]>(size);
  const auto lease = std::make_shared<Lease>();
  // From where malloc starts a block, every other vector store would straddle two cache lines.
  constexpr std::size_t cache_line = 64;
  std::size_t room = size + cache_line;
  lease->block = spares.take(room);
  if (!lease->block) lease->block = fresh_block(room);
  void* start = lease->block.mapped().get();
  return {lease, static_cast<std::uint8_t*>(std::align(cache_line, size, start, room))};
}

}  // namespace jfif::python
