#include "formats/heif/file.hpp"

#include <jfif/extras/formats.hpp>

namespace jfif::extras {
namespace {

constexpr std::size_t box_head_size = 8;
/// The bytes that some boxes start with.
constexpr std::size_t version_and_flags = 4;

/// Calls visit(box, whole), where `whole` has the head too (ISO/IEC 14496-12 4.2). Throws if a box that the
/// picture needs is cut off.
template <class Visit>
void for_each_box(Bytes boxes, Visit visit) {
  while (boxes.size() >= box_head_size) {
    // 1 means that a size of 64 bits follows, and 0 all the rest.
    std::uint64_t size = big_at(boxes, 0, 4);
    const std::size_t head = size == 1 ? 16 : box_head_size;
    if (size == 1) size = std::uint64_t{big_at(boxes, 8, 4)} << 32 | big_at(boxes, 12, 4);
    if (size < head) size = std::max(boxes.size(), head);
    const std::string_view type = text_of(boxes.subspan(4, 4));
    if (size > boxes.size() && (type == "ftyp" || type == "meta" || type == "mdat")) throw_truncated();
    visit(HeifBox{type, slice(boxes, head, size - head)}, slice(boxes, 0, size));
    boxes = slice(boxes, size);
  }
}

/// The data of the first box of this type.
std::optional<Bytes> find_box(Bytes boxes, std::string_view type) {
  std::optional<Bytes> found;
  for_each_box(boxes, [&](const HeifBox& box, Bytes /*whole*/) {
    if (box.type == type && !found) found = box.data;
  });
  return found;
}

Bytes box_in(Bytes boxes, std::string_view type) {
  return find_box(boxes, type).value_or(Bytes());
}

/// Of items' numbers and counts, which are longer in a box's later versions.
unsigned item_bits_in(Bytes box, unsigned first_long_version) {
  return big_at(box, 0, 1) >= first_long_version ? 32 : 16;
}

std::string boxed(std::string_view type, std::string_view data) {
  return big_endian(box_head_size + data.size()).append(type).append(data);
}

}  // namespace

HeifFile::HeifFile(std::vector<std::uint8_t> bytes) : bytes_(std::move(bytes)) {
  Input input(bytes_);
  format_ = format_name(detect_format(input).value());
  if (!has_box("meta")) {
    if (!has_box("moov")) throw_truncated();
    throw_unsupported(std::string(format_) + " with only a sequence",
                      "ffmpeg -i FILE -frames:v 1 -c:v png -f image2pipe -");
  }
  meta_ = slice(box_in(bytes_, "meta"), version_and_flags);
  const Bytes primary = box_in(meta_, "pitm");
  primary_ = big_at(primary, version_and_flags, item_bits_in(primary, 1) / 8);
  read_types();
  read_locations();
  read_references();
  const Bytes properties = box_in(meta_, "iprp");
  for_each_box(box_in(properties, "ipco"),
               [&](const HeifBox& box, Bytes /*whole*/) { properties_.push_back(box); });
  for_each_box(properties, [&](const HeifBox& box, Bytes /*whole*/) {
    if (box.type == "ipma") read_associations(box.data);
  });
  hide_transformations();
  hide_tone_mapped_items();
}

bool HeifFile::has_box(std::string_view type) const {
  return find_box(bytes_, type).has_value();
}

std::string_view HeifFile::type_of(Item item) const {
  const auto found = types_.find(item);
  return found != types_.end() ? found->second : "";
}

std::vector<HeifBox> HeifFile::properties_of(Item item) const {
  std::vector<HeifBox> own;
  for (const Association& association : associations_) {
    if (association.item == item) own.push_back(properties_[association.property]);
  }
  return own;
}

std::set<HeifFile::Item> HeifFile::auxiliary_items() const {
  std::set<Item> items;
  for (const auto& [type, from, to] : references_) {
    if (type == "auxl" && std::ranges::count(to, primary_) != 0) items.insert(from);
  }
  return items;
}

bool HeifFile::has_alpha() const {
  using namespace std::string_view_literals;
  const std::set<Item> items = auxiliary_items();
  return std::ranges::any_of(associations_, [&](const Association& association) {
    const auto& [type, data] = properties_[association.property];
    return type == "auxC" && items.contains(association.item) &&
           (has_at(data, version_and_flags, "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0"sv) ||
            has_at(data, version_and_flags, "urn:mpeg:hevc:2015:auxid:1\0"sv));
  });
}

Bytes HeifFile::start_of(Item item) const {
  const auto found = starts_.find(item);
  return found != starts_.end() ? found->second : Bytes();
}

// ISO/IEC 14496-12 8.11.3
void HeifFile::read_locations() {
  const Bytes data_in_meta = box_in(meta_, "idat");
  const Bytes box = box_in(meta_, "iloc");
  HeifFields fields = fields_of(box);
  const bool has_methods = fields.number(8) != 0;
  fields.skip(24);
  const unsigned offset_bits = 8 * fields.number(4);
  const unsigned length_bits = 8 * fields.number(4);
  const unsigned base_bits = 8 * fields.number(4);
  const unsigned index_bits = fields.number(4) * (has_methods ? 8 : 0);
  for (std::uint32_t left = fields.number(item_bits_in(box, 2)); left != 0; --left) {
    const Item item = fields.number(item_bits_in(box, 2));
    const bool is_in_meta = has_methods && fields.number(16) % 16 == 1;
    fields.skip(16);
    const std::uint64_t base = fields.wide_number(base_bits);
    const std::uint64_t extents = fields.number(16);
    if (extents == 0) continue;
    fields.skip(index_bits);
    const Bytes from =
        slice(is_in_meta ? data_in_meta : Bytes(bytes_), base + fields.wide_number(offset_bits));
    const std::uint64_t length = fields.wide_number(length_bits);
    starts_[item] = length == 0 ? from : slice(from, 0, length);
    fields.skip((extents - 1) * (index_bits + offset_bits + length_bits));
  }
}

void HeifFile::read_types() {
  const Bytes list = box_in(meta_, "iinf");
  for_each_box(slice(list, version_and_flags + item_bits_in(list, 1) / 8),
               [&](const HeifBox& box, Bytes /*whole*/) {
                 const std::size_t size = item_bits_in(box.data, 3) / 8;
                 types_[big_at(box.data, version_and_flags, size)] =
                     text_of(slice(box.data, version_and_flags + size + 2, 4));
               });
}

void HeifFile::read_references() {
  const Bytes list = box_in(meta_, "iref");
  const unsigned bits = item_bits_in(list, 1);
  for_each_box(slice(list, version_and_flags), [&](const HeifBox& box, Bytes /*whole*/) {
    HeifFields fields = fields_of(box.data);
    Reference reference{std::string(box.type), fields.number(bits)};
    for (std::uint32_t left = fields.number(16); left != 0; --left)
      reference.to.push_back(fields.number(bits));
    references_.push_back(std::move(reference));
  });
}

void HeifFile::read_associations(Bytes box) {
  HeifFields fields = fields_of(box);
  const unsigned size = 1 + fields.number(32) % 2;
  for (std::uint32_t items = fields.number(32); items != 0; --items) {
    const Item item = fields.number(item_bits_in(box, 1));
    for (std::uint32_t left = fields.number(8); left != 0; --left) {
      // The first bit says whether the property is essential. The rest count from 1, and 0 is none.
      const Bytes field = fields.take(size);
      const std::size_t number = big_at(field, 0, size) % (1U << (8 * size - 1));
      if (number != 0 && number <= properties_.size()) associations_.push_back({item, number - 1, field});
    }
  }
}

// libheif turns alpha by that item's own properties, which many writers leave out. Some versions also
// miscount the size if a turn is listed before it, or cannot mirror more than 8 bits.
void HeifFile::hide_transformations() {
  std::set<Item> items = auxiliary_items();
  items.insert(primary_);
  for (const Association& association : associations_) {
    const std::string_view type = properties_[association.property].type;
    if (items.contains(association.item) && (type == "clap" || type == "irot" || type == "imir")) {
      std::ranges::fill(writable(association.field), 0);
    }
  }
}

// Before 1.18, libheif rejects a file in which anything refers to one. A "free" box takes up the room that is
// gained, so that no offset moves.
void HeifFile::hide_tone_mapped_items() {
  const auto is_tone_mapped = [this](Item item) { return type_of(item) == "tmap"; };
  if (std::ranges::none_of(references_, is_tone_mapped, &Reference::from)) return;
  const Bytes old_list = box_in(meta_, "iref");
  const unsigned bits = item_bits_in(old_list, 1);
  std::string list(text_of(old_list.first(version_and_flags)));
  for (Reference reference : references_) {
    const bool had_any = std::erase_if(reference.to, is_tone_mapped) != 0;
    if (had_any && reference.to.empty() && type_of(reference.from) == "Exif") reference.to = {primary_};
    if (reference.to.empty() || is_tone_mapped(reference.from)) continue;
    std::string data = big_endian(reference.from, bits / 8) + big_endian(reference.to.size(), 2);
    for (const Item to : reference.to) data += big_endian(to, bits / 8);
    list += boxed(reference.type, data);
  }
  for_each_box(meta_, [&](const HeifBox& box, Bytes whole) {
    if (box.data.data() != old_list.data()) return;
    const std::string padding(whole.size() - 2 * box_head_size - list.size(), '\0');
    std::ranges::copy(bytes_of(boxed("iref", list) + boxed("free", padding)), writable(whole).begin());
  });
}

std::span<std::uint8_t> HeifFile::writable(Bytes part) {
  return std::span(bytes_).subspan(static_cast<std::size_t>(part.data() - bytes_.data()), part.size());
}

}  // namespace jfif::extras
