// Kinds of file that the library reads and does not write, made from known values by code of their own.
#pragma once

#include "support/coders.hpp"

namespace jfif::test {

/// T.81 A.3.3. Both count row by row.
double dct_basis(std::size_t frequencies, std::size_t position);

/// What the drawings share: the geometry of T.81 A.2, in units of blocks or of samples.
class DrawnFrame {
 public:
  struct Factors {
    std::uint32_t across = 1;
    std::uint32_t down = 1;
  };

 protected:
  DrawnFrame(Size size, std::vector<Factors> sampling, int precision, std::uint32_t unit);

  [[nodiscard]] std::size_t count() const { return factors_.size(); }
  [[nodiscard]] int precision() const { return precision_; }
  [[nodiscard]] Factors factors(std::size_t component) const { return factors_[component]; }
  /// In samples.
  [[nodiscard]] Size size_of(std::size_t component) const;
  /// With those that only fill out an MCU.
  [[nodiscard]] Size units_of(std::size_t component) const;
  [[nodiscard]] File frame_header(std::uint8_t marker, const DrawnCoding& coding) const;

  struct Unit {
    std::size_t component;
    std::uint32_t x;
    std::uint32_t y;
    bool starts_interval;
  };
  /// Of one component, or of all.
  [[nodiscard]] File scan(std::optional<std::size_t> only, const DrawnCoding& coding, DrawnPass pass,
                          const std::function<void(IntervalCoder&, Unit)>& put) const;

 private:
  Size size_;
  std::vector<Factors> factors_;
  int precision_;
  std::uint32_t unit_;
  Factors most_;
  Size mcus_;
};

/// A picture of random blocks.
class Drawing : public DrawnFrame {
 public:
  /// With `adobe_transform`, the file has an Adobe header that says so: 0 for RGB or CMYK, 2 for YCCK.
  Drawing(Size size, std::vector<Factors> sampling, std::optional<std::uint8_t> adobe_transform = {},
          int precision = 8);

  [[nodiscard]] File sequential(const DrawnCoding& coding = {}) const;
  [[nodiscard]] File scan_for_each_component(const DrawnCoding& coding = {}) const;
  /// In bands, and in three passes of successive approximation.
  [[nodiscard]] File progressive(const DrawnCoding& coding = {}) const;

  [[nodiscard]] Coefficients::Component component(std::size_t index) const;
  /// A component's samples by the formula, and those as a gray picture.
  [[nodiscard]] Image16 samples(std::size_t index) const;
  [[nodiscard]] Image plane(std::size_t index) const;

 private:
  using Values = std::array<int, 64>;  // In zigzag order.

  [[nodiscard]] const Values& block(std::size_t component, std::uint32_t x, std::uint32_t y) const;
  [[nodiscard]] File start(bool is_progressive, const DrawnCoding& coding) const;
  [[nodiscard]] File scan_of_blocks(std::optional<std::size_t> only, const DrawnCoding& coding,
                                    DrawnPass pass) const;

  std::optional<std::uint8_t> adobe_transform_;
  std::vector<std::vector<Values>> blocks_;
};

/// A picture of random samples: in slopes, with jumps and with extremes.
class LosslessDrawing : public DrawnFrame {
 public:
  LosslessDrawing(Size size, std::vector<Factors> sampling, int precision, unsigned point_transform = 0);

  [[nodiscard]] File interleaved(unsigned predictor, const DrawnCoding& coding = {}) const;
  [[nodiscard]] File scan_for_each_component(unsigned predictor, const DrawnCoding& coding = {}) const;
  [[nodiscard]] std::vector<Image16> planes() const;

 private:
  [[nodiscard]] File start(const DrawnCoding& coding) const;
  [[nodiscard]] File scan_of_samples(std::optional<std::size_t> only, const DrawnCoding& coding,
                                     unsigned predictor) const;

  unsigned point_transform_;
  std::vector<Image16> padded_;  // Without the bits that the point transform drops.
};

/// A small file of each process but the 8-bit Huffman ones, with its name.
std::vector<std::pair<std::string, File>> files_of_rare_processes(Size size, std::uint32_t restart_interval);

}  // namespace jfif::test
