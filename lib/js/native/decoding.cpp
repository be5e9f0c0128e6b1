// The exports that read pictures.
#include <jfif/memory.hpp>

#include "options.hpp"
#include "pixels.hpp"

namespace jfif::js {
namespace {

DecodeOptions decode_options(OptionReader& take) {
  DecodeOptions options{.format = PixelFormat::rgba};
  take("format", options.format);
  take.decoding(options);
  take.finish();
  return options;
}

Value header_value(const Header& header) {
  ObjectWriter give;
  give("width", header.width)("height", header.height)("storedSize", header.stored_size);
  give("colourSpace", header.colour_space)("subsampling", header.subsampling)("components",
                                                                              header.components);
  give("precision", header.precision)("progressive", header.progressive)("arithmetic", header.arithmetic);
  return give("lossless", header.lossless)("orientation", header.orientation)("metadata", header.metadata);
}

/// Each stream has an instance of the module to itself, so one that is dropped goes with all its memory.
struct Stream {
  explicit Stream(Value options) : take(options), decoder(decode_options(take)) {}

  [[nodiscard]] ObjectWriter progress() const {
    const std::uint32_t height = decoder.header() ? decoder.header()->height : 0;
    return ObjectWriter()("height", height)("scans", decoder.scans())("done", decoder.done())("size",
                                                                                              decoder.size());
  }

  OptionReader take;
  StreamDecoder decoder;
};

std::unique_ptr<Stream>& stream() {
  static std::unique_ptr<Stream> current;
  return current;
}

/// A band at a time, so that the picture is never in the module's memory too.
Value read_pixels(Reader& reader, PixelFormat format, Limits limits) {
  const std::uint32_t width = reader.header().width;
  const std::uint32_t height = reader.header().height;
  const std::uint64_t row_size = std::uint64_t{width} * bytes_per_pixel(format);
  claim_memory(row_size * height, "the pixels", limits);
  if (row_size * height > PTRDIFF_MAX) throw std::bad_alloc();
  const Value pixels = host::make(Kind::bytes, static_cast<double>(row_size * height));
  Copy band(static_cast<std::size_t>(row_size) * std::min(height, band_height));
  for (std::uint32_t top = 0; top < height; top += band_height) {
    const MutableImageView rows{band.data(), width, std::min(height - top, band_height),
                                static_cast<std::ptrdiff_t>(row_size), format};
    reader.read_rows(rows);
    host::fill_bytes(pixels, top * rows.row(0).size(), rows.data, rows.height * rows.row(0).size());
  }
  return pixels;
}

}  // namespace

extern "C" {

JFIF_EXPORT(decode) Value jfif_js_decode(Value bytes, Value given) {
  return guarded([&]() -> Value {
    OptionReader take(given);
    const DecodeOptions options = decode_options(take);
    const PixelFormat format = options.format.value_or(PixelFormat::rgba);
    const Copy file({bytes, "the file"});
    Reader reader(Bytes(file), options);
    const Header& header = reader.header();
    const bool is_upright = options.orient || options.orientation || options.flip != Flip::none;
    ObjectWriter give;
    give("data", read_pixels(reader, format, options.limits))("width", header.width)("height", header.height)(
        "format", format);
    give("orientation", is_upright ? 1 : header.orientation)("warnings", reader.warnings());
    return give("iccProfile",
                format == PixelFormat::cmyk ? header.cmyk_profile : header.metadata.icc_profile);
  });
}

JFIF_EXPORT(readHeader) Value jfif_js_read_header(Value bytes, Value given) {
  return guarded([&] {
    OptionReader take(given);
    const Copy file({bytes, "the file"});
    return header_value(Reader(Bytes(file), decode_options(take)).header());
  });
}

JFIF_EXPORT(startStream) Value jfif_js_start_stream(Value options) {
  return guarded([&]() -> Value { return (stream() = std::make_unique<Stream>(options))->progress(); });
}

JFIF_EXPORT(feedStream) Value jfif_js_feed_stream(Value chunk) {
  return guarded([&]() -> Value {
    const std::size_t taken = stream()->decoder.feed(Copy({chunk, "the chunk"}));
    return stream()->progress()("taken", taken);
  });
}

JFIF_EXPORT(closeStream) Value jfif_js_close_stream() {
  return guarded([]() -> Value {
    stream()->decoder.close();
    return stream()->progress();
  });
}

JFIF_EXPORT(streamHeader) Value jfif_js_stream_header() {
  return guarded([] { return header_value(stream()->decoder.header().value_or(Header{})); });
}

JFIF_EXPORT(streamPicture) Value jfif_js_stream_picture() {
  return guarded([]() -> Value {
    StreamDecoder& decoder = stream()->decoder;
    const ImageView view = decoder.pixels();
    const std::uint32_t rows = decoder.rows();
    const Value data = host::make(Kind::view, static_cast<double>(view.stride) * view.height, view.data);
    return stream()->progress()("data", data)("format", view.format)("rows", rows)("warnings",
                                                                                   decoder.warnings());
  });
}

JFIF_EXPORT(endStream) Value jfif_js_end_stream() {
  stream().reset();
  return host::make(Kind::missing);
}

}  // extern "C"
}  // namespace jfif::js
