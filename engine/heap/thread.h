/*
 * A host thread's state in one engine. Nearly every function takes it first.
 *
 * A function that fails stores the exception in its thread and returns NULL,
 * false or SY_NO_VALUE. Compiled code reads the fields down to `runs`.
 *
 * A thread is *inside* the engine while it may touch the heap. A collection waits
 * until every other thread is outside, which each goes at its next stack check.
 * The exception is a *guest*: a thread in code that neither allocates nor stores
 * a reference, which runs on beside a collection. See thread.c.
 */
#ifndef SY_HEAP_THREAD_H
#define SY_HEAP_THREAD_H

#include "engine/heap/float_modes.h"
#include "engine/heap/heap.h"
#include "engine/heap/trail.h"

/* Saves the world that a thread left for another, which thereby stays live. */
typedef struct sy_world_scope {
    sy_age world;
    struct sy_world_scope *outer;
} sy_world_scope;

/* The usable part of a stack. A margin below `limit` is left to code that does not check. */
typedef struct {
    uintptr_t limit, high;
} sy_stack_bounds;

/* Frames of the engine's that wait while their thread is outside, or on another stack. */
typedef struct sy_stack_segment {
    sy_heap_range range;
    struct sy_stack_segment *outer;
} sy_stack_segment;

/* An exception that has reached the host. */
typedef struct {
    int status; /* a sy_status */
    sy_any exception;
    struct sy_trace *trace;
    const void *details; /* a sy_error, once the host has asked for it */
} sy_failure;

enum { SY_GUEST_FRAME_WORDS = 512, SY_RECENT_TUPLES = 64, SY_LOAN_DEPTH = 64 };

struct sy_thread {
    /*
     * The stack pointer must stay above this. Another thread asks for attention
     * by setting it to UINTPTR_MAX, so one compare checks for both.
     */
    _Atomic uintptr_t stack_limit;
    sy_age world;
    sy_any exception;         /* in flight */
    bool cancelled;           /* the exception is a cancellation, which no handler may catch */
    int32_t sample_countdown; /* dynamic calls until this thread samples a call site */
    int32_t tick_countdown;   /* instructions of quick code until it samples that */
    uint64_t hits;            /* of inline caches */
    _Atomic uintptr_t entry;  /* the top of the running frames while inside, otherwise 0 */
    uintptr_t entry_span;     /* how far above `stack_limit` a quick entry may be made */
    const _Atomic sy_age *world_source;               /* the world that an entry starts in */
    sy_heap_run runs[SY_HEAP_KINDS][SY_HEAP_CLASSES]; /* [kind][(size - 1) / granule] */

    const sy_any *lender; /* arguments that have room for a result: see jit/emit/results.c */

    sy_engine *engine;
    const sy_known_types *known;
    sy_query query;
    sy_world_scope *scope;
    sy_age transaction_world; /* the newest of its open transaction, or 0 */
    struct sy_trace *trace;   /* of the exception in flight */
    sy_any handled;           /* the exception that was caught last */
    struct sy_trace *handled_trace;
    const struct sy_catching *catching;     /* the innermost running `catch` block */
    const struct sy_running_frame *frame;   /* the innermost that is interpreted */
    struct sy_load *load;                   /* of the named program that is running, or NULL */
    const struct sy_evaluation *evaluation; /* the files being included */
    sy_any scheduler;                       /* the prelude's queue of this thread's tasks */
    sy_failure failure;                     /* the last that was returned to the host */
    _Atomic sy_age selected_world;          /* that the host chose for this thread, or 0 */
    struct sy_handle *free_handles;
    uint32_t free_handle_count;

    struct sy_page *pages[SY_HEAP_KINDS][SY_HEAP_CLASSES]; /* where each of `runs` lies */
    uint64_t allocated;                                    /* bytes, with all of each run counted */
    uint32_t measurements;                                 /* of allocation, that are under way */
    uint64_t unmeasured; /* bytes that the engine allocated for itself during those */

    sy_stack_bounds stack, own_stack; /* the one in use, and the one that the system gave */
    sy_stack_segment *segments;
    struct sy_stack *spare_stack;
    struct sy_fiber *fiber;  /* of the task that is running, or NULL */
    bool is_loading_prelude; /* it is running a statement of the prelude's */
    bool is_settling;        /* in a call that wants the best code now: see policy.h */
    uint32_t tick_samples;   /* of quick code, so far */
    uint32_t lock_depth;
    sy_float_modes hosts_modes; /* while it holds the lock */
    uint32_t nesting;           /* entries made while inside already */
    atomic_bool must_cancel;
    uint32_t grace; /* the polls that a cancellation must still let pass */

    _Atomic uint64_t owner; /* identifies the host thread; 0 once that has ended */
    int process_id, system_id;
    sy_thread *next; /* in the engine's list, which only grows */

    const void *left_code; /* that took it outside last, and may not have returned yet */
    uint64_t loan_depth, loans[SY_LOAN_DEPTH];      /* see dispatch/cache/c_function.h */
    const sy_type *recent_tuples[SY_RECENT_TUPLES]; /* by a hash of their elements */
    _Atomic uint64_t guest_stop;                    /* the stop that `guest_frames` answer */
    uintptr_t guest_frames[SY_GUEST_FRAME_WORDS];
    sy_trail trail;
};

/*
 * The slow side of a stack check or a loop's poll. Stops for a collection if
 * one waits. False after throwing StackOverflowError or on a cancellation.
 */
bool sy_thread_attend(sy_thread *thread);

/* The same for code that may be a guest, which does not stop. */
bool sy_thread_attend_as_guest(sy_thread *thread);
/* Stops for a collection if one waits or runs. The thread is then no guest. */
void sy_thread_give_way(sy_thread *thread);

static inline bool sy_thread_check_stack(sy_thread *thread) {
    uintptr_t limit = atomic_load_explicit(&thread->stack_limit, memory_order_relaxed);
    return (uintptr_t)__builtin_frame_address(0) > limit || sy_thread_attend(thread);
}

/* The thread's query, cleared of faults, in the thread's world. */
sy_query *sy_thread_query(sy_thread *thread);

static inline void sy_world_enter(sy_thread *thread, sy_world_scope *scope, sy_age world) {
    *scope = (sy_world_scope){thread->world, thread->scope};
    thread->scope = scope;
    thread->world = world;
}

static inline void sy_world_leave(sy_thread *thread, const sy_world_scope *scope) {
    thread->world = scope->world;
    thread->scope = scope->outer;
}

/*
 * The engine's lock is recursive, and guards every definition, miss, inference
 * and emission. A thread that waits for it does not hold up a collection. One
 * that holds it has the usual floating-point modes.
 */
void sy_thread_lock(sy_thread *thread);
bool sy_thread_try_lock(sy_thread *thread);
void sy_thread_unlock(sy_thread *thread);

/*
 * Runs `work` with at least 4 MB of stack, on another stack if this one has too
 * little. False if that stack could not be had.
 */
bool sy_thread_with_room(sy_thread *thread, void (*work)(sy_thread *, void *), void *data);

/* Runs `work`, which must not touch the heap, while collections go ahead without this thread. */
void sy_thread_outside_heap(sy_thread *thread, void (*work)(void *), void *data);

/* Keeps the worlds of a chain of scopes live while no thread is in them. */
typedef struct sy_world_hold {
    const sy_world_scope *scope;
    struct sy_world_hold *next, **link;
} sy_world_hold;

void sy_world_hold_add(sy_engine *engine, sy_world_hold *hold);
void sy_world_hold_remove(sy_engine *engine, sy_world_hold *hold);

/*
 * Tells `visit` of each world that a thread or a started task is in, or will return
 * to. The other threads are stopped meanwhile, so `visit` must not allocate.
 */
typedef void sy_world_visitor(void *data, sy_age world);
void sy_thread_visit_worlds(sy_thread *thread, sy_world_visitor *visit, void *data);

/* The first of all the threads that have entered an engine. */
sy_thread *sy_threads_first(const sy_engine *engine);

#endif
