/* stb_vorbis, decoding the sounds of Debian's sound-theme-freedesktop. */
#include <stb/stb_vorbis.h>

#include "checksum.h"

int main(void) {
  const char *sounds[] = {"complete", "phone-incoming-call", "service-login", "camera-shutter"};
  for (int i = 0; i < 4; i++) {
    char path[100];
    int size, channels, rate;
    short *samples;
    snprintf(path, sizeof path, "/usr/share/sounds/freedesktop/stereo/%s.oga", sounds[i]);
    unsigned char *bytes = read_file(path, &size);
    int count = stb_vorbis_decode_memory(bytes, size, &channels, &rate, &samples);
    if (count <= 0) return 1;
    for (int at = 0; at < count * channels; at += 13) absorb(samples + at, sizeof *samples);
    report(sounds[i]);
  }
  return 0;
}
