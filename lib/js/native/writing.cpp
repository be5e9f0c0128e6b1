// The exports that make files.
#include "options.hpp"
#include "pixels.hpp"

namespace jfif::js {
namespace {

/// All but those that decoding has too.
void take_encoding(ObjectReader& take, EncodeOptions& options) {
  options.subsampling = Subsampling::automatic;
  take("quality", options.quality);
  take("subsampling", options.subsampling);
  take("gray", options.gray);
  take("optimize", options.optimize);
  take("progressive", options.progressive);
  take("tune", options.tune);
  take("targetSize", options.target_size);
  take("targetPsnr", options.target_psnr);
  take("targetSsimulacra2", options.target_ssimulacra2);
  take("restartInterval", options.restart_interval);
  take("quantizationTables", options.quantization_tables);
  take("metadata", options.metadata);
  take("maxMemoryBytes", options.max_memory_bytes);
}

template <class Options>
void take_stripping(ObjectReader& take, Options& options) {
  take("strip", options.strip);
  take("keepRights", options.keep_rights);
  take("stripLocation", options.strip_location);
}

template <class Options>
void take_lossless(OptionReader& take, Options& options) {
  take_stripping(take, options);
  take("autoOrient", options.auto_orient);
  take("progressive", options.progressive);
  take("strict", options.strict);
  take("limits", options.limits);
  options.cancellation = take.timeout();
}

template <class Edited>
ObjectWriter edit_value(const Edited& edited) {
  return ObjectWriter()("file", edited.file)("warnings", edited.warnings)("notes", edited.notes);
}

}  // namespace

extern "C" {

JFIF_EXPORT(encode) Value jfif_js_encode(Value image, Value given) {
  return guarded([&] {
    OptionReader take(given);
    EncodeOptions options;
    take_encoding(take, options);
    take("size", options.size);
    take("fit", options.fit);
    options.cancellation = take.timeout();
    take.finish();
    Pixels pixels({image, "the image"});
    std::vector<std::uint8_t> file;
    const auto append = [&](Bytes bytes) { file.insert(file.end(), bytes.begin(), bytes.end()); };
    Writer writer(append, pixels.width, pixels.height, pixels.format, options);
    for (std::uint32_t top = 0; top < pixels.height; top += band_height) {
      writer.write_rows(pixels.rows(top, std::min(pixels.height - top, band_height)));
    }
    writer.finish();
    return written(file);
  });
}

JFIF_EXPORT(reencode) Value jfif_js_reencode(Value file, Value given) {
  return guarded([&]() -> Value {
    OptionReader take(given);
    ReencodeOptions options;
    take.decoding(options.decoding);
    take_encoding(take, options.encoding);
    take_stripping(take, options);
    take("convertCmyk", options.convert_cmyk);
    take("onProgress", options.progress);
    take.finish();
    const Reencoded result = reencode(Copy({file, "the file"}), options);
    return edit_value(result)("width", result.width)("height", result.height);
  });
}

JFIF_EXPORT(transform) Value jfif_js_transform(Value file, Value given) {
  return guarded([&]() -> Value {
    OptionReader take(given);
    TransformOptions options;
    take("gray", options.gray);
    take("rotate", options.rotation);
    take("flip", options.flip);
    take("trim", options.trim);
    take("crop", options.crop);
    take("optimize", options.optimize);
    take_lossless(take, options);
    options.tables = take.tables();
    take.finish();
    const Transformed result = transform(Copy({file, "the file"}), options);
    return edit_value(result)("width", result.width)("height", result.height);
  });
}

JFIF_EXPORT(optimize) Value jfif_js_optimize(Value file, Value given) {
  return guarded([&]() -> Value {
    OptionReader take(given);
    OptimizeOptions options;
    take("targetSsimulacra2", options.target_ssimulacra2);
    take_lossless(take, options);
    take.finish();
    const Optimized result = optimize(Copy({file, "the file"}), options);
    return edit_value(result)("progressive", result.progressive)("ssimulacra2", result.ssimulacra2)(
        "isTurned", result.is_turned);
  });
}

}  // extern "C"
}  // namespace jfif::js
