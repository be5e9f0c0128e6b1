#include "support/coders.hpp"

#include <bit>
#include <map>
#include <utility>

#include "entropy/arithmetic/estimates.hpp"

namespace jfif::test {
namespace {

/// Writes codes as a text of 0s and 1s (T.81 F.1.2, G.1.2, H.1.2.2). Every symbol is its own code of 8 bits.
class HuffmanSpeller final : public IntervalCoder {
 public:
  explicit HuffmanSpeller(DrawnPass pass)
      : refines_(pass.high != 0), most_empty_bands_(pass.first != 0 ? 20 : 1) {}

  void put_dc(int difference, int /*previous*/) override { put_value(0, difference); }
  void put_dc_bit(bool bit) override { put(bit ? 1 : 0, 1); }

  // In a refinement, values beyond 1 were sent before, and only add their last bit.
  void put_band(std::span<const int> values) override {
    const auto is_new = [this](int value) { return refines_ ? std::abs(value) == 1 : value != 0; };
    const auto end = std::find_if(values.rbegin(), values.rend(), is_new).base();
    if (end != values.begin()) end_empty_bands();
    unsigned run = 0;
    std::string corrections;
    for (auto at = values.begin(); at != values.end(); ++at) {
      for (; *at != 0 && at < end && run >= 16; run -= 16) {
        put(0xF0, 8);
        bits_ += std::exchange(corrections, "");
      }
      if (*at == 0) {
        ++run;
      } else if (is_new(*at)) {
        put_value(std::exchange(run, 0), *at);
        bits_ += std::exchange(corrections, "");
      } else {
        corrections += *at % 2 != 0 ? '1' : '0';
      }
    }
    if (end == values.end()) return;
    late_corrections_ += corrections;
    if (++empty_bands_ == most_empty_bands_) end_empty_bands();
  }

  void put_lossless(int difference, int /*left*/, int /*above*/) override {
    difference == -32768 ? put(16, 8) : put_value(0, difference);
  }

  File finish() override {
    end_empty_bands();
    return from_bits(bits_);
  }

 private:
  void put(unsigned value, unsigned length) {
    while (length-- != 0) bits_ += (value >> length & 1) != 0 ? '1' : '0';
  }

  void put_value(unsigned run, int value) {
    const auto size = static_cast<unsigned>(std::bit_width(static_cast<unsigned>(std::abs(value))));
    put(16 * run + size, 8);
    put(static_cast<unsigned>(value < 0 ? value - 1 : value), size);
  }

  void end_empty_bands() {
    if (empty_bands_ == 0) return;
    const auto size = static_cast<unsigned>(std::bit_width(empty_bands_)) - 1;
    put(16 * size, 8);
    put(std::exchange(empty_bands_, 0), size);
    bits_ += std::exchange(late_corrections_, "");
  }

  bool refines_;
  unsigned most_empty_bands_;
  unsigned empty_bands_ = 0;
  std::string late_corrections_;
  std::string bits_;
};

/// T.81 D.1, F.1.4, G.1.3 and H.1.2.3. The code register grows to the whole code, so a carry needs no care.
class ArithmeticSpeller final : public IntervalCoder {
 public:
  ArithmeticSpeller(const DrawnCoding& coding, DrawnPass pass) : coding_(coding), pass_(pass) {}

  void put_dc(int difference, int previous) override { put_difference(difference, class_of(previous), 0); }
  void put_dc_bit(bool bit) override { put_evenly(bit); }

  void put_band(std::span<const int> values) override {
    const auto is_known = [this](int value) { return pass_.high != 0 && std::abs(value) > 1; };
    const auto end =
        std::find_if(values.rbegin(), values.rend(), [](int value) { return value != 0; }).base();
    const auto known_end = std::find_if(values.rbegin(), values.rend(), is_known).base();
    for (auto at = values.begin(); at != values.end(); ++at) {
      const int k = static_cast<int>(std::max(pass_.first, 1U)) + static_cast<int>(at - values.begin());
      if (at >= known_end && (at == values.begin() || at[-1] != 0)) put({ends_block, k}, at == end);
      if (at == end) return;
      put_coefficient(*at, k, is_known(*at));
    }
  }

  void put_lossless(int difference, int left, int above) override {
    put_difference(difference, 5 * class_of(left) + class_of(above), std::abs(class_of(above)) / 2);
  }

  // Any value in the interval will do, and the zeros at its end may go.
  File finish() override {
    add(0x7FFF);
    code_.resize(code_.size() - 15);
    code_.erase(code_.find_last_of('1') + 1);
    return from_bits(code_ + std::string((8 - code_.size() % 8) % 8, '0'));
  }

 private:
  enum Use : std::uint8_t {
    not_zero,
    sign,
    positive,
    negative,
    size,
    bits,
    ends_block,
    ac_not_zero,
    ac_more
  };
  using Context = std::pair<Use, int>;

  struct Statistics {
    std::size_t estimate = 0;
    bool mps = false;
  };

  /// 0 for about zero, 1 for small and 2 for large, with the sign.
  [[nodiscard]] int class_of(int difference) const {
    const int magnitude = std::abs(difference);
    const int kind = magnitude > 1 << coding_.upper ? 2 : 2 * magnitude > 1 << coding_.lower ? 1 : 0;
    return difference < 0 ? -kind : kind;
  }

  void put_difference(int difference, int context, int set) {
    put({not_zero, context}, difference != 0);
    if (difference == 0) return;
    put({sign, context}, difference < 0);
    put({difference < 0 ? negative : positive, context}, std::abs(difference) > 1);
    put_magnitude(std::abs(difference) - 1, 1, set);
  }

  void put_coefficient(int value, int k, bool is_known) {
    if (is_known) return put({ac_more, k}, value % 2 != 0);
    put({ac_not_zero, k}, value != 0);
    if (value == 0) return;
    put_evenly(value < 0);
    if (pass_.high != 0) return;
    put({ac_more, k}, std::abs(value) > 1);
    if (std::abs(value) > 1) put({ac_more, k}, std::abs(value) > 2);
    put_magnitude(std::abs(value) - 1, 2, k > coding_.last_low_place ? 3 : 2);
  }

  /// What is still to be said of a value that is known to have `least` bits or more.
  void put_magnitude(int value, int least, int set) {
    const auto width = static_cast<int>(std::bit_width(static_cast<unsigned>(value)));
    for (int tried = least; tried <= width; ++tried) put({size, 100 * set + tried}, tried < width);
    for (int bit = width - 2; bit >= 0; --bit) put({bits, 100 * set + width}, (value >> bit & 1) != 0);
  }

  void put_evenly(bool decision) {
    Statistics fresh;
    put_with(fresh, decision);
  }

  void put(Context context, bool decision) { put_with(statistics_[context], decision); }

  void put_with(Statistics& statistics, bool decision) {
    const entropy::Estimate& estimate = entropy::estimates[statistics.estimate];
    const bool is_lps = decision != statistics.mps;
    interval_ -= estimate.qe;
    if (is_lps == (interval_ >= estimate.qe)) add(std::exchange(interval_, estimate.qe));
    if (interval_ >= 0x8000) return;
    statistics = {is_lps ? estimate.after_lps : estimate.after_mps,
                  statistics.mps != (is_lps && estimate.switches_mps != 0)};
    for (; interval_ < 0x8000; interval_ *= 2) code_ += '0';
  }

  void add(unsigned value) {
    for (auto bit = code_.rbegin(); value != 0; ++bit, value /= 2) {
      value += *bit == '1' ? 1U : 0U;
      *bit = value % 2 != 0 ? '1' : '0';
    }
  }

  DrawnCoding coding_;
  DrawnPass pass_;
  std::map<Context, Statistics> statistics_;
  unsigned interval_ = 0x10000;
  std::string code_ = std::string(16, '0');
};

File own_code_table(std::uint8_t kind, std::uint8_t symbols) {
  File table = File{kind} + File(7) + File{symbols} + File(8);
  for (std::uint8_t symbol = 0; symbol < symbols; ++symbol) table.push_back(symbol);
  return segment(0xC4, table);
}

}  // namespace

File DrawnCoding::tables(std::uint8_t largest_dc_size) const {
  if (!is_arithmetic) return own_code_table(0, largest_dc_size + 1) + own_code_table(0x10, 0xFB);
  const File values{0, static_cast<std::uint8_t>(16 * upper + lower), 0x10, last_low_place};
  return values == File{0, 0x10, 0x10, 5} ? File() : segment(0xCC, values);
}

std::unique_ptr<IntervalCoder> IntervalCoder::of(const DrawnCoding& coding, DrawnPass pass) {
  if (coding.is_arithmetic) return std::make_unique<ArithmeticSpeller>(coding, pass);
  return std::make_unique<HuffmanSpeller>(pass);
}

}  // namespace jfif::test
