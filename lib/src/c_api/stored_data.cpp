// The C API's calls for what a file stores, as it stores it: samples, coefficients and tables.
#include "c_api/codec.hpp"

namespace jfif::c_api {
namespace {

std::uint64_t bytes_of(const Image16& image) {
  return image.samples.size() * sizeof(std::uint16_t);
}

jfif_image16 copied(const Image16& image, int precision, std::uint8_t* to) {
  std::memcpy(to, image.samples.data(), static_cast<std::size_t>(bytes_of(image)));
  return {reinterpret_cast<std::uint16_t*>(to), image.width, image.height, image.channels,
          static_cast<std::uint32_t>(precision)};
}

/// The caller's copy takes as much memory as the library's result.
DecodeOptions with_half_the_memory(DecodeOptions options) {
  options.limits.max_memory_bytes /= 2;
  return options;
}

Coefficients coefficients_from(const jfif_coefficients* given) {
  require(given != nullptr, "the coefficients are null");
  const jfif_coefficients from = normalized(given);
  require(from.colour_space <= JFIF_STORED_UNKNOWN && from.precision <= 16,
          "the colour space or the precision is unknown");
  require(from.components != nullptr && from.component_count <= 255, "the components are null or too many");
  Coefficients coefficients{.width = from.width,
                            .height = from.height,
                            .precision = from.precision != 0 ? static_cast<int>(from.precision) : 8,
                            .colour_space = static_cast<ColourSpace>(from.colour_space),
                            .is_reencoded = from.is_reencoded != 0};
  for (const jfif_component& each : std::span(from.components, from.component_count)) {
    require(std::max(each.horizontal_sampling, each.vertical_sampling) <= 4,
            "sampling factors must be 1 to 4");
    require(each.values != nullptr && each.columns <= (std::uint64_t{from.width} + 7) / 8 &&
                each.rows <= (std::uint64_t{from.height} + 7) / 8 &&
                std::max(from.width, from.height) <= UINT16_MAX,
            "a component has no values or more blocks than the picture, or a side is over 65535");
    coefficients.components.push_back(
        {static_cast<std::uint8_t>(each.horizontal_sampling),
         static_cast<std::uint8_t>(each.vertical_sampling),
         each.columns,
         each.rows,
         std::to_array(each.steps),
         {each.values, each.values + std::size_t{64} * each.columns * each.rows}});
  }
  return coefficients;
}

}  // namespace
}  // namespace jfif::c_api

using namespace jfif;
using namespace jfif::c_api;

jfif_status jfif_codec_decode16(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                const jfif_decode_options* options, jfif_image16* image, jfif_error* error) {
  if (image != nullptr) *image = {};
  return guarded(codec, error, [&] {
    require(image != nullptr, "the image is null");
    const Decoded16 decoded =
        codec->decoder.decode16(file_of(file, file_size), with_half_the_memory(options_from(options)));
    codec->outcome.add(decoded.warnings);
    *image = copied(decoded.image, decoded.precision, allocate(bytes_of(decoded.image)).release());
  });
}

jfif_status jfif_codec_decode_planes(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                     const jfif_decode_options* options, jfif_image16** planes, size_t* count,
                                     jfif_error* error) {
  return guarded(codec, error, [&] {
    require(planes != nullptr && count != nullptr, "there is nowhere to return the planes");
    *planes = nullptr;
    *count = 0;
    const DecodedPlanes decoded =
        codec->decoder.decode_planes(file_of(file, file_size), with_half_the_memory(options_from(options)));
    codec->outcome.add(decoded.warnings);
    const std::size_t list_size = decoded.planes.size() * sizeof(jfif_image16);
    std::uint64_t size = list_size;
    for (const Image16& plane : decoded.planes) size += bytes_of(plane);
    std::uint8_t* next = allocate(size).release();
    *planes = reinterpret_cast<jfif_image16*>(next);
    next += list_size;
    for (const Image16& plane : decoded.planes) {
      (*planes)[(*count)++] = copied(plane, decoded.precision, next);
      next += bytes_of(plane);
    }
  });
}

jfif_status jfif_codec_read_coefficients(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                         const jfif_decode_options* options, jfif_coefficients* coefficients,
                                         jfif_error* error) {
  return guarded(codec, error, [&] {
    require_room(coefficients);
    Coefficients& found = codec->coefficients =
        read_coefficients(file_of(file, file_size), options_from(options));
    codec->components.clear();
    for (Coefficients::Component& each : found.components) {
      codec->components.push_back({each.horizontal_sampling,
                                   each.vertical_sampling,
                                   each.columns,
                                   each.rows,
                                   {},
                                   each.values.data()});
      std::ranges::copy(each.steps, codec->components.back().steps);
    }
    codec->outcome.add(found.warnings);
    give(jfif_coefficients{0, found.width, found.height, static_cast<std::uint32_t>(found.precision),
                           static_cast<std::uint32_t>(found.colour_space), codec->components.data(),
                           codec->components.size(), found.is_reencoded ? 1U : 0U},
         coefficients);
  });
}

jfif_status jfif_codec_write_coefficients(jfif_codec* codec, const jfif_coefficients* coefficients,
                                          const jfif_encode_options* options, uint8_t** file,
                                          size_t* file_size, jfif_error* error) {
  return guarded(codec, error, [&] {
    return_file(file, file_size, [&] {
      Coefficients given = coefficients_from(coefficients);
      const EncodeOptions encoding = options_from(options);
      given.contents = {encoding.metadata, encoding.attachments};
      return write_coefficients(given, encoding);
    });
  });
}

jfif_status jfif_codec_abbreviate(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                  const uint8_t* shared, size_t shared_size, uint8_t** tables,
                                  size_t* tables_size, uint8_t** picture, size_t* picture_size,
                                  jfif_error* error) {
  return guarded(codec, error, [&] {
    require(tables != nullptr && tables_size != nullptr, "there is nowhere to return the tables");
    *tables = nullptr;
    *tables_size = 0;
    Returned copy(nullptr, jfif_free);
    Abbreviated parts;
    return_file(picture, picture_size, [&] {
      parts = abbreviate(file_of(file, file_size), file_of(shared, shared_size));
      copy = allocate(parts.tables.size());
      return std::move(parts.picture);
    });
    std::ranges::copy(parts.tables, copy.get());
    *tables = copy.release();
    *tables_size = parts.tables.size();
  });
}
