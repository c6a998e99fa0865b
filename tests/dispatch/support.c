/* Runs source text in an engine for the tests. */
#include "tests/dispatch/support.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

sy_engine *open_engine(sy_jit_level jit) {
    sy_engine *engine = NULL;
    cr_assert_eq(sy_engine_open(&(sy_options){.size = sizeof(sy_options), .jit = jit}, &engine),
                 SY_OK);
    return engine;
}

void run(sy_engine *engine, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *code = NULL;
    int length = vasprintf(&code, format, arguments);
    va_end(arguments);
    cr_assert_geq(length, 0);
    if (sy_engine_evaluate(engine, code, NULL) != SY_OK)
        cr_assert_fail("%s\n%s", code, sy_error_last(engine)->report);
    free(code);
}

char *text_of(sy_engine *engine, const char *expression) {
    run(engine, "shown_text = string(%s)", expression);
    sy_value value;
    const char *text = "";
    size_t length = 0;
    cr_assert_eq(sy_global_get(engine, "shown_text", &value), SY_OK);
    cr_assert_eq(sy_value_text(engine, value, &text, &length), SY_OK);
    char *copy = strndup(text, length);
    sy_value_release(engine, value);
    return copy;
}

void expect_text(sy_engine *engine, const char *expression, const char *expected) {
    char *text = text_of(engine, expression);
    cr_expect_str_eq(text, expected, "%s gave\n%s\nand not\n%s", expression, text, expected);
    free(text);
}

sy_statistics statistics_of(sy_engine *engine) {
    sy_statistics statistics = {.size = sizeof statistics};
    cr_assert_eq(sy_engine_statistics(engine, &statistics), SY_OK);
    return statistics;
}

unsigned draw(uint64_t *seed, unsigned bound) {
    *seed = *seed * UINT64_C(6364136223846793005) + 1;
    return (unsigned)(*seed >> 33) % bound;
}
