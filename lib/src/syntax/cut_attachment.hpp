#pragma once

#include <jfif/metadata.hpp>

#include "model/report.hpp"

namespace jfif::syntax {

/// The fault, if the file ends inside a gain map, a video or another attachment.
std::optional<Fault> find_cut_attachment(const Contents& contents);

}  // namespace jfif::syntax
