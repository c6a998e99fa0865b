/*
 * A host thread's state in one engine. Nearly every function takes it first.
 *
 * A function that fails stores the exception in its thread and returns NULL,
 * false or SY_NO_VALUE. Compiled code reads the fields down to `runs`.
 */
#ifndef SY_RUNTIME_THREAD_H
#define SY_RUNTIME_THREAD_H

#include "engine/runtime/heap.h"

/* Saves the world that a thread left for another, which thereby stays live. */
typedef struct sy_world_scope {
    sy_age world;
    struct sy_world_scope *outer;
} sy_world_scope;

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
    uint64_t hits;            /* of inline caches */
    sy_heap_run runs[2][SY_HEAP_SMALL_CLASSES]; /* [scanned][(size - 1) / granule] */

    sy_engine *engine;
    const sy_known_types *known;
    sy_query query;
    sy_world_scope *scope;
    sy_age transaction_world; /* the newest of its open transaction, or 0 */
    struct sy_trace *trace;   /* of the exception in flight */
    sy_any handled;           /* the exception that was caught last, for rethrow() */
    struct sy_trace *handled_trace;
};

/*
 * The slow side of a stack check or a loop's poll. Stops for a collection if
 * one waits. False after throwing StackOverflowError or on a cancellation.
 */
bool sy_thread_attend(sy_thread *thread);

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
 * The engine's lock is recursive, and guards every definition, miss and
 * compilation. A thread that waits for it does not hold up a collection.
 */
void sy_thread_lock(sy_thread *thread);
void sy_thread_unlock(sy_thread *thread);

/*
 * Runs `work` with at least 4 MB of stack, on another stack if this one has too
 * little. False if that stack could not be had.
 */
bool sy_thread_with_room(sy_thread *thread, void (*work)(sy_thread *, void *), void *data);

/* Runs `work`, which must not touch the heap, while collections go ahead without this thread. */
void sy_thread_outside_heap(sy_thread *thread, void (*work)(void *), void *data);

#endif
