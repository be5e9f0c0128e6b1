#include "formats/png/inflater.hpp"

#include <utility>

namespace jfif::extras {
namespace {

constexpr std::size_t chunk_framing = 12;
constexpr std::size_t largest_block = 65535;

std::size_t chunk_size_at(Bytes file, std::size_t at) {
  return at_most(std::uint64_t{big_at(file, at, 4)} + chunk_framing, file.size() - at);
}

}  // namespace

PngInflater::PngInflater(Bytes file) : chunk_(largest_block + 32) {
  std::size_t at = std::min<std::size_t>(8, file.size());
  while (at < file.size() && !has_at(file, at + 4, "IDAT")) at += chunk_size_at(file, at);
  ready_ = file.first(at);
  rest_ = file.subspan(at);
}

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
  packed_ = rest_.subspan(8, size - chunk_framing);
  rest_ = rest_.subspan(size);
  return true;
}

const char* PngInflater::make_chunk() {
  const auto has_ended = [&] { return state_ == Inflater::State::ended; };
  if (has_ended()) return "its pixel data ends too soon";
  const bool is_first = !std::exchange(has_begun_, true);
  const std::size_t data_at = 8 + (is_first ? 2 : 0) + 5;
  std::span room = std::span(chunk_).subspan(data_at, largest_block);
  for (;;) {
    state_ = inflater_->inflate(packed_, room);
    if (state_ == Inflater::State::broken) return "its pixel data is broken or has a wrong checksum";
    if (room.empty() || has_ended()) break;
    if (!packed_.empty() || !take_data()) return "its pixel data ends too soon";
  }

  const std::size_t size = largest_block - room.size();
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
  if (has_ended()) put_big(inflater_->checksum());
  put_big(0);
  ready_ = {chunk_.begin(), out};
  return nullptr;
}

}  // namespace jfif::extras
