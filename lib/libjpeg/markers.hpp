// The byte that follows FF (T.81 table B.1), and the signatures that the front itself reads or writes.
#pragma once

#include <string_view>

#include "abi.hpp"

namespace jfif::libjpeg {

enum Marker : Byte {
  tem = 0x01,
  sof0 = 0xC0,
  sof1,
  sof2,
  sof3,
  dht,
  sof9 = 0xC9,
  sof10,
  sof11,
  dac,
  rst0 = 0xD0,
  soi = 0xD8,
  eoi,
  sos,
  dqt,
  dnl,
  dri,
  app0 = 0xE0,
  app2 = 0xE2,
  app14 = 0xEE,
  app15,
  com = 0xFE,
};

constexpr bool is_restart(int code) {
  return (code & ~7) == rst0;
}

inline constexpr std::string_view jfif_signature{"JFIF\0", 5};
inline constexpr std::string_view adobe_signature{"Adobe"};
inline constexpr unsigned longest_payload = 65533;

}  // namespace jfif::libjpeg
