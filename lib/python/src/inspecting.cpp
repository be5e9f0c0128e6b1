#include "bindings.hpp"
#include "input.hpp"

namespace jfif::python {
namespace {

template <auto Read>
nb::tuple inspect(nb::handle data, nb::handle limits) {
  return outcome(to_python(with_file(data, limits_from(limits), Read)));
}

/// Of the keywords, it takes the limits and the tables.
template <auto Read>
auto read_with_tables(nb::handle data, nb::handle keywords) {
  const auto options = from_python<DecodeOptions>(keywords, "options");
  return with_file(data, options.limits,
                   [&](Bytes file, const Limits& limits) { return Read(file, options.tables, limits); });
}

nb::tuple findings_of(nb::handle data, nb::handle keywords) {
  return outcome(to_python(read_with_tables<check_with_tables>(data, keywords)));
}

std::string fingerprint_with_tables(Bytes file, Bytes tables, const Limits& limits) {
  return fingerprint(file, {.limits = limits, .tables = tables});
}

nb::tuple fingerprint_of(nb::handle data, nb::handle keywords) {
  return outcome(to_python(read_with_tables<fingerprint_with_tables>(data, keywords)));
}

nb::tuple bits_of(nb::handle data, nb::handle keywords) {
  BitMap map = read_with_tables<map_bits_with_tables>(data, keywords);
  return outcome(to_numpy(std::move(map.bits), {map.rows, map.columns}));
}

nb::object difference_of(nb::handle a, nb::handle b) {
  const Array first(a, "a", Access::read);
  const Array second(b, "b", Access::read);
  const PixelFormat first_format = first.format({});
  const PixelFormat second_format = second.format({});
  return to_python(without_gil([&] {
    return measure_difference(first.to_read().as(first_format), second.to_read().as(second_format));
  }));
}

nb::object score_of(nb::handle original, nb::handle distorted, nb::handle named_format,
                    nb::handle given_threads) {
  const auto format = from_python<std::optional<PixelFormat>>(named_format, "format");
  const auto threads = from_python<unsigned>(given_threads, "threads");
  const Array first(original, "original", Access::read);
  const Array second(distorted, "distorted", Access::read);
  const auto format_of = [&](const Array& array) {
    return array.channels() == 1 ? PixelFormat::gray : array.format(format);
  };
  const PixelFormat first_format = format_of(first);
  const PixelFormat second_format = format_of(second);
  return to_python(without_gil([&] {
    return ssimulacra2(first.to_read().as(first_format), second.to_read().as(second_format), threads);
  }));
}

/// It keeps the GIL, which is all that guards it. A step is a search for the next marker.
class Segments {
 public:
  Segments(nb::handle data, nb::handle limits) : input_(data, limits_from(limits)) {
    input_.wait();
    reader_.emplace(input_.bytes());
  }

  nb::object next() { return to_python(reader_->next()); }

 private:
  Input input_;
  std::optional<SegmentReader> reader_;
};

}  // namespace

void bind_inspecting(nb::module_& core) {
  define(core, "check", findings_of);
  define(core, "fingerprint", fingerprint_of);
  define(core, "read_contents", inspect<read_contents>);
  define(core, "read_metadata", inspect<read_metadata>);
  define(core, "map_bits", bits_of);
  define(core, "ssimulacra2", score_of);
  define(core, "measure_difference", difference_of);
  core.attr("ssimulacra2_min_side") = ssimulacra2_min_side;
  nb::class_<Segments>(core, "Segments")
      .def(nb::init<nb::handle, nb::handle>(), anything<>, anything<>)
      .def("next", &Segments::next);

  define(
      core, "summarize",
      +[](nb::handle metadata) { return to_python(summarize(from_python<Metadata>(metadata, "metadata"))); });
  define(
      core, "summarize_exif", +[](nb::handle given) {
        auto exif = from_python<std::vector<std::uint8_t>>(given, "exif");
        drop_exif_signature(exif);
        return to_python(summarize_exif(exif));
      });
  define(
      core, "marker_name",
      +[](nb::handle marker) { return to_python(marker_name(from_python<std::uint8_t>(marker, "marker"))); });
  define(
      core, "coding_process", +[](nb::handle marker) {
        return to_python(coding_process(from_python<std::uint8_t>(marker, "marker")));
      });
  define(
      core, "standard_steps", +[](nb::handle quality, nb::handle chroma) {
        return to_python(
            standard_steps(from_python<int>(quality, "quality"), from_python<bool>(chroma, "chroma")));
      });
  define(
      core, "is_standard",
      +[](nb::handle table) { return is_standard(from_python<HuffmanTable>(table, "table")); });
}

}  // namespace jfif::python
