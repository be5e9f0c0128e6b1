#include "system/shared_library.hpp"

#include <dlfcn.h>

#include <stdexcept>

namespace jfif::extras {

SharedLibrary::SharedLibrary(std::string purpose, const char* file, std::string package)
    : purpose_(std::move(purpose)),
      package_(std::move(package)),
      handle_(dlopen(file, RTLD_NOW | RTLD_LOCAL)) {
  if (handle_ == nullptr) fail();
}

void* SharedLibrary::address_of(const char* name) const {
  void* address = dlsym(handle_, name);
  if (address == nullptr) fail();
  return address;
}

void SharedLibrary::fail() const {
  const char* cause = dlerror();
  throw std::runtime_error("to " + purpose_ + ", install the package " + package_ + " (" +
                           (cause != nullptr ? cause : "it cannot be loaded") + ")");
}

}  // namespace jfif::extras
