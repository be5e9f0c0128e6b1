// A file's blocks and tables. _coefficients.py gives them their form.
#include "bindings.hpp"
#include "input.hpp"

namespace jfif::python {
namespace {

nb::tuple read_blocks(nb::handle data, nb::handle keywords) {
  auto options = from_python<DecodeOptions>(keywords, "options");
  Coefficients found = with_file(data, options.limits, [&](Bytes file, const Limits& limits) {
    options.limits = limits;
    return read_coefficients(file, options);
  });
  nb::list blocks, tables, sampling;
  for (auto& [across, down, columns, rows, steps, values] : found.components) {
    blocks.append(to_numpy(std::move(values), {rows, columns, 8, 8}));
    tables.append(to_numpy(std::vector(steps.begin(), steps.end()), {8, 8}));
    sampling.append(nb::make_tuple(across, down));
  }
  return outcome(call(record_class("Coefficients"), to_python(found.width), to_python(found.height), blocks,
                      tables, sampling, to_python(found.colour_space), to_python(found.precision),
                      to_python(found.contents), to_python(found.is_reencoded)),
                 found.warnings);
}

/// `blocks` and `tables` are contiguous arrays of the right types and shapes.
nb::tuple write_blocks(nb::handle given, const nb::tuple& blocks, const nb::tuple& tables,
                       nb::handle keywords) {
  const EncodeOptions options = encode_options(keywords);
  Coefficients coefficients;
  take(given.attr("width"), "width", coefficients.width);
  take(given.attr("height"), "height", coefficients.height);
  take(given.attr("precision"), "precision", coefficients.precision);
  take(given.attr("colour_space"), "colour_space", coefficients.colour_space);
  take(given.attr("contents"), "contents", coefficients.contents);
  take(given.attr("is_reencoded"), "is_reencoded", coefficients.is_reencoded);
  const nb::tuple sampling = take_items(given.attr("sampling"), "sampling", blocks.size());
  for (std::size_t c = 0; c < blocks.size(); ++c) {
    const auto [across, down] = from_python<std::array<std::uint8_t, 2>>(sampling[c], "each of sampling");
    const auto values = nb::cast<nb::ndarray<const std::int16_t, nb::ndim<4>, nb::c_contig>>(blocks[c]);
    coefficients.components.push_back({across,
                                       down,
                                       static_cast<std::uint32_t>(values.shape(1)),
                                       static_cast<std::uint32_t>(values.shape(0)),
                                       from_python<QuantizationSteps>(tables[c], "each of tables"),
                                       {values.data(), values.data() + values.size()}});
  }
  return outcome(to_python(without_gil([&] { return write_coefficients(coefficients, options); })));
}

nb::tuple take_tables_out(nb::handle data, nb::handle keywords) {
  const auto options = from_python<DecodeOptions>(keywords, "options");
  return outcome(to_python(
      with_file(data, {}, [&](Bytes file, const Limits&) { return abbreviate(file, options.tables); })));
}

}  // namespace

void bind_coefficients(nb::module_& core) {
  define(core, "read_coefficients", read_blocks);
  define(core, "write_coefficients", write_blocks);
  define(core, "abbreviate", take_tables_out);
}

}  // namespace jfif::python
