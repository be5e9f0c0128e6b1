// The parsers and editors of metadata and attachments: Exif, XMP, Photoshop's resources, MPF and trailers.
#include "fuzz/require.hpp"

namespace jfif::fuzz {
namespace {

using File = std::vector<std::uint8_t>;

File joined(const Contents& contents) {
  File bytes;
  for (const Attachment& each : contents.attachments) {
    bytes.insert(bytes.end(), each.bytes.begin(), each.bytes.end());
  }
  return bytes;
}

Change change_for(std::size_t seed) {
  Change change{.size = {48, 32}, .turn = static_cast<int>(seed % 8) + 1, .limits = {.max_pixels = 1 << 12}};
  change.is_srgb = seed % 3 == 0;
  change.keep_rights = seed % 7 < 4;
  change.strip_location = seed % 5 < 2;
  switch (seed / 8 % 6) {
    case 0:
    case 1: change.area = Rectangle{16, 8, 13, 16}; break;
    case 2: change.density = Density{DensityUnit::per_centimetre, 7, 9}; break;
    case 3: change.target_size = 2500; break;
    case 4: change.leaves_jpeg = true; break;
    default: change.strip = seed % 2 == 0;
  }
  return change;
}

void run(std::span<const std::uint8_t> file) try {
  const Contents contents = read_contents(file, limits);
  const File trailer = joined(contents);
  require(std::ranges::equal(trailer, file.last(trailer.size())), "the attachments are the end of the file");

  const Change change = change_for(file.size());
  Contents adapted = adapt(contents, change).contents;
  require(summarize_exif(adapted.metadata.exif).value_or(ExifSummary{}).thumbnail.empty() || !change.area,
          "a crop leaves no thumbnail");
  require(!change.area || summarize(adapted.metadata).embedded.empty(), "a crop leaves nothing embedded");

  require(
      !change.strip_location || !summarize_exif(adapted.metadata.exif).value_or(ExifSummary{}).has_location,
      "no location is left");

  const Change stripping{.size = change.size,
                         .strip = change.strip,
                         .limits = change.limits,
                         .keep_rights = change.keep_rights,
                         .strip_location = change.strip_location};
  // Taking pointers out of XMP that is barely well formed may break it.
  require(!contents.attachments.empty() || summarize(contents.metadata).lists_attachments ||
              !needs_stripping({adapt(contents, stripping).contents.metadata}, stripping),
          "stripping once is enough");

  // Repeated, it is large enough to be split.
  const std::string xmp = adapted.metadata.xmp;
  if (const std::size_t middle = xmp.rfind("<rdf:Description");
      file.size() % 64 == 0 && middle != std::string::npos) {
    adapted.metadata.xmp.insert(middle,
                                "<rdf:Description xmlns:f='f' f:f='" + std::string(70'000, 'f') + "'/>");
  }
  const Image picture(8, 8, PixelFormat::gray);
  const Contents again = read_contents(
      encode(picture.view(), {.metadata = adapted.metadata, .attachments = adapted.attachments}));
  require(joined(again) == joined(adapted), "attachments come back as they were written");
} catch (const Error&) {  // A clear error is a right answer.
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
