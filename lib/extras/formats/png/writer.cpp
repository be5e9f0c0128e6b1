// PNG without libpng and zlib's deflate, which together take twenty times as long as decoding the picture.
#include <zlib.h>

#include <jfif/thread_pool.hpp>

#include "formats/png/chunks.hpp"
#include "formats/png/filter.hpp"
#include "formats/png/pixel_matcher.hpp"
#include "formats/row_sink.hpp"

namespace jfif::extras {
namespace {

/// One group of the rows on its way through deflate. Groups do not refer to each other.
struct RowGroup {
  void deflate(std::size_t channels) {
    DeflateBlock(matcher.match(rows.bytes, rows.row_size, channels)).write(is_last, deflated);
    adler = adler32_z(1, rows.bytes.data(), rows.bytes.size());
  }

  std::vector<std::uint8_t> storage;
  PngFilter::Rows rows;
  bool is_last = false;
  PixelMatcher matcher;
  std::vector<std::uint8_t> deflated;
  uLong adler = 0;
  ThreadPool::Task work;  // Last, so that it is waited for before the rest goes.
};

class PngWriter final : public RowSink {
 public:
  PngWriter(Sink sink, const ImageView& shape, const Metadata& metadata, unsigned threads, ThreadPool* pool,
            std::optional<int> precision)
      : RowSink(shape),
        own_pool_(threads),
        pool_(pool != nullptr && threads != 1 ? *pool : own_pool_),
        sink_(std::move(sink)),
        channels_(bytes_per_pixel(shape.format)),
        filter_(shape.width, shape.height, precision ? 2 * channels_ : channels_),
        // One more than can be in work, so that the next is ready when a thread is free.
        groups_(pool_.size() > 1
                    ? std::min({threads != 0 ? threads : most_threads, pool_.size(), most_threads}) + 1
                    : 1) {
    groups_[0].deflated = {0x78, 0x5E};  // zlib's header (RFC 1950 2.2).
    sink_(bytes_of("\x89PNG\r\n\x1A\n"));
    const char colour_type = shape.format == PixelFormat::gray ? '\0' : '\2';
    const std::string coding{precision ? '\x10' : '\x08', colour_type, 0, 0, 0};  // Not interlaced.
    write_chunk("IHDR", bytes_of(big_endian(shape.width) + big_endian(shape.height) + coding));
    if (precision.value_or(16) != 16)
      write_chunk("sBIT", bytes_of(std::string(channels_, static_cast<char>(*precision))));
    for (const PngChunk& chunk : png_chunks_for(metadata)) write_chunk(chunk.type, chunk.data);
  }

  void write(const ImageView& rows) override {
    for (std::uint32_t y = 0; y < rows.height; ++y) {
      filter_.add(rows.row(y));
      // The groups do not depend on how the rows come, or the bytes would depend on the threads.
      const bool is_last = rest.height == 0 && y + 1 == rows.height;
      if (is_last || filter_.is_full()) start_group(is_last);
    }
    if (rest.height != 0) return;
    while (finished_ != started_) finish_group();
    write_chunk("IEND", {});
  }

 private:
  /// One thread can filter for about so many.
  static constexpr unsigned most_threads = 6;

  /// The usual rule, of the smallest residuals, knows nothing of repeats. It makes screenshots larger than
  /// trying each filter does.
  std::uint8_t best_filter() {
    for (std::uint8_t kind = 0; kind < PngFilter::kinds; ++kind) {
      // Earlier groups still count for something, as a sample is small.
      const auto [bytes, row_size] = filter_.sample(kind, sample_);
      costs_[kind] =
          costs_[kind] * 3 / 4 + DeflateBlock(matcher_.match(bytes, row_size, channels_)).estimated_bits();
    }
    return static_cast<std::uint8_t>(std::ranges::min_element(costs_) - costs_.begin());
  }

  void start_group(bool is_last) {
    if (started_ - finished_ == groups_.size()) finish_group();
    RowGroup& group = groups_[started_++ % groups_.size()];
    group.rows = filter_.take(best_filter(), group.storage);
    group.is_last = is_last;
    group.work = pool_.start([&group, this] { group.deflate(channels_); });
  }

  void finish_group() {
    RowGroup& group = groups_[finished_++ % groups_.size()];
    group.work.wait();
    adler_ = adler32_combine(adler_, group.adler, static_cast<z_off_t>(group.rows.bytes.size()));
    if (group.is_last) std::ranges::copy(bytes_of(big_endian(adler_)), std::back_inserter(group.deflated));
    write_chunk("IDAT", group.deflated);
    group.deflated.clear();
  }

  void write_chunk(std::string_view type, Bytes data) {
    uLong checksum = 0;
    sink_(bytes_of(big_endian(data.size())));
    for (const Bytes part : {bytes_of(type), data}) {
      if (!part.empty()) checksum = crc32_z(checksum, part.data(), part.size());
      sink_(part);
    }
    sink_(bytes_of(big_endian(checksum)));
  }

  ThreadPool own_pool_;
  ThreadPool& pool_;
  Sink sink_;
  std::size_t channels_;  // The matcher steps by so many bytes: a pixel, or half of one.
  PngFilter filter_;
  std::array<std::size_t, PngFilter::kinds> costs_{};
  std::vector<std::uint8_t> sample_;
  PixelMatcher matcher_;          // For the samples.
  std::vector<RowGroup> groups_;  // A ring.
  std::size_t started_ = 0;
  std::size_t finished_ = 0;
  uLong adler_ = 1;
};

}  // namespace

std::unique_ptr<RowSink> open_png_writer(Sink sink, const ImageView& shape, const Metadata& metadata,
                                         unsigned threads, ThreadPool* pool, std::optional<int> precision) {
  return std::make_unique<PngWriter>(std::move(sink), shape, metadata, threads, pool, precision);
}

}  // namespace jfif::extras
