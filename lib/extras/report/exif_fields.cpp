#include "report/exif_fields.hpp"

#include <cmath>
#include <optional>

#include "util/text.hpp"

namespace jfif::extras {
namespace {

/// TIFF 6.0 section 2. Whatever lies outside the bytes reads as zeros.
class ExifDirectory {
 public:
  explicit ExifDirectory(Bytes exif)
      : exif_(exif),
        order_(has_at(exif, 0, "II") ? std::endian::little : std::endian::big),
        at_(read(4, 4)) {}

  [[nodiscard]] ExifDirectory below(std::uint16_t tag) const {
    ExifDirectory other = *this;
    const std::uint64_t entry = find(tag);
    other.at_ = entry != 0 ? read(entry + 8, 4) : 0;
    return other;
  }

  [[nodiscard]] std::string text(std::uint16_t tag) const {
    constexpr std::size_t longest = 500;
    const std::uint64_t entry = find(tag);
    if (entry == 0) return {};
    const std::uint32_t count = read(entry + 4, 4);
    std::string_view value = text_of(slice(exif_, count <= 4 ? entry + 8 : read(entry + 8, 4), count));
    value = value.substr(0, value.find('\0'));
    value = value.substr(0, value.find_last_not_of(' ') + 1);
    return std::string(value.substr(0, longest)) + (value.size() > longest ? "..." : "");
  }

  /// A SHORT, or one of some RATIONALs.
  [[nodiscard]] std::optional<double> number(std::uint16_t tag, std::uint64_t index = 0) const {
    constexpr unsigned short_type = 3;
    constexpr unsigned rational_type = 5;
    const std::uint64_t entry = find(tag);
    if (entry == 0 || index >= read(entry + 4, 4)) return std::nullopt;
    if (read(entry + 2, 2) == short_type && read(entry + 4, 4) <= 2) return read(entry + 8, 2);
    const std::uint64_t at = read(entry + 8, 4) + 8 * index;
    if (read(entry + 2, 2) != rational_type || read(at + 4, 4) == 0) return std::nullopt;
    return static_cast<double>(read(at, 4)) / read(at + 4, 4);
  }

 private:
  [[nodiscard]] std::uint32_t read(std::uint64_t at, std::size_t size) const {
    return number_at(exif_, at, size, order_);
  }

  /// Where its entry is, or 0.
  [[nodiscard]] std::uint64_t find(std::uint16_t tag) const {
    for (std::uint64_t i = 0, count = at_ != 0 ? read(at_, 2) : 0; i < count; ++i) {
      if (read(at_ + 2 + 12 * i, 2) == tag) return at_ + 2 + 12 * i;
    }
    return 0;
  }

  Bytes exif_;
  std::endian order_;
  std::uint64_t at_;
};

}  // namespace

// CIPA DC-008 4.6.6
std::string exif_position(Bytes exif) {
  const ExifDirectory gps = ExifDirectory(exif).below(0x8825);
  const auto angle = [&](std::uint16_t tag) {
    const auto part = [&](std::uint64_t index) { return gps.number(tag, index).value_or(0); };
    return gps.number(tag) ? part(0) + part(1) / 60 + part(2) / 3600 : INFINITY;
  };
  const double latitude = angle(2);
  const double longitude = angle(4);
  const std::string north = gps.text(1);
  const std::string east = gps.text(3);
  // Cameras without a fix write zeros, or say that the measurement is void.
  const bool has_fix = latitude + longitude > 0 && gps.text(9) != "V";
  if (!has_fix || latitude > 90 || longitude > 180 || (north != "N" && north != "S") ||
      (east != "E" && east != "W"))
    return {};
  return fixed(latitude, 5) + " " + north + ", " + fixed(longitude, 5) + " " + east;
}

// CIPA DC-008 4.6.4 and 4.6.5
std::vector<std::pair<std::string, std::string>> exif_fields(Bytes exif) {
  const ExifDirectory first(exif);
  const ExifDirectory camera = first.below(0x8769);
  const auto measure = [&](std::uint16_t tag, const char* before, int decimals, const char* after) {
    const std::optional<double> value = camera.number(tag);
    return value.value_or(0) > 0 ? before + fixed(value.value_or(0), decimals) + after : "";
  };
  const double seconds = camera.number(0x829A).value_or(0);
  std::vector<std::pair<std::string, std::string>> fields{
      {"Description", first.text(0x010E)},
      {"Make", first.text(0x010F)},
      {"Model", first.text(0x0110)},
      {"Serial number", camera.text(0xA431)},
      {"Lens", camera.text(0xA434)},
      {"Taken", camera.text(0x9003)},
      {"Position", exif_position(exif)},
      {"Exposure",
       seconds > 0 && seconds <= 0.25 ? "1/" + fixed(1 / seconds, 0) + " s" : measure(0x829A, "", 1, " s")},
      {"Aperture", measure(0x829D, "f/", 1, "")},
      {"Sensitivity", measure(0x8827, "ISO ", 0, "")},
      {"Focal length", measure(0x920A, "", 1, " mm")},
      {"Software", first.text(0x0131)},
      {"Changed", first.text(0x0132)},
      {"Owner", camera.text(0xA430)},
      {"Artist", first.text(0x013B)},
      {"Copyright", first.text(0x8298)}};
  std::erase_if(fields, [](const auto& field) { return field.second.empty(); });
  return fields;
}

}  // namespace jfif::extras
