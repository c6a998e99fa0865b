/*
 * Cache entries, which lead from a call's argument types to a specialization,
 * and the hash tables that hold many of them.
 *
 * Invariants:
 *  - An entry's keys never change. It answers in its specialization's worlds.
 *  - Readers take no lock. Writers hold the engine's, and replace a table rather
 *    than rearrange it; the collector frees the old one once no reader has it.
 *  - A table always has an empty slot, which ends every probe.
 */
#ifndef SY_DISPATCH_CACHE_CACHE_H
#define SY_DISPATCH_CACHE_CACHE_H

#include "engine/dispatch/table/method.h"
#include "engine/map/address_map.h"

typedef struct sy_cache_entry {
    _Atomic(sy_specialization *) specialization;
    struct sy_cache_entry *next; /* of the same specialization */
    uint32_t count;
    uintptr_t keys[]; /* sy_any_key() of each argument */
} sy_cache_entry;

typedef struct {
    uint64_t mask; /* each count has a word, so that a census never takes one for a link */
    _Atomic uint64_t used;
    _Atomic(const sy_cache_entry *) slots[];
} sy_cache_table;

/* Zeroed memory is an empty cache. */
typedef struct {
    _Atomic(sy_cache_table *) table;
} sy_cache;

static inline bool sy_cache_entry_fits(const sy_cache_entry *entry, const sy_any *arguments,
                                       uint32_t count) {
    if (entry->count != count) return false;
    for (uint32_t i = 0; i < count; i++) {
        /* No key is a kind, so the first compare is enough for all arguments but types. */
        if (__builtin_expect(entry->keys[i] != (uintptr_t)arguments[i].type, 0) &&
            entry->keys[i] != sy_any_key(arguments[i]))
            return false;
    }
    return true;
}

/* What the entry has for these arguments in the thread's world, or NULL. */
static inline sy_specialization *sy_cache_entry_answer(const sy_cache_entry *entry,
                                                       const sy_thread *thread,
                                                       const sy_any *arguments, uint32_t count) {
    if (!sy_cache_entry_fits(entry, arguments, count)) return NULL;
    sy_specialization *found = atomic_load_explicit(&entry->specialization, memory_order_acquire);
    return sy_validity_holds(&found->validity, thread->world) ? found : NULL;
}

static inline sy_any sy_specialization_call(sy_thread *thread, sy_specialization *specialization,
                                            const sy_any *arguments, uint32_t count) {
    sy_entry *entry = atomic_load_explicit(&specialization->entry, memory_order_acquire);
    return entry(thread, arguments, count, specialization);
}

/* What the cache has for these arguments in the thread's world, or NULL. */
static inline sy_specialization *sy_cache_probe(const sy_cache *cache, const sy_thread *thread,
                                                const sy_any *arguments, uint32_t count) {
    const sy_cache_table *table = atomic_load_explicit(&cache->table, memory_order_acquire);
    if (!table) return NULL;
    uint64_t hash = 0;
    for (uint32_t i = 0; i < count; i++)
        hash = sy_address_mix(hash, sy_any_key(arguments[i]));
    for (uint32_t slot = (uint32_t)(hash >> 32);; slot++) {
        const sy_cache_entry *entry =
            atomic_load_explicit(&table->slots[slot & table->mask], memory_order_acquire);
        if (!entry) return NULL;
        sy_specialization *found = sy_cache_entry_answer(entry, thread, arguments, count);
        if (found) return found;
    }
}

/* What a slot has for arguments that are no types, whatever the callee; or NULL. */
static inline __attribute__((always_inline)) sy_specialization *
sy_cache_slot_answer(const sy_cache_table *table, uint32_t slot, const sy_thread *thread,
                     const sy_any *arguments, uint32_t count) {
    const sy_cache_entry *entry =
        atomic_load_explicit(&table->slots[slot & table->mask], memory_order_acquire);
    if (__builtin_expect(!entry || entry->count != count, 0)) return NULL;
    for (uint32_t i = 1; i < count; i++)
        if (__builtin_expect(entry->keys[i] != (uintptr_t)arguments[i].type, 0)) return NULL;
    sy_specialization *found = atomic_load_explicit(&entry->specialization, memory_order_acquire);
    if (__builtin_expect(found->validity.first > thread->world, 0)) return NULL;
    return __builtin_expect(sy_validity_last(&found->validity) < thread->world, 0) ? NULL : found;
}

/* The rest need the engine's lock. */

/* The entry that leads from these arguments to a published specialization, made if need be. */
const sy_cache_entry *sy_cache_entry_obtain(sy_thread *thread, sy_specialization *specialization,
                                            const sy_any *arguments, uint32_t count);
/* Of entries with the same keys, a cache keeps those of a few worlds. */
bool sy_cache_add(sy_thread *thread, sy_cache *cache, const sy_cache_entry *entry);
/* Drops the entries that do not hold in the newest world. */
bool sy_cache_prune(sy_thread *thread, sy_cache *cache);

#endif
