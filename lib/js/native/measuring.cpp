// The export that compares pictures.
#include "pixels.hpp"

namespace jfif::js {
namespace {

/// Calls use(view) with an image's pixels, or with those of a JPEG file.
template <class Use>
std::optional<double> with_picture(Argument picture, Use use) {
  if (picture.kind() != Kind::bytes) {
    Pixels pixels(picture);
    return use(pixels.rows(0, pixels.height));
  }
  const Decoded decoded = decode(Copy(picture), {.fail_on_damage = true});
  return use(decoded.image.view());
}

}  // namespace

extern "C" JFIF_EXPORT(ssimulacra2) Value jfif_js_ssimulacra2(Value original, Value distorted) {
  return guarded([&] {
    return written(with_picture({original, "the original"}, [&](const ImageView& first) {
      return with_picture({distorted, "the copy"},
                          [&](const ImageView& second) { return ssimulacra2(first, second); });
    }));
  });
}

}  // namespace jfif::js
