/* An engine for each test, and what it has printed. */
#include "tests/support/evaluation.h"

#include <string.h>

#include "engine/runtime/error_report.h"
#include "engine/runtime/interpreter.h"
#include "engine/syntax/parse/decode.h"
#include "tests/support/leaks.h"

sy_engine *test_engine;

static char output[4096];

static void keep_output(void *data, int stream, const char *text, size_t length) {
    (void)data;
    (void)stream;
    size_t room = sizeof output - 1 - strlen(output);
    strncat(output, text, length < room ? length : room);
}

void open_engine(void) {
    sy_options options = {.size = sizeof options, .output = keep_output, .jit = SY_JIT_OFF};
    cr_assert_eq(sy_engine_open(&options, &test_engine), SY_OK);
}

void close_engine(void) {
    sy_engine_close(test_engine);
    check_leaks();
}

const sy_error *run_text(const char *bytes, size_t length) {
    output[0] = '\0';
    sy_program program = {sizeof program, .name = "string", .text = bytes, .length = length};
    return sy_engine_load(test_engine, &program, NULL) == SY_OK ? NULL : sy_error_last(test_engine);
}

const char *printed(void) {
    return output;
}

void expect_text_output(const char *bytes, size_t length, const char *expected) {
    const sy_error *error = run_text(bytes, length);
    if (error) cr_assert_fail("%.2000s\n%.2000s", bytes, error->report);
    cr_expect_str_eq(output, expected, "%.2000s\nprinted: %s\nexpected: %s", bytes, output,
                     expected);
}

void expect_output(const char *code, const char *expected) {
    expect_text_output(code, strlen(code), expected);
}

const sy_error *expect_error(const char *code, const char *type, const char *fragment) {
    cr_assert_neq(sy_engine_evaluate(test_engine, code, NULL), SY_OK, "%s\ndid not throw", code);
    const sy_error *error = sy_error_last(test_engine);
    cr_expect(strcmp(error->type, type) == 0 && strstr(error->message, fragment),
              "%s\nthrew %s: %s", code, error->type, error->message);
    return error;
}

const char *take_report(sy_thread *thread) {
    sy_text text = {.thread = thread};
    sy_any exception = sy_catch(thread);
    sy_report_error(&text, exception, thread->handled_trace);
    return text.bytes;
}

sy_any value_of(sy_thread *thread, const char *code) {
    const sy_source *source = sy_source_decode(thread, "test", code, strlen(code));
    sy_any value = sy_evaluate(thread, thread->engine->main, source);
    if (!value.type) cr_assert_fail("%s\n%s", code, take_report(thread));
    return value;
}
