/*
 * Call sites and their inline caches: one entry, then a few, then the table
 * that all calls of the function share.
 *
 * Invariants:
 *  - A hit takes no lock and writes only to the calling thread.
 *  - Emptying a cache changes speed, never results.
 */
#ifndef SY_DISPATCH_SITE_H
#define SY_DISPATCH_SITE_H

#include "engine/dispatch/method.h"

typedef enum {
    SY_CACHE_EMPTY,
    SY_CACHE_MONOMORPHIC,
    SY_CACHE_POLYMORPHIC,
    SY_CACHE_MEGAMORPHIC
} sy_cache_state;

enum { SY_SEEN_LIMIT = 256 };

/* Zeroed memory on the heap is an empty site. */
typedef struct sy_call_site {
    /* The exact signatures that missed here, up to SY_SEEN_LIMIT. Under the engine's lock. */
    const sy_type **seen;
    uint32_t seen_count, seen_capacity;
    void *owner; /* the compiler's, for a site in machine code that it may want to improve */
} sy_call_site;

/*
 * Calls `arguments[0]`, which may be any value, builtins too, on the rest, in the
 * thread's world. Sites with an owner are sampled: see sy_compiler_site_sampled().
 */
sy_any sy_call_through(sy_thread *thread, sy_call_site *site, const sy_any *arguments,
                       uint32_t count);
/* The same without a site. */
sy_any sy_call_any(sy_thread *thread, const sy_any *arguments, uint32_t count);

sy_cache_state sy_call_site_state(const sy_call_site *site);

#endif
