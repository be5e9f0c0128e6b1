#ifndef JFIF_EXPORT_H
#define JFIF_EXPORT_H

/* Marks the public API. Everything else in the library is hidden. On Windows, define JFIF_DLL when you link
 * the DLL; CMake and pkg-config do that for you. */
#if defined(_WIN32) || defined(__CYGWIN__)
#if defined(JFIF_BUILDING_DLL)
#define JFIF_API __declspec(dllexport)
#elif defined(JFIF_DLL)
#define JFIF_API __declspec(dllimport)
#else
#define JFIF_API
#endif
#elif defined(__GNUC__)
#define JFIF_API __attribute__((visibility("default")))
#else
#define JFIF_API
#endif

#endif
