/* An engine for each test of the public interface, and short ways to use it. */
#include "tests/api/support.h"

#include "tests/support/leaks.h"

#include <string.h>

sy_engine *engine;

void open_engine(void) {
    OK(sy_engine_open(NULL, &engine));
}

void close_engine(void) {
    sy_engine_close(engine);
    engine = NULL;
}

void close_and_check_leaks(void) {
    close_engine();
    check_leaks();
}

void reopen_engine(sy_options options) {
    close_engine();
    options.size = sizeof options;
    OK(sy_engine_open(&options, &engine));
}

void check_status(sy_status status, sy_status expected, const char *call) {
    if (status == expected) return;
    const char *details = status == SY_OK ? "" : sy_error_last(engine)->report;
    cr_assert_fail("%s gave '%s', not '%s'\n%s", call, sy_status_text(status),
                   sy_status_text(expected), details);
}

sy_value evaluate(const char *code) {
    sy_value result;
    check_status(sy_engine_evaluate(engine, code, &result), SY_OK, code);
    return result;
}

sy_value string(const char *text) {
    sy_value result;
    OK(sy_value_string(engine, text, strlen(text), &result));
    return result;
}

sy_site *open_site(const char *function) {
    sy_site *site;
    OK(sy_site_open(engine, evaluate(function), NULL, 0, &site));
    return site;
}

sy_value call(sy_site *site, const sy_value *arguments, size_t count) {
    sy_value result;
    OK(sy_site_call(site, arguments, count, &result));
    return result;
}

sy_statistics statistics(void) {
    sy_statistics counts = {.size = sizeof counts};
    OK(sy_engine_statistics(engine, &counts));
    return counts;
}

void expect_integer(sy_value value, int64_t expected) {
    cr_assert_eq(value.kind, SY_VALUE_INT64, "kind %u, not the integer %ld", value.kind, expected);
    cr_assert_eq(value.as.int64, expected, "%ld, not %ld", value.as.int64, expected);
}

void expect_float(sy_value value, double expected) {
    cr_assert_eq(value.kind, SY_VALUE_FLOAT64, "kind %u, not the float %g", value.kind, expected);
    cr_assert_eq(value.as.float64, expected, "%g, not %g", value.as.float64, expected);
}

void expect_shown(sy_value value, const char *expected) {
    sy_value shown;
    const char *text;
    OK(sy_value_call(engine, evaluate("repr"), &value, 1, &shown));
    OK(sy_value_text(engine, shown, &text, NULL));
    cr_assert_str_eq(text, expected, "%s, not %s", text, expected);
    sy_value_release(engine, shown);
}

void expect_in_message(const char *part) {
    const char *message = sy_error_last(engine)->message;
    cr_assert(strstr(message, part), "'%s' lacks '%s'", message, part);
}

void expect_thrown(const char *code, const char *message) {
    cr_assert(sy_engine_evaluate(engine, code, NULL) != SY_OK, "%s did not fail", code);
    expect_in_message(message);
}
