#pragma once

#include <functional>

namespace jfif::tune {

/// Calls `excess` with qualities from 1 to 100, not whole ones, that close in on where it crosses zero. It
/// should rise with the quality, but need not be smooth. The search ends at a result from `least` to `most`,
/// or when there is no crossing or nothing more to gain. The caller keeps the best that it has seen.
void search_quality(const std::function<double(float quality)>& excess, double least, double most);

}  // namespace jfif::tune
