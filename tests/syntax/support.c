/* The helpers of the tests of syntax. */
#include "tests/syntax/support.h"

#include <string.h>

sy_engine *test_engine;

static char output[1024];

static void keep_output(void *data, int stream, const char *bytes, size_t length) {
    (void)data;
    (void)stream;
    size_t room = sizeof output - 1 - strlen(output);
    strncat(output, bytes, length < room ? length : room);
}

void open_engine(void) {
    sy_options options = {.size = sizeof options, .output = keep_output, .jit = SY_JIT_OFF};
    cr_assert_eq(sy_engine_open(&options, &test_engine), SY_OK);
}

void close_engine(void) {
    sy_engine_close(test_engine);
}

/* NULL if the source ran to its end. */
static const sy_error *run(text source) {
    output[0] = '\0';
    sy_program program = {
        .size = sizeof program, .name = "test.jl", .text = source.bytes, .length = source.length};
    return sy_engine_load(test_engine, &program, NULL) == SY_OK ? NULL : sy_error_last(test_engine);
}

void expect_output(text source, const char *expected) {
    const sy_error *error = run(source);
    cr_expect_null(error, "%.200s\nthrew %.200s", source.bytes, error ? error->message : "");
    cr_expect_str_eq(output, expected, "%.200s\nprinted %s", source.bytes, output);
}

void expect_refusal(text source, uint32_t line, uint32_t column, const char *fragment) {
    const sy_error *error = run(source);
    if (!error) {
        cr_expect_fail("%.200s\nwas accepted", source.bytes);
        return;
    }
    cr_expect(strcmp(error->type, "ParseError") == 0 && strstr(error->message, fragment) &&
                  (line == 0 || (error->line == line && error->column == column)),
              "%.200s\nthrew at %u:%u %.200s", source.bytes, error->line, error->column,
              error->message);
}
