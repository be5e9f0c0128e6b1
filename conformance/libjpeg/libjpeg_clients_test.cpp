// What particular clients count on.
#include <pthread.h>

#include <cstdlib>
#include <cstring>
#include <thread>

#include "libjpeg/sessions.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

using Prepare = std::function<void(Client&)>;

j_common_ptr common(auto& info) {
  return reinterpret_cast<j_common_ptr>(&info);
}

void read_rest(Client& client) {
  jpeg_decompress_struct& in = client.in;
  client.jpeg.start_decompress(&in);
  const std::size_t size = std::size_t{in.output_width} * static_cast<std::size_t>(in.output_components);
  client.seen.bytes.resize(size * in.output_height);
  for (JSAMPROW row = client.seen.bytes.data(); in.output_scanline < in.output_height; row += size)
    client.jpeg.read_scanlines(&in, &row, 1);
  client.jpeg.finish_decompress(&in);
}

Transcript read_plainly(const Libjpeg& library, const File& file, const Prepare& before = {},
                        const Prepare& after_header = {}) {
  Client client(library);
  client.attempt([&] {
    library.mem_src(&client.in, file.data(), file.size());
    if (before) before(client);
    library.read_header(&client.in, TRUE);
    if (after_header) after_header(client);
    read_rest(client);
  });
  return client.seen;
}

/// Returns what ours has seen.
Transcript read_on_both(const File& file, const Prepare& before = {}, const Prepare& after_header = {}) {
  const Transcript stock = read_plainly(Libjpeg::stock(), file, before, after_header);
  Transcript ours = read_plainly(Libjpeg::ours(), file, before, after_header);
  CHECK(difference_between(stock, ours) == no_difference);
  CHECK(stock.bytes == ours.bytes);
  return ours;
}

void write_rest(Client& client, Image& picture, const Prepare& prepare, bool writes_all_tables = true) {
  jpeg_compress_struct& out = client.out;
  std::tie(out.image_width, out.image_height, out.input_components, out.in_color_space) =
      std::tuple(picture.width, picture.height, 3, JCS_RGB);
  client.jpeg.set_defaults(&out);
  if (prepare) prepare(client);
  client.jpeg.start_compress(&out, writes_all_tables ? TRUE : FALSE);
  for (JSAMPROW row = picture.pixels.data(); out.next_scanline < picture.height; row += picture.stride())
    client.jpeg.write_scanlines(&out, &row, 1);
  client.jpeg.finish_compress(&out);
}

Transcript write_plainly(Image picture, const Prepare& prepare = {}, bool writes_all_tables = true,
                         const Libjpeg& library = Libjpeg::ours()) {
  Client client(library);
  PieceDestination destination(client, 4096, false);
  client.attempt([&] { write_rest(client, picture, prepare, writes_all_tables); });
  return client.seen;
}

class TuneVariable {
 public:
  explicit TuneVariable(const char* value) { setenv("JFIF_TUNE", value, 1); }
  TuneVariable(const TuneVariable&) = delete;
  TuneVariable& operator=(const TuneVariable&) = delete;
  ~TuneVariable() { unsetenv("JFIF_TUNE"); }
};

TEST_CASE("a source is asked for nothing after EOI, and stands at the next picture") {
  const File first =
      encode(make_picture(Pattern::noise, 400, 300).view(), {.quality = 95, .restart_interval = 20});
  const File second = scene_file(30, 20, {.progressive = true});
  const File both = first + second;
  Client client(Libjpeg::ours());
  PieceSource source(client, both, 4096, false, 1);
  std::vector<std::size_t> positions;
  client.attempt([&] {
    for (int i = 0; i < 2; ++i) {
      client.jpeg.read_header(&client.in, TRUE);
      positions.push_back(source.position());
      read_rest(client);
      positions.push_back(source.position());
    }
  });
  CHECK(positions == std::vector{find_segment(first, "scan").offset, first.size(),
                                 first.size() + find_segment(second, "scan").offset, both.size()});
  CHECK(client.seen.warnings.empty());
  CHECK(client.seen.bytes == decode(second).image.pixels);
}

TEST_CASE("a source that suspends gets every row that is complete") {
  const File file = scene_file(64, 256, {.subsampling = Subsampling::s444, .restart_interval = 8});
  const File half = spliced(file, restart_offsets(file)[15] + 2, file.size() - restart_offsets(file)[15] - 2);
  Client client(Libjpeg::ours());
  File row(64 * 3);
  JSAMPROW pointer = row.data();
  client.attempt([&] {
    client.jpeg.mem_src(&client.in, half.data(), half.size());
    client.in.src->fill_input_buffer = [](j_decompress_ptr) -> boolean { return FALSE; };
    client.jpeg.read_header(&client.in, TRUE);
    client.jpeg.start_decompress(&client.in);
    while (client.jpeg.read_scanlines(&client.in, &pointer, 1) == 1) {
    }
  });
  CHECK(client.in.output_scanline == 16 * 8);
  CHECK(client.in.src->bytes_in_buffer == 0);
}

TEST_CASE("a warning that is found early waits for its row") {
  File file = scene_file(64, 256, {.subsampling = Subsampling::s444, .restart_interval = 8});
  file = spliced(file, restart_offsets(file)[19] + 12,
                 restart_offsets(file)[20] - restart_offsets(file)[19] - 12);
  const Prepare note_rows = [](Client& client) {
    client.in.client_data = &client;
    client.in.err->emit_message = [](j_common_ptr info, int level) {
      auto& own = *static_cast<Client*>(info->client_data);
      if (level < 0) own.note(info->err->msg_code, own.in.output_scanline / 8);
    };
  };
  CHECK(read_on_both(file, note_rows).facts == std::vector<long>{JWRN_HIT_MARKER, 20});
}

TEST_CASE("a client's own resynchronizing and marker processor are called") {
  File file = with_segment(scene_file(64, 64, {.restart_interval = 4}), segment(0xE5, bytes("note")));
  file[restart_offsets(file)[1] + 1] = 0xD6;
  const Transcript seen = read_on_both(file, [](Client& client) {
    client.in.client_data = &client;
    client.in.src->resync_to_restart = [](j_decompress_ptr info, int wanted) -> boolean {
      static_cast<Client*>(info->client_data)->note(std::exchange(info->unread_marker, 0), wanted);
      return TRUE;
    };
    client.jpeg.set_marker_processor(&client.in, JPEG_APP0 + 5, [](j_decompress_ptr info) -> boolean {
      static_cast<Client*>(info->client_data)->note(info->unread_marker, info->src->next_input_byte[2]);
      info->src->skip_input_data(info, 6);
      return TRUE;
    });
  });
  CHECK(seen.facts == std::vector<long>{0xE5, 'n', 0xD6, 1});
}

TEST_CASE("a handler may correct a size that is too large, and return") {
  const File file = scene_file(40, 24);
  const Transcript seen =
      read_on_both(patched(patched(file, "SOF0", 1, 0xFF), "SOF0", 2, 0xFF), [](Client& client) {
        client.in.err->error_exit = [](j_common_ptr info) {
          reinterpret_cast<j_decompress_ptr>(info)->image_height = 24;
        };
      });
  CHECK(seen.bytes == decode(file).image.pixels);
}

TEST_CASE("after any other error a handler that returns gets zero, and the struct can be used again") {
  const File file = scene_file(16, 16);
  Client client(Libjpeg::ours());
  client.in.err->error_exit = [](j_common_ptr) {};
  client.jpeg.mem_src(&client.in, file.data() + 1, file.size() - 1);
  CHECK(client.jpeg.read_header(&client.in, TRUE) == 0);
  CHECK(client.in.err->msg_code == JERR_NO_SOI);
  CHECK(client.jpeg.start_decompress(&client.in) == FALSE);
  CHECK(client.jpeg.read_coefficients(&client.in) == nullptr);
  client.jpeg.abort(common(client.in));
  client.jpeg.mem_src(&client.in, file.data(), file.size());
  client.jpeg.read_header(&client.in, TRUE);
  read_rest(client);
  CHECK(client.seen.bytes == decode(file).image.pixels);
}

TEST_CASE("tables outlive a picture") {
  const File file = scene_file(40, 24, {.quality = 30, .optimize = true});
  const Abbreviated parts = abbreviate(file);
  const Transcript seen = read_on_both(parts.tables + parts.picture + parts.picture, [](Client& client) {
    client.note(client.jpeg.read_header(&client.in, FALSE));
    client.jpeg.read_header(&client.in, TRUE);
    read_rest(client);
  });
  CHECK(seen.facts == std::vector<long>{JPEG_HEADER_TABLES_ONLY});
  CHECK(seen.bytes == decode(file).image.pixels);
}

TEST_CASE("the client's limit on memory applies, and the library's own limits do not") {
  const Prepare limit = [](Client& client) { client.in.mem->max_memory_to_use = 300'000; };
  CHECK(read_on_both(scene_file(600, 600, {.progressive = true}), limit).error == JERR_NO_BACKING_STORE);
  CHECK(read_on_both(scene_file(600, 600), limit).error == 0);
  for (const Libjpeg* library : {&Libjpeg::stock(), &Libjpeg::ours()}) {
    const Prepare optimize_within_limit = [](Client& client) {
      client.out.optimize_coding = TRUE;
      client.out.mem->max_memory_to_use = 300'000;
    };
    CHECK(write_plainly(make_picture(Pattern::flat, 600, 600), optimize_within_limit, true, *library).error ==
          JERR_NO_BACKING_STORE);
  }
  File scans = progressive_start(8, 8, {0}) + progressive_scan(0, 0, 0, from_bits("00000"));
  for (int i = 0; i < 600; ++i) scans = scans + progressive_scan(1, 63, 0, from_bits("00000"));
  CHECK(read_on_both(scans + File{0xFF, JPEG_EOI}).error == 0);
}

TEST_CASE("pools give aligned rows, and virtual arrays only those that they have") {
  Client client(Libjpeg::ours());
  j_common_ptr info = common(client.in);
  client.attempt([&] {
    for (const JSAMPLE* row : std::span(info->mem->alloc_sarray(info, JPOOL_IMAGE, 5, 2), 2))
      client.note(reinterpret_cast<std::uintptr_t>(row) % 32);
    jvirt_sarray_ptr array = info->mem->request_virt_sarray(info, JPOOL_IMAGE, TRUE, 100, 10, 1);
    info->mem->realize_virt_arrays(info);
    client.note(info->mem->access_virt_sarray(info, array, 9, 1, TRUE)[0][99]++,
                info->mem->access_virt_sarray(info, array, 8, 1, FALSE)[0][99]);
    client.note(info->mem->access_virt_sarray(info, array, 9, 1, FALSE)[0][99]);
    info->mem->access_virt_sarray(info, array, 9, 2, FALSE);
  });
  CHECK(client.seen.facts == std::vector<long>{0, 0, 0, 0, 1});
  CHECK(client.seen.error == JERR_BAD_VIRTUAL_ACCESS);
}

TEST_CASE("a progress monitor sees each scan and each row") {
  const Transcript seen = read_on_both(scene_file(32, 48, {.progressive = true}), [](Client& client) {
    client.in.client_data = &client;
    client.in.progress->progress_monitor = [](j_common_ptr info) {
      auto& own = *static_cast<Client*>(info->client_data);
      own.note(own.in.input_scan_number, info->progress->pass_counter, info->progress->pass_limit,
               info->progress->completed_passes, info->progress->total_passes);
    };
  });
  CHECK(seen.facts.size() > 5 * 48);
}

TEST_CASE("what is not compiled in is refused") {
  const Image picture = make_picture(Pattern::scene, 16, 16);
  CHECK(write_plainly(picture, [](Client& client) { client.out.arith_code = TRUE; }).error ==
        JERR_NOT_COMPILED);
  CHECK(write_plainly(picture, [](Client& client) { client.out.data_precision = 12; }).error ==
        JERR_NOT_COMPILED);
  CHECK(read_plainly(Libjpeg::ours(), scene_file(16, 16), {}, [](Client& client) {
          client.in.quantize_colors = TRUE;
        }).error == JERR_NOT_COMPILED);
}

TEST_CASE("a Huffman table that lacks a code which is needed is an error, and not a wrong file") {
  const Prepare only_small_values = [](Client& client) {
    std::ranges::fill(std::span(client.out.ac_huff_tbl_ptrs[0]->bits).subspan(5), 0);
  };
  CHECK(write_plainly(make_picture(Pattern::noise, 16, 16), only_small_values).error ==
        JERR_HUFF_MISSING_CODE);
  const Image flat = make_picture(Pattern::flat, 16, 16);
  CHECK(same_pixels(decode(write_plainly(flat, only_small_values).bytes).image,
                    decode(write_plainly(flat).bytes).image));
}

TEST_CASE("a destination in memory grows, and takes a profile in parts") {
  Image picture = make_picture(Pattern::noise, 128, 128);
  const File profile = make_profile(140'000);
  Client client(Libjpeg::ours());
  std::array<unsigned char, 100> own{};
  unsigned char* buffer = GENERATE(true, false) ? own.data() : nullptr;
  unsigned long size = own.size();
  client.jpeg.mem_dest(&client.out, &buffer, &size);
  client.out.progress->progress_monitor = [](j_common_ptr info) {
    auto* const out = reinterpret_cast<j_compress_ptr>(info);
    const auto& bytes = *static_cast<const File*>(info->client_data);
    if (out->next_scanline == 0)
      Libjpeg::ours().write_icc_profile(out, bytes.data(), static_cast<unsigned>(bytes.size()));
  };
  client.out.client_data = const_cast<File*>(&profile);
  client.attempt([&] { write_rest(client, picture, {}); });
  const Decoded decoded = decode({buffer, size}, {.strict = true});
  std::free(buffer);
  CHECK(decoded.metadata.icc_profile == profile);
  CHECK(same_pixels(decoded.image, decode(encode(picture.view(), {.quality = 75})).image));
}

TEST_CASE("files are as good as the stock library's, and no larger") {
  const Image picture = make_picture(Pattern::scene, 333, 250);
  const int quality = GENERATE(30, 75, 95);
  const int style = GENERATE(0, 1, 2, 3);
  const Prepare prepare = [&](Client& client) {
    client.jpeg.set_quality(&client.out, quality, TRUE);
    if (style == 1) client.out.optimize_coding = TRUE;
    if (style == 2) client.jpeg.simple_progression(&client.out);
    if (style == 3) client.out.smoothing_factor = 50;
  };
  const File stock = write_plainly(picture, prepare, true, Libjpeg::stock()).bytes;
  const File ours = write_plainly(picture, prepare).bytes;
  CAPTURE(quality, style);
  CHECK(ours.size() <= stock.size());
  CHECK(psnr(decode(ours).image.view(), picture.view()) >
        psnr(decode(stock).image.view(), picture.view()) - 0.02);
}

TEST_CASE("JFIF_TUNE tunes a whole file of which only the quality was set") {
  const Image picture = make_picture(Pattern::scene, 96, 80);
  const TuneVariable variable("visual");
  const File file = write_plainly(picture, [](Client& client) {
                      client.jpeg.set_quality(&client.out, 60, FALSE);
                      client.jpeg.simple_progression(&client.out);
                      client.out.comp_info[0].v_samp_factor = 1;
                      client.out.restart_interval = 5;
                      client.out.X_density = 7;
                    }).bytes;
  const File due = encode(picture.view(), {.quality = 60,
                                           .subsampling = Subsampling::s422,
                                           .tune = Tune::visual,
                                           .restart_interval = 5,
                                           .progressive = true});
  CHECK(spliced(file, 0, find_segment(file, "DQT").offset) ==
        spliced(due, 0, find_segment(due, "DQT").offset));
  CHECK(read_header(file).metadata.density.x == 7);
}

TEST_CASE("JFIF_TUNE changes nothing where the client has asked for more") {
  const Image picture = make_picture(Pattern::scene, 48, 40);
  static const jpeg_scan_info script[]{{1, {0}, 0, 63, 0, 0}, {2, {1, 2}, 0, 63, 0, 0}};
  const auto files = [&] {
    std::vector<File> all{write_plainly(picture, {}, false).bytes};
    for (const Prepare& prepare :
         std::vector<Prepare>{[](Client& client) { client.out.quant_tbl_ptrs[1]->quantval[9] += 1; },
                              [](Client& client) {
                                std::array<unsigned, DCTSIZE2> steps{};
                                std::ranges::copy(standard_steps(75, false), steps.begin());
                                client.jpeg.add_quant_table(&client.out, 0, steps.data(), 100, TRUE);
                              },
                              [](Client& client) {
                                std::swap(client.out.dc_huff_tbl_ptrs[0]->huffval[0],
                                          client.out.dc_huff_tbl_ptrs[0]->huffval[1]);
                              },
                              [](Client& client) { client.jpeg.set_colorspace(&client.out, JCS_RGB); },
                              [](Client& client) { client.out.comp_info[0].component_id = 9; },
                              [](Client& client) {
                                std::tie(client.out.scan_info, client.out.num_scans) = std::pair(script, 2);
                              }}) {
      all.push_back(write_plainly(picture, prepare).bytes);
    }
    all.push_back(transcode_with(Libjpeg::ours(), scene_file(48, 40), 1).bytes);
    return all;
  };
  const std::vector<File> plain = files();
  const File untuned = write_plainly(picture).bytes;
  {
    const TuneVariable variable("psnr");
    CHECK(files() == plain);
    CHECK(write_plainly(picture).bytes != untuned);
  }
  const TuneVariable variable("vizual");
  CHECK(write_plainly(picture).bytes == untuned);
}

TEST_CASE("a file that was to share the tables of a tuned one has its own") {
  Image picture = make_picture(Pattern::scene, 48, 40);
  const File plain = write_plainly(picture).bytes;
  const TuneVariable variable("visual");
  Client client(Libjpeg::ours());
  PieceDestination destination(client, 4096, false);
  write_rest(client, picture, {});
  for (int i = 0; i < 2; ++i) {
    client.seen.bytes.clear();
    write_rest(
        client, picture, [](Client& own) { own.jpeg.suppress_tables(&own.out, TRUE); }, false);
    CHECK(client.seen.bytes == plain);
  }
}

// The sanitizers' leak check is the judge.
TEST_CASE("a thread may first use the library as it ends") {
  static Transcript seen;
  pthread_key_t key{};
  REQUIRE(pthread_key_create(&key, [](void*) { seen = read_plainly(Libjpeg::ours(), scene_file(16, 8)); }) ==
          0);
  std::thread([&] { pthread_setspecific(key, &key); }).join();
  pthread_key_delete(key);
  CHECK(seen.bytes.size() == 16 * 8 * 3);
}

TEST_CASE("a struct may be made on one thread and destroyed on another, after that has ended") {
  const File file = scene_file(200, 200);
  std::optional<Client> client;
  std::thread([&] {
    read_plainly(Libjpeg::ours(), file);
    client.emplace(Libjpeg::ours());
    client->jpeg.mem_src(&client->in, file.data(), file.size());
    client->jpeg.read_header(&client->in, TRUE);
  }).join();
  read_rest(*client);
  CHECK(client->seen.bytes == decode(file).image.pixels);
}

}  // namespace
}  // namespace jfif::test
