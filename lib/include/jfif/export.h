#ifndef JFIF_EXPORT_H
#define JFIF_EXPORT_H

/* Marks the public API. Everything else in the library is hidden. */
#if defined(__GNUC__)
#define JFIF_API __attribute__((visibility("default")))
#else
#define JFIF_API
#endif

#endif
