// PNG's compressed and text chunks. Beside words they carry XMP, and ImageMagick's "raw profiles".
#pragma once

#include "formats/metadata_collector.hpp"

namespace jfif::extras {

inline constexpr std::string_view png_xmp_keyword = "XML:com.adobe.xmp";

class PngTextReader {
 public:
  PngTextReader(RowSource& picture, const Limits& limits)
      : picture_(picture), limits_(limits), collector_(picture, limits) {}

  void take_profile(Bytes chunk);
  void take_exif(Bytes exif);
  /// tEXt, zTXt or iTXt.
  void take_text(std::string_view type, Bytes chunk);
  /// Lets raw profiles stand in for the chunks that the file lacks, and says what text is left out.
  void finish();

 private:
  /// Empty, with a warning, if the data is broken.
  std::vector<std::uint8_t> inflated(Bytes data, const std::string& what);

  RowSource& picture_;
  const Limits& limits_;
  MetadataCollector collector_;
  std::vector<std::string> seen_;  // The keywords that count only once.
  std::vector<std::pair<std::string, std::vector<std::uint8_t>>> raw_profiles_;
  std::vector<std::string> left_out_;
};

}  // namespace jfif::extras
