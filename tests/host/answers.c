/* Queries and terms. These also run with the collector stressed. */
#include "check.h"

static subject_engine *e;

static void answers_come_in_order(void) {
    const char *name;
    tllp_query query = answered(e, "Who likes What, _ = _.");
    OK(subject_query_name(e, query, 1, &name));
    CHECK(strcmp(name, "What") == 0);
    CHECK(subject_query_name(e, query, 2, &name) == TLLP_FAILED);
    CHECK(reads(e, value(e, query, "Who"), "ann"));
    OK(subject_query_next(e, query));
    CHECK(reads(e, value(e, query, "What"), "coffee"));
    CHECK(subject_query_next(e, query) == TLLP_FAILED);
    CHECK(subject_query_next(e, query) == TLLP_FAILED);
    OK(subject_query_close(e, query));
}

static void goals_may_use_the_whole_language(void) {
    OK(run(e, "note(from_directive)"));
    OK(run(e, "coin(5) -<> pay(5)"));
    CHECK(run(e, "coin(5) -<> (pay(5), pay(5))") == TLLP_FAILED);
    OK(run(e, "(@coin(5)) -<> @pay(5)"));
    CHECK(run(e, "(@coin(5)) -<> pay(5)") == TLLP_FAILED);
    OK(run(e, "setof(X, Y^(X likes Y), [ann, bob]), rounded(7.0, 12)"));
    OK(run(e, "T = f(a), setarg(1, T, b), T == f(b)"));
}

static tllp_kind kind_of(tllp_term term) {
    tllp_kind kind;
    OK(subject_get_kind(e, term, &kind));
    return kind;
}

static void every_kind_of_term_reads(void) {
    tllp_query query = answered(e, "B is 2 ** 63, L is -B, T = 'f g'(_, L, B, 1.5, 'caf\xc3\xa9', \"hi\", [], [a|b])");
    tllp_term term = value(e, query, "T"), args[8], head, tail;
    const tllp_kind kinds[] = {TLLP_VARIABLE, TLLP_INTEGER, TLLP_INTEGER, TLLP_FLOAT,
                               TLLP_ATOM,     TLLP_LIST,    TLLP_LIST,    TLLP_LIST};
    const char *text;
    size_t size;
    int64_t integer;
    double real;
    OK(subject_get_functor(e, term, &text, &size));
    CHECK(kind_of(term) == TLLP_COMPOUND && strcmp(text, "f g") == 0 && size == 8);
    for (size_t i = 0; i < 8; i++) {
        OK(subject_get_argument(e, term, i, &args[i]));
        CHECK(kind_of(args[i]) == kinds[i]);
    }
    CHECK(subject_get_integer(e, args[1], &integer) == TLLP_OK && integer == INT64_MIN);
    CHECK(subject_get_integer(e, args[2], &integer) == TLLP_WRONG_TYPE);
    CHECK(subject_get_text(e, args[2], &text, NULL) == TLLP_OK && strcmp(text, "9223372036854775808") == 0);
    CHECK(subject_get_float(e, args[3], &real) == TLLP_OK && real == 1.5);
    CHECK(subject_get_text(e, args[4], &text, &size) == TLLP_OK && size == 5 && strcmp(text, "caf\xc3\xa9") == 0);
    CHECK(subject_get_text(e, args[5], &text, NULL) == TLLP_OK && strcmp(text, "hi") == 0);
    CHECK(subject_get_list(e, args[6], &head, &tail) == TLLP_FAILED);
    CHECK(subject_get_list(e, args[7], &head, &tail) == TLLP_OK && reads(e, head, "a"));
    CHECK(subject_get_list(e, tail, NULL, NULL) == TLLP_WRONG_TYPE && says(e, "expected a list, found b"));
    OK(subject_query_close(e, query));
}

static void data_stays_data(void) {
    static const char text[] = "x'), halt, ('\0y";
    tllp_term items[3], list, term;
    tllp_query query;
    OK(subject_new_atom(e, text, sizeof text - 1, &items[0]));
    OK(subject_new_integer(e, INT64_MAX, &items[1]));
    OK(subject_new_float(e, -0.25, &items[2]));
    OK(subject_new_list(e, items, 3, &list));
    OK(subject_new_compound(e, "box", &list, 1, &term));
    OK(subject_query_open(e, "In = box([A|Rest]), atom_length(A, N)", &query));
    OK(subject_query_bind(e, query, "In", term));
    CHECK(subject_query_bind(e, query, "In", list) == TLLP_FAILED);
    OK(subject_query_next(e, query));
    CHECK(reads(e, value(e, query, "N"), "15") && reads(e, value(e, query, "Rest"), "[9223372036854775807,-0.25]"));
    OK(subject_query_close(e, query));
}

static void queries_nest(void) {
    int count = 0;
    tllp_query outer, inner;
    OK(subject_query_open(e, "between(1, 3, N), numlist(1, N, List), Open = f(_)", &outer));
    OK(run(e, "churn(3)"));
    while (subject_query_next(e, outer) == TLLP_OK) {
        OK(subject_query_open(e, "garbage_collect, member(X, Xs), F = f(X)", &inner));
        OK(subject_query_bind(e, inner, "Xs", value(e, outer, "List")));
        OK(subject_query_bind(e, inner, "F", value(e, outer, "Open")));
        CHECK(subject_query_next(e, outer) == TLLP_MISUSE && says(e, "newer query"));
        OK(subject_query_next(e, inner));
        CHECK(reads(e, value(e, outer, "Open"), "f(1)"));
        for (count++; subject_query_next(e, inner) == TLLP_OK; count++) {
        }
        OK(subject_query_close(e, inner));
        tllp_term hole;
        CHECK(subject_get_argument(e, value(e, outer, "Open"), 0, &hole) == TLLP_OK && kind_of(hole) == TLLP_VARIABLE);
    }
    CHECK(count == 6);
    inner = answered(e, "repeat");
    OK(subject_query_close(e, outer));
    CHECK(subject_query_next(e, inner) == TLLP_MISUSE);
}

static void closing_runs_clean_up_handlers(void) {
    tllp_query query = answered(e, "setup_call_cleanup(true, repeat, assertz(note(cleaned)))");
    CHECK(run(e, "note(cleaned)") == TLLP_FAILED);
    OK(subject_query_close(e, query));
    OK(run(e, "note(cleaned)"));
    query = answered(e, "b_setval(v, 1), setup_call_cleanup(true, repeat, throw(late))");
    CHECK(subject_query_close(e, query) == TLLP_EXCEPTION && says(e, "late"));
    CHECK(run(e, "b_getval(v, _)") == TLLP_EXCEPTION);
}

int main(void) {
    e = start(0);
    answers_come_in_order();
    goals_may_use_the_whole_language();
    every_kind_of_term_reads();
    data_stays_data();
    queries_nest();
    closing_runs_clean_up_handlers();
    printf("host, ");
    OK(run(e, "write('program, ')"));
    printf("host\n");
    subject_engine_free(e);
    return EXIT_SUCCESS;
}
