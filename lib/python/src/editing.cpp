#include "bindings.hpp"
#include "input.hpp"

namespace jfif::python {
namespace {

template <class Options, auto Edit>
nb::tuple edit_file(nb::handle data, nb::handle keywords) {
  auto options = from_python<Options>(keywords, "options");
  const auto result = with_file(data, options.limits, [&](Bytes file, const Limits& limits) {
    options.limits = limits;
    return Edit(file, options);
  });
  return outcome(to_python(result.file), result.warnings, result.notes);
}

nb::tuple reencode_file(nb::handle data, nb::handle keywords) {
  auto options = from_python<ReencodeOptions>(keywords, "options",
                                              {.encoding = {.subsampling = Subsampling::automatic}});
  options.encoding.threads = options.decoding.threads;
  const Reencoded result = with_file(data, options.decoding.limits, [&](Bytes file, const Limits& limits) {
    options.decoding.limits = limits;
    return reencode(file, options);
  });
  return outcome(to_python(result.file), result.warnings, result.notes);
}

nb::tuple adapt_contents(nb::handle given_contents, nb::handle given_change) {
  auto contents = from_python<Contents>(given_contents, "contents");
  const auto change = from_python<Change>(given_change, "change");
  const Adapted adapted = without_gil([&] { return adapt(std::move(contents), change); });
  return outcome(to_python(adapted.contents), adapted.losses, adapted.notes);
}

nb::object turn_pixels(nb::handle pixels, nb::handle given_orientation) {
  const Array array(pixels, "pixels", Access::read);
  const PixelFormat format = array.format({});
  const auto orientation = from_python<int>(given_orientation, "orientation");
  return Pixels(without_gil([&] { return oriented(array.to_read().as(format), orientation); })).to_numpy();
}

}  // namespace

void bind_editing(nb::module_& core) {
  define(core, "transform", edit_file<TransformOptions, transform>);
  define(core, "optimize", edit_file<OptimizeOptions, optimize>);
  define(core, "reencode", reencode_file);
  define(core, "adapt", adapt_contents);
  define(core, "oriented", turn_pixels);
  define(
      core, "stripped",
      +[](nb::handle metadata) { return to_python(stripped(from_python<Metadata>(metadata, "metadata"))); });
  define(
      core, "fitted", +[](nb::handle picture, nb::handle box) {
        return to_python(fitted(from_python<Size>(picture, "picture"), from_python<Size>(box, "box")));
      });
  define(
      core, "geometry_of", +[](nb::handle header, nb::handle keywords) {
        return to_python(geometry_of(from_python<Header>(header, "header"),
                                     from_python<DecodeOptions>(keywords, "options")));
      });
}

}  // namespace jfif::python
