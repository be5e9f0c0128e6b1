#pragma once

#include <string>

namespace jfif::cli {

/// Shows a file in the system's viewer. No shell is involved, so any name is safe.
void open_in_viewer(const std::string& path);

}  // namespace jfif::cli
