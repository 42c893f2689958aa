// Variables whose values at each call of `look` follow from `turn`, under more pressure than there
// are registers. `unused` and `late` are dead, so their registers are free at once.
#include <stdio.h>

#define EACH(X) X(a, 1) X(b, 2) X(c, 3) X(d, 4) X(e, 5) X(f, 6) X(g, 7) X(h, 8) X(i, 9) X(j, 10)
#define LOAD(name, n) long name = source[n];
#define STEP(name, n) name += source[1];
#define STORE(name, n) sink = name;

volatile long source[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, sink;

__attribute__((noinline)) void look(long turn) { sink = turn; }

__attribute__((noinline)) void subject(long turns, long unused, int narrow, long late) {
  EACH(LOAD)
  long constant = 1234;
  double half = source[1] / 2.0;
  for (long turn = 0; turn < turns; turn++) {
    int sum = narrow + a;
    look(turn);
    sink = sum;
    EACH(STEP)
  }
  EACH(STORE)
  sink = half * constant;
}

int main(void) {
  subject(source[3], source[5] * 11, source[7] * 11, source[9] * 11);
  printf("%ld\n", sink);
}
