// Connects a Reader to the encoder, and adapts the contents on the way.
#include <jfif/reencode.hpp>

#include "context/arguments.hpp"
#include "encode/encode_settings.hpp"
#include "metadata/exif.hpp"
#include "model/memory_budget.hpp"
#include "model/pixels.hpp"

namespace jfif {
namespace codec {
namespace {

bool has_inks(ColourSpace colours) {
  return colours == ColourSpace::cmyk || colours == ColourSpace::ycck;
}

ColourSpace colours_for(ColourSpace from, const ReencodeOptions& options) {
  const EncodeOptions& encoding = options.encoding;
  if (from == ColourSpace::gray || encoding.gray) return ColourSpace::gray;
  const bool needs_ycbcr = options.convert_cmyk || encoding.tune != Tune::none || encoding.target_ssimulacra2;
  return has_inks(from) && !needs_ycbcr ? ColourSpace::ycck : ColourSpace::ycbcr;
}

Change change_by(const ReencodeOptions& options, const Header& header) {
  const EncodeOptions& encoding = options.encoding;
  Change change = geometry_of(header, options.decoding);
  const Size decoded{header.width, header.height};
  if (const Size size = resized(decoded, encoding.size, encoding.fit); size != decoded) change.resized = size;
  if (encoding.metadata.density != Density{}) change.density = encoding.metadata.density;
  change.from = header.colour_space;
  change.to = colours_for(header.colour_space, options);
  change.strip = options.strip;
  change.target_size = encoding.target_size;
  change.limits = options.decoding.limits;
  change.is_srgb = options.colour.is_srgb;
  change.subsampling = encoding.subsampling;
  return change;
}

Adapted adapt_with(const std::optional<std::vector<std::uint8_t>>& profile, Contents contents,
                   const Change& change) {
  // A new profile is for the output already, and would be dropped as unfit for the input.
  if (profile) contents.metadata.icc_profile.clear();
  Adapted adapted = adapt(std::move(contents), change);
  if (profile) adapted.contents.metadata.icc_profile = *profile;
  return adapted;
}

EncodeOptions encoding_with(Contents contents, const ReencodeOptions& options) {
  EncodeOptions encoding = options.encoding;
  std::ranges::copy(encoding.metadata.comments, std::back_inserter(contents.metadata.comments));
  encoding.metadata = std::move(contents.metadata);
  encoding.attachments = std::move(contents.attachments);
  encoding.max_memory_bytes = std::min(encoding.max_memory_bytes, options.decoding.limits.max_memory_bytes);
  if (encoding.cancellation == nullptr) encoding.cancellation = options.decoding.cancellation;
  if (encoding.pool == nullptr) encoding.pool = options.decoding.pool;
  return encoding;
}

/// The most that either side may use.
unsigned threads_of(const ReencodeOptions& options) {
  const ThreadPool* pool = options.decoding.pool;
  const unsigned all = pool != nullptr ? pool->size() : UINT32_MAX;
  const auto [fewer, more] = std::minmax(options.decoding.threads, options.encoding.threads);
  if (fewer != 0) return std::min(more, all);
  return pool != nullptr ? all : std::max(more, default_threads());
}

/// Takes a picture's rows from a Reader to the encoder.
class RowMover {
 public:
  RowMover(Reader& reader, PixelFormat format, const Sink& sink, const ReencodeOptions& options,
           EncodeOptions encoding)
      : reader_(reader),
        header_(reader.header()),
        format_(format),
        sink_(sink),
        options_(options),
        encoding_(std::move(encoding)),
        is_deferred_(!coding_for(encoding_).streams() || is_tuned(encoding_)),
        needs_inks_(options.colour.convert && has_inks(header_.colour_space) && format != PixelFormat::cmyk) {
  }

  void run(bool is_turned) {
    // Bands are small, to stay in cache and because fresh memory costs more than coding it.
    const unsigned threads = threads_of(options_);
    const std::uint32_t pixels = threads > 1 ? std::min(threads, 24U) * (64 << 10) : 0;
    constexpr std::uint32_t unit = 32;  // Whole MCUs, which a Writer does not copy.
    const std::uint32_t band_height = std::min((pixels / header_.width / unit + 1) * unit, header_.height);
    if ((is_turned || is_deferred_) && can_hold_whole())
      return move_whole(is_turned ? header_.height : band_height);
    const bool overlaps = threads > 1 && options_.decoding.threads != 1 && band_height < header_.height;
    move_bands(band_height, overlaps ? options_.decoding.pool : nullptr);
  }

 private:
  /// Near the memory limit, the reader must count the pixels with its coefficients.
  [[nodiscard]] bool can_hold_whole() const {
    constexpr std::uint64_t most_for_coefficients = 9;  // For each pixel, with four components.
    const Size size{header_.width, header_.height};
    const std::uint64_t most = std::uint64_t{size.width} * size.height * bytes_per_pixel(format_) +
                               most_for_coefficients * header_.stored_size.width * header_.stored_size.height;
    // Shape also refuses bad options before anything is decoded.
    return Shape(size, format_, encoding_).size == size && !needs_inks_ && most <= encoding_.max_memory_bytes;
  }

  /// One side would hold all the pixels anyway, and this spares copying them.
  void move_whole(std::uint32_t step) {
    Band picture({header_.width, header_.height}, format_, buffers_);
    const MutableImageView all = picture.top(header_.height);
    prefer_huge_pages(std::as_writable_bytes(std::span(all.data, all.row(0).size() * all.height)));
    for (std::uint32_t y = 0; y < all.height; y += step)
      read(rows_of(all, y, std::min(step, all.height - y)), 0.5);
    Context context;
    encode(all, encoding_, sink_, context);
  }

  /// With a pool, a band is encoded while the next is decoded.
  void move_bands(std::uint32_t height, ThreadPool* pool) {
    Writer writer([this](Bytes bytes) { is_on_caller_ ? sink_(bytes) : append(waiting_, bytes); },
                  header_.width, header_.height, format_, encoding_);
    if (needs_inks_) inks_.emplace(Size{header_.width, height}, PixelFormat::cmyk, buffers_);
    std::array<std::optional<Band>, 2> bands;
    std::future<void> writing;
    for (std::uint32_t y = 0; y < header_.height; y += height) {
      std::optional<Band>& band = bands[pool != nullptr ? y / height % 2 : 0];
      if (!band) band.emplace(Size{header_.width, height}, format_, buffers_);
      const MutableImageView rows = band->top(std::min(height, header_.height - y));
      read(rows, is_deferred_ ? 0.5 : 1);
      wait_for(writing);
      is_on_caller_ = pool == nullptr;
      if (is_on_caller_) {
        writer.write_rows(rows);
      } else {
        writing = pool->async([&writer, rows] { writer.write_rows(rows); });
      }
    }
    wait_for(writing);
    writer.finish();
  }

  /// `share` of the work is done with the last row.
  void read(const MutableImageView& rows, double share) {
    const MutableImageView decoded = inks_ ? inks_->top(rows.height) : rows;
    reader_.read_rows(decoded);
    if (options_.colour.convert) options_.colour.convert(decoded, rows);
    rows_read_ += rows.height;
    if (options_.progress) options_.progress(share * rows_read_ / header_.height);
  }

  /// Only the caller's thread may call the sink, so another one leaves its bytes waiting.
  void wait_for(std::future<void>& writing) {
    if (!writing.valid()) return;
    writing.get();
    is_on_caller_ = true;
    if (!waiting_.empty()) sink_(waiting_);
    waiting_.clear();
  }

  Reader& reader_;
  const Header& header_;
  PixelFormat format_;
  const Sink& sink_;
  const ReencodeOptions& options_;
  EncodeOptions encoding_;
  bool is_deferred_;  // The encoder's work only begins when the last row is in.
  bool needs_inks_;
  std::uint32_t rows_read_ = 0;
  BufferPool buffers_;
  std::optional<Band> inks_;
  bool is_on_caller_ = true;
  std::vector<std::uint8_t> waiting_;
};

}  // namespace
}  // namespace codec

Reencoded reencode(Reader& reader, Contents contents, const Sink& sink, const ReencodeOptions& options) {
  codec::require(sink != nullptr, "the sink is empty");
  const Metadata& added = options.encoding.metadata;
  codec::require(added == Metadata{.density = added.density, .comments = added.comments} &&
                     options.encoding.attachments.empty(),
                 "re-encoding can add only comments and a density to the input's contents");
  const Header& header = reader.header();
  const Change change = codec::change_by(options, header);
  Adapted adapted = codec::adapt_with(options.colour.profile, std::move(contents), change);
  if (options.decoding.strict) codec::require_no_loss(adapted);

  const PixelFormat format = change.to == ColourSpace::ycck ? PixelFormat::cmyk : natural_format(change.from);
  codec::RowMover(reader, format, sink, options, codec::encoding_with(std::move(adapted.contents), options))
      .run(change.turn.value_or(1) != 1);

  const auto [width, height] = change.resized.value_or(Size{header.width, header.height});
  Reencoded result{{}, width, height, reader.warnings(), std::move(adapted.notes)};
  std::ranges::move(adapted.losses, std::back_inserter(result.warnings));
  return result;
}

Reencoded reencode(Bytes file, const ReencodeOptions& options) {
  ReencodeOptions settled = options;
  DecodeOptions& decoding = settled.decoding;
  Contents contents = read_contents(file, decoding.limits);
  if (decoding.orient && !decoding.orientation)
    decoding.orientation = metadata::orientation_of(contents.metadata);
  if (decoding.cancellation == nullptr) decoding.cancellation = options.encoding.cancellation;
  if (decoding.pool == nullptr) decoding.pool = options.encoding.pool;
  // Or each side would start threads of its own.
  ThreadPool own_pool(codec::threads_of(settled));
  if (decoding.pool == nullptr) decoding.pool = &own_pool;
  Reader reader(file, decoding);
  std::vector<std::uint8_t> output;
  MemoryBudget budget(decoding.limits);
  const auto gather = [&](Bytes bytes) {
    budget.claim(bytes.size(), "the output");
    append(output, bytes);
  };
  Reencoded result = reencode(reader, std::move(contents), gather, settled);
  result.file = std::move(output);
  return result;
}

}  // namespace jfif
