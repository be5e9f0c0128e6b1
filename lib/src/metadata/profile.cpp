#include "metadata/profile.hpp"

#include "base/sort.hpp"
#include "base/text.hpp"

namespace jfif::metadata {
namespace {

/// As a profile names it (ICC.1 7.2.6).
std::string_view colours_of(ColourSpace space) {
  if (space == ColourSpace::gray) return "GRAY";
  return space == ColourSpace::cmyk || space == ColourSpace::ycck ? "CMYK" : "RGB ";
}

bool is_chunk(const ApplicationSegment& segment) {
  return signature::icc_profile.matches(segment);
}

}  // namespace

std::optional<std::vector<std::uint8_t>> join_profile(std::span<const ApplicationSegment> chunks) {
  std::vector<Bytes> in_order(chunks.size());
  for (const ApplicationSegment& chunk : chunks) {
    const Bytes content = signature::icc_profile.content_of(chunk);  // Its number and their count come first.
    if (content.size() < 2 || content[0] == 0 || content[0] > chunks.size() || content[1] != chunks.size() ||
        !in_order[content[0] - 1U].empty()) {
      return std::nullopt;
    }
    in_order[content[0] - 1U] = content;
  }
  std::vector<std::uint8_t> profile;
  for (const Bytes content : in_order) append(profile, content.subspan(2));
  return profile;
}

void adopt_repeated_profile(Metadata& metadata) {
  std::vector<ApplicationSegment> chunks;
  std::ranges::copy_if(metadata.other_segments, std::back_inserter(chunks), is_chunk);
  sort_by(chunks, [](const ApplicationSegment& chunk) { return text_of(chunk.payload); });
  chunks.erase(std::unique(chunks.begin(), chunks.end()), chunks.end());
  std::optional<std::vector<std::uint8_t>> profile = join_profile(chunks);
  if (!profile || !metadata.icc_profile.empty()) return;
  metadata.icc_profile = std::move(*profile);
  std::erase_if(metadata.other_segments, is_chunk);
}

void drop_profile(Metadata& metadata) {
  metadata.icc_profile.clear();
  std::erase_if(metadata.other_segments, is_chunk);
}

std::optional<std::string> drop_unfit_profile(Metadata& metadata, ColourSpace from, ColourSpace to) {
  const bool is_converted = colours_of(from) != colours_of(to);
  const bool had_chunks = is_converted && std::erase_if(metadata.other_segments, is_chunk) != 0;
  if (metadata.icc_profile.empty()) {
    return had_chunks ? std::optional<std::string>("the broken ICC profile is left out") : std::nullopt;
  }
  constexpr std::size_t colours_at = 16;
  const std::string colours(text_of(slice(metadata.icc_profile, colours_at, 4)));
  const bool is_named = colours.size() == 4 &&
                        std::ranges::all_of(colours, [](char each) { return each >= ' ' && each <= 'z'; });
  // Browsers apply an RGB profile to a gray file, so a pair that came so stays so.
  const auto suits = [&](ColourSpace space) {
    return colours == colours_of(space) || (colours == "RGB " && from == ColourSpace::gray);
  };
  const bool fits = is_named ? suits(from) && suits(to) : !is_converted;
  if (fits) return std::nullopt;
  metadata.icc_profile.clear();
  const auto word = [](std::string_view name) {
    return name == "GRAY" ? "gray" : name.substr(0, name.find(' '));
  };
  return text("the ICC profile is ", is_named ? text("for ", word(colours)) : "of an unknown kind",
              " and the picture is ", word(colours_of(suits(from) ? to : from)), ", so it is left out");
}

}  // namespace jfif::metadata
