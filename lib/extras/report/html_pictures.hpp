// The sections of the page that show pictures. They are our own decodings, so that damaged and CMYK files
// show, a huge one does not stall the browser, and none of the file's bytes reach the browser's decoders.
#pragma once

#include "report/inspection.hpp"

namespace jfif::extras {

/// The picture, with the bits of each block over it.
std::string picture_section(const Inspection& inspection);

/// Nothing if there is none.
std::string previews_section(const Inspection& inspection, const std::vector<Extract>& extracts);

}  // namespace jfif::extras
