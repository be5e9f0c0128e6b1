// What every file that we write must pass.
#pragma once

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/oracle.hpp"
#include "support/stb.hpp"

namespace jfif::test {

/// Throws unless libjpeg-turbo reads the file without a warning, to the same pixels as we do, stb_image reads
/// it too, and our checker has nothing to say. Returns the pixels.
inline Image judged(const File& file) {
  Image image = oracle::decode(file);
  if (!same_pixels(image, decode(file, {.strict = true}).image)) {
    throw std::runtime_error("our pixels are not libjpeg-turbo's");
  }
  // stb_image upsamples in its own way, which shows only where colour changes from pixel to pixel.
  const Image second = stb::decode(file, PixelFormat::gray);
  if (psnr(second.view(), decode(file, {.format = PixelFormat::gray}).image.view()) < 45) {
    throw std::runtime_error("stb_image sees another picture");
  }
  if (const std::vector<Finding> findings = check(file); !findings.empty()) {
    throw std::runtime_error(findings[0].message);
  }
  return image;
}

inline oracle::Settings oracle_settings(const EncodeOptions& options) {
  return {.quality = options.quality,
          .sampling = {luma_sampling(options.subsampling)},
          .optimize = options.optimize,
          .restart_interval = options.restart_interval};
}

/// Our file and libjpeg-turbo's, at equal settings.
struct Pair {
  Pair(const Image& picture, const EncodeOptions& options)
      : ours(encode(picture.view(), options)),
        theirs(oracle::encode(picture.view(), oracle_settings(options))),
        our_psnr(psnr(judged(ours).view(), picture.view())),
        their_psnr(psnr(oracle::decode(theirs).view(), picture.view())) {}

  void check_is_no_worse() const {
    CHECK(ours.size() <= theirs.size() + theirs.size() / 100);
    CHECK(our_psnr >= their_psnr - 0.05);
  }

  File ours;
  File theirs;
  double our_psnr;
  double their_psnr;
};

/// By the measure that this tuning aims at.
inline double score_for(Tune tune, const Image& picture, const File& file) {
  const Image decoded = judged(file);
  return tune == Tune::psnr ? psnr(decoded.view(), picture.view())
                            : ssimulacra2(picture.view(), decoded.view()).value();
}

}  // namespace jfif::test
