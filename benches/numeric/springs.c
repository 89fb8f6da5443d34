/* springs.pl on arrays. */
#include <stdio.h>

enum { N = 100 };
typedef struct {
    double x, y, u, v;
} Mass;
static Mass masses[2][N];

static Mass moved(Mass own, const Mass *all) {
    double ax = 0, ay = 0;
    for (int i = 0; i < N; i++) {
        double dx = all[i].x - own.x, dy = all[i].y - own.y, force = 1 / (1 + (dx * dx + dy * dy));
        ax += dx * force, ay += dy * force;
    }
    double u = own.u * 0.99 + ax * 0.01, v = own.v * 0.99 + ay * 0.01 + 0.001;
    return (Mass){own.x + u * 0.01, own.y + v * 0.01, u, v};
}

int main(void) {
    for (int i = 0; i < N; i++) masses[0][i] = (Mass){(N - i) * 0.5, (N - i) % 7, 0, 0};
    for (int tick = 0; tick < 1500; tick++)
        for (int i = 0; i < N; i++) masses[1 - tick % 2][i] = moved(masses[tick % 2][i], masses[tick % 2]);
    printf("%ld\n", (long)(masses[0][0].y * 100 + 0.5));
}
