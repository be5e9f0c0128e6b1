#pragma once

#include "dsp/plane_layout.hpp"
#include "simd/isa.hpp"

namespace jfif::dsp {

/// One row of each of a picture's channels.
using ChannelRows = std::span<const std::uint16_t* const>;

/// Upsamples whole planes of any precision and converts their colours, a row at a time and with libjpeg's
/// rounding. Each thread needs its own.
class DeepChannels {
 public:
  struct Source {
    const Frame& frame;
    std::span<const Image16> planes;
    ColourSpace colours;
    unsigned precision;
    /// libjpeg interpolates between the samples of a DCT, and repeats lossless ones.
    bool interpolates;
  };

  /// `count` is 1 for gray, 3 for RGB and 4 for CMYK. For unknown colours it is the number of components.
  DeepChannels(const Source& source, std::size_t count, Isa isa);

  /// They are valid until the next call.
  ChannelRows row(std::uint32_t y);

 private:
  const std::uint16_t* upsampled(std::size_t component, std::uint32_t y);
  void convert_ycbcr();
  void convert_inks();
  void convert_to_luma();
  [[nodiscard]] std::uint16_t* room(std::size_t index) { return &scratch_[index * stride_]; }
  /// Where converted channels go, after the upsampled components.
  [[nodiscard]] std::uint16_t* room_for_channel(std::size_t channel) {
    return room(source_.planes.size() + channel);
  }

  Source source_;
  std::size_t count_;
  Isa isa_;
  std::size_t width_;
  std::size_t stride_;
  std::array<PlaneLayout::Plane, max_components> smoothing_{};
  std::vector<std::uint16_t> scratch_;
  std::vector<const std::uint16_t*> rows_;
};

}  // namespace jfif::dsp
