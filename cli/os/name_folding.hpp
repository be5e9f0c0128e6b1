#pragma once

#include <span>
#include <string>

namespace jfif::cli {

/// Gives one spelling to those of these absolute paths that their disk takes for the same, as FAT and macOS
/// do with upper and lower case. They need not exist. Where some are alike, it tries them in a hidden folder.
void fold_case_as_file_system(std::span<std::string> paths);

}  // namespace jfif::cli
