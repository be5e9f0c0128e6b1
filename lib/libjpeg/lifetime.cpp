#include "lifetime.hpp"

#include <pthread.h>

#include "compress/compressor.hpp"
#include "decompress/decompressor.hpp"
#include "tables.hpp"

namespace jfif::libjpeg {
namespace {

/// Most clients make a new struct for each picture or tile. So each thread keeps the last one's codec, with
/// its working memory and its lookup tables.
///
/// A thread_local would not do: clients also work in exit handlers and in the destructors of their own keys,
/// which run after its destructor.
template <class Codec>
class Spare {
 public:
  static Codec take() {
    Slot* const slot = slot_of_thread();
    return slot != nullptr && *slot ? std::move(*std::exchange(*slot, std::nullopt)) : Codec();
  }

  static void keep(Codec codec) {
    codec.stop();
    if (Slot* const slot = slot_of_thread()) *slot = std::move(codec);
  }

 private:
  using Slot = std::optional<Codec>;

  /// Null if the system has no room for one.
  static Slot* slot_of_thread() {
    static pthread_key_t key;
    static const bool has_key =
        pthread_key_create(&key, [](void* slot) { delete static_cast<Slot*>(slot); }) == 0;
    if (!has_key) return nullptr;
    if (void* const slot = pthread_getspecific(key)) return static_cast<Slot*>(slot);
    std::unique_ptr<Slot> slot(new (std::nothrow) Slot);
    return pthread_setspecific(key, slot.get()) == 0 ? slot.release() : nullptr;
  }
};

template <class Info>
void create(Info& info, int version, std::size_t size) {
  info.mem = nullptr;
  require(version == abi_version, JERR_BAD_LIB_VERSION, abi_version, version);
  require(size == sizeof(Info), JERR_BAD_STRUCT_SIZE, sizeof(Info), size);
  const std::pair given(info.err, info.client_data);
  info = {};
  std::tie(info.err, info.client_data) = given;
  info.is_decompressor = std::is_same_v<Info, Decompress> ? 1 : 0;
  info.data_precision = 8;

  using State = std::remove_pointer_t<decltype(info.state)>;
  auto state = std::make_unique<State>(Spare<decltype(State::codec)>::take());
  info.mem = new_memory_manager();
  info.state = state.release();
  // libjpeg-turbo 3's own programs look for a few flags there.
  info.master = make_in<Byte>(info, Pool::permanent, 256);
#if JFIF_LIBJPEG_ABI == 80
  info.block_size = 8;
  info.natural_order = natural_order.data();
  info.lim_Se = 63;
#endif
}

template <class State>
void release(State*& state) {
  const std::unique_ptr<State> owned(std::exchange(state, nullptr));
  Spare<decltype(State::codec)>::keep(std::move(owned->codec));
}

}  // namespace

void create_compress(Compress& info, int version, std::size_t size) {
  create(info, version, size);
  info.input_gamma = 1;
#if JFIF_LIBJPEG_ABI == 80
  info.q_scale_factor.fill(100);
#endif
  info.global_state = Stage::compress_start;
}

void create_decompress(Decompress& info, int version, std::size_t size) {
  create(info, version, size);
  info.global_state = Stage::start;
}

void abandon(Common& info) {
  if (info.mem == nullptr) return;
  info.mem->free_pool(&info, Pool::image);
  if (info.is_decompressor != 0) {
    auto& decompress = static_cast<Decompress&>(info);
    decompress.marker_list = nullptr;
    decompress.state->codec.stop();
    decompress.state->picture = {};
  } else {
    static_cast<Compress&>(info).state->codec.stop();
    static_cast<Compress&>(info).state->picture = {};
  }
  info.global_state = info.is_decompressor != 0 ? Stage::start : Stage::compress_start;
}

void destroy(Common& info) {
  if (info.mem != nullptr) {
    info.is_decompressor != 0 ? release(static_cast<Decompress&>(info).state)
                              : release(static_cast<Compress&>(info).state);
    info.mem->self_destruct(&info);
  }
  info.mem = nullptr;
  info.global_state = Stage::unusable;
}

}  // namespace jfif::libjpeg
