#include "profile.hpp"

#include <cstdlib>

#include "compress/segment_writer.hpp"
#include "geometry.hpp"
#include "markers.hpp"

namespace jfif::libjpeg {
namespace {

constexpr std::string_view profile_signature{"ICC_PROFILE\0", 12};
/// With the part's number and the count of parts.
constexpr unsigned part_header_size = profile_signature.size() + 2;

bool is_profile_part(const SavedMarker& saved) {
  return saved.marker == app2 && saved.data_length >= part_header_size &&
         std::equal(profile_signature.begin(), profile_signature.end(), saved.data);
}

}  // namespace

Boolean read_profile(Decompress& info, Byte** profile, unsigned* size) {
  require(profile != nullptr && size != nullptr, JERR_BUFFER_SIZE);
  require(info.global_state >= Stage::ready, JERR_BAD_STATE, info.global_state);
  *profile = nullptr;
  *size = 0;
  std::array<const SavedMarker*, 256> parts{};
  unsigned count = 0;
  unsigned found = 0;
  unsigned total = 0;
  bool fits = true;
  for (const SavedMarker* saved = info.marker_list; saved != nullptr && fits; saved = saved->next) {
    if (!is_profile_part(*saved)) continue;
    const Byte number = saved->data[part_header_size - 2];
    if (found++ == 0) count = saved->data[part_header_size - 1];
    fits = saved->data[part_header_size - 1] == count && number >= 1 && number <= count &&
           std::exchange(parts[number], saved) == nullptr;
    total += saved->data_length - part_header_size;
  }
  if (found == 0) return 0;
  if (!fits || found != count || total == 0) {
    warn(info, JWRN_BOGUS_ICC);
    return 0;
  }
  Byte* next = *profile = static_cast<Byte*>(std::malloc(total));
  require(next != nullptr, JERR_OUT_OF_MEMORY);
  for (const SavedMarker* part : std::span(parts).subspan(1, count))
    next = std::copy(part->data + part_header_size, part->data + part->data_length, next);
  *size = total;
  return 1;
}

void write_profile(Compress& info, const Byte* profile, unsigned size) {
  constexpr unsigned part_size = longest_payload - part_header_size;
  const unsigned count = divide_up(size, part_size);
  require(profile != nullptr && size != 0, JERR_BUFFER_SIZE);
  require(count <= 255, JERR_BAD_LENGTH);
  for (unsigned part = 0; part < count; ++part) {
    const unsigned length = std::min(size - part * part_size, part_size);
    std::array<Byte, part_header_size> header{};
    std::ranges::copy(profile_signature, header.begin());
    header[part_header_size - 2] = static_cast<Byte>(part + 1);
    header[part_header_size - 1] = static_cast<Byte>(count);
    write_marker_header(info, app2, part_header_size + length);
    write_now(info, header);
    write_now(info, {profile + std::size_t{part} * part_size, length});
  }
}

}  // namespace jfif::libjpeg
