#include "planes.hpp"

namespace jfif::python {
namespace {

/// The size of a plane whose bytes go in pairs, along a last axis of two or side by side in its rows.
Size size_in_pairs(const Array& array) {
  const auto [width, height] = array.size();
  if (array.channels() == 2) return {width, height};
  if (array.channels() == 1 && width % 2 == 0) return {width / 2, height};
  throw array.wrong_shape("(rows, columns, 2) or (rows, 2 * columns)");
}

Size size_in_bytes(const Array& array) {
  if (array.channels() != 1) throw array.wrong_shape("(rows, columns)");
  return array.size();
}

Subsampling subsampling_of(Size luma, Size chroma, Subsampling named, const Array& array) {
  using enum Subsampling;
  std::string shapes;
  for (const auto& [candidate, cover] :
       {std::pair{s444, Size{1, 1}}, {s422, {2, 1}}, {s420, {2, 2}}, {s440, {1, 2}}, {s411, {4, 1}}}) {
    if (named != automatic && named != candidate) continue;
    const Size size{(luma.width + cover.width - 1) / cover.width,
                    (luma.height + cover.height - 1) / cover.height};
    if (size == chroma) return candidate;
    shapes += (shapes.empty() ? "" : " or ") + std::to_string(size.height) + " by " +
              std::to_string(size.width) + " for '" + std::string(word_for(candidate)) + "'";
  }
  throw array.wrong_shape("that of a chroma plane, " + shapes);
}

}  // namespace

Planes::Planes(const nb::tuple& arrays, YuvLayout layout, YuvRange range, Subsampling subsampling)
    : view_{.layout = layout, .range = range} {
  const bool is_gray = arrays[1].is_none() && arrays[2].is_none();
  const std::size_t count = layout == YuvLayout::nv12 ? 2 : layout == YuvLayout::yuyv || is_gray ? 1 : 3;
  constexpr std::array names{"y", "u", "v"};
  for (std::size_t c = 0; c < names.size(); ++c) {
    if (c < count) {
      arrays_.emplace_back(arrays[c], names[c], Access::read);
    } else if (!arrays[c].is_none()) {
      throw WrongType(names[c], "None in this layout", arrays[c]);
    }
  }

  const Size luma = layout == YuvLayout::yuyv ? size_in_pairs(arrays_[0]) : size_in_bytes(arrays_[0]);
  view_.width = luma.width;
  view_.height = luma.height;
  if (layout == YuvLayout::yuyv) {
    if (luma.width % 2 != 0) throw arrays_[0].wrong_shape("even in width");
    if (subsampling != Subsampling::automatic && subsampling != Subsampling::s422) {
      throw wrong_value("subsampling", "'422' in this layout", word_for(subsampling));
    }
  } else if (count > 1) {
    const Size chroma = count == 2 ? size_in_pairs(arrays_[1]) : size_in_bytes(arrays_[1]);
    view_.subsampling = subsampling_of(luma, chroma, subsampling, arrays_[1]);
    if (count == 3) arrays_[2].require_shape(chroma, 1);
  }
}

YuvView Planes::view() {
  for (std::size_t c = rows_.size(); c < arrays_.size(); ++c) {
    const Array::Rows& rows = rows_.emplace_back(arrays_[c].to_read());
    view_.planes[c] = rows.data;
    view_.strides[c] = rows.stride;
  }
  return view_;
}

}  // namespace jfif::python
