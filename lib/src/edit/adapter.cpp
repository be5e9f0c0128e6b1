// Decides what becomes of each part of a file's contents when its picture changes, and says what went.
#include <utility>

#include "base/text.hpp"
#include "context/arguments.hpp"
#include "edit/attached_location.hpp"
#include "edit/map_follower.hpp"
#include "metadata/exif.hpp"
#include "metadata/exif_previews.hpp"
#include "metadata/extended_xmp.hpp"
#include "metadata/facts.hpp"
#include "metadata/multi_picture.hpp"
#include "metadata/pointers.hpp"
#include "metadata/previews.hpp"
#include "metadata/profile.hpp"
#include "metadata/segment_kinds.hpp"
#include "metadata/stripping.hpp"
#include "model/memory_budget.hpp"
#include "model/turn.hpp"
#include "syntax/cut_attachment.hpp"
#include "syntax/segment_writer.hpp"
#include "syntax/trailer.hpp"

namespace jfif {
namespace codec {
namespace {

using Kind = Attachment::Kind;
using metadata::noun_for;

bool is_map(Kind kind) {
  return kind == Kind::gain_map || kind == Kind::depth_map;
}

/// Whether a user would miss it.
bool is_of_value(Kind kind) {
  return kind != Kind::padding && kind != Kind::preview;
}

std::string words_for(const Attachment& attachment) {
  const std::string size = counted(attachment.bytes.size(), "byte");
  if (attachment.kind == Kind::data || attachment.kind == Kind::padding) {
    return size + " of " + noun_for(attachment.kind);
  }
  return "a " + noun_for(attachment.kind) + " of " + size;
}

std::string words_for(const Embedded& embedded) {
  const auto& [kind, name, size] = embedded;
  if (kind == Kind::preview || kind == Kind::data) return text(name, " (", counted(size, "byte"), ")");
  return text("a ", noun_for(kind), " of ", counted(size, "byte"), " in ", name);
}

/// "a, b and c".
std::string listed(std::vector<std::string> names) {
  constexpr std::size_t most_names = 12;
  if (const std::size_t count = names.size(); count > most_names) {
    names.resize(most_names);
    names.back() = text(count - most_names + 1, " more");
  }
  std::string list;
  for (std::size_t i = 0; i < names.size(); ++i) {
    list += (i == 0 ? "" : i + 1 == names.size() ? " and " : ", ") + names[i];
  }
  return list;
}

std::string listed(const metadata::Removal& removal) {
  std::vector<std::string> names;
  names.reserve(removal.removed.size());
  for (const Embedded& each : removal.removed) names.push_back(words_for(each));
  return listed(std::move(names));
}

class Adapter {
 public:
  Adapter(Contents contents, const Change& change, Engine engine, const Cancellation* cancellation)
      : change_(change),
        engine_(engine),
        cancellation_(cancellation),
        result_{std::move(contents)},
        places_(metadata::places_of(attachments())),
        is_dropped_(attachments().size()) {
    require(change.turn.value_or(1) >= 1 && change.turn.value_or(1) <= 8, "the turn must be 1 to 8");
    turn_ = Turn::undoing(change.turn.value_or(1));
    const Size whole = turn_.applied_to(change.size);
    const Rectangle all{0, 0, whole.width, whole.height};
    const Rectangle& area = change_.area.emplace(change.area.value_or(all));
    require(area.width != 0 && area.height != 0 && std::uint64_t{area.x} + area.width <= whole.width &&
                std::uint64_t{area.y} + area.height <= whole.height,
            "the picture or its area is empty, or the area lies outside it");
    size_ = change.resized.value_or(Size{area.width, area.height});
    require(size_.width != 0 && size_.height != 0, "the new size is empty");
    is_cropped_ = area != all && !change.is_trim;
    has_moved_ = area != all || turn_ != Turn{};
    is_turned_for_viewer_ = change.turn && *change.turn != metadata::orientation_of(metadata());
  }

  Adapted run() && {
    if (!change_.leaves_jpeg) check_trailer();
    metadata().density = metadata::find_density(metadata());
    if (change_.strip) strip();
    if (!change_.strip && (has_moved_ || is_turned_for_viewer_)) remove_pictures();
    set_facts();
    if (change_.leaves_jpeg) metadata::adopt_repeated_profile(metadata());
    if (auto reason = metadata::drop_unfit_profile(metadata(), change_.from, change_.to)) {
      note("profile-dropped", std::move(*reason));
    }

    if (!change_.leaves_jpeg) fit_into_segments();

    choose_attachments();
    if (change_.strip_location) remove_location();
    if (has_moved_ || change_.resized) move_maps();
    if (change_.target_size && !places_.empty()) make_room(*change_.target_size);
    settle_attachments();
    check_gain_map();

    if (change_.leaves_jpeg) {
      metadata::join_xmp(metadata());
    } else if (metadata::has_content_credentials(metadata())) {
      note("signature-void", "the C2PA manifest is kept, but its signature is for the bytes of the input");
    }
    return std::move(result_);
  }

 private:
  Metadata& metadata() { return result_.contents.metadata; }
  std::vector<Attachment>& attachments() { return result_.contents.attachments; }

  void note(std::string_view id, std::string message) {
    result_.notes.push_back({.message = std::move(message), .id = id});
  }
  void lose(std::string message, std::string_view id = "attachment-lost") {
    result_.losses.push_back({.message = std::move(message), .id = id, .is_loss = true});
  }

  void check_trailer() {
    if (const std::optional<Fault> cut = syntax::find_cut_attachment(result_.contents)) {
      lose(cut->what(), cut->id());
      result_.losses.back().offset = cut->offset();
    }
    // Stripping and cropping take the pointers away too.
    if (!change_.strip && !change_.strip_location && !is_cropped_ &&
        syntax::is_trailer_pinned(result_.contents)) {
      lose("a maker note or a trailer finds what follows the picture by a position, which is not put right",
           "pinned-attachment");
    }
  }

  void check_gain_map() {
    const bool is_usable = change_.to == ColourSpace::ycbcr && change_.subsampling != Subsampling::s440 &&
                           change_.subsampling != Subsampling::s411;
    if (is_usable || change_.from == ColourSpace::gray ||
        std::ranges::count(attachments(), Kind::gain_map, &Attachment::kind) == 0)
      return;
    lose(
        "the gain map is kept, but libultrahdr, which Android uses, shows HDR only for colour at 4:4:4, "
        "4:2:2 or 4:2:0",
        "gain-map-unusable");
  }

  /// Other formats hold more than JPEG can.
  void fit_into_segments() {
    if (metadata().icc_profile.size() > Metadata::max_icc_profile_size) {
      lose("the ICC profile is too large for JPEG and is left out", "metadata-lost");
      metadata().icc_profile.clear();
    }
    metadata::Removal removal;
    for (const auto scope : {metadata::Removal::Scope::previews, metadata::Removal::Scope::unknowns}) {
      removal.scope = scope;
      if (metadata().exif.size() > Metadata::max_exif_size)
        metadata::remove_from_exif(metadata().exif, removal);
    }
    if (!removal.removed.empty())
      lose("dropped " + listed(removal) + ", as the Exif data is too large for JPEG", "metadata-lost");
  }

  void strip() {
    if (change_.keep_rights && metadata::has_unreadable_xmp(metadata()))
      lose("the XMP is broken or not UTF-8, so some of the rights in it may be lost", "metadata-lost");
    metadata() = metadata::stripped(metadata(), change_.keep_rights);
  }

  void remove_location() {
    const std::string reason = ", which could hide a location";
    metadata::LocationRemoval removal;
    metadata::remove_location(metadata(), removal);
    drop([&](Attachment& each) { return !remove_attached_location(each, removal, change_.limits); }, reason);
    if (!removal.places.empty()) {
      note("location-removed", "removed what may tell the location from " +
                                   listed(std::vector(removal.places.begin(), removal.places.end())));
    }
    if (!removal.unknowns.removed.empty())
      lose("dropped " + listed(removal.unknowns) + reason, "metadata-lost");
  }

  void remove_pictures() {
    using Scope = metadata::Removal::Scope;
    std::vector<std::string> expected;
    std::vector<std::string> missed;
    const metadata::Removal removal =
        metadata::remove_pictures(metadata(), is_cropped_ ? Scope::unknowns : Scope::previews);
    if (removal.has_lost_xmp) lose("dropped XMP that cannot be read and may hold a picture", "metadata-lost");
    for (const Embedded& each : removal.removed) {
      (each.kind == Kind::preview || each.kind == Kind::data ? expected : missed).push_back(words_for(each));
    }
    if (!expected.empty()) note("previews-dropped", "dropped " + listed(expected) + reason_for_previews());
    if (!missed.empty()) lose("dropped " + listed(missed) + reason_for_previews());
  }

  [[nodiscard]] const char* reason_for_previews() const {
    return is_cropped_ ? ", which could show what was cut away" : ", which would no longer match";
  }

  void set_facts() {
    metadata::Facts facts{.is_upright = turn_ != Turn{} || is_turned_for_viewer_,
                          .swaps_density = turn_.transposes,
                          .density = change_.density,
                          .is_srgb = change_.is_srgb};
    if (has_moved_ || change_.resized) facts.size = size_;
    if (facts.is_upright || facts.size || facts.density || facts.is_srgb)
      metadata::set_facts(metadata(), facts);
    if (change_.strip) metadata().exif = metadata::essential_exif(metadata().exif, change_.keep_rights);
  }

  /// Drops the attachments that `goes` picks, with one loss for them all, or a note if none would be missed.
  template <class Goes>
  void drop(Goes goes, const std::string& reason) {
    std::vector<std::string> names;
    bool is_loss = false;
    for (std::size_t i = 0; i < attachments().size(); ++i) {
      if (is_dropped_[i] || !goes(attachments()[i])) continue;
      is_dropped_[i] = true;
      names.push_back(words_for(attachments()[i]));
      is_loss = is_loss || (is_of_value(attachments()[i].kind) && !change_.strip);
    }
    if (names.empty()) return;
    std::string message = "dropped " + listed(names) + reason;
    is_loss ? lose(std::move(message)) : note("attachment-dropped", std::move(message));
  }

  void choose_attachments() {
    const auto all = [](const Attachment&) { return true; };
    if (change_.strip) drop(all, " with the metadata");
    if (change_.leaves_jpeg) drop(all, ", which only JPEG can hold");
    if (is_cropped_) drop([](const Attachment& each) { return !is_map(each.kind); }, reason_for_previews());
    if (has_moved_ || is_turned_for_viewer_) {
      drop([](const Attachment& each) { return each.kind == Kind::preview; }, reason_for_previews());
    }
    if (has_moved_ && metadata::has_depth_in_xmp(metadata())) {
      note("not-turned", "the depth map in XMP is kept as it was, and is not turned");
    }
    for (std::size_t i = 0; i < attachments().size() && is_turned_for_viewer_; ++i) {
      const Kind kind = attachments()[i].kind;
      if (is_dropped_[i] || (kind != Kind::video && kind != Kind::picture)) continue;
      return note("not-turned", "the " + noun_for(kind) + " is kept as it was, and is not turned");
    }
  }

  void move_maps() {
    MapFollower follower(change_, engine_, cancellation_);
    for (std::size_t i = 0; i < attachments().size(); ++i) {
      Attachment& map = attachments()[i];
      if (is_dropped_[i] || !is_map(map.kind)) continue;
      try {
        MapFollower::Result followed = follower.follow(map.bytes);
        map.bytes = std::move(followed.file);
        if (!followed.is_lossless) {
          note("map-encoded-again",
               "the " + noun_for(map.kind) + " is encoded again, as its blocks do not line up with the edit");
        }
      } catch (const Error& error) {
        if (error.id() == MemoryBudget::error_id || error.code() == ErrorCode::cancelled) throw;
        drop([&](const Attachment& each) { return &each == &map; },
             text(", which cannot follow the picture: ", error.what()));
      }
    }
  }

  /// The picture keeps half of the target or a bit for each pixel, and at least what the lowest quality
  /// takes.
  void make_room(std::uint64_t target) {
    const std::uint64_t pixels = std::uint64_t{size_.width} * size_.height;
    std::vector<std::uint8_t> preamble;
    syntax::write_preamble(preamble, ColourSpace::ycbcr, {metadata(), attachments()});
    const std::uint64_t needed =
        preamble.size() + std::max(std::min(target / 2, pixels / 8), pixels / 32 + 1024);
    const auto is_too_much = [&] {
      std::uint64_t size = needed;
      for (std::size_t i = 0; i < attachments().size(); ++i) {
        size += is_dropped_[i] ? 0 : attachments()[i].bytes.size();
      }
      return size > target;
    };
    // Other trailers point into each other, so they go together. The gain map changes the look, so it goes
    // last.
    const std::string reason = " to meet the size target";
    if (is_too_much()) drop([](const Attachment& each) { return each.kind != Kind::gain_map; }, reason);
    if (is_too_much()) drop([](const Attachment&) { return true; }, reason);
  }

  void settle_attachments() {
    std::vector<Attachment> kept;
    std::vector<std::optional<metadata::Place>> moved(places_.size());
    bool has_changed = false;
    for (std::size_t i = 0, at = 0; i < places_.size(); ++i) {
      has_changed = has_changed || is_dropped_[i] || attachments()[i].bytes.size() != places_[i].extent.size;
      if (is_dropped_[i]) continue;
      moved[i] = {attachments()[i].kind, {at, attachments()[i].bytes.size()}};
      at += kept.emplace_back(std::move(attachments()[i])).bytes.size();
    }
    attachments() = std::move(kept);

    const bool was_lacking = std::exchange(result_.contents.lacks_attachments, false);
    const bool had_any = was_lacking || std::ranges::any_of(places_, is_of_value, &metadata::Place::kind);
    const ApplicationSegment* index =
        metadata::needs_index(attachments()) ? nullptr : metadata::find_index(metadata());
    const bool was_dangling = places_.empty() && !was_lacking && metadata::lists_attachments(metadata());
    if (index != nullptr) {
      metadata().other_segments.erase(metadata().other_segments.begin() +
                                      (index - metadata().other_segments.data()));
    }
    if (was_dangling)
      note("index-dropped", "dropped what points at further pictures or a video, as none is kept");
    if (was_lacking && !change_.strip) {
      lose("dropped what follows the picture, which is over the limit for metadata or has no EOI before it");
    }

    if (attachments().empty() && (had_any || was_dangling)) {
      metadata::remove_all_pointers(metadata());
    } else if (has_changed) {
      metadata::move_pointers(metadata(), places_, moved);
    }
  }

  Change change_;
  Engine engine_;
  const Cancellation* cancellation_;
  Adapted result_;
  std::vector<metadata::Place> places_;  // Of the attachments as they came.
  std::vector<bool> is_dropped_;
  Turn turn_;
  Size size_;
  bool is_cropped_ = false;
  bool has_moved_ = false;             // The stored pixels have.
  bool is_turned_for_viewer_ = false;  // By more than the Exif orientation.
};

}  // namespace

Adapted adapt(Contents contents, const Change& change, Engine engine, const Cancellation* cancellation) {
  return Adapter(std::move(contents), change, engine, cancellation).run();
}

void require_no_loss(const Adapted& adapted) {
  if (adapted.losses.empty()) return;
  const Warning& loss = adapted.losses[0];
  throw Error(ErrorCode::not_lossless, "strictness forbids this loss: " + loss.message, loss.offset, loss.id);
}

}  // namespace codec

Adapted adapt(Contents contents, const Change& change) {
  return codec::adapt(std::move(contents), change, codec::Engine::active(), nullptr);
}

}  // namespace jfif
