#include <stdio.h>
void lanes(double *);
long lowest(long);
int main(void) {
  double d[8] = {1, 2, 3, 4, 5, 6, 7, 8};
  lanes(d);
  for (int at = 0; at < 8; at++) printf("%g ", d[at]);
  printf("%ld %ld", lowest(8), lowest(0));
}
