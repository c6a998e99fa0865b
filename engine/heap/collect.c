/*
 * Collections: when one is due, which kind it is, and its steps.
 *
 *  - A *full* one marks all that the roots lead to. What it leaves is *old*.
 *  - A *quick* one takes the old blocks for live, and follows pointers only among the others.
 *  - A *census* is a full one that also frees types, modules and code: see heap.h.
 *
 * Invariant: a census is taken by a thread that did not hold the engine's lock, and now does.
 * So nothing that the lock guards is half changed.
 */
#include "engine/heap/poison.h"
#include "engine/heap/stack.h"
#include "engine/heap/state.h"
#include "engine/heap/thread_control.h"
#include "engine/heap/weak.h"

#include <stdlib.h>
#include <string.h>

enum {
    SMALL_HEAP = 16 * 1024 * 1024,
    PATIENCE = 2,     /* collections for which idle memory stays mapped */
    QUICK_LIMIT = 32, /* in a row, which bounds how long an old block outlives its use */
    LEAST_GROWTH = 4 * 1024 * 1024, /* that is worth a census */
    STRESSED_CENSUS_PERIOD = 16
};

typedef struct {
    uint32_t patience; /* with none, all idle memory goes back to the system */
    bool is_census, is_quick;
} plan;

/* Marking */

static void add_range(sy_marker *marker, sy_heap_range range) {
    sy_marker_add_roots(marker, range.low, (size_t)(range.high - range.low));
}

static void add_roots(sy_engine *engine, sy_marker *marker) {
    const sy_watch_list *kept = &engine->heap->kept;
    sy_marker_add_roots(marker, engine, sizeof *engine);
    sy_marker_add_roots(marker, kept->items, kept->count * sizeof *kept->items);
    for (sy_thread *thread = sy_threads_first(engine); thread; thread = thread->next) {
        thread->allocated = sy_heap_allocated(thread);
        memset(thread->runs, 0, sizeof thread->runs);
        memset((void *)thread->pages, 0, sizeof thread->pages);
        memset((void *)thread->recent_tuples, 0, marker->census ? sizeof thread->recent_tuples : 0);
        sy_marker_add_roots(marker, thread, sizeof *thread);
        for (const sy_stack_segment *segment = thread->segments; segment; segment = segment->outer)
            add_range(marker, segment->range);
    }
}

typedef struct {
    sy_marker *marker;
    bool has_kept;
} revival;

static bool is_live(const sy_collector *collector, const void *block) {
    return !sy_marker_has_missed(((const revival *)collector->data)->marker, block);
}

static void keep(const sy_collector *collector, const void *block) {
    revival *state = collector->data;
    if (is_live(collector, block)) return;
    sy_marker_add_roots(state->marker, (const void *)&block, sizeof block);
    state->has_kept = true;
}

static void revive(sy_engine *engine, const sy_collector *collector) {
    revival *state = collector->data;
    do {
        state->has_kept = false;
        sy_marker_catch_up(state->marker);
        sy_types_keep_compounds(engine->types, collector);
        engine->hooks.census->revive(engine, collector);
    } while (state->has_kept);
}

/* Follows the roots. What a finalizer brings back needs its methods too. */
static void finish_census(sy_engine *engine, sy_marker *marker) {
    const sy_collector collector = {is_live, keep, &(revival){marker, false}};
    sy_types_keep_roots(engine->types, &collector);
    revive(engine, &collector);
    if (sy_weak_resolve(engine->heap->weak, marker)) revive(engine, &collector);
    engine->hooks.census->reattach(engine, &collector);
    sy_marker_catch_up(marker);
    sy_marker_clear_links(marker);
    sy_types_forget_dead(engine->types, &collector);
}

static int compare_code(const void *left, const void *right) {
    uintptr_t a = (uintptr_t)((const sy_owned_code *)left)->range.low;
    uintptr_t b = (uintptr_t)((const sy_owned_code *)right)->range.low;
    return (a > b) - (a < b);
}

static void mark(sy_engine *engine, sy_heap_range frames, const plan *wanted) {
    struct sy_heap *heap = engine->heap;
    const sy_census census = {&heap->lasting.pages, heap->code, heap->code_count};
    if (wanted->is_census) {
        if (heap->code) qsort(heap->code, heap->code_count, sizeof *heap->code, compare_code);
        engine->hooks.census->detach(engine);
    }
    sy_marker marker =
        sy_marker_start(&heap->pages, wanted->is_census ? &census : NULL, wanted->is_quick);
    sy_weak_prepare(heap->weak, &marker);
    add_range(&marker, frames);
    add_roots(engine, &marker);
    if (wanted->is_quick) sy_marker_add_old(&marker);
    if (wanted->is_census)
        finish_census(engine, &marker);
    else
        sy_weak_resolve(heap->weak, &marker);
    sy_marker_finish(&marker);
    sy_weak_sweep(heap->weak, &heap->pages);
}

/* Sweeping */

static void finalize_unmarked(sy_engine *engine) {
    struct sy_heap *heap = engine->heap;
    size_t live = 0;
    for (size_t i = 0; i < heap->code_count; i++)
        if (sy_block_is_marked(&heap->pages, heap->code[i].block))
            heap->code[live++] = heap->code[i];
    heap->code_count = live;

    sy_watch_list *list = &heap->finalized;
    live = 0;
    for (size_t i = 0; i < list->count; i++) {
        sy_watch_item item = list->items[i];
        if (sy_block_is_marked(&heap->pages, item.block))
            list->items[live++] = item;
        else
            item.finalize(engine, item.block);
    }
    list->count = live;
}

static void keep_page(void *data, sy_page *page) {
    struct sy_heap *heap = data;
    heap->live[page->contents != SY_HOLDS_BYTES] += page->marked_count * page->cell_size;
    if (page->marked_count == page->cell_count) return;
    size_t kind = page->contents == SY_HOLDS_RANGES ? SY_HOLDS_POINTERS : page->contents;
    page->next = heap->partly_free[kind][page->size_class];
    heap->partly_free[kind][page->size_class] = page;
}

static void keep_page_as_old(void *data, sy_page *page) {
    memcpy(page->old, page->marks, sizeof page->old);
    page->old_count = page->marked_count;
    keep_page(data, page);
}

static void sweep(sy_engine *engine, const plan *wanted) {
    struct sy_heap *heap = engine->heap;
    finalize_unmarked(engine);
    if (wanted->is_census) sy_lasting_sweep(engine);
    if (SY_ADDRESS_SANITIZER || engine->settings.collect_period)
        sy_pages_poison_unmarked(&heap->pages);
    memset((void *)heap->partly_free, 0, sizeof heap->partly_free);
    heap->live[false] = heap->live[true] = 0;
    sy_pages_sweep(&heap->pages, wanted->patience, wanted->is_quick ? keep_page : keep_page_as_old,
                   heap);
    heap->page_bytes = heap->pages.used;
}

/* Policy */

/*
 * A collection costs in proportion to the scanned bytes that live. A small heap may grow to
 * five times those before the next, and a large one to twice. Plain data earns less. Loading
 * code earns least: it happens once, and would otherwise set the process's peak.
 */
static size_t next_budget(const struct sy_heap *heap, bool is_loading) {
    size_t scanned = heap->live[true];
    size_t budget =
        scanned + 3 * (scanned < SMALL_HEAP ? scanned : SMALL_HEAP) + heap->live[false] / 2;
    if (is_loading) budget = 2 * scanned / 3 + heap->live[false] / 2;
    return budget < SY_LEAST_BUDGET ? SY_LEAST_BUDGET : budget;
}

/*
 * A full one is due once marking the young again and again has cost as much as it would, or
 * much could be freed by it. Where plain data fills the heap it is cheap, and so always due.
 */
static bool may_be_quick(const sy_thread *thread) {
    const struct sy_heap *heap = thread->engine->heap;
    if (thread->engine->settings.collect_period) return heap->collections % 4 == 1;
    return !thread->lock_depth && heap->quick_count < QUICK_LIMIT &&
           heap->retraced < heap->old[true] / 2 &&
           heap->live[false] < 2 * heap->old[true] + 2 * (size_t)SMALL_HEAP;
}

static uint64_t changes_of(const sy_engine *engine) {
    return engine->world + engine->heap->lasting.allocations + engine->heap->code_count;
}

/* A census is due when memory has grown by half, and types, definitions or code may be why. */
static void plan_census(sy_thread *thread, bool was_census) {
    sy_engine *engine = thread->engine;
    struct sy_heap *heap = engine->heap;
    size_t in_use = heap->live[false] + heap->live[true] + heap->other_bytes;
    if (was_census || in_use < heap->least_in_use) heap->least_in_use = in_use;
    if (was_census) {
        heap->census_changes = changes_of(engine);
        heap->wants_census = heap->owes_census = false;
        return;
    }
    size_t least = heap->least_in_use, limit = engine->settings.memory_limit;
    size_t growth = least / 2 < LEAST_GROWTH ? LEAST_GROWTH : least / 2;
    if (limit > least && growth > (limit - least) / 4) growth = (limit - least) / 4;
    bool is_due = in_use > least + growth && heap->census_changes != changes_of(engine);
    if (is_due ||
        (engine->settings.collect_period && heap->collections % STRESSED_CENSUS_PERIOD == 0))
        heap->wants_census = true;
    /* A thread that does most of its allocating under the lock would never get to it. */
    if (heap->wants_census && thread->lock_depth) heap->owes_census = true;
}

static void collect_stopped(sy_thread *thread, sy_heap_range frames, void *data) {
    sy_engine *engine = thread->engine;
    struct sy_heap *heap = engine->heap;
    plan *wanted = data;
    wanted->is_quick = wanted->patience && !wanted->is_census && may_be_quick(thread);
    mark(engine, frames, wanted);
    sweep(engine, wanted);
    if (wanted->is_quick) {
        heap->quick_count++;
        heap->retraced += heap->live[true] - heap->old[true];
    } else {
        memcpy(heap->old, heap->live, sizeof heap->old);
        heap->quick_count = 0;
        heap->retraced = 0;
    }
    heap->budget = next_budget(heap, thread->transaction_world != 0);
    heap->spent = 0;
    if (sy_heap_is_within_limit(engine, SY_PAGE_SIZE, false)) heap->is_using_reserve = false;
    heap->collections++;
    plan_census(thread, wanted->is_census);
}

/* With patience, any collection will do. */
static void stop_and_collect(sy_thread *thread, plan wanted) {
    uint64_t collections = thread->engine->heap->collections;
    uint64_t depth = sy_trail_enter(thread, SY_ACTIVITY_COLLECTION);
    sy_threads_stop(thread);
    if (!wanted.patience || wanted.is_census || collections == thread->engine->heap->collections)
        sy_stack_expose(thread, collect_stopped, &wanted);
    sy_threads_resume(thread);
    sy_trail_leave(&thread->trail, depth);
}

static bool try_census(sy_thread *thread, uint32_t patience) {
    sy_engine *engine = thread->engine;
    if (!engine->hooks.census || thread->lock_depth || !sy_thread_try_lock(thread)) return false;
    /* The preparation allocates a little, which should neither collect nor fail. */
    engine->heap->spent = 0;
    bool was_using_reserve = atomic_exchange(&engine->heap->is_using_reserve, true);
    engine->hooks.census->prepare(thread);
    engine->heap->is_using_reserve = was_using_reserve;
    stop_and_collect(thread, (plan){patience, .is_census = true});
    engine->counters.censuses++;
    sy_thread_unlock(thread);
    return true;
}

void sy_heap_collect_in_turn(sy_thread *thread) {
    if (!thread->engine->heap->wants_census || !try_census(thread, PATIENCE))
        stop_and_collect(thread, (plan){.patience = PATIENCE});
}

void sy_heap_collect(sy_thread *thread) {
    if (try_census(thread, 0)) return;
    sy_heap_ask_census(thread->engine);
    stop_and_collect(thread, (plan){0});
}

void sy_heap_ask_census(sy_engine *engine) {
    engine->heap->wants_census = engine->heap->owes_census = true;
}

void sy_heap_catch_up(sy_thread *thread) {
    const struct sy_heap *heap = thread->engine->heap;
    if (heap->owes_census && !heap->is_paused) try_census(thread, PATIENCE);
}

void sy_heap_press(sy_thread *thread, size_t size) {
    struct sy_heap *heap = thread->engine->heap;
    heap->spent += size;
    if (heap->spent >= heap->budget && !heap->is_paused) sy_heap_collect_in_turn(thread);
}

bool sy_heap_has_workspace(sy_thread *thread, size_t size) {
    if (sy_pages_could_map(size)) return true;
    sy_heap_collect(thread);
    return sy_pages_could_map(size);
}
