// The public fronts of encoding.
#include "base/text.hpp"
#include "context/arguments.hpp"
#include "encode/row_encoder.hpp"
#include "entropy/write/scan_script.hpp"

namespace jfif {
namespace codec {
namespace {

/// Runs write(sink), and returns how much of the buffer that filled.
template <class Write>
std::size_t write_to_buffer(std::span<std::uint8_t> buffer, Write write) {
  std::size_t size = 0;
  const auto copy = [&](Bytes bytes) {
    if (bytes.size() > buffer.size() - size) {
      throw Error(ErrorCode::buffer_too_small,
                  text("the file does not fit a buffer of ", buffer.size(), " bytes"));
    }
    std::copy_n(bytes.data(), bytes.size(), buffer.data() + size);
    size += bytes.size();
  };
  write(std::ref(copy));
  return size;
}

/// Runs write(sink), and returns the file. `room` comes from the file before: in a series, such as a camera's
/// frames, that spares the copies that growing would take.
template <class Write>
std::vector<std::uint8_t> write_to_vector(std::size_t& room, Write write) {
  constexpr std::size_t most_foreseen = 16 << 20;
  std::vector<std::uint8_t> file;
  file.reserve(room);
  write(appending_to(file));
  if (room / 2 > file.size()) file.shrink_to_fit();
  room = std::min(file.size(), most_foreseen) / 4 * 5;
  return file;
}

}  // namespace

void encode(const ImageView& source, const EncodeOptions& options, const Sink& sink, Context& context) {
  const Size size{source.width, source.height};
  const Shape shape(size, source.format, options);
  require_valid(source);
  if (shape.size == size) {
    context.workspace.begin(Execution::of(options), shape.work(size));
    return encode_whole({shape, dsp::PixelsToPlanes(*context.engine.dsp, source), source}, options, sink,
                        context);
  }
  RowEncoder encoder(size, source.format, options, sink, context);
  encoder.write(source);
  encoder.finish();
}

}  // namespace codec

struct Encoder::State : codec::Context {
  std::size_t room_for_file = 0;
};

Encoder::Encoder() noexcept = default;
Encoder::Encoder(Encoder&&) noexcept = default;
Encoder& Encoder::operator=(Encoder&&) noexcept = default;
Encoder::~Encoder() = default;

std::vector<std::uint8_t> Encoder::encode(const ImageView& source, const EncodeOptions& options) {
  State& state = codec::made(state_);
  return codec::write_to_vector(state.room_for_file,
                                [&](const Sink& sink) { codec::encode(source, options, sink, state); });
}

std::size_t Encoder::encode_into(const ImageView& source, std::span<std::uint8_t> buffer,
                                 const EncodeOptions& options) {
  return codec::write_to_buffer(
      buffer, [&](const Sink& sink) { codec::encode(source, options, sink, codec::made(state_)); });
}

std::vector<std::uint8_t> Encoder::encode_yuv(const YuvView& source, const EncodeOptions& options) {
  State& state = codec::made(state_);
  return codec::write_to_vector(state.room_for_file,
                                [&](const Sink& sink) { codec::encode_yuv(source, options, sink, state); });
}

std::size_t Encoder::encode_yuv_into(const YuvView& source, std::span<std::uint8_t> buffer,
                                     const EncodeOptions& options) {
  return codec::write_to_buffer(
      buffer, [&](const Sink& sink) { codec::encode_yuv(source, options, sink, codec::made(state_)); });
}

std::vector<std::uint8_t> encode(const ImageView& source, const EncodeOptions& options) {
  return Encoder().encode(source, options);
}

std::size_t encode_into(const ImageView& source, std::span<std::uint8_t> buffer,
                        const EncodeOptions& options) {
  return Encoder().encode_into(source, buffer, options);
}

std::vector<std::uint8_t> encode_yuv(const YuvView& source, const EncodeOptions& options) {
  return Encoder().encode_yuv(source, options);
}

std::size_t encode_yuv_into(const YuvView& source, std::span<std::uint8_t> buffer,
                            const EncodeOptions& options) {
  return Encoder().encode_yuv_into(source, buffer, options);
}

std::size_t max_encoded_size(const ImageView& source, const EncodeOptions& options) {
  const codec::Shape shape({source.width, source.height}, source.format, options);
  const Frame frame = shape.frame();
  std::uint64_t blocks = frame.block_count();
  if (options.subsampling == Subsampling::automatic) {
    blocks = std::max<std::uint64_t>(blocks, shape.frame(Subsampling::s444).block_count());
  }
  std::vector<std::uint8_t> preamble;
  syntax::write_preamble(preamble, codec::colour_space_of(frame), {options.metadata, options.attachments});
  constexpr std::size_t most_for_tables = 1024;
  std::uint64_t size = preamble.size() + most_for_tables + blocks * max_block_bytes;
  if (options.progressive) {
    constexpr std::uint64_t restart_bytes = 4;
    size += entropy::most_scans_of_component * (max_components * most_for_tables + blocks * restart_bytes);
  }
  for (const Attachment& attachment : options.attachments) size += attachment.bytes.size();
  if (size > max_object_size) {
    throw Error(ErrorCode::limit_exceeded,
                text("the file could take ", size, " bytes, more than memory can hold"), 0,
                "too-much-memory");
  }
  return static_cast<std::size_t>(size);
}

struct Writer::State {
  State(Sink sink, Size size, PixelFormat format, EncodeOptions given)
      : options(std::move(given)), encoder(size, format, options, std::move(sink), context) {}

  /// The queue is the sink. It gets the preamble ahead of time, and passes over it when it comes.
  State(Size size, PixelFormat format, EncodeOptions given)
      : State([this](Bytes bytes) { enqueue(bytes); }, size, format, std::move(given)) {
    const ColourSpace space = codec::colour_space_of(encoder.shape().frame());
    const bool has_index =
        syntax::write_preamble(queue, space, {options.metadata, options.attachments}).has_value();
    if (has_index) queue.clear();
    queued_early = queue.size();
  }

  void enqueue(Bytes bytes) {
    const std::size_t known = std::min(queued_early, bytes.size());
    queued_early -= known;
    append(queue, bytes.subspan(known));
  }

  std::vector<std::uint8_t> queue;
  std::size_t consumed = 0;  // Of the queue.
  std::size_t queued_early = 0;
  EncodeOptions options;
  codec::Context context;
  codec::RowEncoder encoder;
};

Writer::Writer(Sink sink, std::uint32_t width, std::uint32_t height, PixelFormat format,
               const EncodeOptions& options)
    : state_(std::make_unique<State>(std::move(sink), Size{width, height}, format, options)) {}
Writer::Writer(std::uint32_t width, std::uint32_t height, PixelFormat format, const EncodeOptions& options)
    : state_(std::make_unique<State>(Size{width, height}, format, options)) {}
Writer::Writer(Writer&&) noexcept = default;
Writer& Writer::operator=(Writer&&) noexcept = default;
Writer::~Writer() = default;

void Writer::write_rows(const ImageView& rows) {
  state_->encoder.write(rows);
}

void Writer::finish() {
  state_->encoder.finish();
}

std::span<const std::uint8_t> Writer::output() const noexcept {
  return Bytes(state_->queue).subspan(state_->consumed);
}

void Writer::consume(std::size_t count) {
  codec::require(count <= output().size(), "there are fewer bytes to consume");
  std::vector<std::uint8_t>& queue = state_->queue;
  state_->consumed += count;
  // Moving the rest only when it is the smaller part keeps the time linear.
  if (state_->consumed < output().size()) return;
  queue.erase(queue.begin(), queue.begin() + static_cast<std::ptrdiff_t>(std::exchange(state_->consumed, 0)));
}

}  // namespace jfif
