#include "formats/tiff/layout.hpp"

#include <unordered_set>

namespace jfif::extras {
namespace {

constexpr unsigned most_tiff_samples = 64;

/// The most that so many stored bytes can unpack to.
std::uint64_t most_unpacked(const TiffLayout& layout, std::uint64_t bytes) {
  if (layout.is_deflated()) return best_deflate_ratio * bytes;
  switch (layout.compression) {
    case TiffCompression::none: return bytes;
    case TiffCompression::pack_bits: return 64 * bytes;
    case TiffCompression::lzw: return 4096 * bytes;
    case TiffCompression::zstandard: return 32768 * bytes;
    // Fax takes a bit for a row, and some codecs have no bound, so this is only what is plausible.
    default: return std::max<std::uint64_t>(65536 * bytes, 16 << 20);
  }
}

[[noreturn]] void throw_needs_imagemagick(const std::string& kind) {
  // Without -auto-orient, the orientation would be lost on the way.
  throw_unsupported("TIFF with " + kind, "convert 'FILE[0]' -auto-orient -colorspace sRGB png:-");
}

/// ImageMagick makes wrong colours of these.
[[noreturn]] void throw_needs_tiff2rgba(const std::string& kind, const TiffFile& file,
                                        const TiffDirectory& page) {
  // It makes the orientation's flips, but does not exchange the axes, and then calls the result upright.
  const std::uint32_t orientation = file.number(page, TiffTag::orientation, 1);
  const std::string turn = orientation < 5 || orientation > 8 ? "" : orientation % 2 == 1 ? "5" : "7";
  throw std::runtime_error(
      "TIFF with " + kind + " is not supported; convert it first: tiff2rgba FILE RGBA.tif && " +
      (turn.empty() ? "" : "tiffset -s 274 " + turn + " RGBA.tif && ") + "jfif encode RGBA.tif -o OUT.jpg");
}

}  // namespace

void throw_unsupported_tiff(const std::string& kind) {
  throw std::runtime_error("TIFF with " + kind + " is not supported");
}

TiffLayout::TiffLayout(const TiffFile& file, const TiffDirectory& page, const Limits& limits)
    : size{file.number(page, TiffTag::width, 0), file.number(page, TiffTag::height, 0)},
      compression{file.number(page, TiffTag::compression, 1)},
      bits(file.number(page, TiffTag::bits_per_sample, 1)),
      samples(file.number(page, TiffTag::samples_per_pixel, 1)),
      is_planar(samples > 1 && file.number(page, TiffTag::planar_configuration, 1) == 2),
      is_tiled(page.find(TiffTag::tile_width) != nullptr),
      has_reversed_bits(file.number(page, TiffTag::fill_order, 1) == 2) {
  require_size(size.width, size.height, limits);
  // libtiff would go on without such a field. Those from 32768 on are private, and not needed for the pixels.
  for (const TiffField& field : page.fields) {
    if (field.tag < TiffTag{32768} && !file.holds(field.offset, field.size)) throw_truncated();
  }
  if (compression == TiffCompression::old_jpeg)
    throw_needs_tiff2rgba("old-style JPEG compression", file, page);
  read_colours(file, page);
  read_samples(file, page);
  read_piece_shape(file, page, limits);
  find_pieces(file, page, limits);
  trim_pieces(file);
  require_proportionate(file, page);
}

void TiffLayout::throw_broken(std::string_view cause) const {
  if (claims_too_much) throw_truncated();
  throw_corrupt_file("TIFF", cause);
}

void TiffLayout::read_colours(const TiffFile& file, const TiffDirectory& page) {
  const std::uint32_t likely = samples >= 3 ? 2 : bits == 1 ? 0 : 1;
  const std::uint32_t photometric = file.number(page, TiffTag::photometric, likely);
  colours = TiffColours{photometric};
  if (photometric == 8 || photometric == 9) throw_needs_imagemagick("Lab colours");
  if (photometric == 10) throw_unsupported_tiff("ITU Lab colours");
  if (photometric == 32844 || photometric == 32845) throw_unsupported_tiff("LogLuv colours");
  if (photometric == 4 || photometric > 6) {
    throw_unsupported_tiff("photometric interpretation " + std::to_string(photometric));
  }
  if (colours == TiffColours::ycbcr && samples == 1) colours = TiffColours::black_is_zero;
  if (colours == TiffColours::ycbcr && (compression != TiffCompression::jpeg || is_planar || samples != 3)) {
    const std::string kind = "YCbCr samples, other than in JPEG,";
    const bool is_subsampled =
        file.numbers(page, TiffTag::ycbcr_subsampling, 2) != std::vector<std::uint64_t>{1, 1};
    if (bits != 8 || samples != 3 || (is_planar && is_subsampled)) throw_unsupported_tiff(kind);
    throw_needs_tiff2rgba(kind, file, page);
  }
  if (colours == TiffColours::cmyk && (samples < 4 || file.number(page, TiffTag::ink_set, 1) != 1)) {
    throw_unsupported_tiff("inks other than CMYK");
  }
  if (colours == TiffColours::rgb || colours == TiffColours::ycbcr) colour_samples = 3;
  if (colours == TiffColours::cmyk) colour_samples = 4;
}

void TiffLayout::read_samples(const TiffFile& file, const TiffDirectory& page) {
  if (bits == 0 || samples < colour_samples) throw_corrupt_file("TIFF", "its pixels have too few samples");
  if (samples > most_tiff_samples) throw_unsupported_tiff(std::to_string(samples) + " channels");
  for (const std::uint64_t format : file.numbers(page, TiffTag::sample_format, samples)) {
    if (format == 2) throw_unsupported_tiff("signed samples");  // ImageMagick lets them wrap round.
    if (format == 3) throw_needs_imagemagick("floating-point samples");
    if (format > 4) throw_unsupported_tiff("complex samples");
  }
  for (const std::uint64_t each : file.numbers(page, TiffTag::bits_per_sample, samples)) {
    if (each != bits) throw_unsupported_tiff("samples of different sizes");
  }
  if (bits > 16) throw_needs_imagemagick(std::to_string(bits) + "-bit samples");
  if (compression == TiffCompression::jpeg) {
    if (bits != 8) throw_unsupported_tiff(std::to_string(bits) + "-bit JPEG");
    if (samples_in_plane() == 2) throw_needs_imagemagick("JPEG of 2 components");
    if (samples_in_plane() > 4) throw_unsupported_tiff("JPEG of " + std::to_string(samples) + " components");
  }

  // The field tells of the last samples of a pixel: 1 is premultiplied alpha, and 2 is plain alpha.
  const std::vector<std::uint64_t> extras =
      file.numbers(page, TiffTag::extra_samples, samples - colour_samples);
  // Some writers of RGBA leave it out.
  if (extras.empty() && colours == TiffColours::rgb && samples == 4) alpha_sample = 3;
  const auto alpha = std::ranges::find_if(extras, [](std::uint64_t kind) { return kind == 1 || kind == 2; });
  if (alpha == extras.end()) return;
  alpha_sample = samples - static_cast<unsigned>(extras.end() - alpha);
  is_premultiplied = *alpha == 1 && colours != TiffColours::palette;
}

void TiffLayout::read_piece_shape(const TiffFile& file, const TiffDirectory& page, const Limits& limits) {
  piece =
      is_tiled
          ? Size{file.number(page, TiffTag::tile_width, 0), file.number(page, TiffTag::tile_height, 0)}
          : Size{size.width, std::min(file.number(page, TiffTag::rows_per_strip, UINT32_MAX), size.height)};
  if (piece.width == 0 || piece.height == 0) throw_corrupt_file("TIFF", "its strips or tiles have no size");
  if (!is_tiled) return;
  // A tile may reach past the picture, as those of a small picture do, but not without bound.
  const auto is_absurd = [](std::uint64_t tile, std::uint64_t picture) {
    return tile > std::max<std::uint64_t>(2 * picture, 4096);
  };
  if (is_absurd(piece.width, size.width) || is_absurd(piece.height, size.height) ||
      std::uint64_t{piece.width} * pieces_across() * piece.height / 4 >
          std::max<std::uint64_t>(limits.max_pixels, 4 << 20)) {
    throw_corrupt_file("TIFF", "its tiles are far larger than the picture");
  }
  if (std::uint64_t{pieces_across()} * pieces_down() * piece.height > UINT32_MAX) {
    throw_corrupt_file("TIFF", "its tiles are far too narrow for the picture");
  }
  if (pieces_across() > 1 && piece.width * samples_in_plane() * bits % 8 != 0) {
    throw_corrupt_file("TIFF", "its tiles end inside a byte");
  }
}

void TiffLayout::find_pieces(const TiffFile& file, const TiffDirectory& page, const Limits& limits) {
  const std::uint64_t count = std::uint64_t{pieces_in_plane()} * (is_planar ? samples : 1);
  require_memory(32 * std::min(count, file.size()), "the list of strips or tiles", limits);
  // Some writers list tiles under the tags of strips.
  const bool lists_tiles = page.find(TiffTag::tile_offsets) != nullptr;
  offsets = file.numbers(page, lists_tiles ? TiffTag::tile_offsets : TiffTag::strip_offsets, count);
  sizes = file.numbers(page, lists_tiles ? TiffTag::tile_sizes : TiffTag::strip_sizes, count);
  // Others leave the size of a lone strip to be guessed.
  if (count == 1 && offsets.size() == 1 && offsets[0] != 0 && (sizes.empty() || sizes[0] == 0)) {
    sizes = {file.size() - std::min(offsets[0], file.size())};
  }
  if (offsets.size() < count || sizes.size() < count)
    throw_corrupt_file("TIFF", "it lists too few strips or tiles");

  for (std::size_t i = 0; i < count; ++i) {
    if (offsets[i] >= file.size()) throw_truncated();
    if ((offsets[i] == 0) != (sizes[i] == 0)) throw_corrupt_file("TIFF", "a strip or tile is missing");
  }
  const auto blanks = static_cast<std::uint64_t>(std::ranges::count(sizes, 0U));
  if (blanks == count) throw_corrupt_file("TIFF", "all its strips or tiles are missing");
  // With this field of GDAL's, what is left out has another value.
  const TiffField* no_data = page.find(TiffTag::no_data_value);
  if (blanks != 0 && no_data != nullptr && (no_data->size > 2 || file.number(page, no_data->tag, 0) != '0')) {
    throw std::runtime_error("sparse TIFF with a no-data value other than 0 is not supported");
  }
}

// Writers miscount, and a piece that reaches over others would have them read again and again.
void TiffLayout::trim_pieces(const TiffFile& file) {
  // No codec needs more, and libtiff objects to it.
  const std::uint64_t most_packed = std::max<std::uint64_t>(8 * piece_size(), 1 << 20);
  std::vector<std::uint64_t> starts = offsets;
  starts.push_back(file.size());
  std::ranges::sort(starts);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    claims_too_much = claims_too_much || !file.holds(offsets[i], sizes[i]);
    sizes[i] = std::min(sizes[i], *std::ranges::upper_bound(starts, offsets[i]) - offsets[i]);
    sizes[i] = std::min(sizes[i], compression == TiffCompression::none ? unpacked_size_of(i) : most_packed);
  }
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    if (!is_blank(i) && most_unpacked(*this, sizes[i]) < unpacked_size_of(i)) {
      throw_broken("a strip or tile is too short for its pixels");
    }
  }
}

// A piece with data of its own pays for the pixels that it shows. All other work is counted, in bytes of RGB.
void TiffLayout::require_proportionate(const TiffFile& file, const TiffDirectory& page) const {
  constexpr std::uint64_t largest_held = 64 << 20;
  constexpr std::uint64_t cost_of_stored_byte = 8;
  constexpr std::uint64_t unused_bytes_in_cost = 6;  // They are only unpacked.
  // Alpha, inks, palettes and other depths are converted sample by sample.
  const bool is_plain = bits == 8 && samples == colour_samples && colours != TiffColours::cmyk &&
                        colours != TiffColours::palette;
  const std::uint64_t cost_of_pixel = is_plain ? 1 : 4;
  const TiffField* tables = page.find(TiffTag::jpeg_tables);
  const std::uint64_t read_with_each =
      tables != nullptr && compression == TiffCompression::jpeg ? tables->size : 0;
  const unsigned samples_used = is_planar ? 1 : colour_samples + (alpha_sample ? 1 : 0);
  std::uint64_t allowed = 3 * most_pixels_without_data(file.size());
  std::unordered_set<std::uint64_t> seen;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const std::uint64_t left_edge = i % pieces_across() * piece.width;
    const std::uint64_t pixels =
        std::min<std::uint64_t>(piece.width, size.width - left_edge) * rows_shown_of(i);
    std::uint64_t work = unpacked_size_of(i);
    const char* sign = "its tiles are huge";
    if (is_blank(i) || !seen.insert(offsets[i]).second) {
      work = std::max(work, (is_planar ? pixels : 3 * pixels) * cost_of_pixel);
      if (compression != TiffCompression::none) work += cost_of_stored_byte * sizes[i];
      sign = is_blank(i) ? "its strips or tiles are left out" : "its strips or tiles are repeated";
    } else if (work <= largest_held || !holds_whole_pieces()) {
      work = (work - pixels * samples_used * bits / 8) / unused_bytes_in_cost;
      sign = "most of its samples are in extra channels or outside it";
    }
    work += cost_of_stored_byte * read_with_each;
    if (work > allowed) throw_implausible(size.width, size.height, sign);
    allowed -= work;
  }
}

std::uint32_t TiffLayout::rows_shown_of(std::size_t index) const {
  const auto top = static_cast<std::uint32_t>(index % pieces_in_plane() / pieces_across() * piece.height);
  return std::min(piece.height, size.height - top);
}

std::uint64_t TiffLayout::unpacked_size_of(std::size_t index) const {
  return is_tiled ? piece_size() : std::uint64_t{piece_row_size()} * rows_shown_of(index);
}

}  // namespace jfif::extras
