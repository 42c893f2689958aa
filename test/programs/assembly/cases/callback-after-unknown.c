#include <stdlib.h>
void finish(void);
void die(void) { exit(0); }
int main(void) { finish(); }
