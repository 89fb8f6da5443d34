/* queens.tllp on arrays of flags. */
#include <stdio.h>

enum { N = 12 };
static char file[N + 1], rising[2 * N], falling[2 * N];

static long place(int rank) {
    if (rank == 0) return 1;
    long found = 0;
    for (int f = 1; f <= N; f++) {
        int up = rank - f + N, down = rank + f - 1;
        if (file[f] || rising[up] || falling[down]) continue;
        file[f] = rising[up] = falling[down] = 1;
        found += place(rank - 1);
        file[f] = rising[up] = falling[down] = 0;
    }
    return found;
}

int main(void) { printf("%ld\n", place(N)); }
