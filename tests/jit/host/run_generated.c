/*
 * Runs generated source from standard input, and calls its functions through typed pointers.
 *
 * usage: run-generated LEVEL      0 interprets; 1 to 3 are the levels of the JIT
 *
 * Two kinds of comment line are commands, carried out once the source before them has run:
 *   #open SHAPE FUNCTION    makes the pointer, in place of the one before
 *   #call X N               calls it from outside the engine, and prints the result or the error
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/include/switchyard.h"

/* Columns: name, then the result and the two parameters, each in C and in the language. */
#define SHAPES(X)                                                                                  \
    X(integers, int64_t, "Int64", int64_t, "Int64", int64_t, "Int64")                              \
    X(doubles, double, "Float64", double, "Float64", int64_t, "Int64")                             \
    X(narrow, float, "Float32", int8_t, "Int8", int64_t, "Int64")                                  \
    X(test, bool, "Bool", float, "Float32", int64_t, "Int64")

#define X(name, result, result_name, first, first_name, second, second_name)                       \
    static long double call_##name(sy_any_function *address, long x, long n) {                     \
        return (long double)((result(*)(first, second))address)((first)x, (second)n);              \
    }
SHAPES(X)
#undef X

typedef struct {
    const char *name, *types[3];
    long double (*call)(sy_any_function *address, long x, long n);
} shape;

static const shape shapes[] = {
#define X(name, result, result_name, first, first_name, second, second_name)                       \
    {#name, {result_name, first_name, second_name}, call_##name},
    SHAPES(X)
#undef X
};

typedef struct {
    sy_engine *engine;
    sy_pointer *pointer;
    const shape *shape;
} host;

static void fail(const char *message) {
    (void)fprintf(stderr, "%s\n", message);
    exit(1);
}

static void require(const host *state, sy_status status) {
    if (status != SY_OK) fail(sy_error_last(state->engine)->report);
}

static sy_value evaluate(const host *state, const char *code) {
    sy_value value;
    require(state, sy_engine_evaluate(state->engine, code, &value));
    return value;
}

static void open_pointer(host *state, const char *words) {
    size_t length = strcspn(words, " ");
    state->shape = NULL;
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++)
        if (strncmp(shapes[i].name, words, length) == 0) state->shape = &shapes[i];
    if (!state->shape) fail("unknown shape");
    const char *const *types = state->shape->types;
    sy_pointer_parameter parameters[] = {{.type = evaluate(state, types[1])},
                                         {.type = evaluate(state, types[2])}};
    sy_pointer_close(state->pointer);
    require(state, sy_pointer_open(state->engine, evaluate(state, words + length), parameters, 2,
                                   evaluate(state, types[0]), &state->pointer));
}

static void call_pointer(const host *state, char *words) {
    if (!state->pointer) fail("no pointer is open");
    long x = strtol(words, &words, 10), n = strtol(words, NULL, 10);
    sy_error_clear(state->engine);
    long double result = state->shape->call(sy_pointer_address(state->pointer), x, n);
    const sy_error *error = sy_error_last(state->engine);
    /* The sign of a NaN means nothing. */
    printf("%.21Lg %s\n", isnan(result) ? (long double)NAN : result, error ? error->type : "");
}

/* Runs the source up to the next command, and that. Gives what is left, or NULL at the end. */
static char *run_piece(host *state, char *source) {
    char *command = strstr(source, "\n#");
    if (command) *command = '\0';
    if (*source) require(state, sy_engine_evaluate(state->engine, source, NULL));
    if (!command) return NULL;
    char *end = command + 1 + strcspn(command + 1, "\n"), ending = *end;
    *end = '\0';
    if (strncmp(command + 1, "#open ", 6) == 0) open_pointer(state, command + 7);
    if (strncmp(command + 1, "#call ", 6) == 0) call_pointer(state, command + 7);
    *end = ending;
    return end;
}

int main(int count, char **arguments) {
    if (count != 2 || strlen(arguments[1]) != 1 || !strchr("0123", arguments[1][0]))
        fail("usage: run-generated LEVEL");
    char *source = NULL;
    size_t capacity = 0;
    if (getdelim(&source, &capacity, '\0', stdin) < 0) fail("there is no source");
    /* So that a crash shows which program was running. */
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    host state = {0};
    sy_options options = {sizeof options, .jit = SY_JIT_OFF + (arguments[1][0] - '0')};
    if (sy_engine_open(&options, &state.engine) != SY_OK) fail("the engine does not open");
    for (char *rest = source; rest;)
        rest = run_piece(&state, rest);
    sy_engine_close(state.engine);
    free(source);
    return 0;
}
