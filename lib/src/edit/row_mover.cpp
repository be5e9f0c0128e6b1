#include "edit/row_mover.hpp"

#include "encode/encode_settings.hpp"
#include "model/pixels.hpp"

namespace jfif::codec {
namespace {

class RowMover {
 public:
  RowMover(const PictureRows& picture, std::span<const RowOutput> outputs, const ReencodeOptions& options)
      : picture_(picture),
        outputs_(outputs),
        options_(options),
        is_deferred_(!coding_for(options.encoding).streams() || is_tuned(options.encoding)) {}

  void run(bool is_credible) {
    const auto [width, height] = picture_.size;
    // Shape refuses bad options before anything is decoded.
    const bool is_resized =
        std::ranges::count_if(outputs_, [&](const RowOutput& output) {
          return Shape(picture_.size, picture_.format, output.encoding).size != picture_.size;
        }) != 0;
    const bool is_turned = picture_.change.turn.value_or(1) != 1;
    // Bands are small, to stay in cache and because fresh memory costs more than coding it.
    const unsigned threads = threads_of(options_);
    const std::uint32_t pixels = threads > 1 ? std::min(threads, 24U) * (64 << 10) : 0;
    constexpr std::uint32_t unit = 32;  // Whole MCUs, which a Writer does not copy.
    const std::uint32_t band_height = std::min((pixels / width / unit + 1) * unit, height);
    if ((is_turned || is_deferred_) && !is_resized && is_credible && can_hold_whole()) {
      move_whole(is_turned ? height : band_height);
    } else {
      move_bands(band_height, threads > 1 && options_.decoding.threads != 1 && band_height < height);
    }
    if (is_deferred_ && options_.progress) options_.progress(1);
  }

 private:
  /// Near the memory limit, a decoder must count the pixels with its coefficients.
  [[nodiscard]] bool can_hold_whole() const {
    constexpr std::uint64_t most_for_coefficients = 9;  // For each pixel, with four components.
    const auto area = [](Size size) { return std::uint64_t{size.width} * size.height; };
    return area(picture_.size) * bytes_per_pixel(picture_.format) +
               area(picture_.change.size) * most_for_coefficients <=
           std::min(options_.decoding.limits.max_memory_bytes, options_.encoding.max_memory_bytes);
  }

  /// One side would hold all the pixels anyway, and this spares copying them.
  void move_whole(std::uint32_t step) {
    Band whole(picture_.size, picture_.format, buffers_);
    const MutableImageView all = whole.top(picture_.size.height);
    prefer_huge_pages(std::as_writable_bytes(std::span(all.data, all.row(0).size() * all.height)));
    for (std::uint32_t y = 0; y < all.height; y += step)
      read(rows_of(all, y, std::min(step, all.height - y)));
    Context context;
    for (const RowOutput& output : outputs_) encode(all, output.encoding, output.sink, context);
  }

  /// If they overlap, a band is encoded while the next is decoded, and its bytes wait for this thread.
  void move_bands(std::uint32_t band_height, bool overlap) {
    const auto [width, height] = picture_.size;
    std::vector<Writer> writers;
    for (const auto& [encoding, sink] : outputs_) {
      writers.push_back(overlap ? Writer(width, height, picture_.format, encoding)
                                : Writer(sink, width, height, picture_.format, encoding));
    }
    const auto write = [&writers](const ImageView& rows) {
      for (Writer& writer : writers) writer.write_rows(rows);
    };
    std::array<std::optional<Band>, 2> bands;
    ThreadPool::Task writing;
    const auto catch_up = [&] {
      writing.wait();
      for (std::size_t i = 0; i < writers.size(); ++i) {
        for (Bytes bytes; !(bytes = writers[i].output()).empty(); writers[i].consume(bytes.size()))
          outputs_[i].sink(bytes);
      }
    };
    for (std::uint32_t y = 0; y < height; y += band_height) {
      std::optional<Band>& band = bands[overlap ? y / band_height % 2 : 0];
      if (!band) band.emplace(Size{width, band_height}, picture_.format, buffers_);
      const MutableImageView rows = band->top(std::min(band_height, height - y));
      read(rows);
      catch_up();
      if (has_threads && overlap) {
        writing = options_.decoding.pool->start([&write, rows] { write(rows); });
      } else {
        write(rows);
      }
    }
    writing.wait();
    for (Writer& writer : writers) writer.finish();
    catch_up();
  }

  void read(const MutableImageView& rows) {
    if (options_.decoding.cancellation != nullptr) options_.decoding.cancellation->throw_if_cancelled();
    picture_.read(rows);
    rows_read_ += rows.height;
    if (options_.progress) options_.progress((is_deferred_ ? 0.5 : 1) * rows_read_ / picture_.size.height);
  }

  const PictureRows& picture_;
  std::span<const RowOutput> outputs_;
  const ReencodeOptions& options_;
  bool is_deferred_;  // The encoder's work only begins when the last row is in.
  std::uint32_t rows_read_ = 0;
  BufferPool buffers_;
};

}  // namespace

unsigned threads_of(const ReencodeOptions& options) {
  const ThreadPool* pool = options.decoding.pool != nullptr ? options.decoding.pool : options.encoding.pool;
  const unsigned all = pool != nullptr ? pool->size() : UINT32_MAX;
  const auto [fewer, more] = std::minmax(options.decoding.threads, options.encoding.threads);
  if (fewer != 0) return std::min(more, all);
  return pool != nullptr ? all : std::max(more, default_threads());
}

void move_rows(const PictureRows& picture, std::span<const RowOutput> outputs, const ReencodeOptions& options,
               bool is_credible) {
  RowMover(picture, outputs, options).run(is_credible);
}

}  // namespace jfif::codec
