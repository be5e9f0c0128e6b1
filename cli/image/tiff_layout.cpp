#include "image/tiff_layout.hpp"

namespace jfif::cli {
namespace {

constexpr unsigned most_tiff_samples = 64;

/// The most that so many stored bytes can unpack to.
std::uint64_t most_unpacked(const TiffLayout& layout, std::uint64_t bytes) {
  if (layout.is_deflated()) return 1032 * bytes;
  switch (layout.compression) {
    case TiffCompression::none: return bytes;
    case TiffCompression::pack_bits: return 64 * bytes;
    case TiffCompression::lzw: return 4096 * bytes;
    // Fax takes a bit for a row, and some codecs have no bound, so this is only what is plausible.
    default: return std::max<std::uint64_t>(65536 * bytes, 16 << 20);
  }
}

}  // namespace

void throw_unsupported_tiff(const std::string& kind) {
  // Without -auto-orient, the orientation would be lost on the way.
  throw_unsupported("TIFF with " + kind, "convert 'FILE[0]' -auto-orient -colorspace sRGB png:-");
}

TiffLayout::TiffLayout(const TiffFile& file, const TiffDirectory& page, const Limits& limits)
    : size{file.number(page, TiffTag::width, 0), file.number(page, TiffTag::height, 0)},
      compression{file.number(page, TiffTag::compression, 1)},
      bits(file.number(page, TiffTag::bits_per_sample, 1)),
      samples(file.number(page, TiffTag::samples_per_pixel, 1)),
      is_planar(samples > 1 && file.number(page, TiffTag::planar_configuration, 1) == 2),
      is_tiled(page.find(TiffTag::tile_width) != nullptr) {
  require_size(size.width, size.height, limits);
  // libtiff would go on without such a field. Those from 32768 on are private, and not needed for the pixels.
  for (const TiffField& field : page.fields) {
    if (field.tag < TiffTag{32768} && !file.holds(field.offset, field.size)) throw_cut_off();
  }
  if (compression == TiffCompression::old_jpeg) throw_unsupported_tiff("old-style JPEG compression");
  read_colours(file, page);
  read_samples(file, page);
  read_piece_shape(file, page, limits);
  find_pieces(file, page, limits);
}

void TiffLayout::read_colours(const TiffFile& file, const TiffDirectory& page) {
  const std::uint32_t likely = samples >= 3 ? 2 : bits == 1 ? 0 : 1;
  const std::uint32_t photometric = file.number(page, TiffTag::photometric, likely);
  colours = TiffColours{photometric};
  if (photometric >= 8 && photometric <= 10) throw_unsupported_tiff("Lab colours");
  if (photometric == 32844 || photometric == 32845) throw_unsupported_tiff("LogLuv colours");
  if (photometric == 4 || photometric > 6) {
    throw_unsupported_tiff("photometric interpretation " + std::to_string(photometric));
  }
  if (colours == TiffColours::ycbcr && samples == 1) colours = TiffColours::black_is_zero;
  if (colours == TiffColours::ycbcr && (compression != TiffCompression::jpeg || is_planar || samples != 3)) {
    throw_unsupported_tiff("YCbCr samples, other than in JPEG,");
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
    if (format == 2) throw_unsupported_tiff("signed samples");
    if (format == 3) throw_unsupported_tiff("floating-point samples");
    if (format > 4) throw_unsupported_tiff("complex samples");
  }
  for (const std::uint64_t each : file.numbers(page, TiffTag::bits_per_sample, samples)) {
    if (each != bits) throw_unsupported_tiff("samples of different sizes");
  }
  if (bits > 16) throw_unsupported_tiff(std::to_string(bits) + "-bit samples");
  if (compression == TiffCompression::jpeg) {
    if (bits != 8) throw_unsupported_tiff(std::to_string(bits) + "-bit JPEG");
    if (const unsigned count = samples_in_plane(); count == 2 || count > 4) {
      throw_unsupported_tiff("JPEG of " + std::to_string(count) + " components");
    }
  }

  // The field tells of the last samples of a pixel: 1 is premultiplied alpha, and 2 is plain alpha.
  const std::vector<std::uint64_t> extras =
      file.numbers(page, TiffTag::extra_samples, samples - colour_samples);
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
  if (pieces_across() > 1 && piece.width * samples_in_plane() * bits % 8 != 0) {
    throw_corrupt_file("TIFF", "its tiles end inside a byte");
  }
}

void TiffLayout::find_pieces(const TiffFile& file, const TiffDirectory& page, const Limits& limits) {
  const std::uint64_t in_plane = std::uint64_t{pieces_across()} * pieces_down();
  const std::uint64_t count = in_plane * (is_planar ? samples : 1);
  require_memory(16 * std::min(count, file.size()), "the list of strips or tiles", limits);
  // Some writers list tiles under the tags of strips.
  const bool lists_tiles = page.find(TiffTag::tile_offsets) != nullptr;
  offsets = file.numbers(page, lists_tiles ? TiffTag::tile_offsets : TiffTag::strip_offsets, count);
  sizes = file.numbers(page, lists_tiles ? TiffTag::tile_sizes : TiffTag::strip_sizes, count);
  // Others leave the size of a lone strip to be guessed.
  if (count == 1 && offsets.size() == 1 && (sizes.empty() || sizes[0] == 0)) {
    sizes = {file.size() - std::min(offsets[0], file.size())};
  }
  if (offsets.size() < count || sizes.size() < count)
    throw_corrupt_file("TIFF", "it lists too few strips or tiles");

  for (std::size_t i = 0; i < count; ++i) {
    if (!file.holds(offsets[i], sizes[i])) throw_cut_off();
    const std::uint64_t rows =
        is_tiled ? piece.height
                 : std::min<std::uint64_t>(piece.height, size.height - i % in_plane * piece.height);
    if (offsets[i] == 0 || sizes[i] == 0 || most_unpacked(*this, sizes[i]) < rows * piece_row_size()) {
      throw_corrupt_file("TIFF", "a strip or tile is too short for its pixels");
    }
  }
}

}  // namespace jfif::cli
