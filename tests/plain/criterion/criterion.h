/*
 * Stands in for the part of Criterion that the thread tests use. Criterion itself cannot start
 * under ThreadSanitizer, because it maps memory at addresses that the sanitizer keeps.
 */
#ifndef SY_TESTS_PLAIN_CRITERION_H
#define SY_TESTS_PLAIN_CRITERION_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    void (*init)(void), (*fini)(void);
} plain_suite;

typedef struct plain_test {
    const char *name;
    const plain_suite *suite;
    void (*run)(void);
    const struct plain_test *next;
} plain_test;

extern const plain_test *plain_tests;

#define TestSuite(suite, ...) static const plain_suite suite##_suite = {__VA_ARGS__}

#define Test(suite, name)                                                                          \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void add_##name(void) {                                    \
        static plain_test test = {#name, &suite##_suite, name, NULL};                              \
        test.next = plain_tests;                                                                   \
        plain_tests = &test;                                                                       \
    }                                                                                              \
    static void name(void)

#define cr_assert_fail(...)                                                                        \
    (fprintf(stderr, "%s:%d: failed.", __FILE__, __LINE__), fprintf(stderr, " " __VA_ARGS__),      \
     exit(EXIT_FAILURE))
#define cr_assert(condition, ...) ((condition) ? (void)0 : cr_assert_fail(__VA_ARGS__))
#define cr_assert_eq(left, right, ...) cr_assert((left) == (right), __VA_ARGS__)
#define cr_assert_null(pointer, ...) cr_assert(!(pointer), __VA_ARGS__)
#define cr_assert_str_eq(left, right, ...) cr_assert(!strcmp(left, right), __VA_ARGS__)

#endif
