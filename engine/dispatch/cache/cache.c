/* Makes cache entries, and adds them to hash tables with linear probing. */
#include "engine/dispatch/cache/cache.h"

#include <string.h>

#include "engine/dispatch/cache/state.h"

/* A table is at most a third full, which keeps most probes to one slot. */
enum { LEAST_CAPACITY = 32, SLOTS_PER_ENTRY = 3, WORLDS_PER_KEY = 4 };

const sy_cache_entry *sy_cache_entry_obtain(sy_thread *thread, sy_specialization *specialization,
                                            const sy_any *arguments, uint32_t count) {
    for (sy_cache_entry *entry = specialization->entries; entry; entry = entry->next)
        if (sy_cache_entry_fits(entry, arguments, count)) return entry;
    sy_cache_entry *entry = sy_heap_allocate(thread, sizeof *entry + count * sizeof *entry->keys);
    if (!entry) return NULL;
    atomic_init(&entry->specialization, specialization);
    entry->count = count;
    for (uint32_t i = 0; i < count; i++)
        entry->keys[i] = sy_any_key(arguments[i]);
    entry->next = specialization->entries;
    return specialization->entries = entry;
}

static bool have_same_keys(const sy_cache_entry *a, const sy_cache_entry *b) {
    return a->count == b->count && memcmp(a->keys, b->keys, a->count * sizeof *a->keys) == 0;
}

/*
 * The entry goes before those with the same keys, which each move one down. A
 * reader that meets one of them twice, or not at all, merely misses.
 */
static void insert(sy_cache_table *table, const sy_cache_entry *added) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < added->count; i++)
        hash = sy_address_mix(hash, added->keys[i]);
    const sy_cache_entry *carried = added;
    for (uint32_t slot = (uint32_t)(hash >> 32), alike = 0; alike < WORLDS_PER_KEY; slot++) {
        _Atomic(const sy_cache_entry *) *place = &table->slots[slot & table->mask];
        const sy_cache_entry *there = atomic_load_explicit(place, memory_order_relaxed);
        if (there && !have_same_keys(there, added)) continue;
        atomic_store_explicit(place, carried, memory_order_release);
        if (!there) table->used++;
        if (!there || there == added) return;
        carried = there;
        alike++;
    }
}

static bool is_current(const sy_cache_entry *entry) {
    const sy_specialization *specialization = entry ? entry->specialization : NULL;
    return specialization && !sy_validity_has_ended(&specialization->validity);
}

/* Replaces the table by one with the current entries, and room for half as many again. */
bool sy_cache_prune(sy_thread *thread, sy_cache *cache) {
    const sy_cache_table *old = cache->table;
    uint32_t old_capacity = old ? (uint32_t)old->mask + 1 : 0, count = 0, capacity = LEAST_CAPACITY;
    for (uint32_t i = 0; i < old_capacity; i++)
        count += is_current(old->slots[i]);
    while (capacity < (count + count / 2 + 1) * SLOTS_PER_ENTRY)
        capacity *= 2;
    /* The shared one holds links. A gap hides the entries after it, whose calls then miss once. */
    size_t size = sizeof(sy_cache_table) + capacity * sizeof *old->slots;
    sy_cache_table *table = cache == &thread->engine->caches->cache
                                ? sy_heap_allocate_links(thread, size / sizeof(void *))
                                : sy_heap_allocate(thread, size);
    if (!table) return false;
    table->mask = capacity - 1;
    for (uint32_t i = 0; i < old_capacity; i++)
        if (is_current(old->slots[i])) insert(table, old->slots[i]);
    atomic_store_explicit(&cache->table, table, memory_order_release);
    return true;
}

bool sy_cache_add(sy_thread *thread, sy_cache *cache, const sy_cache_entry *entry) {
    const sy_cache_table *table = cache->table;
    if ((!table || table->used * SLOTS_PER_ENTRY > table->mask) && !sy_cache_prune(thread, cache))
        return false;
    insert(cache->table, entry);
    return true;
}
