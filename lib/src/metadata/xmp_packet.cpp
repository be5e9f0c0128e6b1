#include "metadata/xmp_packet.hpp"

#include <charconv>

#include "base/sort.hpp"
#include "base/text.hpp"

namespace jfif::metadata {
namespace {

using namespace std::string_view_literals;
using Node = XmpPacket::Node;

constexpr auto npos = std::string_view::npos;
constexpr std::string_view blanks = " \t\r\n\0"sv;

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

/// Cuts XML into nodes. Its bounds are far beyond real packets, and keep time and memory small.
class Scanner {
 public:
  Scanner(std::string_view text, std::vector<Node>& nodes) : text_(text), nodes_(nodes) {}

  /// Returns whether all of the text was well formed.
  bool run() {
    constexpr std::size_t most_nodes = 150'000;
    while (at_ < text_.size()) {
      if (nodes_.size() > most_nodes || !read_next()) return false;
    }
    return open_.empty();
  }

 private:
  struct Open {
    std::size_t node;
    std::size_t start;
    std::size_t content;
    std::size_t bindings;
    std::string_view name;
  };
  struct Binding {
    std::string_view prefix;
    std::string_view space;
  };

  [[nodiscard]] std::string_view since(std::size_t start) const { return text_.substr(start, at_ - start); }
  [[nodiscard]] bool sees(std::string_view word) const { return text_.substr(at_).starts_with(word); }
  void skip_blanks() { at_ = std::min(text_.find_first_not_of(blanks, at_), text_.size()); }

  bool skip_past(std::string_view word) {
    const std::size_t found = text_.find(word, at_);
    if (found != npos) at_ = found + word.size();
    return found != npos;
  }

  std::string_view take_name() {
    const std::size_t start = at_;
    at_ = std::min(text_.find_first_of(" \t\r\n\0/<>='\""sv, at_), text_.size());
    return since(start);
  }

  bool read_next() {
    const std::size_t start = at_;
    if (sees("</")) return close_element();
    if (sees("<!--") || sees("<?") || sees("<![CDATA[")) {
      if (!skip_past(sees("<?") ? "?>" : sees("<!--") ? "-->" : "]]>")) return false;
    } else if (sees("<")) {
      return open_element();
    } else {
      at_ = std::min(text_.find('<', at_), text_.size());
      const bool is_all_content = !open_.empty() && open_.back().content == start && sees("</");
      if (is_all_content || trimmed(since(start)).empty()) return true;
    }
    nodes_.push_back({.whole = since(start),
                      .value = trimmed(since(start)),
                      .parent = open_.empty() ? XmpPacket::none : open_.back().node,
                      .kind = Node::Kind::remark});
    return true;
  }

  bool open_element() {
    constexpr std::size_t most_depth = 64;
    Open element{nodes_.size(), at_++, 0, bindings_.size(), {}};
    element.name = take_name();
    if (element.name.empty() || open_.size() == most_depth) return false;
    if (!open_.empty()) nodes_[open_.back().node].has_elements = true;
    // Until its end is found, it spans nothing.
    nodes_.push_back({.name = element.name,
                      .whole = since(at_),
                      .value = since(at_),
                      .parent = open_.empty() ? XmpPacket::none : open_.back().node});
    const bool is_sound = take_attributes(element.node);
    for (Node& node : std::span(nodes_).subspan(element.node)) resolve(node);
    if (!is_sound) return false;

    const bool is_empty = sees("/>");
    element.content = at_ += is_empty ? 2 : 1;
    open_.push_back(element);
    if (is_empty) finish(at_);
    return true;
  }

  bool take_attributes(std::size_t element) {
    constexpr std::size_t most_attributes = 10'000;
    constexpr std::size_t most_bindings = 200;
    while (nodes_.size() - element < most_attributes && bindings_.size() < most_bindings) {
      const std::size_t start = at_;
      skip_blanks();
      if (sees(">") || sees("/>")) return true;
      const std::string_view name = take_name();
      skip_blanks();
      if (name.empty() || !sees("=")) return false;
      ++at_;
      skip_blanks();
      if (!sees("'") && !sees("\"")) return false;
      const std::size_t quote = at_++;
      if (!skip_past(text_.substr(quote, 1))) return false;
      const std::string_view value = trimmed(text_.substr(quote + 1, at_ - quote - 2));
      nodes_.push_back({.name = name,
                        .whole = since(start),
                        .value = value,
                        .parent = element,
                        .kind = Node::Kind::attribute});
      if (name == "xmlns" || name.starts_with("xmlns:")) {
        bindings_.push_back({name.substr(std::min<std::size_t>(6, name.size())), value});
      }
    }
    return false;
  }

  void resolve(Node& node) const {
    const std::size_t colon = node.name.find(':');
    const std::string_view prefix = colon == npos ? "" : node.name.substr(0, colon);
    if (prefix == "xmlns" || node.name == "xmlns") node.space = xmp_space::xmlns;
    node.name.remove_prefix(colon + 1);
    if (!node.space.empty() || (prefix.empty() && node.kind == Node::Kind::attribute)) return;
    const auto binding = std::find_if(bindings_.rbegin(), bindings_.rend(),
                                      [&](const Binding& each) { return each.prefix == prefix; });
    if (binding != bindings_.rend()) node.space = binding->space;
  }

  bool close_element() {
    const std::size_t content_end = at_;
    at_ += 2;
    const bool matches = !open_.empty() && take_name() == open_.back().name;
    skip_blanks();
    if (!matches || !sees(">")) return false;
    ++at_;
    finish(content_end);
    return true;
  }

  void finish(std::size_t content_end) {
    const Open element = open_.back();
    open_.pop_back();
    nodes_[element.node].whole = since(element.start);
    nodes_[element.node].value = trimmed(text_.substr(element.content, content_end - element.content));
    bindings_.resize(element.bindings);
  }

  std::string_view text_;
  std::vector<Node>& nodes_;
  std::size_t at_ = 0;
  std::vector<Open> open_;
  // Careless writers use these without declaring them.
  std::vector<Binding> bindings_{
      {"rdf", xmp_space::rdf}, {"tiff", xmp_space::tiff}, {"exif", xmp_space::exif}};
};

}  // namespace

XmpPacket::XmpPacket(std::string_view text) : text_(text) {
  is_well_formed_ = Scanner(text, nodes_).run();
}

const Node* XmpPacket::find(std::string_view space, std::string_view name) const {
  const auto found = std::ranges::find_if(nodes_, [&](const Node& node) { return node.is(space, name); });
  return found != nodes_.end() ? &*found : nullptr;
}

bool XmpPacket::is_property(const Node& node) const {
  if (node.parent == none || node.space.empty() || node.space == xmp_space::rdf ||
      node.space == xmp_space::xmlns) {
    return false;
  }
  const std::size_t grandparent = nodes_[node.parent].parent;
  return grandparent != none && nodes_[grandparent].is(xmp_space::rdf, "RDF");
}

const Node& XmpPacket::property_of(const Node& node) const {
  for (const Node* outer = &node;; outer = &nodes_[outer->parent]) {
    if (is_property(*outer)) return *outer;
    if (outer->parent == none) return node;
  }
}

std::string XmpPacket::name_of(const Node& node) const {
  constexpr std::size_t longest = 40;
  const std::string_view name = property_of(node).name;
  return name.empty() ? "a remark in XMP" : text("XMP's ", name.substr(0, longest));
}

void XmpPacket::replace(std::string_view part, std::string with) {
  edits_.push_back({{static_cast<std::size_t>(part.data() - text_.data()), part.size()}, std::move(with)});
}

void XmpPacket::set(const Node& node, std::string value) {
  if (!node.value.empty() && !node.has_elements) replace(node.value, std::move(value));
}

std::string XmpPacket::edited() const {
  std::vector<const Edit*> order;
  order.reserve(edits_.size());
  for (const Edit& edit : edits_) order.push_back(&edit);
  sort_by(order, [](const Edit* edit) { return std::pair(edit->part.at, SIZE_MAX - edit->part.size); });
  std::string result;
  std::size_t done = 0;
  for (const Edit* edit : order) {
    if (edit->part.at < done) continue;
    result.append(text_, done, edit->part.at - done).append(edit->with);
    done = edit->part.end();
  }
  return result.append(text_, done);
}

std::string xmp_of(std::string_view descriptions) {
  return text(R"(<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf=")", xmp_space::rdf, "\">",
              descriptions, "</rdf:RDF></x:xmpmeta>");
}

std::uint64_t xmp_number(std::string_view value) {
  std::uint64_t number = 0;
  std::from_chars(value.data(), value.data() + value.size(), number);
  return number;
}

}  // namespace jfif::metadata
