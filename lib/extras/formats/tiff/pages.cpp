#include "formats/tiff/pages.hpp"

namespace jfif::extras {
namespace {

// The bits of NewSubfileType.
constexpr std::uint32_t reduced_subfile = 1;
constexpr std::uint32_t mask_subfile = 4;

bool holds_sensor_data(const TiffFile& file, const TiffDirectory& directory) {
  constexpr std::uint32_t colour_filter_array = 32803;
  constexpr std::uint32_t linear_raw = 34892;
  const std::uint32_t photometric = file.number(directory, TiffTag::photometric, 0);
  return photometric == colour_filter_array || photometric == linear_raw ||
         directory.find(TiffTag::dng_version) != nullptr || directory.find(TiffTag::cfa_pattern) != nullptr;
}

/// Most raw files start with a preview that reads as an ordinary TIFF, and have the real picture below it.
bool is_camera_raw(const TiffFile& file, const TiffDirectory& first) {
  constexpr std::uint64_t most_subdirectories = 16;
  const std::vector<std::uint8_t> start = file.bytes_at(0, std::min<std::uint64_t>(file.size(), 12));
  const bool has_makers_signature = has_at(start, 8, "CR\2") || has_at(start, 8, "IIII");  // Canon, Phase One
  if (has_makers_signature || holds_sensor_data(file, first)) return true;
  return std::ranges::any_of(
      file.numbers(first, TiffTag::subdirectories, most_subdirectories), [&](std::uint64_t offset) {
        const std::optional<TiffDirectory> below = file.directory_at(offset);
        return below && (holds_sensor_data(file, *below) ||
                         file.number(*below, TiffTag::width, 0) > file.number(first, TiffTag::width, 0));
      });
}

}  // namespace

TiffDirectory first_tiff_page(const TiffFile& file, Remarks& remarks) {
  if (file.first_directory() == 0) throw_corrupt_file("TIFF", "it has no directory");
  const std::optional<TiffDirectory> first = file.directory_at(file.first_directory());
  if (!first) throw_truncated();
  if (is_camera_raw(file, *first)) throw_unsupported("a camera's raw file", "dcraw -c -w FILE");

  // No real file has so many thumbnails and masks, and a chain can be a loop.
  constexpr std::size_t most_directories = 256;
  std::vector<std::uint64_t> seen;
  std::optional<TiffDirectory> page;
  bool has_mask = false;
  for (std::uint64_t at = first->offset;
       at != 0 && seen.size() < most_directories && std::ranges::count(seen, at) == 0;) {
    seen.push_back(at);
    std::optional<TiffDirectory> directory = file.directory_at(at);
    if (!directory && !page) throw_truncated();
    if (!directory) {
      remarks.lose("frames-lost", "only the first page of the TIFF file is used, and the next is cut off");
      break;
    }
    at = directory->next;
    const std::uint32_t type = file.number(*directory, TiffTag::subfile_type, 0);
    has_mask = has_mask || (type & mask_subfile) != 0;
    if ((type & (reduced_subfile | mask_subfile)) != 0) continue;
    if (page) {
      remarks.lose("frames-lost", "only the first page of the TIFF file is used");
      break;
    }
    page = std::move(directory);
  }
  if (has_mask) remarks.lose("attachment-lost", "the TIFF file's transparency mask is left out");
  if (!page) remarks.warn("tiff-reduced", "the file marks its picture as a reduced copy of another");
  return page.value_or(*first);
}

}  // namespace jfif::extras
