#include <stdio.h>
__thread long counter = 36;
long f(long);
int main(void) { printf("%ld\n", f(0)); }
