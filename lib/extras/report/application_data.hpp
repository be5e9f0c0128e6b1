// Looks into the APPn formats that the library only carries along.
#pragma once

#include "report/inspection.hpp"

namespace jfif::extras {

std::string application_format(const Segment& segment);

/// The profile's description (ICC.1 9.2.41), or nothing.
std::string profile_description(Bytes profile);

std::vector<ListedPicture> listed_pictures(const Segment& mpf);

}  // namespace jfif::extras
