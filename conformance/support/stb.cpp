#include "support/stb.hpp"

// Static, because the programs' own copy of stb_image, without JPEG, may be linked in too.
#define STB_IMAGE_STATIC
#define STB_IMAGE_WRITE_STATIC
#define STBI_ONLY_BMP
#define STBI_ONLY_JPEG
#define STBI_ONLY_PNG
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb_image.h>
#include <stb_image_write.h>

namespace jfif::stb {

Image decode(Bytes file, PixelFormat format) {
  int width = 0;
  int height = 0;
  const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> pixels(
      stbi_load_from_memory(file.data(), static_cast<int>(file.size()), &width, &height, nullptr,
                            static_cast<int>(bytes_per_pixel(format))),
      stbi_image_free);
  if (!pixels) throw std::runtime_error(std::string("stb_image: ") + stbi_failure_reason());
  Image image(static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(height), format);
  std::copy_n(pixels.get(), image.pixels.size(), image.pixels.begin());
  return image;
}

std::size_t encoded_size(const ImageView& source, int quality) {
  std::size_t size = 0;
  const auto count = [](void* total, void*, int bytes) {
    *static_cast<std::size_t*>(total) += static_cast<std::size_t>(bytes);
  };
  stbi_write_jpg_to_func(count, &size, static_cast<int>(source.width), static_cast<int>(source.height),
                         static_cast<int>(bytes_per_pixel(source.format)), source.data, quality);
  return size;
}

}  // namespace jfif::stb
