// Marker codes (T.81 table B.1): the byte that follows FF.
#pragma once

#include <cstdint>

namespace jfif::marker {

inline constexpr std::uint8_t tem = 0x01;
inline constexpr std::uint8_t sof0 = 0xC0;
inline constexpr std::uint8_t sof1 = 0xC1;
inline constexpr std::uint8_t sof2 = 0xC2;
inline constexpr std::uint8_t dht = 0xC4;
inline constexpr std::uint8_t jpg = 0xC8;
inline constexpr std::uint8_t dac = 0xCC;
inline constexpr std::uint8_t rst0 = 0xD0;
inline constexpr std::uint8_t soi = 0xD8;
inline constexpr std::uint8_t eoi = 0xD9;
inline constexpr std::uint8_t sos = 0xDA;
inline constexpr std::uint8_t dqt = 0xDB;
inline constexpr std::uint8_t dnl = 0xDC;
inline constexpr std::uint8_t dri = 0xDD;
inline constexpr std::uint8_t dhp = 0xDE;
inline constexpr std::uint8_t exp = 0xDF;
inline constexpr std::uint8_t app0 = 0xE0;
inline constexpr std::uint8_t app1 = 0xE1;
inline constexpr std::uint8_t app2 = 0xE2;
inline constexpr std::uint8_t app14 = 0xEE;
inline constexpr std::uint8_t jpg0 = 0xF0;
inline constexpr std::uint8_t sof55 = 0xF7;  // JPEG-LS (T.87)
inline constexpr std::uint8_t lse = 0xF8;
inline constexpr std::uint8_t com = 0xFE;

constexpr bool is_restart(std::uint8_t code) {
  return (code & 0xF8) == rst0;
}

/// Whether `code` is the restart marker that comes after `previous`.
constexpr bool restart_follows(std::uint8_t code, std::uint8_t previous) {
  return is_restart(previous) && code == rst0 + (previous + 1) % 8;
}

constexpr bool is_application(std::uint8_t code) {
  return (code & 0xF0) == app0;
}

constexpr bool holds_metadata(std::uint8_t code) {
  return is_application(code) || code == com;
}

constexpr bool starts_frame(std::uint8_t code) {
  return ((code & 0xF0) == sof0 && code != dht && code != jpg && code != dac) || code == sof55;
}

/// Codes below SOF0 are reserved, so in a scan they are damage and not the next segment.
constexpr bool ends_scan(std::uint8_t code) {
  return code >= sof0 && code != 0xFF && !is_restart(code);
}

// The bits of a SOFn code.
constexpr bool is_progressive(std::uint8_t code) {
  return (code & 3) == 2;
}

constexpr bool is_lossless(std::uint8_t code) {
  return (code & 3) == 3;
}

constexpr bool is_differential(std::uint8_t code) {
  return (code & 4) != 0;
}

constexpr bool is_arithmetic(std::uint8_t code) {
  return (code & 8) != 0;
}

}  // namespace jfif::marker
