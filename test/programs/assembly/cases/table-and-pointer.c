#include <stdio.h>
#include <stdlib.h>
long f(long, long (*)(long));
long apply(long (*callback)(long)) { return callback(40) + 1; }
int main(void) { printf("%ld %ld\n", f(0, labs), f(1, labs)); }
