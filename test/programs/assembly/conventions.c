/* The corners of the System V ABI and of a compiler's own conventions, for both targets. */
#include <alloca.h>
#include <complex.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KEEP __attribute__((noinline))

static volatile long one = 1;
static __thread long own_thread = 3;
__thread long any_thread = 4;
static jmp_buf landing;

struct pair { long first, second; };
struct reals { double x, y; };
struct large { long words[7]; };
typedef float lanes __attribute__((vector_size(16)));

KEEP struct pair make_pair(long x) { return (struct pair){x + one, x * 3}; }
KEEP struct reals make_reals(double x) { return (struct reals){x / 2, x * 8}; }
KEEP struct large make_large(long x) { return (struct large){{x, 2, 3, 4, 5, 6, x * x}}; }
KEEP long long make_long(int x) { return (long long)x << 33 | 5; }
KEEP long third(long a, long b, long c) { return a - b + c * 7; }

/* Results that only pass through, from a call or from the arguments. */
KEEP struct pair pass_pair(long *p) { struct pair made = make_pair(*p); p[0] += p[1] + p[2]; return made; }
KEEP struct reals pass_reals(double x, long *p) { struct reals made = make_reals(x); ++*p; return made; }
KEEP long long pass_long(int *p) { long long made = make_long(*p); *p *= 3; return made; }
KEEP struct pair keep_third(long a, long b, long c) { return (struct pair){a + b, c}; }
KEEP double complex keep_imaginary(double x, double y) { return __builtin_complex(x + 1, y); }
KEEP long result_to_argument(long x) { struct pair made = make_pair(x); return third(1, 2, made.second) + 1; }

/* On i386 each of these callees pops a word, and some are in other files. */
KEEP long structures(long x, struct large (*maker)(long)) {
  long sum = 0;
  for (long step = 1; step < 4; step++) {
    if (step & one) sum += ldiv(x * 100, step + 6).rem + maker(step).words[6];
    sum += make_large(sum).words[0] + (long)creal(cpow(step + I, 2 * one) + 0.5);
  }
  return sum;
}

KEEP double variadic(int count, ...) {
  va_list list;
  va_start(list, count);
  double sum = 0;
  while (count--) sum += va_arg(list, long), sum *= va_arg(list, double);
  va_end(list);
  return sum;
}

KEEP long by_value(long a, long b, long c, long d, long e, long f, long g, struct large large) {
  return a + b + c + d + e + f + g * large.words[one * 6] + strlen((char *)&g);
}

/* Compilers give these registers of their own choice, and keep values in those that they spare. */
KEEP static long private_leaf(long x, long y) { return x * y + 1; }
KEEP static double private_real(double x, long y) { return x * y; }
KEEP long private_calls(long a, long b, long c, double d) {
  long first = private_leaf(a, b);
  return third(first, private_leaf(c, first), c) + private_real(d, a) + d + b;
}

KEEP long switch_or_tail(int which, long (*next)(long, long, long), long x) {
  switch (which) {
    case 0: return x + 11;
    case 1: return next(x, 2, 3);
    case 2: return labs(-x);
    case 3: return x * x;
    case 4: return third(x, x, 1) * 3;
    case 5: return x >> 1;
    default: __builtin_unreachable();
  }
}

KEEP long threaded(const char *code, long x) {
  static void *const handlers[] = {&&add, &&twice, &&stop};
  goto *handlers[(int)*code++];
add: x += 5; goto *handlers[(int)*code++];
twice: x *= 2; goto *handlers[(int)*code++];
stop: return x;
}

KEEP __attribute__((noreturn, cold)) static void leap(int x) { longjmp(landing, x); }
KEEP long second_return(long x) {
  int got = setjmp(landing);
  if (got == 0 && x > 0) leap(x + 6);
  if (x < 0) abort();
  return got;
}

KEEP long moving_stack(int size, long last) {
  _Alignas(64) char aligned[64];
  long sum = 0;
  memset(aligned, size, sizeof aligned);
  for (int round = 1; round < 3; round++) {
    char varying[size * round];
    memset(varying, round, sizeof varying);
    sum += third(varying[size - 1], aligned[one], (size_t)aligned % 64);
  }
  if (size > 8) sum += strlen(strcpy(alloca(size), "abc"));
  return sum + last;
}

KEEP float red_zone(float x) {
  volatile lanes kept = {x, 2, 3, 4};
  lanes twice = kept + kept;
  return twice[0] + twice[one * 3];
}

KEEP long thread_locals(long x) { return (own_thread += x) * (any_thread += one) + x; }

#ifndef __clang__
KEEP long static_chain(long x) {
  KEEP long inner(long y) { return x++ * y; }
  KEEP long middle(long y) { return inner(y + 1); }
  long first = middle(2);
  return first + inner(x);
}
#else
KEEP long static_chain(long x) { return x; }
#endif

static int descending(const void *a, const void *b) { return *(const long *)b - *(const long *)a; }
static void farewell(void) { fputs("farewell\n", stdout); }

int main(void) {
  atexit(farewell);
  for (long x = one; x < 4; x++) {
    long items[] = {x, 20, 30};
    int small = x;
    struct pair pair = pass_pair(items), kept = keep_third(x, 2, 77);
    struct reals reals = pass_reals(x, items);
    printf("%ld %ld %ld %g %g\n", pair.first, pair.second, kept.second, reals.x, reals.y);
    printf("%lld %g %ld\n", pass_long(&small), cimag(keep_imaginary(x, 2.5)), result_to_argument(x));
    printf("%ld %g\n", structures(x, make_large), variadic(5, x, 1.5, 2L, 2.0, 3L, 0.5, 4L, 3.0, 5L, 2.0));
    printf("%ld %ld\n", by_value(1, 2, 3, 4, 5, 6, x, make_large(x)), private_calls(x, 5, 9, 1.5));
    for (int which = 0; which < 6; which++) printf("%ld ", switch_or_tail(which, third, x * 9));
    qsort(items, 3, sizeof *items, descending);
    printf("%ld %ld %ld\n", threaded("\0\1\1\0\2", x), second_return(x), moving_stack(6 * x, items[0]));
    printf("%g %ld %ld %Lg\n", red_zone(x), thread_locals(x), static_chain(x), x / 8.0L);
  }
  exit(0);
}
