#pragma once

#include <numeric>

#include "base/bytes.hpp"

namespace jfif::metadata {

/// How many stretches cover each byte. They may overlap, and each may be as large as the whole, so they are
/// kept as differences and summed once.
class Coverage {
 public:
  explicit Coverage(std::size_t size) : depths_(size + 1) {}

  void add(Extent extent) {
    ++depths_[std::min(extent.at, depths_.size() - 1)];
    --depths_[std::min(extent.end(), depths_.size() - 1)];
  }
  /// After the last add().
  void settle() { std::partial_sum(depths_.begin(), depths_.end(), depths_.begin()); }
  int operator[](std::size_t at) const { return depths_[at]; }

 private:
  std::vector<int> depths_;
};

}  // namespace jfif::metadata
