#include <jfif/extras/picture.hpp>
#include <jfif/extras/picture_writer.hpp>

#include "common/jpeg_input.hpp"
#include "jfif/batch.hpp"
#include "jfif/commands.hpp"
#include "os/input_file.hpp"
#include "os/viewer.hpp"

namespace jfif::cli {
namespace {

struct OutputFormat {
  std::string extension;
  Format container;
  std::optional<PixelFormat> pixels{};  // Unset: gray or RGB, as the file is.
};

Choices<OutputFormat> output_formats() {
  return {{"png", {".png", Format::png}},
          {"ppm", {".ppm", Format::netpbm, PixelFormat::rgb}},
          {"pgm", {".pgm", Format::netpbm, PixelFormat::gray}},
          {"pnm", {".pnm", Format::netpbm}},
          {"pam", {".pam", Format::netpbm}},
          {"bmp", {".bmp", Format::bmp}}};
}

OutputFormat format_by_name(const std::string& output, const std::string& usual) {
  const std::string extension = std::filesystem::path(output).extension();
  try {
    return parse_choice(extension.empty() ? usual : extension.substr(1), output_formats());
  } catch (const UsageError& error) {
    throw UsageError(output + ": the extension " + error.what() + "; --format names one");
  }
}

class DecodeCommand final : public Subcommand {
 public:
  explicit DecodeCommand(Command& program)
      : Subcommand(program.subcommand("decode", "Turn JPEG files into PNG, PPM, PGM or BMP.",
                                      "  jfif decode photo.jpg\n"
                                      "  jfif decode photo.jpg --fit 256x256 -o thumbnail.png --open\n"
                                      "  jfif decode photo.jpg --crop 640x480+100+50 -o detail.png\n"
                                      "  jfif decode - --format ppm < photo.jpg > photo.ppm")) {
    Command& flags = command();
    common_.add_inputs_to(flags, "JPEG files");
    flags.group("The picture");
    flags.choice<Scale>(
        "--scale", "Decode straight to a smaller size", options_.scale,
        {{"1", Scale::full}, {"1/2", Scale::half}, {"1/4", Scale::quarter}, {"1/8", Scale::eighth}});
    flags.option("--crop", "WxH+X+Y", "Only this part of the picture as it is shown, after --scale",
                 [this](const std::string& text) { options_.crop = parse_region(text); });
    flags.option("--fit", "WxH", "Shrink to fit this box, in proportion, after --crop",
                 [this](const std::string& text) { options_.fit = parse_box(text); });
    flags.flag("--no-orient", "Do not turn the picture by its Exif orientation", keeps_orientation_);
    flags.flag("--srgb", "Convert the colours to sRGB, which needs no profile", to_srgb_);
    flags.flag("--planes", "Write the components as they are sampled, as a series of PGM pictures",
               as_planes_);
    common_.tables.add_flag_to(flags);
    flags.group("Metadata");
    common_.add_strip_to(flags);
    flags.group("Output");
    flags.choice("--format", "Default: by the name of OUT, or else png", format_, output_formats());
    flags.flag("--open", "Show the result in the system's viewer", opens_);
    common_.add_output_and_flags_to(flags);
    flags.exclusive({"--planes", "--srgb"});
  }

  Status run() override {
    if (!command().has("--format")) format_ = format_by_name(common_.output, as_planes_ ? "pgm" : "png");
    if (as_planes_ && (format_.container != Format::netpbm || format_.pixels == PixelFormat::rgb)) {
      throw UsageError("--planes writes PGM, so the format must be pgm or pnm");
    }
    const bool writes_one_file = common_.inputs.size() == 1 &&
                                 !std::filesystem::is_directory(common_.inputs[0]) &&
                                 (common_.output.empty() ? common_.inputs[0] : common_.output) != "-";
    if (opens_ && !writes_one_file) throw UsageError("--open needs one input, and a file as the output");
    options_.format = format_.pixels;
    options_.strict = common_.strict;
    options_.limits = common_.limits;
    options_.orient = !keeps_orientation_ && !as_planes_;
    options_.tables = common_.tables.bytes;
    return run_jobs(common_, {format_.extension, true, [this](const Job& job) { return decode(job); }});
  }

 private:
  [[nodiscard]] Outcome decode(const Job& job) const {
    InputFile input(job.input);
    require_jpeg(input);
    ReadOptions options{.decoding = options_,
                        .follows_profile = format_.container == Format::png && !to_srgb_,
                        .attachment_use = common_.strip ? AttachmentUse::none : AttachmentUse::naming,
                        .to_srgb = to_srgb_};
    options.decoding.threads = job.threads;
    options.decoding.pool = job.pool;
    Picture picture(input, options);
    Remarks remarks;
    const Metadata metadata = metadata_for(picture, remarks);
    job.require_no_warning(remarks);

    OutputFile output(job.output);
    write(picture, metadata, output.sink(), job);
    remarks.add(picture.remarks());
    job.commit(output, remarks);
    if (opens_) open_in_viewer(job.output);
    return {{Output::written(job.output, {picture.width(), picture.height()}, picture.format(),
                             input.bytes_read())},
            std::move(remarks)};
  }

  void write(Picture& picture, const Metadata& metadata, const Sink& sink, const Job& job) const {
    const Format container = format_.container;
    if (as_planes_) {
      const DecodedPlanes decoded = picture.read_planes();
      for (const Image16& plane : decoded.planes) write_picture16(sink, plane, decoded.precision, container);
      return;
    }
    const int precision = picture.precision();
    if (!picture.has_known_colours() ||
        (container == Format::netpbm ? precision != 8 : container == Format::png && precision > 8)) {
      return write_picture16(sink, picture.read16(), precision, container, metadata);
    }
    PictureWriter writer(sink, container, {picture.width(), picture.height()}, picture.format(), metadata,
                         job.threads, job.pool);
    double rows_done = 0;
    picture.read_bands([&](const ImageView& rows) {
      writer.write_rows(rows);
      job.report_progress((rows_done += rows.height) / picture.height());
    });
  }

  Metadata metadata_for(Picture& picture, Remarks& remarks) const {
    // A gray BMP is a palette of RGB colours.
    const bool is_gray = picture.format() == PixelFormat::gray && format_.container != Format::bmp;
    Adapted adapted = picture.take_contents(common_.with_stripping(
        Change{.to = is_gray ? ColourSpace::gray : ColourSpace::rgb, .leaves_jpeg = true}));
    remarks.add(adapted.losses, adapted.notes);
    if (const std::string names = what_is_left_out(format_.container, adapted.contents.metadata);
        !names.empty()) {
      remarks.note("left out of the " + format_.extension + " file: " + names);
    }
    return std::move(adapted.contents.metadata);
  }

  CommonOptions common_;
  DecodeOptions options_;
  OutputFormat format_{};
  bool keeps_orientation_ = false;
  bool to_srgb_ = false;
  bool as_planes_ = false;
  bool opens_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> add_decode(Command& program) {
  return std::make_unique<DecodeCommand>(program);
}

}  // namespace jfif::cli
