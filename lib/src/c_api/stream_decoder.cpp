#include "c_api/codec.hpp"

struct jfif_stream_decoder {
  jfif::StreamDecoder stream;
  jfif::c_api::Outcome outcome{};
  mutable jfif_header header{};
};

namespace jfif::c_api {
namespace {

/// Runs `work` on the stream, and gives the status of the picture so far.
template <class Work>
jfif_status on_stream(jfif_stream_decoder* decoder, jfif_error* error, Work work) noexcept {
  return guarded(decoder, error, [&] {
    work(decoder->stream);
    decoder->outcome.add(decoder->stream.warnings());
  });
}

}  // namespace
}  // namespace jfif::c_api

namespace c_api = jfif::c_api;

jfif_status jfif_stream_decoder_create(const jfif_decode_options* options, jfif_stream_decoder** decoder,
                                       jfif_error* error) {
  if (decoder != nullptr) *decoder = nullptr;
  jfif_codec once;
  return c_api::guarded(&once, error, [&] {
    c_api::require(decoder != nullptr, "there is nowhere to return the decoder");
    *decoder = new jfif_stream_decoder{jfif::StreamDecoder(c_api::options_from(options))};
  });
}

void jfif_stream_decoder_destroy(jfif_stream_decoder* decoder) {
  delete decoder;
}

jfif_status jfif_stream_decoder_feed(jfif_stream_decoder* decoder, const uint8_t* bytes, size_t size,
                                     size_t* taken, jfif_error* error) {
  if (taken != nullptr) *taken = 0;
  return c_api::on_stream(decoder, error, [&](jfif::StreamDecoder& stream) {
    const size_t count = stream.feed(c_api::file_of(bytes, size));
    if (taken != nullptr) *taken = count;
  });
}

jfif_status jfif_stream_decoder_close(jfif_stream_decoder* decoder, jfif_error* error) {
  return c_api::on_stream(decoder, error, [](jfif::StreamDecoder& stream) { stream.close(); });
}

jfif_status jfif_stream_decoder_pixels(jfif_stream_decoder* decoder, jfif_image* pixels, uint32_t* rows,
                                       jfif_error* error) {
  return c_api::on_stream(decoder, error, [&](jfif::StreamDecoder& stream) {
    if (rows != nullptr) *rows = stream.rows();
    if (pixels == nullptr) return;
    const auto [data, width, height, stride, format] = stream.pixels();
    *pixels = c_api::image_for({const_cast<std::uint8_t*>(data), width, height, stride, format});
  });
}

const jfif_header* jfif_stream_decoder_header(const jfif_stream_decoder* decoder) {
  if (decoder == nullptr || !decoder->stream.header()) return nullptr;
  decoder->header = c_api::header_for(*decoder->stream.header());
  return &decoder->header;
}

uint32_t jfif_stream_decoder_scans(const jfif_stream_decoder* decoder) {
  return decoder != nullptr ? decoder->stream.scans() : 0;
}

int jfif_stream_decoder_done(const jfif_stream_decoder* decoder) {
  return decoder != nullptr && decoder->stream.done() ? 1 : 0;
}

uint64_t jfif_stream_decoder_size(const jfif_stream_decoder* decoder) {
  return decoder != nullptr ? decoder->stream.size() : 0;
}

const char* jfif_stream_decoder_error_id(const jfif_stream_decoder* decoder) {
  return decoder != nullptr ? decoder->outcome.error_id() : "";
}

const jfif_warning* jfif_stream_decoder_warning(const jfif_stream_decoder* decoder, size_t index) {
  return decoder != nullptr ? decoder->outcome.warning(index) : nullptr;
}
