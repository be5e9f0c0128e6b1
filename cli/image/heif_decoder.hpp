// The part of reading HEIC and AVIF that runs in a child process.
#pragma once

#include <array>
#include <jfif/image.hpp>

#include "image/child_process.hpp"
#include "image/heif_library.hpp"

namespace jfif::cli {

/// What the parent needs to know before the rows.
struct HeifOutcome {
  heif_error_code error = heif_error_Ok;
  std::array<char, 200> message{};
  Size size{};
  unsigned channels = 0;
  /// H.273's numbers, in which 2 is unspecified.
  int primaries = 2;
  int curve = 2;
};

/// Sends the outcome, and unless that is an error, the upright picture's rows of 8-bit samples.
void decode_heif(const heif_image_handle& item, const ChildProcess::Send& send);

}  // namespace jfif::cli
