#include <stdio.h>
long borrow(long, long), shifted(long, long, long, long *), counted(long *), reserved(long);
int main(void) {
  printf("%ld %ld ", borrow(2, 1), borrow(1, 2));
  printf("%ld %ld %ld", shifted(2, 0, 0, &(long){3}), counted(&(long){7}), reserved(5));
}
