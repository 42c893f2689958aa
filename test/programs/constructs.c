/* The corners of C and its extensions that give an allocator unusual input, each under pressure. */
#include <alloca.h>
#include <complex.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "checksum.h"
#include "pressure.h"

static __thread unsigned long per_thread = 3;
static jmp_buf landing;

KEEP void leap(unsigned long x) { longjmp(landing, (x & 7) + 1); }

KEEP unsigned long second_return(unsigned long x) {
  TWELVE(x);
  if (setjmp(landing)) return SUM;
  unsigned long next = a + 1;
  {
    TWELVE(next);
    leap(SUM + next);
  }
  return 0;
}

KEEP unsigned long threaded(const unsigned char *code, unsigned long x) {
  static void *const handlers[] = {&&add, &&mix, &&call, &&rotate, &&stop};
  TWELVE(x);
  goto *handlers[*code++];
add:
  a += b, c += d, e += f;
  goto *handlers[*code++];
mix:
  g ^= a * h, i -= j >> 3;
  goto *handlers[*code++];
call:
  k = opaque(l + g);
  goto *handlers[*code++];
rotate:
  x = a, a = b, b = c, c = k, k = l, l = x;
  goto *handlers[*code++];
stop:
  return SUM;
}

KEEP unsigned long switched(unsigned long x) {
  TWELVE(x);
  for (int step = 0; step < 200; step++) switch ((a >> 20) % 9) {
      case 0: b += c; /* falls through */
      case 1: a = opaque(b + d); break;
      case 2: e /= f | 1; /* falls through */
      case 3: a += g << (h & 31); continue;
      case 5: x = i, i = j, j = k, k = x; /* falls through */
      case 6: l ^= a; /* falls through */
      default: a = a * 33 + l;
    }
  return SUM;
}

KEEP long double extended(long double x, int count) {
  long double a = x, b = x / 3, c = x * x, d = 1, e = -x, f = 0.25L, g = 7, h = x + 9, i = 0;
  while (count--) {
    a += b * c, b -= d / 3, c = e + f, d *= 1.0001L, e = g - h, f += i, g = a / 1000, h += e / 8, i += 1;
    if (count % 4 == 0) f += opaque(count) % 5;
  }
  return a + b + c + d + e + f + g + h + i + creall((a + b * I) * (c - d * I));
}

KEEP unsigned long assembly(unsigned long x) {
  TWELVE(x);
  unsigned long low, high, sum;
  unsigned char byte, carry;
  asm("mulq %3" : "=a"(low), "=d"(high) : "0"(a), "rm"(b) : "cc");
  asm("movq %1, %0; addq %2, %0; xorl %%ebx, %%ebx" : "=&r"(sum) : "r"(c), "r"(d) : "rbx", "r12", "cc");
  asm("rolq %%cl, %0" : "+r"(e) : "c"(f) : "cc");
  asm("movb %h1, %0" : "=Q"(byte) : "Q"(g));
  asm("addq %2, %0" : "+r"(h), "=@ccc"(carry) : "r"(i));
  asm("xchgq %0, %1" : "+r"(j), "+m"(per_thread));
  double real = k % 1000;
  long double wide = l % 1000;
  asm("sqrtsd %0, %0" : "+x"(real));
  asm("fsqrt" : "+t"(wide));
  return SUM + low + high + sum + byte + carry + (unsigned long)(real * 100 + wide * 10);
}

KEEP unsigned long assembly_goto(unsigned long x) {
  TWELVE(x);
  for (int step = 0; step < 20; step++) {
    asm goto("rorq $7, %0; testb $1, %b0; jz %l[even]" : "+r"(a) : : "cc" : even);
    b = opaque(a + c), d ^= e;
  even:
    f += b + g;
  }
  return SUM;
}

KEEP unsigned long many_arguments(int count, ...) {
  va_list list;
  va_start(list, count);
  unsigned long sum = 0;
  while (count--) sum = sum * 31 + va_arg(list, unsigned long), sum += va_arg(list, double);
  va_end(list);
  return sum;
}

KEEP unsigned long odd_frame(unsigned long x, int size) {
  TWELVE(x);
  _Alignas(64) unsigned char aligned[64];
  unsigned char *grown = alloca(size);
  memset(aligned, a, sizeof aligned);
  memset(grown, b, size);
  absorb(aligned, sizeof aligned), absorb(grown, size);
  return many_arguments(7, a, 1.0, b, 2.0, c, 3.0, d, 4.0, e, 5.0, f, 6.0, g, 7.0) + SUM +
         (uintptr_t)aligned % 64;
}

KEEP unsigned narrow(unsigned x, unsigned char divisor, unsigned short word) {
  unsigned char low = x, high = x >> 8;
  return (x & ~255u) + (unsigned char)(low / divisor + high % divisor) + word / (divisor | 256);
}

KEEP unsigned long wide(unsigned long x, unsigned long y) {
  unsigned __int128 product = (unsigned __int128)x * y + per_thread;
  __atomic_compare_exchange_n(&per_thread, &x, y, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
  return (product << (y & 63)) / (x | 1) >> 3;
}

KEEP unsigned long six(long a, long b, long c, long d, long e, long f) { return a - b * c + d * e - f; }
KEEP unsigned long tail(unsigned long (*next)(long, long, long, long, long, long), long a, long b, long c) {
  return next(c, a, b, a + b, b + c, a ^ c);
}

typedef float lanes __attribute__((vector_size(32)));

KEEP float vectors(int count) {
  lanes rows[20];
#pragma unroll
  for (int row = 0; row < 20; row++) rows[row] = (lanes){1, 2, 3, 4, 5, 6, 7, 8} * (float)(row + one);
  while (count--) {
#pragma unroll
    for (int row = 0; row < 20; row++) rows[row] = rows[row] / 2 + rows[(row + 7) % 20] / 4;
    if (count % 3 == 0) rows[0][1] += opaque(count) % 3;
  }
  return rows[0][1] + rows[9][7] + rows[19][4];
}

int main(void) {
  static const unsigned char code[] = {0, 1, 3, 2, 0, 3, 3, 1, 2, 0, 1, 4};
  for (unsigned long x = one; x < 4; x++) {
    printf("%lx %lx %lx\n", second_return(x), threaded(code, x), switched(x));
    printf("%.12Lg %lx %lx\n", extended(x, 25), assembly(x), assembly_goto(x));
    printf("%lx %x %lx\n", odd_frame(x, 40 * x), narrow(opaque(x), x + 6, x * 999), wide(opaque(x), ~x));
    printf("%lx %g\n", tail(six, x, 2 * x, 9), vectors(10 * x));
  }
  report("frames");
  return 0;
}
