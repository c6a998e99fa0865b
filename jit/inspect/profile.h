/* What the profiler has measured, summed by source line, by specialization and by call path. */
#ifndef SY_JIT_INSPECT_PROFILE_H
#define SY_JIT_INSPECT_PROFILE_H

#include "engine/inspect/profiler.h"
#include "jit/inspect/survey.h"

/* Time leaves out compilation. Collections are shared out by the bytes that brought them on. */
typedef struct {
    uint64_t nanoseconds, bytes;
} sy_cost;

/* Of a line, or of an inference result. */
typedef struct {
    const sy_spot *spot; /* its compiled one with the most bytes, or else any */
    uint64_t spot_bytes; /* of that one */
    sy_cost charged;     /* a package's costs are charged to the program's line that used it */
    sy_cost direct;      /* they are left where they arose */
    sy_address_map bytes_by_column; /* of a line: what arose there, and what it is charged */
    uint64_t total_nanoseconds;     /* with all that it calls */
    uint32_t last_node;             /* that was added to that, counting from 1 */
} sy_account;

typedef struct {
    sy_account **items; /* the costliest first */
    uint32_t count, capacity;
} sy_accounts;

typedef struct sy_measured {
    sy_call_tree tree; /* without nodes if nothing was measured */
    uint64_t split[SY_ACTIVITY_COUNT];
    sy_cost whole;
    sy_accounts lines, inferences;
    sy_address_map by_source; /* to maps by line */
    sy_address_map by_inference;
} sy_measured;

/* Sets the survey's `measured`, and adds "profile". The subjects have their ids by then. */
void sy_survey_profile(sy_survey *survey, sy_item *root);
/* NULL if the line has cost nothing. */
const sy_account *sy_measured_line(const sy_measured *measured, const sy_source *source,
                                   uint32_t line);
/* The part of its line's bytes that one position has. */
uint64_t sy_measured_bytes(const sy_measured *measured, const sy_source *source,
                           sy_position position);

#endif
