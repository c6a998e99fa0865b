/*
 * Call sites and their inline caches: one entry, then a few, then a hash table.
 * A host's site has the table from the start. Behind them all stands a table that every call in the
 * engine shares.
 *
 * Invariants:
 *  - A hit takes no lock and, unless the engine is inspected, writes only to the
 *    calling thread.
 *  - Emptying a cache changes speed, never results.
 */
#ifndef SY_DISPATCH_CACHE_SITE_H
#define SY_DISPATCH_CACHE_SITE_H

#include "engine/dispatch/cache/cache.h"

typedef enum {
    SY_CACHE_EMPTY,
    SY_CACHE_MONOMORPHIC,
    SY_CACHE_POLYMORPHIC,
    SY_CACHE_MEGAMORPHIC
} sy_cache_state;

enum { SY_POLYMORPHIC_LIMIT = 4 };

/* Zeroed memory on the heap is an empty site. */
typedef struct sy_call_site {
    /* The first entry again, unless the site is megamorphic or its hits are counted. */
    _Atomic(const sy_cache_entry *) first;
    _Atomic(const sy_cache_entry *) few[SY_POLYMORPHIC_LIMIT];
    sy_cache many;

    /* The exact signatures that missed here, up to SY_SEEN_LIMIT. Under the engine's lock. */
    const sy_type **seen;
    _Atomic uint32_t seen_count; /* which the policy reads without it */
    uint32_t seen_capacity;
    bool is_hosts; /* what misses here is compiled at once, and all is in `many`, not in `few` */
    void *owner;   /* the compiler's, for a site in machine code that it may want to improve */
    _Atomic uint64_t hits, misses; /* counted only while the engine is inspected */
} sy_call_site;

/*
 * Calls `arguments[0]`, which may be any value, builtins too, on the rest, in the
 * thread's world. Sites with an owner are sampled, for the compiler.
 * The caller checks the stack.
 */
sy_any sy_call_through(sy_thread *thread, sy_call_site *site, const sy_any *arguments,
                       uint32_t count);

/* The same, with a monomorphic hit inlined. For a site without an owner. */
static inline sy_any sy_call_through_inline(sy_thread *thread, sy_call_site *site,
                                            const sy_any *arguments, uint32_t count) {
    const sy_cache_entry *entry = atomic_load_explicit(&site->first, memory_order_acquire);
    sy_specialization *found =
        entry ? sy_cache_entry_answer(entry, thread, arguments, count) : NULL;
    if (!found) return sy_call_through(thread, site, arguments, count);
    thread->hits++;
    return sy_specialization_call(thread, found, arguments, count);
}

/* The same without a site. This one checks the stack. */
sy_any sy_call_any(sy_thread *thread, const sy_any *arguments, uint32_t count);

sy_cache_state sy_call_site_state(const sy_call_site *site);

#endif
