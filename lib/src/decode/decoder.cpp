// The public fronts of decoding.
#include "context/arguments.hpp"
#include "decode/row_decoder.hpp"
#include "dsp/turn_pixels.hpp"
#include "metadata/facts.hpp"

namespace jfif {
namespace codec {

Decoded decode(Bytes file, const DecodeOptions& options, Context& context) {
  RowDecoder decoder(Input(file), options, context);
  Image image = decoder.read_image(options.format);
  Header header = decoder.header();
  if (image.format == PixelFormat::cmyk) header.metadata.icc_profile = std::move(header.cmyk_profile);
  if (!options.orient && !options.orientation) {
    return {std::move(image), std::move(header.metadata), header.orientation, decoder.warnings()};
  }
  if (const Turn turn = decoder.plan().turn; turn != Turn{} || header.orientation != 1) {
    metadata::make_upright(header.metadata, turn, {image.width, image.height});
  }
  return {std::move(image), std::move(header.metadata), 1, decoder.warnings()};
}

std::vector<Warning> decode_into(Bytes file, const MutableImageView& destination,
                                 const DecodeOptions& options, Context& context) {
  RowDecoder decoder(Input(file), options, context);
  if (const Size size{destination.width, destination.height}; size != decoder.plan().output()) {
    throw wrong_size("the destination", size, decoder.plan().output());
  }
  decoder.read_rows(destination);
  return decoder.warnings();
}

std::vector<Warning> decode_yuv_into(Bytes file, const MutablePlanes& planes, const DecodeOptions& options,
                                     Context& context) {
  RowDecoder decoder(Input(file), options, context);
  decoder.read_planes(planes);
  return decoder.warnings();
}

}  // namespace codec

struct Decoder::State : codec::Context {};

Decoder::Decoder() noexcept = default;
Decoder::Decoder(Decoder&&) noexcept = default;
Decoder& Decoder::operator=(Decoder&&) noexcept = default;
Decoder::~Decoder() = default;

Header Decoder::read_header(Bytes file, const DecodeOptions& options) {
  return codec::RowDecoder(Input(file), options, codec::made(state_)).header();
}

Decoded Decoder::decode(Bytes file, const DecodeOptions& options) {
  return codec::decode(file, options, codec::made(state_));
}

std::vector<Warning> Decoder::decode_into(Bytes file, const MutableImageView& destination,
                                          const DecodeOptions& options) {
  return codec::decode_into(file, destination, options, codec::made(state_));
}

DecodedYuv Decoder::decode_yuv(Bytes file, const DecodeOptions& options) {
  codec::RowDecoder decoder(Input(file), options, codec::made(state_));
  YuvImage image = decoder.read_yuv_image();
  Header header = decoder.header();
  return {std::move(image), std::move(header.metadata), header.orientation, decoder.warnings()};
}

std::vector<Warning> Decoder::decode_yuv_into(Bytes file, const MutablePlanes& planes,
                                              const DecodeOptions& options) {
  return codec::decode_yuv_into(file, planes, options, codec::made(state_));
}

Header read_header(Bytes file, const DecodeOptions& options) {
  return Decoder().read_header(file, options);
}

Decoded decode(Bytes file, const DecodeOptions& options) {
  return Decoder().decode(file, options);
}

std::vector<Warning> decode_into(Bytes file, const MutableImageView& destination,
                                 const DecodeOptions& options) {
  return Decoder().decode_into(file, destination, options);
}

DecodedYuv decode_yuv(Bytes file, const DecodeOptions& options) {
  return Decoder().decode_yuv(file, options);
}

std::vector<Warning> decode_yuv_into(Bytes file, const MutablePlanes& planes, const DecodeOptions& options) {
  return Decoder().decode_yuv_into(file, planes, options);
}

Image oriented(const ImageView& picture, int orientation) {
  codec::require_valid(picture);
  codec::require_valid_orientation(orientation);
  const Turn turn = Turn::undoing(orientation);
  const auto [width, height] = turn.applied_to({picture.width, picture.height});
  Image turned(width, height, picture.format);
  TaskRunner only_this_thread;
  if (!turned.pixels.empty()) dsp::place_turned(picture, 0, turn, turned.view(), only_this_thread);
  return turned;
}

struct Reader::State {
  State(Input input, const DecodeOptions& options) : decoder(std::move(input), options, context) {}

  codec::Context context;
  codec::RowDecoder decoder;
  Header header = decoder.header();
};

Reader::Reader(Source source, const DecodeOptions& options)
    : state_(std::make_unique<State>(Input(std::move(source)), options)) {}
Reader::Reader(Bytes file, const DecodeOptions& options)
    : state_(std::make_unique<State>(Input(file), options)) {}
Reader::Reader(Reader&&) noexcept = default;
Reader& Reader::operator=(Reader&&) noexcept = default;
Reader::~Reader() = default;

const Header& Reader::header() const noexcept {
  return state_->header;
}

void Reader::read_rows(const MutableImageView& rows) {
  state_->decoder.read_rows(rows);
}

Contents Reader::read_contents() {
  return state_->decoder.read_contents();
}

const std::vector<Warning>& Reader::warnings() const noexcept {
  return state_->decoder.warnings();
}

}  // namespace jfif
