/* An engine for each test of the public interface, and short ways to use it. */
#ifndef SY_TESTS_API_SUPPORT_H
#define SY_TESTS_API_SUPPORT_H

#include "switchyard.h"

#include <criterion/criterion.h>

extern sy_engine *engine;

void open_engine(void);
void close_engine(void);
void close_and_check_leaks(void);
void reopen_engine(sy_options options);

#define ENGINE_SUITE(name) TestSuite(name, .init = open_engine, .fini = close_and_check_leaks)

/* These fail the test, showing the error, unless the status is the one expected. */
void check_status(sy_status status, sy_status expected, const char *call);
#define OK(call) check_status(call, SY_OK, #call)
#define FAILS(expected, call) check_status(call, expected, #call)
#define REFUSED(call) FAILS(SY_ERROR_ARGUMENT, call)

/* A list of values and its length, as two arguments. */
#define VALUES(...) (sy_value[]){__VA_ARGS__}, sizeof((sy_value[]){__VA_ARGS__}) / sizeof(sy_value)

sy_value evaluate(const char *code);
sy_value string(const char *text);
sy_site *open_site(const char *function);
sy_value call(sy_site *site, const sy_value *arguments, size_t count);
sy_statistics statistics(void);

void expect_integer(sy_value value, int64_t expected);
void expect_float(sy_value value, double expected);
/* Compares `repr(value)`. */
void expect_shown(sy_value value, const char *expected);
void expect_in_message(const char *part);
/* Evaluates code that must fail, with a message that has this part. */
void expect_thrown(const char *code, const char *message);

#endif
