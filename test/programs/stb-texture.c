/* stb's resizer and its DXT block compressor. */
#include <string.h>
#define STB_IMAGE_RESIZE_IMPLEMENTATION
#define STB_DXT_IMPLEMENTATION
#include <stb/stb_dxt.h>
#include <stb/stb_image_resize.h>

#include "checksum.h"

int main(void) {
  unsigned char *original = paint(300, 200, 4), *large = malloc(512 * 320 * 4), small[128 * 96 * 4];
  stbir_resize_uint8(original, 300, 200, 0, large, 512, 320, 0, 4);
  stbir_resize_uint8_srgb(large, 512, 320, 0, small, 128, 96, 0, 4, 3, 0);
  absorb(small, sizeof small);
  report("resized");
  for (int y = 0; y < 320; y += 4)
    for (int x = 0; x < 512; x += 4) {
      unsigned char block[64], packed[16];
      for (int row = 0; row < 4; row++) memcpy(block + 16 * row, large + ((y + row) * 512 + x) * 4, 16);
      stb_compress_dxt_block(packed, block, 1, STB_DXT_HIGHQUAL);
      absorb(packed, sizeof packed);
    }
  report("compressed");
  return 0;
}
