// What compressing and decompressing both work out from a frame and a scan. `Info` is either struct.
#pragma once

#include <algorithm>
#include <jfif/frames.hpp>
#include <span>

#include "errors.hpp"

namespace jfif::libjpeg {

constexpr unsigned divide_up(std::uint64_t value, std::uint64_t divisor) {
  return static_cast<unsigned>((value + divisor - 1) / divisor);
}

constexpr std::uint64_t round_up(std::uint64_t value, std::uint64_t unit) {
  return (value + unit - 1) / unit * unit;
}

/// For the structs' ints that have been checked.
constexpr unsigned count_of(int value) {
  return static_cast<unsigned>(value);
}

template <class Info>
std::span<ComponentInfo> components_of(const Info& info) {
  return {info.comp_info, count_of(info.num_components)};
}

template <class Info>
std::span<ComponentInfo* const> members_of(const Info& info) {
  return std::span(info.cur_comp_info).first(count_of(info.comps_in_scan));
}

/// The library has a lone component's MCUs as single blocks, and libjpeg's rows follow its sampling.
template <class Info>
unsigned mcu_rows_in_imcu_row(const Info& info) {
  return info.num_components == 1 ? count_of(info.max_v_samp_factor) : 1;
}

/// How many MCU rows the library has for a picture of blocks.
template <class Info>
unsigned mcu_rows_of(const Info& info, unsigned height) {
  return divide_up(height, 8 * count_of(info.max_v_samp_factor) / mcu_rows_in_imcu_row(info));
}

/// Sets a component's size, for blocks of `unit` samples a side that yield `side`.
template <class Info>
void scale_component(const Info& info, ComponentInfo& component, Size size, unsigned side, unsigned unit) {
  component.scaled_size.fill(static_cast<int>(side));
  component.downsampled_width =
      divide_up(std::uint64_t{size.width} * count_of(component.h_samp_factor) * side,
                count_of(info.max_h_samp_factor) * unit);
  component.downsampled_height =
      divide_up(std::uint64_t{size.height} * count_of(component.v_samp_factor) * side,
                count_of(info.max_v_samp_factor) * unit);
}

/// `unit` is the side of a block: 8, or 1 in a lossless frame.
template <class Info>
void lay_out_frame(Info& info, Size size, unsigned unit) {
  require(info.num_components >= 1 && info.num_components <= most_components, JERR_COMPONENT_COUNT,
          info.num_components, most_components);
  info.max_h_samp_factor = info.max_v_samp_factor = 1;
  for (const ComponentInfo& each : components_of(info)) {
    const auto [least, most] = std::minmax(each.h_samp_factor, each.v_samp_factor);
    require(least >= 1 && most <= 4, JERR_BAD_SAMPLING);
    info.max_h_samp_factor = std::max(info.max_h_samp_factor, each.h_samp_factor);
    info.max_v_samp_factor = std::max(info.max_v_samp_factor, each.v_samp_factor);
  }
  for (int index = 0; ComponentInfo & each : components_of(info)) {
    scale_component(info, each, size, unit, unit);
    each.component_index = index++;
    each.width_in_blocks = divide_up(each.downsampled_width, unit);
    each.height_in_blocks = divide_up(each.downsampled_height, unit);
    each.component_needed = 1;
  }
  info.total_iMCU_rows = divide_up(size.height, count_of(info.max_v_samp_factor) * unit);
}

/// For the scan in `cur_comp_info` (T.81 A.2).
template <class Info>
void lay_out_scan(Info& info, Size size, unsigned unit) {
  const bool is_alone = info.comps_in_scan == 1;
  const ComponentInfo& first = *info.cur_comp_info[0];
  info.MCUs_per_row =
      is_alone ? first.width_in_blocks : divide_up(size.width, count_of(info.max_h_samp_factor) * unit);
  info.MCU_rows_in_scan = is_alone ? first.height_in_blocks : info.total_iMCU_rows;
  info.blocks_in_MCU = 0;
  for (int member = 0; ComponentInfo * each : members_of(info)) {
    each->MCU_width = is_alone ? 1 : each->h_samp_factor;
    each->MCU_height = is_alone ? 1 : each->v_samp_factor;
    each->MCU_blocks = each->MCU_width * each->MCU_height;
    each->MCU_sample_width = each->MCU_width * each->scaled_size[0];
    each->last_col_width = static_cast<int>(each->width_in_blocks - 1) % each->MCU_width + 1;
    each->last_row_height = static_cast<int>(each->height_in_blocks - 1) % each->v_samp_factor + 1;
    require(info.blocks_in_MCU + each->MCU_blocks <= most_blocks_in_mcu, JERR_BAD_MCU_SIZE);
    std::fill_n(info.MCU_membership.begin() + info.blocks_in_MCU, each->MCU_blocks, member++);
    info.blocks_in_MCU += each->MCU_blocks;
  }
}

/// What it takes to keep a whole frame.
template <class Info>
std::uint64_t coefficient_bytes_of(const Info& info, unsigned unit) {
  std::uint64_t blocks = 0;
  for (const ComponentInfo& each : components_of(info))
    blocks += std::uint64_t{each.width_in_blocks} * each.height_in_blocks;
  return blocks * unit * unit * sizeof(std::int16_t);
}

template <class Info>
FrameHeader frame_header_of(const Info& info, Size size) {
  require(info.num_components <= most_in_scan, JERR_COMPONENT_COUNT, info.num_components, most_in_scan);
  FrameHeader header{static_cast<Byte>(info.data_precision), static_cast<std::uint16_t>(size.height),
                     static_cast<std::uint16_t>(size.width)};
  header.components.reserve(most_in_scan);
  for (const ComponentInfo& each : components_of(info)) {
    header.components.push_back({static_cast<Byte>(each.component_id), static_cast<Byte>(each.h_samp_factor),
                                 static_cast<Byte>(each.v_samp_factor),
                                 static_cast<Byte>(each.quant_tbl_no)});
  }
  return header;
}

template <class Info>
void require_whole_samples(const Info& info) {
  require(info.CCIR601_sampling == 0, JERR_CCIR601_NOTIMPL);
  for (const ComponentInfo& each : components_of(info)) {
    require(each.component_needed == 0 || (info.max_h_samp_factor % each.h_samp_factor == 0 &&
                                           info.max_v_samp_factor % each.v_samp_factor == 0),
            JERR_FRACT_SAMPLE_NOTIMPL);
  }
}

/// For red, green and blue in any order. What is not alpha is written as if it were.
constexpr std::optional<PixelFormat> rgb_format_of(Space space) {
  switch (space) {
    case Space::rgb:
    case Space::ext_rgb: return PixelFormat::rgb;
    case Space::bgr: return PixelFormat::bgr;
    case Space::rgbx:
    case Space::rgba: return PixelFormat::rgba;
    case Space::bgrx:
    case Space::bgra: return PixelFormat::bgra;
    case Space::xbgr:
    case Space::abgr: return PixelFormat::abgr;
    case Space::xrgb:
    case Space::argb: return PixelFormat::argb;
    default: return std::nullopt;
  }
}

/// What stands for so many components that are not converted. Two are the first of three.
constexpr PixelFormat plain_format_of(int components) {
  return components == 1 ? PixelFormat::gray : components == 4 ? PixelFormat::cmyk : PixelFormat::rgb;
}

/// How many channels its pixels have, or else `otherwise`.
constexpr int channels_in(Space space, int otherwise) {
  if (const std::optional<PixelFormat> format = rgb_format_of(space))
    return static_cast<int>(bytes_per_pixel(*format));
  if (space == Space::gray) return 1;
  if (space == Space::ycbcr || space == Space::rgb565) return 3;
  return space == Space::cmyk || space == Space::ycck ? 4 : otherwise;
}

}  // namespace jfif::libjpeg
