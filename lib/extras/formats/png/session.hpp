#pragma once

#include <png.h>

#include <array>
#include <cstdio>
#include <stdexcept>
#include <string>

namespace jfif::extras {

/// libpng's state for reading, with its errors as exceptions.
class PngSession {
 public:
  PngSession()
      : png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, ignore)),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // The callers have their own.
  }
  PngSession(const PngSession&) = delete;
  PngSession& operator=(const PngSession&) = delete;
  ~PngSession() { png_destroy_read_struct(&png_, &info_, nullptr); }

  /// Calls body(png, info). libpng leaves it by longjmp, so it must own nothing that has a destructor.
  template <class Body>
  void run(Body body) {
    if (setjmp(png_jmpbuf(png_)) != 0) {
      throw std::runtime_error("the PNG file is corrupt: " + std::string(message_.data()));
    }
    body(png_, info_);
  }

 private:
  [[noreturn]] static void fail(png_structp png, png_const_charp message) {
    auto& saved = static_cast<PngSession*>(png_get_error_ptr(png))->message_;
    std::snprintf(saved.data(), saved.size(), "%s", message);
    png_longjmp(png, 1);
  }
  static void ignore(png_structp /*png*/, png_const_charp /*message*/) {}

  std::array<char, 128> message_{};
  png_structp png_;
  png_infop info_;
};

}  // namespace jfif::extras
