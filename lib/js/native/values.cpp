#include "values.hpp"

#include <cmath>

namespace jfif::js {
namespace {

template <class Members, class Visit>
void density_members(Members& density, Visit& visit) {
  visit("unit", density.unit);
  visit("x", density.x);
  visit("y", density.y);
}

template <class Members, class Visit>
void segment_members(Members& segment, Visit& visit) {
  visit("number", segment.number);
  visit("payload", segment.payload);
}

template <class Members, class Visit>
void metadata_members(Members& metadata, Visit& visit) {
  visit("density", metadata.density);
  visit("iccProfile", metadata.icc_profile);
  visit("exif", metadata.exif);
  visit("xmp", metadata.xmp);
  visit("otherSegments", metadata.other_segments);
  visit("jfifThumbnail", metadata.jfif_thumbnail);
}

void require_items(Argument from, std::size_t count, std::string_view in_words) {
  if (from.kind() != Kind::array || host::size_of(from.value) != count) from.refuse(in_words);
}

Value fail(std::string_view message, std::string_view code, std::string_view id, std::uint64_t offset) {
  host::fail(ObjectWriter()("message", message)("code", code)("id", id)("offset", offset));
  return host::make(Kind::missing);
}

}  // namespace

void Argument::refuse(std::string_view wanted) const {
  throw Error(ErrorCode::invalid_argument, std::string(name).append(" must be ").append(wanted));
}

void Argument::require(Kind wanted, std::string_view in_words) const {
  if (kind() != wanted) refuse(in_words);
}

double Argument::whole_number(double most) const {
  require(Kind::number, "a number");
  const double number = host::number_of(value);
  if (number != std::floor(number)) refuse("a whole number");
  if (number < 0) refuse("0 or more");
  if (number > most) refuse("at most " + std::to_string(static_cast<std::uint64_t>(most)));
  return number;
}

std::size_t Argument::choice(std::span<const std::string_view> words) const {
  std::string word;
  if (kind() == Kind::string) read(*this, word);
  std::string wanted = "one of";
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (words[i] == word) return i;
    wanted.append(i == 0 ? " \"" : ", \"").append(words[i]).append("\"");
  }
  refuse(wanted);
}

// NOLINTNEXTLINE(*-avoid-c-arrays)
Copy::Copy(std::size_t size) : size_(size), bytes_(std::make_unique_for_overwrite<std::uint8_t[]>(size)) {}

Copy::Copy(Argument from) {
  from.require(Kind::bytes, "a Uint8Array or an ArrayBuffer");
  *this = Copy(host::size_of(from.value));
  host::copy_bytes(from.value, 0, data(), size_);
}

ObjectReader::ObjectReader(Argument object) : object_(object) {
  if (object.kind() == Kind::missing) return;
  object.require(Kind::object, "an object");
  const Argument entries{host::entries_of(object.value), object.name};
  untaken_.resize(host::size_of(entries.value) / 2);
  for (std::size_t i = 0; i < untaken_.size(); ++i) {
    read(entries.item(2 * i), untaken_[i].first);
    untaken_[i].second = entries.item(2 * i + 1).value;
  }
}

std::optional<Value> ObjectReader::take(std::string_view name) {
  if (untaken_.empty()) return std::nullopt;
  names_.append(names_.empty() ? "" : ", ").append(name);
  const auto found = std::ranges::find(untaken_, name, &std::pair<std::string, Value>::first);
  if (found == untaken_.end()) return std::nullopt;
  const Value value = found->second;
  untaken_.erase(found);
  return host::kind_of(value) != Kind::missing ? std::optional(value) : std::nullopt;
}

void ObjectReader::finish() const {
  if (untaken_.empty()) return;
  throw Error(ErrorCode::invalid_argument,
              std::string(object_.name) + " cannot have \"" + untaken_[0].first + "\", only " + names_, 0,
              "unknown-option");
}

void ObjectWriter::put(std::string_view name, Value value) {
  host::put(object_, written(name), value);
}

void read(Argument from, Value& to) {
  to = from.value;
}

void read(Argument from, bool& to) {
  from.require(Kind::boolean, "true or false");
  to = host::number_of(from.value) != 0;
}

void read(Argument from, double& to) {
  from.require(Kind::number, "a number");
  to = host::number_of(from.value);
  if (std::isnan(to)) from.refuse("a number");
}

void read(Argument from, std::string& to) {
  if (from.kind() != Kind::bytes) from.require(Kind::string, "a string");
  to.resize(host::size_of(from.value));
  host::copy_bytes(from.value, 0, to.data(), to.size());
}

void read(Argument from, std::vector<std::uint8_t>& to) {
  const Copy copy(from);
  to.assign(Bytes(copy).begin(), Bytes(copy).end());
}

void read(Argument from, Copy& to) {
  to = Copy(from);
}

void read(Argument from, Size& to) {
  require_items(from, 2, "[width, height]");
  to = {UINT32_MAX, UINT32_MAX};
  const bool may_be_open = from.name == "fit";
  if (!may_be_open || from.item(0).kind() != Kind::missing) read(from.item(0), to.width);
  if (!may_be_open || from.item(1).kind() != Kind::missing) read(from.item(1), to.height);
}

void read(Argument from, Rectangle& to) {
  require_items(from, 4, "[x, y, width, height]");
  std::size_t i = 0;
  for (std::uint32_t* member : {&to.x, &to.y, &to.width, &to.height}) read(from.item(i++), *member);
}

void read(Argument from, Scale& to) {
  const double divisor = from.kind() == Kind::number ? 1 / host::number_of(from.value) : 0;
  if (divisor != 1 && divisor != 2 && divisor != 4 && divisor != 8) from.refuse("1, 1/2, 1/4 or 1/8");
  to = static_cast<Scale>(static_cast<int>(divisor));
}

void read(Argument from, Rotation& to) {
  const double turns = from.kind() == Kind::number ? host::number_of(from.value) / 90 : -1;
  if (turns != 0 && turns != 1 && turns != 2 && turns != 3) from.refuse("0, 90, 180 or 270");
  to = static_cast<Rotation>(static_cast<int>(turns));
}

void read(Argument from, QuantizationSteps& to) {
  require_items(from, to.size(), "arrays of 64 steps");
  for (std::size_t i = 0; i < to.size(); ++i) read(from.item(i), to[i]);
}

void read(Argument from, std::function<void(double)>& to) {
  from.require(Kind::function, "a function");
  to = [function = from.value](double argument) { host::call_back(function, argument); };
}

void read(Argument from, Limits& to) {
  ObjectReader take(from);
  take("maxPixels", to.max_pixels);
  take("maxScans", to.max_scans);
  take("maxMetadataBytes", to.max_metadata_bytes);
  take("maxMemoryBytes", to.max_memory_bytes);
  take.finish();
}

void read(Argument from, Density& to) {
  ObjectReader take(from);
  density_members(to, take);
  take.finish();
}

void read(Argument from, ApplicationSegment& to) {
  ObjectReader take(from);
  segment_members(to, take);
  take.finish();
}

void read(Argument from, Metadata& to) {
  ObjectReader take(from);
  metadata_members(to, take);
  take("comments", to.comments);
  take.finish();
}

Value written(std::string_view text) {
  return host::make(Kind::string, static_cast<double>(text.size()), text.data());
}

Value written(Bytes bytes) {
  return host::make(Kind::bytes, static_cast<double>(bytes.size()), bytes.data());
}

Value written(const Size& size) {
  return written(std::vector{size.width, size.height});
}

Value written(const Warning& warning) {
  ObjectWriter give;
  give("id", warning.id)("message", warning.message)("offset", warning.offset);
  return give("firstLostRow", warning.first_lost_row)("lostRows", warning.lost_rows)("isLoss",
                                                                                     warning.is_loss);
}

Value written(const Density& density) {
  ObjectWriter give;
  density_members(density, give);
  return give;
}

Value written(const ApplicationSegment& segment) {
  ObjectWriter give;
  segment_members(segment, give);
  return give;
}

Value written(const Metadata& metadata) {
  ObjectWriter give;
  metadata_members(metadata, give);
  // Comments have no one encoding, and only as bytes do they all come back as they were.
  std::vector<Bytes> comments;
  comments.reserve(metadata.comments.size());
  for (const std::string& each : metadata.comments) {
    comments.emplace_back(reinterpret_cast<const std::uint8_t*>(each.data()), each.size());
  }
  return give("comments", comments);
}

Value failure() {
  constexpr std::string_view no_memory = "there is not enough memory";
  try {
    throw;
  } catch (const Error& error) {
    return fail(error.what(), Error(error.code(), "").id(), error.id(), error.offset());
  } catch (const std::bad_alloc&) {
    return fail(no_memory, "out-of-memory", "out-of-memory", 0);
  } catch (const std::length_error&) {
    return fail(no_memory, "out-of-memory", "out-of-memory", 0);
  }
}

}  // namespace jfif::js
