/* What the files of this folder share for one engine, all of it under the engine's lock. */
#ifndef SY_DISPATCH_STATE_H
#define SY_DISPATCH_STATE_H

#include "engine/dispatch/cache.h"
#include "engine/dispatch/invalidation.h"
#include "engine/dispatch/table.h"
#include "engine/runtime/error.h"
#include "engine/runtime/thread_control.h"

/* The worlds from one `@implements` to the next. */
typedef struct sy_era {
    sy_validity validity;
    struct sy_era *earlier;
} sy_era;

typedef struct sy_dispatch {
    sy_cache cache;         /* behind every call site; read without the lock */
    sy_address_map lookups; /* from a signature to the first of its lookups */
    sy_table *tables;
    uint64_t places;   /* how many places in the order of definition have been given out */
    uint64_t searches; /* of indexes */
    uint64_t examined; /* the work of those: nodes and items looked at */

    sy_era *era;
    sy_table protocol_users; /* watched by the lookups that involve a protocol */

    sy_age *revealed; /* the worlds whose numbers a program has seen */
    uint32_t revealed_count, revealed_capacity;
    struct sy_undo *undo;

    size_t ended_count; /* facts that have ended since the last reclamation */
    size_t kept_count;  /* methods and lookups that it left */
    sy_age *survivors;  /* the worlds that it kept callable, in order */
    uint32_t survivor_count;

    sy_cause cause; /* of what is being ended now */
    sy_invalidation *log;
    uint32_t log_count, log_capacity;
} sy_dispatch;

/* Throws what a fault in a query of one's own stands for. True if there is none. */
static inline bool sy_query_check(sy_thread *thread, const sy_query *query) {
    if (query->fault == SY_FAULT_NONE) return true;
    thread->query = *query;
    sy_throw_fault(thread);
    return false;
}

/* A thread's exception, set aside while work goes on whose own failure must not show. */
typedef struct {
    sy_any exception;
    struct sy_trace *trace;
    bool cancelled;
} sy_quiet;

static inline sy_quiet sy_quiet_begin(sy_thread *thread) {
    sy_quiet quiet = {thread->exception, thread->trace, thread->cancelled};
    thread->exception = SY_NO_VALUE;
    thread->cancelled = false;
    return quiet;
}

/* A cancellation that the work took is asked for again. */
static inline void sy_quiet_end(sy_thread *thread, sy_quiet quiet) {
    if (thread->cancelled) sy_thread_cancel(thread);
    thread->exception = quiet.exception;
    thread->trace = quiet.trace;
    thread->cancelled = quiet.cancelled;
}

/* Lets go of what no live world can reach, if enough has ended. Never fails. */
void sy_dispatch_reclaim(sy_thread *thread);

#endif
