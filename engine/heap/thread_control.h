/*
 * How host threads enter and leave an engine, and how they are stopped.
 *
 * An entry and a collection race as in Dekker's algorithm: one writes `entry` and
 * reads `stack_limit`, the other does the reverse. The collector pays for both
 * fences with membarrier(2), so that an entry is a few plain loads and stores.
 * Where that call is missing or fails, `entry_span` is 0 and every entry is slow.
 */
#ifndef SY_HEAP_THREAD_CONTROL_H
#define SY_HEAP_THREAD_CONTROL_H

#include "engine/heap/engine.h"

#define SY_RARELY(condition) __builtin_expect(!!(condition), 0)

enum { SY_RECENT_ENGINES = 4 };

/* What a host thread remembers of the engines that it entered last, the latest first. */
typedef struct {
    struct sy_recent_engine {
        uint64_t id;
        sy_thread *thread;
    } engines[SY_RECENT_ENGINES];
    uint64_t owner;
} sy_thread_memo;

/* The model gives it one offset from the thread pointer in all threads. */
extern _Thread_local sy_thread_memo sy_this_thread
    __attribute__((tls_model("initial-exec"), visibility("hidden")));

/* Gives the engine its id, too. */
bool sy_threads_open(sy_engine *engine);
void sy_threads_close(sy_engine *engine);

/*
 * Takes the calling thread inside, with `frame` above all that it will put on the
 * stack there. NULL if that needs more than the usual steps.
 */
static inline sy_thread *sy_thread_enter_quickly(uint64_t engine_id, uintptr_t frame) {
    if (SY_RARELY(sy_this_thread.engines[0].id != engine_id)) return NULL;
    sy_thread *thread = sy_this_thread.engines[0].thread;
    if (SY_RARELY(atomic_load_explicit(&thread->entry, memory_order_relaxed))) return NULL;
    atomic_store_explicit(&thread->entry, frame, memory_order_relaxed);
    atomic_signal_fence(memory_order_seq_cst);
    uintptr_t limit = atomic_load_explicit(&thread->stack_limit, memory_order_acquire);
    if (SY_RARELY(frame - limit >= thread->entry_span)) {
        atomic_store_explicit(&thread->entry, 0, memory_order_release);
        return NULL;
    }
    thread->world = atomic_load_explicit(thread->world_source, memory_order_acquire);
    return thread;
}

static inline void sy_thread_leave_quickly(sy_thread *thread) {
    atomic_store_explicit(&thread->entry, 0, memory_order_release);
}

/* The calling thread's state, made if need be. NULL if memory ran out. */
sy_thread *sy_thread_find(sy_engine *engine);

/* Enters in any case. A thread that is inside already stays in its world. */
sy_thread *sy_thread_enter(sy_engine *engine, uintptr_t frame);
void sy_thread_leave(sy_thread *thread);

/*
 * Takes a thread inside as a guest, when a quick entry was refused. It never waits, and
 * fails if the stack is unknown or nearly used up. The thread leaves quickly.
 */
bool sy_thread_enter_as_guest(sy_thread *thread, uintptr_t frame);

/* Whether frames of the engine's lie beyond the thread's latest entry. */
static inline bool sy_thread_is_nested(const sy_thread *thread) {
    return thread->nesting || thread->segments;
}

/* Says which stack the thread now runs on. */
void sy_thread_set_stack(sy_thread *thread, sy_stack_bounds bounds);

/* Both are safe in a signal handler. A thread that is not computing is not affected. */
void sy_thread_cancel(sy_thread *thread);
void sy_threads_cancel(sy_engine *engine);

/* Returns once all other threads are outside or guests, and keeps them so until resumed. */
void sy_threads_stop(sy_thread *thread);
void sy_threads_resume(sy_thread *thread);

#endif
