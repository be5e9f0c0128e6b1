#pragma once

#include <string>

#include "base/bytes.hpp"

namespace jfif::metadata {

/// The namespaces that the library looks for. Files may give them any prefix.
namespace xmp_space {
inline constexpr std::string_view xmlns = "http://www.w3.org/2000/xmlns/";
inline constexpr std::string_view rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
inline constexpr std::string_view tiff = "http://ns.adobe.com/tiff/1.0/";
inline constexpr std::string_view exif = "http://ns.adobe.com/exif/1.0/";
inline constexpr std::string_view photoshop = "http://ns.adobe.com/photoshop/1.0/";
inline constexpr std::string_view dublin_core = "http://purl.org/dc/elements/1.1/";
inline constexpr std::string_view note = "http://ns.adobe.com/xmp/note/";
inline constexpr std::string_view thumbnail = "http://ns.adobe.com/xap/1.0/g/img/";
inline constexpr std::string_view gain_map = "http://ns.adobe.com/hdr-gain-map/1.0/";
inline constexpr std::string_view apple_gain_map = "http://ns.apple.com/HDRGainMap/1.0/";
inline constexpr std::string_view apple_pixels = "http://ns.apple.com/pixeldatainfo/1.0/";
inline constexpr std::string_view camera = "http://ns.google.com/photos/1.0/camera/";
inline constexpr std::string_view container = "http://ns.google.com/photos/1.0/container/";
inline constexpr std::string_view item = "http://ns.google.com/photos/1.0/container/item/";
inline constexpr std::string_view dynamic_depth =
    "http://ns.google.com/photos/dd/1.0/";  // The start of several.
inline constexpr std::string_view depth_item = "http://ns.google.com/photos/dd/1.0/item/";
inline constexpr std::string_view depth_map = "http://ns.google.com/photos/1.0/depthmap/";
inline constexpr std::string_view image = "http://ns.google.com/photos/1.0/image/";
inline constexpr std::string_view audio = "http://ns.google.com/photos/1.0/audio/";
}  // namespace xmp_space

/// Finds the elements and attributes of an XMP packet, and edits them so that all other bytes stay as they
/// are. It reads as far as the XML is well formed, and expands no entities.
class XmpPacket {
 public:
  static constexpr std::size_t none = SIZE_MAX;

  struct Node {
    /// A remark is a comment, an instruction, or text between elements.
    enum class Kind : std::uint8_t { element, attribute, remark };

    [[nodiscard]] bool is(std::string_view in, std::string_view local) const {
      return name == local && space == in;
    }

    std::string_view space{};
    std::string_view name{};
    std::string_view whole{};  // An attribute's takes in the space before it.
    std::string_view value{};  // Without white space around it. An element's is all between its tags.
    std::size_t parent = none;
    Kind kind = Kind::element;
    bool has_elements = false;
  };

  /// The text must outlive the packet.
  explicit XmpPacket(std::string_view text);

  /// In the order of the text.
  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }
  [[nodiscard]] bool is_well_formed() const { return is_well_formed_; }
  [[nodiscard]] const Node* find(std::string_view space, std::string_view name) const;
  /// Whether it is a property of the picture itself, and not a part of one.
  [[nodiscard]] bool is_property(const Node& node) const;
  /// The property that a node belongs to, or the node if there is none.
  [[nodiscard]] const Node& property_of(const Node& node) const;
  const Node& property_of(const Node&&) const = delete;

  /// "XMP's Thumbnails", for messages.
  [[nodiscard]] std::string name_of(const Node& node) const;

  /// `part` lies within the text. An edit within a part that is replaced is void.
  void replace(std::string_view part, std::string with);
  void set(const Node& node, std::string value);
  void remove(const Node& node) { replace(node.whole, {}); }
  [[nodiscard]] std::string edited() const;

 private:
  struct Edit {
    Extent part;
    std::string with;
  };

  std::string_view text_;
  std::vector<Node> nodes_;
  std::vector<Edit> edits_;
  bool is_well_formed_ = false;
};

/// A packet of these rdf:Description elements.
std::string xmp_of(std::string_view descriptions);

/// The whole number that a value starts with, or 0.
std::uint64_t xmp_number(std::string_view value);

}  // namespace jfif::metadata
