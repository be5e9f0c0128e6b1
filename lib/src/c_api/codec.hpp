// The C API's handle, and what the calls on it share.
#pragma once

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
  jfif::c_api::Outcome outcome;
};

namespace jfif::c_api {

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
