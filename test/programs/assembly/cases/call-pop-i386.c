#include <stdio.h>
int get(int, int);
int main(void) { printf("%d\n", get(1, 1)); }
