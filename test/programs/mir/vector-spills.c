// Spills vectors in frames of every kind. With a stack that is only aligned to 8, main's calls
// come at both of the possible offsets.

typedef int Vector __attribute__((vector_size(16)));
#define EACH(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14)
#define MAKE(i) long v##i = n + i; __asm__ volatile("" : "+r"(v##i));
#define USE(i) __asm__ volatile("" : "+r"(v##i)); sum += v##i;

__attribute__((noinline)) void use(char *bytes) { __asm__ volatile("" : : "r"(bytes) : "memory"); }

__attribute__((always_inline)) static inline long work(long n, char *bytes) {
  Vector first = {n, 1, 2, 3}, second = {4, 5, 6, n};
  __asm__ volatile("" : "+x"(first), "+x"(second));
  long sum = 0;
  EACH(MAKE)
  use(bytes);
  EACH(USE)
  __asm__ volatile("" : "+x"(first));
  first += second;
  return sum + first[0] + first[3];
}

__attribute__((noinline)) long plain(long n) { return work(n, 0); }

__attribute__((noinline)) long sized(long n) {
  char bytes[n];
  return work(n, bytes);
}

__attribute__((noinline)) long aligned(long n) {
  _Alignas(16) char fixed[16];
  char bytes[n];
  use(fixed);
  return work(n, bytes);
}

long totals[2];

int main(void) {
  for (volatile int turn = 0; turn < 2; turn++) {
    use(__builtin_alloca(8));
    totals[turn] = plain(1) + sized(2) + aligned(3);
  }
  // The C library needs an aligned stack, so the result is written without it.
  char text[] = {totals[0] == 438 && totals[1] == 438 ? 'y' : 'n'};
  long result = 1;
  __asm__ volatile("syscall" : "+a"(result) : "D"(1), "S"(text), "d"(1) : "rcx", "r11", "memory");
}
