/* The engine shares the standard streams with its host, which may replace them at any time. */
#define _POSIX_C_SOURCE 200809L
#include "check.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

static subject_engine *e;

static void save(const char *name, const char *text) {
    FILE *file = fopen(name, "w");
    CHECK(file != NULL && fputs(text, file) >= 0 && fclose(file) == 0);
}

static int holds(const char *name, const char *expected) {
    char text[100] = "";
    FILE *file = fopen(name, "r");
    CHECK(file != NULL);
    CHECK(fread(text, 1, sizeof text - 1, file) < sizeof text);
    CHECK(fclose(file) == 0);
    return strcmp(text, expected) == 0;
}

static void replace(int standard, int descriptor) {
    CHECK(dup2(descriptor, standard) == standard && close(descriptor) == 0);
}

static void feed(int through_pipe, const char *text) {
    int ends[2];
    if (through_pipe) {
        CHECK(pipe(ends) == 0 && write(ends[1], text, strlen(text)) > 0 && close(ends[1]) == 0);
    } else {
        save("input", text);
        ends[0] = open("input", O_RDONLY);
    }
    replace(STDIN_FILENO, ends[0]);
    clearerr(stdin);
}

static int next_line_is(const char *expected) {
    char line[100];
    return fgets(line, sizeof line, stdin) != NULL && strcmp(line, expected) == 0;
}

static void takes_turns_at_input(int through_pipe) {
    char rest[10] = "";
    feed(through_pipe, "one\ntwo\nżółw\nterm(1).\nfour\n");
    OK(run(e, "read_line_to_codes(user_input, \"one\")"));
    CHECK(next_line_is("two\n"));
    OK(run(e, "peek_char('ż')"));
    CHECK(next_line_is("żółw\n"));
    OK(run(e, "read(term(1)), repeat, peek_char(C), ( C == f -> ! ; get_char(_), fail )"));
    CHECK(ungetc('x', stdin) == 'x');
    OK(run(e, "peek_char(x)"));
    OK(run(e, "get_char(x), get_char(f)"));
    CHECK(next_line_is("our\n"));
    OK(run(e, "peek_char(end_of_file)"));

    /* What the engine has not taken is still at the descriptor, for the host and for other processes. */
    feed(through_pipe, "ab\ncd\nef");
    OK(run(e, "get_char(a), shell('read line; test $line = b'), get_char(c), peek_char(d)"));
    CHECK(read(STDIN_FILENO, rest, 2) == 2 && strcmp(rest, "d\n") == 0);
    feed(through_pipe, "new");
    OK(run(e, "get_char(n), get_char(e), get_char(w), get_char(end_of_file)"));
}

/* A character may lie across the pieces in which input is fetched. */
static void takes_turns_at_long_input(int through_pipe) {
    static char text[30001];
    for (size_t i = 0; i + 3 < sizeof text; i += 3) {
        memcpy(text + i, "€", 3);
    }
    feed(through_pipe, text);
    OK(run(e, "forall(between(1, 2730, _), get_char('€')), peek_char('€')"));
    CHECK(fread(text, 1, 3, stdin) == 3 && memcmp(text, "€", 3) == 0);
    OK(run(e, "read_line_to_codes(user_input, Rest), length(Rest, 7269)"));
}

static void shares_a_socket(void) {
    int ends[2];
    CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 && write(ends[1], "abc\n", 4) == 4 && close(ends[1]) == 0);
    replace(STDIN_FILENO, ends[0]);
    OK(run(e, "get_char(a), peek_char(b)"));
    CHECK(next_line_is("bc\n"));
}

static void follows_output(void) {
    OK(run(e, "write(first), write(user_error, first)"));
    CHECK(freopen("out", "w", stdout) != NULL && freopen("errors", "w", stderr) != NULL);
    printf("1 ");
    OK(run(e, "write('2 ')"));
    printf("3 ");
    OK(run(e, "shell('printf 4')"));
    fprintf(stderr, "a ");
    OK(run(e, "write(user_error, b)"));
    CHECK(holds("out", "1 2 3 4") && holds("errors", "a b"));
    replace(STDOUT_FILENO, open("other", O_WRONLY | O_CREAT, 0600));
    OK(run(e, "write(moved)"));
    CHECK(holds("other", "moved") && holds("out", "1 2 3 4"));
}

static void gives_only_utf8(void) {
    save("\xe9", "");
    tllp_query query = answered(e, "directory_files('.', All), last(All, Name), exists_file(Name)");
    CHECK(subject_get_text(e, value(e, query, "Name"), NULL, NULL) == TLLP_WRONG_TYPE && says(e, "0xE9"));
    CHECK(subject_get_functor(e, value(e, query, "Name"), NULL, NULL) == TLLP_WRONG_TYPE);
    CHECK(reads(e, value(e, query, "Name"), "'\\4156351\\'"));
    OK(subject_query_close(e, query));
}

static void sets_no_handler(void) {
    const int signals[] = {SIGHUP, SIGINT, SIGTERM, SIGPIPE, SIGSEGV, SIGBUS, SIGCHLD};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        struct sigaction action;
        CHECK(sigaction(signals[i], NULL, &action) == 0);
        CHECK(action.sa_handler == SIG_DFL || (action.sa_handler == SIG_IGN && i < 3));
    }
}

int main(void) {
    e = start(0);
    shares_a_socket();
    for (int through_pipe = 0; through_pipe < 2; through_pipe++) {
        takes_turns_at_input(through_pipe);
        takes_turns_at_long_input(through_pipe);
    }
    save("last", "reopened.\n");
    CHECK(freopen("last", "r", stdin) != NULL);
    OK(run(e, "\\+ at_end_of_stream, read(reopened)"));
    gives_only_utf8();
    sets_no_handler();
    follows_output();
    subject_engine_free(e);
    return EXIT_SUCCESS;
}
