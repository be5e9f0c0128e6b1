/* The C99 API of jfif: read a header, encode, decode.
 *
 * Errors: every call that can fail returns a jfif_status and, if `error` is not NULL, describes the outcome
 * there. Nothing is thrown, and a call that fails allocates nothing.
 * Ownership: what the caller passes in is only borrowed for the call. What a call returns in `*file` or
 * `image->pixels` belongs to the caller, who releases it with jfif_free().
 * Threads: there is no shared state, so any call may run on any number of threads at once.
 * Growth: option structs and jfif_header start with their own size, and later releases only append to them.
 * Start each from its _INIT macro. A zero in an option means its default, and so does a NULL for them all.
 */
#ifndef JFIF_JFIF_H
#define JFIF_JFIF_H

#include <jfif/export.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add values. */
typedef enum jfif_status {
  JFIF_OK = 0,
  JFIF_DAMAGED = 1, /* Decoded, but part of the picture was lost. The pixels are there, as for JFIF_OK. */
  JFIF_INVALID_ARGUMENT = -1,
  JFIF_NOT_JPEG = -2,
  JFIF_TRUNCATED = -3,
  JFIF_CORRUPT = -4,
  JFIF_UNSUPPORTED = -5,
  JFIF_LIMIT_EXCEEDED = -6,
  JFIF_UNREACHABLE_TARGET = -7,
  JFIF_OUT_OF_MEMORY = -8,
  JFIF_INTERNAL_ERROR = -9
} jfif_status;

/* One byte a channel. The encoder ignores alpha and the decoder writes 255. */
enum { JFIF_GRAY = 1, JFIF_RGB = 2, JFIF_BGR = 3, JFIF_RGBA = 4, JFIF_BGRA = 5 };
enum { JFIF_TUNE_NONE = 0, JFIF_TUNE_PSNR = 1, JFIF_TUNE_VISUAL = 2 };

typedef struct jfif_error {
  uint64_t offset;   /* Where in the input the fault lies, or 0. */
  char message[248]; /* The cause of a failure or of damage, else the first warning, else empty. */
} jfif_error;

typedef struct jfif_image {
  uint8_t* pixels; /* The top row. The encoder only reads it. */
  uint32_t width;
  uint32_t height;
  ptrdiff_t stride; /* Bytes from one row to the next. */
  uint32_t format;  /* JFIF_GRAY, JFIF_RGB, ... */
} jfif_image;

typedef struct jfif_header {
  size_t size;
  uint32_t width; /* After scaling. */
  uint32_t height;
  uint32_t components; /* 1, 3 or 4. */
  uint32_t progressive;
  uint32_t orientation; /* Exif's, 1 to 8. It is never applied. */
  uint32_t reserved;
} jfif_header;

typedef struct jfif_encode_options {
  size_t size;
  int32_t quality;           /* 1 to 100. The default is 85. */
  uint32_t subsampling;      /* 444, 422, 440, 420 or 411. The default is 420, or what tuning chooses. */
  uint32_t gray;             /* Write one component even from colour. */
  uint32_t optimize;         /* Make Huffman tables for the picture. */
  uint32_t tune;             /* JFIF_TUNE_... */
  uint32_t restart_interval; /* In MCUs, up to 65535. */
  uint64_t target_size;      /* In place of the quality: the best file of at most this many bytes, */
  double target_psnr;        /* or the smallest that reaches this many dB. */
  int32_t threads;           /* The default is 1, and -1 is every core. */
  uint32_t dpi;              /* Up to 65535. The default records no density. */
} jfif_encode_options;

typedef struct jfif_decode_options {
  size_t size;
  uint32_t format;     /* For jfif_decode(). The default is gray for a gray file, else RGB. */
  uint32_t scale;      /* The divisor: 1, 2, 4 or 8. */
  uint32_t strict;     /* Fail on any warning. */
  int32_t threads;     /* The default is 1, and -1 is every core. */
  uint64_t max_pixels; /* The default is 512,000,000. */
  uint64_t max_memory; /* Bytes of coefficients, metadata and allocated pixels. The default is no limit. */
} jfif_decode_options;

/* clang-format off */
#define JFIF_HEADER_INIT {sizeof(jfif_header), 0, 0, 0, 0, 0, 0}
#define JFIF_ENCODE_OPTIONS_INIT {sizeof(jfif_encode_options), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}
#define JFIF_DECODE_OPTIONS_INIT {sizeof(jfif_decode_options), 0, 0, 0, 0, 0, 0}
/* clang-format on */

/* "major.minor.patch". This string and the next are static. */
JFIF_API const char* jfif_version(void);
JFIF_API const char* jfif_status_name(int status);

JFIF_API jfif_status jfif_read_header(const uint8_t* file, size_t file_size,
                                      const jfif_decode_options* options, jfif_header* header,
                                      jfif_error* error);

JFIF_API jfif_status jfif_encode(const jfif_image* image, const jfif_encode_options* options, uint8_t** file,
                                 size_t* file_size, jfif_error* error);

/* Allocates the pixels, and fills in all of `image`. */
JFIF_API jfif_status jfif_decode(const uint8_t* file, size_t file_size, const jfif_decode_options* options,
                                 jfif_image* image, jfif_error* error);

/* Writes to the caller's pixels. `image` must have the header's width and height. */
JFIF_API jfif_status jfif_decode_into(const uint8_t* file, size_t file_size,
                                      const jfif_decode_options* options, const jfif_image* image,
                                      jfif_error* error);

/* NULL is allowed. */
JFIF_API void jfif_free(void* memory);

#ifdef __cplusplus
}
#endif

#endif
