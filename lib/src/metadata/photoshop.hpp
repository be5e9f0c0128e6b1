// Photoshop's image resources, in APP13. They hold IPTC, a thumbnail, and more copies of the facts.
#pragma once

#include "base/bytes.hpp"
#include "metadata/edits.hpp"

namespace jfif::metadata {

struct Resource {
  static constexpr std::uint16_t exif = 0x0422;
  static constexpr std::uint16_t second_exif = 0x0423;
  static constexpr std::uint16_t xmp = 0x0424;

  std::uint16_t id = 0;
  std::string head{};  // All before the size. It is empty for a rest that cannot be read.
  std::vector<std::uint8_t> data{};

  bool operator==(const Resource&) const = default;
};

/// From all of the segments, as one may continue in the next.
std::vector<Resource> read_resources(const Metadata& metadata);
void replace_resources(Metadata& metadata, std::span<const Resource> resources);

std::optional<Density> photoshop_density(std::span<const Resource> resources);
void set_photoshop_facts(std::span<Resource> resources, const Facts& facts);
void remove_from_photoshop(std::vector<Resource>& resources, Removal& removal);

}  // namespace jfif::metadata
