
#include "common/jpeg_input.hpp"
#include "jfif/batch.hpp"
#include "jfif/commands.hpp"
#include "jfif/shared_tables.hpp"
#include "os/input_file.hpp"

namespace jfif::cli {
namespace {

constexpr Limits no_limits{UINT64_MAX, UINT32_MAX, SIZE_MAX};

class TransformCommand final : public Subcommand {
 public:
  explicit TransformCommand(Command& program)
      : Subcommand(program.subcommand(
            "transform", "Turn or crop JPEG files without loss.",
            "  jfif transform photo.jpg --rotate 90 -o turned.jpg\n"
            "  jfif transform photo.jpg --crop 640x480+16+32 -o detail.jpg\n"
            "  jfif transform camera/ --auto-orient --trim --optimize --strip --out-dir web/")) {
    Command& flags = command();
    common_.add_inputs_to(flags, "JPEG files");
    flags.group("The picture");
    flags.flag("--auto-orient", "Turn upright by the Exif orientation; the next three imply it",
               options_.auto_orient);
    flags.choice<Rotation>("--rotate", "Clockwise", options_.rotation,
                           {{"90", Rotation::by90}, {"180", Rotation::by180}, {"270", Rotation::by270}});
    flags.choice<Flip>("--flip", "After rotating", options_.flip,
                       {{"horizontal", Flip::horizontal}, {"vertical", Flip::vertical}});
    flags.option("--crop", "WxH+X+Y", "After turning; X and Y must be on the block grid",
                 [this](const std::string& text) { options_.crop = parse_rectangle(text); });
    flags.flag("--trim", "Drop partial edge blocks that stand in the way of a turn", options_.trim);
    flags.flag("--gray", "Keep only the luma", options_.gray);
    flags.group("Coding");
    flags.flag("--progressive", "Write a progressive file, which is some percent smaller",
               options_.progressive);
    flags.flag("--optimize", "Make Huffman tables for the picture", options_.optimize);
    common_.tables.add_flag_to(flags);
    shared_tables_.add_flag_to(flags);
    flags.group("Metadata");
    common_.add_strip_to(flags);
    flags.group("Output");
    flags.flag("--dry-run", "Only say what would be written", common_.is_dry_run);
    common_.add_json_to(flags);
    common_.add_output_and_flags_to(flags);
    flags.exclusive({"--dry-run", "--tables-to"});
  }

  Status run() override {
    options_ = common_.with_stripping(options_);
    options_.tables = common_.tables.bytes;
    options_.strict = common_.strict;
    return run_jobs(common_, {"", true, [this](const Job& job) { return edit(job); }});
  }

 private:
  [[nodiscard]] Outcome edit(const Job& job) {
    InputFile input(job.input);
    require_jpeg(input);
    TransformOptions options = options_;
    options.threads = job.threads;
    options.pool = job.pool;
    const std::vector<std::uint8_t> original = read_jpeg_within(input, common_.limits);
    options.limits = remaining_limits(original.size(), common_.limits);
    const Transformed result = transform(original, options);
    Remarks remarks;
    remarks.add(result.warnings, result.notes);
    std::uint64_t bytes = result.file.size();
    if (common_.is_dry_run) {
      job.require_fit_to_write(remarks);
    } else {
      bytes = shared_tables_.write(result.file, job, remarks);
    }
    const bool is_gray = read_header(result.file, {.limits = no_limits}).colour_space == ColourSpace::gray;
    return {{Output::written(job.output, {result.width, result.height},
                             is_gray ? PixelFormat::gray : PixelFormat::rgb, bytes)},
            std::move(remarks)};
  }

  CommonOptions common_;
  TransformOptions options_;
  SharedTables shared_tables_;
};

}  // namespace

std::unique_ptr<Subcommand> add_transform(Command& program) {
  return std::make_unique<TransformCommand>(program);
}

}  // namespace jfif::cli
