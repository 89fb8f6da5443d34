/* What the C tests share. Each is a host of libsubject.a, and ends with status 1 at the first wrong result. */
#include "subject.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MEGABYTES(count) ((size_t)(count) << 20)
#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == TLLP_OK)

static inline void check(int holds, const char *text, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, text);
        exit(EXIT_FAILURE);
    }
}

static inline subject_engine *start(size_t limit) {
    subject_engine *engine;
    OK(subject_engine_new(limit, &engine));
    return engine;
}

/* The status of the goal's first step. */
static inline tllp_status run(subject_engine *engine, const char *goal) {
    tllp_query query;
    tllp_status status = subject_query_open(engine, goal, &query);
    if (status == TLLP_OK) {
        status = subject_query_next(engine, query);
        subject_query_close(engine, query);
    }
    return status;
}

static inline tllp_query answered(subject_engine *engine, const char *goal) {
    tllp_query query;
    OK(subject_query_open(engine, goal, &query));
    OK(subject_query_next(engine, query));
    return query;
}

static inline tllp_term value(subject_engine *engine, tllp_query query, const char *variable) {
    tllp_term term;
    OK(subject_query_value(engine, query, variable, &term));
    return term;
}

static inline int reads(subject_engine *engine, tllp_term term, const char *expected) {
    const char *text;
    OK(subject_get_quoted(engine, term, &text, NULL));
    return strcmp(text, expected) == 0;
}

static inline int says(const subject_engine *engine, const char *words) {
    return strstr(subject_error_message(engine), words) != NULL;
}
