/*
 * Lets go of the methods, lookups, specializations and constants that hold in no live world.
 * The collector then frees them, and their machine code.
 *
 * A pass looks at everything that is kept, so it waits until a fixed share of
 * that has ended: each definition pays a constant for it.
 *
 * Invariant: a world that is not live can never be entered again.
 */
#include "engine/dispatch/cache/reclaim.h"

#include <inttypes.h>
#include <stdlib.h>

#include "engine/dispatch/cache/state.h"
#include "engine/object/binding.h"
#include "engine/object/world.h"

enum { LEAST_ENDED = 256, KEPT_PER_ENDED = 8 };

typedef struct {
    sy_age *worlds;
    uint32_t count, capacity; /* `count` goes on past the capacity */
} world_set;

static void add_world(void *data, sy_age world) {
    world_set *set = data;
    if (set->count < set->capacity) set->worlds[set->count] = world;
    set->count++;
}

static int compare_worlds(const void *left, const void *right) {
    sy_age a = *(const sy_age *)left, b = *(const sy_age *)right;
    return (a > b) - (a < b);
}

/* Nothing can be allocated while the threads stand still, so this guesses a size and retries. */
static bool find_live_worlds(sy_thread *thread, world_set *live) {
    const sy_engine *engine = thread->engine;
    live->count = engine->caches->survivor_count + engine->worlds->revealed_count;
    do {
        live->capacity = live->count + 64;
        live->worlds = sy_heap_allocate_bytes(thread, live->capacity * sizeof(sy_age));
        if (!live->worlds) return false;
        live->count = 0;
        add_world(live, SY_FIRST_WORLD); /* where the prelude loads */
        add_world(live, sy_world_newest(thread));
        for (uint32_t i = 0; i < engine->worlds->revealed_count; i++)
            add_world(live, engine->worlds->revealed[i]);
        sy_thread_visit_worlds(thread, add_world, live);
    } while (live->count > live->capacity);
    qsort(live->worlds, live->count, sizeof(sy_age), compare_worlds);
    return true;
}

static bool has_world_within(const world_set *set, sy_age first, sy_age last) {
    uint32_t low = 0, high = set->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (set->worlds[middle] < first)
            low = middle + 1;
        else
            high = middle;
    }
    return low < set->count && set->worlds[low] <= last;
}

static bool is_reachable(const sy_validity *validity, const void *live) {
    return !sy_validity_has_ended(validity) ||
           has_world_within(live, validity->first, sy_validity_last(validity));
}

static bool is_current(const sy_validity *validity, const void *unused) {
    (void)unused;
    return !sy_validity_has_ended(validity);
}

static void sweep_specializations(sy_lookup *lookup, const world_set *live) {
    for (sy_specialization **link = &lookup->specializations; *link;) {
        sy_specialization *specialization = *link;
        if (is_reachable(&specialization->validity, live)) {
            link = &specialization->next;
        } else {
            *link = specialization->next;
            specialization->next = NULL;
        }
    }
}

/* Gives the first of the lookups that remain. One that goes keeps no other alive. */
static sy_lookup *sweep_lookups(sy_lookup *first, const world_set *live) {
    for (sy_lookup **link = &first; *link;) {
        sy_lookup *lookup = *link;
        sweep_specializations(lookup, live);
        if (is_reachable(&lookup->validity, live)) {
            link = &lookup->next;
        } else {
            *link = lookup->next;
            lookup->next = NULL;
        }
    }
    return first;
}

static void sweep(const sy_engine *engine, const world_set *live) {
    size_t kept = engine->caches->lookups.count + live->count;
    for (uint32_t i = 0; i < engine->caches->lookups.capacity; i++) {
        sy_address_slot *slot = &engine->caches->lookups.slots[i];
        slot->value = sweep_lookups(slot->value, live);
    }
    for (sy_table *table = engine->tables->first; table; table = table->next) {
        kept += sy_index_sweep(&table->methods, is_reachable, live);
        sy_index_sweep(&table->watchers, is_current, NULL);
    }
    sy_index_sweep(&engine->tables->protocol_users.watchers, is_current, NULL);
    engine->caches->kept_count = kept;
    engine->caches->survivors = live->worlds;
    engine->caches->survivor_count = live->count;
}

/* The first world is live only for the prelude, whose constants are never replaced. */
static bool has_programs_world(const void *data, sy_age first, sy_age last) {
    const world_set *live = data;
    return has_world_within(&(world_set){live->worlds + 1, live->count - 1, 0}, first, last);
}

void sy_dispatch_reclaim_now(sy_thread *thread) {
    const sy_engine *engine = thread->engine;
    engine->worlds->ended_count = 0;
    sy_quiet quiet = sy_quiet_begin(thread);
    world_set live;
    if (find_live_worlds(thread, &live)) {
        sweep(engine, &live);
        sy_bindings_drop_replaced(engine, has_programs_world, &live);
        sy_cache_prune(thread, &engine->caches->cache);
    }
    sy_quiet_end(thread, quiet);
}

void sy_dispatch_reclaim(sy_thread *thread) {
    const sy_engine *engine = thread->engine;
    if (engine->worlds->ended_count >= LEAST_ENDED + engine->caches->kept_count / KEPT_PER_ENDED)
        sy_dispatch_reclaim_now(thread);
}

bool sy_world_check(sy_thread *thread, sy_age world) {
    if (world >= sy_world_newest(thread)) return true;
    const sy_engine *engine = thread->engine;
    sy_thread_lock(thread);
    /* The last survivor was the newest world then, so nothing later has been touched. */
    world_set survivors = {engine->caches->survivors, engine->caches->survivor_count, 0};
    bool is_whole = !has_world_within(&survivors, world, SY_LAST_WORLD) ||
                    has_world_within(&survivors, world, world);
    sy_thread_unlock(thread);
    if (!is_whole)
        sy_throw_message(thread, "ArgumentError",
                         "world %" PRIu64 " has been freed; only a world that "
                         "Base.get_world_counter() gave stays callable",
                         world);
    return is_whole;
}
