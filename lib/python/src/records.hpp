// The names that the library's structs, their members and its enumerators have in Python.
#pragma once

#include <algorithm>
#include <jfif/jfif.hpp>
#include <tuple>

namespace jfif::python {

template <class T>
struct Record;

template <class T>
struct Choice;

template <std::size_t Count>
consteval std::array<std::string_view, Count> split(std::string_view list) {
  std::array<std::string_view, Count> words;
  for (std::string_view& word : words) {
    word = list.substr(0, list.find(','));
    list.remove_prefix(std::min(word.size() + 2, list.size()));
  }
  return words;
}

#define JFIF_WORDS(...) split<std::ranges::count(#__VA_ARGS__, ',') + 1>(#__VA_ARGS__)

// The members in their order. When the library's struct gains one, this stops compiling until it is listed.
#define JFIF_RECORD(Type, PythonName, ...)                       \
  template <>                                                    \
  struct Record<Type> {                                          \
    static constexpr const char* class_name = #PythonName;       \
    static constexpr auto field_names = JFIF_WORDS(__VA_ARGS__); \
    static auto members(auto& record) {                          \
      auto& [__VA_ARGS__] = record;                              \
      return std::tie(__VA_ARGS__);                              \
    }                                                            \
  }

// The enumerators in their order.
#define JFIF_CHOICE(Type, ...)                             \
  template <>                                              \
  struct Choice<Type> {                                    \
    static constexpr auto words = JFIF_WORDS(__VA_ARGS__); \
  }

JFIF_CHOICE(PixelFormat, gray, rgb, bgr, rgba, bgra, cmyk, argb, abgr);
JFIF_CHOICE(ColourSpace, gray, ycbcr, rgb, cmyk, ycck, unknown);
JFIF_CHOICE(Subsampling, 444, 422, 440, 420, 411, auto);
JFIF_CHOICE(Tune, none, psnr, visual);
JFIF_CHOICE(YuvLayout, planar, nv12, yuyv);
JFIF_CHOICE(YuvRange, full, video);
JFIF_CHOICE(Flip, none, horizontal, vertical);
JFIF_CHOICE(Resampling, lanczos, bilinear);
JFIF_CHOICE(DensityUnit, none, per_inch, per_centimetre);
JFIF_CHOICE(Attachment::Kind, data, padding, video, sound, picture, preview, gain_map, depth_map);
JFIF_CHOICE(Severity, note, warning, violation);
JFIF_CHOICE(Verdict, valid, unchecked, nonconforming, damaged, unreadable);
JFIF_CHOICE(Segment::Kind, marker, scan_data, fill, stray, trailing);

// The records of the options, which option_tables.py makes from _options.py.
#include "option_tables.inc"

JFIF_RECORD(Size, Size, width, height);
JFIF_RECORD(Rectangle, Rectangle, x, y, width, height);
JFIF_RECORD(Limits, Limits, max_pixels, max_scans, max_metadata_bytes, max_memory_bytes);
JFIF_RECORD(Header, Header, width, height, colour_space, progressive, orientation, metadata, cmyk_profile,
            stored_size, area, plane_sizes, subsampling, precision, components, arithmetic, lossless);

JFIF_RECORD(Density, Density, unit, x, y);
JFIF_RECORD(ApplicationSegment, ApplicationSegment, number, payload);
JFIF_RECORD(Metadata, Metadata, density, icc_profile, exif, xmp, comments, other_segments, jfif_thumbnail);
JFIF_RECORD(Attachment, Attachment, kind, data, index_number, offset);
JFIF_RECORD(Contents, Contents, metadata, attachments, lacks_attachments, exif_offset);
JFIF_RECORD(ExifSummary, ExifSummary, orientation, has_location, thumbnail);
JFIF_RECORD(Embedded, Embedded, kind, name, size);
JFIF_RECORD(Summary, Summary, orientation, density, is_adobe_rgb, lists_attachments, embedded, extended_xmp);
JFIF_RECORD(Change, Change, size, from_space, to_space, turn, area, is_trim, resized, density, strip,
            target_size, leaves_jpeg, limits, is_srgb, subsampling, keep_rights, strip_location);

JFIF_RECORD(Difference, Difference, psnr, channel_psnr, largest_error);
JFIF_RECORD(Finding, Finding, rule, clause, severity, offset, message, verdict);
JFIF_RECORD(Abbreviated, Abbreviated, tables, picture);
JFIF_RECORD(Segment, Segment, kind, marker, offset, size, payload, fields);
JFIF_RECORD(Malformed, Malformed, reason);
JFIF_RECORD(FrameHeader::Component, FrameComponent, id, horizontal_sampling, vertical_sampling,
            quantization_table);
JFIF_RECORD(FrameHeader, FrameHeader, precision, height, width, components);
JFIF_RECORD(ScanHeader::Component, ScanComponent, id, dc_table, ac_table);
JFIF_RECORD(ScanHeader, ScanHeader, components, spectral_start, spectral_end, approximation_high,
            approximation_low);
JFIF_RECORD(QuantizationTable, QuantizationTable, slot, precision, steps);
JFIF_RECORD(HuffmanTable, HuffmanTable, is_ac, slot, counts, symbols);
JFIF_RECORD(RestartInterval, RestartInterval, mcus);
JFIF_RECORD(NumberOfLines, NumberOfLines, height);
JFIF_RECORD(JfifHeader, JfifHeader, major_version, minor_version, density, thumbnail_width, thumbnail_height);
JFIF_RECORD(AdobeHeader, AdobeHeader, version, flags0, flags1, transform);
JFIF_RECORD(ScanStatistics, ScanStatistics, stuffed_bytes, restart_markers);

#undef JFIF_CHOICE
#undef JFIF_RECORD
#undef JFIF_WORDS

}  // namespace jfif::python
