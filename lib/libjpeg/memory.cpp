#include "memory.hpp"

#include <sys/mman.h>

#include <climits>
#include <cstdlib>
#include <vector>

#include "errors.hpp"
#include "geometry.hpp"

namespace jfif::libjpeg {

struct VirtualArray {
  std::size_t row_size;
  unsigned height;
  void** rows;  // Null until it is realized.
};

namespace {

/// Clients count on memory that is aligned for vectors, and on rows that are padded as far.
constexpr std::size_t alignment = 64;
constexpr long largest_object = 1'000'000'000;

struct Free {
  void operator()(void* memory) const { std::free(memory); }
};

struct Pools : MemoryManager {
  struct Contents {
    std::vector<std::unique_ptr<void, Free>> objects;
    std::uint64_t size = 0;
  };

  Contents& operator[](Pool pool) {
    require(pool == Pool::permanent || pool == Pool::image, JERR_BAD_POOL_ID, pool);
    return pools[static_cast<std::size_t>(pool)];
  }

  std::array<Contents, 2> pools;
  std::vector<VirtualArray*> arrays;  // They are in the image's pool.
};

Pools& pools_of(const Common& info) {
  return *static_cast<Pools*>(info.mem);
}

// Faulting a large array in page by page would take longer than filling it.
void prefer_large_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 2 << 20;
  if (std::align(page, page, memory, size) != nullptr) madvise(memory, size / page * page, MADV_HUGEPAGE);
#endif
}

void* allocate(Common& info, Pool pool, std::uint64_t size, bool is_zeroed = false) {
  Pools::Contents& contents = pools_of(info)[pool];
  require(size < PTRDIFF_MAX - 2 * alignment, JERR_OUT_OF_MEMORY);
  auto room = static_cast<std::size_t>(round_up(size, alignment) + alignment);
  contents.objects.reserve(16);
  void* memory =
      contents.objects
          .emplace_back(std::unique_ptr<void, Free>(is_zeroed ? std::calloc(room, 1) : std::malloc(room)))
          .get();
  require(memory != nullptr, JERR_OUT_OF_MEMORY);
  contents.size += size;
  prefer_large_pages(memory, room);
  return std::align(alignment, static_cast<std::size_t>(size), memory, room);
}

void* allocate_object(Common& info, Pool pool, std::size_t size) {
  require(size <= largest_object, JERR_OUT_OF_MEMORY);
  return allocate(info, pool, size);
}

/// Rows of `Item`s in which a unit of width has so many.
template <class Item>
constexpr std::size_t items_in_unit = sizeof(Item) == 1 ? 1 : 64;

template <class Item>
std::size_t row_size_for(const Common& info, unsigned width) {
  // libjpeg-turbo 3 sizes samples by the picture's precision.
  const int precision = info.is_decompressor != 0 ? static_cast<const Decompress&>(info).data_precision
                                                  : static_cast<const Compress&>(info).data_precision;
  const std::uint64_t size = std::uint64_t{width} * items_in_unit<Item> * (precision > 8 ? 2 : sizeof(Item));
  require(size <= largest_object, JERR_WIDTH_OVERFLOW);
  return static_cast<std::size_t>(round_up(size, alignment));
}

void** allocate_rows(Common& info, Pool pool, std::size_t row_size, unsigned height) {
  auto** const rows = static_cast<void**>(allocate(info, pool, std::uint64_t{height} * sizeof(void*)));
  auto* const bytes = static_cast<Byte*>(allocate(info, pool, std::uint64_t{height} * row_size, true));
  for (std::size_t y = 0; y < height; ++y) rows[y] = bytes + y * row_size;
  return rows;
}

template <class Item>
Item** allocate_array(Common& info, Pool pool, unsigned width, unsigned height) {
  return reinterpret_cast<Item**>(allocate_rows(info, pool, row_size_for<Item>(info, width), height));
}

template <class Item>
VirtualArray* request_array(Common& info, Pool pool, Boolean /*zeroed*/, unsigned width, unsigned height,
                            unsigned /*most_rows*/) {
  require(pool == Pool::image, JERR_BAD_POOL_ID, pool);
  auto* const array = new (allocate(info, pool, sizeof(VirtualArray)))
      VirtualArray{row_size_for<Item>(info, width), height, nullptr};
  return pools_of(info).arrays.emplace_back(array);
}

void realize_arrays(Common& info) {
  std::uint64_t size = 0;
  for (const VirtualArray* array : pools_of(info).arrays)
    size += array->rows == nullptr ? std::uint64_t{array->height} * array->row_size : 0;
  require_memory(info, size);
  for (VirtualArray* array : pools_of(info).arrays) {
    if (array->rows == nullptr)
      array->rows = allocate_rows(info, Pool::image, array->row_size, array->height);
  }
}

template <class Item>
Item** access_array(Common& /*info*/, VirtualArray* array, unsigned first, unsigned count,
                    Boolean /*writes*/) {
  require(array->rows != nullptr && std::uint64_t{first} + count <= array->height, JERR_BAD_VIRTUAL_ACCESS);
  return reinterpret_cast<Item**>(array->rows + first);
}

void free_pool(Common& info, Pool pool) {
  Pools::Contents& contents = pools_of(info)[pool];
  if (pool == Pool::image) pools_of(info).arrays.clear();
  contents.objects.clear();
  contents.size = 0;
}

void free_manager(Common* info) {
  delete &pools_of(*info);
  info->mem = nullptr;
}

/// JPEGMEM has thousands of bytes, or with an M after the number, millions.
long limit_from_environment() {
  const char* const text = std::getenv("JPEGMEM");
  if (text == nullptr) return 0;
  char* end = nullptr;
  const long number = std::strtol(text, &end, 10);
  const long unit = *end == 'm' || *end == 'M' ? 1'000'000 : 1000;
  return std::clamp(number, 0L, LONG_MAX / unit) * unit;
}

}  // namespace

MemoryManager* new_memory_manager() {
  return new Pools{
      {Entry<allocate_object>::call, Entry<allocate_object>::call, Entry<allocate_array<Byte>>::call,
       Entry<allocate_array<std::int16_t>>::call, Entry<request_array<Byte>>::call,
       Entry<request_array<std::int16_t>>::call, Entry<realize_arrays>::call, Entry<access_array<Byte>>::call,
       Entry<access_array<std::int16_t>>::call, Entry<free_pool>::call, free_manager,
       limit_from_environment(), largest_object},
      {},
      {}};
}

void require_memory(const Common& info, std::uint64_t size) {
  const long limit = info.mem->max_memory_to_use;
  if (limit <= 0 || size == 0) return;
  // A client may have put a manager of its own in place of ours.
  const bool is_ours = info.mem->self_destruct == free_manager;
  const std::uint64_t used = is_ours ? pools_of(info).pools[0].size + pools_of(info).pools[1].size : 0;
  require(used + size <= static_cast<std::uint64_t>(limit), JERR_NO_BACKING_STORE);
}

}  // namespace jfif::libjpeg
