// The C API, in terms of the C++ one.
#include "c_api/codec.hpp"

namespace jfif::c_api {
namespace {

/// Hands the caller the file that edit(file, options) makes, and the codec what it has to say.
template <class Edited, class Options, class Given>
jfif_status return_edited(Edited (*edit)(Bytes, const Options&), jfif_codec* codec, const std::uint8_t* file,
                          std::size_t file_size, const Given* options, std::uint8_t** result,
                          std::size_t* result_size, jfif_error* error) {
  return guarded(codec, error, [&] {
    return_file(result, result_size, [&] {
      Edited edited = edit(file_of(file, file_size), options_from(options));
      codec->outcome.add(edited.warnings);
      codec->outcome.add(edited.notes, true);
      return std::move(edited.file);
    });
  });
}

Change change_for(const Header& header, const DecodeOptions& options) {
  const PixelFormat format = format_for(header, options);
  Change change = geometry_of(header, options);
  change.from = header.colour_space;
  change.to = format == PixelFormat::gray   ? ColourSpace::gray
              : format == PixelFormat::cmyk ? ColourSpace::ycck
                                            : ColourSpace::ycbcr;
  change.limits = options.limits;
  return change;
}

}  // namespace
}  // namespace jfif::c_api

using namespace jfif;
using namespace jfif::c_api;

const char* jfif_version() {
  return JFIF_VERSION;
}

void jfif_free(void* memory) {
  std::free(memory);
}

jfif_status jfif_read_header(const uint8_t* file, size_t file_size, const jfif_decode_options* options,
                             jfif_header* header, jfif_error* error) {
  jfif_codec once;
  return jfif_codec_read_header(&once, file, file_size, options, header, error);
}

jfif_status jfif_encode(const jfif_image* image, const jfif_encode_options* options, uint8_t** file,
                        size_t* file_size, jfif_error* error) {
  jfif_codec once;
  return jfif_codec_encode(&once, image, options, file, file_size, error);
}

jfif_status jfif_decode(const uint8_t* file, size_t file_size, const jfif_decode_options* options,
                        jfif_image* image, jfif_error* error) {
  jfif_codec once;
  return jfif_codec_decode(&once, file, file_size, options, image, error);
}

jfif_status jfif_decode_into(const uint8_t* file, size_t file_size, const jfif_decode_options* options,
                             const jfif_image* image, jfif_error* error) {
  jfif_codec once;
  return jfif_codec_decode_into(&once, file, file_size, options, image, error);
}

jfif_status jfif_ssimulacra2(const jfif_image* original, const jfif_image* distorted, int32_t threads,
                             double* score, jfif_error* error) {
  jfif_codec once;
  return guarded(&once, error, [&] {
    require(score != nullptr, "there is nowhere to return the score");
    const std::optional<double> result =
        ssimulacra2(view_of(original), view_of(distorted), threads_from(threads));
    require(result.has_value(), "SSIMULACRA 2 needs a picture of at least 8x8");
    *score = *result;
  });
}

jfif_cancellation* jfif_cancellation_create(uint32_t timeout_ms) {
  if (timeout_ms == 0) return new (std::nothrow) jfif_cancellation;
  return new (std::nothrow)
      jfif_cancellation(Cancellation::Clock::now() + std::chrono::milliseconds(timeout_ms));
}

void jfif_cancellation_cancel(jfif_cancellation* cancellation) {
  if (cancellation != nullptr) cancellation->cancel();
}

void jfif_cancellation_destroy(jfif_cancellation* cancellation) {
  delete cancellation;
}

jfif_codec* jfif_codec_create() {
  return new (std::nothrow) jfif_codec;
}

void jfif_codec_destroy(jfif_codec* codec) {
  delete codec;
}

const char* jfif_codec_error_id(const jfif_codec* codec) {
  return codec != nullptr ? codec->outcome.error_id() : "";
}

const jfif_warning* jfif_codec_warning(const jfif_codec* codec, size_t index) {
  return codec != nullptr ? codec->outcome.warning(index) : nullptr;
}

jfif_status jfif_codec_read_header(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                   const jfif_decode_options* options, jfif_header* header,
                                   jfif_error* error) {
  return guarded(codec, error, [&] {
    require_room(header);
    give(header_for(codec->decoder.read_header(file_of(file, file_size), options_from(options))), header);
  });
}

jfif_status jfif_codec_encode(jfif_codec* codec, const jfif_image* image, const jfif_encode_options* options,
                              uint8_t** file, size_t* file_size, jfif_error* error) {
  return guarded(codec, error, [&] {
    return_file(file, file_size,
                [&] { return codec->encoder.encode(view_of(image), options_from(options)); });
  });
}

jfif_status jfif_codec_encode_yuv(jfif_codec* codec, const jfif_yuv* yuv, const jfif_encode_options* options,
                                  uint8_t** file, size_t* file_size, jfif_error* error) {
  return guarded(codec, error, [&] {
    return_file(file, file_size,
                [&] { return codec->encoder.encode_yuv(view_of(yuv), options_from(options)); });
  });
}

jfif_status jfif_codec_decode(jfif_codec* codec, const uint8_t* file, size_t file_size,
                              const jfif_decode_options* options, jfif_image* image, jfif_error* error) {
  if (image != nullptr) *image = {};
  return guarded(codec, error, [&] {
    require(image != nullptr, "the image is null");
    DecodeOptions decoding = options_from(options);
    const Header header = codec->decoder.read_header(file_of(file, file_size), decoding);
    const PixelFormat format = format_for(header, decoding);
    const std::size_t row_size = header.width * bytes_per_pixel(format);
    const std::uint64_t size = std::uint64_t{row_size} * header.height;
    claim_memory(size, "the pixels", decoding.limits);
    Returned pixels = allocate(size);
    MutableImageView view{pixels.get(), header.width, header.height, static_cast<std::ptrdiff_t>(row_size),
                          format};
    codec->outcome.add(codec->decoder.decode_into({file, file_size}, view, decoding));
    view.data = pixels.release();
    *image = image_for(view);
  });
}

jfif_status jfif_codec_decode_into(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                   const jfif_decode_options* options, const jfif_image* image,
                                   jfif_error* error) {
  return guarded(codec, error, [&] {
    codec->outcome.add(
        codec->decoder.decode_into(file_of(file, file_size), view_of(image), options_from(options)));
  });
}

jfif_status jfif_codec_decode_yuv_into(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                       const jfif_decode_options* options, const jfif_plane planes[3],
                                       jfif_error* error) {
  return guarded(codec, error, [&] {
    codec->outcome.add(
        codec->decoder.decode_yuv_into(file_of(file, file_size), planes_of(planes), options_from(options)));
  });
}

jfif_status jfif_codec_read_metadata(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                     const jfif_decode_options* options, jfif_metadata* metadata,
                                     jfif_error* error) {
  return guarded(codec, error, [&] {
    require_room(metadata);
    const DecodeOptions decoding = options_from(options);
    Adapted adapted{read_contents(file_of(file, file_size), decoding.limits)};
    if (options != nullptr) {
      adapted = adapt(std::move(adapted.contents),
                      change_for(codec->decoder.read_header({file, file_size}, decoding), decoding));
    }
    codec->outcome.add(adapted.losses);
    codec->outcome.add(adapted.notes, true);
    give(codec->contents.lend(std::move(adapted.contents)), metadata);
  });
}

jfif_status jfif_codec_summarize(jfif_codec* codec, const jfif_metadata* metadata, jfif_summary* summary,
                                 jfif_error* error) {
  return guarded(codec, error, [&] {
    require_room(summary);
    give(codec->summary.lend(summarize(contents_from(metadata).metadata)), summary);
  });
}

jfif_status jfif_codec_check(jfif_codec* codec, const uint8_t* file, size_t file_size,
                             const jfif_decode_options* options, size_t* violations, jfif_error* error) {
  return guarded(codec, error, [&] {
    require(violations != nullptr, "there is nowhere to return the count");
    const DecodeOptions decoding = options_from(options);
    const std::vector<Finding> findings =
        check_with_tables(file_of(file, file_size), decoding.tables, decoding.limits);
    codec->outcome.add(findings);
    *violations =
        static_cast<std::size_t>(std::ranges::count(findings, Severity::violation, &Finding::severity));
  });
}

jfif_status jfif_codec_reencode(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                const jfif_reencode_options* options, uint8_t** result, size_t* result_size,
                                jfif_error* error) {
  return return_edited(reencode, codec, file, file_size, options, result, result_size, error);
}

jfif_status jfif_codec_transform(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                 const jfif_transform_options* options, uint8_t** result, size_t* result_size,
                                 jfif_error* error) {
  return return_edited(transform, codec, file, file_size, options, result, result_size, error);
}

jfif_status jfif_codec_optimize(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                const jfif_optimize_options* options, uint8_t** result, size_t* result_size,
                                jfif_error* error) {
  return return_edited(optimize, codec, file, file_size, options, result, result_size, error);
}

jfif_status jfif_codec_start_reading(jfif_codec* codec, jfif_source source, void* context,
                                     const jfif_decode_options* options, jfif_header* header,
                                     jfif_metadata* metadata, jfif_error* error) {
  const auto read = [source, context](std::span<std::uint8_t> buffer) {
    const std::ptrdiff_t count = source(context, buffer.data(), buffer.size());
    if (count < 0) throw CallbackFailure("the source failed");
    return static_cast<std::size_t>(count);
  };
  return guarded(codec, error, [&] {
    codec->reader.reset();
    require(source != nullptr, "the source is null");
    require_room(header);
    if (metadata != nullptr) require_room(metadata);
    Reader reader(read, options_from(options));
    give(header_for(reader.header()), header);
    if (metadata != nullptr) {
      Contents contents{reader.header().metadata};
      if (!reader.header().cmyk_profile.empty()) contents.metadata.icc_profile = reader.header().cmyk_profile;
      give(codec->contents.lend(std::move(contents)), metadata);
    }
    codec->outcome.add(reader.warnings());
    codec->reader = std::move(reader);
  });
}

jfif_status jfif_codec_read_rows(jfif_codec* codec, const jfif_image* rows, jfif_error* error) {
  return guarded(codec, error, [&] {
    go_on(codec->reader, [&](Reader& reader) {
      reader.read_rows(view_of(rows));
      codec->outcome.add(reader.warnings());
    });
  });
}

jfif_status jfif_codec_start_writing(jfif_codec* codec, jfif_sink sink, void* context,
                                     const jfif_image* shape, const jfif_encode_options* options,
                                     jfif_error* error) {
  const auto write = [sink, context](Bytes bytes) {
    if (sink(context, bytes.data(), bytes.size()) != 0) throw CallbackFailure("the sink failed");
  };
  return guarded(codec, error, [&] {
    codec->writer.reset();
    require(sink != nullptr, "the sink is null");
    const ImageView view = view_of(shape);
    codec->writer.emplace(write, view.width, view.height, view.format, options_from(options));
  });
}

jfif_status jfif_codec_write_rows(jfif_codec* codec, const jfif_image* rows, jfif_error* error) {
  return guarded(codec, error,
                 [&] { go_on(codec->writer, [&](Writer& writer) { writer.write_rows(view_of(rows)); }); });
}

jfif_status jfif_codec_finish_writing(jfif_codec* codec, jfif_error* error) {
  return guarded(codec, error, [&] {
    go_on(codec->writer, [](Writer& writer) { writer.finish(); });
    codec->writer.reset();
  });
}
