#include <cmath>
#include <jfif/extras/picture.hpp>
#include <jfif/extras/picture_writer.hpp>
#include <jfif/jfif.hpp>
#include <nlohmann/json.hpp>

#include "common/jpeg_input.hpp"
#include "jfif/commands.hpp"
#include "jfif/metrics.hpp"
#include "os/input_file.hpp"
#include "os/output_file.hpp"

namespace jfif::cli {
namespace {

Image in_colour(const Image& gray) {
  Image colour(gray.width, gray.height, PixelFormat::rgb);
  for (std::size_t i = 0; i < colour.pixels.size(); ++i) colour.pixels[i] = gray.pixels[i / 3];
  return colour;
}

std::vector<std::string> channel_names(const Image& image) {
  return image.format == PixelFormat::gray ? std::vector<std::string>{"gray"}
                                           : std::vector<std::string>{"red", "green", "blue"};
}

struct Measures {
  Difference difference;
  double similarity;
  std::optional<double> score;
};

/// An infinite PSNR comes out as null.
std::string as_json(const Image& image, const Measures& measures) {
  const auto& [difference, similarity, score] = measures;
  nlohmann::ordered_json json{{"width", image.width},
                              {"height", image.height},
                              {"identical", difference.largest_error == 0},
                              {"psnr", difference.psnr}};
  for (std::size_t c = 0; c < difference.channel_psnr.size(); ++c) {
    json["channel_psnr"][channel_names(image)[c]] = difference.channel_psnr[c];
  }
  json["ssim"] = similarity;
  json["max_error"] = difference.largest_error;
  json["ssimulacra2"] = score ? nlohmann::ordered_json(*score) : nullptr;
  return json.dump() + "\n";
}

std::string as_text(const Image& image, const Measures& measures) {
  const auto& [difference, similarity, score] = measures;
  std::string channels;
  for (std::size_t c = 0; c < difference.channel_psnr.size(); ++c) {
    channels += (c == 0 ? "" : ", ") + channel_names(image)[c] + " " + fixed(difference.channel_psnr[c], 2);
  }
  return "PSNR           " + fixed(difference.psnr, 2) + " dB (" +
         (difference.largest_error == 0 ? "identical" : channels) + ")\n" + "SSIM           " +
         fixed(similarity, 5) + "\n" + "SSIMULACRA 2   " +
         (score ? fixed(*score, 2)
                : "none, as a side is under " + std::to_string(ssimulacra2_min_side) + " pixels") +
         "\n" + "Largest error  " + std::to_string(difference.largest_error) + "\n";
}

struct Upright {
  Image image;
  int orientation;  // That it was stored with.
};

/// SSIMULACRA 2 depends on where its grid falls on a JPEG's blocks, and turning can move that. So the
/// pictures are scored as the copy is stored, which is how its encoder scored it.
std::optional<double> score_as_stored(const Image& original, const Upright& copy, unsigned threads) {
  if (copy.orientation == 1) return ssimulacra2(original.view(), copy.image.view(), threads);
  const int back = copy.orientation == 6 ? 8 : copy.orientation == 8 ? 6 : copy.orientation;
  return ssimulacra2(oriented(original.view(), back).view(), oriented(copy.image.view(), back).view(),
                     threads);
}

class CompareCommand final : public Subcommand {
 public:
  explicit CompareCommand(Command& program)
      : Subcommand(program.subcommand(
            "compare", "Measure how two pictures differ: PSNR, SSIM, SSIMULACRA 2 and the largest error.",
            "  jfif compare photo.png photo.jpg\n"
            "  jfif compare photo.png photo.jpg --json --diff errors.png")) {
    Command& flags = command();
    flags.positionals("PICTURES",
                      "The original and then its copy, of one size, in any format that encode reads", paths_,
                      2);
    flags.text("--diff", "OUT.png", "Draw the difference", diff_path_);
    tables_.add_flag_to(flags);
    flags.flag("--json", "Print one JSON object", as_json_);
    flags.flag("--force", "Let --diff replace one of the pictures", force_);
    flags.flag("--quiet", "Report only errors and damage", quiet_);
    flags.integer("--threads", "N", "Threads to use (default 0, every core)", options_.decoding.threads, 0,
                  1024);
    flags.limit_options(options_.decoding.limits);
  }

  Status run() override {
    if (options_.decoding.threads == 0) options_.decoding.threads = default_threads();
    options_.decoding.tables = tables_.bytes;
    Image a = read(paths_[0]).image;
    Upright copy = read(paths_[1]);
    Image& b = copy.image;
    if (a.width != b.width || a.height != b.height) {
      const auto size = [](const Image& image) {
        return std::to_string(image.width) + "x" + std::to_string(image.height);
      };
      throw std::runtime_error("the sizes differ: " + input_name(paths_[0]) + " is " + size(a) + " and " +
                               input_name(paths_[1]) + " is " + size(b));
    }
    if (a.format != b.format) {
      Image& gray = a.format == PixelFormat::gray ? a : b;
      gray = in_colour(gray);
    }
    const Difference difference = measure_difference(a.view(), b.view());
    if (!diff_path_.empty()) {
      write_file(diff_path_,
                 write_picture(draw_difference(a, b, difference.largest_error).view(), Format::png));
    }
    const std::string report = (as_json_ ? as_json : as_text)(
        a, {difference, ssim(a, b), score_as_stored(a, copy, options_.decoding.threads)});
    if (diff_path_ == "-") {
      std::fputs(report.c_str(), stderr);
    } else {
      print_data(report);
    }
    return status_;
  }

 private:
  Upright read(const std::string& path) {
    try {
      if (!force_ && (is_same_file(path, diff_path_) || tables_.are_in(diff_path_))) {
        throw std::runtime_error("--diff would replace an input; use --force if that is meant");
      }
      InputFile file(path);
      Picture picture(file, options_);
      Image image = picture.read_all();
      print_remarks(picture.remarks(), input_name(path), quiet_);
      if (picture.remarks().damage() != nullptr) status_ = Status::damaged;
      return {std::move(image), picture.orientation()};
    } catch (...) {
      throw std::runtime_error(current_failure(input_name(path), options_.decoding.limits));
    }
  }

  std::vector<std::string> paths_;
  std::string diff_path_;
  GivenTables tables_;
  ReadOptions options_{{.threads = 0, .orient = true}};
  bool as_json_ = false;
  bool force_ = false;
  bool quiet_ = false;
  Status status_ = Status::done;
};

}  // namespace

std::unique_ptr<Subcommand> add_compare(Command& program) {
  return std::make_unique<CompareCommand>(program);
}

}  // namespace jfif::cli
