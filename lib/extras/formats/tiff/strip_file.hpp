#pragma once

#include "formats/tiff/layout.hpp"

namespace jfif::extras {

/// One plane of a page as libtiff is shown it: a TIFF file whose strips are the plane's pieces, one below the
/// other. So libtiff goes by the sizes that have been checked, and can unpack a tile by rows.
class TiffStripFile {
 public:
  TiffStripFile(const TiffPage& page, unsigned plane);

  [[nodiscard]] std::uint64_t size() const { return head_.size() + file_.size(); }
  /// Fills the buffer unless the file ends first, and returns the count.
  [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> buffer) const;

 private:
  void append(std::uint64_t value, std::size_t size);

  const TiffFile& file_;
  std::vector<std::uint8_t> head_;  // The real file follows it.
};

}  // namespace jfif::extras
