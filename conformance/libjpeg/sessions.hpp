// Sequences of calls that a seed chooses, and whether both libraries answer them alike.
#pragma once

#include "libjpeg/client.hpp"

namespace jfif::test {

/// What the functions that compare give if they find none.
inline constexpr std::string_view no_difference;

/// Reads a file as rows, raw data, coefficients or scan by scan, from a source that may suspend.
Transcript read_with(const Libjpeg& library, std::span<const std::uint8_t> file, std::uint32_t seed,
                     Escape escape = {});
/// Nothing if ours has done what the stock library does, as far as docs/libjpeg.md promises that. `is_sound`
/// says that the file has no damage.
std::string difference_in_reading(std::span<const std::uint8_t> file, std::uint32_t seed, bool is_sound);

/// Writes a picture from rows or raw data, with any sampling, tables and scans, to a destination that may
/// suspend.
Transcript write_with(const Libjpeg& library, std::uint32_t seed, Escape escape = {});
std::string difference_in_writing(std::uint32_t seed);

/// Copies a file's coefficients to another, as jpegtran does.
Transcript transcode_with(const Libjpeg& library, std::span<const std::uint8_t> file, std::uint32_t seed,
                          Escape escape = {});
std::string difference_in_transcoding(std::span<const std::uint8_t> file, std::uint32_t seed);

/// What the stock library reads from a file, which may start with a stream of tables: each component's steps
/// as facts, and its coefficients as bytes.
Transcript blocks_of(std::span<const std::uint8_t> file);

/// Of the errors, the warnings and the facts.
std::string difference_between(const Transcript& stock, const Transcript& ours);
/// Whether the file is of a kind on which the libraries are known to differ.
bool is_incomparable(const Transcript& stock, const Transcript& ours, std::span<const std::uint8_t> file);

}  // namespace jfif::test
