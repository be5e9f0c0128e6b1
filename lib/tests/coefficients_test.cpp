// Reading and writing blocks, and tables that are given apart.
#include "support/catch.hpp"
#include "support/drawings.hpp"

namespace jfif::test {
namespace {

TEST_CASE("coefficients are written as they were read, with the file's metadata") {
  const File file = scene_file(75, 53, {.metadata = {.exif = make_exif(6), .comments = {"kept"}}});
  Coefficients found = read_coefficients(file);
  CHECK(same_pixels(decode(write_coefficients(found)).image, decode(file).image));
  found.components[1].block(2, 3)[8] = -1023;
  found.components[2].steps[1] = 300;
  for (const EncodeOptions& options :
       {EncodeOptions{}, EncodeOptions{.optimize = true, .restart_interval = 2},
        EncodeOptions{.progressive = true}}) {
    const File written = write_coefficients(found, options);
    CHECK((read_coefficients(written, {.strict = true}).components == found.components));
    CHECK((read_header(written).orientation == 6 &&
           read_metadata(written).comments == std::vector<std::string>{"kept"}));
  }
}

TEST_CASE("coefficients of any sampling and colours can be written") {
  for (const Drawing& drawing : {Drawing({30, 20}, {{2, 2}}), Drawing({70, 40}, {{4, 4}, {2, 1}, {1, 3}}, 0),
                                 Drawing({9, 9}, {{}, {}, {}, {2, 2}}, 2)}) {
    const Coefficients found = read_coefficients(drawing.scan_for_each_component());
    const Coefficients again = read_coefficients(write_coefficients(found), {.strict = true});
    CHECK((again.colour_space == found.colour_space &&
           again.components.back().values == found.components.back().values));
  }
}

TEST_CASE("coefficients that no file can hold are refused") {
  const Coefficients good = read_coefficients(scene_file(24, 24));
  const auto with = [&](auto change) {
    Coefficients changed = good;
    change(changed);
    return message_of([&] { return write_coefficients(changed); });
  };
  CHECK(contains(with([](Coefficients& all) { all.components[0].values[1] = 1024; }), "has no code"));
  CHECK(contains(with([](Coefficients& all) { all.components[0].values[0] = -1025; }), "has no code"));
  CHECK(contains(with([](Coefficients& all) { all.components[2].values.pop_back(); }), "2 rows of 2 blocks"));
  CHECK(contains(with([](Coefficients& all) { all.components[1].steps[5] = 0; }), "step is zero"));
  CHECK(contains(with([](Coefficients& all) { all.components[1].vertical_sampling = 5; }), "1 to 4"));
  CHECK(contains(with([](Coefficients& all) { all.components.pop_back(); }), "number of components"));
  CHECK(contains(with([](Coefficients& all) { all.precision = 12; }), "only 8-bit"));
  CHECK(id_of([] {
          return read_coefficients(LosslessDrawing({4, 4}, {{}}, 8).interleaved(1));
        }) == "no-coefficients");
}

TEST_CASE("an abbreviated file is read with tables that are given apart, or that come before it") {
  const File file = scene_file(40, 30, {.optimize = true});
  const Image image = decode(file).image;
  const Abbreviated parts = abbreviate(file);
  CHECK(marker_names(parts.picture) == std::vector<std::string>{"SOI", "APP0", "SOF0", "SOS", "EOI"});
  CHECK(same_pixels(decode(parts.picture, {.strict = true, .tables = parts.tables}).image, image));
  CHECK(same_pixels(decode(parts.picture, {.tables = file}).image, image));
  CHECK(same_pixels(decode(parts.tables + parts.picture, {.strict = true}).image, image));
  CHECK(transform(parts.picture, {.tables = parts.tables}).file == transform(file).file);
  CHECK(check_with_tables(parts.picture, parts.tables).empty());
  CHECK(check(parts.tables + parts.picture).size() == 1);
  CHECK(verdict_of(check(parts.tables)) == Verdict::valid);
  CHECK(contains(message_of([&] { return decode(parts.picture); }), "may be abbreviated"));
  CHECK(contains(message_of([&] { return decode(parts.tables); }), "only tables"));
  CHECK(id_of([&] { return decode(parts.picture, {.tables = std::span(parts.tables).first(50)}); }) ==
        "bad-tables");
}

TEST_CASE("a file keeps the tables that differ from the shared ones") {
  const File shared = abbreviate(scene_file(16, 16, {.quality = 50})).tables;
  const File file = scene_file(40, 30, {.quality = 90});
  const Abbreviated parts = abbreviate(file, shared);
  const std::vector<std::string> names = marker_names(parts.picture);
  CHECK((parts.tables == shared && std::ranges::count(names, "DQT") == 2 &&
         std::ranges::count(names, "DHT") == 0));
  CHECK(same_pixels(decode(parts.picture, {.strict = true, .tables = shared}).image, decode(file).image));
}

}  // namespace
}  // namespace jfif::test
