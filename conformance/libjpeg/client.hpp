// A program that is written against libjpeg's real headers, and runs on either library.
#pragma once

// jpeglib.h needs these first.
#include <cstddef>
#include <cstdio>
// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

#include <csetjmp>
#include <functional>
#include <set>

#include "support/pictures.hpp"

namespace jfif::test {

// clang-format off
#define JFIF_LIBJPEG_FUNCTIONS(EACH) \
  EACH(std_error) EACH(CreateCompress) EACH(CreateDecompress) EACH(destroy) EACH(abort) EACH(mem_src) \
  EACH(mem_dest) EACH(resync_to_restart) EACH(save_markers) EACH(set_marker_processor) EACH(read_header) \
  EACH(read_icc_profile) EACH(start_decompress) EACH(consume_input) EACH(input_complete) \
  EACH(has_multiple_scans) EACH(start_output) EACH(finish_output) EACH(crop_scanline) EACH(skip_scanlines) \
  EACH(read_scanlines) EACH(read_raw_data) EACH(read_coefficients) EACH(finish_decompress) \
  EACH(set_defaults) EACH(set_colorspace) EACH(set_quality) EACH(add_quant_table) EACH(alloc_huff_table) \
  EACH(simple_progression) EACH(suppress_tables) EACH(write_tables) EACH(start_compress) \
  EACH(write_marker) EACH(write_icc_profile) EACH(write_scanlines) EACH(write_raw_data) \
  EACH(write_coefficients) EACH(copy_critical_parameters) EACH(finish_compress)
// clang-format on

struct Libjpeg {
  static const Libjpeg& stock();
  static const Libjpeg& ours();

#define JFIF_MEMBER(name) \
  decltype(&jpeg_##name) name;  // NOLINT(bugprone-macro-parentheses): it is a member's name.
  JFIF_LIBJPEG_FUNCTIONS(JFIF_MEMBER)
#undef JFIF_MEMBER
};

/// All that a client has seen.
struct Transcript {
  int error = 0;
  std::vector<int> warnings{};
  /// Results and members of the struct, in the order in which they were looked at.
  std::vector<long> facts{};
  /// Samples, coefficients or a file.
  File bytes{};
  /// Of the magnitudes of one block's coefficients, times their steps.
  long largest_block_sum = 0;
  int largest_coefficient = 0;
  /// The ids in the headers of sequential scans.
  std::multiset<int> components_scanned{};
  std::size_t callbacks = 0;
};

/// A callback's way out.
struct Escape {
  std::size_t at_callback = SIZE_MAX;
  bool throws = false;  ///< Errors leave that way too.
};

/// The error manager, the progress monitor and the transcript of one or two structs.
class Client : private jpeg_error_mgr {
 public:
  explicit Client(const Libjpeg& library, Escape escape = {});
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;
  ~Client();

  /// Runs `work`, which may have no locals that own memory, until it ends or a callback leaves it.
  void attempt(const std::function<void()>& work);
  /// Each callback calls it.
  static void count_callback(void* info);

  void note(auto... facts) { (seen.facts.push_back(static_cast<long>(facts)), ...); }

  /// Whether the picture in `in` would take long just by its size, which a damaged header can make any.
  [[nodiscard]] bool is_too_large(std::size_t file_size) const {
    return std::uint64_t{in.image_width} * in.image_height >
           std::min<std::uint64_t>((1 << 16) + 64 * file_size, 1 << 22);
  }
  /// Adds the coefficients that `in` has read to the bytes.
  void note_blocks(jvirt_barray_ptr* arrays, bool in_whole_mcus = false);

  const Libjpeg& jpeg;
  jpeg_decompress_struct in{};
  jpeg_compress_struct out{};
  Transcript seen;

 private:
  static Client& of(void* info) { return *static_cast<Client*>(static_cast<j_common_ptr>(info)->err); }
  [[noreturn]] void leave();

  Escape escape_;
  jpeg_progress_mgr progress_{};
  std::jmp_buf landing_{};
};

/// A source that offers a file in pieces, each in memory of its own.
class PieceSource : private jpeg_source_mgr {
 public:
  /// After the file's end it makes up EOI markers.
  PieceSource(Client& client, std::span<const std::uint8_t> file, int longest, bool suspends,
              std::uint32_t seed);

  /// After a suspension.
  void offer_more();
  /// How much of the file has been consumed.
  [[nodiscard]] std::size_t position() const {
    return std::min(offered_ + to_skip_ - bytes_in_buffer, file_.size());
  }

 private:
  static PieceSource& of(j_decompress_ptr info) { return *static_cast<PieceSource*>(info->src); }

  std::span<const std::uint8_t> file_;
  int longest_;
  bool suspends_;
  std::mt19937 random_;
  File piece_;
  std::size_t offered_ = 0;
  std::size_t to_skip_ = 0;
};

/// A destination that puts a file into the transcript.
class PieceDestination : private jpeg_destination_mgr {
 public:
  PieceDestination(Client& client, std::size_t size, bool suspends);

  /// After a suspension, and before any call that cannot suspend.
  void take_all() { take(piece_.size() - free_in_buffer); }

 private:
  static PieceDestination& of(j_compress_ptr info) { return *static_cast<PieceDestination*>(info->dest); }
  void take(std::size_t count);

  Client& client_;
  bool suspends_;
  File piece_;
};

}  // namespace jfif::test
