#pragma once

#include <jfif/encode.hpp>

#include "util/bytes.hpp"

namespace jfif::extras {

/// Netpbm is PGM or PPM, as the pixels are.
enum class Container : std::uint8_t { png, netpbm, bmp };

/// Writes gray or RGB rows from the top. The file is complete with the last of them.
class PictureWriter {
 public:
  /// `shape` needs no pixels. The threads never change a byte.
  static std::unique_ptr<PictureWriter> open(Container container, Sink sink, const ImageView& shape,
                                             const Metadata& metadata, unsigned threads = 1);

  PictureWriter() = default;
  PictureWriter(const PictureWriter&) = delete;
  PictureWriter& operator=(const PictureWriter&) = delete;
  virtual ~PictureWriter() = default;

  /// The rows must have no padding.
  virtual void write(const ImageView& rows) = 0;
};

/// The parts of the metadata that this format is not given, as a list in words.
std::string what_is_left_out(Container container, const Metadata& metadata);

std::vector<std::uint8_t> file_of(const Image& image, Container container, const Metadata& metadata = {});

}  // namespace jfif::extras
