// The public fronts of decoding.
#include "context/arguments.hpp"
#include "decode/row_reader.hpp"
#include "dsp/turn_pixels.hpp"
#include "metadata/facts.hpp"

namespace jfif {
namespace codec {

namespace {

/// The header, with the metadata and the orientation that are true of the decoded pixels.
Header header_of_pixels(const RowDecoder& decoder, const DecodeOptions& options) {
  Header header = decoder.header();
  if (options.format == PixelFormat::cmyk) header.metadata.icc_profile = std::move(header.cmyk_profile);
  if (!options.orient && !options.orientation && options.flip == Flip::none) return header;
  if (const Turn turn = decoder.plan().turn; turn != Turn{} || header.orientation != 1) {
    metadata::make_upright(header.metadata, turn, {header.width, header.height});
  }
  header.orientation = 1;
  return header;
}

}  // namespace

Decoded decode(Bytes file, const DecodeOptions& options, Context& context) {
  RowReader reader(file, options, context);
  Image image = reader.read_image();
  Header header = header_of_pixels(reader.decoder(), options);
  return {std::move(image), std::move(header.metadata), header.orientation, reader.decoder().warnings()};
}

std::vector<Warning> decode_into(Bytes file, const MutableImageView& destination,
                                 const DecodeOptions& options, Context& context) {
  RowReader reader(file, options, context);
  const Size wanted = reader.decoder().plan().output();
  if (const Size size{destination.width, destination.height}; size != wanted) {
    throw wrong_size("the destination", size, wanted);
  }
  reader.read_rows(destination);
  return reader.decoder().warnings();
}

std::vector<Warning> decode_yuv_into(Bytes file, const MutablePlanes& planes, const DecodeOptions& options,
                                     Context& context) {
  RowReader reader(file, options, context);
  reader.decoder().read_planes(planes);
  return reader.decoder().warnings();
}

}  // namespace codec

struct Decoder::State : codec::Context {};

Decoder::Decoder() noexcept = default;
Decoder::Decoder(Decoder&&) noexcept = default;
Decoder& Decoder::operator=(Decoder&&) noexcept = default;
Decoder::~Decoder() = default;

Header Decoder::read_header(Bytes file, const DecodeOptions& options) {
  return codec::RowReader(file, options, codec::made(state_)).decoder().header();
}

Decoded Decoder::decode(Bytes file, const DecodeOptions& options) {
  return codec::decode(file, options, codec::made(state_));
}

std::vector<Warning> Decoder::decode_into(Bytes file, const MutableImageView& destination,
                                          const DecodeOptions& options) {
  return codec::decode_into(file, destination, options, codec::made(state_));
}

DecodedYuv Decoder::decode_yuv(Bytes file, const DecodeOptions& options) {
  codec::RowReader reader(file, options, codec::made(state_));
  YuvImage image = reader.read_yuv_image();
  const codec::RowDecoder& decoder = reader.decoder();
  Header header = decoder.header();
  return {std::move(image), std::move(header.metadata), header.orientation, decoder.warnings()};
}

std::vector<Warning> Decoder::decode_yuv_into(Bytes file, const MutablePlanes& planes,
                                              const DecodeOptions& options) {
  return codec::decode_yuv_into(file, planes, options, codec::made(state_));
}

Decoded16 Decoder::decode16(Bytes file, const DecodeOptions& options) {
  codec::RowReader reader(file, options, codec::made(state_));
  Image16 image = reader.read16();
  Header header = codec::header_of_pixels(reader.decoder(), options);
  return {std::move(image), header.precision, std::move(header.metadata), header.orientation,
          reader.decoder().warnings()};
}

DecodedPlanes Decoder::decode_planes(Bytes file, const DecodeOptions& options) {
  codec::RowReader reader(file, options, codec::made(state_));
  return {reader.read_planes(), static_cast<int>(reader.decoder().file().precision()),
          reader.decoder().warnings()};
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

Decoded16 decode16(Bytes file, const DecodeOptions& options) {
  return Decoder().decode16(file, options);
}

DecodedPlanes decode_planes(Bytes file, const DecodeOptions& options) {
  return Decoder().decode_planes(file, options);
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
  template <class From>
  State(From from, const DecodeOptions& options) : reader(std::move(from), options, context) {}

  codec::Context context;
  codec::RowReader reader;
  Header header = reader.decoder().header();
};

Reader::Reader(Source source, const DecodeOptions& options)
    : state_(std::make_unique<State>(std::move(source), options)) {}
Reader::Reader(Bytes file, const DecodeOptions& options) : state_(std::make_unique<State>(file, options)) {}
Reader::Reader(Reader&&) noexcept = default;
Reader& Reader::operator=(Reader&&) noexcept = default;
Reader::~Reader() = default;

const Header& Reader::header() const noexcept {
  return state_->header;
}

void Reader::read_rows(const MutableImageView& rows) {
  state_->reader.read_rows(rows);
}

Image16 Reader::read16() {
  return state_->reader.read16();
}

std::vector<Image16> Reader::read_planes() {
  return state_->reader.read_planes();
}

Contents Reader::read_contents() {
  return state_->reader.read_contents();
}

const std::vector<Warning>& Reader::warnings() const noexcept {
  return state_->reader.decoder().warnings();
}

}  // namespace jfif
