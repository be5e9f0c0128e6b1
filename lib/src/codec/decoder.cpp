// Connects a FileReader to a Renderer.
#include "codec/arguments.hpp"
#include "codec/engine.hpp"
#include "codec/file_reader.hpp"
#include "dsp/renderer.hpp"

namespace jfif {
namespace codec {

class Decoder {
 public:
  Decoder(Input input, const DecodeOptions& options, Engine engine)
      : options_(options),
        engine_(engine),
        file_(std::move(input), Report::for_decoding(options.strict), options.limits, *engine.entropy) {
    require(std::has_single_bit(divisor()) && divisor() <= 8, "the scale must be 1, 1/2, 1/4 or 1/8");
  }

  [[nodiscard]] std::uint32_t width() const { return ceil_div(file_.frame().width, divisor()); }
  [[nodiscard]] std::uint32_t height() const { return ceil_div(file_.frame().height, divisor()); }
  [[nodiscard]] ColourSpace colour_space() const { return file_.syntax().colour_space(); }
  [[nodiscard]] const std::vector<Warning>& warnings() const { return file_.warnings(); }
  [[nodiscard]] MemoryBudget& budget() { return file_.budget(); }

  [[nodiscard]] Header header() const {
    const syntax::Interpreter& syntax = file_.syntax();
    Header header{width(),
                  height(),
                  colour_space(),
                  syntax.frame_state().is_progressive(),
                  syntax.metadata().orientation(),
                  syntax.metadata().metadata()};
    if (file_.frame().components.size() == 4) header.cmyk_profile.swap(header.metadata.icc_profile);
    return header;
  }

  void read_rows(const MutableImageView& rows) {
    require_valid(rows);
    require(!is_closed_, "the contents have been read, and the rows with them");
    require(rows.format != PixelFormat::cmyk || file_.frame().components.size() == 4,
            "only a CMYK or YCCK file has CMYK pixels");
    require(rows.width == width(), "the destination's width is not the picture's");
    require(rows.height <= (rendering_ ? rendering_->renderer.rows_left() : height()),
            "the destination has more rows than are left");
    if (!rendering_) rendering_ = std::make_unique<Rendering>(*this);
    rendering_->renderer.render(rendering_->blocks, rows);
    if (rendering_->renderer.rows_left() == 0) file_.finish();
  }

  Contents read_contents() {
    require(!std::exchange(is_closed_, true), "the contents have been read already");
    return file_.read_contents();
  }

 private:
  /// Made with the first row, so that reading a header starts no threads and reads no scans.
  struct Rendering {
    explicit Rendering(Decoder& decoder)
        : pool(decoder.options_.threads, decoder.file_.frame().pixels()),
          blocks(decoder.file_.stream_blocks(pool)),
          renderer(decoder.file_.frame(), decoder.file_.syntax().frame_state().steps(),
                   decoder.colour_space(), decoder.options_.scale, *decoder.engine_.dsp, pool) {}

    ThreadPool pool;
    BlockSource& blocks;
    dsp::Renderer renderer;
  };

  [[nodiscard]] unsigned divisor() const { return static_cast<unsigned>(options_.scale); }

  DecodeOptions options_;
  Engine engine_;
  FileReader file_;
  std::unique_ptr<Rendering> rendering_;
  bool is_closed_ = false;
};

Decoded decode(Bytes file, const DecodeOptions& options, Engine engine) {
  Decoder decoder(Input(file), options, engine);
  const PixelFormat format = options.format.value_or(
      decoder.colour_space() == ColourSpace::gray ? PixelFormat::gray : PixelFormat::rgb);
  require_valid(format);
  decoder.budget().claim(std::uint64_t{decoder.width()} * decoder.height() * bytes_per_pixel(format),
                         "the pixels");
  Image image(decoder.width(), decoder.height(), format);
  decoder.read_rows(image.view());
  Header header = decoder.header();
  return {std::move(image), std::move(header.metadata), header.orientation, decoder.warnings()};
}

std::vector<Warning> decode_into(Bytes file, const MutableImageView& destination,
                                 const DecodeOptions& options, Engine engine) {
  Decoder decoder(Input(file), options, engine);
  require(destination.height == decoder.height(), "the destination's height is not the picture's");
  decoder.read_rows(destination);
  return decoder.warnings();
}

}  // namespace codec

Header read_header(Bytes file, const DecodeOptions& options) {
  return codec::Decoder(Input(file), options, codec::Engine::active()).header();
}

Decoded decode(Bytes file, const DecodeOptions& options) {
  return codec::decode(file, options, codec::Engine::active());
}

std::vector<Warning> decode_into(Bytes file, const MutableImageView& destination,
                                 const DecodeOptions& options) {
  return codec::decode_into(file, destination, options, codec::Engine::active());
}

struct Reader::State {
  State(Input input, const DecodeOptions& options)
      : decoder(std::move(input), options, codec::Engine::active()) {}

  codec::Decoder decoder;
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
