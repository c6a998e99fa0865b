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
#include "engine/dispatch/table/declaration.h"
#include "engine/object/binding.h"
#include "engine/object/world.h"
#include "engine/syntax/desugar/generator.h"

enum { LEAST_ENDED = 256, KEPT_PER_ENDED = 8 };

typedef struct {
    const sy_engine *engine;
    sy_world_set found; /* its count goes on past the capacity */
    uint32_t capacity;
    sy_world_set held; /* the first of them, which are live without a generator */
} search;

static void add_world(void *data, sy_age world) {
    search *task = data;
    if (task->found.count < task->capacity) task->found.worlds[task->found.count] = world;
    task->found.count++;
}

static int compare_worlds(const void *left, const void *right) {
    sy_age a = *(const sy_age *)left, b = *(const sy_age *)right;
    return (a > b) - (a < b);
}

static bool put_in_order(const search *task) {
    if (task->found.count > task->capacity) return false;
    qsort(task->found.worlds, task->found.count, sizeof(sy_age), compare_worlds);
    return true;
}

static bool is_reachable(const sy_validity *validity, const void *live) {
    return !sy_validity_has_ended(validity) ||
           sy_world_set_meets(live, validity->first, sy_validity_last(validity));
}

/*
 * One generator's world keeps no other's. Each reload would otherwise keep the one before, since
 * its first generator's world still holds the old edition of its second.
 */
static bool add_generators_world(const sy_validity *method, const void *data) {
    search *task = (search *)data;
    const sy_generator *generator = ((const sy_method *)method)->declaration->definition->staged;
    if (generator && generator->world > SY_FIRST_WORLD && is_reachable(method, &task->held) &&
        sy_world_is_whole(task->engine, generator->world))
        add_world(task, generator->world);
    return true;
}

/* Nothing can be allocated while the threads stand still, so this guesses a size and retries. */
static bool find_live_worlds(sy_thread *thread, sy_world_set *live) {
    const sy_engine *engine = thread->engine;
    search task = {engine,
                   .found.count = engine->worlds->survivors.count + engine->worlds->revealed_count};
    do {
        task.capacity = task.found.count + 64;
        task.found =
            (sy_world_set){sy_heap_allocate_bytes(thread, task.capacity * sizeof(sy_age)), 0};
        if (!task.found.worlds) return false;
        add_world(&task, SY_FIRST_WORLD); /* where the prelude loads */
        add_world(&task, sy_world_newest(thread));
        for (uint32_t i = 0; i < engine->worlds->revealed_count; i++)
            add_world(&task, engine->worlds->revealed[i]);
        sy_thread_visit_worlds(thread, add_world, &task);
        if (!put_in_order(&task)) continue;
        task.held = task.found;
        for (sy_table *table = engine->tables->first; table; table = table->next)
            sy_index_sweep(&table->methods, add_generators_world, &task);
    } while (!put_in_order(&task));
    *live = task.found;
    return true;
}

static bool is_current(const sy_validity *validity, const void *unused) {
    (void)unused;
    return !sy_validity_has_ended(validity);
}

static void sweep_specializations(sy_lookup *lookup, const sy_world_set *live) {
    for (sy_specialization **link = &lookup->specializations; *link;) {
        sy_specialization *specialization = *link;
        specialization->shortcuts = NULL; /* with the callees that they remember */
        if (is_reachable(&specialization->validity, live)) {
            link = &specialization->next;
        } else {
            *link = specialization->next;
            specialization->next = NULL;
        }
    }
}

/* Gives the first of the lookups that remain. One that goes keeps no other alive. */
static sy_lookup *sweep_lookups(sy_lookup *first, const sy_world_set *live) {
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

static void sweep_eras(sy_era *era, const sy_world_set *live) {
    while (era->earlier)
        if (is_reachable(&era->earlier->validity, live))
            era = era->earlier;
        else
            era->earlier = era->earlier->earlier;
}

static void sweep(const sy_engine *engine, const sy_world_set *live) {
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
    sweep_eras(engine->tables->era, live);
    engine->caches->kept_count = kept;
    engine->worlds->survivors = *live;
}

/* The first world is live only for the prelude, whose constants are never replaced. */
static bool has_programs_world(const void *data, sy_age first, sy_age last) {
    const sy_world_set *live = data;
    return sy_world_set_meets(&(sy_world_set){live->worlds + 1, live->count - 1}, first, last);
}

void sy_dispatch_reclaim_now(sy_thread *thread) {
    const sy_engine *engine = thread->engine;
    engine->worlds->ended_count = 0;
    sy_quiet quiet = sy_quiet_begin(thread);
    sy_world_set live;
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
    sy_thread_lock(thread);
    bool is_whole = sy_world_is_whole(thread->engine, world);
    sy_thread_unlock(thread);
    if (!is_whole)
        sy_throw_message(thread, "ArgumentError",
                         "world %" PRIu64 " has been freed; only a world that "
                         "Base.get_world_counter() gave stays callable",
                         world);
    return is_whole;
}
