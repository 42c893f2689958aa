/* What the drivers share: a checksum to print, and data that is the same on every run. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint64_t checksum = 14695981039346656037u;

static inline void absorb(const void *data, size_t size) {
  const unsigned char *bytes = data;
  for (size_t i = 0; i < size; i++) checksum = (checksum ^ bytes[i]) * 1099511628211u;
}

static inline void report(const char *what) {
  printf("%s %016llx\n", what, (unsigned long long)checksum);
}

/* Gradients, edges and a little noise, so that a codec has something of each to do. */
static inline unsigned char *paint(int width, int height, int channels) {
  unsigned char *pixels = malloc((size_t)width * height * channels), *next = pixels;
  uint32_t noise = 1;
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++)
      for (int c = 0; c < channels; c++) {
        noise = noise * 1664525 + 1013904223;
        *next++ = x * (c + 1) + y * y / 64 + ((x / 24 ^ y / 16) & 1) * 70 + (noise >> 30);
      }
  return pixels;
}

static inline unsigned char *read_file(const char *path, int *size) {
  FILE *file = fopen(path, "rb");
  if (!file) perror(path), exit(1);
  unsigned char *bytes = malloc(1 << 22);
  *size = fread(bytes, 1, 1 << 22, file);
  fclose(file);
  return bytes;
}
