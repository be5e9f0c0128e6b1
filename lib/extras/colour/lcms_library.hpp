#pragma once

#include <lcms2.h>

#include "system/shared_library.hpp"

namespace jfif::extras {

struct Lcms {
  SharedLibrary library;
  JFIF_LOADED(cmsBuildParametricToneCurve);
  JFIF_LOADED(cmsBuildTabulatedToneCurve16);
  JFIF_LOADED(cmsCloseProfile);
  JFIF_LOADED(cmsCreateGrayProfile);
  JFIF_LOADED(cmsCreateRGBProfile);
  JFIF_LOADED(cmsCreateTransform);
  JFIF_LOADED(cmsCreateXYZProfile);
  JFIF_LOADED(cmsCreate_sRGBProfile);
  JFIF_LOADED(cmsD50_xyY);
  JFIF_LOADED(cmsDeleteTransform);
  JFIF_LOADED(cmsDoTransform);
  JFIF_LOADED(cmsEvalToneCurveFloat);
  JFIF_LOADED(cmsFreeToneCurve);
  JFIF_LOADED(cmsIsCLUT);
  JFIF_LOADED(cmsMLUalloc);
  JFIF_LOADED(cmsMLUfree);
  JFIF_LOADED(cmsMLUsetASCII);
  JFIF_LOADED(cmsOpenProfileFromMem);
  JFIF_LOADED(cmsReadRawTag);
  JFIF_LOADED(cmsSaveProfileToMem);
  JFIF_LOADED(cmsSetProfileVersion);
  JFIF_LOADED(cmsWriteTag);
};

/// The first call loads it.
const Lcms& lcms();

}  // namespace jfif::extras
