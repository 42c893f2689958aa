/* Register pressure that the optimiser cannot remove. */
#define KEEP __attribute__((noinline))
/* Twelve values that the compiler cannot fold, and that all live until SUM. */
#define TWELVE(x)                                                                       \
  unsigned long a = opaque(x), b = opaque(a), c = opaque(b), d = opaque(c), e = opaque(d), \
                f = opaque(e), g = opaque(f), h = opaque(g), i = opaque(h), j = opaque(i), \
                k = opaque(j), l = opaque(k)
#define SUM (a + 2 * b + 3 * c + 5 * d + 7 * e + 11 * f + (g ^ h) + i * j + (k - l))

static volatile unsigned long one = 1;

KEEP unsigned long opaque(unsigned long x) { return x * 6364136223846793005u + one; }
