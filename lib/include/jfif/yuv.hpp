// Pictures as planes of Y, Cb and Cr (also called U and V), which is how JPEG, cameras and video have them.
// The matrix is BT.601's, and chroma lies in the centre of the pixels that it covers.
#pragma once

#include <array>
#include <jfif/image.hpp>
#include <optional>

namespace jfif {

/// `automatic` lets a tuned encoder choose for the picture and the quality. Untuned, it is 4:2:0.
enum class Subsampling : std::uint8_t { s444, s422, s440, s420, s411, automatic };

enum class YuvLayout : std::uint8_t {
  planar,  ///< Three planes: Y, Cb, Cr. With the last two null, the picture is gray.
  nv12,    ///< Two planes: Y, and pairs of Cb and Cr. At 4:2:2 and 4:4:4 this is NV16 and NV24.
  yuyv,    ///< One plane of Y, Cb, Y, Cr for each two pixels, or last odd one. Always 4:2:2.
};

enum class YuvRange : std::uint8_t {
  full,   ///< 0 to 255, as in JPEG.
  video,  ///< Y from 16 to 235 and chroma from 16 to 240. It is expanded, and clipped beyond those.
};

/// Samples that the caller owns. A chroma plane's sides are the picture's, divided and rounded up.
struct YuvView {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  /// The top row of each plane, and the bytes from one row to the next, which may be negative.
  std::array<const std::uint8_t*, 3> planes{};
  std::array<std::ptrdiff_t, 3> strides{};
  Subsampling subsampling = Subsampling::s420;
  YuvLayout layout = YuvLayout::planar;
  YuvRange range = YuvRange::full;
};

/// One plane that may be written to. Bytes between rows are never touched.
struct MutablePlane {
  std::uint8_t* data = nullptr;
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::ptrdiff_t stride = 0;
};

using MutablePlanes = std::array<MutablePlane, 3>;

/// Full-range planes that own their samples.
struct YuvImage {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  /// Y, Cb and Cr, each as a gray picture. The last two are empty for a gray file.
  std::array<Image, 3> planes{};
  /// Unset for gray, and for the rare samplings that have no name here. Those cannot be encoded again.
  std::optional<Subsampling> subsampling{};

  [[nodiscard]] YuvView view() const noexcept {
    YuvView view{
        .width = width, .height = height, .subsampling = subsampling.value_or(Subsampling::automatic)};
    for (std::size_t i = 0; i < planes.size() && !planes[i].pixels.empty(); ++i) {
      view.planes[i] = planes[i].pixels.data();
      view.strides[i] = planes[i].stride();
    }
    return view;
  }
};

}  // namespace jfif
