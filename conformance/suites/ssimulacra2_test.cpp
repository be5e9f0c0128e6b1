// Our SSIMULACRA 2 against the reference program's, whose scores of libjpeg-turbo's files are in the corpus.
#include <cmath>
#include <fstream>
#include <sstream>

#include "support/catch.hpp"
#include "support/corpus.hpp"
#include "support/oracle.hpp"

namespace jfif::test {
namespace {

struct RecordedScore {
  std::string photo;
  int quality;
  std::size_t bytes;
  double score;
};

std::vector<RecordedScore> recorded_scores() {
  std::vector<RecordedScore> scores;
  std::ifstream table(corpus::root() / "peer-curves.csv");
  for (std::string line; std::getline(table, line);) {
    std::vector<std::string> cells;
    std::istringstream row(line);
    for (std::string cell; std::getline(row, cell, ',');) cells.push_back(cell);
    if (cells.size() < 8 || cells[0] != "libjpeg-turbo") continue;
    scores.push_back({cells[1], std::stoi(cells[2]), std::stoul(cells[3]), std::stod(cells[7])});
  }
  return scores;
}

/// Each quality twice, and two bright, flat photos, where the reference's rounding shows the most.
bool is_sampled(const RecordedScore& recorded, std::size_t index) {
  const bool is_hard = recorded.photo == "kodak-20" || recorded.photo == "cid22-AgilityCourseElements";
  return index % 21 == 0 || (is_hard && recorded.quality > 90);
}

TEST_CASE("SSIMULACRA 2 is within half a point of the reference program's") {
  const std::vector<RecordedScore> scores = recorded_scores();
  if (scores.empty()) return skip("there is no corpus with recorded scores");
  const bool takes_all = std::getenv("JFIF_ALL_SCORES") != nullptr;
  double worst = 0;
  std::size_t count = 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const RecordedScore& recorded = scores[i];
    if (!takes_all && !is_sampled(recorded, i)) continue;
    CAPTURE(recorded.photo, recorded.quality);
    const Image photo = corpus::read_png(corpus::root() / "photos" / (recorded.photo + ".png"));
    const File file = oracle::encode(photo.view(), {.quality = recorded.quality});
    if (file.size() != recorded.bytes) return skip("this libjpeg-turbo writes other files than were scored");
    const double gap =
        std::abs(ssimulacra2(photo.view(), oracle::decode(file).view()).value() - recorded.score);
    CHECK(gap < 0.5);
    worst = std::max(worst, gap);
    ++count;
  }
  std::printf("The largest gap in %zu scores is %.3f.\n", count, worst);
}

}  // namespace
}  // namespace jfif::test
