// Runs each function of a list on the same random data, and prints a sum of what it left there.
#include <stdint.h>
#include <stdio.h>

// The last argument is on the stack.
extern void (*const trials[])(uint32_t *, long, long, long, long, long, uint64_t);
uint64_t distant = 0x0123456789abcdef;

void scramble(uint32_t *data) { data[64] = data[0] * 3; }

int main(void) {
  for (int trial = 0; trials[trial]; trial++) {
    uint64_t state = 1, sum = 0;
    for (int round = 0; round < 200; round++) {
      uint32_t data[128] = {0};
      for (int word = 0; word < 64; word++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        // No word is a NaN, whose payload would depend on the order of the operands.
        data[word] = (state >> 32) & ~(1u << 27);
        if (word >= 16 && (state >> 20) % 4 == 0) data[word] = data[word - 16];
      }
      trials[trial](data, 0, 0, 0, 0, 0, state);
      for (int word = 0; word < 128; word++) sum = (sum ^ sum >> 29 ^ data[word]) * 1099511628211u;
    }
    printf("%016lx\n", sum);
  }
}
