#pragma once

#include "base/task_runner.hpp"
#include "dsp/plane_source.hpp"
#include "tune/model.hpp"

namespace jfif::tune {

/// How much fine colour a picture has, of the kind that 4:2:0 cannot hold.
class ChromaDetail {
 public:
  /// `full` is the picture's frame at 4:4:4. Only a sample of its rows is looked at.
  ChromaDetail(const dsp::PlaneSource& picture, const Frame& full, const dsp::Kernels& kernels,
               const TaskRunner& pool);

  /// Whether keeping it is worth four times the chroma blocks.
  [[nodiscard]] bool is_worth_keeping(const Model& model, float quality) const;

 private:
  static constexpr std::size_t bins = 1024;  // No coefficient is larger.

  std::size_t blocks_ = 0;
  /// For Cb and Cr, how many fine coefficients have each whole magnitude.
  std::array<std::array<std::uint32_t, bins>, 2> counts_{};
};

}  // namespace jfif::tune
