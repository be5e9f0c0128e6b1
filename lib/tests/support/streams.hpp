// Feeding a file in pieces.
#pragma once

#include "support/pictures.hpp"

namespace jfif::test {

/// All that decoding a file comes to, in a form that compares.
struct Decoding {
  File pixels{};
  std::vector<std::string> remarks{};  ///< The size and the warnings, or else the error's id.

  bool operator==(const Decoding&) const = default;
};

Decoding decoding_of(std::span<const std::uint8_t> file, const DecodeOptions& options = {});

/// With a StreamDecoder, in pieces of 1 to `longest` bytes. After some of them it looks at the picture.
Decoding streamed_decoding_of(std::span<const std::uint8_t> file, const DecodeOptions& options, int longest,
                              std::mt19937& random);

/// With a FrameSplitter, in pieces of this size.
std::vector<File> frames_of(std::span<const std::uint8_t> stream, std::size_t piece,
                            const Limits& limits = {});

}  // namespace jfif::test
