// Codes a file's blocks again, and keeps the result if it is smaller and reads back the same. With a target,
// the picture is also encoded anew, and that is kept if it is much smaller still.
#include "base/text.hpp"
#include "edit/around_frame.hpp"
#include "edit/edit_writer.hpp"
#include "edit/lossy_pass.hpp"
#include "edit/same_picture.hpp"
#include "encode/encode_memory.hpp"
#include "encode/target.hpp"
#include "syntax/cut_attachment.hpp"

namespace jfif {
namespace codec {
namespace {

constexpr std::string_view not_coded = "not-coded";
constexpr std::string_view not_upright = "not-upright";
constexpr std::string_view process_kept = "process-kept";
constexpr std::string_view not_for_browsers = "not-for-browsers";

constexpr const char* too_large = "some of its coefficients are too large for 8-bit samples";

/// The old frame, the new one, and the file that is joined from it.
constexpr std::uint64_t copies_for_output = 3;

/// Whether decoders agree on the picture in spite of this fault.
bool leaves_picture_certain(const Warning& warning) {
  static constexpr std::array harmless{rules::stray_bytes, rules::extra_data,   rules::missing_eoi,
                                       rules::jfif_header, rules::adobe_header, rules::exif,
                                       rules::icc_chunks};
  return std::ranges::count(harmless, warning.id, &Rule::name) != 0;
}

class Optimizer {
 public:
  Optimizer(Bytes file, const OptimizeOptions& options, Context& context)
      : file_(file),
        options_(options),
        context_(context),
        reader_(file, Report::for_decoding(options.strict), options.limits, context),
        was_progressive_(reader_.syntax().frame_state().is_progressive()) {
    context.workspace.begin(Execution::of(options), reader_.frame().pixels());
    if (reader_.is_deep()) {
      reader_.keep_all();
      reader_.read_to_end();
    } else {
      source_.emplace(EditSource::read_from(reader_));
    }
    contents_ = reader_.read_contents();
    reader_.budget().claim(copies_for_output * file.size(), "the output");
  }

  Optimized run() && {
    Optimized result = choose();
    const bool is_arithmetic = reader_.syntax().frame_state().is_arithmetic();
    if (reader_.is_deep() || (is_arithmetic && !has_new_scans_)) {
      const std::string reason = reader_.is_deep()
                                     ? why_deep(reader_)
                                     : "it is arithmetic-coded; transform makes it baseline without loss";
      result.notes.push_back({.message = "browsers cannot open it, as " + reason, .id = not_for_browsers});
    }
    return result;
  }

 private:
  enum class Scans : bool { copied, coded };

  Optimized choose() {
    const std::vector<Warning>& faults = reader_.warnings();
    if (const auto damage = std::ranges::find_if(faults, &Warning::is_damage); damage != faults.end()) {
      return kept_damaged(*damage);
    }
    if (const std::optional<Fault> cut = syntax::find_cut_attachment(contents_)) {
      reader_.report().add(*cut);
      return kept_damaged(faults.back());
    }
    AroundFrame around(file_, reader_, std::move(contents_), options_, context_.engine);
    if (const std::optional<Warning> obstacle = around.obstacle()) {
      reasons_.push_back({.message = "it is kept as it was: " + obstacle->message, .id = obstacle->id});
      return wants_turn() ? kept_unturned(obstacle->message) : kept();
    }
    if (wants_turn()) return upright(around);

    Optimized lossless = without_loss(around);
    if (!options_.target_ssimulacra2 || !is_codable_) return lossless;
    return with_loss(around, *options_.target_ssimulacra2, std::move(lossless));
  }

  [[nodiscard]] int orientation() const { return reader_.syntax().metadata().orientation(); }
  [[nodiscard]] bool wants_turn() const { return options_.auto_orient && orientation() != 1; }

  Optimized upright(AroundFrame& around) {
    if (const std::optional<std::string> obstacle = coding_obstacle()) return kept_unturned(*obstacle);
    try {
      plan_ = EditPlan(reader_.frame(), orientation(), {.auto_orient = true});
    } catch (const Error& error) {
      return kept_unturned(error.what());
    }
    if (const std::optional<std::string> cost = around.turn(plan_)) return kept_unturned(*cost);

    // Only the turn may enlarge the file, and not a change of process.
    const bool wants_progressive = options_.progressive.value_or(was_progressive_);
    if (!try_coding(around, wants_progressive) && is_codable_ && wants_progressive != was_progressive_) {
      Optimized changed = std::move(result_);
      try_coding(around, was_progressive_);
      if (changed.file.size() < result_.file.size()) {
        result_ = std::move(changed);
      } else {
        note_process_kept(wants_progressive);
      }
    }
    if (!is_codable_) return kept_unturned(too_large);
    result_.is_turned = true;
    return finished(around);
  }

  void note_process_kept(bool wanted_progressive) {
    reasons_.push_back({.message = text("it is not made ", wanted_progressive ? "progressive" : "baseline",
                                        ", which would not make it smaller"),
                        .id = process_kept});
  }

  Optimized without_loss(const AroundFrame& around) {
    const bool wants_progressive = options_.progressive.value_or(was_progressive_);
    if (try_coding(around, wants_progressive)) return finished(around);
    if (wants_progressive != was_progressive_ && is_codable_) {
      note_process_kept(wants_progressive);
      if (try_coding(around, was_progressive_)) return finished(around);
    }
    // Only the metadata can be saved on.
    if (strips(options_) && reader_.syntax().saw_eoi() &&
        try_frame(around, around.parts.frame, was_progressive_)) {
      return finished(around, Scans::copied);
    }
    if (around.is_stripped) {
      throw Error(ErrorCode::unreachable_target,
                  "it cannot be stripped without growing, which transform allows", 0, "not-stripped");
    }
    return kept();
  }

  Optimized with_loss(AroundFrame& around, double target, Optimized lossless) {
    const auto decline = [&](const std::string& reason) {
      lossless.notes.push_back({.message = "it is not re-encoded, as " + reason, .id = "not-re-encoded"});
      return std::move(lossless);
    };
    if (const char* obstacle = LossyPass::obstacle(reader_.syntax())) return decline(obstacle);
    const bool progressive = options_.progressive.value_or(was_progressive_);
    LossyPass lossy(file_, reader_, options_, context_);
    const std::vector<std::uint8_t> frame = lossy.frame_for(target, progressive);
    if (frame.empty()) return decline("the score is out of reach");

    syntax::write_reencoded_mark(around.parts.head);
    result_ = {around.parts.joined(frame), progressive, reader_.warnings()};
    if (std::uint64_t{result_.file.size()} * 10 > std::uint64_t{lossless.file.size()} * 9) {
      return decline("that would not save a further tenth");
    }
    result_.ssimulacra2 = lossy.verify(result_.file, target);
    note("re-encoded",
         "re-encoded with loss, to a SSIMULACRA 2 score of " + in_hundredths(*result_.ssimulacra2));
    note_changes(around, Scans::coded);
    return std::move(result_);
  }

  [[nodiscard]] syntax::FrameStyle style_for(bool progressive) const {
    const syntax::FrameState& state = reader_.syntax().frame_state();
    const bool keeps_marker = !options_.progressive && !state.is_arithmetic();
    syntax::FrameStyle style{progressive ? marker::sof2 : keeps_marker ? state.marker() : marker::sof0};
    for (std::size_t c = 0; c < state.header().components.size(); ++c)
      style.ids.at(c) = state.header().components[c].id;
    return style;
  }

  [[nodiscard]] std::optional<std::string> coding_obstacle() const {
    if (!source_) return why_deep(reader_);
    // Viewers smooth a picture that lacks scans, and could no longer tell that it does.
    if (!reader_.syntax().frame_state().is_complete()) return "it lacks some of its scans";
    if (!std::ranges::all_of(reader_.warnings(), leaves_picture_certain))
      return "decoders may not agree on its picture";
    return std::nullopt;
  }

  bool try_coding(const AroundFrame& around, bool progressive) {
    if (const std::optional<std::string> obstacle = coding_obstacle()) return refuse(*obstacle);
    std::vector<std::uint8_t> frame;
    frame.reserve(around.parts.frame.size());
    const std::vector<ZigzagSteps> steps = steps_for(source_->steps, plan_);
    FrameWriter writer({}, plan_.result, steps, {style_for(progressive), true}, context_,
                       appending_to(frame));
    if (write_edited_scans(writer, *source_, plan_, context_.engine)) return refuse(too_large);
    // Stripping must not hide that the new scans are the larger.
    const bool is_worse = plan_.turn == Turn{} && progressive == was_progressive_ &&
                          reader_.syntax().saw_eoi() && frame.size() >= around.parts.frame.size();
    return !is_worse && try_frame(around, frame, progressive);
  }

  bool refuse(const std::string& reason) {
    reasons_.push_back({.message = text("it is not coded again, as ", reason), .id = not_coded});
    return is_codable_ = false;
  }

  bool try_frame(const AroundFrame& around, Bytes frame, bool progressive) {
    result_ = {around.parts.joined(frame), progressive, reader_.warnings()};
    // A location is overwritten where it is, which may save nothing.
    return result_.file.size() < file_.size() + (around.is_stripped ? 1 : 0);
  }

  void verify() {
    Limits limits = options_.limits;
    limits.max_scans = UINT32_MAX;
    limits.max_metadata_bytes = SIZE_MAX;
    limits.max_memory_bytes = reader_.budget().left();
    FileReader again(result_.file, Report::for_decoding(false), limits, context_);
    again.keep_all();
    again.read_to_end();
    if (std::ranges::any_of(again.warnings(), &Warning::is_damage) ||
        !is_same_picture(reader_, again, plan_.turn, context_.workspace)) {
      throw Error(ErrorCode::not_lossless, "the optimized file does not read back as the same picture", 0,
                  "not-verified");
    }
  }

  Optimized finished(const AroundFrame& around, Scans scans = Scans::coded) {
    verify();
    result_.notes = std::move(reasons_);
    note_changes(around, scans);
    return std::move(result_);
  }

  void note_changes(const AroundFrame& around, Scans scans) {
    has_new_scans_ = scans == Scans::coded;
    std::ranges::copy(around.losses, std::back_inserter(result_.warnings));
    std::ranges::copy(around.notes, std::back_inserter(result_.notes));
    if (around.parts.has_restarts && scans == Scans::coded)
      note("restarts-dropped", "dropped the restart markers");
    if (around.parts.stray_bytes != 0)
      note("stray-dropped", "dropped " + counted(around.parts.stray_bytes, "stray byte"));
  }

  void note(std::string_view id, std::string message) {
    result_.notes.push_back({.message = std::move(message), .id = id});
  }

  Optimized kept_damaged(const Warning& damage) {
    if (!strips(options_)) return kept();
    throw Error(ErrorCode::corrupt, "it is damaged, and so is not stripped: " + damage.message, damage.offset,
                "not-stripped");
  }

  /// If it is to be stripped, the caller tries again without the turn.
  Optimized kept_unturned(const std::string& reason) {
    reasons_.push_back({.message = "it is not turned upright, as " + reason, .id = not_upright});
    return kept();
  }

  Optimized kept() {
    return {{file_.begin(), file_.end()}, was_progressive_, reader_.warnings(), std::move(reasons_)};
  }

  Bytes file_;
  const OptimizeOptions& options_;
  Context& context_;
  FileReader reader_;
  bool was_progressive_;
  std::optional<EditSource> source_;  // Unless it is of a kind that is not written.
  EditPlan plan_{reader_.frame(), 1, {}};
  Contents contents_;
  bool has_new_scans_ = false;
  bool is_codable_ = true;
  std::vector<Warning> reasons_;  // For what is not done.
  Optimized result_;
};

}  // namespace

Optimized optimize(Bytes file, const OptimizeOptions& options, Context& context) {
  require_valid_score(options.target_ssimulacra2);
  Optimized result = Optimizer(file, options, context).run();
  const auto has_note = [&](std::string_view id) {
    return std::ranges::count(result.notes, id, &Warning::id) != 0;
  };
  const bool strips_unturned = strips(options) && has_note(not_upright);
  if (strips_unturned) {
    OptimizeOptions rest = options;
    rest.auto_orient = false;
    result = Optimizer(file, rest, context).run();
  }

  // Stripping may have removed what stood in the way, and a second run must find nothing to do. Loss comes
  // after a turn.
  const bool has_more_to_do = strips_unturned || (result.is_turned && options.target_ssimulacra2) ||
                              (result.file.size() != file.size() && has_note(not_coded));
  if (!has_more_to_do) return result;
  Optimized again = Optimizer(result.file, options, context).run();
  std::erase_if(result.notes, [&](const Warning& note) {
    return note.id == not_coded || note.id == not_for_browsers ||
           (note.id == process_kept && result.is_turned);
  });
  std::ranges::move(again.notes, std::back_inserter(result.notes));
  return {std::move(again.file),
          again.progressive,
          std::move(result.warnings),
          std::move(result.notes),
          again.ssimulacra2 ? again.ssimulacra2 : result.ssimulacra2,
          result.is_turned || again.is_turned};
}

}  // namespace codec

std::uint64_t memory_to_optimize(Bytes file, const OptimizeOptions& options) {
  const Header header = read_header(file, {.limits = options.limits});
  const auto components = static_cast<std::uint64_t>(header.components);
  // As if nothing were subsampled, and MCUs were as large as they can be.
  const std::uint64_t blocks = components * 16 * ceil_div(header.width, 32U) * ceil_div(header.height, 32U);
  // Each has a mask of its nonzero coefficients. Beside them are those that are read back, or the lossy pass.
  constexpr std::uint64_t block = sizeof(Block) + sizeof(std::uint64_t);
  const std::uint64_t beside = options.target_ssimulacra2 ? 64 * codec::bytes_per_scored_sample : block;
  // A turn to a progressive file holds a third set, and may code it in both ways.
  const std::uint64_t turned = options.auto_orient && header.orientation != 1 ? 2 * sizeof(Block) : 0;
  // The input and its contents are two more copies.
  return blocks * (block + beside + turned) + (codec::copies_for_output + 2) * file.size();
}

Optimized optimize(Bytes file, const OptimizeOptions& options) {
  codec::Context context;
  return codec::optimize(file, options, context);
}

}  // namespace jfif
