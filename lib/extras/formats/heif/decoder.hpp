// The part of reading HEIC and AVIF that runs in a child process.
#pragma once

#include <array>
#include <jfif/image.hpp>

#include "formats/heif/colours.hpp"
#include "formats/heif/library.hpp"
#include "system/child_process.hpp"

namespace jfif::extras {

/// What the parent needs to know before the rows.
struct HeifOutcome {
  heif_error_code error = heif_error_Ok;
  std::array<char, 200> message{};
  Size stored{};
  unsigned channels = 0;
  std::uint16_t max_sample = 255;
};

/// Sends the outcome, and unless that is an error, the rows of the file's HeifView as a RowSource gives them.
void decode_heif(const HeifFile& file, const heif_image_handle& item, const HeifColours& colours,
                 const ChildProcess::Send& send);

}  // namespace jfif::extras
