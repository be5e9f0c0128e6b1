// Owners for the objects of Little CMS.
#pragma once

#include <lcms2.h>

#include <memory>

#include "util/bytes.hpp"

namespace jfif::extras {

template <auto Free>
struct FreedBy {
  template <class Object>
  void operator()(Object* object) const {
    Free(object);
  }
};
using Profile = std::unique_ptr<void, FreedBy<cmsCloseProfile>>;
using Transform = std::unique_ptr<void, FreedBy<cmsDeleteTransform>>;
using ToneCurve = std::unique_ptr<cmsToneCurve, FreedBy<cmsFreeToneCurve>>;

inline Profile open_profile(Bytes bytes) {
  return Profile(cmsOpenProfileFromMem(bytes.data(), static_cast<cmsUInt32Number>(bytes.size())));
}

/// Null if the profile cannot be used. The formats and flags are those of Little CMS.
inline Transform transform_to_srgb(Bytes profile, cmsUInt32Number from, cmsUInt32Number to,
                                   cmsUInt32Number flags = 0) {
  const Profile source = open_profile(profile);
  const Profile srgb(cmsCreate_sRGBProfile());
  if (!source || !srgb) return nullptr;
  // Browsers take the perceptual table as it is. For a version 4 profile, Little CMS would also move its
  // black.
  cmsSetProfileVersion(srgb.get(), 2.1);
  return Transform(cmsCreateTransform(source.get(), from, srgb.get(), to, INTENT_PERCEPTUAL, flags));
}

}  // namespace jfif::extras
