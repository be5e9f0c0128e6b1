#pragma once

#include <array>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "formats/png/library.hpp"

namespace jfif::extras {

/// libpng's state for reading, with its errors as exceptions.
class PngSession {
 public:
  PngSession()
      : png_(libpng().png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, ignore)),
        info_(libpng().png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    libpng().png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // The callers have their own.
  }
  PngSession(const PngSession&) = delete;
  PngSession& operator=(const PngSession&) = delete;
  ~PngSession() { library_.png_destroy_read_struct(&png_, &info_, nullptr); }

  /// Calls body(png, info). libpng leaves it by longjmp, so it must own nothing that has a destructor.
  template <class Body>
  void run(Body body) {
    if (setjmp(*libpng().png_set_longjmp_fn(png_, longjmp, sizeof(jmp_buf))) != 0) {
      throw std::runtime_error("the PNG file is corrupt: " + std::string(message_.data()));
    }
    body(png_, info_);
  }

 private:
  [[noreturn]] static void fail(png_structp png, png_const_charp message) {
    auto& saved = static_cast<PngSession*>(libpng().png_get_error_ptr(png))->message_;
    std::snprintf(saved.data(), saved.size(), "%s", message);
    libpng().png_longjmp(png, 1);
    std::abort();  // The pointer does not say that it never returns.
  }
  static void ignore(png_structp /*png*/, png_const_charp /*message*/) {}

  const Libpng& library_ = libpng();
  std::array<char, 128> message_{};
  png_structp png_;
  png_infop info_;
};

}  // namespace jfif::extras
