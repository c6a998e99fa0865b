/*
 * The collector's policy. It goes by sizes and never by the clock, so a run can be repeated.
 *
 * Memory that is reused soon is still in the cache. So the *budget*, the bytes handed out between
 * two collections, is as small as keeps the cost of quick ones a small part of the program's.
 */
#include "engine/heap/state.h"

enum {
    MIB = 1024 * 1024,
    SMALL_HEAP = 16 * MIB,
    /* What a quick collection's work earns in budget. */
    PER_SIFTED_BYTE = 4,
    PER_TRACED_BYTE = 10,
    PER_ITEM = 2048,
    MOST_FOR_TRACING = 40 * MIB,
    PROMOTION_WORTH = 2 * MIB, /* of tracing the same young blocks */
    WATCH_WORTH = 16 * MIB,    /* of sifting */
    /* Bytes allocated for each that a full collection reads; and more for the first SMALL_HEAP. */
    FULL_PERIOD = 64,
    SMALL_FULL_PERIOD = 1024,
    GROWTH_WORTH = 32 * MIB, /* of old blocks, for a full collection of a small heap */
    LEAST_GROWTH = 4 * MIB,  /* that is worth a census */
    FULL_STREAK = 128,   /* at most, while full collections prove cheaper than the last quick one */
    RENEWAL_PERIOD = 16, /* collections; a fault costs about five siftings of its page */
    STRESSED_CENSUS_PERIOD = 16
};

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

/* By how much a heap may grow before a full collection, whose cost is in its scanned bytes. */
static size_t allowed_growth(sy_amount live) {
    return live.scanned + live.plain / 2;
}

static size_t total(sy_amount amount) {
    return amount.plain + amount.scanned;
}

static bool has_outgrown(const sy_pacing *pacing) {
    return total(pacing->old) >
           total(pacing->proven) + larger(allowed_growth(pacing->proven), GROWTH_WORTH);
}

/*
 * Old blocks may have died. So a full collection is due once there are many more of them, or the
 * program has allocated enough to pay for it: the less, the more plain data it could free.
 */
static bool is_full_due(const sy_pacing *pacing) {
    size_t scanned = pacing->old.scanned;
    size_t period = larger(FULL_PERIOD * scanned, SMALL_FULL_PERIOD * smaller(scanned, SMALL_HEAP));
    return has_outgrown(pacing) || (pacing->allocated > pacing->old.plain / 2 &&
                                    (double)pacing->allocated * (double)total(pacing->old) >
                                        (double)period * (double)scanned);
}

/*
 * One dead old block keeps all that it leads to, such as every later node of a queue. A quick
 * collection can then trace more than a full one would.
 */
static bool is_full_cheaper(const sy_pacing *pacing) {
    return pacing->streak < FULL_STREAK &&
           pacing->quick_traced > larger(pacing->proven.scanned, SY_LEAST_BUDGET / 2);
}

/* Under stress, each four collections are two full ones, a promotion and a plain quick one. */
bool sy_pacing_may_be_quick(const sy_engine *engine) {
    if (engine->settings.collect_period) return engine->heap->collections % 4 >= 2;
    return !is_full_due(&engine->heap->pacing) && !is_full_cheaper(&engine->heap->pacing);
}

bool sy_pacing_promotes(const sy_engine *engine, sy_marking_work work) {
    if (engine->settings.collect_period) return engine->heap->collections % 4 == 2;
    return engine->heap->pacing.retraced + work.traced >= PROMOTION_WORTH ||
           (sy_pacing_wants_watch(engine) && !engine->heap->writes.process);
}

bool sy_pacing_wants_watch(const sy_engine *engine) {
    const sy_pacing *pacing = &engine->heap->pacing;
    return (!pacing->streak || !is_full_cheaper(pacing)) &&
           pacing->sifted + 2 * pacing->old.scanned >= WATCH_WORTH;
}

/* What definitions make is mostly there to stay, and had better fill the gaps. */
bool sy_pacing_spares_old_pages(const sy_engine *engine) {
    return sy_pacing_wants_watch(engine) && engine->heap->pacing.last_world == engine->world;
}

bool sy_pacing_renews_watch(sy_engine *engine) {
    struct sy_heap *heap = engine->heap;
    bool is_due = heap->collections >= heap->pacing.renewal + RENEWAL_PERIOD;
    if (is_due) heap->pacing.renewal = heap->collections;
    return is_due;
}

/*
 * However dear collections are, a small heap grows to at most five times its scanned bytes, and a
 * large one to twice. Loading code earns least: it happens once, and would set the process's peak.
 */
static size_t greatest_budget(sy_amount live, bool is_loading) {
    size_t most = is_loading ? allowed_growth(live) - live.scanned / 3
                             : allowed_growth(live) + 3 * smaller(live.scanned, SMALL_HEAP);
    return larger(most, SY_LEAST_BUDGET);
}

/*
 * It falls gradually, so that a program with phases does not pay for each anew. It rises gradually
 * for survivors, which may be there to stay: new memory costs more than tracing them once.
 */
static size_t next_budget(size_t last, sy_marking_work work) {
    size_t recent = smaller(last, MOST_FOR_TRACING);
    size_t earned = PER_SIFTED_BYTE * work.sifted + PER_ITEM * work.items;
    size_t for_tracing = smaller(earned + PER_TRACED_BYTE * work.traced, recent + recent / 4);
    return larger(larger(earned, for_tracing), larger(recent - recent / 4, SY_LEAST_BUDGET));
}

static uint64_t changes_of(const sy_engine *engine) {
    return engine->world + engine->heap->lasting.allocations + engine->heap->code_count;
}

/*
 * A census is due when memory has grown much, and types, definitions or code may be why. It then
 * takes the place of a full collection.
 */
static void plan_census(sy_thread *thread, bool was_census) {
    sy_engine *engine = thread->engine;
    struct sy_heap *heap = engine->heap;
    sy_pacing *pacing = &heap->pacing;
    size_t in_use = total(pacing->live) + heap->other_bytes;
    if (was_census) {
        pacing->census_changes = changes_of(engine);
        pacing->census_world = engine->world;
        heap->wants_census = heap->owes_census = false;
    }
    if (pacing->census_changes == changes_of(engine) || in_use < pacing->least_in_use)
        pacing->least_in_use = in_use;
    if (was_census) return;
    size_t least = pacing->least_in_use, limit = engine->settings.memory_limit;
    /* Without a definition, most that is new is code and types in use. */
    size_t growth = pacing->census_world == engine->world
                        ? larger(least, GROWTH_WORTH)
                        : larger(least - smaller(least / 2, SMALL_HEAP), LEAST_GROWTH);
    if (limit > least) growth = smaller(growth, (limit - least) / 4);
    bool rides_along = pacing->census_changes != changes_of(engine) && has_outgrown(pacing);
    if (in_use > least + growth || rides_along ||
        (engine->settings.collect_period && heap->collections % STRESSED_CENSUS_PERIOD == 0))
        heap->wants_census = true;
    /* A thread that does most of its allocating under the lock would never get to it. */
    if (heap->wants_census && thread->lock_depth) heap->owes_census = true;
}

void sy_pacing_plan(sy_thread *thread, sy_marking_work work, bool was_quick, bool was_census) {
    struct sy_heap *heap = thread->engine->heap;
    sy_pacing *pacing = &heap->pacing;
    /* A promotion also has pages watched again that were written only once. */
    size_t repeated = work.traced + smaller(work.sifted, PROMOTION_WORTH) / 8;
    pacing->retraced = total(pacing->live) > total(pacing->old) ? pacing->retraced + repeated : 0;
    pacing->sifted += work.sifted;
    pacing->allocated = was_quick ? pacing->allocated + heap->spent : 0;
    if (!was_quick) pacing->proven = pacing->live;
    if (was_quick) pacing->quick_traced = work.traced;
    pacing->streak = was_quick ? 0 : pacing->streak + 1;

    /* The budget goes by what the next one is likely to do. */
    bool is_watched = sy_writes_are_watched(&heap->writes);
    if (!was_quick && !is_full_cheaper(pacing)) work.traced = 0;
    if (!is_watched) work.sifted = pacing->old.scanned;
    if (is_watched && !pacing->was_watched) work.sifted = 0;
    pacing->was_watched = is_watched;
    heap->budget = smaller(next_budget(heap->budget, work),
                           greatest_budget(pacing->live, thread->transaction_world));
    heap->spent = 0;
    pacing->last_world = thread->engine->world;
    plan_census(thread, was_census);
}
