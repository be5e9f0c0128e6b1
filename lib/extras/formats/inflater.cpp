#include "formats/inflater.hpp"

#define ZLIB_CONST
#include <zlib.h>

#ifdef JFIF_ISAL_FILE
#include <isa-l/igzip_lib.h>
#endif

#include <optional>
#include <stdexcept>

#include "system/shared_library.hpp"

namespace jfif::extras {
namespace {

/// Both libraries name these members alike. Returns what call() does.
template <class Stream, class Call>
int advance(Stream& stream, Bytes& input, std::span<std::uint8_t>& output, Call call) {
  stream.next_in = const_cast<std::uint8_t*>(input.data());  // It is only read.
  stream.avail_in = static_cast<std::uint32_t>(input.size());
  stream.next_out = output.data();
  stream.avail_out = static_cast<std::uint32_t>(output.size());
  const int status = call();
  input = input.last(stream.avail_in);
  output = output.last(stream.avail_out);
  return status;
}

class ZlibInflater final : public Inflater {
 public:
  ZlibInflater() {
    if (inflateInit(&stream_) != Z_OK) throw std::bad_alloc();
  }
  ~ZlibInflater() override { inflateEnd(&stream_); }

  State inflate(Bytes& input, std::span<std::uint8_t>& output) noexcept override {
    const int status = advance(stream_, input, output, [&] { return ::inflate(&stream_, Z_NO_FLUSH); });
    return status == Z_STREAM_END                    ? State::ended
           : status == Z_OK || status == Z_BUF_ERROR ? State::going
                                                     : State::broken;
  }
  [[nodiscard]] std::uint32_t checksum() const noexcept override {
    return static_cast<std::uint32_t>(stream_.adler);
  }

 private:
  z_stream stream_{};
};

#ifdef JFIF_ISAL_FILE

struct Libisal {
  SharedLibrary library{"read PNG quickly", JFIF_ISAL_FILE, JFIF_ISAL_PACKAGE};
  JFIF_LOADED(isal_inflate_init);
  JFIF_LOADED(isal_inflate);
};

std::optional<Libisal> try_to_load_isal() try { return Libisal(); } catch (const std::runtime_error&) {
  return std::nullopt;
}

class IsalInflater final : public Inflater {
 public:
  explicit IsalInflater(const Libisal& isal) : isal_(isal) {
    isal.isal_inflate_init(&state_);
    state_.crc_flag = ISAL_ZLIB;
  }

  State inflate(Bytes& input, std::span<std::uint8_t>& output) noexcept override {
    if (advance(state_, input, output, [&] { return isal_.isal_inflate(&state_); }) != ISAL_DECOMP_OK)
      return State::broken;
    return state_.block_state == ISAL_BLOCK_FINISH ? State::ended : State::going;
  }
  [[nodiscard]] std::uint32_t checksum() const noexcept override { return state_.crc; }

 private:
  const Libisal& isal_;
  inflate_state state_{};
};

#endif

}  // namespace

std::unique_ptr<Inflater> Inflater::open() {
#ifdef JFIF_ISAL_FILE
  static const std::optional<Libisal> isal = try_to_load_isal();
  if (isal) return std::make_unique<IsalInflater>(*isal);
#endif
  return std::make_unique<ZlibInflater>();
}

}  // namespace jfif::extras
