#include "metadata/extended_xmp.hpp"

#include <map>

#include "base/md5.hpp"
#include "base/sort.hpp"
#include "base/text.hpp"
#include "metadata/xmp_packet.hpp"

namespace jfif::metadata {
namespace {

using Node = XmpPacket::Node;

constexpr std::size_t digest_size = 32;
constexpr std::size_t chunk_header_size = digest_size + 8;  // Then the whole's size and the chunk's offset.
constexpr std::string_view pointer_name = "HasExtendedXMP";

std::vector<ApplicationSegment> chunks_of(std::string_view text, const std::string& digest) {
  constexpr std::size_t chunk_size = max_payload - signature::extended_xmp.text.size() - chunk_header_size;
  std::vector<ApplicationSegment> chunks;
  for (std::size_t at = 0; at < text.size(); at += chunk_size) {
    ApplicationSegment& chunk = chunks.emplace_back(signature::extended_xmp.segment_with(bytes_of(digest)));
    append_u32(chunk.payload, text.size());
    append_u32(chunk.payload, at);
    append(chunk.payload, bytes_of(text.substr(at, chunk_size)));
  }
  return chunks;
}

std::string pointer_to(const std::string& digest) {
  return text("<rdf:Description rdf:about=\"\" xmlns:rdf=\"", xmp_space::rdf, "\" xmlns:xmpNote=\"",
              xmp_space::note, "\" xmpNote:", pointer_name, "=\"", digest, "\"/>");
}

std::string_view end_of(std::string_view part) {
  return part.substr(part.size());
}

/// The packet's rdf:RDF element, if it is sound and has content.
const Node* root_of(const XmpPacket& packet) {
  const Node* root = packet.find(xmp_space::rdf, "RDF");
  return packet.is_well_formed() && root != nullptr && root->has_elements ? root : nullptr;
}

/// The content of rdf:RDF, with each description declaring the namespaces that it had from further out.
std::string descriptions_of(const XmpPacket& packet, const Node& root) {
  const std::span<const Node> nodes = packet.nodes();
  const auto root_index = static_cast<std::size_t>(&root - nodes.data());
  std::map<std::string_view, std::string_view> inherited;
  std::string descriptions;
  for (std::size_t i = 0; i < nodes.size() && descriptions.size() <= 2 * root.whole.size() + (64 << 10);
       ++i) {
    if (nodes[i].space == xmp_space::xmlns && nodes[i].parent <= root_index) {
      inherited[nodes[i].name] = nodes[i].whole;
    }
    if (nodes[i].parent != root_index || nodes[i].kind != Node::Kind::element) continue;
    auto missing = inherited;
    for (std::size_t j = i + 1; j < nodes.size() && nodes[j].kind == Node::Kind::attribute; ++j) {
      if (nodes[j].space == xmp_space::xmlns) missing.erase(nodes[j].name);
    }
    const auto name_end = static_cast<std::size_t>(end_of(nodes[i].name).data() - nodes[i].whole.data());
    descriptions += nodes[i].whole.substr(0, name_end);
    for (const auto& declaration : missing) descriptions += declaration.second;
    descriptions += nodes[i].whole.substr(name_end);
  }
  return descriptions;
}

/// Without the blanks that writers leave before the closing instruction, as room to edit in.
std::string without_padding(std::string xmp) {
  const std::size_t closing = xmp.rfind("<?xpacket end");
  if (closing == std::string::npos || closing == 0) return xmp;
  const std::size_t start = xmp.find_last_not_of(" \t\r\n", closing - 1) + 1;
  return xmp.erase(start, closing - start);
}

}  // namespace

ExtendedXmp read_extended_xmp(const Metadata& metadata) {
  if (metadata.xmp.find(pointer_name) == std::string::npos) return {};
  const XmpPacket packet(metadata.xmp);
  const Node* pointer = packet.find(xmp_space::note, pointer_name);
  if (pointer == nullptr || pointer->value.size() != digest_size) return {};

  std::map<std::size_t, Bytes> chunks;
  std::size_t size = 0;
  for (const ApplicationSegment& segment : metadata.other_segments) {
    if (!signature::extended_xmp.matches(segment)) continue;
    const Bytes chunk = signature::extended_xmp.content_of(segment);
    if (chunk.size() < chunk_header_size || !starts_with(chunk, pointer->value)) continue;
    size = read_u32(chunk, digest_size);
    // A chunk that comes twice could carry what no edit sees.
    if (!chunks.emplace(read_u32(chunk, digest_size + 4), chunk.subspan(chunk_header_size)).second) return {};
  }
  ExtendedXmp extended{std::string(pointer->value)};
  for (const auto& [offset, chunk] : chunks) {
    if (offset != extended.text.size()) return {};
    extended.text += text_of(chunk);
  }
  return extended.text.size() == size ? extended : ExtendedXmp{};
}

void replace_extended_xmp(Metadata& metadata, const ExtendedXmp& old, const std::string& text) {
  std::vector<ApplicationSegment>& segments = metadata.other_segments;
  const auto is_old = [&](const ApplicationSegment& segment) { return old.is_held_by(segment); };
  const std::ptrdiff_t place = std::ranges::find_if(segments, is_old) - segments.begin();
  std::erase_if(segments, is_old);

  XmpPacket standard(metadata.xmp);
  const Node* pointer = standard.find(xmp_space::note, pointer_name);
  if (pointer == nullptr) return;
  const XmpPacket packet(text);
  if (!packet.is_well_formed() ||
      std::ranges::any_of(packet.nodes(), [&](const Node& node) { return packet.is_property(node); })) {
    const std::string digest = md5_digits(bytes_of(text));
    const std::vector<ApplicationSegment> chunks = chunks_of(text, digest);
    segments.insert(segments.begin() + place, chunks.begin(), chunks.end());
    standard.set(*pointer, digest);
  } else {
    standard.remove(*pointer);
  }
  metadata.xmp = standard.edited();
}

void join_xmp(Metadata& metadata) {
  const ExtendedXmp extended = read_extended_xmp(metadata);
  if (extended.text.empty()) return;
  const XmpPacket second(extended.text);
  const Node* second_root = root_of(second);
  if (second_root == nullptr || root_of(XmpPacket(metadata.xmp)) == nullptr) return;
  replace_extended_xmp(metadata, extended, {});
  XmpPacket first(metadata.xmp);
  const Node* root = root_of(first);
  if (root == nullptr) return;
  first.replace(end_of(root->value), descriptions_of(second, *second_root));
  metadata.xmp = first.edited();
}

void split_xmp(Metadata& metadata) {
  join_xmp(metadata);
  metadata.xmp = without_padding(std::move(metadata.xmp));
  if (metadata.xmp.size() <= Metadata::max_xmp_size) return;

  XmpPacket standard(metadata.xmp);
  XmpPacket extension = standard;
  std::vector<const Node*> properties;
  for (const Node& node : standard.nodes()) {
    if (standard.is_property(node)) properties.push_back(&node);
    if (node.kind == Node::Kind::remark && node.whole.starts_with("<?xpacket")) extension.remove(node);
  }
  sort_by(properties, [](const Node* node) { return SIZE_MAX - node->whole.size(); });
  std::size_t size = metadata.xmp.size() + pointer_to(std::string(digest_size, '0')).size();
  for (const Node* property : properties) {
    const bool moves = size > Metadata::max_xmp_size || property->is(xmp_space::note, pointer_name);
    if (moves) size -= std::min(size, property->whole.size());
    (moves ? standard : extension).remove(*property);
  }

  // What cannot be taken apart moves whole.
  const Node* root = root_of(standard);
  const bool is_split = root != nullptr && size <= Metadata::max_xmp_size;
  const std::string moved = is_split ? extension.edited() : metadata.xmp;
  const std::string digest = md5_digits(bytes_of(moved));
  if (is_split) standard.replace(end_of(root->value), pointer_to(digest));
  metadata.xmp = is_split ? standard.edited() : xmp_of(pointer_to(digest));
  const std::vector<ApplicationSegment> chunks = chunks_of(moved, digest);
  metadata.other_segments.insert(metadata.other_segments.begin(), chunks.begin(), chunks.end());
}

}  // namespace jfif::metadata
