// Libraries that are loaded only when a file needs them. Linking them would slow every start, and libtiff
// would bring libjpeg along.
#pragma once

#include <string>

namespace jfif::extras {

/// It stays loaded. Make it part of a function's static variable: then one thread loads it, and once.
class SharedLibrary {
 public:
  /// Throws a sentence that names the package. The purpose is such as "read TIFF".
  SharedLibrary(std::string purpose, const char* file, std::string package);

  template <class Function>
  Function* find(const char* name) const {
    return reinterpret_cast<Function*>(address_of(name));
  }

 private:
  void* address_of(const char* name) const;
  [[noreturn]] void fail() const;

  std::string purpose_;
  std::string package_;
  void* handle_;
};

/// Declares a member with the name and type of a function of the member `library`.
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name.
#define JFIF_LOADED(name) decltype(&::name) name = library.find<decltype(::name)>(#name)

}  // namespace jfif::extras
