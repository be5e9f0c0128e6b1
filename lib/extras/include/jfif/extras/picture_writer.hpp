// Writes PNG, Netpbm (PGM or PPM, as the pixels are) and BMP.
#pragma once

#include <jfif/encode.hpp>
#include <jfif/extras/formats.hpp>

namespace jfif::extras {

class RowSink;

/// Takes gray or RGB rows from the top. The file is complete with the last of them.
class PictureWriter {
 public:
  /// `threads` and `pool` are as in DecodeOptions, and never change a byte.
  JFIF_API PictureWriter(Sink sink, Format format, Size size, PixelFormat pixels,
                         const Metadata& metadata = {}, unsigned threads = 1, ThreadPool* pool = nullptr);
  JFIF_API PictureWriter(PictureWriter&&) noexcept;
  JFIF_API PictureWriter& operator=(PictureWriter&&) noexcept;
  JFIF_API ~PictureWriter();

  JFIF_API void write_rows(const ImageView& rows);

 private:
  std::unique_ptr<RowSink> writer_;
};

/// A whole file at once.
[[nodiscard]] JFIF_API std::vector<std::uint8_t> write_picture(const ImageView& picture, Format format,
                                                               const Metadata& metadata = {});

/// Writes samples of so many bits. Netpbm has them as they are, and is PAM unless they are gray or RGB. PNG
/// has them scaled to 16 bits, and names the precision in its sBIT chunk.
JFIF_API void write_picture16(const Sink& sink, const Image16& picture, int precision, Format format,
                              const Metadata& metadata = {});

/// The parts of the metadata that a file in this format is not given, as a list in words.
[[nodiscard]] JFIF_API std::string what_is_left_out(Format format, const Metadata& metadata);

}  // namespace jfif::extras
