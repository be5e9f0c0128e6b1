// Connects a Reader to a Writer, and adapts the contents on the way.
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

/// Takes a picture's rows from a Reader to a Writer. With threads, a band is encoded while the next is
/// decoded.
class RowMover {
 public:
  RowMover(Reader& reader, PixelFormat format, const Sink& sink, const ReencodeOptions& options)
      : reader_(reader), format_(format), sink_(sink), options_(options) {}

  void run(const EncodeOptions& encoding) {
    const Header& header = reader_.header();
    // Bands are small, to stay in cache and because fresh memory costs more than coding it.
    const unsigned threads = threads_of(options_);
    const std::uint32_t pixels = threads > 1 ? std::min(threads, 24U) * (64 << 10) : 0;
    constexpr std::uint32_t unit = 32;  // Whole MCUs, which a Writer does not copy.
    const Size size{header.width, std::min((pixels / header.width / unit + 1) * unit, header.height)};
    ThreadPool* pool = threads > 1 && options_.decoding.threads != 1 && size.height < header.height
                           ? options_.decoding.pool
                           : nullptr;

    Writer writer([this](Bytes bytes) { is_on_caller_ ? sink_(bytes) : append(waiting_, bytes); },
                  header.width, header.height, format_, encoding);
    std::array<std::optional<Band>, 2> bands;
    std::future<void> writing;
    for (std::uint32_t y = 0; y < header.height; y += size.height) {
      std::optional<Band>& band = bands[pool != nullptr ? y / size.height % 2 : 0];
      if (!band) band.emplace(size, format_, buffers_);
      const MutableImageView rows = band->top(std::min(size.height, header.height - y));
      read(rows);
      wait_for(writing);
      is_on_caller_ = pool == nullptr;
      if (is_on_caller_) {
        writer.write_rows(rows);
      } else {
        writing = pool->async([&writer, rows] { writer.write_rows(rows); });
      }
      // Unless the encoder streams, its work only begins when the last row is in.
      const double share = coding_for(encoding).streams() && !is_tuned(encoding) ? 1 : 0.5;
      if (options_.progress) options_.progress(share * (y + rows.height) / header.height);
    }
    wait_for(writing);
    writer.finish();
  }

 private:
  void read(const MutableImageView& rows) {
    const auto& convert = options_.colour.convert;
    if (convert && !inks_ && has_inks(reader_.header().colour_space) && format_ != PixelFormat::cmyk) {
      inks_.emplace(Size{rows.width, rows.height}, PixelFormat::cmyk,
                    buffers_);  // No band is taller than the first.
    }
    const MutableImageView decoded = inks_ ? inks_->top(rows.height) : rows;
    reader_.read_rows(decoded);
    if (convert) convert(decoded, rows);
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
  PixelFormat format_;
  const Sink& sink_;
  const ReencodeOptions& options_;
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
  if (options.decoding.strict && !adapted.losses.empty()) {
    const Warning& loss = adapted.losses[0];
    throw Error(ErrorCode::not_lossless, "strictness forbids this loss: " + loss.message, loss.offset,
                loss.id);
  }

  const PixelFormat format = change.to == ColourSpace::ycck ? PixelFormat::cmyk : natural_format(change.from);
  codec::RowMover(reader, format, sink, options)
      .run(codec::encoding_with(std::move(adapted.contents), options));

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
