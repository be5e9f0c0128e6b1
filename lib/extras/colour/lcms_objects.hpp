// Owners for the objects of Little CMS.
#pragma once

#include <memory>

#include "colour/lcms_library.hpp"
#include "util/bytes.hpp"

namespace jfif::extras {

template <auto Free>
struct FreedBy {
  template <class Object>
  void operator()(Object* object) const {
    (lcms().*Free)(object);
  }
};
using Profile = std::unique_ptr<void, FreedBy<&Lcms::cmsCloseProfile>>;
using Transform = std::unique_ptr<void, FreedBy<&Lcms::cmsDeleteTransform>>;
using ToneCurve = std::unique_ptr<cmsToneCurve, FreedBy<&Lcms::cmsFreeToneCurve>>;

inline Profile open_profile(Bytes bytes) {
  if (bytes.empty()) return nullptr;  // Without loading the library.
  return Profile(lcms().cmsOpenProfileFromMem(bytes.data(), static_cast<cmsUInt32Number>(bytes.size())));
}

/// Null if the profile cannot be used. The formats and flags are those of Little CMS.
inline Transform transform_to_srgb(Bytes profile, cmsUInt32Number from, cmsUInt32Number to,
                                   cmsUInt32Number flags = 0) {
  const Profile source = open_profile(profile);
  const Profile srgb(source ? lcms().cmsCreate_sRGBProfile() : nullptr);
  if (!srgb) return nullptr;
  // Browsers take the perceptual table as it is. For a version 4 profile, Little CMS would also move its
  // black.
  lcms().cmsSetProfileVersion(srgb.get(), 2.1);
  return Transform(lcms().cmsCreateTransform(source.get(), from, srgb.get(), to, INTENT_PERCEPTUAL, flags));
}

}  // namespace jfif::extras
