#include <stdint.h>
#include <stdio.h>
struct pair { int a, b; };
int balanced(int), declared(int), framed(int);
long long wide(int *);
void aligned(void) { if ((uintptr_t)__builtin_frame_address(0) % 16 != 8) printf("misaligned "); }
struct pair make(int x) { aligned(); return (struct pair){x, 10 * x}; }
long long make_wide(void) { return 1LL << 40; }
int main(void) { printf("%d %d %d %lld", balanced(1), declared(2), framed(3), wide((int[]){1, 2})); }
