// The C API's handle, and what the calls on it share.
#pragma once

#include <cstdlib>

#include "c_api/items.hpp"
#include "c_api/outcome.hpp"
#include "c_api/structs.hpp"

struct jfif_codec {
  jfif::Decoder decoder;
  jfif::Encoder encoder;
  std::optional<jfif::Reader> reader;
  std::optional<jfif::Writer> writer;
  jfif::c_api::LentContents contents;
  jfif::c_api::LentSummary summary;
  jfif::Coefficients coefficients;
  std::vector<jfif_component> components;  // They point into those.
  jfif::c_api::Outcome outcome;
};

namespace jfif::c_api {

using Returned = std::unique_ptr<std::uint8_t, decltype(&jfif_free)>;

inline Returned allocate(std::uint64_t size) {
  if (size > PTRDIFF_MAX) throw std::bad_alloc();
  Returned memory(static_cast<std::uint8_t*>(std::malloc(static_cast<std::size_t>(size))), jfif_free);
  if (!memory) throw std::bad_alloc();
  return memory;
}

/// Hands the caller what make() returns, or nothing if it throws.
template <class Make>
void return_file(std::uint8_t** file, std::size_t* size, Make make) {
  require(file != nullptr && size != nullptr, "there is nowhere to return the file");
  *file = nullptr;
  *size = 0;
  const std::vector<std::uint8_t> bytes = make();
  *file = allocate(bytes.size()).release();
  *size = bytes.size();
  std::ranges::copy(bytes, *file);
}

/// Runs `work`, and turns its warnings or what it throws into a status.
template <class Codec, class Work>
jfif_status guarded(Codec* codec, jfif_error* error, Work work) noexcept {
  Outcome without_codec;
  Outcome& outcome = codec != nullptr ? codec->outcome : without_codec;
  outcome.clear();
  try {
    require(codec != nullptr, "the codec is null");
    work();
    return outcome.succeed(error);
  } catch (const std::exception&) {
    return outcome.fail(error);
  }
}

/// Runs `work` on a Reader or Writer, which a failure leaves of no further use.
template <class Stream, class Work>
void go_on(std::optional<Stream>& stream, Work work) {
  require(stream.has_value(), "reading or writing has not been started, or has ended");
  try {
    work(*stream);
  } catch (...) {
    stream.reset();
    throw;
  }
}

}  // namespace jfif::c_api
