/* stb_truetype, drawing glyphs as bitmaps and as distance fields. */
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb/stb_truetype.h>

#include "checksum.h"

int main(void) {
  int size, width, height, x, y;
  stbtt_fontinfo font;
  stbtt_InitFont(&font, read_file("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", &size), 0);
  for (int pixels = 12; pixels <= 48; pixels += 6)
    for (int code = 33; code < 400; code++) {
      float scale = stbtt_ScaleForPixelHeight(&font, pixels);
      unsigned char *bitmap = stbtt_GetCodepointBitmap(&font, 0, scale, code, &width, &height, &x, &y);
      if (bitmap) absorb(bitmap + height / 2 * width, width);
      stbtt_FreeBitmap(bitmap, 0);
    }
  report("bitmaps");
  for (int code = 'a'; code <= 'z'; code++) {
    float scale = stbtt_ScaleForPixelHeight(&font, 24);
    unsigned char *field = stbtt_GetCodepointSDF(&font, scale, code, 3, 128, 32, &width, &height, &x, &y);
    absorb(field, width * height);
    stbtt_FreeSDF(field, 0);
  }
  report("fields");
  return 0;
}
