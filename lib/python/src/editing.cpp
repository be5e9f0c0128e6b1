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

template <class Reencode>
auto reencode_with(nb::handle data, nb::handle keywords, Reencode run) {
  auto options = from_python<ReencodeOptions>(keywords, "options",
                                              {.encoding = {.subsampling = Subsampling::automatic}});
  options.encoding.threads = options.decoding.threads;
  return with_file(data, options.decoding.limits, [&](Bytes file, const Limits& limits) {
    options.decoding.limits = limits;
    return run(file, options);
  });
}

nb::tuple reencode_file(nb::handle data, nb::handle keywords) {
  const Reencoded result = reencode_with(
      data, keywords, [](Bytes file, const ReencodeOptions& options) { return reencode(file, options); });
  return outcome(to_python(result.file), result.warnings, result.notes);
}

nb::tuple reencode_at_widths(nb::handle data, nb::handle given_widths, nb::handle keywords) {
  const auto widths = from_python<std::vector<std::uint32_t>>(given_widths, "widths");
  const auto run = [&](Bytes file, const ReencodeOptions& options) {
    return reencode_widths(file, widths, options);
  };
  nb::list files;
  std::vector<Warning> warnings;
  std::vector<Warning> notes;
  for (const Reencoded& each : reencode_with(data, keywords, run)) {
    files.append(nb::make_tuple(each.width, each.height, to_python(each.file)));
    std::ranges::copy(each.warnings, std::back_inserter(warnings));
    std::ranges::copy(each.notes, std::back_inserter(notes));
  }
  return outcome(files, warnings, notes);
}

nb::object is_unstripped(nb::handle given_contents, nb::handle given_change) {
  const auto contents = from_python<Contents>(given_contents, "contents");
  const auto change = from_python<Change>(given_change, "change");
  return to_python(without_gil([&] { return needs_stripping(contents, change); }));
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
  define(core, "reencode_widths", reencode_at_widths);
  define(core, "needs_stripping", is_unstripped);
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
      core, "filling", +[](nb::handle picture, nb::handle box) {
        return to_python(filling(from_python<Size>(picture, "picture"), from_python<Size>(box, "fill")));
      });
  define(
      core, "geometry_of", +[](nb::handle header, nb::handle keywords) {
        return to_python(geometry_of(from_python<Header>(header, "header"),
                                     from_python<DecodeOptions>(keywords, "options")));
      });
}

}  // namespace jfif::python
