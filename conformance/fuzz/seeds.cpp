// Writes JPEG files for the fuzzers to start from: jfif-seeds FOLDER
#include <fstream>
#include <iostream>

#include "support/contents.hpp"
#include "support/drawings.hpp"
#include "support/oracle.hpp"
#include "support/scans.hpp"

namespace jfif::test {
namespace {

void add_seeds_with_contents(std::vector<File>& files) {
  const File tiny = scene_file(8, 8, {.gray = true, .optimize = true});
  const File plain = scene_file(48, 32, {.quality = 20, .optimize = true});
  for (auto& [name, file] :
       files_with_preview(plain, encode(make_picture(Pattern::noise, 16, 16).view(), {.optimize = true}))) {
    files.push_back(std::move(file));
  }
  for (const GainMapStyle style : {GainMapStyle::ultra_hdr, GainMapStyle::iso, GainMapStyle::apple}) {
    files.push_back(phone_photo(plain, as_gain_map(tiny, style), make_video(40), style));
  }
  const Tag colours{0x8769, 4, {}, {short_tag(0xA001, 0xFFFF), {0xA005, 4, {}, {{1, 2, label("R03")}}}}};
  files.push_back(with_segment(
      plain, exif_segment(make_tiff({rational_tag(0x011A, 3), rational_tag(0x011B, 5), colours})) +
                 photoshop_segment(photoshop_resource(0x03ED, File(16, 1)))));
  files.push_back(
      with_segment(plain, extended_xmp_segments(
                              make_xmp("tiff:Orientation='6' tiff:XResolution='3/1' tiff:YResolution='2'"),
                              "xmlns:G='http://ns.google.com/photos/1.0/camera/' G:MicroVideoOffset='40'")) +
      make_video(40));
}

std::vector<File> seeds() {
  const Image small = make_picture(Pattern::scene, 35, 19);
  const Image busy = make_picture(Pattern::noise, 70, 50);
  const Metadata metadata{.icc_profile = make_profile(200),
                          .exif = make_exif(6, scene_file(1, 1, {.optimize = true})),
                          .xmp = "tiff:Orientation='6'",
                          .comments = {"<b>"}};
  const File pictures = bytes("MPF") +
                        File{0, 'M', 'M', 0, 42, 0, 0, 0, 8, 0, 1, 0xB0, 2, 0, 7, 0, 0, 0, 32, 0, 0, 0, 22} +
                        File(23) + File{9, 0, 0, 0, 9} + File(4);
  const File plain = scene_file(24, 40, {.optimize = true});
  std::vector<File> files{scene_file(8, 8, {.metadata = metadata}) + plain,
                          with_segment(with_segment(plain, segment(0xE2, pictures)),
                                       segment(0xE0, bytes("JFXX") + File{0, 0x13, 1, 1, 1, 2, 3})),
                          spliced(patched(plain, "SOF0", 2, 0), plain.size() - 2, 0, segment(0xDC, {0, 40})),
                          without(scene_file(16, 16, {.gray = true}), "DHT")};
  for (const oracle::Settings& settings :
       std::vector<oracle::Settings>{{},
                                     {.sampling = {{1, 2}}, .optimize = true, .restart_interval = 2},
                                     {.sampling = {{4, 2}, {2, 1}, {1, 2}}, .scan_for_each_component = true},
                                     {.quality = 3, .progressive = true, .wide_steps = true},
                                     {.sampling = {{2, 1}}, .progressive = true, .restart_interval = 3},
                                     {.sampling = {}, .optimize = true, .keep_rgb = true}}) {
    for (const Image* picture : {&small, &busy}) files.push_back(oracle::encode(picture->view(), settings));
  }
  add_seeds_with_contents(files);
  for (const std::uint32_t restart_interval : {0U, 2U}) {
    for (auto& [name, file] : files_of_rare_processes({19, 17}, restart_interval))
      files.push_back(std::move(file));
  }
  files.push_back(Drawing({9, 9}, {{}, {2, 1}, {}, {}, {1, 2}}).scan_for_each_component());
  files.push_back(Drawing({9, 9}, {{}, {}, {}, {}}, 2, 12).sequential());
  files.push_back(LosslessDrawing({9, 5}, {{}, {}}, 14).interleaved(6));
  const Abbreviated parts = abbreviate(plain);
  files.push_back(parts.tables + parts.picture);
  for (const Codes codes : all_codes) {
    const std::uint32_t across = codes == Codes::all_short ? 26 : 7;  // Enough data for lanes.
    files.push_back(make_file(
        {.codes = codes, .mcus = {across, 8}, .sampling = {0x11, 0x11, 0x11}, .restart_interval = 5}));
    files.push_back(make_file({.codes = codes, .mcus = {across, 24}, .sampling = {0x11}, .table_pairs = 1}));
  }
  files.push_back(make_file({.mcus = {12, 12}, .sampling = {0x11, 0x11, 0x11, 0x11}, .table_pairs = 4}));
  files.push_back(scene_file(64, 64, {.quality = 92, .subsampling = Subsampling::s444}));
  files.push_back(scene_file(96, 64, {.quality = 60}));
  files.push_back(scene_file(200, 120, {.quality = 5}));  // Enough blocks for two strips.
  files.push_back(make_file({.codes = Codes::all_long,
                             .mcus = {32, 24},
                             .sampling = {0x11, 0x11, 0x11}}));  // And for two groups of lanes.
  files.push_back(
      encode(make_picture(Pattern::noise, 256, 224).view(), {.quality = 80, .restart_interval = 100}));
  return files;
}

}  // namespace
}  // namespace jfif::test

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("name one folder");
  int number = 0;
  for (const jfif::test::File& file : jfif::test::seeds()) {
    std::ofstream out(std::string(argv[1]) + "/seed-" + std::to_string(number++) + ".jpg", std::ios::binary);
    if (!out.write(reinterpret_cast<const char*>(file.data()), std::ssize(file))) {
      throw std::runtime_error("cannot write a seed");
    }
  }
} catch (const std::exception& error) {
  std::cerr << "jfif-seeds: " << error.what() << '\n';
  return 1;
}
