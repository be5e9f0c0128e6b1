// The boxes of a HEIC or AVIF file (ISO/IEC 23008-12), for what libheif does not tell or gets wrong.
#pragma once

#include <map>
#include <set>

#include "formats/heif/fields.hpp"

namespace jfif::extras {

struct HeifBox {
  std::string_view type;
  Bytes data;
};

class HeifFile {
 public:
  using Item = std::uint32_t;

  struct Reference {
    std::string type;
    Item from = 0;
    std::vector<Item> to{};
  };

  /// Throws if the file is cut off or has no still picture.
  explicit HeifFile(std::vector<std::uint8_t> bytes);
  HeifFile(const HeifFile&) = delete;
  HeifFile& operator=(const HeifFile&) = delete;

  /// "HEIC" or "AVIF".
  [[nodiscard]] std::string_view format() const { return format_; }
  /// The file without the primary picture's turns and crop, and without the references of tone-mapped items.
  [[nodiscard]] Bytes for_libheif() const { return bytes_; }
  [[nodiscard]] HeifFields fields_of(Bytes data) const { return {data, format_}; }
  /// At the top level.
  [[nodiscard]] bool has_box(std::string_view type) const;

  [[nodiscard]] Item primary() const { return primary_; }
  [[nodiscard]] const std::map<Item, std::string_view>& types() const { return types_; }
  [[nodiscard]] std::string_view type_of(Item item) const;
  [[nodiscard]] const std::vector<Reference>& references() const { return references_; }
  /// Those of all items.
  [[nodiscard]] const std::vector<HeifBox>& properties() const { return properties_; }
  [[nodiscard]] std::vector<HeifBox> properties_of(Item item) const;
  [[nodiscard]] bool has_alpha() const;
  /// The first stretch of its data, or none.
  [[nodiscard]] Bytes start_of(Item item) const;

 private:
  struct Association {
    Item item;
    std::size_t property;
    Bytes field;
  };

  /// Of the primary picture.
  [[nodiscard]] std::set<Item> auxiliary_items() const;
  void read_types();
  void read_locations();
  void read_references();
  void read_associations(Bytes box);
  void hide_transformations();
  void hide_tone_mapped_items();
  std::span<std::uint8_t> writable(Bytes part);

  std::vector<std::uint8_t> bytes_;
  std::string_view format_;
  Bytes meta_;
  Item primary_ = 0;
  std::map<Item, std::string_view> types_;
  std::map<Item, Bytes> starts_;
  std::vector<Reference> references_;
  std::vector<HeifBox> properties_;
  std::vector<Association> associations_;
};

}  // namespace jfif::extras
