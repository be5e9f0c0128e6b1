#include "metadata/photoshop.hpp"

#include <array>

#include "metadata/picture_signs.hpp"
#include "metadata/signatures.hpp"

namespace jfif::metadata {
namespace {

constexpr std::uint16_t resolution = 0x03ED;
constexpr std::uint16_t old_thumbnail = 0x0409;
constexpr std::uint16_t thumbnail = 0x040C;

constexpr std::size_t too_small_for_picture = 128;

/// For each axis: pixels an inch as 16.16 bits, and two units that are only for display.
constexpr std::size_t axis_size = 8;

bool is_resolution(const Resource& resource) {
  return resource.id == resolution && resource.data.size() >= 2 * axis_size;
}

/// Takes the next resource off `rest`, if a whole one is there.
std::optional<Resource> take_resource(Bytes& rest) {
  constexpr std::size_t name_at = 6;
  if (rest.size() <= name_at ||
      !std::ranges::all_of(rest.first(4), [](std::uint8_t byte) { return byte >= '0'; })) {
    return std::nullopt;
  }
  const std::size_t size_at = name_at + round_up(1U + rest[name_at], 2);
  if (rest.size() < size_at + 4 || read_u32(rest, size_at) > rest.size() - size_at - 4) return std::nullopt;
  const Bytes data = rest.subspan(size_at + 4, read_u32(rest, size_at));
  Resource resource{starts_with(rest, "8BIM") ? read_u16(rest, 4) : std::uint16_t{0},
                    std::string(text_of(rest.first(size_at))),
                    {data.begin(), data.end()}};
  rest = rest.subspan(size_at + 4 + data.size());
  while (!rest.empty() && rest[0] == 0) rest = rest.subspan(1);
  return resource;
}

void remove_from_iptc(std::vector<std::uint8_t>& data, Removal& removal) {
  constexpr std::uint8_t first_preview_set = 200;
  constexpr std::uint8_t last_preview_set = 202;
  std::vector<std::uint8_t> kept;
  Bytes rest = data;
  while (const std::optional<DataSet> next = DataSet::take_from(rest)) {
    const auto [record, number, set] = *next;
    if ((record == 2 && number >= first_preview_set && number <= last_preview_set) || holds_picture(set)) {
      removal.add_preview("the IPTC preview", set.size());
    } else if (removal.takes_unknowns() &&
               (record > 2 ||
                (set.size() > too_small_for_picture && !is_plain_text(set.subspan(DataSet::head_size))))) {
      removal.add_unknown("IPTC data that is not text", set.size());
    } else {
      append(kept, set);
    }
  }
  if (holds_picture(rest)) {
    removal.add_preview("the IPTC preview", rest.size());
  } else if (removal.takes_unknowns() && !is_plain_text(rest)) {
    removal.add_unknown("IPTC data that is not text", rest.size());
  } else {
    append(kept, rest);
  }
  data = std::move(kept);
}

bool is_harmless(const Resource& resource) {
  // The first four have been seen to. Then the caption, the URL, the profile, the version and the print
  // settings.
  constexpr std::array<std::uint16_t, 10> known{
      Resource::iptc, Resource::exif, Resource::second_exif, Resource::xmp, 0x03F0, 0x040B, 0x040F, 0x0421,
      0x043A,         0x043B};
  return std::ranges::count(known, resource.id) != 0 ||
         (resource.id != 0 && resource.data.size() <= too_small_for_picture);
}

}  // namespace

std::optional<DataSet> DataSet::take_from(Bytes& rest) {
  if (rest.size() < head_size || rest[0] != 0x1C || rest[3] >= 0x80) return std::nullopt;
  const DataSet set{rest[1], rest[2], slice(rest, 0, head_size + read_u16(rest, 3))};
  rest = rest.subspan(set.whole.size());
  return set;
}

std::vector<Resource> read_resources(const Metadata& metadata) {
  constexpr std::size_t most_resources = 4096;
  std::vector<std::uint8_t> joined;
  for (const ApplicationSegment& segment : metadata.other_segments) {
    if (signature::photoshop.matches(segment)) append(joined, signature::photoshop.content_of(segment));
  }
  std::vector<Resource> resources;
  Bytes rest = joined;
  for (std::optional<Resource> resource;
       resources.size() < most_resources && (resource = take_resource(rest));) {
    resources.push_back(std::move(*resource));
  }
  if (!rest.empty()) resources.push_back({.data = {rest.begin(), rest.end()}});
  return resources;
}

void replace_resources(Metadata& metadata, std::span<const Resource> resources) {
  constexpr std::size_t room = max_payload - signature::photoshop.text.size();
  std::vector<std::uint8_t> joined;
  for (const Resource& resource : resources) {
    append(joined, bytes_of(resource.head));
    if (!resource.head.empty()) append_u32(joined, resource.data.size());
    append(joined, resource.data);
    joined.resize(round_up(joined.size(), 2));
  }
  std::vector<ApplicationSegment>& segments = metadata.other_segments;
  const auto is_old = [](const ApplicationSegment& segment) { return signature::photoshop.matches(segment); };
  std::ptrdiff_t place = std::ranges::find_if(segments, is_old) - segments.begin();
  std::erase_if(segments, is_old);
  for (std::size_t at = 0; at < joined.size(); at += room) {
    segments.insert(segments.begin() + place++, signature::photoshop.segment_with(slice(joined, at, room)));
  }
}

std::optional<Density> photoshop_density(std::span<const Resource> resources) {
  const auto found = std::ranges::find_if(resources, is_resolution);
  if (found == resources.end()) return std::nullopt;
  return density_of(DensityUnit::per_inch, read_u32(found->data, 0) / 0x1p16,
                    read_u32(found->data, axis_size) / 0x1p16);
}

void set_photoshop_facts(std::span<Resource> resources, const Facts& facts) {
  for (Resource& resource : resources) {
    if (!is_resolution(resource)) continue;
    const std::span<std::uint8_t> axes = resource.data;
    if (facts.swaps_density) {
      std::ranges::swap_ranges(axes.first(axis_size), axes.subspan(axis_size, axis_size));
    }
    if (!facts.density || facts.density->unit == DensityUnit::none) continue;
    const std::uint64_t scale = facts.density->unit == DensityUnit::per_inch ? 0x10000 : 0x10000 * 254 / 100;
    for (const auto& [at, value] :
         {std::pair(std::size_t{0}, facts.density->x), std::pair(axis_size, facts.density->y)}) {
      std::vector<std::uint8_t> number;
      append_u32(number, static_cast<std::uint32_t>(std::min<std::uint64_t>(value * scale, UINT32_MAX)));
      std::ranges::copy(number, &axes[at]);
    }
  }
}

void remove_from_photoshop(std::vector<Resource>& resources, Removal& removal) {
  for (Resource& resource : resources) {
    if (resource.id == Resource::iptc) remove_from_iptc(resource.data, removal);
  }
  std::erase_if(resources, [&](const Resource& resource) {
    const bool is_preview = resource.id == thumbnail || resource.id == old_thumbnail ||
                            (resource.id != Resource::xmp && holds_picture(resource.data));
    const bool is_unknown = removal.takes_unknowns() && !is_harmless(resource);
    if (is_preview) {
      removal.add_preview("Photoshop's thumbnail", resource.data.size());
    } else if (is_unknown) {
      removal.add_unknown("Photoshop's paths, slices or other resources", resource.data.size());
    }
    return is_preview || is_unknown;
  });
}

}  // namespace jfif::metadata
