/* Whatever goes wrong, the host gets a value and the engine goes on. */
#include "check.h"

#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

static subject_engine *e;

static void exceptions_and_halts(void) {
    tllp_term ball;
    CHECK(strcmp(subject_error_message(e), "") == 0);
    CHECK(run(e, "throw(oops([1]))") == TLLP_EXCEPTION);
    CHECK(subject_error_term(e, &ball) == TLLP_OK && reads(e, ball, "oops([1])"));
    CHECK(run(e, "fib(a, _)") == TLLP_EXCEPTION && says(e, "a/0 is not an arithmetic function"));
    CHECK(run(e, "nothing(1)") == TLLP_EXCEPTION && says(e, "unknown procedure nothing/1"));
    CHECK(run(e, "'$soft_else'(1)") == TLLP_EXCEPTION && says(e, "unknown procedure"));
    CHECK(run(e, "f(a b)") == TLLP_EXCEPTION && says(e, "syntax error") && says(e, "character 5"));
    CHECK(run(e, "") == TLLP_EXCEPTION && run(e, "X") == TLLP_EXCEPTION && run(e, "7") == TLLP_EXCEPTION);
    CHECK(run(e, "print(nest)") == TLLP_EXCEPTION && says(e, "nesting"));
    CHECK(run(e, "catch(main, _, true)") == TLLP_HALTED && subject_halt_status(e) == 9);
    CHECK(subject_error_term(e, &ball) == TLLP_FAILED);
    CHECK(run(e, "findall(X, with_output_to(atom(X), halt), _)") == TLLP_HALTED && subject_halt_status(e) == 0);
    OK(run(e, "fib(10, 55), current_output(S), stream_property(S, alias(user_output))"));
}

static void exhausted_memory(void) {
    const char *goals[] = {"grow([])", "recurse(0)", "findall(N, count(0, N), _)", "_ is 7 ** (7 ** 12)",
                           "length(_, 1000000000)", "fill_database"};
    for (size_t i = 0; i < sizeof goals / sizeof *goals; i++) {
        CHECK(run(e, goals[i]) == TLLP_NO_MEMORY && says(e, "limit"));
        OK(run(e, "retractall(note(_))"));
        OK(run(e, "numlist(1, 100000, _)"));
    }
    tllp_status status;
    while ((status = subject_new_float(e, 1.0, NULL)) == TLLP_OK) {
    }
    CHECK(status == TLLP_NO_MEMORY);
    OK(run(e, "numlist(1, 100000, _)"));
}

static void misuse(void) {
    subject_engine *other;
    tllp_query query = answered(e, "X = f(1) ; X = g");
    tllp_term term = value(e, query, "X"), made;
    CHECK(subject_query_value(e, query, "Y", &made) == TLLP_MISUSE && says(e, "no variable `Y`") && made == 0);
    CHECK(subject_get_argument(e, term, 1, &made) == TLLP_MISUSE);
    CHECK(subject_query_bind(e, query, "X", term) == TLLP_MISUSE);
    CHECK(subject_get_kind(e, 0, NULL) == TLLP_MISUSE && subject_get_kind(e, query, NULL) == TLLP_MISUSE);
    CHECK(subject_query_next(e, term) == TLLP_MISUSE);
    CHECK(subject_query_open(e, NULL, NULL) == TLLP_MISUSE && subject_new_list(e, NULL, 1, &made) == TLLP_MISUSE);
    CHECK(subject_new_atom(e, "\xff", 1, &made) == TLLP_MISUSE && says(e, "UTF-8"));
    CHECK(subject_new_float(e, NAN, &made) == TLLP_MISUSE);

    other = start(0);
    OK(subject_new_integer(other, 1, &made));
    CHECK(subject_get_kind(other, term, NULL) == TLLP_MISUSE && subject_query_next(other, query) == TLLP_MISUSE);
    subject_engine_free(other);

    OK(subject_query_next(e, query));
    CHECK(reads(e, value(e, query, "X"), "g") && subject_get_kind(e, term, NULL) == TLLP_MISUSE);
    CHECK(subject_query_next(e, query) == TLLP_FAILED && subject_query_value(e, query, "X", &made) == TLLP_MISUSE);
    OK(subject_query_close(e, query));
    CHECK(subject_query_close(e, query) == TLLP_MISUSE);

    CHECK(run(NULL, "true") == TLLP_MISUSE && says(NULL, "NULL") && subject_engine_new(0, NULL) == TLLP_MISUSE);
    CHECK(subject_engine_new(5, &other) == TLLP_MISUSE && says(other, "memory limit"));
    CHECK(run(other, "true") == TLLP_MISUSE);
    subject_engine_free(other);
    subject_engine_free(NULL);
}

/* SIGPIPE has its default action here. */
static void closed_pipe(void) {
    int ends[2];
    CHECK(pipe(ends) == 0 && close(ends[0]) == 0 && dup2(ends[1], STDOUT_FILENO) == STDOUT_FILENO);
    CHECK(run(e, "repeat, write(lost), fail") == TLLP_EXCEPTION && says(e, "cannot write to standard output"));
    CHECK(run(e, "write(lost)") == TLLP_EXCEPTION && says(e, "cannot write to standard output"));
    OK(run(e, "true"));
}

static void capped_address_space(void) {
    subject_engine *other;
    const struct rlimit cap = {MEGABYTES(4096), MEGABYTES(4096)};
    CHECK(setrlimit(RLIMIT_AS, &cap) == 0);
    CHECK(subject_engine_new(MEGABYTES(1024), &other) == TLLP_NO_MEMORY && says(other, "address space"));
    subject_engine_free(other);
}

/* The manual's figure is enough. */
static void just_enough_address_space(void) {
    long pages = 0;
    FILE *sizes = fopen("/proc/self/statm", "r");
    CHECK(sizes != NULL && fscanf(sizes, "%ld", &pages) == 1 && fclose(sizes) == 0);
    rlim_t bytes = (rlim_t)pages * (rlim_t)sysconf(_SC_PAGESIZE) + 8 * MEGABYTES(256) + MEGABYTES(100);
    const struct rlimit cap = {bytes, bytes};
    CHECK(setrlimit(RLIMIT_AS, &cap) == 0);
    subject_engine *other = start(MEGABYTES(256));
    CHECK(run(other, "findall(x, repeat, _)") == TLLP_NO_MEMORY);
    subject_engine_free(other);
}

int main(void) {
    e = start(MEGABYTES(16));
    exceptions_and_halts();
    exhausted_memory();
    misuse();
    closed_pipe();
    capped_address_space();
    just_enough_address_space();
    subject_engine_free(e);
    fprintf(stderr, "the host has the last word\n");
    return EXIT_SUCCESS;
}
