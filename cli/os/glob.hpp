#pragma once

#include <fnmatch.h>

#include <string>

namespace jfif::cli {

/// A `*` matches slashes too.
inline bool matches_glob(const std::string& glob, const std::string& path) {
  return fnmatch(glob.c_str(), path.c_str(), 0) == 0;
}

}  // namespace jfif::cli
