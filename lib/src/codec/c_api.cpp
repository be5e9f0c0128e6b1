// The C API, in terms of the C++ one.
#include <jfif/jfif.h>

#include <cstdio>
#include <cstdlib>
#include <jfif/jfif.hpp>

#include "base/bytes.hpp"
#include "codec/arguments.hpp"
#include "model/memory_budget.hpp"

namespace jfif {
namespace {

using codec::require;

jfif_status status_for(ErrorCode code) {
  switch (code) {
    case ErrorCode::not_jpeg: return JFIF_NOT_JPEG;
    case ErrorCode::truncated: return JFIF_TRUNCATED;
    case ErrorCode::corrupt: return JFIF_CORRUPT;
    case ErrorCode::unsupported: return JFIF_UNSUPPORTED;
    case ErrorCode::limit_exceeded: return JFIF_LIMIT_EXCEEDED;
    case ErrorCode::unreachable_target: return JFIF_UNREACHABLE_TARGET;
    default: return JFIF_INVALID_ARGUMENT;
  }
}

/// Runs `work`, which returns warnings, and turns them or what it throws into a status.
template <class Work>
jfif_status guarded(jfif_error* error, Work work) noexcept {
  const auto outcome = [error](jfif_status status, const char* message, std::uint64_t offset) {
    if (error != nullptr) {
      error->offset = offset;
      std::snprintf(error->message, sizeof error->message, "%s", message);
    }
    return status;
  };
  try {
    const std::vector<Warning> warnings = work();
    const auto damage = std::ranges::find_if(warnings, &Warning::is_damage);
    if (damage != warnings.end()) return outcome(JFIF_DAMAGED, damage->message.c_str(), damage->offset);
    return warnings.empty() ? outcome(JFIF_OK, "", 0)
                            : outcome(JFIF_OK, warnings[0].message.c_str(), warnings[0].offset);
  } catch (const Error& failure) {
    return outcome(status_for(failure.code()), failure.what(), failure.offset());
  } catch (const std::bad_alloc&) {
    return outcome(JFIF_OUT_OF_MEMORY, "there is not enough memory", 0);
  } catch (const std::exception& failure) {
    return outcome(JFIF_INTERNAL_ERROR, failure.what(), 0);
  }
}

/// The caller's struct in this release's shape. A shorter one gets defaults for what it lacks, and a longer
/// one must leave what this release does not know at zero.
template <class Options>
Options normalized(const Options* given) {
  Options options{};
  if (given == nullptr) return options;
  require(given->size >= sizeof given->size, "the options' size is not set; start from the _INIT macro");
  const Bytes bytes(reinterpret_cast<const std::uint8_t*>(given), given->size);
  const std::size_t known = std::min(bytes.size(), sizeof options);
  require(std::ranges::all_of(bytes.subspan(known), [](std::uint8_t byte) { return byte == 0; }),
          "an option needs a later release");
  std::memcpy(&options, given, known);
  return options;
}

PixelFormat format_from(std::uint32_t format) {
  require(format >= JFIF_GRAY && format <= JFIF_BGRA, "the pixel format is unknown");
  return static_cast<PixelFormat>(format - JFIF_GRAY);
}

unsigned threads_from(std::int32_t threads) {
  return threads < 0 ? 0 : static_cast<unsigned>(std::max(threads, 1));
}

MutableImageView view_of(const jfif_image* image) {
  require(image != nullptr, "the image is null");
  return {image->pixels, image->width, image->height, image->stride, format_from(image->format)};
}

Bytes file_of(const std::uint8_t* file, std::size_t size) {
  require(file != nullptr || size == 0, "the file is null");
  return {file, size};
}

DecodeOptions options_from(const jfif_decode_options* given) {
  const jfif_decode_options from = normalized(given);
  require(from.scale <= 8, "the scale must be 1, 2, 4 or 8");
  DecodeOptions options{.scale = static_cast<Scale>(std::max(from.scale, 1U)),
                        .strict = from.strict != 0,
                        .threads = threads_from(from.threads)};
  if (from.format != 0) options.format = format_from(from.format);
  if (from.max_pixels != 0) options.limits.max_pixels = from.max_pixels;
  if (from.max_memory != 0) options.limits.max_memory_bytes = from.max_memory;
  return options;
}

EncodeOptions options_from(const jfif_encode_options* given) {
  constexpr std::array<std::uint32_t, 6> subsamplings{444, 422, 440, 420, 411, 0};  // In the enum's order.
  const jfif_encode_options from = normalized(given);
  require(from.tune <= JFIF_TUNE_VISUAL, "the tuning is unknown");
  require(from.restart_interval <= UINT16_MAX && from.dpi <= UINT16_MAX,
          "the restart interval and the dpi end at 65535");
  EncodeOptions options{.subsampling = static_cast<Subsampling>(
                            std::ranges::find(subsamplings, from.subsampling) - subsamplings.begin()),
                        .gray = from.gray != 0,
                        .optimize = from.optimize != 0,
                        .tune = static_cast<Tune>(from.tune),
                        .restart_interval = static_cast<std::uint16_t>(from.restart_interval),
                        .threads = threads_from(from.threads)};
  if (from.quality != 0) options.quality = from.quality;
  if (from.target_size != 0) options.target_size = from.target_size;
  if (from.target_psnr != 0) options.target_psnr = from.target_psnr;
  if (const auto dpi = static_cast<std::uint16_t>(from.dpi); dpi != 0) {
    options.metadata.density = {DensityUnit::per_inch, dpi, dpi};
  }
  return options;
}

using Allocation = std::unique_ptr<std::uint8_t, decltype(&jfif_free)>;

Allocation allocate(std::size_t size) {
  Allocation memory(static_cast<std::uint8_t*>(std::malloc(size)), jfif_free);
  if (!memory) throw std::bad_alloc();
  return memory;
}

}  // namespace
}  // namespace jfif

const char* jfif_version() {
  return JFIF_VERSION;
}

const char* jfif_status_name(int status) {
  switch (status) {
    case JFIF_OK: return "ok";
    case JFIF_DAMAGED: return "damaged";
    case JFIF_INVALID_ARGUMENT: return "invalid argument";
    case JFIF_NOT_JPEG: return "not JPEG";
    case JFIF_TRUNCATED: return "truncated";
    case JFIF_CORRUPT: return "corrupt";
    case JFIF_UNSUPPORTED: return "unsupported";
    case JFIF_LIMIT_EXCEEDED: return "limit exceeded";
    case JFIF_UNREACHABLE_TARGET: return "unreachable target";
    case JFIF_OUT_OF_MEMORY: return "out of memory";
    case JFIF_INTERNAL_ERROR: return "internal error";
    default: return "unknown status";
  }
}

jfif_status jfif_read_header(const uint8_t* file, size_t file_size, const jfif_decode_options* options,
                             jfif_header* header, jfif_error* error) {
  using namespace jfif;
  return guarded(error, [&] {
    require(header != nullptr && header->size >= sizeof header->size,
            "the header is null, or its size is not set");
    const Header from = read_header(file_of(file, file_size), options_from(options));
    const std::uint32_t components =
        std::array{1U, 3U, 3U, 4U, 4U}[static_cast<std::size_t>(from.colour_space)];
    const jfif_header whole{header->size,
                            from.width,
                            from.height,
                            components,
                            from.progressive ? 1U : 0U,
                            static_cast<std::uint32_t>(from.orientation),
                            0};
    std::memcpy(header, &whole, std::min(header->size, sizeof whole));
    return std::vector<Warning>();
  });
}

jfif_status jfif_encode(const jfif_image* image, const jfif_encode_options* options, uint8_t** file,
                        size_t* file_size, jfif_error* error) {
  using namespace jfif;
  return guarded(error, [&] {
    require(file != nullptr && file_size != nullptr, "there is nowhere to return the file");
    *file = nullptr;
    *file_size = 0;
    const std::vector<std::uint8_t> bytes = encode(view_of(image), options_from(options));
    *file = allocate(bytes.size()).release();
    *file_size = bytes.size();
    std::ranges::copy(bytes, *file);
    return std::vector<Warning>();
  });
}

jfif_status jfif_decode(const uint8_t* file, size_t file_size, const jfif_decode_options* options,
                        jfif_image* image, jfif_error* error) {
  using namespace jfif;
  return guarded(error, [&] {
    require(image != nullptr, "the image is null");
    *image = {};
    DecodeOptions decoding = options_from(options);
    const Header header = read_header(file_of(file, file_size), decoding);
    const PixelFormat format = decoding.format.value_or(
        header.colour_space == ColourSpace::gray ? PixelFormat::gray : PixelFormat::rgb);
    const std::size_t row_size = header.width * bytes_per_pixel(format);
    MemoryBudget budget(decoding.limits);
    budget.claim(std::uint64_t{row_size} * header.height, "the pixels");
    decoding.limits.max_memory_bytes = budget.left();
    Allocation pixels = allocate(row_size * header.height);
    const auto stride = static_cast<std::ptrdiff_t>(row_size);
    std::vector<Warning> warnings =
        decode_into({file, file_size}, {pixels.get(), header.width, header.height, stride, format}, decoding);
    *image = {pixels.release(), header.width, header.height, stride,
              JFIF_GRAY + static_cast<std::uint32_t>(format)};
    return warnings;
  });
}

jfif_status jfif_decode_into(const uint8_t* file, size_t file_size, const jfif_decode_options* options,
                             const jfif_image* image, jfif_error* error) {
  using namespace jfif;
  return guarded(
      error, [&] { return decode_into(file_of(file, file_size), view_of(image), options_from(options)); });
}

void jfif_free(void* memory) {
  std::free(memory);
}
