/* lattice.pl, with its calls kept as they are written. */
#include <stdio.h>

static volatile long side = 14;

__attribute__((noinline, optimize("no-optimize-sibling-calls"))) static long paths(long x, long y) {
    return x == 0 || y == 0 ? 1 : paths(x - 1, y) + paths(x, y - 1);
}

int main(void) { printf("%ld\n", paths(side, side)); }
