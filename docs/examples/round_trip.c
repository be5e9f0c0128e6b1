/* Encodes a gradient and decodes it again, in C99. */
#include <jfif/jfif.h>
#include <stdio.h>
#include <stdlib.h>

enum { width = 200, height = 100, row_size = 3 * width };

int main(void) {
  static uint8_t pixels[row_size * height];
  for (size_t i = 0; i < sizeof pixels; ++i) pixels[i] = (uint8_t)(i / 3 % width);
  const jfif_image source = {pixels, width, height, row_size, JFIF_RGB};

  jfif_encode_options options = JFIF_ENCODE_OPTIONS_INIT;
  options.quality = 90;
  uint8_t* file = NULL;
  size_t file_size = 0;
  jfif_image decoded;
  jfif_error error;
  jfif_status status = jfif_encode(&source, &options, &file, &file_size, &error);
  if (status == JFIF_OK) status = jfif_decode(file, file_size, NULL, &decoded, &error);
  jfif_free(file);
  if (status < JFIF_OK) {
    fprintf(stderr, "%s: %s\n", jfif_status_name(status), error.message);
    return EXIT_FAILURE;
  }

  int largest_error = 0;
  for (size_t i = 0; i < sizeof pixels; ++i) {
    const int difference = abs(pixels[i] - decoded.pixels[i]);
    if (difference > largest_error) largest_error = difference;
  }
  jfif_free(decoded.pixels);
  printf("jfif %s: %zu bytes, largest error %d\n", jfif_version(), file_size, largest_error);
  return largest_error <= 2 ? EXIT_SUCCESS : EXIT_FAILURE;
}
