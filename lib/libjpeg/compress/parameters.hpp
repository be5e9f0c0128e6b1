// The functions that fill in a Compress before it starts.
#pragma once

#include "abi.hpp"

namespace jfif::libjpeg {

void set_defaults(Compress& info);
void set_default_colour_space(Compress& info);
void set_colour_space(Compress& info, Space space);

/// The percentage by which a quality scales annex K's tables.
int quality_scaling(int quality);
std::array<std::uint16_t, 64> scaled_table(const unsigned* base, int percentage, bool is_baseline);
const std::array<unsigned, 64>& standard_table(bool chroma);

void add_step_table(Compress& info, int slot, const unsigned* base, int percentage, Boolean is_baseline);
void set_linear_quality(Compress& info, int percentage, Boolean is_baseline);
void set_quality(Compress& info, int quality, Boolean is_baseline);
/// By `q_scale_factor`, which only ABI 8 has.
void set_default_step_tables(Compress& info, Boolean is_baseline);
void suppress_tables(Compress& info, Boolean suppresses);

/// All that must stay the same when coefficients are copied.
void copy_critical_parameters(const Decompress& from, Compress& to);

}  // namespace jfif::libjpeg
