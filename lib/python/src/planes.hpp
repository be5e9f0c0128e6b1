#pragma once

#include "arrays.hpp"
#include "values.hpp"

namespace jfif::python {

/// The arrays of a YUV picture, whose shapes tell its size and its subsampling.
class Planes {
 public:
  /// `arrays` is (y, u, v), with None for those that the layout lacks. A subsampling other than `automatic`
  /// must agree with their shapes.
  Planes(const nb::tuple& arrays, YuvLayout layout, YuvRange range, Subsampling subsampling);

  /// Needs no GIL, and lasts as long as this object.
  [[nodiscard]] YuvView view();

 private:
  std::vector<Array> arrays_;
  std::vector<Array::Rows> rows_;
  YuvView view_;
};

}  // namespace jfif::python
