/* quadrature.pl, with its calls kept as they are written. */
#include <stdio.h>

static volatile long levels = 24;

__attribute__((noinline)) static double area(long depth, double from, double to) {
    double middle = (from + to) / 2;
    if (depth == 0) return 4 / (1 + middle * middle) * (to - from);
    return area(depth - 1, from, middle) + area(depth - 1, middle, to);
}

int main(void) { printf("%ld\n", (long)(area(levels, 0, 1) * 1000000 + 0.5)); }
