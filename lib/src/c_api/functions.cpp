// The C API, in terms of the C++ one.
#include <cstdlib>

#include "base/checked.hpp"
#include "c_api/items.hpp"
#include "c_api/outcome.hpp"
#include "c_api/structs.hpp"
#include "model/memory_budget.hpp"
#include "model/pixels.hpp"

struct jfif_codec {
  jfif::Decoder decoder;
  jfif::Encoder encoder;
  std::optional<jfif::Reader> reader;
  std::optional<jfif::Writer> writer;
  jfif::c_api::LentContents contents;
  jfif::c_api::Outcome outcome;
};

namespace jfif::c_api {
namespace {

/// Runs `work`, and turns its warnings or what it throws into a status.
template <class Work>
jfif_status guarded(jfif_codec* codec, jfif_error* error, Work work) noexcept {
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

using Returned = std::unique_ptr<std::uint8_t, decltype(&jfif_free)>;

Returned allocate(std::size_t size) {
  Returned memory(static_cast<std::uint8_t*>(std::malloc(size)), jfif_free);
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

/// The file that an edit has made. What it has to say goes to the outcome.
template <class Edited>
std::vector<std::uint8_t> file_from(Edited edited, Outcome& outcome) {
  outcome.add(edited.warnings);
  outcome.add(edited.notes, true);
  return std::move(edited.file);
}

Change change_for(const Header& header, const DecodeOptions& options) {
  const PixelFormat format = options.format.value_or(natural_format(header.colour_space));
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
    const PixelFormat format = decoding.format.value_or(natural_format(header.colour_space));
    const std::size_t row_size = header.width * bytes_per_pixel(format);
    MemoryBudget budget(decoding.limits);
    budget.claim(std::uint64_t{row_size} * header.height, "the pixels");
    decoding.limits.max_memory_bytes = budget.left();
    Returned pixels = allocate(checked_product(row_size, header.height));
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

jfif_status jfif_codec_transform(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                 const jfif_transform_options* options, uint8_t** result, size_t* result_size,
                                 jfif_error* error) {
  return guarded(codec, error, [&] {
    return_file(result, result_size, [&] {
      return file_from(transform(file_of(file, file_size), options_from(options)), codec->outcome);
    });
  });
}

jfif_status jfif_codec_optimize(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                const jfif_optimize_options* options, uint8_t** result, size_t* result_size,
                                jfif_error* error) {
  return guarded(codec, error, [&] {
    return_file(result, result_size, [&] {
      return file_from(optimize(file_of(file, file_size), options_from(options)), codec->outcome);
    });
  });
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
