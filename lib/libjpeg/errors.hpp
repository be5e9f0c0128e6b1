// Errors and warnings, which go to the client's handlers.
//
// Any callback may leave by longjmp, and nearly every function here can reach one. So no local variable that
// owns memory may be alive across a callback: it belongs in the Compressor or Decompressor, or in a pool.
#pragma once

#include <jfif/error.hpp>
#include <new>
#include <type_traits>
#include <utility>

#include "messages.hpp"

namespace jfif::libjpeg {

/// A message and its parameters. As an exception, it is on its way to the client's error_exit.
struct Notice {
  template <class... Numbers>
  explicit Notice(Message message, Numbers... numbers)
      : code(message), parameters{static_cast<int>(numbers)...} {}

  /// Makes it the error manager's current message.
  void post(Common& info) const {
    info.err->msg_code = code;
    info.err->msg_parm.i = parameters;
  }

  Message code;
  std::array<int, 8> parameters;
};

template <class... Numbers>
void require(bool holds, Message message, Numbers... numbers) {
  if (!holds) throw Notice(message, numbers...);
}

template <class... Stages>
void require_stage(const Common& info, Stages... stages) {
  require(((info.global_state == stages) || ...), JERR_BAD_STATE, info.global_state);
}

/// Level -1 is a warning, 0 is advice that is shown, and higher ones are shown on request.
template <class... Numbers>
void trace(Common& info, int level, Message message, Numbers... numbers) {
  Notice(message, numbers...).post(info);
  info.err->emit_message(&info, level);
}

template <class... Numbers>
void warn(Common& info, Message message, Numbers... numbers) {
  trace(info, -1, message, numbers...);
}

/// Posts the library's error, after which the picture cannot be gone on with.
void post(Common& info, const Error& error);
void post_lack_of_memory(Common& info);

/// Every call from a client goes through here. Our exceptions become calls of error_exit, once nothing is
/// left to unwind; the client's own pass. If error_exit returns, the result is zero.
template <class Work>
auto shielded(Common* info, Work work) {
  try {
    return work();
  } catch (const Notice& notice) {
    notice.post(*info);
  } catch (const Error& error) {
    post(*info, error);
  } catch (const std::bad_alloc&) {
    post_lack_of_memory(*info);
  }
  info->err->error_exit(info);
  return std::invoke_result_t<Work>();
}

/// Makes a function of a struct's reference into one that clients can call with its pointer.
template <auto Function>
struct Entry;

template <class Result, class Info, class... Arguments, Result (*Function)(Info&, Arguments...)>
struct Entry<Function> {
  static Result call(Info* info, Arguments... arguments) {
    return shielded(info, [&] { return Function(*info, arguments...); });
  }
};

ErrorManager* set_default_handlers(ErrorManager* errors);

}  // namespace jfif::libjpeg
