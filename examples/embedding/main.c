/* Calls routes.tllp from C.
 *
 *     tllp build --lib routes.tllp
 *     cc -I. main.c libroutes.a -lm -o main
 */
#include "routes.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static routes_engine *engine;

/* Gives whether the call succeeded, and stops at an error. */
static int succeeds(tllp_status status) {
    if (status != TLLP_OK && status != TLLP_FAILED) {
        fprintf(stderr, "error: %s\n", routes_error_message(engine));
        exit(EXIT_FAILURE);
    }
    return status == TLLP_OK;
}

static void bind_atom(tllp_query query, const char *variable, const char *text) {
    tllp_term atom;
    succeeds(routes_new_atom(engine, text, strlen(text), &atom));
    succeeds(routes_query_bind(engine, query, variable, atom));
}

static void buy_ticket(const char *from, const char *to, int64_t fare) {
    tllp_query query;
    tllp_term number;
    succeeds(routes_query_open(engine, "assertz(ticket(From, To, Fare))", &query));
    bind_atom(query, "From", from);
    bind_atom(query, "To", to);
    succeeds(routes_new_integer(engine, fare, &number));
    succeeds(routes_query_bind(engine, query, "Fare", number));
    succeeds(routes_query_next(engine, query));
    succeeds(routes_query_close(engine, query));
}

static void print_journeys(const char *from, const char *to) {
    tllp_query query;
    succeeds(routes_query_open(engine, "journey(From, To, Stops, Price)", &query));
    bind_atom(query, "From", from);
    bind_atom(query, "To", to);
    while (succeeds(routes_query_next(engine, query))) {
        tllp_term price, stops, stop;
        int64_t amount;
        succeeds(routes_query_value(engine, query, "Price", &price));
        succeeds(routes_get_integer(engine, price, &amount));
        printf("%" PRId64 ":", amount);
        succeeds(routes_query_value(engine, query, "Stops", &stops));
        while (succeeds(routes_get_list(engine, stops, &stop, &stops))) {
            const char *name;
            succeeds(routes_get_text(engine, stop, &name, NULL));
            printf(" %s", name);
        }
        printf("\n");
    }
    succeeds(routes_query_close(engine, query));
}

/* An error is a value, and the engine goes on. */
static void print_error_of(const char *goal) {
    tllp_query query;
    succeeds(routes_query_open(engine, goal, &query));
    if (routes_query_next(engine, query) > TLLP_FAILED) {
        printf("%s: %s\n", goal, routes_error_message(engine));
    }
    succeeds(routes_query_close(engine, query));
}

int main(void) {
    if (routes_engine_new(64 << 20, &engine) != TLLP_OK) {
        fprintf(stderr, "error: %s\n", routes_error_message(engine));
        routes_engine_free(engine);
        return EXIT_FAILURE;
    }
    buy_ticket("Kobe", "Osaka", 4);
    buy_ticket("Osaka", "Kyoto", 6);
    buy_ticket("Osaka", "Nara", 5);
    buy_ticket("Nara", "Kyoto", 7);
    print_error_of("halt(3)");
    print_error_of("journey(kobe)");
    print_journeys("Kobe", "Kyoto");
    routes_engine_free(engine);
    return EXIT_SUCCESS;
}
