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
            "  jfif encode photos/ --out-dir web/ --widths 400,800,1600 --srgb --strip --tune visual\n"
            "  jfif encode portrait.heic --fill 256x256 --srgb --strip -o avatar.jpg")) {
    Command& flags = command();
    common_.add_inputs_to(flags, "Pictures");
    flags.group("The picture");
    flags.option("--crop", "WxH+X+Y", "Turn upright, and keep only this part",
                 [this](const std::string& text) { crop_ = parse_region(text); });
    flags.option("--fill", "WxH", "Turn upright, crop from the centre, and resize to cover this box",
                 [this](const std::string& text) { fill_ = parse_whole_box(text); });
    flags.option("--fit", "WxH", "Turn upright, and shrink to fit this box, in proportion",
                 [this](const std::string& text) { options_.fit = parse_box(text); });
    flags.option("--widths", "N,N...", "Turn upright, and write a file of each width; it never enlarges",
                 [this](const std::string& text) {
                   std::ranges::copy(parse_widths(text), std::back_inserter(widths_));
                 });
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
    flags.group("Output");
    flags.option("--name", "TEMPLATE", "With {stem}, {width} and {height}; for --widths {stem}-{width}.jpg",
                 [this](const std::string& text) { name_.emplace(text); });
    common_.add_json_to(flags);
    common_.add_output_and_flags_to(flags);
    flags.exclusive({"--fit", "--fill"});
    flags.exclusive({"--output", "--widths"});
    flags.exclusive({"--output", "--name"});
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
    std::ranges::sort(widths_);
    widths_.erase(std::unique(widths_.begin(), widths_.end()), widths_.end());
    if (!name_ && !widths_.empty()) name_.emplace("{stem}-{width}.jpg");
    if (name_ && !name_->has_size() && widths_.size() > 1)
      throw UsageError("--name needs {width}, to tell the files of --widths apart");
    common_.comments = options_.metadata.comments;
    return run_jobs(common_,
                    {".jpg", false, [this](const Job& job) { return encode(job); }, false, name_, widths_});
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
                             .crop = crop_,
                             .fit = fit_for_widths(widths_, options_.fit),
                             .orient = options_.fit || crop_ || fill_ || !widths_.empty(),
                             .pool = job.pool,
                             .tables = common_.tables.bytes,
                             .fill = fill_},
                            background_,
                            false,
                            common_.strip ? AttachmentUse::none : AttachmentUse::keeping,
                            to_srgb_});
    ReencodeOptions options = common_.with_stripping(ReencodeOptions{.encoding = options_});
    options.progress = job.report_progress;
    options.encoding.threads = job.threads;
    Outcome outcome = name_ || shared_tables_.is_wanted() ? write_whole(picture, options, job)
                                                          : stream(picture, options, job);
    const Output& smallest = outcome.outputs.front();
    if (options_.target_ssimulacra2 && smallest.state == Output::State::due &&
        std::min(smallest.size.width, smallest.size.height) < 113) {
      outcome.remarks.note(
          "with a side under 113 pixels, SSIMULACRA 2 says little about how a picture looks");
    }
    const std::uint64_t before = input.size().value_or(input.bytes_read());
    if (const std::uint64_t after = outcome.outputs.back().jpeg_bytes; is_from_jpeg && after > before) {
      outcome.remarks.note("the output is " + counted(after - before, "byte") +
                           " larger than the input; jfif optimize makes JPEG files smaller without loss");
    }
    return outcome;
  }

  static Outcome stream(Picture& picture, const ReencodeOptions& options, const Job& job) {
    OutputFile file(job.output);
    const Size size = picture.encode(file.sink(), options);
    Remarks remarks = picture.remarks();
    job.commit(file, remarks);
    return {{Output::written(job.output, size, picture.format(), file.size())}, std::move(remarks)};
  }

  Outcome write_whole(Picture& picture, const ReencodeOptions& options, const Job& job) {
    std::vector<Output> outputs;
    const std::vector<Reencoded> files = picture.encode_widths(widths_, options, [&](Size size) {
      outputs.push_back(job.output_of_size ? job.output_of_size(size) : Output{job.output});
      return outputs.back().state == Output::State::due;
    });
    Remarks remarks = picture.remarks();
    auto file = files.begin();
    Job one = job;
    for (Output& output : outputs) {
      if (output.state != Output::State::due) continue;
      one.output = output.path;
      output = Output::written(one.output, {file->width, file->height}, picture.format(),
                               shared_tables_.write(file->file, one, remarks));
      ++file;
    }
    return {std::move(outputs), std::move(remarks)};
  }

  CommonOptions common_;
  EncodeOptions options_{.subsampling = Subsampling::automatic};
  std::optional<Rectangle> crop_;
  std::optional<Size> fill_;
  std::vector<std::uint32_t> widths_;
  std::optional<NameTemplate> name_;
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
