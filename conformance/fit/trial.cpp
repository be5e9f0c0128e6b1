// Encodes one picture with a model that is being fitted, and shows the fit what the encoder saw and chose.
//
//   jfif-trial FOLDER QUALITY 420|444|auto [workings]
//
// It reads source.ppm and model.txt, each line of which has a name in tune::Model and its numbers, and writes
// file.jpg. If asked for its workings, it also writes these as raw floats:
//
//   original.f32   the coefficients, as blocks lie in a scan
//   coded.f32      the same after quantization, with chroma's error in brightness counted as luma's
//   features.f32   by row of blocks, feature and column, and then the circumstances
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>

#include "encode/file_writer.hpp"
#include "encode/tuned_encoder.hpp"
#include "tune/compensation.hpp"
#include "tune/quantizer.hpp"

namespace jfif {
namespace {

using std::filesystem::path;

Image read_ppm(const path& name) {
  std::ifstream in(name, std::ios::binary);
  std::string magic;
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  int maxval = 0;
  (in >> magic >> width >> height >> maxval).get();
  if (magic != "P6" || maxval != 255) throw std::runtime_error(name.string() + " is not an 8-bit PPM");
  Image image(width, height, PixelFormat::rgb);
  if (!in.read(reinterpret_cast<char*>(image.pixels.data()), std::ssize(image.pixels))) {
    throw std::runtime_error(name.string() + " is cut off");
  }
  return image;
}

template <class Number>
void write_raw(const path& name, const std::vector<Number>& numbers) {
  std::ofstream out(name, std::ios::binary);
  out.write(reinterpret_cast<const char*>(numbers.data()),
            std::ssize(numbers) * std::streamsize{sizeof(Number)});
  if (!out.flush()) throw std::runtime_error("cannot write " + name.string());
}

/// Each name must be there, with as many numbers as its member has, and no other name may be.
class ModelFile {
 public:
  explicit ModelFile(const path& name) {
    std::ifstream in(name);
    for (std::string word, rest; in >> word && std::getline(in, rest);) lines_[word] = rest;
#define JFIF_TAKE(prefix, object, member) take((prefix) + std::string(#member), (object).member)
    for (std::size_t c = 0; c < 3; ++c) {
      const std::string plane = std::array{"y.", "cb.", "cr."}[c];
      JFIF_TAKE(plane, model_.planes[c], level);
      JFIF_TAKE(plane, model_.planes[c], slope);
      JFIF_TAKE(plane, model_.planes[c], curvature);
      JFIF_TAKE(plane, model_.planes[c], diagonal);
      JFIF_TAKE(plane, model_.planes[c], step);
      JFIF_TAKE(plane, model_.planes[c], step_slope);
      JFIF_TAKE(plane, model_.planes[c], dc_step);
    }
    JFIF_TAKE("", model_, red_share);
    JFIF_TAKE("", model_, blue_share);
    JFIF_TAKE("", model_, level_bias);
    JFIF_TAKE("", model_, subsampling_compensation);
    JFIF_TAKE("", model_, strong_compensation);
    JFIF_TAKE("", model_, quarter_means);
    JFIF_TAKE("", model_, subsampled_level);
    JFIF_TAKE("", model_, finest_chroma_level);
    JFIF_TAKE("", model_, sharpening);
    JFIF_TAKE("", model_, fine_cb_level);
    JFIF_TAKE("", model_, fine_cr_level);
    JFIF_TAKE("", model_, full_chroma_price);
    JFIF_TAKE("", model_, tolerance);
    JFIF_TAKE("", model_, tolerance_power);
    JFIF_TAKE("", model_, tolerance_at_unit_noise);
    JFIF_TAKE("", model_, noise_power);
    if (lines_.empty()) return;
    model_.network = &network_;
    JFIF_TAKE("network.", network_, from_features);
    JFIF_TAKE("network.", network_, from_circumstances);
    JFIF_TAKE("network.", network_, first_bias);
    JFIF_TAKE("network.", network_, from_first);
    JFIF_TAKE("network.", network_, second_bias);
    JFIF_TAKE("network.", network_, from_second);
    JFIF_TAKE("network.", network_, output_bias);
#undef JFIF_TAKE
    if (!lines_.empty()) throw std::runtime_error("a model has no " + lines_.begin()->first);
  }

  [[nodiscard]] const tune::Model& model() const { return model_; }

 private:
  static void read(std::istream& in, float& number) { in >> number; }
  template <class Item, std::size_t Count>
  static void read(std::istream& in, std::array<Item, Count>& items) {
    for (Item& item : items) read(in, item);
  }

  template <class Member>
  void take(const std::string& name, Member& member) {
    std::istringstream in(lines_[name]);
    read(in, member);
    if (!in || !in.eof()) throw std::runtime_error(name + " is missing, or has another count of numbers");
    lines_.erase(name);
  }

  std::map<std::string, std::string> lines_;
  tune::Model model_{};
  tune::Network network_{};
};

void write_workings(const path& folder, const codec::Original& picture, const tune::Model& model,
                    float quality, codec::Context& context) {
  const Frame frame = picture.shape.frame();
  const tune::Spectrum spectrum(picture.planes, frame, model, *context.engine.dsp, context.workspace.pool);
  FrameBlocks quantized(frame);
  const std::vector<ZigzagSteps> steps =
      tune::quantize(spectrum, model, quality, quantized, context.workspace.pool);
  std::vector<float> original;
  std::vector<float> coded;
  for (std::size_t first = 0; first < frame.block_count() / frame.blocks_in_mcu();
       first += frame.mcus_across) {
    const std::span<const Block> before = spectrum.coefficients.blocks({first, frame.mcus_across});
    const std::span<const Block> after = quantized.blocks({first, frame.mcus_across});
    tune::Compensation compensation(before, frame, model, spectrum.isa);
    compensation.measure(after, steps);
    std::vector<Block> aims(before.size());
    for (std::size_t mcu = 0; mcu < frame.mcus_across; ++mcu)
      compensation.apply(mcu, std::span(aims).subspan(mcu * frame.blocks_in_mcu()));
    for (std::size_t i = 0; i < before.size(); ++i) {
      const ZigzagSteps& own_steps = steps[frame.component_of_block[i % frame.blocks_in_mcu()]];
      for (const std::size_t k : zigzag_index) {
        original.push_back(static_cast<float>(before[i][k]) / dsp::coefficient_unit);
        coded.push_back(static_cast<float>(after[i][k] * own_steps[k]) -
                        static_cast<float>(aims[i][k]) / dsp::coefficient_unit);
      }
    }
  }
  write_raw(folder / "original.f32", original);
  write_raw(folder / "coded.f32", coded);
  if (!spectrum.features) return;

  std::vector<float> features;
  std::vector<float> line(spectrum.features->width());
  for (std::size_t y = 0; y < spectrum.features->height(); ++y) {
    for (std::size_t i = 0; i < tune::feature_count; ++i) {
      spectrum.features->read(static_cast<tune::Feature>(i), 0, y, line);
      features.insert(features.end(), line.begin(), line.end());
    }
  }
  std::ranges::copy(spectrum.features->circumstances(tune::tolerance_for(model, quality)),
                    std::back_inserter(features));
  write_raw(folder / "features.f32", features);
}

void run(const std::vector<std::string>& arguments) {
  if (arguments.size() < 3) throw std::runtime_error("it takes a folder, a quality and a subsampling");
  const path folder = arguments[0];
  const Image source = read_ppm(folder / "source.ppm");
  const ModelFile numbers(folder / "model.txt");
  const tune::Model& model = numbers.model();
  const EncodeOptions options{.quality = std::stoi(arguments[1]),
                              .subsampling = arguments[2] == "420"   ? Subsampling::s420
                                             : arguments[2] == "444" ? Subsampling::s444
                                                                     : Subsampling::automatic,
                              .tune = model.network != nullptr ? Tune::visual : Tune::psnr};
  codec::Context context;
  const dsp::PixelsToPlanes planes(*context.engine.dsp, source.view());
  const codec::Original picture{
      {{source.width, source.height}, source.format, options}, planes, source.view()};
  std::vector<std::uint8_t> file;
  codec::encode_tuned(picture, options, model, codec::appending_to(file), context);
  write_raw(folder / "file.jpg", file);
  if (arguments.size() > 3)
    write_workings(folder, picture, model, static_cast<float>(options.quality), context);
}

}  // namespace
}  // namespace jfif

int main(int argc, char** argv) try {
  jfif::run({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::cerr << "jfif-trial: " << error.what() << '\n';
  return 1;
}
