#include "errors.hpp"

#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "lifetime.hpp"

namespace jfif::libjpeg {
namespace {

const char* text_of_message(const ErrorManager& errors) {
  const int code = errors.msg_code;
  if (code > 0 && code <= errors.last_jpeg_message) return errors.jpeg_message_table[code];
  const bool is_clients = errors.addon_message_table != nullptr && code >= errors.first_addon_message &&
                          code <= errors.last_addon_message;
  return is_clients ? errors.addon_message_table[code - errors.first_addon_message] : nullptr;
}

void format_message(Common* info, char* buffer) {
  ErrorManager& errors = *info->err;
  const char* text = text_of_message(errors);
  if (text == nullptr) {
    errors.msg_parm.i[0] = errors.msg_code;
    text = errors.jpeg_message_table[0];
  }
  const char* const first = std::strchr(text, '%');
  const std::array<int, 8>& numbers = errors.msg_parm.i;
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
  if (first != nullptr && first[1] == 's') {
    errors.msg_parm.s.back() = 0;
    std::snprintf(buffer, ErrorManager::longest_message, text, errors.msg_parm.s.data());
  } else {
    std::snprintf(buffer, ErrorManager::longest_message, text, numbers[0], numbers[1], numbers[2], numbers[3],
                  numbers[4], numbers[5], numbers[6], numbers[7]);
  }
#pragma GCC diagnostic pop
}

void print_message(Common* info) {
  std::array<char, ErrorManager::longest_message> text{};
  info->err->format_message(info, text.data());
  std::fprintf(stderr, "%s\n", text.data());
}

// A damaged file can give thousands of warnings, so only the first is shown.
void filter_message(Common* info, int level) {
  ErrorManager& errors = *info->err;
  if (level < 0 ? errors.num_warnings == 0 || errors.trace_level >= 3 : errors.trace_level >= level)
    errors.output_message(info);
  if (level < 0) ++errors.num_warnings;
}

[[noreturn]] void exit_with_message(Common* info) {
  info->err->output_message(info);
  destroy(*info);
  std::exit(EXIT_FAILURE);
}

void forget_warnings(Common* info) {
  info->err->num_warnings = 0;
  info->err->msg_code = 0;
}

}  // namespace

void post(Common& info, const Error& error) {
  info.global_state = Stage::unusable;
  if (error.id() == "missing-code") return Notice(JERR_HUFF_MISSING_CODE).post(info);
  if (error.id() == "coefficient-range") return Notice(JERR_BAD_DCT_COEF).post(info);
  if (error.code() == ErrorCode::limit_exceeded) return post_lack_of_memory(info);
  info.err->msg_code = JERR_FROM_CODEC;
  info.err->msg_parm.s = {};
  std::strncpy(info.err->msg_parm.s.data(), error.what(), info.err->msg_parm.s.size() - 1);
}

void post_lack_of_memory(Common& info) {
  info.global_state = Stage::unusable;
  Notice(JERR_OUT_OF_MEMORY).post(info);
}

ErrorManager* set_default_handlers(ErrorManager* errors) {
  *errors = {};
  errors->error_exit = exit_with_message;
  errors->emit_message = filter_message;
  errors->output_message = print_message;
  errors->format_message = format_message;
  errors->reset_error_mgr = forget_warnings;
  errors->jpeg_message_table = message_texts.data();
  errors->last_jpeg_message = message_count - 1;
  return errors;
}

}  // namespace jfif::libjpeg
