#include "formats/heif/colours.hpp"

#include <utility>

namespace jfif::extras {
namespace {

void read_code_points(HeifFields& fields, unsigned bits, HeifColours& colours) {
  for (int* each : {&colours.primaries, &colours.curve, &colours.matrix})
    *each = static_cast<int>(fields.number(bits));
}

/// From an "hvcC" box, without the bytes that keep start codes out of it. Empty if there is none.
std::vector<std::uint8_t> hevc_sequence_header(HeifFields box) {
  constexpr std::uint32_t sequence_parameter_set = 33;
  box.take(22);
  for (std::uint32_t arrays = box.number(8); arrays != 0; --arrays) {
    const std::uint32_t type = box.number(8) % 64;
    for (std::uint32_t units = box.number(16); units != 0; --units) {
      const Bytes unit = box.take(box.number(16));
      if (type != sequence_parameter_set) continue;
      std::vector<std::uint8_t> header;
      for (std::size_t i = 2; i < unit.size(); ++i) {
        if (big_at(unit, i - 2, 3) != 3) header.push_back(unit[i]);
      }
      return header;
    }
  }
  return {};
}

// H.265 7.3.4
void skip_hevc_scaling_lists(HeifFields& fields) {
  for (unsigned size = 0; size < 4; ++size) {
    for (unsigned list = 0; list < (size == 3 ? 2U : 6U); ++list) {
      fields.skip_coded_numbers(!fields.flag() ? 1 : size == 0 ? 16 : size == 1 ? 64 : 65);
    }
  }
}

// H.265 7.3.7
void skip_hevc_reference_sets(HeifFields& fields) {
  std::uint64_t pictures = 0;
  for (std::uint32_t set = 0, sets = fields.coded_number(); set < sets; ++set) {
    if (set != 0 && fields.flag()) {
      fields.skip(1);
      fields.coded_number();
      for (std::uint64_t left = std::exchange(pictures, 0) + 1; left != 0; --left) {
        const bool is_used = fields.flag();
        if (is_used || fields.flag()) ++pictures;
      }
      continue;
    }
    pictures = fields.coded_number();
    pictures += fields.coded_number();
    for (std::uint64_t left = pictures; left != 0; --left) {
      fields.coded_number();
      fields.skip(1);
    }
  }
}

// H.265 7.3.2.2 and E.2.1
void read_hevc_colours(HeifFields fields, HeifColours& colours) {
  constexpr unsigned profile_bits = 88;
  constexpr unsigned level_bits = 8;
  fields.skip(4);
  const unsigned further_layers = fields.number(3);
  fields.skip(1 + profile_bits + level_bits);
  unsigned layers_bits = 0;
  for (unsigned layer = 0; further_layers != 0 && layer < 8; ++layer) {
    if (fields.flag()) layers_bits += profile_bits;
    if (fields.flag()) layers_bits += level_bits;
  }
  fields.skip(layers_bits);
  fields.coded_number();
  if (fields.coded_number() == 3) fields.skip(1);   // 4:4:4
  fields.skip_coded_numbers(2);                     // The size
  if (fields.flag()) fields.skip_coded_numbers(4);  // Its crop
  fields.skip_coded_numbers(2);                     // The depths
  const std::uint64_t order_bits = std::uint64_t{fields.coded_number()} + 4;
  fields.skip_coded_numbers(3 * (fields.flag() ? further_layers + 1 : 1) + 6);  // Buffers and block sizes
  if (const bool scales = fields.flag(); scales && fields.flag()) skip_hevc_scaling_lists(fields);
  fields.skip(2);
  if (fields.flag()) {  // PCM
    fields.skip(8);
    fields.skip_coded_numbers(2);
    fields.skip(1);
  }
  skip_hevc_reference_sets(fields);
  if (fields.flag()) fields.skip(fields.coded_number() * (order_bits + 1));  // Long-term references
  fields.skip(2);

  colours.is_narrow = true;
  if (!fields.flag()) return;
  if (fields.flag() && fields.number(8) == 255) fields.skip(32);  // The aspect ratio
  if (fields.flag()) fields.skip(1);                              // Overscan
  if (!fields.flag()) return;
  fields.skip(3);
  colours.is_narrow = !fields.flag();
  if (fields.flag()) read_code_points(fields, 8, colours);
}

/// From a coded picture (AV1 5.3). Empty if there is none.
Bytes av1_sequence_header(HeifFields units) {
  constexpr std::uint32_t sequence_header = 1;
  while (!units.rest().empty()) {
    const std::uint32_t type = units.number(5);
    const bool has_extension = units.flag();
    const bool has_size = units.flag();
    units.skip(has_extension ? 9 : 1);
    std::uint32_t size = 0;
    for (unsigned shift = 0, goes_on = has_size ? 1 : 0; goes_on != 0; shift = std::min(shift + 7, 28U)) {
      goes_on = units.number(1);
      size |= units.number(7) << shift;
    }
    if (type == sequence_header) return units.rest();
    if (!has_size) break;
    units.take(size);
  }
  return {};
}

// AV1 5.5.1 and 5.5.3 to 5.5.5
void skip_av1_operating_points(HeifFields& fields) {
  unsigned delay_bits = 0;
  if (fields.flag()) {  // Timing
    fields.skip(64);
    if (fields.flag()) fields.coded_number();
    if (fields.flag()) {
      delay_bits = fields.number(5) + 1;
      fields.skip(42);
    }
  }
  const bool has_display_delays = fields.flag();
  for (std::uint32_t left = fields.number(5) + 1; left != 0; --left) {
    fields.skip(12);
    if (fields.number(5) > 7) fields.skip(1);  // The level and its tier
    if (delay_bits != 0 && fields.flag()) fields.skip(2 * delay_bits + 1);
    if (has_display_delays && fields.flag()) fields.skip(4);
  }
}

// AV1 5.5.1 and 5.5.2
void read_av1_colours(HeifFields fields, HeifColours& colours) {
  const std::uint32_t profile = fields.number(3);
  fields.skip(1);
  const bool is_reduced = fields.flag();
  is_reduced ? fields.skip(5) : skip_av1_operating_points(fields);
  const std::uint32_t width_bits = fields.number(4) + 1;
  fields.skip(width_bits + fields.number(4) + 1);
  if (!is_reduced && fields.flag()) fields.skip(7);  // Frame numbers
  fields.skip(3);
  if (!is_reduced) {  // The tools of video
    fields.skip(4);
    const bool has_order_hints = fields.flag();
    if (has_order_hints) fields.skip(2);
    const bool chooses_screen_tools = fields.flag();
    if ((chooses_screen_tools || fields.flag()) && !fields.flag()) fields.skip(1);
    if (has_order_hints) fields.skip(3);
  }
  fields.skip(3);
  if (fields.flag() && profile == 2) fields.skip(1);  // The depth
  const bool is_gray = profile != 1 && fields.flag();
  if (fields.flag()) read_code_points(fields, 8, colours);
  const bool is_srgb = !is_gray && colours.primaries == 1 && colours.curve == 13 && colours.matrix == 0;
  colours.is_narrow = !is_srgb && !fields.flag();
}

/// The primary item, and then the first input of each that is derived, such as a grid's first tile.
std::vector<HeifFile::Item> derivation_in(const HeifFile& file) {
  constexpr std::size_t most_steps = 8;  // It may be a loop.
  std::vector<HeifFile::Item> items{file.primary()};
  while (items.size() < most_steps) {
    const auto inputs = std::ranges::find_if(file.references(), [&](const HeifFile::Reference& reference) {
      return reference.type == "dimg" && reference.from == items.back() && !reference.to.empty();
    });
    if (inputs == file.references().end()) break;
    items.push_back(inputs->to[0]);
  }
  return items;
}

}  // namespace

HeifColours heif_colours_of(const HeifFile& file) {
  using Planes = HeifColours::Planes;
  HeifColours colours;
  bool is_described = false;
  bool is_overlay = false;
  for (const HeifFile::Item item : derivation_in(file)) {
    is_overlay = is_overlay || file.type_of(item) == "iovl";
    const std::vector<HeifBox> properties = file.properties_of(item);
    for (const auto& [type, data] : properties) {
      if (type != "colr" || !has_at(data, 0, "nclx") || std::exchange(is_described, true)) continue;
      HeifFields fields = file.fields_of(data.subspan(4));
      read_code_points(fields, 16, colours);
      colours.is_narrow = !fields.flag();
    }
    if (const auto hevc = std::ranges::find(properties, "hvcC", &HeifBox::type); hevc != properties.end()) {
      colours.planes = big_at(hevc->data, 16, 1) % 4 == 0 ? Planes::gray : Planes::colour;
      if (is_described) break;
      const std::vector<std::uint8_t> header = hevc_sequence_header(file.fields_of(hevc->data));
      if (!header.empty()) read_hevc_colours(file.fields_of(header), colours);
    } else if (const auto av1 = std::ranges::find(properties, "av1C", &HeifBox::type);
               av1 != properties.end()) {
      colours.planes = (big_at(av1->data, 2, 1) & 0x10) != 0 ? Planes::gray : Planes::colour;
      if (is_described) break;
      const Bytes header = av1_sequence_header(file.fields_of(file.start_of(item)));
      if (!header.empty()) read_av1_colours(file.fields_of(header), colours);
    }
  }
  if (is_overlay) colours.planes = Planes::colour;
  return colours;
}

}  // namespace jfif::extras
