/* Engines are independent, can run at once, and give their memory back. */
#include "check.h"

#include <malloc.h>
#include <pthread.h>

enum { THREADS = 4 };

static void *work(void *unused) {
    subject_engine *e = start(MEGABYTES(32));
    OK(run(e, "forall(between(1, 2000, N), (atomic_list_concat([shared_, N], A), assertz(note(A))))"));
    /* The engines make and free the same atoms at once, and many more than fit. */
    OK(run(e, "forall(between(1, 150000, N), (format(atom(A), '~d~200|', N), atom_length(A, 200)))"));
    OK(run(e, "forall(between(1, 2000, N), (atomic_list_concat([shared_, N], A), note(A)))"));
    OK(run(e, "churn(10000), fib(20, 6765), aggregate_all(count, note(_), 2001)"));
    CHECK(run(e, "print(nest)") == TLLP_EXCEPTION);
    subject_engine_free(e);
    return unused;
}

static void engines_run_in_threads(void) {
    pthread_t threads[THREADS];
    pthread_attr_t small;
    CHECK(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, MEGABYTES(1)) == 0);
    for (int i = 0; i < THREADS; i++) {
        CHECK(pthread_create(&threads[i], &small, work, NULL) == 0);
    }
    for (int i = 0; i < THREADS; i++) {
        CHECK(pthread_join(threads[i], NULL) == 0);
    }
}

static void engines_share_nothing(void) {
    subject_engine *a = start(MEGABYTES(16)), *b = start(MEGABYTES(2));
    tllp_query in_a = answered(a, "count(0, N)"), in_b = answered(b, "count(10, N)");
    OK(subject_query_next(a, in_a));
    OK(subject_query_next(b, in_b));
    CHECK(reads(a, value(a, in_a, "N"), "1") && reads(b, value(b, in_b, "N"), "11"));
    OK(run(a, "assertz(note(mine)), op(200, xfy, near)"));
    CHECK(run(b, "note(mine)") == TLLP_FAILED && run(b, "_ = (a near b)") == TLLP_EXCEPTION);
    CHECK(run(a, "fill_atoms") == TLLP_NO_MEMORY);
    OK(run(b, "numlist(1, 10000, _), atom_concat(still, fits, _)"));
    subject_engine_free(a);
    subject_engine_free(b);
}

static size_t allocated(void) {
    struct mallinfo2 about = mallinfo2();
    return about.uordblks + about.hblkhd;
}

static void use_an_engine(void) {
    subject_engine *e = start(MEGABYTES(8));
    OK(run(e, "assertz((rule(X) :- X likes _)), setof(X, rule(X), L), list_to_assoc([k-L], _), coin(1) -<> pay(_)"));
    answered(e, "open('/dev/null', write, _), repeat");
    subject_engine_free(e);
}

static void freed_engines_leave_nothing(void) {
    for (int i = 0; i < 10; i++) {
        use_an_engine();
    }
    size_t before = allocated();
    for (int i = 0; i < 200; i++) {
        use_an_engine();
    }
    CHECK(allocated() < before + 3000);
}

static void closed_queries_leave_nothing(void) {
    subject_engine *e = start(MEGABYTES(1));
    for (int i = 0; i < 50000; i++) {
        OK(run(e, "length(List, 10), member(X, List)"));
    }
    subject_engine_free(e);
}

int main(void) {
    engines_run_in_threads();
    engines_share_nothing();
    freed_engines_leave_nothing();
    closed_queries_leave_nothing();
    puts("done");
    return EXIT_SUCCESS;
}
