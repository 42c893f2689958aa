// A leaf function that spills, and whose inline assembly pushes, or makes LLVM push the frame pointer.
#include <stdio.h>
#define EACH(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15)
#define LOAD(i) long v##i = p[i];
#define STORE(i) p[i] = v##i;

__attribute__((noinline)) void f(volatile long *p) {
  EACH(LOAD)
#ifdef BY_CLOBBER
  __asm__ volatile("" : : : "rbp", "memory");
#else
  __asm__ volatile("pushq $1; pushq $1; pushq $1; addq $24, %%rsp" : : : "memory");
#endif
  EACH(STORE)
}

int main(void) {
  long v[16] = {0}, sum = 0;
  f(v);
  for (int i = 0; i < 16; i++) sum += v[i];
  printf("%ld\n", sum);
}
