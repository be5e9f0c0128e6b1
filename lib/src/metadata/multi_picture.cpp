#include "metadata/multi_picture.hpp"

#include <jfif/error.hpp>

#include "base/sort.hpp"
#include "metadata/tiff.hpp"

namespace jfif::metadata {
namespace {

constexpr std::uint16_t version_tag = 0xB000;
constexpr std::uint16_t count_tag = 0xB001;
constexpr std::uint16_t entries_tag = 0xB002;
constexpr std::uint16_t ids_tag = 0xB003;
constexpr std::size_t entry_size = 16;
constexpr std::size_t id_size = 33;

// An entry's attributes: flags, and a type whose top byte is its class.
constexpr std::uint32_t has_dependents = 0x8000'0000;
constexpr std::uint32_t class_bits = 0xFF'0000;
constexpr std::uint32_t thumbnail_class = 0x01'0000;
constexpr std::uint32_t primary_class = 0x03'0000;
constexpr std::uint32_t gain_map_class = 0x05'0000;

/// The first few small fields of a directory, so that the copy cannot outgrow a segment.
TiffDirectory small_fields(const Tiff& tiff, std::size_t directory) {
  constexpr std::size_t most_fields = 64;
  TiffDirectory fields;
  for (const Tiff::Entry& entry : tiff.entries(directory)) {
    const bool is_made_anew = entry.tag >= count_tag && entry.tag <= ids_tag;
    if (entry.is_whole && !is_made_anew && entry.value.size <= 8 && fields.size() < most_fields) {
      fields.push_back(tiff.copy_of(entry));
    }
  }
  return fields;
}

}  // namespace

Attachment::Kind IndexEntry::kind() const {
  if ((attributes & class_bits) == thumbnail_class) return Attachment::Kind::preview;
  return (attributes & class_bits) == gain_map_class ? Attachment::Kind::gain_map : Attachment::Kind::picture;
}

const ApplicationSegment* find_index(const Metadata& metadata) {
  const auto found = std::ranges::find_if(metadata.other_segments, [](const ApplicationSegment& segment) {
    return signature::multi_picture.matches(segment) && !read_index(segment).empty();
  });
  return found != metadata.other_segments.end() ? &*found : nullptr;
}

std::vector<IndexEntry> read_index(const ApplicationSegment& index) {
  const Tiff tiff(signature::multi_picture.content_of(index));
  const Extent list = tiff.find(tiff.first_directory(), entries_tag).value;
  std::vector<IndexEntry> entries;
  for (std::size_t at = list.at; at + entry_size <= list.end(); at += entry_size) {
    entries.push_back({tiff.read({at, 4}),
                       tiff.read({at + 4, 4}),
                       tiff.read({at + 8, 4}),
                       {tiff.read({at + 12, 2}), tiff.read({at + 14, 2})}});
  }
  return entries;
}

ApplicationSegment make_index(const ApplicationSegment* old, std::span<const Attachment> attachments,
                              std::uint64_t picture_size, std::uint64_t origin) {
  struct Listed {
    std::uint32_t old_number;
    std::uint64_t size;
    std::uint64_t offset;
    bool is_preview;
  };
  std::vector<Listed> listed{{1, picture_size, 0, false}};
  std::uint64_t offset = picture_size - origin;
  for (const Attachment& each : attachments) {
    if (each.index_number != 0) {
      listed.push_back(
          {each.index_number, each.bytes.size(), offset, each.kind == Attachment::Kind::preview});
    }
    offset += each.bytes.size();
  }
  if (listed.back().offset + listed.back().size + origin > UINT32_MAX) {
    throw Error(ErrorCode::invalid_argument, "an MPF index cannot point beyond 4 GiB");
  }
  sort_by(listed, &Listed::old_number);
  const auto new_number = [&](std::uint32_t number) {
    const auto found = std::ranges::find(listed, number, &Listed::old_number);
    return found != listed.end() ? static_cast<std::size_t>(found - listed.begin()) + 1 : 0;
  };

  const Tiff tiff(old != nullptr ? signature::multi_picture.content_of(*old) : Bytes());
  const std::vector<IndexEntry> before = old != nullptr ? read_index(*old) : std::vector<IndexEntry>();
  const Bytes old_ids = tiff.value_of(tiff.find(tiff.first_directory(), ids_tag));
  TiffField entries{entries_tag, tiff_type::undefined,
                    static_cast<std::uint32_t>(entry_size * listed.size())};
  TiffField ids{ids_tag, tiff_type::undefined, static_cast<std::uint32_t>(id_size * listed.size())};
  for (const Listed& each : listed) {
    IndexEntry entry{each.offset == 0 ? primary_class : each.is_preview ? thumbnail_class + 1 : 0};
    if (each.old_number <= before.size()) entry = before[each.old_number - 1];
    const std::array dependents{new_number(entry.dependents[0]), new_number(entry.dependents[1])};
    const bool has_lost_all = entry.dependents[0] != 0 && dependents[0] == 0 && dependents[1] == 0;
    tiff.append(entries.value, 4, entry.attributes & (has_lost_all ? ~has_dependents : ~0U));
    tiff.append(entries.value, 4, static_cast<std::uint32_t>(each.size));
    tiff.append(entries.value, 4, static_cast<std::uint32_t>(each.offset));
    for (const std::size_t dependent : dependents) tiff.append(entries.value, 2, dependent);
    append(ids.value, slice(old_ids, std::uint64_t{id_size} * (each.old_number - 1), id_size));
  }

  std::vector<TiffDirectory> chain{small_fields(tiff, tiff.first_directory())};
  if (std::ranges::count(chain[0], version_tag, &TiffField::tag) == 0) {
    chain[0].push_back({version_tag, tiff_type::undefined, 4, {'0', '1', '0', '0'}});
  }
  chain[0].push_back(tiff.field(count_tag, tiff_type::u32, {listed.size()}));
  chain[0].push_back(std::move(entries));
  if (ids.value.size() == ids.count) chain[0].push_back(std::move(ids));
  if (TiffDirectory own = small_fields(tiff, tiff.next_directory(tiff.first_directory())); !own.empty()) {
    chain.push_back(std::move(own));
  }
  return signature::multi_picture.segment_with(tiff.build(std::move(chain)));
}

void move_index(std::span<std::uint8_t> content, IndexPlace from, IndexPlace to) {
  const Tiff tiff(content);
  const Extent list = tiff.find(tiff.first_directory(), entries_tag).value;
  for (std::size_t at = list.at; at + entry_size <= list.end(); at += entry_size) {
    const bool is_main = at == list.at;
    const Extent number{at + (is_main ? 4 : 8), 4};  // Its size, or else its offset.
    const std::uint64_t before = from.picture_end - (is_main ? 0 : from.origin);
    const std::uint64_t after = to.picture_end - (is_main ? 0 : to.origin);
    const std::uint64_t old = tiff.read(number);
    if (old != 0 && old + after > before)
      tiff.write(content, number, static_cast<std::size_t>(old + after - before));
  }
}

}  // namespace jfif::metadata
