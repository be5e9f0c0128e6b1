#include <jfif/extras/formats.hpp>
#include <jfif/extras/picture.hpp>

#include "common/jpeg_input.hpp"
#include "jfif/batch.hpp"
#include "jfif/commands.hpp"
#include "jfif/shared_tables.hpp"
#include "jfif/table_file.hpp"
#include "os/input_file.hpp"

namespace jfif::cli {
namespace {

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
    common_.tables.add_flag_to(flags);
    shared_tables_.add_flag_to(flags);
    flags.group("Metadata");
    common_.add_strip_to(flags);
    flags.integer("--dpi", "N", "Record this density", dpi_, 1, 65535);
    flags.option("--comment", "TEXT", "Add a comment; may be repeated", [this](const std::string& text) {
      if (text.size() > Metadata::max_comment_size) throw UsageError("a comment holds at most 65533 bytes");
      options_.metadata.comments.push_back(text);
    });
    common_.add_output_and_flags_to(flags);
    flags.exclusive({"--quality", "--target-size", "--target-psnr", "--target-ssimulacra2"});
    flags.exclusive({"--tune", "--qtables", "--linear-quant"});
  }

  Status run() override {
    if (dpi_ != 0) options_.metadata.density = {DensityUnit::per_inch, dpi_, dpi_};
    if (!table_path_.empty()) read_steps();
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
  void read_steps() {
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

  [[nodiscard]] Outcome encode(const Job& job) {
    InputFile input(job.input);
    const bool is_from_jpeg = detect_format(input) == Format::jpeg;
    Picture picture(input, {{.strict = common_.strict,
                             .limits = common_.limits,
                             .threads = job.threads,
                             .fit = options_.fit,
                             .orient = options_.fit.has_value(),
                             .pool = job.pool,
                             .tables = common_.tables.bytes},
                            background_,
                            false,
                            common_.strip ? AttachmentUse::none : AttachmentUse::keeping,
                            to_srgb_});
    ReencodeOptions options;
    options.strip = common_.strip;
    options.progress = job.report_progress;
    options.encoding = options_;
    options.encoding.threads = job.threads;
    OutputFile output(job.output);
    std::vector<std::uint8_t> whole;
    const Sink gather = [&whole](Bytes bytes) { whole.insert(whole.end(), bytes.begin(), bytes.end()); };
    const Size size = picture.encode(shared_tables_.is_wanted() ? gather : output.sink(), options);
    if (shared_tables_.is_wanted()) output.write(shared_tables_.take_from(whole, job));
    Outcome outcome{.width = size.width,
                    .height = size.height,
                    .raw_bytes = std::uint64_t{size.width} * size.height * bytes_per_pixel(picture.format()),
                    .remarks = picture.remarks()};
    job.commit(output, outcome.remarks);
    outcome.jpeg_bytes = output.size();
    if (options_.target_ssimulacra2 && std::min(size.width, size.height) < 113) {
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

  CommonOptions common_;
  EncodeOptions options_{.subsampling = Subsampling::automatic};
  std::string table_path_;
  SharedTables shared_tables_;
  std::uint16_t dpi_ = 0;
  bool to_srgb_ = false;
  Colour background_ = ReadOptions().background;
};

}  // namespace

std::unique_ptr<Subcommand> add_encode(Command& program) {
  return std::make_unique<EncodeCommand>(program);
}

}  // namespace jfif::cli
