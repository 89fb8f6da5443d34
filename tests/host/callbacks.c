/* Predicates that the host supplies. */
#include "check.h"

#define TRY(call) \
    do { \
        tllp_status status_ = (call); \
        if (status_ != TLLP_OK) return status_; \
    } while (0)

static tllp_status scale(subject_engine *engine, const tllp_term *arguments, void *factor) {
    int64_t number;
    tllp_term result;
    TRY(subject_get_integer(engine, arguments[0], &number));
    TRY(subject_new_integer(engine, number * *(const int *)factor, &result));
    return subject_callback_unify(engine, arguments[1], result);
}

/* Runs its first argument in a query of its own, which it leaves open if that has an answer. */
static tllp_status ask(subject_engine *engine, const tllp_term *arguments, void *outer) {
    tllp_query query;
    CHECK(outer == NULL || subject_query_next(engine, *(const tllp_query *)outer) == TLLP_MISUSE);
    TRY(subject_query_open(engine, "Goal", &query));
    TRY(subject_query_bind(engine, query, "Goal", arguments[0]));
    TRY(subject_query_next(engine, query));
    CHECK(subject_callback_unify(engine, arguments[0], arguments[0]) == TLLP_MISUSE);
    OK(subject_get_kind(engine, arguments[0], NULL));
    return TLLP_OK;
}

static tllp_status raise(subject_engine *engine, const tllp_term *arguments, void *data) {
    (void)data;
    return subject_callback_throw(engine, arguments[0]);
}

static tllp_status say(subject_engine *engine, const tllp_term *arguments, void *text) {
    (void)engine, (void)arguments;
    printf("%s", (const char *)text);
    return *(const char *)text ? TLLP_OK : (tllp_status)42;
}

static int answers(subject_engine *engine, const char *goal, const char *expected) {
    tllp_query query = answered(engine, goal);
    int is_right = reads(engine, value(engine, query, "X"), expected);
    OK(subject_query_close(engine, query));
    return is_right;
}

int main(void) {
    subject_engine *engine = start(MEGABYTES(64)), *other = start(MEGABYTES(8));
    int two = 2, three = 3;

    CHECK(run(engine, "scaled_sum(1, 0, _)") == TLLP_FAILED);
    OK(subject_callback_define(engine, "scale", 2, scale, &two));
    OK(subject_callback_define(other, "scale", 2, scale, &two));
    OK(subject_callback_define(other, "scale", 2, scale, &three));
    CHECK(answers(engine, "scaled_sum(3000, 0, X)", "9003000"));
    CHECK(answers(other, "findall(N, scale(5, N), X)", "[15]"));
    CHECK(run(engine, "scale(1, 3)") == TLLP_FAILED);
    CHECK(answers(engine, "catch(scale(a, _), error(X, context(scale/2, _)), true)", "type_error(integer,a)"));
    CHECK(answers(engine, "catch(scale(_, _), error(X, _), true)", "instantiation_error"));

    OK(subject_callback_define(engine, "raise", 1, raise, NULL));
    CHECK(answers(engine, "catch(raise(ball(1)), X, true)", "ball(1)"));

    tllp_query outer = answered(engine, "count(0, N)");
    OK(subject_callback_define(engine, "ask", 1, ask, &outer));
    OK(run(engine, "ask(ask((churn(100), scale(1, 2), count(0, _))))"));
    CHECK(run(engine, "ask(fail)") == TLLP_FAILED);
    CHECK(answers(engine, "catch(ask(throw(inner)), X, true)", "inner"));
    CHECK(run(engine, "catch(ask(halt(3)), _, true)") == TLLP_HALTED && subject_halt_status(engine) == 3);
    CHECK(run(engine, "G = ask(G), G") == TLLP_EXCEPTION && says(engine, "inside each other"));
    OK(subject_query_next(engine, outer));
    CHECK(reads(engine, value(engine, outer, "N"), "1"));
    CHECK(subject_callback_unify(engine, value(engine, outer, "N"), value(engine, outer, "N")) == TLLP_MISUSE);

    CHECK(subject_callback_define(engine, "count", 2, scale, &two) == TLLP_EXCEPTION && says(engine, "count/2 must be"));
    CHECK(subject_callback_define(engine, "p", 1, NULL, NULL) == TLLP_MISUSE);
    CHECK(subject_callback_define(engine, "p", SIZE_MAX, scale, NULL) == TLLP_MISUSE);
    OK(subject_callback_define(engine, "say", 0, say, ""));
    CHECK(run(engine, "say") == TLLP_EXCEPTION && says(engine, "status 42"));
    OK(subject_callback_define(engine, "say", 0, say, "host "));
    OK(run(engine, "write('program '), say, setup_call_cleanup(true, count(0, _), (say, write(end), nl))"));

    subject_engine_free(engine);
    subject_engine_free(other);
    return 0;
}
