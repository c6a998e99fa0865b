/* A universe with the example families for each test, and assertions over type expressions. */
#ifndef SY_TESTS_TYPESYS_FIXTURE_H
#define SY_TESTS_TYPESYS_FIXTURE_H

#include <criterion/criterion.h>

#include "tests/typesys/reader.h"

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])

/* Criterion runs each test in a process of its own. */
extern reader *in;

void open_examples(void);
void close_examples(void);

/* The type that `text` spells, which must be well formed. */
const sy_type *type(const char *text);
void expect_shown(const sy_type *actual, const char *expected);
/* Forming `text` must fail with `fault` and a message that contains `words`. */
void expect_refused(const char *text, sy_fault fault, const char *words);

typedef struct {
    const char *left, *right;
    bool holds;
} relation_case;

void expect_relation(bool (*relation)(sy_query *, const sy_type *, const sy_type *),
                     const relation_case *cases, size_t count);

#define EXPECT_RELATION(relation, ...)                                                             \
    expect_relation(relation, (const relation_case[]){__VA_ARGS__},                                \
                    COUNT_OF(((const relation_case[]){__VA_ARGS__})))

#endif
