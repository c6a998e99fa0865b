/* When the next collection is due, and which kind it is. Sizes are in bytes. */
#ifndef SY_HEAP_PACING_H
#define SY_HEAP_PACING_H

#include "engine/heap/mark.h"
#include "engine/heap/thread.h"

/* Sizes of blocks, by whether a collection must read them. */
typedef struct {
    size_t plain, scanned;
} sy_amount;

typedef struct {
    sy_amount live, old;             /* after the last collection */
    sy_amount proven;                /* what the last full one found live */
    size_t allocated;                /* since that */
    size_t retraced;                 /* by quick ones since the last promotion */
    size_t sifted;                   /* by all quick ones */
    size_t quick_traced;             /* by the last quick one */
    uint32_t streak;                 /* full ones since that */
    uint64_t renewal;                /* the collection at which the watch was last renewed */
    bool was_watched;                /* for writes, after the last collection */
    size_t least_in_use;             /* after any since the last census */
    uint64_t census_changes;         /* what the engine had made and defined by then */
    sy_age census_world, last_world; /* the newest then, and at the last collection */
} sy_pacing;

/* Small enough for the cache to hold what is reused. */
enum { SY_LEAST_BUDGET = 8 * 1024 * 1024 };

bool sy_pacing_may_be_quick(const sy_engine *engine);
/* Whether a quick collection that has done this work should make its survivors old. */
bool sy_pacing_promotes(const sy_engine *engine, sy_marking_work work);
/* Whether reading old blocks has cost enough that watching them for writes would pay. */
bool sy_pacing_wants_watch(const sy_engine *engine);
/* Whether to leave some free cells among old ones unused, so that their pages stay unwritten. */
bool sy_pacing_spares_old_pages(const sy_engine *engine);
/* Whether enough sifting has passed to pay for the faults of watching all anew. Notes a yes. */
bool sy_pacing_renews_watch(sy_engine *engine);
/* After a collection: sets the budget, and asks for a census if one is due. */
void sy_pacing_plan(sy_thread *thread, sy_marking_work work, bool was_quick, bool was_census);

#endif
