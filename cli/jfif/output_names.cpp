#include "jfif/output_names.hpp"

#include <future>
#include <jfif/extras/formats.hpp>
#include <jfif/extras/picture.hpp>

#include "common/jpeg_input.hpp"
#include "os/input_file.hpp"
#include "os/name_folding.hpp"

namespace jfif::cli {

/// One of several inputs whose outputs would have the same name.
struct CollidingInput {
  std::string input;
  /// With the input's own extension left in. Empty if that does not tell it apart either.
  std::string longer_output;
  std::string longer_stem;
  /// Why it cannot be read, or empty. The first to ask finds out.
  std::shared_future<std::string> fault;
};

namespace {

namespace fs = std::filesystem;

/// The same for any two paths that lead to one entry of a folder, whether that exists yet or not.
std::string identity_of(const std::string& path) {
  std::error_code error;
  const fs::path real = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : real.string();
}

std::string shared_with(const Job& job, const std::string& other) {
  return "its output " + job.output + " would also be that of " + other;
}

/// The jobs that want one output, and its identity, which takes system calls to find.
struct OutputGroup {
  std::string identity;
  std::vector<Job*> jobs{};
};

/// Of the jobs that have no obstacle yet.
std::vector<OutputGroup> group_by_output(std::vector<Job>& jobs) {
  std::vector<std::string> outputs(jobs.size());
  std::ranges::transform(jobs, outputs.begin(), identity_of, &Job::output);
  fold_case_as_file_system(outputs);
  std::vector<OutputGroup> groups;
  std::unordered_map<std::string_view, std::size_t> places;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    if (!jobs[i].obstacle.empty()) continue;
    const auto [place, is_new] = places.try_emplace(outputs[i], groups.size());
    if (is_new) groups.push_back({outputs[i]});
    groups[place->second].jobs.push_back(&jobs[i]);
  }
  return groups;
}

/// Why no output could come of the input, whatever the flags. Empty if one could.
std::string fault_of(const std::string& input, const std::string& own_output, bool only_jpeg,
                     const DecodeOptions& decoding) try {
  // An earlier run has read the one, and a pipe can be read only once.
  std::error_code error;
  if (fs::exists(own_output, error) || fs::is_other(input, error)) return {};
  InputFile file(input);
  if (only_jpeg) require_jpeg(file);
  const bool is_jpeg = detect_format(file) == Format::jpeg;
  Picture picture(file, {.decoding = decoding});
  if (is_jpeg) return {};  // Damage does not stop it.
  static_cast<void>(picture.take_contents());
  picture.read_bands([](const ImageView&) {});
  return {};
} catch (...) {
  return current_id() == "too-much-memory" ? "" : current_cause(decoding.limits);
}

CollidingInput colliding_input(const Job& job, const Conversion& conversion, const DecodeOptions& decoding) {
  const std::string stem = fs::path(job.stem).replace_filename(fs::path(job.input).filename());
  const std::string longer = conversion.works_in_place ? "" : conversion.output_for(stem);
  return {
      job.input, longer, stem,
      std::async(std::launch::deferred, fault_of, job.input, longer, conversion.takes_only_jpeg, decoding)};
}

/// Takes away the longer names that are wanted twice too.
void withdraw_shared_names(std::span<CollidingInput* const> inputs, std::span<const OutputGroup> groups) {
  std::vector<std::string> names;
  for (const CollidingInput* input : inputs) names.push_back(identity_of(input->longer_output));
  for (const auto& [identity, group] : groups) {
    // An input without an extension has no longer name, and may keep the one that the others give up.
    const auto keeps_it = [](const Job* job) {
      return job->collision && (*job->collision)[job->collision_index].longer_output == job->output;
    };
    if (std::ranges::none_of(group, keeps_it)) names.push_back(identity);
  }
  fold_case_as_file_system(names);
  std::unordered_map<std::string_view, std::size_t> claims;
  for (const std::string& name : names) ++claims[name];
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (claims[names[i]] > 1) inputs[i]->longer_output.clear();
  }
}

}  // namespace

void mark_collisions(std::vector<Job>& jobs, const Conversion& conversion, const DecodeOptions& decoding) {
  const std::vector<OutputGroup> groups = group_by_output(jobs);
  std::unordered_map<std::string, const Job*> readers;
  for (const Job& job : jobs) readers.emplace(identity_of(job.input), &job);

  std::vector<CollidingInput*> renamable;
  for (const auto& [identity, group] : groups) {
    const auto reader = readers.find(identity);
    const bool is_an_outsider = reader != readers.end() && std::ranges::count(group, reader->second) == 0;
    if (is_an_outsider) {
      for (Job* job : group)
        job->obstacle = "its output " + reader->second->input + " is another of the inputs";
    } else if (group.size() > 1) {
      const auto inputs = std::make_shared<std::vector<CollidingInput>>(group.size());
      for (std::size_t i = 0; i < group.size(); ++i) {
        CollidingInput& input = (*inputs)[i] = colliding_input(*group[i], conversion, decoding);
        group[i]->collision = inputs;
        group[i]->collision_index = i;
        if (readers.contains(identity_of(input.longer_output))) input.longer_output.clear();
        if (!input.longer_output.empty()) renamable.push_back(&input);
      }
    }
  }
  if (!renamable.empty()) withdraw_shared_names(renamable, groups);
}

void resolve_collision(Job& job) {
  if (!job.collision) return;
  const CollidingInput& own = (*job.collision)[job.collision_index];
  job.obstacle = std::shared_future(own.fault).get();
  const auto other = std::ranges::find_if(*job.collision, [&](const CollidingInput& each) {
    return &each != &own &&
           (is_same_file(each.input, job.output) || std::shared_future(each.fault).get().empty());
  });
  if (!job.obstacle.empty() || other == job.collision->end()) return;
  if (own.longer_output.empty()) {
    job.obstacle = shared_with(job, other->input);
  } else {
    job.note = shared_with(job, other->input) + ", so it is named " + own.longer_output;
    job.output = own.longer_output;
    job.stem = own.longer_stem;
  }
}

OutputClaims::OutputClaims(std::span<const Job> jobs) {
  for (const Job& job : jobs) inputs_.insert(identity_of(job.input));
}

void OutputClaims::claim(const Job& job) {
  const std::string identity = identity_of(job.output);
  if (inputs_.contains(identity) && identity != identity_of(job.input))
    throw std::runtime_error("its output " + job.output + " is another of the inputs");
  const std::scoped_lock lock(mutex_);
  const std::string& first = claimants_.try_emplace(identity, job.input).first->second;
  if (first != job.input) throw std::runtime_error(shared_with(job, first));
}

}  // namespace jfif::cli
