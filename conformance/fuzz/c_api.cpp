// Calls of the C API on one codec, in any order, with any options and with structs of any size.
#include <jfif/jfif.h>

#include "fuzz/choices.hpp"
#include "fuzz/require.hpp"

namespace jfif::fuzz {
namespace {

/// Numbers that are mostly zero, and otherwise small or extreme.
std::uint32_t number_from(Choices& choices, std::uint32_t end) {
  if (!choices.one_in(4)) return 0;
  return choices.one_in(16) ? UINT32_MAX - choices.below(2) * INT32_MAX : choices.below(end);
}

/// Memory of exactly the size that a struct claims, as a program built against another release would pass.
class Sized {
 public:
  template <class Struct>
  Sized(Struct whole, Choices& choices) {
    if (choices.one_in(8))
      whole.size = alignof(Struct) * (1 + choices.below(sizeof whole / alignof(Struct) + 2));
    bytes_.resize(whole.size);
    std::memcpy(bytes_.data(), &whole, std::min(whole.size, sizeof whole));
  }

  template <class Struct>
  operator Struct*() {
    return reinterpret_cast<Struct*>(bytes_.data());
  }

 private:
  std::vector<std::uint8_t> bytes_;
};

class Session {
 public:
  Session(Bytes file, Bytes choices) : file_(file), choices_(choices) {}

  void call_any() {
    const jfif_status status =
        (this->*choices_.among(std::array{&Session::decode, &Session::decode_deep,
                                          &Session::copy_coefficients, &Session::encode, &Session::transform,
                                          &Session::reencode, &Session::check, &Session::summarize,
                                          &Session::read_metadata, &Session::start_reading,
                                          &Session::start_writing, &Session::move_rows}))();
    require(status != JFIF_INTERNAL_ERROR, "every failure is foreseen");
    require(std::memchr(error_.message, 0, sizeof error_.message) != nullptr, "a message ends");
    require(status == JFIF_OK || error_.message[0] != 0, "a failure has a cause");
    for (std::size_t i = 0; const jfif_warning* warning = jfif_codec_warning(codec(), i); ++i) {
      require(std::strlen(warning->message) != 0 && warning->id != nullptr, "a warning has words");
    }
  }

 private:
  jfif_codec* codec() { return codec_.get(); }
  std::uint32_t number(std::uint32_t end) { return number_from(choices_, end); }
  jfif_size size() {
    return choices_.one_in(8) ? jfif_size{choices_.below(24), choices_.below(24)} : jfif_size{};
  }
  jfif_rectangle area() {
    return choices_.one_in(8) ? jfif_rectangle{number(32), number(32), number(32), number(32)}
                              : jfif_rectangle{};
  }

  Sized decode_options() {
    jfif_decode_options options = JFIF_DECODE_OPTIONS_INIT;
    options.format = number(10);
    options.scale = number(9);
    options.strict = number(2);
    options.max_pixels = 64 * 64;
    options.max_memory = number(256);
    options.max_scans = 12;
    options.orient = number(2);
    options.orientation = number(10);
    options.crop = area();
    options.resize = size();
    options.fit = size();
    options.tables = choices_.one_in(8) ? file_.data() : nullptr;
    options.tables_size = std::min<std::size_t>(file_.size(), number(256));
    // One that is cut off before its limits would let a few bytes ask for gigabytes.
    Sized sized(options, choices_);
    return static_cast<jfif_decode_options*>(sized)->size < offsetof(jfif_decode_options, draft)
               ? Sized(options, no_choices_)
               : sized;
  }

  Sized encode_options() {
    jfif_encode_options options = JFIF_ENCODE_OPTIONS_INIT;
    options.quality = static_cast<std::int32_t>(number(102));
    options.subsampling = choices_.among(std::array<std::uint32_t, 7>{0, 444, 422, 440, 420, 411, 7});
    options.gray = number(2);
    options.optimize = number(2);
    options.restart_interval = number(4);
    options.dpi = number(256);
    if (choices_.one_in(256)) options.target_ssimulacra2 = number(102);
    options.resize = size();
    options.fit = size();
    item_ = {number(25), number(20), file_.data(), std::min<std::size_t>(file_.size(), number(256))};
    made_up_ = {sizeof made_up_, &item_, 1, number(4), number(256), number(256), 0};
    options.metadata = choices_.among(std::array<const jfif_metadata*, 3>{nullptr, &metadata_, &made_up_});
    return {options, choices_};
  }

  /// Its pixels last until the next call of this.
  jfif_image image(jfif_size sides) {
    const std::uint32_t format = 1 + choices_.below(8);
    const std::size_t row_size = sides.width * bytes_per_pixel(static_cast<PixelFormat>(format - 1));
    pixels_ = Choices(file_).filling(row_size * sides.height);
    return {pixels_.data(), sides.width, sides.height,
            static_cast<std::ptrdiff_t>(row_size) - (choices_.one_in(32) ? 1 : 0), format};
  }

  jfif_status decode() {
    jfif_image decoded{};
    const jfif_status status =
        jfif_codec_decode(codec(), file_.data(), file_.size(), decode_options(), &decoded, &error_);
    require((decoded.pixels != nullptr) == (status >= JFIF_OK), "pixels come with success");
    jfif_free(decoded.pixels);
    return status;
  }

  jfif_status decode_deep() {
    jfif_image16 whole{};
    jfif_image16* planes = nullptr;
    std::size_t count = 0;
    const jfif_status status =
        choices_.one_in(2)
            ? jfif_codec_decode16(codec(), file_.data(), file_.size(), decode_options(), &whole, &error_)
            : jfif_codec_decode_planes(codec(), file_.data(), file_.size(), decode_options(), &planes, &count,
                                       &error_);
    require((whole.samples != nullptr || planes != nullptr) == (status >= JFIF_OK),
            "samples come with success");
    jfif_free(whole.samples);
    jfif_free(planes);
    return status;
  }

  /// Runs write(&file, &size), and frees the file.
  template <class Write>
  jfif_status with_output(Write write) {
    std::uint8_t* output = nullptr;
    std::size_t output_size = 0;
    const jfif_status status = write(&output, &output_size);
    require((output != nullptr) == (status >= JFIF_OK), "a file comes with success");
    jfif_free(output);
    return status;
  }

  jfif_status encode() {
    const jfif_image source = image({choices_.below(20), choices_.below(20)});
    return with_output([&](auto... output) {
      return jfif_codec_encode(codec(), &source, encode_options(), output..., &error_);
    });
  }

  jfif_status copy_coefficients() {
    jfif_coefficients found = JFIF_COEFFICIENTS_INIT;
    const jfif_status status =
        jfif_codec_read_coefficients(codec(), file_.data(), file_.size(), decode_options(), &found, &error_);
    if (status < JFIF_OK) return status;
    found.width += number(16);
    found.colour_space += number(8);
    found.components[0].vertical_sampling += number(4);
    return with_output([&](auto... output) {
      return jfif_codec_write_coefficients(codec(), &found, encode_options(), output..., &error_);
    });
  }

  jfif_status transform() {
    jfif_transform_options options = JFIF_TRANSFORM_OPTIONS_INIT;
    options.gray = number(2);
    options.auto_orient = number(2);
    options.rotation = 90 * number(5);
    options.flip = number(4);
    options.crop = area();
    options.trim = number(2);
    options.optimize = number(2);
    options.strip = number(2);
    options.max_scans = 12;
    options.max_pixels = 64 * 64;
    return with_output([&](auto... output) {
      return jfif_codec_transform(codec(), file_.data(), file_.size(), &options, output..., &error_);
    });
  }

  jfif_status reencode() {
    Sized decoding = decode_options();
    Sized encoding = encode_options();
    const jfif_reencode_options options{sizeof options, decoding,  encoding, number(2),
                                        number(2),      number(2), number(2)};
    return with_output([&](auto... output) {
      return jfif_codec_reencode(codec(), file_.data(), file_.size(), &options, output..., &error_);
    });
  }

  jfif_status check() {
    std::size_t violations = 0;
    return jfif_codec_check(codec(), file_.data(), file_.size(), decode_options(), &violations, &error_);
  }

  jfif_status summarize() {
    const jfif_summary summary = JFIF_SUMMARY_INIT;
    return jfif_codec_summarize(codec(), &metadata_, Sized(summary, choices_), &error_);
  }

  jfif_status read_metadata() {
    metadata_ = JFIF_METADATA_INIT;
    return jfif_codec_read_metadata(codec(), file_.data(), file_.size(), decode_options(), &metadata_,
                                    &error_);
  }

  jfif_status start_reading() {
    unread_ = file_;
    const auto source = [](void* context, std::uint8_t* buffer, std::size_t room) -> std::ptrdiff_t {
      Session& session = *static_cast<Session*>(context);
      if (session.choices_.one_in(64)) return -1;
      const Bytes some =
          slice(session.unread_, 0, std::min<std::size_t>(room, 1 + 255 - session.choices_.below(256)));
      std::ranges::copy(some, buffer);
      session.unread_ = session.unread_.subspan(some.size());
      return std::ssize(some);
    };
    jfif_header header = JFIF_HEADER_INIT;
    const jfif_status status =
        jfif_codec_start_reading(codec(), source, this, decode_options(), &header, nullptr, &error_);
    width_ = header.width;
    return status;
  }

  jfif_status start_writing() {
    const auto sink = [](void* context, const std::uint8_t*, std::size_t) {
      return static_cast<Session*>(context)->choices_.one_in(16) ? -1 : 0;
    };
    const jfif_image shape = image({width_ = choices_.below(20), choices_.below(20)});
    return jfif_codec_start_writing(codec(), sink, this, &shape, encode_options(), &error_);
  }

  jfif_status move_rows() {
    const jfif_image rows = image({width_, choices_.below(20)});
    switch (choices_.below(3)) {
      case 0: return jfif_codec_read_rows(codec(), &rows, &error_);
      case 1: return jfif_codec_write_rows(codec(), &rows, &error_);
      default: return jfif_codec_finish_writing(codec(), &error_);
    }
  }

  Bytes file_;
  Bytes unread_;
  Choices choices_;
  Choices no_choices_{{}};
  std::uint32_t width_ = 0;
  std::vector<std::uint8_t> pixels_;
  jfif_item item_{};
  jfif_metadata made_up_{};
  jfif_metadata metadata_ = JFIF_METADATA_INIT;
  jfif_error error_{};
  std::unique_ptr<jfif_codec, decltype(&jfif_codec_destroy)> codec_{jfif_codec_create(), jfif_codec_destroy};
};

void run(Bytes input) {
  // The choices come from the end, so that a JPEG file is a good input.
  Session session(input, input.last(std::min<std::size_t>(input.size(), 96)));
  for (std::size_t calls = 1 + input.size() % 4; calls != 0; --calls) session.call_any();
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
