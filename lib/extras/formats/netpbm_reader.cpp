// PBM, PGM and PPM, plain (P1 to P3) and raw (P4 to P6), and PAM (P7), with any maxval.
#include "formats/row_source.hpp"

namespace jfif::extras {
namespace {

bool is_space(int character) {
  return character == ' ' || (character >= '\t' && character <= '\r');
}

class NetpbmReader final : public RowSource {
 public:
  NetpbmReader(InputBuffer& file, const Limits& limits) : file_(file) {
    file.get();
    kind_ = file.get() - '0';
    if (kind_ == 7) {
      read_pam_header();
    } else {
      depth_ = channels = kind_ % 3 == 0 ? 3 : 1;
      width = number();
      height = number();
      maximum_ = kind_ % 3 == 1 ? 1 : number();
    }
    if (maximum_ < 1 || maximum_ > 65535) throw std::runtime_error("the maxval is not 1 to 65535");
    require_size(width, height, limits);
  }

  void read(std::span<std::uint8_t> rows) override {
    rows_read_ += rows.size() / row_size();
    if (kind_ > 4 && maximum_ == 255 && depth_ == channels) {
      fill(rows);
    } else {
      for (; !rows.empty(); rows = rows.subspan(row_size())) {
        const std::span row = rows.first(row_size());
        kind_ <= 3 ? read_plain_row(row) : read_raw_row(row);
      }
    }
    if (rows_read_ == height && has_further_picture()) {
      remarks.lose("frames-lost", "the file has further pictures, and only the first is used");
    }
  }

 private:
  /// A comment counts as the line break that ends it.
  int next_character() {
    int character = file_.get();
    if (character != '#') return character;
    while (character >= 0 && character != '\n' && character != '\r') character = file_.get();
    return character;
  }

  int next_visible() {
    int character = next_character();
    while (is_space(character)) character = next_character();
    if (character < 0) throw_truncated();
    return character;
  }

  /// Also takes the one space after it.
  std::string word() {
    constexpr std::size_t longest = 64;
    std::string text;
    for (int character = next_visible(); character >= 0 && !is_space(character);
         character = next_character()) {
      if (text.size() == longest) throw std::runtime_error("the Netpbm header or data is invalid");
      text += static_cast<char>(character);
    }
    return text;
  }

  std::uint32_t number() {
    const std::string text = word();
    std::uint64_t value = 0;
    for (const char digit : text) {
      value = 10 * value + static_cast<std::uint8_t>(digit - '0');
      if (digit < '0' || digit > '9' || value > UINT32_MAX) {
        throw std::runtime_error("'" + text + "' stands where a number should");
      }
    }
    return static_cast<std::uint32_t>(value);
  }

  bool has_further_picture() {
    int character = next_character();
    while (is_space(character)) character = next_character();
    const int kind = file_.get();
    return character == 'P' && kind >= '1' && kind <= '7';
  }

  void read_pam_header() {
    constexpr std::uint32_t most_planes = 16;
    std::string type;
    for (std::string key = word(); key != "ENDHDR"; key = word()) {
      if (key == "WIDTH") width = number();
      if (key == "HEIGHT") height = number();
      if (key == "DEPTH") depth_ = number();
      if (key == "MAXVAL") maximum_ = number();
      if (key != "TUPLTYPE") continue;
      type = word();
      if (!type.starts_with("RGB") && !type.starts_with("GRAYSCALE") && !type.starts_with("BLACKANDWHITE")) {
        throw std::runtime_error("PAM of type " + type + " is not supported");
      }
    }
    // The type says which planes mean something, and there may be more.
    channels = type.empty() ? depth_
                            : (type.starts_with("RGB") ? 3U : 1U) +
                                  (type.find("_ALPHA") != std::string::npos ? 1U : 0U);
    channels = std::min(channels, depth_);
    is_premultiplied = type.ends_with("_PREMULTIPLIED");
    if (channels < 1 || channels > 4 || depth_ > most_planes) {
      throw std::runtime_error("the PAM depth of " + std::to_string(depth_) + " does not suit its type");
    }
    if (depth_ > channels) remarks.note("the planes beyond " + type + " are not alpha, and are left out");
  }

  void fill(std::span<std::uint8_t> bytes) {
    if (file_.read(bytes) < bytes.size()) throw_truncated();
  }

  [[nodiscard]] std::uint8_t scaled(std::uint32_t sample) const {
    if (sample > maximum_) throw std::runtime_error("a sample is larger than the maxval");
    const bool one_is_black = kind_ == 1 || kind_ == 4;
    return to_8_bits(one_is_black ? 1 - sample : sample, maximum_);
  }

  void read_plain_row(std::span<std::uint8_t> row) {
    for (std::uint8_t& sample : row) {
      sample = scaled(kind_ == 1 ? static_cast<std::uint32_t>(next_visible() - '0') : number());
    }
  }

  void read_raw_row(std::span<std::uint8_t> row) {
    const std::size_t size = maximum_ > 255 ? 2 : 1;
    raw_.resize(kind_ == 4 ? (row.size() + 7) / 8 : std::size_t{width} * depth_ * size);
    fill(raw_);
    for (std::size_t i = 0; i < row.size(); ++i) {
      row[i] = scaled(kind_ == 4 ? std::uint32_t{raw_[i / 8]} >> (7 - i % 8) & 1
                                 : big_at(raw_, (i / channels * depth_ + i % channels) * size, size));
    }
  }

  InputBuffer& file_;
  int kind_ = 0;
  std::uint32_t depth_ = 0;
  std::size_t rows_read_ = 0;
  std::uint32_t maximum_ = 0;
  std::vector<std::uint8_t> raw_;
};

}  // namespace

std::unique_ptr<RowSource> open_netpbm(InputBuffer& file, const Limits& limits) {
  return std::make_unique<NetpbmReader>(file, limits);
}

}  // namespace jfif::extras
