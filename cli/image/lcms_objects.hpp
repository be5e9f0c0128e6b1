// Owners for the objects of Little CMS.
#pragma once

#include <lcms2.h>

#include <memory>

#include "common/bytes.hpp"

namespace jfif::cli {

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

}  // namespace jfif::cli
