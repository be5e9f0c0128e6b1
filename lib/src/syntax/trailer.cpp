#include "syntax/trailer.hpp"

#include <map>

#include "metadata/multi_picture.hpp"
#include "metadata/pointers.hpp"
#include "syntax/segment_parser.hpp"

namespace jfif::syntax {
namespace {

using Kind = Attachment::Kind;

/// Past this many, the rest of a trailer is one attachment.
constexpr std::size_t most_attachments = 256;

bool is_jpeg(Bytes bytes) {
  return starts_with(bytes, "\xFF\xD8\xFF");
}

bool is_blank(std::uint8_t byte) {
  return byte == 0 || byte == 0xFF || byte == ' ' || byte == '\r' || byte == '\n';
}

/// Up to its EOI, or all of it.
std::size_t jpeg_size(Bytes bytes) {
  Input input(bytes);
  SegmentParser parser(input);
  while (!parser.saw_eoi() && parser.next()) {
  }
  return static_cast<std::size_t>(input.offset());
}

/// What something is by its look, if that says more than `listed_as`.
Kind kind_of(Bytes bytes, Kind listed_as) {
  if (is_jpeg(bytes)) {
    try {
      return metadata::kind_of_map(read_metadata(bytes))
          .value_or(listed_as == Kind::data ? Kind::picture : listed_as);
    } catch (const Error&) {
      return Kind::picture;
    }
  }
  if (listed_as != Kind::data) return listed_as;
  if (std::ranges::all_of(bytes, is_blank)) return Kind::padding;
  // Samsung wraps its video in a trailer of its own.
  if (starts_with(slice(bytes, 4), "ftyp") || contains(bytes, "ftypmp4") || contains(bytes, "ftypisom"))
    return Kind::video;
  return starts_with(slice(bytes, 8), "WAVE") ? Kind::sound : Kind::data;
}

struct Claim {
  std::size_t size = 0;
  Kind kind = Kind::data;
  std::uint32_t index_number = 0;
};

class Splitter {
 public:
  Splitter(Bytes trailer, std::uint64_t offset) : trailer_(trailer), offset_(offset) {}

  void claim(std::size_t start, Claim claim) {
    if (claims_.size() >= most_attachments) return;
    Claim& known = claims_[start];
    known.size = std::max(known.size, claim.size);
    known.index_number = std::max(known.index_number, claim.index_number);
    if (known.kind == Kind::data || known.kind == Kind::picture) known.kind = claim.kind;
  }

  std::vector<Attachment> split() && {
    for (auto claim = claims_.begin(); claim != claims_.end(); ++claim) {
      take_unlisted(claim->first);
      const std::size_t limit = std::next(claim) != claims_.end() ? std::next(claim)->first : trailer_.size();
      const Bytes room = trailer_.subspan(done_, limit - done_);
      // A listed size that ends inside a picture is out of date.
      take(std::max(std::min(claim->second.size, room.size()), is_jpeg(room) ? jpeg_size(room) : 0),
           claim->second.kind);
      attachments_.back().index_number = claim->second.index_number;
    }
    take_unlisted(trailer_.size());
    return std::move(attachments_);
  }

 private:
  void take(std::size_t size, Kind listed_as) {
    const Bytes bytes = trailer_.subspan(done_, size);
    attachments_.push_back({kind_of(bytes, listed_as), {bytes.begin(), bytes.end()}, 0, offset_ + done_});
    done_ += size;
  }

  void take_unlisted(std::size_t end) {
    while (done_ < end) {
      const Bytes rest = trailer_.subspan(done_, end - done_);
      const auto blanks = static_cast<std::size_t>(std::ranges::find_if_not(rest, is_blank) - rest.begin());
      std::size_t size = rest.size();
      if (attachments_.size() < most_attachments && is_jpeg(rest)) {
        size = jpeg_size(rest);
      } else if (attachments_.size() < most_attachments && blanks > 1 && is_jpeg(rest.subspan(blanks - 1))) {
        size = blanks - 1;
      }
      take(size, Kind::data);
    }
  }

  Bytes trailer_;
  std::uint64_t offset_;
  std::map<std::size_t, Claim> claims_;  // By where they start.
  std::vector<Attachment> attachments_;
  std::size_t done_ = 0;
};

}  // namespace

std::vector<Attachment> split_trailer(Bytes trailer, std::uint64_t offset, const Metadata& metadata,
                                      std::uint64_t index_origin) {
  if (trailer.empty()) return {};
  Splitter splitter(trailer, offset);
  const ApplicationSegment* index = metadata::find_index(metadata);
  std::vector<metadata::IndexEntry> entries;
  if (index != nullptr) entries = metadata::read_index(*index);
  std::vector<std::uint32_t> astray;
  for (std::uint32_t i = 1; i < std::min(entries.size(), most_attachments); ++i) {
    const std::uint64_t start = index_origin + entries[i].offset - offset;
    if (is_jpeg(slice(trailer, start))) {
      splitter.claim(static_cast<std::size_t>(start), {entries[i].size, entries[i].kind(), i + 1});
    } else {
      astray.push_back(i);
    }
  }
  for (const auto& [kind, extent] : metadata::places_in_xmp(metadata, trailer))
    splitter.claim(extent.at, {extent.size, kind});
  std::vector<Attachment> attachments = std::move(splitter).split();

  // Many editors change a file's size and leave the index as it was. Its sizes still tell which is which.
  for (const std::uint32_t i : astray) {
    const auto found = std::ranges::find_if(attachments, [&](const Attachment& each) {
      return each.index_number == 0 && each.bytes.size() == entries[i].size && is_jpeg(each.bytes);
    });
    if (found == attachments.end()) continue;
    found->index_number = i + 1;
    if (found->kind == Kind::picture) found->kind = entries[i].kind();
  }
  return attachments;
}

}  // namespace jfif::syntax
