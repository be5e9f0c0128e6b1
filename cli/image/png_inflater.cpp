#include "image/png_inflater.hpp"

#include <isa-l/igzip_lib.h>

#include <utility>

namespace jfif::cli {
namespace {

constexpr std::size_t chunk_framing = 12;
constexpr std::size_t largest_block = 65535;

std::size_t chunk_size_at(Bytes file, std::size_t at) {
  return at_most(std::uint64_t{big_at(file, at, 4)} + chunk_framing, file.size() - at);
}

}  // namespace

PngInflater::PngInflater(Bytes file) : state_(std::make_unique<inflate_state>()), chunk_(largest_block + 32) {
  std::size_t at = std::min<std::size_t>(8, file.size());
  while (at < file.size() && !has_at(file, at + 4, "IDAT")) at += chunk_size_at(file, at);
  ready_ = file.first(at);
  rest_ = file.subspan(at);
  isal_inflate_init(state_.get());
  state_->crc_flag = ISAL_ZLIB;
}

PngInflater::~PngInflater() = default;

const char* PngInflater::read(std::span<std::uint8_t> buffer) noexcept {
  while (!buffer.empty()) {
    if (const char* fault = ready_.empty() ? make_chunk() : nullptr) return fault;
    const Bytes part = slice(ready_, 0, buffer.size());
    std::copy_n(part.data(), part.size(), buffer.data());
    ready_ = ready_.subspan(part.size());
    buffer = buffer.subspan(part.size());
  }
  return nullptr;
}

bool PngInflater::take_data() {
  if (!has_at(rest_, 4, "IDAT") || rest_.size() < chunk_framing) return false;
  const std::size_t size = chunk_size_at(rest_, 0);
  state_->next_in = const_cast<std::uint8_t*>(&rest_[8]);  // It is only read.
  state_->avail_in = static_cast<std::uint32_t>(size - chunk_framing);
  rest_ = rest_.subspan(size);
  return true;
}

const char* PngInflater::make_chunk() {
  const auto has_ended = [&] { return state_->block_state == ISAL_BLOCK_FINISH; };
  if (has_ended()) return "its pixel data ends too soon";
  const bool is_first = !std::exchange(has_begun_, true);
  const std::size_t data_at = 8 + (is_first ? 2 : 0) + 5;
  state_->next_out = &chunk_[data_at];
  state_->avail_out = largest_block;
  while (state_->avail_out != 0 && !has_ended()) {
    const int status = isal_inflate(state_.get());
    if (status == ISAL_INCORRECT_CHECKSUM) return "the checksum of its pixel data is wrong";
    if (status != ISAL_DECOMP_OK) return "its pixel data cannot be inflated";
    if (state_->avail_out != 0 && !has_ended() && (state_->avail_in != 0 || !take_data()))
      return "its pixel data ends too soon";
  }

  const std::size_t size = largest_block - state_->avail_out;
  auto out = chunk_.begin();
  const auto put = [&](std::initializer_list<std::size_t> bytes) {
    for (const std::size_t byte : bytes) *out++ = static_cast<std::uint8_t>(byte);
  };
  const auto put_big = [&](std::size_t word) { put({word >> 24, word >> 16, word >> 8, word}); };
  put_big(data_at - 8 + size + (has_ended() ? 4 : 0));
  put({'I', 'D', 'A', 'T'});
  if (is_first) put({0x78, 0x01});                                   // RFC 1950 2.2
  put({has_ended() ? 1U : 0U, size, size >> 8, ~size, ~size >> 8});  // RFC 1951 3.2.4
  out += static_cast<std::ptrdiff_t>(size);
  if (has_ended()) put_big(state_->crc);
  put_big(0);
  ready_ = {chunk_.begin(), out};
  return nullptr;
}

}  // namespace jfif::cli
