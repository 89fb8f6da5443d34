/* life.tllp on two arrays. */
#include <stdio.h>

static char boards[2][16][16];

int main(void) {
    static const int seed[][2] = {{1, 0}, {2, 1}, {0, 2}, {1, 2}, {2, 2}, {9, 3}, {10, 4}, {8, 5}, {9, 5}, {10, 5}};
    const int generations = 1000;
    for (int i = 0; i < 10; i++) boards[0][seed[i][1]][seed[i][0]] = 1;
    for (int g = 0; g < generations; g++)
        for (int k = 0; k < 256; k++) {
            char(*b)[16] = boards[g & 1];
            int x = k & 15, y = k >> 4, w = (x - 1) & 15, e = (x + 1) & 15, n = (y - 1) & 15, s = (y + 1) & 15;
            int count = b[n][w] + b[n][x] + b[n][e] + b[y][w] + b[y][e] + b[s][w] + b[s][x] + b[s][e];
            boards[~g & 1][y][x] = count == 3 || (count == 2 && b[y][x]);
        }
    int printed = 0;
    printf("[");
    for (int k = 0; k < 256; k++)
        if (boards[generations & 1][k >> 4][k & 15]) printf(printed++ ? ",%d" : "%d", k);
    printf("]\n");
}
