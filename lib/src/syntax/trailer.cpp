#include "syntax/trailer.hpp"

#include <map>

#include "metadata/multi_picture.hpp"
#include "metadata/picture_signs.hpp"
#include "metadata/pointers.hpp"
#include "syntax/segment_parser.hpp"

namespace jfif::syntax {
namespace {

using Kind = Attachment::Kind;

/// Past this many, the rest of a trailer is one attachment.
constexpr std::size_t most_attachments = 256;

bool is_blank(std::uint8_t byte) {
  return byte == 0 || byte == 0xFF || byte == ' ' || byte == '\r' || byte == '\n';
}

/// Up to its EOI, or all of it.
std::size_t jpeg_size(Bytes bytes) {
  return size_up_to_eoi(bytes).value_or(bytes.size());
}

/// Whether the bytes hold this number in 32 bits of either order, as a maker note that lists a trailer would.
bool has_number(Bytes bytes, std::uint64_t number) {
  std::vector<std::uint8_t> big_endian;
  append_u32(big_endian, static_cast<std::size_t>(number));
  return contains(bytes, text_of(big_endian)) ||
         contains(bytes, std::string(big_endian.rbegin(), big_endian.rend()));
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
  if (starts_with(slice(bytes, 4), "ftyp") || contains(bytes, "ftypmp4") || contains(bytes, "ftypisom")) {
    return Kind::video;
  }
  return starts_with(slice(bytes, 8), "WAVE") ? Kind::sound : Kind::data;
}

struct Claim {
  std::size_t size = 0;
  Kind kind = Kind::data;
  std::uint32_t index_number = 0;
};

class Splitter {
 public:
  Splitter(Bytes trailer, std::uint64_t offset, Bytes exif)
      : trailer_(trailer), offset_(offset), exif_(exif) {}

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
      const std::size_t to_eoi = is_jpeg(room) ? jpeg_size(room) : 0;
      const Bytes listed = slice(room, 0, std::max(claim->second.size, to_eoi));
      const Kind kind = kind_of(listed, claim->second.kind);
      // An edit may replace or drop these, and must not take along what a wrong size has swept in.
      const bool ends_at_eoi =
          is_jpeg(listed) && kind != Kind::picture && !std::ranges::all_of(listed.subspan(to_eoi), is_blank);
      take(ends_at_eoi ? to_eoi : listed.size(), kind);
      attachments_.back().index_number = claim->second.index_number;
    }
    take_unlisted(trailer_.size());
    return std::move(attachments_);
  }

 private:
  void take(std::size_t size, Kind kind) {
    const Bytes bytes = trailer_.subspan(done_, size);
    attachments_.push_back({kind, {bytes.begin(), bytes.end()}, 0, offset_ + done_});
    done_ += size;
  }

  /// The size of a preview that a maker note points at, with the padding or header before it, or 0. Such a
  /// one has its size in the maker note, or a first byte that only cameras get wrong.
  [[nodiscard]] std::size_t maker_preview_size(Bytes rest, std::size_t blanks) const {
    constexpr std::size_t longest_header = 32;
    if (exif_.empty() || !contains(slice(rest, blanks, longest_header + 3), "\xD8\xFF")) return 0;
    const std::optional<Extent> found = metadata::find_jpeg(rest);
    if (!found || found->at > blanks + longest_header) return 0;
    return rest[found->at] != 0xFF || (found->size > 4096 && has_number(exif_, found->size)) ? found->end()
                                                                                             : 0;
  }

  void take_unlisted(std::size_t end) {
    while (done_ < end) {
      const Bytes rest = trailer_.subspan(done_, end - done_);
      const auto blanks = static_cast<std::size_t>(std::ranges::find_if_not(rest, is_blank) - rest.begin());
      const auto take_first = [&](std::size_t size) { take(size, kind_of(rest.first(size), Kind::data)); };
      if (attachments_.size() >= most_attachments) return take_first(rest.size());
      if (const std::size_t size = maker_preview_size(rest, blanks); size != 0) {
        take(size, Kind::preview);
      } else if (is_jpeg(rest)) {
        take_first(jpeg_size(rest));
      } else {
        take_first(blanks > 1 && is_jpeg(rest.subspan(blanks - 1)) ? blanks - 1 : rest.size());
      }
    }
  }

  Bytes trailer_;
  std::uint64_t offset_;
  Bytes exif_;
  std::map<std::size_t, Claim> claims_;  // By where they start.
  std::vector<Attachment> attachments_;
  std::size_t done_ = 0;
};

}  // namespace

std::optional<std::size_t> size_up_to_eoi(Bytes jpeg) {
  Input input(jpeg);
  SegmentParser parser(input);
  while (!parser.saw_eoi()) {
    if (!parser.next()) return std::nullopt;
  }
  return static_cast<std::size_t>(input.offset());
}

std::vector<Attachment> split_trailer(Bytes trailer, std::uint64_t offset, const Metadata& metadata,
                                      std::uint64_t index_origin) {
  if (trailer.empty()) return {};
  Splitter splitter(trailer, offset, metadata.exif);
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
  for (const auto& [kind, extent] : metadata::places_in_xmp(metadata, trailer)) {
    splitter.claim(extent.at, {extent.size, kind});
  }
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

bool is_trailer_pinned(const Contents& contents) {
  // The AXS File Concatenation Protocol starts and ends with its name, and holds offsets.
  for (const std::string_view name : {"AXS!", "AXS*"}) {
    std::size_t count = 0;
    for (const Attachment& each : contents.attachments) {
      const std::string_view bytes = text_of(each.bytes);
      if (const std::size_t at = bytes.find(name); at != std::string_view::npos)
        count += at == bytes.rfind(name) ? 1U : 2U;
    }
    if (count > 1) return true;
  }
  const Bytes exif = contents.metadata.exif;
  const auto is_pointed_at = [&](std::uint64_t offset) {
    return offset > contents.exif_offset &&
           (has_number(exif, offset - contents.exif_offset) || has_number(exif, offset));
  };
  return std::ranges::any_of(contents.attachments, [&](const Attachment& each) {
    if (each.kind == Kind::padding || exif.empty()) return false;
    if (is_pointed_at(each.offset)) return true;
    if (each.index_number != 0) return false;
    // A maker note may count from anywhere, but it gives a preview's size as it is.
    const std::optional<Extent> inner =
        each.kind == Kind::data ? metadata::find_jpeg(each.bytes) : std::nullopt;
    return each.kind == Kind::preview ||
           (inner && (is_pointed_at(each.offset + inner->at) || has_number(exif, inner->size)));
  });
}

}  // namespace jfif::syntax
