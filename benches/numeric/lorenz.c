/* lorenz.pl. */
#include <stdio.h>

int main(void) {
    double x = 1, y = 1, z = 1;
    for (long n = 30000000; n > 0; n--) {
        double dx = 10 * (y - x), dy = x * (14 - z) - y, dz = x * y - 2.5 * z;
        x += 0.001 * dx, y += 0.001 * dy, z += 0.001 * dz;
    }
    printf("%ld\n", (long)(z * 1000 + 0.5));
}
