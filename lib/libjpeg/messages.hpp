#pragma once

#include <array>

#include "abi.hpp"

#if JFIF_LIBJPEG_ABI == 62
#define IN_62 MESSAGE
#define IN_80(name, text)
#else
#define IN_62(name, text)
#define IN_80 MESSAGE
#endif

namespace jfif::libjpeg {

enum Message : int {
#define MESSAGE(name, text) name,
#include "messages.inc"
#undef MESSAGE
  message_count
};

/// A null ends them.
inline constexpr std::array<const char*, message_count + 1> message_texts{
#define MESSAGE(name, text) text,
#include "messages.inc"
#undef MESSAGE
};

}  // namespace jfif::libjpeg

#undef IN_62
#undef IN_80
