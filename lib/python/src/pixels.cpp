#include "pixels.hpp"

#include "memory.hpp"

namespace jfif::python {
namespace {

std::size_t bytes_for(Size size, std::size_t channels) {
  const std::uint64_t count = std::uint64_t{size.width} * size.height;
  if (count > PTRDIFF_MAX / channels) throw std::bad_alloc();
  return static_cast<std::size_t>(count) * channels;
}

}  // namespace

Pixels::Pixels(Image image) {
  const auto owner = std::make_shared<Image>(std::move(image));
  *this = Pixels(owner->view(), owner);
}

Pixels::Pixels(const ImageView& view, const std::shared_ptr<void>& owner)
    : size_{view.width, view.height},
      channels_(bytes_per_pixel(view.format)),
      memory_(owner, const_cast<std::uint8_t*>(view.data)) {}

Pixels::Pixels(Size size, std::size_t channels)
    : size_(size), channels_(channels), memory_(allocate(bytes_for(size, channels))) {}

Pixels::Pixels(Size size, std::size_t channels, Limits& limits) {
  claim_memory(bytes_for(size, channels), "the pixels", limits);
  *this = Pixels(size, channels);
}

nb::object Pixels::to_numpy() const {
  if (channels_ == 0) return nb::none();
  const nb::capsule owner(new Pixels(*this),
                          [](void* pixels) noexcept { delete static_cast<Pixels*>(pixels); });
  const std::array<std::size_t, 3> shape{size_.height, size_.width, channels_};
  return nb::cast(nb::ndarray<nb::numpy, std::uint8_t>(data(), channels_ == 1 ? 2 : 3, shape.data(), owner));
}

nb::object to_numpy(Image16 image) {
  std::vector<std::size_t> shape{image.height, image.width};
  if (image.channels != 1) shape.push_back(image.channels);
  return to_numpy(std::move(image.samples), shape);
}

}  // namespace jfif::python
