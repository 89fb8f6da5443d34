/* Strings go in and come out, and queries are read in the program's dialect. */
#include "check.h"

int main(void) {
    subject_engine *e = start(0);
    tllp_term line;
    tllp_query query;
    tllp_kind kind;
    const char *text;
    int64_t half;
    OK(subject_new_string(e, "go north", 8, &line));
    OK(subject_query_open(e, "string(Line), words(Line, [\"go\", Place]), Half is 4 / 2", &query));
    OK(subject_query_bind(e, query, "Line", line));
    OK(subject_query_next(e, query));
    OK(subject_get_kind(e, value(e, query, "Place"), &kind));
    CHECK(kind == TLLP_STRING && reads(e, value(e, query, "Place"), "\"north\""));
    OK(subject_get_integer(e, value(e, query, "Half"), &half));
    OK(subject_get_text(e, value(e, query, "Place"), &text, NULL));
    printf("%s %d\n", text, (int)half);
    subject_engine_free(e);
    return 0;
}
