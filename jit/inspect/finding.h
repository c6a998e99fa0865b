/* A finding, as findings.c makes it and ranking.c reports it. */
#ifndef SY_JIT_INSPECT_FINDING_H
#define SY_JIT_INSPECT_FINDING_H

#include "jit/inspect/profile.h"

/* Columns: constant, name, whether it is a hint. */
#define SY_FINDING_KINDS(X)                                                                        \
    X(BOX, "boxed capture", false)                                                                 \
    X(UNSTABLE, "unstable variable", false)                                                        \
    X(DYNAMIC, "dynamic call", false)                                                              \
    X(ALLOCATION, "allocation in a loop", false)                                                   \
    X(GARBAGE, "allocation", false)                                                                \
    X(SCALAR, "loop not vectorized", false)                                                        \
    X(RECOMPILED, "recompiled", false)                                                             \
    X(ORDERED_SUM, "loop not vectorized", true)

typedef enum {
#define X(constant, ...) SY_FINDING_##constant,
    SY_FINDING_KINDS(X)
#undef X
        SY_FINDING_COUNT
} sy_finding_kind;

/* A cost is nothing below one of so many shares of the whole, and bytes below so many. */
enum { SY_SHARES = 100, SY_BYTES_NOTED = 1000000 };

typedef struct {
    sy_finding_kind kind;
    const sy_inference *inference; /* the first in which it was found */
    sy_position position;
    uint64_t heat;
    uint32_t order;
    sy_text message;
    const char *advice;
    uint32_t last_line; /* of a loop, whose cost is that of all its lines */
    sy_cost cost;
} sy_finding;

/* Measures and sorts the findings, and adds "findings", "hints" and "silenced". */
void sy_survey_rank(sy_survey *survey, sy_item *root, sy_finding **all, uint32_t count);

#endif
