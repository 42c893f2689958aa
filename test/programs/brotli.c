/* Brotli. Most of the time goes to the decoder, a state machine, which is fed in pieces. */
#include <brotli/decode.h>
#include <brotli/encode.h>
#include <string.h>

#include "checksum.h"
#include "prose.h"

enum { SIZE = 150000, ROUNDS = 36 };
static uint8_t packed[SIZE], unpacked[SIZE];

static int unpack(size_t size, size_t piece) {
  BrotliDecoderState *decoder = BrotliDecoderCreateInstance(NULL, NULL, NULL);
  BrotliDecoderResult result;
  const uint8_t *in = packed;
  uint8_t *out = unpacked;
  size_t room = SIZE;
  do {
    size_t left = packed + size - in, given = left < piece ? left : piece;
    result = BrotliDecoderDecompressStream(decoder, &given, &in, &room, &out, NULL);
  } while (result == BROTLI_DECODER_RESULT_NEEDS_MORE_INPUT && in < packed + size);
  BrotliDecoderDestroyInstance(decoder);
  return result == BROTLI_DECODER_RESULT_SUCCESS;
}

int main(void) {
  const uint8_t *text = (uint8_t *)prose(SIZE);
  size_t size = SIZE;
  if (!BrotliEncoderCompress(5, 18, BROTLI_MODE_TEXT, SIZE, text, &size, packed)) return 1;
  absorb(packed, size);
  for (int round = 0; round < ROUNDS; round++)
    if (!unpack(size, 512 << round % 8) || memcmp(text, unpacked, SIZE)) return 1;
  report("packed");
  return 0;
}
