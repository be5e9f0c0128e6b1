// What src/instance.ts gives the module. A handle is a place in its list of one call's values.
#pragma once

#include <cstddef>
#include <cstdint>

#if defined(__wasm__)
#define JFIF_IMPORT(name) __attribute__((import_module("host"), import_name(#name))) name
#define JFIF_EXPORT(name) __attribute__((export_name(#name)))
#else  // Linters read this with the host's compiler.
#define JFIF_IMPORT(name) name
#define JFIF_EXPORT(name)
#endif

namespace jfif::js {

enum class Value : std::uint32_t {};  // NOLINT(performance-enum-size): as wide as WebAssembly passes it.

/// `view` is bytes that stay in the module's memory, and is only made.
enum class Kind : std::uint8_t { missing, boolean, number, string, bytes, array, object, function, view };

namespace host {

Kind JFIF_IMPORT(kind_of)(Value value);
double JFIF_IMPORT(number_of)(Value value);
/// Of an array, of bytes, or of a string in UTF-8.
std::size_t JFIF_IMPORT(size_of)(Value value);
void JFIF_IMPORT(copy_bytes)(Value value, std::size_t at, void* to, std::size_t size);
Value JFIF_IMPORT(item_of)(Value array, std::size_t index);
/// An array of each key and then its value.
Value JFIF_IMPORT(entries_of)(Value object);
void JFIF_IMPORT(call_back)(Value function, double argument);

/// From the number, or from so many bytes. Without their address, they are zeros.
Value JFIF_IMPORT(make)(Kind kind, double number = 0, const void* bytes = nullptr);
void JFIF_IMPORT(fill_bytes)(Value value, std::size_t at, const void* from, std::size_t size);
void JFIF_IMPORT(put)(Value object, Value key, Value value);
/// Has the call throw an error with these members, once it has returned.
void JFIF_IMPORT(fail)(Value error);

}  // namespace host
}  // namespace jfif::js
