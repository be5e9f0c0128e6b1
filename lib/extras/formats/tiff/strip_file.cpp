#include "formats/tiff/strip_file.hpp"

#include <map>

namespace jfif::extras {
namespace {

using TiffNumbers = std::map<TiffTag, std::vector<std::uint64_t>>;

TiffNumbers strip_fields(const TiffPage& page, unsigned plane) {
  const TiffLayout& layout = page.layout;
  const std::size_t count = layout.pieces_in_plane();
  const auto of_plane = [&](std::span<const std::uint64_t> all) {
    const std::span own = all.subspan(plane * count, count);
    return std::vector(own.begin(), own.end());
  };
  const unsigned colours = layout.is_planar ? 1 : layout.colour_samples;
  const TiffColours kind = colours == 1 ? TiffColours::black_is_zero : layout.colours;
  TiffNumbers fields{
      {TiffTag::width, {layout.piece.width}},
      {TiffTag::height, {layout.is_tiled ? std::uint64_t{layout.piece.height} * count : layout.size.height}},
      {TiffTag::bits_per_sample, {layout.bits}},
      {TiffTag::compression, {static_cast<std::uint64_t>(layout.compression)}},
      {TiffTag::photometric, {static_cast<std::uint64_t>(kind)}},
      {TiffTag::fill_order, {layout.has_reversed_bits ? 2U : 1U}},
      {TiffTag::strip_offsets, of_plane(layout.offsets)},
      {TiffTag::samples_per_pixel, {layout.samples_in_plane()}},
      {TiffTag::rows_per_strip, {layout.piece.height}},
      {TiffTag::strip_sizes, of_plane(layout.sizes)}};
  // What else the codecs go by.
  for (const auto& [tag, most] : {std::pair(TiffTag::t4_options, 1U), std::pair(TiffTag::t6_options, 1U),
                                  std::pair(TiffTag::predictor, 1U), std::pair(TiffTag::lerc_parameters, 2U),
                                  std::pair(TiffTag::extra_samples, layout.samples_in_plane() - colours)}) {
    std::vector<std::uint64_t> values = page.file.numbers(page.directory, tag, most);
    if (!values.empty()) fields[tag] = std::move(values);
  }
  return fields;
}

}  // namespace

// A BigTIFF header, a directory whose numbers all have 64 bits, and then the lists that it points at.
TiffStripFile::TiffStripFile(const TiffPage& page, unsigned plane) : file_(page.file) {
  constexpr std::uint64_t long8 = 16;
  constexpr std::uint64_t header_size = 16;
  TiffNumbers fields = strip_fields(page, plane);
  const auto list_size = [](const std::vector<std::uint64_t>& values) {
    return values.size() > 1 ? 8 * values.size() : 0;
  };
  std::uint64_t next_list = header_size + 8 + 20 * fields.size() + 8;
  std::uint64_t head_size = next_list;
  for (const auto& [tag, values] : fields) head_size += list_size(values);
  for (std::uint64_t& offset : fields[TiffTag::strip_offsets]) offset += head_size;

  head_.reserve(in_memory(head_size));
  head_.assign(2, file_.order() == std::endian::big ? 'M' : 'I');
  for (const unsigned word : {43U, 8U, 0U}) append(word, 2);
  append(header_size, 8);
  append(fields.size(), 8);
  for (const auto& [tag, values] : fields) {
    append(static_cast<std::uint64_t>(tag), 2);
    append(long8, 2);
    append(values.size(), 8);
    append(values.size() > 1 ? next_list : values[0], 8);
    next_list += list_size(values);
  }
  append(0, 8);
  for (const auto& [tag, values] : fields) {
    for (std::size_t i = 0; i < list_size(values) / 8; ++i) append(values[i], 8);
  }
}

std::size_t TiffStripFile::read_at(std::uint64_t offset, std::span<std::uint8_t> buffer) const {
  const Bytes own = slice(head_, offset, buffer.size());
  std::ranges::copy(own, buffer.begin());
  if (own.size() == buffer.size()) return own.size();
  return own.size() + file_.input().read_at(offset + own.size() - head_.size(), buffer.subspan(own.size()));
}

void TiffStripFile::append(std::uint64_t value, std::size_t size) {
  for (std::size_t i = 0; i < size; ++i) {
    head_.push_back(
        static_cast<std::uint8_t>(value >> 8 * (file_.order() == std::endian::big ? size - 1 - i : i)));
  }
}

}  // namespace jfif::extras
