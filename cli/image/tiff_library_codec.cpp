// Has libtiff unpack strips and tiles, and holds it to a stricter standard than its own.
#include <tiffio.h>

#include <cstdio>

#include "image/inflater.hpp"
#include "image/shared_library.hpp"
#include "image/tiff_plane.hpp"

namespace jfif::cli {
namespace {

/// What libtiff has said on this thread since it was cleared: its first error, or else its first warning.
struct TiffComplaint {
  enum class Weight : std::uint8_t { none, warning, error };

  Weight weight = Weight::none;
  std::array<char, 200> text{};
};
thread_local TiffComplaint tiff_complaint;

template <TiffComplaint::Weight Weight>
__attribute__((format(printf, 2, 0))) void keep_complaint(const char* /*module*/, const char* format,
                                                          va_list arguments) {
  const bool is_harmless = std::string_view(format).starts_with("Old-style LZW");
  if (Weight <= tiff_complaint.weight || is_harmless) return;
  tiff_complaint.weight = Weight;
  std::vsnprintf(tiff_complaint.text.data(), tiff_complaint.text.size(), format, arguments);
}

bool has_complained() {
  return tiff_complaint.weight != TiffComplaint::Weight::none;
}

struct Libtiff {
  Libtiff() {
    TIFFSetErrorHandler(keep_complaint<TiffComplaint::Weight::error>);
    TIFFSetWarningHandler(keep_complaint<TiffComplaint::Weight::warning>);
  }

  SharedLibrary library{"TIFF", JFIF_TIFF_FILE, JFIF_TIFF_PACKAGE};
  JFIF_LOADED(TIFFSetErrorHandler);
  JFIF_LOADED(TIFFSetWarningHandler);
  JFIF_LOADED(TIFFIsCODECConfigured);
  JFIF_LOADED(TIFFClientOpen);
  JFIF_LOADED(TIFFClose);
  JFIF_LOADED(TIFFSetSubDirectory);
  JFIF_LOADED(TIFFIsTiled);
  JFIF_LOADED(TIFFScanlineSize64);
  JFIF_LOADED(TIFFTileSize64);
  JFIF_LOADED(TIFFReadScanline);
  JFIF_LOADED(TIFFReadEncodedStrip);
  JFIF_LOADED(TIFFReadEncodedTile);
};

const Libtiff& libtiff() {
  static const Libtiff loaded;
  return loaded;
}

/// libtiff stops when it has its pixels, so it misses the checksum just when damage has made the data longer.
void verify_deflate(const TiffPage& page, std::size_t piece) {
  constexpr std::uint32_t buffer_size = 1 << 16;
  const std::unique_ptr<Inflater> inflater = Inflater::open();
  std::vector<std::uint8_t> packed;
  std::vector<std::uint8_t> unpacked(buffer_size);
  Bytes input;
  std::uint64_t at = 0;
  // A lone strip may be padded to the height that it declares.
  for (std::uint64_t total = 0; total <= 2 * page.layout.piece_size() + (1 << 20);) {
    if (input.empty()) {
      packed = page.file.bytes_at(page.layout.offsets[piece] + at,
                                  at_most(page.layout.sizes[piece] - at, buffer_size));
      at += packed.size();
      input = packed;
    }
    const std::size_t available = input.size();
    std::span<std::uint8_t> room = unpacked;
    const Inflater::State state = inflater->inflate(input, room);
    if (state == Inflater::State::ended) return;
    if (state == Inflater::State::broken || (room.size() == buffer_size && input.size() == available)) break;
    total += buffer_size - room.size();
  }
  throw_corrupt_file("TIFF", "its Deflate data is broken or has a wrong checksum");
}

class LibtiffCodec final : public TiffCodec {
 public:
  explicit LibtiffCodec(const TiffPage& page) : page_(page) {
    const TiffLayout& layout = page.layout;
    const auto compression = static_cast<std::uint32_t>(layout.compression);
    if (compression > UINT16_MAX ||
        libtiff().TIFFIsCODECConfigured(static_cast<std::uint16_t>(compression)) == 0) {
      throw_unsupported_tiff("compression " + std::to_string(compression));
    }
    tiff_complaint = {};
    tiff_.reset(libtiff().TIFFClientOpen(
        "TIFF", "rm", this, read, [](thandle_t, void*, tmsize_t) { return tmsize_t{-1}; }, seek,
        [](thandle_t) { return 0; }, [](thandle_t self) { return toff_t{of(self).page_.file.size()}; },
        nullptr, nullptr));
    if (!tiff_) fail();
    if (page.directory.offset != page.file.first_directory() &&
        libtiff().TIFFSetSubDirectory(tiff_.get(), page.directory.offset) == 0) {
      fail();
    }
    // It mends some directories on its own, and would then fill buffers of another size.
    const bool agrees = layout.is_tiled
                            ? libtiff().TIFFTileSize64(tiff_.get()) == layout.piece_size()
                            : libtiff().TIFFScanlineSize64(tiff_.get()) == layout.piece_row_size();
    if (!agrees || (libtiff().TIFFIsTiled(tiff_.get()) != 0) != layout.is_tiled) {
      throw_corrupt_file("TIFF", "its fields contradict each other");
    }
  }

  void decode(const Part& part, std::span<std::uint8_t> rows) override {
    tiff_complaint = {};
    // Bad fax codes and runs past the end are only warnings to libtiff, which makes up the pixels.
    if (!try_to_decode(part, rows) || has_complained()) fail();
    const bool has_reversed_bits = page_.file.number(page_.directory, TiffTag::fill_order, 1) == 2;
    if (part.is_last && page_.layout.is_deflated() && !has_reversed_bits) verify_deflate(page_, part.piece);
  }

 private:
  struct Closer {
    void operator()(TIFF* tiff) const { libtiff().TIFFClose(tiff); }
  };

  static LibtiffCodec& of(thandle_t self) { return *static_cast<LibtiffCodec*>(self); }

  static tmsize_t read(thandle_t self, void* to, tmsize_t size) noexcept try {
    LibtiffCodec& codec = of(self);
    const std::size_t count = codec.page_.file.input().read_at(
        codec.position_, {static_cast<std::uint8_t*>(to), static_cast<std::size_t>(size)});
    codec.position_ += count;
    return static_cast<tmsize_t>(count);
  } catch (...) {
    of(self).read_failure_ = std::current_exception();
    return -1;
  }

  static toff_t seek(thandle_t self, toff_t offset, int whence) {
    LibtiffCodec& codec = of(self);
    const std::uint64_t base = whence == SEEK_SET   ? 0
                               : whence == SEEK_CUR ? codec.position_
                                                    : codec.page_.file.size();
    return codec.position_ = base + offset;
  }

  bool try_to_decode(const Part& part, std::span<std::uint8_t> rows) {
    const TiffLayout& layout = page_.layout;
    const auto piece = static_cast<std::uint32_t>(part.piece);
    const auto size = static_cast<tmsize_t>(rows.size());
    if (layout.is_tiled) return libtiff().TIFFReadEncodedTile(tiff_.get(), piece, rows.data(), size) == size;
    // libtiff divides long strips that are not compressed, so their numbers are not the file's.
    if (part.first_row == 0 && part.is_last && layout.compression != TiffCompression::none) {
      return libtiff().TIFFReadEncodedStrip(tiff_.get(), piece, rows.data(), size) == size;
    }
    const auto plane = static_cast<std::uint16_t>(piece / layout.pieces_down());
    const std::uint32_t top = piece % layout.pieces_down() * layout.piece.height + part.first_row;
    for (std::uint32_t y = 0; y < part.rows; ++y) {
      if (libtiff().TIFFReadScanline(tiff_.get(), &rows[y * layout.piece_row_size()], top + y, plane) != 1)
        return false;
    }
    return true;
  }

  [[noreturn]] void fail() const {
    if (read_failure_) std::rethrow_exception(read_failure_);
    throw_corrupt_file("TIFF",
                       has_complained() ? tiff_complaint.text.data() : "its pixels cannot be decoded");
  }

  const TiffPage& page_;
  std::uint64_t position_ = 0;
  std::exception_ptr read_failure_;
  std::unique_ptr<TIFF, Closer> tiff_;
};

}  // namespace

std::unique_ptr<TiffCodec> open_libtiff_codec(const TiffPage& page) {
  return std::make_unique<LibtiffCodec>(page);
}

}  // namespace jfif::cli
