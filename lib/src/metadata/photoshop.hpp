// Photoshop's image resources, in APP13. They hold IPTC, a thumbnail, and more copies of the facts.
#pragma once

#include "base/bytes.hpp"
#include "metadata/edits.hpp"

namespace jfif::metadata {

struct Resource {
  static constexpr std::uint16_t iptc = 0x0404;
  static constexpr std::uint16_t exif = 0x0422;
  static constexpr std::uint16_t second_exif = 0x0423;
  static constexpr std::uint16_t xmp = 0x0424;

  std::uint16_t id = 0;
  std::string head{};  // All before the size. It is empty for a rest that cannot be read.
  std::vector<std::uint8_t> data{};

  bool operator==(const Resource&) const = default;
};

/// An item of IPTC's list: 1C, a record, a number, and a size of 15 bits. Longer ones are not text.
struct DataSet {
  static constexpr std::size_t head_size = 5;

  /// Takes the next off `rest`, if one is there.
  static std::optional<DataSet> take_from(Bytes& rest);

  std::uint8_t record = 0;
  std::uint8_t number = 0;
  Bytes whole{};
};

/// From all of the segments, as one may continue in the next.
std::vector<Resource> read_resources(const Metadata& metadata);
void replace_resources(Metadata& metadata, std::span<const Resource> resources);

std::optional<Density> photoshop_density(std::span<const Resource> resources);
void set_photoshop_facts(std::span<Resource> resources, const Facts& facts);
void remove_from_photoshop(std::vector<Resource>& resources, Removal& removal);

}  // namespace jfif::metadata
