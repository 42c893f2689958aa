#include <stdio.h>
typedef long seven(long, long, long, long, long, long, long);
seven copied, back, grown;
int main(void) {
  printf("%ld %ld %ld", copied(1, 2, 3, 4, 5, 6, 7), back(1, 2, 3, 4, 5, 6, 7), grown(10, 2, 3, 4, 5, 6, 7));
}
