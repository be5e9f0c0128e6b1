#include "formats/tiff/file.hpp"

namespace jfif::extras {
namespace {

/// TIFF 6.0 section 2, and BigTIFF's from 16 on. Zero for an unknown type.
std::size_t size_of_tiff_type(std::uint16_t type) {
  constexpr std::array<std::uint8_t, 19> sizes{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
  return type < sizes.size() ? sizes[type] : 0;
}

}  // namespace

const TiffField* TiffDirectory::find(TiffTag tag) const {
  const auto found = std::ranges::find(fields, tag, &TiffField::tag);
  return found != fields.end() ? &*found : nullptr;
}

TiffFile::TiffFile(InputBuffer& input, const Limits& limits)
    : input_(input), size_(input.allow_random_access(limits)) {
  constexpr std::uint64_t big_tiff = 43;
  const std::vector<std::uint8_t> start = bytes_at(0, 4);
  if (start[0] == 'M') order_ = std::endian::big;
  if (number_in(start, 2, 2) == big_tiff) offset_size_ = 8;
  first_directory_ = number_in(bytes_at(offset_size_, offset_size_), 0, offset_size_);
}

std::uint64_t TiffFile::number_in(Bytes bytes, std::size_t at, std::size_t size) const {
  const std::uint64_t first = number_at(bytes, at, std::min<std::size_t>(size, 4), order_);
  if (size <= 4) return first;
  const std::uint64_t second = number_at(bytes, at + 4, 4, order_);
  return order_ == std::endian::big ? first << 32 | second : second << 32 | first;
}

std::vector<std::uint8_t> TiffFile::bytes_at(std::uint64_t offset, std::uint64_t size) const {
  if (!holds(offset, size)) throw_truncated();
  std::vector<std::uint8_t> bytes(in_memory(size));
  if (input_.read_at(offset, bytes) != size) throw_truncated();
  return bytes;
}

std::optional<TiffDirectory> TiffFile::directory_at(std::uint64_t offset) const {
  const std::size_t count_size = offset_size_ == 4 ? 2 : 8;
  const std::size_t entry_size = 4 + 2 * offset_size_;
  if (!holds(offset, count_size)) return std::nullopt;
  const std::uint64_t count = number_in(bytes_at(offset, count_size), 0, count_size);
  const std::uint64_t start = offset + count_size;
  if (count > UINT16_MAX || !holds(start, count * entry_size + offset_size_)) return std::nullopt;

  const std::vector<std::uint8_t> entries = bytes_at(start, count * entry_size + offset_size_);
  TiffDirectory directory{offset, number_in(entries, entries.size() - offset_size_, offset_size_)};
  for (std::size_t at = 0; at + entry_size < entries.size(); at += entry_size) {
    TiffField field{.tag = static_cast<TiffTag>(number_in(entries, at, 2)),
                    .type = static_cast<std::uint16_t>(number_in(entries, at + 2, 2)),
                    .count = std::min(number_in(entries, at + 4, offset_size_), UINT64_MAX / 8)};
    field.size = field.count * size_of_tiff_type(field.type);
    const std::size_t value_at = at + 4 + offset_size_;
    field.offset = field.size <= offset_size_ ? start + value_at : number_in(entries, value_at, offset_size_);
    if (field.size != 0) directory.fields.push_back(field);
  }
  return directory;
}

std::vector<std::uint64_t> TiffFile::numbers(const TiffDirectory& directory, TiffTag tag,
                                             std::uint64_t most) const {
  constexpr std::uint16_t fraction = 5;
  const TiffField* field = directory.find(tag);
  if (field == nullptr) return {};
  const std::size_t size = field->type == fraction ? 4 : size_of_tiff_type(field->type);
  const std::vector<std::uint8_t> bytes = bytes_at(field->offset, std::min(field->size / size, most) * size);
  std::vector<std::uint64_t> values(bytes.size() / size);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = number_in(bytes, i * size, size);
  return values;
}

std::uint32_t TiffFile::number(const TiffDirectory& directory, TiffTag tag, std::uint32_t if_absent) const {
  const std::vector<std::uint64_t> values = numbers(directory, tag, 1);
  return values.empty() ? if_absent : static_cast<std::uint32_t>(at_most(values[0], UINT32_MAX));
}

}  // namespace jfif::extras
