/* stb's image codecs. The argument picks png or jpeg; without one, both run, and more formats. */
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

#include "checksum.h"

enum { WIDTH = 400, HEIGHT = 300 };

static unsigned char encoded[1 << 21];
static int length;

static void collect(void *context, void *data, int size) {
  memcpy(encoded + length, data, size);
  length += size;
}

static void decode(const char *format) {
  for (int channels = 1; channels <= 4; channels++) {
    int width, height, original;
    unsigned char *pixels = stbi_load_from_memory(encoded, length, &width, &height, &original, channels);
    for (int y = 0; y < height; y += 7) absorb(pixels + y * width * channels, width * channels);
    stbi_image_free(pixels);
  }
  length = 0;
  report(format);
}

int main(int count, char **arguments) {
  unsigned char *pixels = paint(WIDTH, HEIGHT, 3);
  if (count == 1 || !strcmp(arguments[1], "png")) {
    stbi_write_png_to_func(collect, 0, WIDTH, HEIGHT, 3, pixels, 0);
    decode("png");
  }
  if (count == 1 || !strcmp(arguments[1], "jpeg"))
    for (int quality = 60; quality < 100; quality += 35) {
      stbi_write_jpg_to_func(collect, 0, WIDTH, HEIGHT, 3, pixels, quality);
      decode("jpeg");
    }
  if (count == 1) {
    stbi_write_tga_to_func(collect, 0, WIDTH, HEIGHT, 3, pixels);
    decode("tga");
    stbi_write_bmp_to_func(collect, 0, WIDTH, HEIGHT, 3, pixels);
    decode("bmp");
  }
  return 0;
}
