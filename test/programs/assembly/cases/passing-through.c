#include <stdio.h>
struct pair { long a, b; } keep(long, long, long);
struct reals { double x, y; } reals(double *);
void forward(long *), some_paths(long *, long);
struct pair make_pair(void) { return (struct pair){1, 2}; }
struct reals make_reals(void) { return (struct reals){1.5, 2.5}; }
void show(long a, long b, long c) { printf(" %ld %ld", a, c); }
int main(void) {
  printf("%g %ld", reals((double[]){3, 4}).y, keep(1, 2, 77).b);
  forward((long[]){10, 20});
  some_paths((long[]){10, 20}, 1);
}
