// An output's header needs what may stand at the input's end: late metadata, and attachments. So a small
// file is held whole, and a large one is read twice. A long pipe allows neither, and what comes late is lost.
#include <jfif/contents.hpp>

#include "formats/row_source.hpp"
#include "util/threads.hpp"

namespace jfif::extras {
namespace {

constexpr std::uint64_t small_file_size = 8 << 20;

bool is_to_be_held(InputBuffer& file, const DecodeOptions& options) {
  const Limits& limits = options.limits;
  const std::uint64_t small_file = std::min(small_file_size, limits.max_memory_bytes / 8);
  if (file.size()) return *file.size() <= small_file;
  Bytes start = file.peek(1);
  for (std::size_t wanted = 64 << 10; wanted <= small_file; wanted *= 2) {
    if (start = file.peek(wanted); start.size() < wanted) return true;
  }
  try {
    return summarize(Reader(start, {.limits = limits, .tables = options.tables}).read_contents().metadata)
        .lists_attachments;
  } catch (const Error& error) {
    return error.code() == ErrorCode::truncated;  // The metadata alone is longer, and would be held anyway.
  }
}

/// Then whoever takes the rows has about as much to do as the decoder.
bool passes_rows_as_stored(const DecodeOptions& options) {
  return !options.fit && !options.fill && !options.crop && options.scale == Scale::full &&
         options.orientation.value_or(1) == 1;
}

class JpegReader final : public RowSource {
 public:
  JpegReader(InputBuffer& file, DecodeOptions options, bool follows_profile, AttachmentUse use) : use_(use) {
    const auto source = [&file](std::span<std::uint8_t> buffer) { return file.read(buffer); };
    bool is_held = is_to_be_held(file, options);
    if (!is_held && file.size()) {
      contents = Reader(source, {.limits = options.limits, .tables = options.tables}).read_contents();
      file.rewind();
      is_held = contents.lacks_attachments && use == AttachmentUse::keeping;
    }
    if (is_held) {
      held_ = file.read_rest(options.limits);
      claim_memory(2 * held_.size(), "the file", options.limits);  // Its attachments are copied.
      options.limits = remaining_limits(bytes_held, options.limits);
      // It refuses sooner than read_contents().
      const Header start =
          read_header(held_, {.strict = options.strict, .limits = options.limits, .tables = options.tables});
      if (!repays_threads(start.stored_size)) options.threads = 1;
      contents = read_contents(held_, options.limits);
    }
    // Exif that stands after the picture's data counts too, where it can be seen in time.
    if (options.orient && (is_held || file.size())) options.orientation = orientation_of(contents.metadata);
    if (passes_rows_as_stored(options)) options.threads = for_one_side(options.threads);
    if (is_held) {
      reader_.emplace(Bytes(held_), options);
    } else {
      const Header& start = reader_.emplace(source, options).header();
      if (!file.size()) contents.metadata = start.metadata;
      if (!start.cmyk_profile.empty()) contents.metadata.icc_profile = start.cmyk_profile;
      may_lack_end_ = contents.attachments.empty() && !contents.lacks_attachments;
    }
    if (may_lack_end_) early_ = contents.metadata;

    const Header& header = reader_->header();
    width = header.width;
    rows_left_ = height = header.height;
    change = geometry_of(header, options);
    change->from = header.colour_space;
    const bool needs_colour = follows_profile && is_profile_for(contents.metadata.icc_profile, "RGB ");
    const bool is_gray = header.colour_space == ColourSpace::gray && !needs_colour;
    format_ = options.format.value_or(is_gray ? PixelFormat::gray : PixelFormat::rgb);
    channels = static_cast<unsigned>(bytes_per_pixel(format_));
    if (has_inks()) converter_ = take_cmyk_profile(*this);
    precision = converter_ ? 8 : header.precision;
  }

  void read(std::span<std::uint8_t> rows) override {
    const auto count = static_cast<std::uint32_t>(rows.size() / row_size());
    if (converter_) {
      read_through_profile(rows, count);
    } else {
      reader_->read_rows({rows.data(), width, count, static_cast<std::ptrdiff_t>(row_size()), format_});
    }
    rows_left_ -= count;
    if (rows_left_ != 0) return;
    if (const int bits = reader_->header().precision; bits > 8) {
      remarks.note("the " + std::to_string(bits) + "-bit samples are rounded to 8 bits");
    }
    finish();
  }

  Image16 read16() override {
    Image16 image = reader_->read16();
    finish();
    if (image.channels != 1 || format_ == PixelFormat::gray) return image;
    // The profile has asked for it.
    Image16 colour{image.width, image.height, 3};
    colour.samples.reserve(3 * image.samples.size());
    for (const std::uint16_t sample : image.samples) colour.samples.insert(colour.samples.end(), 3, sample);
    return colour;
  }

  DecodedPlanes read_planes() override {
    DecodedPlanes decoded{reader_->read_planes(), reader_->header().precision, reader_->warnings()};
    finish();
    return decoded;
  }

 private:
  void finish() {
    remarks.add(reader_->warnings());
    if (may_lack_end_) report_late_contents();
  }

  void read_through_profile(std::span<std::uint8_t> rows, std::uint32_t count) {
    Image inks(width, count, PixelFormat::cmyk);
    reader_->read_rows(inks.view());
    if (format_ == PixelFormat::rgb) return converter_->convert(inks.pixels, rows);
    std::vector<std::uint8_t> rgb(3 * rows.size());
    converter_->convert(inks.pixels, rgb);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      rows[i] = static_cast<std::uint8_t>(
          (299 * rgb[3 * i] + 587 * rgb[3 * i + 1] + 114 * rgb[3 * i + 2] + 500) / 1000);  // T.871 7
    }
  }

  void report_late_contents() {
    const Contents all = reader_->read_contents();
    const auto is_padding = [](const Attachment& each) { return each.kind == Attachment::Kind::padding; };
    if (use_ != AttachmentUse::none &&
        (all.lacks_attachments || !std::ranges::all_of(all.attachments, is_padding))) {
      remarks.lose("attachment-lost",
                   "dropped what follows the picture, which came too late in a long stream");
    }
    if (all.metadata.icc_profile != early_.icc_profile || all.metadata.exif != early_.exif ||
        all.metadata.xmp != early_.xmp || all.metadata.comments != early_.comments ||
        all.metadata.other_segments.size() != early_.other_segments.size()) {
      remarks.lose("metadata-lost",
                   "dropped metadata that came too late in a long stream, or could not be understood");
    }
  }

  AttachmentUse use_;
  std::vector<std::uint8_t> held_;
  std::optional<Reader> reader_;
  std::unique_ptr<CmykConverter> converter_;
  PixelFormat format_;
  std::uint32_t rows_left_ = 0;
  bool may_lack_end_ = false;
  Metadata early_;
};

}  // namespace

std::unique_ptr<RowSource> open_jpeg(InputBuffer& file, const ReadOptions& options) {
  return std::make_unique<JpegReader>(file, options.decoding, options.follows_profile,
                                      options.attachment_use);
}

}  // namespace jfif::extras
