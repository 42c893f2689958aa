/* Runs single instructions on given machine states. Each record of the input is the index of an
   instruction and a state; the output has the state afterwards, and -1 if this processor lacks it. */
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>

struct {
  long index, flags, general[14];
  unsigned char vectors[8][32], memory[32];
} state __attribute__((aligned(32)));

extern void (*const probes[])(void);
static sigjmp_buf unknown;

static void give_up(int signal) { siglongjmp(unknown, signal); }

int main(int count, char **paths) {
  FILE *input = fopen(paths[1], "rb"), *output = fopen(paths[count - 1], "wb");
  signal(SIGILL, give_up);
  while (fread(&state, sizeof state, 1, input)) {
    if (sigsetjmp(unknown, 1)) state.index = -1;
    else probes[state.index]();
    fwrite(&state, sizeof state, 1, output);
  }
  return fclose(output);
}
