/* The functions that calls.pl declares. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int freed, started;

__attribute__((constructor)) static void start(void) { started = 1; }

int has_started(void) { return started; }
long same_long(long value) { return value; }
int same_int(int value) { return value; }
uint64_t same_size(uint64_t value) { return value; }
signed char next_int8(signed char value) { return (signed char)(value + 1); }
unsigned char next_byte(unsigned char value) { return (unsigned char)(value + 1); }
float half(float value) { return value / 2; }
bool is_large(long value) { return value > 1000; }
int negate(int truth) { return !truth; }

int divide(long dividend, long divisor, long *quotient, int *remainder, double *exact, float *rough) {
    if (divisor == 0) return 0;
    *quotient = dividend / divisor;
    *remainder = (int)(dividend % divisor);
    *exact = (double)dividend / (double)divisor;
    *rough = (float)*exact;
    return 1;
}

/* Both kinds of register run out, at different places. */
const char *many(int a, double b, long c, float d, int e, double f, int g, double h, int i, double j, int k, double l,
    int m, double n, short o, double p, float q, const char *r, double s, int t, double u, long *v) {
    static char text[200];
    snprintf(text, sizeof text, "%d %g %ld %g %d %g %d %g %d %g %d %g %d %g %d %g %g %s %g %d %g", a, b, c, d, e, f, g, h,
        i, j, k, l, m, n, o, p, q, r, s, t, u);
    *v = 22;
    return text;
}

int copies(const char *text, char **first, char **second) {
    *first = strdup(text);
    *second = strdup(text);
    return 1;
}

void release(void *text) {
    freed++;
    free(text);
}

int count_freed(void) { return freed; }
const char *not_utf8(void) { return "caf\xe9"; }
const char *system_name(void) { return "$foreign"; }
void say(const char *text) { fputs(text, stdout); }
