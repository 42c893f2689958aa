// Names that llc writes into MIR without quotes, or with other escapes than in the module.
#include <stdio.h>

__attribute__((noinline)) int zähle(int n) {
  char größe[16];
  if (n > 5) goto später;
  n += puts("few");
später:
  return snprintf(größe, sizeof größe, "%d", n * 100);
}

int main(int argc, char **argv) { printf("%d\n", zähle(argc + 9)); }
