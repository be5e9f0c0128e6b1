#pragma once

#include <optional>
#include <string>
#include <vector>

namespace jfif::cli {

/// The name that a mistyped or shortened word most likely stands for, if any is near. Dashes at the start
/// and case do not count.
std::optional<std::string> nearest(const std::string& word, const std::vector<std::string>& names);

}  // namespace jfif::cli
