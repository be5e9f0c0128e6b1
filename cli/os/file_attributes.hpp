#pragma once

#include <sys/stat.h>

#include "common/extras.hpp"

namespace jfif::cli {

/// Gives a new file the owner, mode, ACL and extended attributes of an old one, and says
/// what could not be kept. Nobody gains access by that. `name` is what to call the file.
void copy_attributes(const std::string& old_path, const struct stat& old, int descriptor,
                     const std::string& name, Remarks& remarks);

}  // namespace jfif::cli
