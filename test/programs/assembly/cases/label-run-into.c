#include <stdio.h>
long f(long), (*later)(long);
long twice(long x) { return 2 * x; }
int main(void) { long first = f(1); printf("%ld %ld\n", first, later(5)); }
