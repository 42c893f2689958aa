/* Runs each case that the generated assembly lists, and prints its result on a line. */
#include <stdio.h>

struct test_case {
  long (*function)(long, long);
  long first, second;
};

extern const struct test_case cases[];
long guarded(long (*function)(long, long), long first, long second);

int main(void) {
  for (const struct test_case *each = cases; each->function; each++) {
    printf("%ld\n", guarded(each->function, each->first, each->second));
  }
  return 0;
}
