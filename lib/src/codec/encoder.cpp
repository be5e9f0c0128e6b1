// Connects an Analyzer to a FileWriter.
#include <utility>

#include "base/text.hpp"
#include "codec/arguments.hpp"
#include "codec/encode_settings.hpp"
#include "codec/engine.hpp"
#include "codec/file_writer.hpp"
#include "codec/tuned_encoder.hpp"
#include "dsp/analyzer.hpp"
#include "syntax/segment_writer.hpp"

namespace jfif {
namespace codec {

/// Encodes with tables that are known beforehand, so that rows can be let go as they come. The options
/// must outlive it.
class Encoder {
 public:
  Encoder(const ImageView& shape, const EncodeOptions& options, Sink sink, Engine engine)
      : scan_options_{options.optimize, options.restart_interval},
        frame_(frame_for(shape, options.gray, options.subsampling)),
        steps_(scaled_tables(frame_, options)),
        pool_(options.threads, frame_.pixels()),
        analyzer_(frame_, steps_, *engine.dsp, pool_.size()),
        file_(frame_, steps_, colour_space_of(frame_), {options.metadata, options.attachments},
              *engine.entropy, pool_, std::move(sink)) {}

  [[nodiscard]] std::uint32_t mcu_height() const { return frame_.mcu_height(); }

  /// Takes whole MCU rows, or all that are left. To optimize, it must get the whole picture at once.
  void write(const ImageView& rows) {
    analyzer_.show(rows, next_row_);
    if (next_row_ == 0) scan_ = &file_.begin_scan(frame_, analyzer_, scan_options_);
    const std::size_t across = frame_.mcus_across;
    scan_->write(analyzer_,
                 {next_row_ / mcu_height() * across, ceil_div(rows.height, mcu_height()) * across});
    next_row_ += rows.height;
  }

  void finish() { file_.finish(); }

 private:
  ScanOptions scan_options_;
  Frame frame_;
  std::vector<ZigzagSteps> steps_;
  ThreadPool pool_;
  dsp::Analyzer analyzer_;
  FileWriter file_;
  entropy::ScanWriter* scan_ = nullptr;
  std::uint32_t next_row_ = 0;
};

namespace {

bool is_tuned(const EncodeOptions& options) {
  return options.tune != Tune::none || has_target(options);
}

ImageView rows_of(const ImageView& view, std::uint32_t first, std::uint32_t count) {
  return {view.row(first).data(), view.width, count, view.stride, view.format};
}

}  // namespace

void encode(const ImageView& source, const EncodeOptions& options, const Sink& sink, Engine engine) {
  require_encodable(source, options);
  require_valid(source);
  if (is_tuned(options)) return encode_tuned(source, options, tune::model_for(options.tune), sink, engine);
  Encoder encoder(source, options, sink, engine);
  encoder.write(source);
  encoder.finish();
}

}  // namespace codec

std::vector<std::uint8_t> encode(const ImageView& source, const EncodeOptions& options) {
  std::vector<std::uint8_t> file;
  codec::encode(source, options, codec::appending_to(file), codec::Engine::active());
  return file;
}

std::size_t max_encoded_size(const ImageView& source, const EncodeOptions& options) {
  codec::require_encodable(source, options);
  const Frame frame = codec::frame_for(source, options.gray, options.subsampling);
  std::size_t blocks = frame.block_count();
  if (options.subsampling == Subsampling::automatic) {
    blocks = std::max(blocks, codec::frame_for(source, options.gray, Subsampling::s444).block_count());
  }
  std::vector<std::uint8_t> preamble;
  syntax::write_preamble(preamble, codec::colour_space_of(frame), {options.metadata, options.attachments});
  std::size_t attached = 0;
  for (const Attachment& attachment : options.attachments) attached += attachment.bytes.size();
  constexpr std::size_t most_for_tables = 1024;
  return preamble.size() + attached + most_for_tables + blocks * max_block_bytes;
}

std::size_t encode_into(const ImageView& source, std::span<std::uint8_t> buffer,
                        const EncodeOptions& options) {
  std::size_t size = 0;
  const auto copy = [&](Bytes bytes) {
    if (bytes.size() > buffer.size() - size) {
      throw Error(ErrorCode::buffer_too_small,
                  text("the file does not fit a buffer of ", buffer.size(), " bytes"));
    }
    std::copy_n(bytes.data(), bytes.size(), buffer.data() + size);
    size += bytes.size();
  };
  codec::encode(source, options, std::ref(copy), codec::Engine::active());
  return size;
}

struct Writer::State {
  /// Keeps rows that cannot be encoded yet.
  void hold(const ImageView& rows) {
    const auto row_size = static_cast<std::size_t>(held.stride);
    const std::size_t needed = row_size * (held.height + rows.height);
    if (needed > storage.size()) {
      // In long strides, but not all at once: the height may be only what some file claims.
      const std::size_t most = encoder ? row_size * encoder->mcu_height() : needed + row_size * rows_left;
      storage.grow(std::min(std::max(16 * needed, std::size_t{16} << 20), most), row_size * held.height);
      prefer_huge_pages(std::as_writable_bytes(storage.span()));
      held.data = storage.data();
    }
    for (std::uint32_t y = 0; y < rows.height; ++y) {
      std::copy_n(rows.row(y).data(), row_size, held.row(held.height++).data());
    }
  }

  Sink sink;
  EncodeOptions options;
  std::uint32_t rows_left = 0;
  Buffer<std::uint8_t> storage;
  MutableImageView held;
  std::unique_ptr<codec::Encoder> encoder;  // Null when the whole picture must be held.
  bool finished = false;
};

Writer::Writer(Sink sink, std::uint32_t width, std::uint32_t height, PixelFormat format,
               const EncodeOptions& options)
    : state_(std::make_unique<State>()) {
  const ImageView shape{.width = width, .height = height, .format = format};
  codec::require_encodable(shape, options);
  codec::require(sink != nullptr, "the sink is empty");
  const auto stride = static_cast<std::ptrdiff_t>(width * bytes_per_pixel(format));
  *state_ = {std::move(sink), options, height, {}, {nullptr, width, 0, stride, format}, nullptr};
  if (options.optimize || codec::is_tuned(options)) return;
  state_->encoder = std::make_unique<codec::Encoder>(shape, state_->options, std::move(state_->sink),
                                                     codec::Engine::active());
}

Writer::Writer(Writer&&) noexcept = default;
Writer& Writer::operator=(Writer&&) noexcept = default;
Writer::~Writer() = default;

void Writer::write_rows(const ImageView& rows) {
  State& state = *state_;
  codec::require_valid(rows);
  codec::require(rows.width == state.held.width && rows.format == state.held.format,
                 "the rows' width or format is not the picture's");
  codec::require(rows.height <= state.rows_left, "there are more rows than the picture has left");
  state.rows_left -= rows.height;
  if (!state.encoder) return state.hold(rows);

  const std::uint32_t unit = state.encoder->mcu_height();
  for (std::uint32_t done = 0, count = 0; done < rows.height; done += count) {
    const std::uint32_t available = rows.height - done;
    if (state.held.height == 0 && available >= unit) {
      count = available / unit * unit;
      state.encoder->write(codec::rows_of(rows, done, count));
      continue;
    }
    count = std::min(available, unit - state.held.height);
    state.hold(codec::rows_of(rows, done, count));
    if (state.held.height == unit) {
      state.encoder->write(state.held);
      state.held.height = 0;
    }
  }
}

void Writer::finish() {
  State& state = *state_;
  codec::require(state.rows_left == 0, "the picture lacks rows");
  codec::require(!std::exchange(state.finished, true), "the file is already finished");
  if (!state.encoder) return codec::encode(state.held, state.options, state.sink, codec::Engine::active());
  if (state.held.height != 0) state.encoder->write(state.held);
  state.encoder->finish();
}

}  // namespace jfif
