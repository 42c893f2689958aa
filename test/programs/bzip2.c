/* bzip2: block sorting to compress, and a state machine, run several times, to decompress. */
#include <bzlib.h>
#include <string.h>

#include "checksum.h"
#include "prose.h"

enum { SIZE = 150000, ROUNDS = 8 };
static char packed[SIZE], unpacked[SIZE];

int main(void) {
  char *text = prose(SIZE);
  unsigned size = SIZE;
  if (BZ2_bzBuffToBuffCompress(packed, &size, text, SIZE, 1, 0, 0) != BZ_OK) return 1;
  absorb(packed, size);
  for (int round = 0; round < ROUNDS; round++) {
    unsigned room = SIZE;
    if (BZ2_bzBuffToBuffDecompress(unpacked, &room, packed, size, 0, 0) != BZ_OK) return 1;
    if (memcmp(text, unpacked, SIZE)) return 1;
  }
  report("packed");
  return 0;
}
