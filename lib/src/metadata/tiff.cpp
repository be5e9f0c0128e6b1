#include "metadata/tiff.hpp"

#include <array>
#include <jfif/error.hpp>

#include "base/sort.hpp"

namespace jfif::metadata {
namespace {

/// Zero for an unknown type.
std::size_t size_of(std::uint16_t type) {
  constexpr std::array<std::uint8_t, 14> sizes{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4};
  constexpr std::uint16_t utf8 = 129;  // Exif 3.0
  if (type == utf8) return 1;
  return type < sizes.size() ? sizes[type] : 0;
}

bool holds(Bytes bytes, Extent extent) {
  return slice(bytes, extent.at, extent.size).size() == extent.size;
}

void align(std::vector<std::uint8_t>& bytes) {
  bytes.resize(round_up(bytes.size(), 2));
}

bool is_consistent(const TiffField& field) {
  const std::size_t size = field.directory.empty() ? field.value.size() : 4;
  return size == std::uint64_t{field.count} * size_of(field.type) && field.directory.size() <= UINT16_MAX &&
         std::ranges::all_of(field.directory, is_consistent);
}

}  // namespace

bool Tiff::is_valid() const {
  const std::size_t first = first_directory();
  return (starts_with(bytes_, "MM") || starts_with(bytes_, "II")) && read({2, 2}) == 42 && first >= 8 &&
         holds(bytes_, {first, 2 + entry_size * read({first, 2})});
}

Extent Tiff::clamped(std::uint64_t at, std::uint64_t size) const {
  const std::size_t held = slice(bytes_, at, size).size();
  return {held == 0 ? 0 : static_cast<std::size_t>(at), held};
}

Extent Tiff::extent_of(std::size_t directory) const {
  return directory == 0 ? Extent{} : clamped(directory, 2 + entry_size * read({directory, 2}) + 4);
}

Extent Tiff::link_of(std::size_t directory) const {
  if (directory == 0 || directory >= bytes_.size()) return {};
  return {directory + 2 + entry_size * read({directory, 2}), 4};
}

std::size_t Tiff::entries_end(std::size_t directory) const {
  return directory == 0 ? 0 : clamped(directory, 2 + entry_size * read({directory, 2})).end();
}

Tiff::Entry Tiff::entry_at(std::size_t at) const {
  Entry entry{static_cast<std::uint16_t>(read({at, 2})), static_cast<std::uint16_t>(read({at + 2, 2})),
              read({at + 4, 4}), at};
  const std::uint64_t size = std::uint64_t{entry.count} * size_of(entry.type);
  entry.value = clamped(size <= 4 ? at + 8 : read({at + 8, 4}), size);
  entry.is_whole = entry.value.size == size && size_of(entry.type) != 0;
  return entry;
}

std::vector<Tiff::Entry> Tiff::entries(std::size_t directory) const {
  std::vector<Entry> found;
  for (std::size_t at = directory + 2, end = entries_end(directory); at + entry_size <= end;
       at += entry_size) {
    found.push_back(entry_at(at));
  }
  return found;
}

Tiff::Entry Tiff::find(std::size_t directory, std::uint16_t tag) const {
  for (std::size_t at = directory + 2, end = entries_end(directory); at + entry_size <= end;
       at += entry_size) {
    if (read({at, 2}) == tag) return entry_at(at);
  }
  return {};
}

Extent Tiff::number_extent(const Entry& entry, std::size_t n) {
  const std::size_t size = std::min<std::size_t>(size_of(entry.type), 4);
  return (n + 1) * size <= entry.value.size ? Extent{entry.value.at + n * size, size} : Extent{};
}

std::uint32_t Tiff::read(Extent number) const {
  std::uint32_t value = 0;
  for (std::size_t i = 0; i < number.size && holds(bytes_, number); ++i) {
    value = value << 8 | bytes_[number.at + (is_big_endian_ ? i : number.size - 1 - i)];
  }
  return value;
}

void Tiff::write(std::span<std::uint8_t> bytes, Extent number, std::size_t value) const {
  for (std::size_t i = 0; i < number.size && holds(bytes, number); ++i, value >>= 8) {
    bytes[number.at + (is_big_endian_ ? number.size - 1 - i : i)] = static_cast<std::uint8_t>(value);
  }
}

void Tiff::append(std::vector<std::uint8_t>& bytes, std::size_t size, std::size_t value) const {
  bytes.resize(bytes.size() + size);
  write(bytes, {bytes.size() - size, size}, value);
}

TiffField Tiff::copy_of(const Entry& entry) const {
  const Bytes value = value_of(entry);
  return {entry.tag, entry.type, entry.count, {value.begin(), value.end()}};
}

TiffField Tiff::field(std::uint16_t tag, std::uint16_t type,
                      std::initializer_list<std::size_t> numbers) const {
  TiffField result{tag, type};
  for (const std::size_t value : numbers) {
    append(result.value, std::min<std::size_t>(size_of(type), 4), value);
  }
  result.count = static_cast<std::uint32_t>(result.value.size() / size_of(type));
  return result;
}

Extent Tiff::append_directory(std::vector<std::uint8_t>& out, TiffDirectory fields) const {
  sort_by(fields, &TiffField::tag);
  append(out, 2, fields.size());
  std::size_t at = out.size();
  out.resize(at + entry_size * fields.size() + 4);
  for (TiffField& each : fields) {
    write(out, {at, 2}, each.tag);
    write(out, {at + 2, 2}, each.type);
    write(out, {at + 4, 4}, each.count);
    if (!each.directory.empty()) {
      write(out, {at + 8, 4}, out.size());
      append_directory(out, std::move(each.directory));
    } else if (each.value.size() > 4) {
      write(out, {at + 8, 4}, out.size());
      jfif::append(out, each.value);
      align(out);
    } else {
      std::ranges::copy(each.value, &out[at + 8]);
    }
    at += entry_size;
  }
  return {at, 4};
}

std::vector<std::uint8_t> Tiff::build(std::vector<TiffDirectory> chain) const {
  std::vector<std::uint8_t> out(2, is_big_endian_ ? 'M' : 'I');
  append(out, 2, 42);
  append(out, 4, 0);
  Extent link{4, 4};
  for (TiffDirectory& directory : chain) {
    write(out, link, out.size());
    link = append_directory(out, std::move(directory));
  }
  return out;
}

std::vector<std::uint8_t> Tiff::with_fields(const TiffDirectory& fields) const {
  TiffDirectory all = fields;
  for (const Entry& entry : entries(first_directory())) {
    if (std::ranges::count(fields, entry.tag, &TiffField::tag) != 0) continue;
    const Bytes value_or_offset = bytes_.subspan(entry.at + 8, 4);
    all.push_back({entry.tag, entry.type, entry.count, {value_or_offset.begin(), value_or_offset.end()}});
  }
  std::vector<std::uint8_t> out(bytes_.begin(), bytes_.end());
  // Left behind, it would pass for what an editor has failed to erase.
  const Extent old = extent_of(first_directory());
  std::ranges::fill(std::span(out).subspan(old.at, old.size), 0);
  align(out);
  write(out, {4, 4}, out.size());
  const Extent link = append_directory(out, std::move(all));
  write(out, link, next_directory(first_directory()));
  return out;
}

}  // namespace jfif::metadata

std::vector<std::uint8_t> jfif::build_exif(std::vector<ExifField> fields, std::endian order) {
  if (fields.size() > UINT16_MAX || !std::ranges::all_of(fields, metadata::is_consistent)) {
    throw Error(ErrorCode::invalid_argument,
                "an Exif field has another size than its type and count say, or there are too many");
  }
  return metadata::Tiff(bytes_of(order == std::endian::big ? "MM" : "II")).build({std::move(fields)});
}
