// Takes decoded rows to the encoder, and adapts the contents on the way.
#include <jfif/reencode.hpp>

#include "context/arguments.hpp"
#include "encode/encode_settings.hpp"
#include "metadata/exif.hpp"
#include "model/memory_budget.hpp"
#include "model/pixels.hpp"

namespace jfif {
namespace codec {
namespace {

/// The most that either side may use.
unsigned threads_of(const ReencodeOptions& options) {
  const ThreadPool* pool = options.decoding.pool != nullptr ? options.decoding.pool : options.encoding.pool;
  const unsigned all = pool != nullptr ? pool->size() : UINT32_MAX;
  const auto [fewer, more] = std::minmax(options.decoding.threads, options.encoding.threads);
  if (fewer != 0) return std::min(more, all);
  return pool != nullptr ? all : std::max(more, default_threads());
}

/// Gives both sides a cancellation and a pool. With none, each would start threads of its own.
ReencodeOptions with_shared_execution(ReencodeOptions options, ThreadPool& own_pool) {
  const auto share = [](auto*& one, auto*& other) {
    if (one == nullptr) one = other;
    if (other == nullptr) other = one;
  };
  if (options.decoding.pool == nullptr && options.encoding.pool == nullptr) options.decoding.pool = &own_pool;
  share(options.decoding.pool, options.encoding.pool);
  share(options.decoding.cancellation, options.encoding.cancellation);
  return options;
}

PixelFormat format_to_reencode(ColourSpace from, const ReencodeOptions& options) {
  const EncodeOptions& encoding = options.encoding;
  const bool has_inks = from == ColourSpace::cmyk || from == ColourSpace::ycck;
  const bool must_convert =
      options.convert_cmyk || encoding.gray || encoding.tune != Tune::none || encoding.target_ssimulacra2;
  return has_inks && !must_convert ? PixelFormat::cmyk : natural_format(from);
}

/// What reading and encoding do together.
Change whole_change(const PictureRows& picture, const ReencodeOptions& options) {
  const EncodeOptions& encoding = options.encoding;
  Change change = picture.change;
  change.to = picture.format == PixelFormat::cmyk ? ColourSpace::ycck : ColourSpace::ycbcr;
  if (picture.format == PixelFormat::gray) change.to = ColourSpace::gray;
  if (change.size == Size{}) {
    change.size = picture.size;
    change.from = change.to;
  }
  if (encoding.gray) change.to = ColourSpace::gray;
  if (const Size size = resized(picture.size, encoding.size, encoding.fit); size != picture.size)
    change.resized = size;
  if (encoding.metadata.density != Density{}) change.density = encoding.metadata.density;
  change.strip = options.strip;
  change.target_size = encoding.target_size;
  change.limits = options.decoding.limits;
  change.subsampling = encoding.subsampling;
  return change;
}

/// Takes a picture's rows to the encoder.
class RowMover {
 public:
  RowMover(const PictureRows& picture, const Sink& sink, const ReencodeOptions& options)
      : picture_(picture),
        sink_(sink),
        options_(options),
        is_deferred_(!coding_for(options.encoding).streams() || is_tuned(options.encoding)) {}

  /// Unless the size `is_credible`, it may be a header's lie, and memory must only grow as rows come.
  void run(bool is_credible) {
    const auto [width, height] = picture_.size;
    // Shape refuses bad options before anything is decoded.
    const bool is_resized = Shape(picture_.size, picture_.format, options_.encoding).size != picture_.size;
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
    encode(all, options_.encoding, sink_, context);
  }

  /// If they overlap, a band is encoded while the next is decoded, and its bytes wait for this thread.
  void move_bands(std::uint32_t band_height, bool overlap) {
    const auto [width, height] = picture_.size;
    Writer writer = overlap ? Writer(width, height, picture_.format, options_.encoding)
                            : Writer(sink_, width, height, picture_.format, options_.encoding);
    std::array<std::optional<Band>, 2> bands;
    ThreadPool::Task writing;
    const auto catch_up = [&] {
      writing.wait();
      for (Bytes bytes; !(bytes = writer.output()).empty(); writer.consume(bytes.size())) sink_(bytes);
    };
    for (std::uint32_t y = 0; y < height; y += band_height) {
      std::optional<Band>& band = bands[overlap ? y / band_height % 2 : 0];
      if (!band) band.emplace(Size{width, band_height}, picture_.format, buffers_);
      const MutableImageView rows = band->top(std::min(band_height, height - y));
      read(rows);
      catch_up();
      if (overlap) {
        writing = options_.decoding.pool->start([&writer, rows] { writer.write_rows(rows); });
      } else {
        writer.write_rows(rows);
      }
    }
    writing.wait();
    writer.finish();
    catch_up();
  }

  void read(const MutableImageView& rows) {
    if (options_.decoding.cancellation != nullptr) options_.decoding.cancellation->throw_if_cancelled();
    picture_.read(rows);
    rows_read_ += rows.height;
    if (options_.progress) options_.progress((is_deferred_ ? 0.5 : 1) * rows_read_ / picture_.size.height);
  }

  const PictureRows& picture_;
  const Sink& sink_;
  const ReencodeOptions& options_;
  bool is_deferred_;  // The encoder's work only begins when the last row is in.
  std::uint32_t rows_read_ = 0;
  BufferPool buffers_;
};

/// The options have been through with_shared_execution().
Reencoded reencode_rows(PictureRows picture, const Sink& sink, ReencodeOptions options,
                        bool is_size_credible) {
  require(sink != nullptr && picture.read != nullptr, "the sink or the source of rows is empty");
  require(picture.size.width != 0 && picture.size.height != 0, "the picture has no pixels");
  const Metadata added = options.encoding.metadata;
  require(added == Metadata{.density = added.density, .comments = added.comments} &&
              options.encoding.attachments.empty(),
          "re-encoding can add only comments and a density to the input's contents");
  const Change change = whole_change(picture, options);
  // A new profile is for the output already, and adapt() would drop it as unfit for the input.
  if (picture.profile) picture.contents.metadata.icc_profile.clear();
  Adapted adapted =
      adapt(std::move(picture.contents), change, Engine::active(), options.decoding.cancellation);
  if (options.decoding.strict) require_no_loss(adapted);

  Metadata& metadata = options.encoding.metadata = std::move(adapted.contents.metadata);
  if (picture.profile) metadata.icc_profile = std::move(*picture.profile);
  std::ranges::copy(added.comments, std::back_inserter(metadata.comments));
  options.encoding.attachments = std::move(adapted.contents.attachments);
  RowMover(picture, sink, options).run(is_size_credible);
  const auto [width, height] = resized(picture.size, options.encoding.size, options.encoding.fit);
  return {{}, width, height, std::move(adapted.losses), std::move(adapted.notes)};
}

}  // namespace
}  // namespace codec

Reencoded reencode(PictureRows picture, const Sink& sink, const ReencodeOptions& options) {
  ThreadPool own_pool(codec::threads_of(options));
  return codec::reencode_rows(std::move(picture), sink, codec::with_shared_execution(options, own_pool),
                              false);
}

Reencoded reencode(Bytes file, const ReencodeOptions& options) {
  ThreadPool own_pool(codec::threads_of(options));
  ReencodeOptions settled = codec::with_shared_execution(options, own_pool);
  DecodeOptions& decoding = settled.decoding;
  Contents contents = read_contents(file, decoding.limits);
  if (decoding.orient && !decoding.orientation)
    decoding.orientation = metadata::orientation_of(contents.metadata);
  Reader reader(file, decoding);
  const Header& header = reader.header();
  PictureRows picture{{header.width, header.height},
                      codec::format_to_reencode(header.colour_space, options),
                      [&](const MutableImageView& rows) { reader.read_rows(rows); },
                      std::move(contents),
                      geometry_of(header, decoding)};
  picture.change.from = header.colour_space;

  std::vector<std::uint8_t> output;
  MemoryBudget budget({.max_memory_bytes = options.encoding.max_memory_bytes});
  const auto gather = [&](Bytes bytes) {
    budget.claim(bytes.size(), "the output");
    append(output, bytes);
  };
  Reencoded result = codec::reencode_rows(std::move(picture), gather, settled, true);
  result.file = std::move(output);
  if (header.precision > 8) {
    result.notes.push_back(
        {.message = text("the ", header.precision, "-bit samples are rounded to 8 bits"), .id = "rounded"});
  }
  result.warnings.insert(result.warnings.begin(), reader.warnings().begin(), reader.warnings().end());
  return result;
}

}  // namespace jfif
