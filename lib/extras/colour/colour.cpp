#include "colour/colour.hpp"

#include <cmath>

#include "colour/lcms_objects.hpp"

namespace jfif::extras {
namespace {

using Text = std::unique_ptr<cmsMLU, FreedBy<&Lcms::cmsMLUfree>>;

ToneCurve tone_curve(const ColourEncoding::Curve& curve) {
  constexpr int with_linear_start = 4;
  const bool is_power = curve == ColourEncoding::power(curve[0]);
  return ToneCurve(
      lcms().cmsBuildParametricToneCurve(nullptr, is_power ? 1 : with_linear_start, curve.data()));
}

std::optional<std::vector<std::uint8_t>> saved(const Profile& profile, const std::string& name) {
  const Text description(lcms().cmsMLUalloc(nullptr, 1));
  cmsUInt32Number size = 0;
  if (!profile || !description || lcms().cmsMLUsetASCII(description.get(), "en", "US", name.c_str()) == 0 ||
      lcms().cmsWriteTag(profile.get(), cmsSigProfileDescriptionTag, description.get()) == 0 ||
      lcms().cmsSaveProfileToMem(profile.get(), nullptr, &size) == 0) {
    return std::nullopt;
  }
  std::vector<std::uint8_t> bytes(size);
  if (lcms().cmsSaveProfileToMem(profile.get(), bytes.data(), &size) == 0) return std::nullopt;
  // The time of making would make each run's output differ.
  constexpr std::size_t date_at = 24;
  std::ranges::copy(std::array<std::uint8_t, 12>{0x07, 0xD0, 0, 1, 0, 1}, &bytes[date_at]);
  return bytes;
}

/// `curve` stands in for the encoding's.
std::optional<std::vector<std::uint8_t>> made_of(const ColourEncoding& encoding, cmsToneCurve& curve,
                                                 bool is_gray) {
  if (is_gray) return saved(Profile(lcms().cmsCreateGrayProfile(lcms().cmsD50_xyY(), &curve)), encoding.name);
  const auto& xy = encoding.chromaticities;
  const std::array curves{&curve, &curve, &curve};
  const cmsCIExyY white{xy[0], xy[1], 1};
  const cmsCIExyYTRIPLE primaries{{xy[2], xy[3], 1}, {xy[4], xy[5], 1}, {xy[6], xy[7], 1}};
  return saved(Profile(lcms().cmsCreateRGBProfile(&white, &primaries, curves.data())), encoding.name);
}

}  // namespace

bool ColourEncoding::has_srgb_primaries() const {
  return std::ranges::equal(chromaticities, ColourEncoding().chromaticities,
                            [](double a, double b) { return std::abs(a - b) <= 0.002; });
}

std::optional<std::vector<std::uint8_t>> profile_for(const ColourEncoding& encoding, bool is_gray) {
  if (encoding.curve == ColourEncoding::srgb_curve && (is_gray || encoding.has_srgb_primaries())) {
    return std::vector<std::uint8_t>();
  }
  const auto& xy = encoding.chromaticities;
  if (encoding.curve[0] < 0.05 || encoding.curve[0] > 20 || xy[1] <= 0 || std::ranges::max(xy) > 2) {
    return std::nullopt;
  }

  const ToneCurve curve = tone_curve(encoding.curve);
  if (!curve) throw std::bad_alloc();
  return made_of(encoding, *curve, is_gray);
}

bool is_readable_profile(Bytes profile) {
  return open_profile(profile) != nullptr;
}

// ICC.1:2022 10.3. Little CMS knows the tag only from 2.14 on.
std::optional<int> curve_number_in(Bytes profile) {
  const Profile opened = open_profile(profile);
  const auto cicp = static_cast<cmsTagSignature>(big_at(bytes_of("cicp"), 0, 4));
  std::array<std::uint8_t, 12> tag{};
  if (!opened || lcms().cmsReadRawTag(opened.get(), cicp, tag.data(), tag.size()) != tag.size())
    return std::nullopt;
  return tag[9];
}

int widest_step_in(Bytes profile) {
  const bool is_gray = is_profile_for(profile, "GRAY");
  const Transform transform =
      transform_to_srgb(profile, is_gray ? TYPE_GRAY_8 : TYPE_RGB_8, TYPE_RGB_8, cmsFLAGS_NOOPTIMIZE);
  int widest = 0;
  for (int level = 0, below = 0; transform && level < 256; ++level) {
    std::array<std::uint8_t, 3> pixel{};
    pixel.fill(static_cast<std::uint8_t>(level));
    lcms().cmsDoTransform(transform.get(), pixel.data(), pixel.data(), 1);
    if (level != 0) widest = std::max(widest, pixel[1] - below);
    below = pixel[1];
  }
  return widest;
}

std::optional<std::vector<std::uint8_t>> with_same_tones(Bytes profile) {
  const bool is_from_gray = is_profile_for(profile, "GRAY");
  const Profile source = open_profile(profile);
  const Profile xyz(lcms().cmsCreateXYZProfile());
  if (!source || !xyz) return std::nullopt;
  const Transform transform(lcms().cmsCreateTransform(source.get(), is_from_gray ? TYPE_GRAY_8 : TYPE_RGB_8,
                                                      xyz.get(), TYPE_XYZ_DBL, INTENT_RELATIVE_COLORIMETRIC,
                                                      0));
  const ToneCurve srgb = tone_curve(ColourEncoding::srgb_curve);
  if (!transform || !srgb) return std::nullopt;

  std::array<cmsUInt16Number, 256> tones{};
  bool is_srgb = true;
  for (std::size_t level = 0; level < tones.size(); ++level) {
    std::array<std::uint8_t, 3> gray{};
    gray.fill(static_cast<std::uint8_t>(level));
    cmsCIEXYZ colour{};
    lcms().cmsDoTransform(transform.get(), gray.data(), &colour, 1);
    const double light = colour.Y > 0 ? std::min(colour.Y, 1.0) : 0;
    tones[level] = static_cast<cmsUInt16Number>(std::lround(65535 * light));
    is_srgb = is_srgb && std::abs(light - lcms().cmsEvalToneCurveFloat(
                                              srgb.get(), static_cast<float>(level) / 255)) < 0.001;
  }
  if (is_srgb) return std::vector<std::uint8_t>();
  const ToneCurve curve(lcms().cmsBuildTabulatedToneCurve16(nullptr, tones.size(), tones.data()));
  if (!curve) throw std::bad_alloc();
  return made_of({"The tones of another profile"}, *curve, !is_from_gray);
}

std::unique_ptr<CmykConverter> CmykConverter::open(Bytes profile) {
  Transform transform = transform_to_srgb(profile, TYPE_CMYK_8_REV, TYPE_RGB_8);
  if (!transform) return nullptr;
  auto converter = std::make_unique<CmykConverter>();
  converter->transform_ = std::move(transform);
  return converter;
}

void CmykConverter::convert(Bytes cmyk, std::span<std::uint8_t> rgb) const {
  lcms().cmsDoTransform(transform_.get(), cmyk.data(), rgb.data(),
                        static_cast<cmsUInt32Number>(cmyk.size() / 4));
}

}  // namespace jfif::extras
