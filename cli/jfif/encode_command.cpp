#include <jfif/extras/formats.hpp>
#include <jfif/extras/picture.hpp>

#include "jfif/batch.hpp"
#include "jfif/commands.hpp"
#include "jfif/table_file.hpp"
#include "os/input_file.hpp"
#include "util/relay.hpp"

namespace jfif::cli {
namespace {

bool has_target(const EncodeOptions& options) {
  return options.target_size || options.target_psnr || options.target_ssimulacra2;
}

bool is_tuned(const EncodeOptions& options) {
  return options.tune != Tune::none || has_target(options);
}

/// With these, the work only begins when the last row is in.
bool is_deferred(const EncodeOptions& options) {
  return options.optimize || options.progressive || is_tuned(options);
}

unsigned threads_for_encoding(const EncodeOptions& options, Size source, unsigned threads) {
  if (is_tuned(options)) return threads;
  if (!repays_threads(source)) return 1;
  const bool shrinks = fitted(source, options.fit.value_or(source)) != source;
  return shrinks || is_deferred(options) ? threads : for_one_side(threads);
}

/// What the encoder holds at most for each sample: the sample, two bytes for each set of coefficients, and
/// files.
std::uint64_t bytes_per_sample(const EncodeOptions& options) {
  if (options.target_ssimulacra2) return 7;  // With each try's pixels.
  if (has_target(options)) return 6;
  if (options.tune != Tune::none || options.progressive) return 3;
  return options.optimize || !options.attachments.empty() ? 1 : 0;
}

/// About what it takes to shrink a picture. The filter spans six pixels of the result.
std::uint64_t bytes_for_shrinking(Size from, Size to, std::uint64_t pixel_size, unsigned threads) {
  if (from == to || to == Size{}) return 0;
  const auto under = [](std::uint64_t outputs, std::uint64_t length, std::uint64_t count) {
    return std::min(outputs * length / count, length);
  };
  const std::uint64_t weights = 16 * (std::uint64_t{from.width} + from.height);
  // Each row has a margin, and each thread a pointer to it.
  const std::uint64_t rows = under(6, from.height, to.height) * (to.width * pixel_size + 256 + 8 * threads);
  // Each thread works on 16 rows and 16 outputs at a time, in 16 bits.
  const std::uint64_t columns =
      under(16 + 6, from.width, to.width) * pixel_size * 32 * std::min(threads, from.height / 16 + 1);
  const std::uint64_t bands = from.width * std::min<std::uint64_t>(from.height, 64) * pixel_size;
  return weights + rows + columns + bands;
}

class EncodeCommand final : public Subcommand {
 public:
  explicit EncodeCommand(Command& program)
      : Subcommand(program.subcommand(
            "encode", "Make JPEG files from PNG, TIFF, WebP, HEIC, AVIF, BMP, GIF, TGA, Netpbm or JPEG.",
            "  jfif encode photo.png -q 90\n"
            "  jfif encode photo.png --tune visual --target-size 200K -o small.jpg\n"
            "  jfif encode photo.png --target-ssimulacra2 80\n"
            "  jfif encode photos/ --out-dir web/ --fit 1600x1600 --srgb --strip --tune visual")) {
    Command& flags = command();
    common_.add_inputs_to(flags, "Pictures");
    flags.group("The picture");
    flags.option("--fit", "WxH", "Turn upright, and shrink to fit this box, in proportion",
                 [this](const std::string& text) { options_.fit = parse_box(text); });
    flags.flag("--gray", "Write one component", options_.gray);
    flags.flag("--srgb", "Convert the colours to sRGB, which needs no profile", to_srgb_);
    flags.option("--background", "COLOUR", "What shows through transparency (default white)",
                 [this](const std::string& text) { background_ = parse_colour(text); });
    flags.group("Quality and size");
    flags.integer("-q,--quality", "1..100", "As in libjpeg (default 85)", options_.quality, 1, 100);
    flags.choice<Tune>("--tune", "Take longer for a much smaller file", options_.tune,
                       {{"psnr", Tune::psnr}, {"visual", Tune::visual}});
    flags.option("--target-size", "SIZE", "The best file of at most this size, such as 200K",
                 [this](const std::string& text) { options_.target_size = parse_size(text); });
    flags.option("--target-psnr", "DB", "The smallest file that reaches this PSNR",
                 [this](const std::string& text) { options_.target_psnr = parse_number(text, 1, 1000); });
    add_score_target_to(flags, "The smallest file that looks this good; it implies --tune visual",
                        options_.target_ssimulacra2);
    flags.group("Coding");
    flags.flag("--progressive", "Write a progressive file, which is some percent smaller",
               options_.progressive);
    flags.flag("--optimize", "Make Huffman tables for the picture", options_.optimize);
    flags.choice<Subsampling>("--subsampling", "Of chroma (default 420; --tune chooses)",
                              options_.subsampling,
                              {{"444", Subsampling::s444},
                               {"422", Subsampling::s422},
                               {"440", Subsampling::s440},
                               {"420", Subsampling::s420},
                               {"411", Subsampling::s411}});
    flags.integer("--restart", "MCUS", "Put a restart marker after every so many MCUs",
                  options_.restart_interval, 0, 65535);
    flags.text("--qtables", "FILE", "Quantization tables, in cjpeg's text format", table_path_);
    flags.option("--linear-quant", "F", "Quantize with step = 1 + (row + column) * F",
                 [this](const std::string& text) {
                   options_.quantization_tables = {linear_table(parse_number(text, 0, 255))};
                 });
    flags.group("Metadata");
    common_.add_strip_to(flags);
    flags.integer("--dpi", "N", "Record this density", dpi_, 1, 65535);
    flags.option("--comment", "TEXT", "Add a comment; may be repeated", [this](const std::string& text) {
      if (text.size() > Metadata::max_comment_size) throw UsageError("a comment holds at most 65533 bytes");
      comments_.push_back(text);
    });
    common_.add_output_and_flags_to(flags);
    flags.exclusive({"--quality", "--target-size", "--target-psnr", "--target-ssimulacra2"});
    flags.exclusive({"--tune", "--qtables", "--linear-quant"});
  }

  Status run() override {
    if (!table_path_.empty()) read_tables();
    // As in cjpeg, tables that the user gives stand as they are unless a quality scales them.
    if (!options_.quantization_tables.empty() && !command().has("--quality")) options_.quality = 50;
    const auto is_too_wide = [](const QuantizationSteps& steps) { return std::ranges::max(steps) > 255; };
    if (options_.quality <= 50 && std::ranges::any_of(options_.quantization_tables, is_too_wide) &&
        !common_.quiet) {
      print_message("jfif: note: quantization steps over 255 are lowered to 255, as baseline JPEG needs");
    }
    return run_jobs(common_, {".jpg", false, [this](const Job& job) { return encode(job); }});
  }

 private:
  void read_tables() {
    constexpr std::size_t largest_file = 1 << 20;
    try {
      InputFile file(table_path_);
      const Bytes content = file.peek(largest_file + 1);
      if (content.size() > largest_file) throw std::runtime_error("it is too large to be a table file");
      options_.quantization_tables = parse_table_file(content);
    } catch (const std::runtime_error& error) {
      throw FileError(input_name(table_path_), error.what());
    }
  }

  [[nodiscard]] Outcome encode(const Job& job) const {
    InputFile input(job.input);
    const bool is_from_jpeg = detect_format(input) == Format::jpeg;
    Picture picture(input, {{.strict = common_.strict,
                             .limits = common_.limits,
                             .threads = job.threads,
                             .fit = options_.fit,
                             .orient = options_.fit.has_value()},
                            background_,
                            false,
                            common_.strip ? AttachmentUse::none : AttachmentUse::keeping,
                            to_srgb_});
    // A JPEG file has been shrunk while it was decoded. For any other, the encoder does that.
    const Size source{picture.width(), picture.height()};
    const Size size = fitted(source, options_.fit.value_or(source));
    Outcome outcome{size.width, size.height,
                    std::uint64_t{size.width} * size.height * bytes_per_pixel(picture.format())};

    EncodeOptions options = options_;
    options.threads = threads_for_encoding(options, source, job.threads);
    take_contents(picture, size != source && size != Size{} ? std::optional(size) : std::nullopt, options,
                  outcome.remarks);
    job.require_no_warning(outcome.remarks);
    const std::uint64_t held = picture.bytes_held() + outcome.raw_bytes * bytes_per_sample(options);
    require_memory(held, "the pixels", common_.limits);
    require_memory(
        held + bytes_for_shrinking(source, size, bytes_per_pixel(picture.format()), options.threads),
        "resizing", common_.limits);

    OutputFile output(job.output);
    Writer writer(output.sink(), picture.width(), picture.height(), picture.format(), options);
    double rows_done = 0;
    picture.read_bands([&](const ImageView& rows) {
      writer.write_rows(rows);
      job.report_progress((rows_done += rows.height) / picture.height() / (is_deferred(options) ? 2 : 1));
    });
    writer.finish();
    outcome.remarks.add(picture.remarks());
    job.commit(output, outcome.remarks);
    outcome.jpeg_bytes = output.size();
    if (options.target_ssimulacra2 && std::min(size.width, size.height) < 113) {
      outcome.remarks.note(
          "with a side under 113 pixels, SSIMULACRA 2 says little about how a picture looks");
    }
    if (const std::uint64_t before = input.size().value_or(input.bytes_read());
        is_from_jpeg && output.size() > before) {
      outcome.remarks.note("the output is " + counted(output.size() - before, "byte") +
                           " larger than the input; jfif optimize makes JPEG files smaller without loss");
    }
    return outcome;
  }

  void take_contents(Picture& picture, std::optional<Size> resized, EncodeOptions& options,
                     Remarks& remarks) const {
    Change change{
        .to = options.gray || picture.format() == PixelFormat::gray ? ColourSpace::gray : ColourSpace::ycbcr,
        .resized = resized,
        .strip = common_.strip,
        .target_size = options.target_size,
        .subsampling = options.subsampling};
    if (dpi_ != 0) change.density = {DensityUnit::per_inch, dpi_, dpi_};
    Adapted adapted = picture.take_contents(change);
    remarks.add(adapted.losses, adapted.notes);
    options.metadata = std::move(adapted.contents.metadata);
    options.attachments = std::move(adapted.contents.attachments);
    std::ranges::copy(comments_, std::back_inserter(options.metadata.comments));
  }

  CommonOptions common_;
  EncodeOptions options_{.subsampling = Subsampling::automatic};
  std::string table_path_;
  std::uint16_t dpi_ = 0;
  bool to_srgb_ = false;
  std::vector<std::string> comments_;
  Colour background_ = ReadOptions().background;
};

}  // namespace

std::unique_ptr<Subcommand> add_encode(Command& program) {
  return std::make_unique<EncodeCommand>(program);
}

}  // namespace jfif::cli
