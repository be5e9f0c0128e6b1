// FrameDecoder and FrameEncoder by themselves. conformance/libjpeg tries them against libjpeg-turbo.
#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

constexpr std::uint8_t sof0 = 0xC0;
constexpr std::uint8_t sof2 = 0xC2;

FrameHeader frame_of(const Image& picture) {
  return {8,
          static_cast<std::uint16_t>(picture.height),
          static_cast<std::uint16_t>(picture.width),
          {{1, 2, 2}, {2}, {3}}};
}

const std::array<QuantizationSteps, 3>& steps() {
  static const std::array tables{standard_steps(85, false), standard_steps(85, true),
                                 standard_steps(85, true)};
  return tables;
}

FrameOutput output_at(unsigned eighths = 8) {
  return {.steps = {steps()[0], steps()[1], steps()[2]}, .eighths = eighths};
}

ScanPlan scan_of_all(std::uint8_t last = 63, std::uint8_t high = 0, std::uint8_t low = 0) {
  return {{{{0, 0, 0}, {1, 1, 1}, {2, 1, 1}}, 0, last, high, low}, 3};
}

File ended(const File& data) {
  return data + File{0xFF, 0xD9};
}

Image read_all(FrameDecoder& decoder, Size size, unsigned eighths = 8) {
  Image picture(size.width, size.height, PixelFormat::rgb);
  decoder.begin_output(output_at(eighths));
  REQUIRE(decoder.read_rows(picture.view()) == size.height);
  return picture;
}

TEST_CASE("any scans give the picture of encode() and decode()") {
  const Image picture = make_picture(Pattern::scene, 70, 45);
  std::vector<ScanPlan> bands{scan_of_all(0, 0, 1), scan_of_all(0, 1, 0)};
  std::vector<ScanPlan> singles;
  for (std::uint8_t c = 0; c < 3; ++c) {
    for (const ScanHeader& band :
         {ScanHeader{{{c}}, 9, 63, 0, 1}, ScanHeader{{{c}}, 1, 8}, ScanHeader{{{c}}, 9, 63, 1, 0}})
      bands.push_back({band, c});
    singles.push_back({{{{c, 1, 0}}}, 0, {standard_codes(false, true), standard_codes(true, false)}});
  }
  FrameEncoder encoder;
  FrameDecoder decoder;
  for (const std::vector<ScanPlan>& plans : {std::vector{scan_of_all()}, singles, bands}) {
    const std::uint8_t marker = plans.size() > 3 ? sof2 : sof0;
    encoder.start(marker, frame_of(picture), steps(), plans);
    encoder.write_rows(picture.view(), true);
    REQUIRE(encoder.scans().size() == plans.size());
    decoder.start(marker, frame_of(picture), true);
    for (std::size_t i = 0; i < plans.size(); ++i) {
      decoder.begin_scan(encoder.scans()[i]);
      decoder.feed(ended(encoder.data(i)));
      CHECK(decoder.read_scan());
    }
    CHECK(decoder.take_faults().empty());
    CHECK(same_pixels(read_all(decoder, {70, 45}), decode(encode(picture.view())).image));
  }
}

TEST_CASE("each scale of eighths is near the picture resized") {
  const Image picture = make_picture(Pattern::scene, 64, 48);
  FrameEncoder encoder;
  encoder.start(sof0, frame_of(picture), steps(), {scan_of_all()});
  encoder.write_rows(picture.view(), true);
  FrameDecoder decoder;
  for (unsigned eighths = 2; eighths <= 16; ++eighths) {
    CAPTURE(eighths);
    decoder.start(sof0, frame_of(picture), false);
    decoder.begin_scan(encoder.scans()[0]);
    decoder.feed(ended(encoder.data(0)));
    const Size size{8 * eighths, 6 * eighths};
    CHECK(psnr(read_all(decoder, size, eighths).view(),
               lanczos_resized(decode(encode(picture.view())).image, size).view()) > 28);
  }
}

TEST_CASE("a streamed scan gives rows as it is fed, and says where it was cut short") {
  const Image picture = make_picture(Pattern::noise, 48, 64);
  FrameEncoder encoder;
  encoder.start(sof0, frame_of(picture), steps(), {scan_of_all()});
  encoder.write_rows(picture.view(), true);
  const File& data = encoder.data(0);
  FrameDecoder decoder;
  decoder.start(sof0, frame_of(picture), false);
  decoder.begin_scan(encoder.scans()[0]);
  decoder.feed(std::span(data).first(data.size() * 5 / 8));
  decoder.begin_output(output_at());
  CHECK(decoder.skip_rows(64) == 30);
  decoder.feed(ended({}));
  CHECK(decoder.skip_rows(34) == 34);
  const std::vector<ScanFault> faults = decoder.take_faults();
  REQUIRE(faults.size() == 1);
  CHECK((faults[0].kind == ScanFault::Kind::short_data && faults[0].mcu_row == 2));
  CHECK(error_of([&] { decoder.begin_output(output_at()); }) == ErrorCode::invalid_argument);
}

TEST_CASE("DC may leave its range if its differences do not, and AC may not") {
  const FrameHeader header{8, 8, 24, {{1}}};
  std::array<std::int16_t, 3 * 64> row{};
  const std::array rows{row.data()};
  const std::array components{BlockRows(rows)};
  FrameEncoder encoder;
  const auto write = [&] {
    encoder.start(sof0, header, std::span(steps()).first(1), {{{{{0}}}}});
    encoder.write_blocks(components);
  };
  std::tie(row[0], row[64], row[128], row[8]) =
      std::tuple(std::int16_t{2000}, std::int16_t{4000}, std::int16_t{3000}, std::int16_t{-1023});
  write();
  const auto written = std::exchange(row, {});
  FrameDecoder decoder;
  decoder.start(sof0, header, false);
  decoder.begin_scan(encoder.scans()[0]);
  decoder.feed(ended(encoder.data(0)));
  CHECK(decoder.read_blocks(components));
  CHECK(row == written);
  row[GENERATE(std::size_t{8}, std::size_t{128})] = -1024;
  CHECK(id_of(write) == "coefficient-range");
}

TEST_CASE("frames and scans that cannot be are refused") {
  const Image picture = make_picture(Pattern::flat, 16, 16);
  const auto refuses = [&](std::uint8_t marker, const FrameHeader& header, const ScanPlan& plan) {
    FrameDecoder decoder;
    const auto decode_it = [&] {
      decoder.start(marker, header, false);
      decoder.begin_scan(plan);
    };
    return error_of(decode_it) == ErrorCode::invalid_argument &&
           error_of([&] { FrameEncoder().start(marker, header, steps(), {plan}); }) ==
               ErrorCode::invalid_argument;
  };
  ScanPlan plan{{{{0}}}, 0, {standard_codes(false, false), standard_codes(true, false)}};
  const FrameHeader header = frame_of(picture);
  CHECK(!refuses(sof0, header, plan));
  CHECK(refuses(0xC5, header, plan));
  CHECK(refuses(sof2, header, plan));
  CHECK(refuses(sof0, {8, 0, 16, header.components}, plan));
  CHECK(refuses(sof0, {8, 16, 16, {{1, 5, 1}, {2}, {3}}}, plan));
  CHECK(refuses(sof0, header, {{{{3}}}, 0, plan.tables}));
  CHECK(refuses(sof0, header, {{{{0}, {0}}}, 0, plan.tables}));
  CHECK(refuses(sof0, header, {{{{0, 1, 0}}}, 0, plan.tables}));
  plan.tables[0].counts[0] = 3;
  CHECK(refuses(sof0, header, plan));
  CHECK(error_of([] { return FrameDecoder().read_scan(); }) == ErrorCode::invalid_argument);
  CHECK(error_of([&] { FrameEncoder().write_rows(picture.view(), true); }) == ErrorCode::invalid_argument);
}

}  // namespace
}  // namespace jfif::test
