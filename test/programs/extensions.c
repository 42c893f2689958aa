/* Atomics, unusual types, calling conventions and vector instructions, each under pressure. */
#include <cpuid.h>
#include <immintrin.h>
#include <math.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <string.h>

#include "checksum.h"
#include "pressure.h"

static _Atomic unsigned long shared;
static _Atomic unsigned char shared_byte;
static _Atomic double shared_real;
static _Alignas(16) unsigned __int128 shared_pair;

KEEP __attribute__((target("cx16"))) unsigned long atomics(unsigned long x) {
  TWELVE(x);
  a += atomic_fetch_add(&shared, b), c ^= atomic_fetch_or(&shared, d);
  e -= atomic_exchange(&shared_byte, f), g += atomic_fetch_xor(&shared_byte, h);
  shared_real += i % 100;
  unsigned __int128 old = __sync_val_compare_and_swap(&shared_pair, shared_pair, (unsigned __int128)j << 64 | k);
  atomic_thread_fence(memory_order_seq_cst);
  return SUM + (old >> 60) + (unsigned long)shared_real;
}

KEEP double halves(int count) {
  _Float16 values[20];
#pragma unroll
  for (int at = 0; at < 20; at++) values[at] = (at + one) / (_Float16)8;
  __float128 exact = one;
  while (count--) {
#pragma unroll
    for (int at = 0; at < 20; at++) values[at] = values[at] / 2 + values[(at + 3) % 20] / 4;
    exact = exact * 3 / 2 + (float)values[2];
  }
  return (double)values[0] + (double)values[19] + (double)exact;
}

struct mixed { long whole; double real; };
struct large { long words[9]; };

KEEP struct large variadic(int count, ...) {
  va_list list, again;
  va_start(list, count);
  va_copy(again, list);
  struct large result = {{va_arg(again, struct mixed).whole}};
  while (count--) {
    struct mixed item = va_arg(list, struct mixed);
    result.words[count] += item.whole + item.real + va_arg(list, long double);
  }
  va_end(list), va_end(again);
  return result;
}

KEEP __attribute__((ms_abi)) long windows(long a, double b, long c, double d, long e) { return opaque(a) + b * c - d * e; }
KEEP __attribute__((preserve_most)) long careful(long a) { return opaque(a) + 1; }
KEEP __attribute__((preserve_none)) long careless(long a, long b, long c, long d, long e, long f, long g, long h) {
  return opaque(a + b) * c + (d ^ e) - f * g + h;
}

KEEP unsigned long conventions(unsigned long x) {
  TWELVE(x);
  double real = a % 64;
  b += windows(c % 99, real, d % 99, 2.5, e % 99) % 1000;
  f += careful(g);
  h += careless(a, b, c, d, i, j, k, l);
  struct large large = variadic(2, (struct mixed){a % 9, real}, 1.5L, (struct mixed){3, 4}, 2.0L);
  return SUM + (long)real + large.words[0] + large.words[1];
}

KEEP unsigned long named_registers(unsigned long x, int size) {
  TWELVE(x);
  unsigned leaf[4];
  __cpuid(0, leaf[0], leaf[1], leaf[2], leaf[3]);
  register unsigned long pinned asm("r13") = a;
  asm("incq %0" : "+r"(pinned));
  char bytes[size];
  void *to = bytes;
  unsigned long count = size;
  asm volatile("rep stosb" : "+D"(to), "+c"(count) : "a"(b) : "memory");
  absorb(bytes, size);
  return SUM + pinned + (leaf[1] != 0) + __builtin_add_overflow(c, d, &x) + __builtin_bswap64(x);
}

KEEP __attribute__((target("sse4.2"))) int implicit_vectors(unsigned long x) {
  __m128i text = _mm_set_epi64x(opaque(x), opaque(x + 1)), set = _mm_set1_epi8(x * 37);
  __m128i blended = _mm_blendv_epi8(set, text, _mm_slli_epi16(text, 3));
  __m128i matches = _mm_cmpestrm(blended, 9, text, 13, _SIDD_UNIT_MASK);
  return _mm_cmpestri(set, 3, blended, 16, 0) + _mm_movemask_epi8(_mm_add_epi8(matches, blended));
}

/* With AVX2 or AVX-512 these loops become gathers and masked operations. */
KEEP long masked(int count) {
  static int table[256], indices[256], results[256];
  static short words[256];
  for (int at = 0; at < 256; at++) table[at] = opaque(at) >> 40, indices[at] = opaque(at) >> 56;
  for (int at = 0; at < count; at++) {
    if (table[at] & 4) results[at] += table[indices[at]];
    if (table[at] & 8 && indices[at] > 9) words[at] = table[at] / 3;
    if (words[at] > indices[at]) results[at] ^= words[at];
  }
  long sum = 0;
  for (int at = 0; at < count; at++) sum += results[at] > 0 ? results[at] : words[at];
  return sum;
}

int main(void) {
  for (unsigned long x = one; x < 4; x++) {
    printf("%lx %.2f %lx\n", atomics(x), halves(3 * x), conventions(x));
    printf("%lx %x %ld\n", named_registers(x, 9 * x), implicit_vectors(x), masked(80 * x));
  }
  report("bytes");
  return 0;
}
