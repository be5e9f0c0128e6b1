#include "encode/row_gatherer.hpp"

namespace jfif::codec {

RowGatherer::RowGatherer(Size size, PixelFormat format, std::uint32_t unit, Take take)
    : unit_(unit),
      most_held_(std::min(unit, size.height)),
      take_(std::move(take)),
      held_{nullptr, size.width, 0, static_cast<std::ptrdiff_t>(size.width * bytes_per_pixel(format)),
            format} {}

void RowGatherer::write(const ImageView& rows) {
  for (std::uint32_t done = 0, count = 0; done < rows.height; done += count) {
    const std::uint32_t available = rows.height - done;
    if (held_.height == 0 && available >= unit_) {
      count = available / unit_ * unit_;
      take_(rows_of(rows, done, count));
      continue;
    }
    count = std::min(available, unit_ - held_.height);
    hold(rows_of(rows, done, count));
    if (held_.height == unit_) flush();
  }
}

void RowGatherer::flush() {
  if (held_.height != 0) take_(held_);
  held_.height = 0;
}

void RowGatherer::hold(const ImageView& rows) {
  const auto row_size = static_cast<std::uint64_t>(held_.stride);
  const std::uint32_t first = held_.height;
  if (const std::uint64_t needed = row_size * (first + rows.height); needed > storage_.size()) {
    // In long strides, but not all at once: the height may be only what some file claims.
    const std::uint64_t ample =
        std::min(std::max<std::uint64_t>(16 * needed, 16 << 20), row_size * most_held_);
    storage_.grow(checked_size(ample), checked_size(row_size * first));
    prefer_huge_pages(std::as_writable_bytes(storage_.span()));
    held_.data = storage_.data();
  }
  held_.height += rows.height;
  copy_rows(rows, rows_of(held_, first, rows.height));
}

}  // namespace jfif::codec
