/* The C99 API of jfif. The C++ headers beside this one say more about what each option does.
 *
 * Errors: every call that can fail returns a jfif_status and, if `error` is not NULL, describes the outcome
 * there. Nothing is thrown, and a call that fails returns nothing that must be released.
 * Ownership: what the caller passes in is only borrowed for the call. What a call returns in `*file` or
 * `image->pixels` belongs to the caller, who releases it with jfif_free().
 * Threads: there is no shared state, so any call may run on any number of threads at once. One jfif_codec
 * belongs to one thread at a time.
 * Growth: the structs that start with their own size may get more members in later releases. Start each from
 * its _INIT macro. A zero in an option means its default, and so does a NULL for them all.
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
  JFIF_INTERNAL_ERROR = -9,
  JFIF_NOT_LOSSLESS = -10,
  JFIF_CALLBACK_FAILED = -11, /* A jfif_source or jfif_sink did. */
  JFIF_CANCELLED = -12
} jfif_status;

/* One byte a channel. The encoder ignores alpha and the decoder writes 255, so it serves as padding too.
 * CMYK is inverted, as Adobe stores it. */
enum {
  JFIF_GRAY = 1,
  JFIF_RGB = 2,
  JFIF_BGR = 3,
  JFIF_RGBA = 4,
  JFIF_BGRA = 5,
  JFIF_CMYK = 6,
  JFIF_ARGB = 7,
  JFIF_ABGR = 8
};
enum { JFIF_TUNE_NONE = 0, JFIF_TUNE_PSNR = 1, JFIF_TUNE_VISUAL = 2 };
enum {
  JFIF_STORED_GRAY = 0,
  JFIF_STORED_YCBCR = 1,
  JFIF_STORED_RGB = 2,
  JFIF_STORED_CMYK = 3,
  JFIF_STORED_YCCK = 4,
  JFIF_STORED_UNKNOWN = 5 /* 2 or more than 4 components, which have no 8-bit pixels. */
};
enum { JFIF_PLANAR = 0, JFIF_NV12 = 1, JFIF_YUYV = 2 };
enum { JFIF_FLIP_NONE = 0, JFIF_FLIP_HORIZONTAL = 1, JFIF_FLIP_VERTICAL = 2 };
enum { JFIF_NOTE = 1, JFIF_WARNING = 2, JFIF_VIOLATION = 3 };
/* From best to worst. */
enum {
  JFIF_VERDICT_VALID = 0,
  JFIF_VERDICT_UNCHECKED = 1,
  JFIF_VERDICT_NONCONFORMING = 2,
  JFIF_VERDICT_DAMAGED = 3,
  JFIF_VERDICT_UNREADABLE = 4
};
enum { JFIF_NO_UNIT = 0, JFIF_PER_INCH = 1, JFIF_PER_CENTIMETRE = 2 };

typedef struct jfif_size {
  uint32_t width;
  uint32_t height;
} jfif_size;

typedef struct jfif_rectangle {
  uint32_t x;
  uint32_t y;
  uint32_t width;
  uint32_t height;
} jfif_rectangle;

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

/* Samples at a file's own precision: rows from the top with no padding, and a pixel's channels together. */
typedef struct jfif_image16 {
  uint16_t* samples;
  uint32_t width;
  uint32_t height;
  uint32_t channels;
  uint32_t precision; /* No sample has more bits. */
} jfif_image16;

/* The quantized DCT coefficients of one component. */
typedef struct jfif_component {
  uint32_t horizontal_sampling; /* 1 to 4. */
  uint32_t vertical_sampling;
  uint32_t columns; /* Of blocks, without those that only fill out an MCU. */
  uint32_t rows;
  uint16_t steps[64]; /* In natural order: row by row. */
  int16_t* values;    /* Block after block, row by row, and the 64 of each in natural order. */
} jfif_component;

typedef struct jfif_coefficients {
  size_t size;
  uint32_t width;
  uint32_t height;
  uint32_t precision;
  uint32_t colour_space; /* JFIF_STORED_... */
  jfif_component* components;
  size_t component_count;
  uint64_t is_reencoded; /* It has the mark of a lossy jfif_codec_optimize(). */
} jfif_coefficients;

/* Samples to encode. A chroma plane's sides are the picture's, divided and rounded up. */
typedef struct jfif_yuv {
  uint32_t width;
  uint32_t height;
  const uint8_t* planes[3]; /* Y, Cb and Cr, or only Y for gray. NV12 has two planes, and YUYV one. */
  ptrdiff_t strides[3];
  uint32_t subsampling; /* 444, 422, 440, 420 or 411. The default is 420, and YUYV is always 422. */
  uint32_t layout;      /* JFIF_PLANAR, JFIF_NV12 or JFIF_YUYV. */
  uint32_t video_range; /* Y is from 16 to 235, and chroma from 16 to 240. */
} jfif_yuv;

/* One plane to decode into. */
typedef struct jfif_plane {
  uint8_t* samples;
  uint32_t width;
  uint32_t height;
  ptrdiff_t stride;
} jfif_plane;

/* Kinds of jfif_item. Later releases may add more. Those from 16 on follow the picture in its file. */
enum {
  JFIF_ICC_PROFILE = 1,
  JFIF_EXIF = 2, /* From the TIFF header on. */
  JFIF_XMP = 3,
  JFIF_COMMENT = 4,
  JFIF_SEGMENT = 5,   /* Any other APPn segment. */
  JFIF_THUMBNAIL = 6, /* The JFIF header's own. */
  JFIF_ATTACHED_DATA = 16,
  JFIF_ATTACHED_PADDING = 17,
  JFIF_ATTACHED_VIDEO = 18,
  JFIF_ATTACHED_SOUND = 19,
  JFIF_ATTACHED_PICTURE = 20,
  JFIF_ATTACHED_PREVIEW = 21,
  JFIF_ATTACHED_GAIN_MAP = 22,
  JFIF_ATTACHED_DEPTH_MAP = 23
};

/* Something that a file holds beside its picture. */
typedef struct jfif_item {
  uint32_t kind;
  uint32_t number;     /* A segment's n, or an attachment's number in the MPF index if it has one. */
  const uint8_t* data; /* Text has no zero at its end. */
  size_t size;
} jfif_item;

typedef struct jfif_metadata {
  size_t size;
  const jfif_item* items;
  size_t item_count;
  uint32_t density_unit; /* JFIF_NO_UNIT, JFIF_PER_INCH or JFIF_PER_CENTIMETRE. */
  uint32_t density_x;    /* Up to 65535. */
  uint32_t density_y;
  uint32_t orientation; /* What the Exif item says. The encoder does not look at it. */
} jfif_metadata;

/* A preview, or other media, inside the metadata. */
typedef struct jfif_embedded {
  uint32_t kind;    /* JFIF_ATTACHED_... */
  const char* name; /* Such as "the Exif thumbnail". It may quote the file. */
  uint64_t size;
} jfif_embedded;

/* What metadata says, wherever in it that is stored. */
typedef struct jfif_summary {
  size_t size;
  uint32_t orientation;
  uint32_t density_unit;
  uint32_t density_x;
  uint32_t density_y;
  uint32_t is_adobe_rgb;      /* A camera has marked the picture so, in place of a profile. */
  uint32_t lists_attachments; /* MPF or XMP says that something follows the picture. */
  const jfif_embedded* embedded;
  size_t embedded_count;
  const char* extended_xmp; /* The part of the XMP that continues in segments of its own. */
  size_t extended_xmp_size;
} jfif_summary;

/* A fault in a file that was read all the same, or something that an output lacks. It may get more members.
 */
typedef struct jfif_warning {
  const char* message;
  const char* id; /* A stable name, such as "missing-eoi". */
  uint64_t offset;
  uint32_t first_lost_row; /* The rows of the stored picture that damage has spoilt, if any. */
  uint32_t lost_rows;
  uint32_t is_loss;   /* The output lacks something, and nobody asked for that. */
  uint32_t is_note;   /* It only says what else was done. */
  uint32_t severity;  /* Only from jfif_codec_check(): JFIF_NOTE, JFIF_WARNING or JFIF_VIOLATION, */
  const char* clause; /* and the rule's place, such as "T.81 B.2.1". Otherwise 0 and "". */
  uint32_t verdict;   /* Likewise: JFIF_VERDICT_... The highest of a file's findings is the file's. */
} jfif_warning;

typedef struct jfif_header {
  size_t size;
  uint32_t width; /* After all that the options ask for. */
  uint32_t height;
  uint32_t components; /* 1, 3 or 4, unless the colours are unknown. */
  uint32_t progressive;
  uint32_t orientation; /* Exif's, 1 to 8, as the file has it. */
  uint32_t reserved;
  uint32_t colour_space; /* JFIF_STORED_... */
  uint32_t subsampling;  /* 444, 422, 440, 420 or 411; else 0. */
  jfif_size stored_size;
  jfif_size plane_sizes[3]; /* For jfif_codec_decode_yuv_into(). Planes that the file lacks are empty. */
  uint32_t precision;       /* The bits of a sample. Calls that give bytes scale them to 8. */
  uint32_t arithmetic;
  uint64_t lossless;
} jfif_header;

/* Stops the calls whose options point to it: they fail with JFIF_CANCELLED. Any number of calls and threads
 * may share one. It must outlive them, and any reading or writing that was started with those options. */
typedef struct jfif_cancellation jfif_cancellation;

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
  jfif_size resize;          /* Resample to exactly this size first, */
  jfif_size fit; /* or to fit this box, in proportion and never larger. A side of 0 has no bound. */
  const jfif_metadata* metadata;
  uint64_t progressive; /* Write a progressive file, with scans chosen for the picture. */
  /* In place of the quality: the smallest file that reaches this score of jfif_ssimulacra2(), which is under
   * 100. It implies JFIF_TUNE_VISUAL if there is no other tuning. */
  double target_ssimulacra2;
  const jfif_cancellation* cancellation;
  uint64_t max_memory; /* Bytes, by an estimate. The default is no limit. */
} jfif_encode_options;

typedef struct jfif_decode_options {
  size_t size;
  uint32_t format;       /* For jfif_decode(). The default is gray for a gray file, else RGB. */
  uint32_t scale;        /* The divisor: 1, 2, 4 or 8. */
  uint32_t strict;       /* Fail on any warning. */
  int32_t threads;       /* The default is 1, and -1 is every core. */
  uint64_t max_pixels;   /* The default is 512,000,000. */
  uint64_t max_memory;   /* Bytes of coefficients, metadata and allocated pixels. The default is no limit. */
  uint64_t max_metadata; /* Bytes. The default is 64 MiB. */
  uint32_t max_scans;    /* The default is 500. */
  int32_t
      draft; /* Whether resizing may start from a scaled DCT: 1 or -1. The default is for camera photos. */
  /* After scaling, these apply in their order. */
  uint32_t orient;      /* Turn the picture upright by its Exif orientation, */
  uint32_t orientation; /* or as one of this orientation, 1 to 8. */
  jfif_rectangle crop;
  jfif_size resize; /* Resample to exactly this size, */
  jfif_size fit;    /* or to fit this box, in proportion and never larger. A side of 0 has no bound. */
  const jfif_cancellation* cancellation;
  /* For an abbreviated file: a JPEG stream that defines the tables which it lacks. */
  const uint8_t* tables;
  size_t tables_size;
  jfif_size fill;          /* In place of `resize`: crop from the centre, and resample to cover this box. */
  uint32_t bilinear;       /* Resample with that filter, in place of Lanczos. */
  uint32_t flip;           /* JFIF_FLIP_...: mirror the result. */
  uint64_t fail_on_damage; /* Fail on damage, and not on a harmless oddity. */
} jfif_decode_options;

/* The edits apply in their order. */
typedef struct jfif_transform_options {
  size_t size;
  uint32_t gray;
  uint32_t auto_orient; /* The next three imply it. */
  uint32_t rotation;    /* Clockwise: 90, 180 or 270. */
  uint32_t flip;        /* JFIF_FLIP_... */
  jfif_rectangle crop;  /* It must start on the grid of MCUs. */
  uint32_t trim;        /* Drop the partial blocks that stand in the way of a turn. */
  uint32_t optimize;
  uint32_t strip;  /* Keep only the metadata that changes how the picture looks. */
  uint32_t strict; /* Fail on any warning or loss. */
  int32_t threads; /* These are as in jfif_decode_options. */
  uint32_t max_scans;
  uint64_t max_pixels;
  uint64_t max_memory;
  uint64_t max_metadata;
  uint64_t progressive;
  const jfif_cancellation* cancellation;
  const uint8_t* tables;
  size_t tables_size;
  uint32_t keep_rights;    /* With `strip`: keep the creator, the copyright and the credit too. */
  uint32_t strip_location; /* Remove only where it was taken, and what could hide that. */
} jfif_transform_options;

typedef struct jfif_optimize_options {
  size_t size;
  int32_t progressive; /* 1 for progressive or -1 for baseline, if that shrinks the file. The default is as it
                          is. */
  uint32_t strip;      /* These are as in jfif_transform_options. */
  uint32_t strict;
  int32_t threads;
  uint64_t max_pixels;
  uint64_t max_memory;
  uint64_t max_metadata;
  uint64_t max_scans;
  /* Allow loss, down to this score, where that saves a further tenth. The note "re-encoded" says so. */
  double target_ssimulacra2;
  const jfif_cancellation* cancellation;
  uint32_t keep_rights; /* These two are as in jfif_transform_options. */
  uint32_t strip_location;
  uint64_t auto_orient; /* Turn it upright, if that loses nothing. The file may then grow. */
} jfif_optimize_options;

/* Either of the first two may be NULL. */
typedef struct jfif_reencode_options {
  size_t size;
  const jfif_decode_options* decoding; /* The format is not used. `strict` fails on a loss too. */
  const jfif_encode_options* encoding; /* Its metadata may only have comments to add, and a density to set. */
  uint32_t strip;                      /* As in jfif_transform_options. */
  uint32_t convert_cmyk; /* Make YCbCr of CMYK, which otherwise stays unless it is tuned or made gray. */
  uint32_t keep_rights;  /* These are as in jfif_transform_options. */
  uint32_t strip_location;
} jfif_reencode_options;

/* A struct with its size and otherwise zeros, in the way that draws no warning in each language. */
/* clang-format off */
#ifndef __cplusplus
#define JFIF_INIT(type) {.size = sizeof(type)}
#else
#ifdef __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#endif
#if __cplusplus >= 201103L
extern "C++" template <class Struct> constexpr Struct jfif_with_size() { return {sizeof(Struct)}; }
#define JFIF_INIT(type) {jfif_with_size<type>()}
#else
extern "C++" template <class Struct> Struct jfif_with_size() { Struct zeros = {sizeof zeros}; return zeros; }
#define JFIF_INIT(type) jfif_with_size<type>()
#endif
#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif
#endif
/* clang-format on */

#define JFIF_HEADER_INIT JFIF_INIT(jfif_header)
#define JFIF_ENCODE_OPTIONS_INIT JFIF_INIT(jfif_encode_options)
#define JFIF_DECODE_OPTIONS_INIT JFIF_INIT(jfif_decode_options)
#define JFIF_TRANSFORM_OPTIONS_INIT JFIF_INIT(jfif_transform_options)
#define JFIF_OPTIMIZE_OPTIONS_INIT JFIF_INIT(jfif_optimize_options)
#define JFIF_REENCODE_OPTIONS_INIT JFIF_INIT(jfif_reencode_options)
#define JFIF_METADATA_INIT JFIF_INIT(jfif_metadata)
#define JFIF_COEFFICIENTS_INIT JFIF_INIT(jfif_coefficients)
#define JFIF_SUMMARY_INIT JFIF_INIT(jfif_summary)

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

/* How well `distorted` stands for `original` to the eye, by SSIMULACRA 2.1: up to 100. They have one size, of
 * at least 8x8, and any formats but CMYK. `threads` is as in the options. */
JFIF_API jfif_status jfif_ssimulacra2(const jfif_image* original, const jfif_image* distorted,
                                      int32_t threads, double* score, jfif_error* error);

/* NULL is allowed. */
JFIF_API void jfif_free(void* memory);

/* It cancels by itself after so many milliseconds, or never if that is 0. NULL if there is no memory. */
JFIF_API jfif_cancellation* jfif_cancellation_create(uint32_t timeout_ms);
/* For good. Any thread may call it, and so may a signal handler. NULL is allowed in both. */
JFIF_API void jfif_cancellation_cancel(jfif_cancellation* cancellation);
JFIF_API void jfif_cancellation_destroy(jfif_cancellation* cancellation);

/* A codec keeps threads, working memory and tables from one picture to the next, and all that its last call
 * had to say. Only edits and rows make their own threads and memory. It may be used again after a
 * failure. */
typedef struct jfif_codec jfif_codec;

/* NULL if there is no memory. */
JFIF_API jfif_codec* jfif_codec_create(void);
/* NULL is allowed. */
JFIF_API void jfif_codec_destroy(jfif_codec* codec);

/* Of the last call, and valid until the next: the stable name of its failure or else "", and its warnings
 * from index 0 up to the first NULL. */
JFIF_API const char* jfif_codec_error_id(const jfif_codec* codec);
JFIF_API const jfif_warning* jfif_codec_warning(const jfif_codec* codec, size_t index);

/* The four calls above, on a codec. */
JFIF_API jfif_status jfif_codec_read_header(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                            const jfif_decode_options* options, jfif_header* header,
                                            jfif_error* error);
JFIF_API jfif_status jfif_codec_encode(jfif_codec* codec, const jfif_image* image,
                                       const jfif_encode_options* options, uint8_t** file, size_t* file_size,
                                       jfif_error* error);
JFIF_API jfif_status jfif_codec_decode(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                       const jfif_decode_options* options, jfif_image* image,
                                       jfif_error* error);
JFIF_API jfif_status jfif_codec_decode_into(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                            const jfif_decode_options* options, const jfif_image* image,
                                            jfif_error* error);

/* The planes' own subsampling takes the place of the options'. */
JFIF_API jfif_status jfif_codec_encode_yuv(jfif_codec* codec, const jfif_yuv* yuv,
                                           const jfif_encode_options* options, uint8_t** file,
                                           size_t* file_size, jfif_error* error);

/* The planes must have the header's plane_sizes. Leave chroma NULL to get only luma. For a gray file, chroma
 * planes of any size are filled with 128. */
JFIF_API jfif_status jfif_codec_decode_yuv_into(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                                const jfif_decode_options* options,
                                                const jfif_plane planes[3], jfif_error* error);

/* Like jfif_decode(), but the samples are not scaled to 8 bits. Components of unknown colours become the
 * channels. The caller releases `image->samples`. */
JFIF_API jfif_status jfif_codec_decode16(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                         const jfif_decode_options* options, jfif_image16* image,
                                         jfif_error* error);

/* Gives the 1 to 255 components as they are sampled, unconverted. The caller releases `*planes`, and the
 * samples go with it. */
JFIF_API jfif_status jfif_codec_decode_planes(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                              const jfif_decode_options* options, jfif_image16** planes,
                                              size_t* count, jfif_error* error);

/* The components belong to the codec, until it is destroyed or reads coefficients again. Their steps and
 * values may be changed. */
JFIF_API jfif_status jfif_codec_read_coefficients(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                                  const jfif_decode_options* options,
                                                  jfif_coefficients* coefficients, jfif_error* error);

/* Of the options it uses the metadata and the dpi, and those that are not about pixels or quality. */
JFIF_API jfif_status jfif_codec_write_coefficients(jfif_codec* codec, const jfif_coefficients* coefficients,
                                                   const jfif_encode_options* options, uint8_t** file,
                                                   size_t* file_size, jfif_error* error);

/* Takes a file's tables out of it, as TIFF wants them. `shared` is NULL, or the tables of an earlier call:
 * then only those go that are the same there. The caller releases both results. */
JFIF_API jfif_status jfif_codec_abbreviate(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                           const uint8_t* shared, size_t shared_size, uint8_t** tables,
                                           size_t* tables_size, uint8_t** picture, size_t* picture_size,
                                           jfif_error* error);

/* Gives the metadata and the attachments, ready for jfif_encode_options. With NULL options they are as in the
 * file. Otherwise they are made true of the picture that those options decode, and warnings say what went.
 * The items belong to the codec, until it is destroyed or gives metadata again. */
JFIF_API jfif_status jfif_codec_read_metadata(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                              const jfif_decode_options* options, jfif_metadata* metadata,
                                              jfif_error* error);

/* What the summary points at belongs to the codec, until it is destroyed or summarizes again. */
JFIF_API jfif_status jfif_codec_summarize(jfif_codec* codec, const jfif_metadata* metadata,
                                          jfif_summary* summary, jfif_error* error);

/* Validates structure and entropy-coded data, and counts the violations. All the findings are the call's
 * warnings, by offset. Bad input is a finding: only a file past the options' limits fails. */
JFIF_API jfif_status jfif_codec_check(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                      const jfif_decode_options* options, size_t* violations,
                                      jfif_error* error);

/* Decodes and encodes again, and makes the metadata and attachments true of the result. */
JFIF_API jfif_status jfif_codec_reencode(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                         const jfif_reencode_options* options, uint8_t** result,
                                         size_t* result_size, jfif_error* error);

/* Rotates, flips, crops or codes again without loss. */
JFIF_API jfif_status jfif_codec_transform(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                          const jfif_transform_options* options, uint8_t** result,
                                          size_t* result_size, jfif_error* error);

/* Gives a smaller file with the same coefficients, unless the options allow loss, or else a copy. A damaged
 * one is copied, with JFIF_DAMAGED, unless it was to be stripped. */
JFIF_API jfif_status jfif_codec_optimize(jfif_codec* codec, const uint8_t* file, size_t file_size,
                                         const jfif_optimize_options* options, uint8_t** result,
                                         size_t* result_size, jfif_error* error);

/* Fills some of the buffer with a file's next bytes, and returns how many: 0 at the end, or -1 if it fails.
 */
typedef ptrdiff_t (*jfif_source)(void* context, uint8_t* buffer, size_t size);
/* Takes a file's next bytes, and returns 0, or -1 if it fails. */
typedef int (*jfif_sink)(void* context, const uint8_t* bytes, size_t size);

/* Row by row. A codec can be reading one picture and writing another. A failure ends the reading or writing
 * that it happens in, and so does starting anew. `context` must last until then.
 * `metadata` may be NULL. It gets what comes before the picture, unchanged, as jfif_codec_read_metadata()
 * lends it. */
JFIF_API jfif_status jfif_codec_start_reading(jfif_codec* codec, jfif_source source, void* context,
                                              const jfif_decode_options* options, jfif_header* header,
                                              jfif_metadata* metadata, jfif_error* error);
/* Fills `rows` with the next rows. The status and the warnings are those of all the rows so far. */
JFIF_API jfif_status jfif_codec_read_rows(jfif_codec* codec, const jfif_image* rows, jfif_error* error);

/* Only the sides and the format of `shape` are used. */
JFIF_API jfif_status jfif_codec_start_writing(jfif_codec* codec, jfif_sink sink, void* context,
                                              const jfif_image* shape, const jfif_encode_options* options,
                                              jfif_error* error);
JFIF_API jfif_status jfif_codec_write_rows(jfif_codec* codec, const jfif_image* rows, jfif_error* error);
JFIF_API jfif_status jfif_codec_finish_writing(jfif_codec* codec, jfif_error* error);

/* Is fed a file in pieces of any size, and gives the pixels and warnings of jfif_decode(). It never blocks. A
 * call's status and warnings are those of the picture so far. After a failure, all later work fails alike. */
typedef struct jfif_stream_decoder jfif_stream_decoder;

JFIF_API jfif_status jfif_stream_decoder_create(const jfif_decode_options* options,
                                                jfif_stream_decoder** decoder, jfif_error* error);
/* NULL is allowed. */
JFIF_API void jfif_stream_decoder_destroy(jfif_stream_decoder* decoder);

/* It takes all of the bytes, or those up to the picture's EOI. `taken` may be NULL. */
JFIF_API jfif_status jfif_stream_decoder_feed(jfif_stream_decoder* decoder, const uint8_t* bytes, size_t size,
                                              size_t* taken, jfif_error* error);
/* No more will come, so what is missing is damage. */
JFIF_API jfif_status jfif_stream_decoder_close(jfif_stream_decoder* decoder, jfif_error* error);
/* Gives the whole picture so far, which belongs to the decoder and is empty before the header, and how many
 * of its rows are final. Either may be NULL. A progressive file shows what its scans have made of it. */
JFIF_API jfif_status jfif_stream_decoder_pixels(jfif_stream_decoder* decoder, jfif_image* pixels,
                                                uint32_t* rows, jfif_error* error);

/* NULL until the header has arrived. It belongs to the decoder. */
JFIF_API const jfif_header* jfif_stream_decoder_header(const jfif_stream_decoder* decoder);
/* How many scans have been read in full, whether the picture has ended, and then its length in bytes. */
JFIF_API uint32_t jfif_stream_decoder_scans(const jfif_stream_decoder* decoder);
JFIF_API int jfif_stream_decoder_done(const jfif_stream_decoder* decoder);
JFIF_API uint64_t jfif_stream_decoder_size(const jfif_stream_decoder* decoder);
/* As for a codec. */
JFIF_API const char* jfif_stream_decoder_error_id(const jfif_stream_decoder* decoder);
JFIF_API const jfif_warning* jfif_stream_decoder_warning(const jfif_stream_decoder* decoder, size_t index);

#ifdef __cplusplus
}
#endif

#endif
