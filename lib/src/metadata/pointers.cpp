#include "metadata/pointers.hpp"

#include <functional>

#include "base/text.hpp"
#include "metadata/carriers.hpp"
#include "metadata/extended_xmp.hpp"
#include "metadata/multi_picture.hpp"
#include "metadata/xmp_packet.hpp"

namespace jfif::metadata {
namespace {

using Node = XmpPacket::Node;
using Kind = Attachment::Kind;

/// One entry of a directory. The first is the picture itself.
struct Item {
  [[nodiscard]] Kind kind() const {
    if (mime.starts_with("video/")) return Kind::video;
    if (mime.starts_with("audio/")) return Kind::sound;
    if (mime == "image/jpeg" && semantic == "GainMap") return Kind::gain_map;
    if (mime == "image/jpeg" && (semantic == "Depth" || semantic == "Confidence")) return Kind::depth_map;
    return mime.starts_with("image/") ? Kind::picture : Kind::data;
  }

  const Node* entry = nullptr;
  const Node* length = nullptr;
  const Node* padding = nullptr;  // The bytes between it and the next.
  std::string_view mime{};
  std::string_view semantic{};
};

/// Zero if it is absent, and small enough to add up.
std::uint64_t number_in(const Node* node) {
  return node != nullptr ? std::min(xmp_number(node->value), std::uint64_t{1} << 48) : 0;
}

constexpr std::array item_spaces{xmp_space::item, xmp_space::depth_item};

std::vector<Item> directory_of(const XmpPacket& packet, std::string_view space) {
  constexpr std::size_t most_items = 256;
  std::vector<Item> items;
  for (const Node& node : packet.nodes()) {
    if (node.space != space) continue;
    const Node* entry = &node;
    while (entry->parent != XmpPacket::none && !entry->is(xmp_space::rdf, "li")) {
      entry = &packet.nodes()[entry->parent];
    }
    if (!entry->is(xmp_space::rdf, "li")) continue;
    if (items.empty() || items.back().entry != entry) {
      if (items.size() == most_items) break;
      items.push_back({entry});
    }
    if (node.name == "Length") items.back().length = &node;
    if (node.name == "Padding") items.back().padding = &node;
    if (node.name == "Mime") items.back().mime = node.value;
    if (node.name == "Semantic") items.back().semantic = node.value;
  }
  return items;
}

/// Where each item starts. Readers count from the end of the file or from the end of the picture, and writers
/// have left gaps at either, so both are tried.
template <class Fits>
std::vector<std::optional<std::size_t>> locate(std::span<const Item> items, std::size_t trailer_size,
                                               Fits fits) {
  std::vector<std::optional<std::size_t>> starts(items.size());
  const auto offer = [&](std::size_t i, std::uint64_t start) {
    const std::uint64_t length = number_in(items[i].length);
    const bool is_inside = length != 0 && start <= trailer_size && length <= trailer_size - start;
    if (!starts[i] && is_inside && fits(items[i], static_cast<std::size_t>(start))) {
      starts[i] = static_cast<std::size_t>(start);
    }
  };
  std::uint64_t at = trailer_size;
  for (std::size_t i = items.size(); i-- > 1;) {
    at -= number_in(items[i].length);
    offer(i, at);
    at -= number_in(items[i - 1].padding);
  }
  at = 0;
  for (std::size_t i = 1; i < items.size(); ++i) {
    at += number_in(items[i - 1].padding);
    offer(i, at);
    at += number_in(items[i].length);
  }
  return starts;
}

bool starts_as(Kind kind, std::string_view mime, Bytes bytes) {
  if (kind == Kind::video) return starts_with(slice(bytes, 4), "ftyp") || mime == "video/quicktime";
  return mime != "image/jpeg" || starts_with(bytes, "\xFF\xD8");
}

/// The same for bytes that may end within a video's signature.
bool may_start_as(const Item& item, Bytes bytes) {
  return starts_as(item.kind(), item.mime, bytes) ||
         (item.kind() == Kind::video && bytes[0] == 0 &&
          std::string_view("ftyp").starts_with(text_of(slice(bytes, 4))));
}

/// Which kinds of attachment the file no longer has.
struct Gone {
  bool gain_map = false;
  bool video = false;
};

void remove_marks(XmpPacket& packet, Gone gone) {
  for (const Node& node : packet.nodes()) {
    const bool marks_gain_map = node.space == xmp_space::gain_map || node.space == xmp_space::apple_gain_map;
    const bool marks_video = node.space == xmp_space::camera &&
                             (node.name.starts_with("MotionPhoto") || node.name.starts_with("MicroVideo"));
    if ((gone.gain_map && marks_gain_map) || (gone.video && marks_video)) packet.remove(node);
  }
}

void remove_directory(XmpPacket& packet, std::string_view space) {
  for (const Node& node : packet.nodes()) {
    // The rest of Dynamic Depth refers to its items by name.
    if (space == xmp_space::depth_item ? node.space.starts_with(xmp_space::dynamic_depth)
                                       : node.space == space) {
      packet.remove(packet.property_of(node));
    }
  }
}

/// A reader that looks only for a namespace's name must not find it once nothing uses it.
void remove_unused_namespaces(std::string& xmp) {
  XmpPacket packet(xmp);
  for (const std::string_view space : {xmp_space::gain_map, xmp_space::apple_gain_map, xmp_space::camera,
                                       xmp_space::container, xmp_space::item}) {
    if (!packet.is_well_formed() || std::ranges::count(packet.nodes(), space, &Node::space) != 0) continue;
    for (const Node& node : packet.nodes()) {
      if (node.space == xmp_space::xmlns && node.value == space) packet.remove(node);
    }
  }
  xmp = packet.edited();
}

/// Runs an edit on each packet, and removes the marks of what has gone.
void edit_pointers(Metadata& metadata, Gone gone, const std::function<void(XmpPacket&)>& edit) {
  edit_carriers(metadata, {.xmp = [&](std::string& xmp) {
                  XmpPacket packet(xmp);
                  edit(packet);
                  remove_marks(packet, gone);
                  if (std::string edited = packet.edited(); edited != xmp) {
                    remove_unused_namespaces(xmp = std::move(edited));
                  }
                }});
  std::erase_if(metadata.other_segments, [&](const ApplicationSegment& segment) {
    return gone.gain_map &&
           (signature::iso_gain_map.matches(segment) || signature::apple_gain_curve.matches(segment));
  });
}

class Mover {
 public:
  Mover(std::span<const Place> before, std::span<const std::optional<Place>> after)
      : before_(before), after_(after) {
    for (const Place& place : before) old_size_ = place.extent.end();
    for (const std::optional<Place>& place : after) new_size_ = place ? place->extent.end() : new_size_;
  }

  [[nodiscard]] bool has_gone(Kind kind) const {
    return std::ranges::count(before_, kind, &Place::kind) != 0 &&
           std::ranges::none_of(
               after_, [&](const std::optional<Place>& place) { return place && place->kind == kind; });
  }

  void move_video_offset(XmpPacket& packet) const {
    const Node* offset = packet.find(xmp_space::camera, "MicroVideoOffset");
    if (offset == nullptr || number_in(offset) > old_size_) return;
    const std::optional<std::size_t> video =
        index_at(old_size_ - static_cast<std::size_t>(number_in(offset)));
    if (video && after_[*video]) packet.set(*offset, text(new_size_ - after_[*video]->extent.at));
  }

  void move_directory(XmpPacket& packet, std::string_view space) const {
    const std::vector<Item> items = directory_of(packet, space);
    const auto starts = locate(items, old_size_, [&](const Item& item, std::size_t start) {
      const std::optional<std::size_t> index = index_at(start);
      return index && (item.kind() == Kind::video) == (before_[*index].kind == Kind::video);
    });
    std::size_t gone = 0;
    const Node* padding = items.empty() ? nullptr : items[0].padding;  // Of the last item that stays,
    std::size_t end = 0;                                               // and where that ends.
    // A gap can only shrink, when what lay in it has gone.
    const auto close_gap = [&](std::size_t next) {
      if (next >= end && number_in(padding) > next - end) packet.set(*padding, text(next - end));
    };
    for (std::size_t i = 1; i < items.size(); ++i) {
      const std::optional<std::size_t> index =
          starts[i] ? index_at(*starts[i]) : only_index_of(items[i].kind());
      if (!index) {
        padding = nullptr;
      } else if (const std::optional<Place>& now = after_[*index]) {
        if (items[i].length != nullptr) packet.set(*items[i].length, text(now->extent.size));
        close_gap(now->extent.at);
        padding = items[i].padding;
        end = now->extent.end();
      } else {
        packet.remove(*items[i].entry);
        ++gone;
      }
    }
    close_gap(new_size_);
    if (gone != 0 && (gone + 1 == items.size() || space == xmp_space::depth_item)) {
      remove_directory(packet, space);
    }
  }

 private:
  [[nodiscard]] std::optional<std::size_t> index_at(std::size_t start) const {
    const auto found = std::ranges::find(before_, start, [](const Place& place) { return place.extent.at; });
    return found != before_.end() ? std::optional(static_cast<std::size_t>(found - before_.begin()))
                                  : std::nullopt;
  }

  /// For an item whose length was wrong before.
  [[nodiscard]] std::optional<std::size_t> only_index_of(Kind kind) const {
    if ((kind != Kind::gain_map && kind != Kind::video) ||
        std::ranges::count(before_, kind, &Place::kind) != 1) {
      return std::nullopt;
    }
    return static_cast<std::size_t>(std::ranges::find(before_, kind, &Place::kind) - before_.begin());
  }

  std::span<const Place> before_;
  std::span<const std::optional<Place>> after_;
  std::size_t old_size_ = 0;
  std::size_t new_size_ = 0;
};

}  // namespace

std::string noun_for(Kind kind) {
  constexpr std::array nouns{"trailing data",   "padding", "video",    "sound",
                             "further picture", "preview", "gain map", "depth map"};
  return nouns[std::min(static_cast<std::size_t>(kind), nouns.size() - 1)];
}

std::size_t start_of_video(Bytes attachment) {
  const std::size_t type_at = text_of(attachment).find("ftyp", 4);
  return type_at == std::string_view::npos ? 0 : type_at - 4;
}

std::vector<Place> places_of(std::span<const Attachment> attachments) {
  std::vector<Place> places;
  for (const Attachment& attachment : attachments) {
    places.push_back(
        {attachment.kind, {places.empty() ? 0 : places.back().extent.end(), attachment.bytes.size()}});
  }
  return places;
}

std::vector<Place> places_in_xmp(const Metadata& metadata, Bytes trailer) {
  std::vector<Place> places;
  const std::string extended = read_extended_xmp(metadata).text;
  for (const std::string_view xmp : {std::string_view(metadata.xmp), std::string_view(extended)}) {
    const XmpPacket packet(xmp);
    for (const std::string_view space : item_spaces) {
      const std::vector<Item> items = directory_of(packet, space);
      const auto starts = locate(items, trailer.size(), [&](const Item& item, std::size_t start) {
        return starts_as(item.kind(), item.mime, trailer.subspan(start));
      });
      for (std::size_t i = 0; i < items.size(); ++i) {
        if (starts[i]) {
          places.push_back(
              {items[i].kind(), {*starts[i], static_cast<std::size_t>(number_in(items[i].length))}});
        }
      }
    }
    if (const std::uint64_t size = number_in(packet.find(xmp_space::camera, "MicroVideoOffset"));
        size <= trailer.size()) {
      const Bytes video = trailer.last(static_cast<std::size_t>(size));
      if (starts_as(Kind::video, {}, video)) {
        places.push_back({Kind::video, {trailer.size() - video.size(), video.size()}});
      }
    }
  }
  return places;
}

std::optional<Place> listed_in_xmp(const Metadata& metadata, std::size_t start, Bytes last) {
  std::optional<Place> found;
  const auto offer = [&](const Item& item, std::uint64_t at) {
    const auto size = static_cast<std::size_t>(std::min<std::uint64_t>(number_in(item.length), SIZE_MAX));
    if (size != 0 && at < last.size() && may_start_as(item, slice(last, at))) {
      found = {item.kind(), {static_cast<std::size_t>(at), size}};
    }
  };
  const std::string extended = read_extended_xmp(metadata).text;
  for (const std::string_view xmp : {std::string_view(metadata.xmp), std::string_view(extended)}) {
    const XmpPacket packet(xmp);
    offer({.length = packet.find(xmp_space::camera, "MicroVideoOffset"), .mime = "video/mp4"},
          start_of_video(last));
    for (const std::string_view space : item_spaces) {
      const std::vector<Item> items = directory_of(packet, space);
      std::uint64_t at = 0;
      for (std::size_t i = 1; i < items.size(); ++i) {
        at += number_in(items[i - 1].padding);
        if (at >= start) offer(items[i], at - start);
        at += number_in(items[i].length);
      }
    }
  }
  return found;
}

std::size_t count_listed(const Metadata& metadata) {
  const ApplicationSegment* index = find_index(metadata);
  std::size_t with_picture = index != nullptr ? read_index(*index).size() : 1;
  const std::string extended = read_extended_xmp(metadata).text;
  for (const std::string_view xmp : {std::string_view(metadata.xmp), std::string_view(extended)}) {
    const XmpPacket packet(xmp);
    const bool has_video = packet.find(xmp_space::camera, "MicroVideoOffset") != nullptr ||
                           number_in(packet.find(xmp_space::camera, "MotionPhoto")) != 0;
    if (has_video) with_picture = std::max<std::size_t>(with_picture, 2);
    for (const std::string_view space : item_spaces) {
      with_picture = std::max(with_picture, directory_of(packet, space).size());
    }
  }
  return with_picture - 1;
}

void move_pointers(Metadata& metadata, std::span<const Place> before,
                   std::span<const std::optional<Place>> after) {
  const Mover mover(before, after);
  edit_pointers(metadata, {mover.has_gone(Kind::gain_map), mover.has_gone(Kind::video)},
                [&](XmpPacket& packet) {
                  if (!mover.has_gone(Kind::video)) mover.move_video_offset(packet);
                  for (const std::string_view space : item_spaces) mover.move_directory(packet, space);
                });
}

void remove_all_pointers(Metadata& metadata) {
  edit_pointers(metadata, {true, true}, [](XmpPacket& packet) {
    for (const std::string_view space : item_spaces) remove_directory(packet, space);
  });
}

std::optional<Kind> kind_of_map(const Metadata& metadata) {
  // A picture that has a gain map bears the same marks as the map, but gives no more than their version.
  constexpr std::size_t iso_version_size = 4;
  const auto has_iso_values = [](const ApplicationSegment& segment) {
    return signature::iso_gain_map.matches(segment) &&
           signature::iso_gain_map.content_of(segment).size() > iso_version_size;
  };
  if (std::ranges::any_of(metadata.other_segments, has_iso_values)) return Kind::gain_map;
  const XmpPacket packet(metadata.xmp);
  if (const Node* type = packet.find(xmp_space::apple_pixels, "AuxiliaryImageType")) {
    return type->value.ends_with("gainmap") ? Kind::gain_map : Kind::depth_map;
  }
  const auto has = [&](std::string_view space) {
    return std::ranges::count(packet.nodes(), space, &Node::space) != 0;
  };
  if ((has(xmp_space::gain_map) || has(xmp_space::apple_gain_map)) && !lists_attachments(metadata)) {
    return Kind::gain_map;
  }
  return has(xmp_space::apple_pixels) ? std::optional(Kind::depth_map) : std::nullopt;
}

}  // namespace jfif::metadata
