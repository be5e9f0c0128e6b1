// Compares each kernel with its scalar reference, on every instruction set that the machine has.
//
//     jfif-kernels [--time] [--break] [KERNEL...]
//
// --time also prints each kernel's time. --break spoils upsampling, to show that a fault is reported.
#include <cstdio>

#include "base/text.hpp"
#include "kernels/probe.hpp"

namespace jfif::test {
namespace {

std::optional<std::string> first_difference(const Probe& actual, const Probe& expected) {
  for (std::size_t i = 0; i < expected.outputs.size(); ++i) {
    const auto& [name, wanted] = expected.outputs[i];
    const std::vector<std::int64_t>& got = actual.outputs.at(i).values;
    const auto [ours, theirs] = std::ranges::mismatch(got, wanted);
    if (ours != got.end() && theirs != wanted.end()) {
      return text(name, "[", ours - got.begin(), "] is ", *ours, ", and the scalar reference has ", *theirs);
    }
    if (got.size() != wanted.size()) {
      return text(name, " has ", got.size(), " values, and the scalar reference's ", wanted.size());
    }
  }
  return std::nullopt;
}

codec::Engine broken(codec::Engine engine) {
  static dsp::Kernels kernels;
  kernels = *engine.dsp;
  kernels.upsample = [](std::span<const dsp::RowsAround> rows, std::size_t count, dsp::Smoothing smoothing,
                        std::uint8_t* out, std::size_t stride) {
    dsp::plain_kernels.upsample(rows, count, smoothing, out, stride);
    out[0] ^= 1;
  };
  engine.dsp = &kernels;
  return engine;
}

bool passes(const Check& check, bool is_timed, bool is_broken) {
  const std::vector<Isa> isas = supported_isas();
  std::vector<double> nanoseconds(isas.size());
  for (unsigned seed = 0; seed < check.seeds; ++seed) {
    Probe expected(codec::Engine::of(Isa::scalar), seed, false);
    check.run(expected);
    for (std::size_t i = 0; i < isas.size(); ++i) {
      const codec::Engine engine = codec::Engine::of(isas[i]);
      Probe actual(is_broken ? broken(engine) : engine, seed, is_timed);
      check.run(actual);
      nanoseconds[i] += actual.nanoseconds / check.seeds;
      if (const std::optional<std::string> difference = first_difference(actual, expected)) {
        std::puts(text("FAILED: ", check.kernel, " on ", name_of(isas[i]), ", seed ", seed, ": ", *difference)
                      .c_str());
        return false;
      }
    }
  }
  std::printf("%-20s", check.kernel);
  for (std::size_t i = 0; i < isas.size(); ++i) {
    std::printf("  %s", std::string(name_of(isas[i])).c_str());
    is_timed ? std::printf(" %8.0f ns (%5.1fx)", nanoseconds[i], nanoseconds[0] / nanoseconds[i])
             : std::printf(" ok");
  }
  std::printf("\n");
  return true;
}

int run(std::vector<std::string_view> words) {
  const bool is_timed = std::erase(words, "--time") != 0;
  const bool is_broken = std::erase(words, "--break") != 0;
  std::vector<Check> checks = dsp_checks();
  std::ranges::copy(entropy_checks(), std::back_inserter(checks));
  std::ranges::copy(metric_checks(), std::back_inserter(checks));
  for (const std::string_view word : words) {
    if (std::ranges::count(checks, word, &Check::kernel) != 0) continue;
    std::string names;
    for (const Check& check : checks) names += text(" ", check.kernel);
    std::fputs(text("jfif-kernels: '", word, "' is not --time, --break or one of", names, "\n").c_str(),
               stderr);
    return 2;
  }
  const auto fails = [&](const Check& check) {
    return (words.empty() || std::ranges::count(words, check.kernel) != 0) &&
           !passes(check, is_timed, is_broken);
  };
  return std::ranges::count_if(checks, fails) == 0 ? 0 : 1;
}

}  // namespace
}  // namespace jfif::test

int main(int argc, char** argv) try {
  return jfif::test::run({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::fprintf(stderr, "jfif-kernels: %s\n", error.what());
  return 1;
}
