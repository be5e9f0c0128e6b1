// Has libtiff unpack strips and tiles, and holds it to a stricter standard than its own.
#include <tiffio.h>

#include <cstdio>

#include "formats/inflater.hpp"
#include "formats/tiff/plane.hpp"
#include "formats/tiff/strip_file.hpp"
#include "system/shared_library.hpp"

namespace jfif::extras {
namespace {

/// What libtiff has said on this thread since it was cleared: its first error, or else its first warning.
struct TiffDiagnostic {
  enum class Level : std::uint8_t { none, warning, error };

  Level level = Level::none;
  std::array<char, 200> text{};
};
thread_local TiffDiagnostic tiff_diagnostic;

template <TiffDiagnostic::Level Seriousness>
__attribute__((format(printf, 2, 0))) void keep_diagnostic(const char* /*module*/, const char* format,
                                                           va_list arguments) {
  if (Seriousness <= tiff_diagnostic.level) return;
  tiff_diagnostic.level = Seriousness;
  std::vsnprintf(tiff_diagnostic.text.data(), tiff_diagnostic.text.size(), format, arguments);
}

struct Libtiff {
  Libtiff() {
    TIFFSetErrorHandler(keep_diagnostic<TiffDiagnostic::Level::error>);
    TIFFSetWarningHandler(keep_diagnostic<TiffDiagnostic::Level::warning>);
  }

  SharedLibrary library{"read TIFF", JFIF_TIFF_FILE, JFIF_TIFF_PACKAGE};
  JFIF_LOADED(TIFFSetErrorHandler);
  JFIF_LOADED(TIFFSetWarningHandler);
  JFIF_LOADED(TIFFIsCODECConfigured);
  JFIF_LOADED(TIFFClientOpen);
  JFIF_LOADED(TIFFClose);
  JFIF_LOADED(TIFFReverseBits);
  JFIF_LOADED(TIFFReadScanline);
  JFIF_LOADED(TIFFReadEncodedStrip);
};

const Libtiff& libtiff() {
  static const Libtiff loaded;
  return loaded;
}

/// libtiff stops when it has its pixels, so it misses the checksum just when damage has made the data longer.
void verify_deflate(const TiffPage& page, std::size_t piece) {
  constexpr std::uint32_t most_at_once = 1 << 16;
  // A lone strip may be padded to the height that it declares.
  const std::uint64_t most =
      2 * page.layout.piece_size() + (page.layout.pieces_in_plane() == 1 ? 1 << 20 : 0);
  const std::size_t buffer_size = at_most(most, most_at_once);
  const std::unique_ptr<Inflater> inflater = Inflater::open();
  std::vector<std::uint8_t> packed;
  std::vector<std::uint8_t> unpacked(buffer_size);
  Bytes input;
  std::uint64_t at = 0;
  for (std::uint64_t total = 0; total <= most;) {
    if (input.empty()) {
      packed = page.file.bytes_at(page.layout.offsets[piece] + at,
                                  at_most(page.layout.sizes[piece] - at, most_at_once));
      if (page.layout.has_reversed_bits) libtiff().TIFFReverseBits(packed.data(), std::ssize(packed));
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
  page.layout.throw_broken("its Deflate data is broken or has a wrong checksum");
}

class LibtiffCodec final : public TiffCodec {
 public:
  LibtiffCodec(const TiffPage& page, unsigned plane) : page_(page), strips_(page, plane) {
    const auto compression = static_cast<std::uint32_t>(page.layout.compression);
    if (compression > UINT16_MAX ||
        libtiff().TIFFIsCODECConfigured(static_cast<std::uint16_t>(compression)) == 0) {
      throw_unsupported_tiff("compression " + std::to_string(compression));
    }
    tiff_diagnostic = {};
    tiff_.reset(libtiff().TIFFClientOpen(
        "TIFF", "rm", this, read, [](thandle_t, void*, tmsize_t) { return tmsize_t{-1}; }, seek,
        [](thandle_t) { return 0; }, [](thandle_t self) { return toff_t{of(self).strips_.size()}; }, nullptr,
        nullptr));
    if (!tiff_) fail();
  }

  std::vector<std::uint32_t> decode(const Part& part, std::span<std::uint8_t> rows) override {
    const TiffLayout& layout = page_.layout;
    const auto strip = static_cast<std::uint32_t>(part.piece % layout.pieces_in_plane());
    // Each line of Group 3 ends with a code by which the decoder finds the next.
    const bool recovers = layout.compression == TiffCompression::group_3_fax && !layout.claims_too_much;
    std::vector<std::uint32_t> bad_rows;
    tiff_diagnostic = {};
    // libtiff divides a long strip that is not compressed, so its number is not ours.
    if (part.first_row == 0 && part.is_last && !recovers && layout.compression != TiffCompression::none) {
      const auto size = static_cast<tmsize_t>(rows.size());
      if (libtiff().TIFFReadEncodedStrip(tiff_.get(), strip, rows.data(), size) != size || has_failed())
        fail();
    } else {
      const std::uint32_t top = strip * layout.piece.height + part.first_row;
      for (std::uint32_t y = 0; y < part.rows; ++y) {
        const std::span row = rows.subspan(y * layout.piece_row_size(), layout.piece_row_size());
        if (recovers) std::ranges::fill(row, 0);
        if (libtiff().TIFFReadScanline(tiff_.get(), row.data(), top + y, 0) == 1 && !has_failed()) continue;
        if (!recovers || read_failure_) fail();
        bad_rows.push_back(y);
        tiff_diagnostic = {};
      }
    }
    if (part.is_last && layout.is_deflated()) verify_deflate(page_, part.piece);
    return bad_rows;
  }

 private:
  struct Closer {
    void operator()(TIFF* tiff) const { libtiff().TIFFClose(tiff); }
  };

  static LibtiffCodec& of(thandle_t self) { return *static_cast<LibtiffCodec*>(self); }

  static tmsize_t read(thandle_t self, void* to, tmsize_t size) noexcept try {
    LibtiffCodec& codec = of(self);
    const std::size_t count = codec.strips_.read_at(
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
                                                    : codec.strips_.size();
    return codec.position_ = base + offset;
  }

  /// Bad fax codes and runs past the end are only warnings to libtiff, which makes up the pixels. In LZW
  /// every fault gives an error, and old-style codes a harmless warning.
  [[nodiscard]] bool has_failed() const {
    using Level = TiffDiagnostic::Level;
    return tiff_diagnostic.level >
           (page_.layout.compression == TiffCompression::lzw ? Level::warning : Level::none);
  }

  [[noreturn]] void fail() const {
    if (read_failure_) std::rethrow_exception(read_failure_);
    page_.layout.throw_broken(has_failed() ? tiff_diagnostic.text.data() : "its pixels cannot be decoded");
  }

  const TiffPage& page_;
  TiffStripFile strips_;
  std::uint64_t position_ = 0;
  std::exception_ptr read_failure_;
  std::unique_ptr<TIFF, Closer> tiff_;
};

}  // namespace

std::unique_ptr<TiffCodec> open_libtiff_codec(const TiffPage& page, unsigned plane) {
  return std::make_unique<LibtiffCodec>(page, plane);
}

}  // namespace jfif::extras
