// The two kinds of edit that each format of metadata knows how to make.
#pragma once

#include <jfif/contents.hpp>

namespace jfif::metadata {

/// New values for the facts that several formats each keep a copy of.
struct Facts {
  bool is_upright = false;
  std::optional<Size> size{};
  bool swaps_density = false;
  std::optional<Density> density{};
  bool is_srgb = false;
};

/// Takes pictures out of metadata, and keeps the account.
struct Removal {
  enum class Scope : std::uint8_t {
    previews,  ///< What is known to be one.
    unknowns,  ///< And all that is not known to hold no picture.
  };

  /// Attachment::Kind::data is for what only might hold a picture. Parts with one name count as one.
  void add(Attachment::Kind kind, std::string name, std::size_t size) {
    constexpr std::size_t most_names = 64;
    if (removed.size() >= most_names) name = "more of the kind";
    for (Embedded& earlier : removed) {
      if (earlier.kind != kind || earlier.name != name) continue;
      earlier.size += size;
      return;
    }
    removed.push_back({kind, std::move(name), size});
  }
  void add_preview(std::string name, std::size_t size) {
    add(Attachment::Kind::preview, std::move(name), size);
  }
  void add_unknown(std::string name, std::size_t size) { add(Attachment::Kind::data, std::move(name), size); }

  [[nodiscard]] bool takes_unknowns() const { return scope == Scope::unknowns; }

  Scope scope = Scope::previews;
  std::vector<Embedded> removed{};
  /// A whole packet has gone, with its captions and rights, since part of it could not be read.
  bool has_lost_xmp = false;
};

/// Rounded to what JFIF holds, in inches unless centimetres are exact. Nothing if it does not fit.
std::optional<Density> density_of(DensityUnit unit, double x, double y);

}  // namespace jfif::metadata
