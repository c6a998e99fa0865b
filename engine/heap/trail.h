/*
 * A thread's trail: the source line that each of its frames is at, for the profiler.
 *
 * Only its thread writes a trail, and only while the engine `keeps_trails`. A sampler reads it
 * at any moment without stopping the thread, so a sample favours no poll or call.
 *
 * Invariants:
 *  - A slot holds NULL or a spot that lasts until the engine closes, so a stale one does no harm.
 *  - A frame restores the depth that it found, which also mends what a callee left.
 *  - Compiled methods of one function that call each other, a *family*, share a slot. So a
 *    recursive call, which a profile folds anyway, neither takes a slot nor gives one back.
 *  - The frames beyond SY_TRAIL_LIMIT share the last slot.
 *  - Threads may lose some of each other's counts of bytes, which costs less than waiting.
 */
#ifndef SY_HEAP_TRAIL_H
#define SY_HEAP_TRAIL_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What a thread is doing. From MISS on, each claims all that it calls. Columns: constant, name. */
#define SY_ACTIVITIES(X)                                                                           \
    X(OTHER, "other")                                                                              \
    X(COMPILED, "compiled")                                                                        \
    X(INTERPRETER, "interpreter")                                                                  \
    X(MISS, "misses")                                                                              \
    X(COMPILATION, "compilation")                                                                  \
    X(COLLECTION, "collection")

typedef enum {
#define X(constant, name) SY_ACTIVITY_##constant,
    SY_ACTIVITIES(X)
#undef X
        SY_ACTIVITY_REPORT, /* which is left out of the profile */
    SY_ACTIVITY_COUNT = SY_ACTIVITY_REPORT
} sy_activity;

/* A position outside the prelude, or without `code` just an activity. */
typedef struct sy_spot {
    sy_activity activity;
    uint32_t line, column;
    const struct sy_code *code;
    struct sy_spot *outer;      /* that it was inlined into, or NULL */
    struct sy_spot *own;        /* the innermost of it and those that is in no package, or NULL */
    const struct sy_body *body; /* these two in compiled code */
    const struct sy_compilation *version; /* that holds the body */
    _Atomic uint64_t bytes;               /* allocated here */
    _Atomic uint64_t package_bytes;       /* allocated at spots without an `own`, on its behalf */
    struct sy_spot *next;                 /* in the engine's list */
} sy_spot;

enum { SY_TRAIL_LIMIT = 255, SY_TRAIL_FAMILY_SHIFT = 32 };

typedef struct {
    _Atomic uint64_t top; /* the depth; above it, the id of the last slot's family, or 0 */
    _Atomic(sy_spot *) slots[SY_TRAIL_LIMIT + 1]; /* slot 0 is not used */
    uint64_t sampled_at; /* these two are the sampler's: the processor time, and whose it is */
    int sampled_id;
} sy_trail;

/* By activity. Nothing writes them. */
extern const sy_spot sy_activity_spots[];

static inline uint64_t sy_trail_depth(const sy_trail *trail) {
    return atomic_load_explicit(&trail->top, memory_order_relaxed) & SY_TRAIL_LIMIT;
}

/* Says where the frame that found `depth` is now. */
static inline void sy_trail_set(sy_trail *trail, uint64_t depth, const sy_spot *spot) {
    if (depth < SY_TRAIL_LIMIT) depth++;
    atomic_store_explicit(&trail->slots[depth], (sy_spot *)spot, memory_order_release);
    atomic_store_explicit(&trail->top, depth, memory_order_release);
}

static inline void sy_trail_leave(sy_trail *trail, uint64_t depth) {
    atomic_store_explicit(&trail->top, depth, memory_order_relaxed);
}

struct sy_thread;

/* Starts an activity, if trails are kept. Gives what sy_trail_leave() takes. */
uint64_t sy_trail_enter(struct sy_thread *thread, sy_activity activity);
/* Charges an allocation to the line that the thread is at, unless it is the engine's own. */
void sy_trail_charge(struct sy_thread *thread, uint64_t size);

#endif
