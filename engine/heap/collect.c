/*
 * The steps of a collection. pacing.c chooses its time and its kind.
 *
 *  - A *full* one marks all that the roots lead to. It *promotes* what it leaves, which is then
 * *old*.
 *  - A *quick* one takes the old blocks for live, and follows pointers only among the others.
 *    It may promote those.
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

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Idle memory stays mapped while so many bytes are allocated, and for two collections at least. */
enum { PATIENCE = 128 * 1024 * 1024 };
/*
 * Allocating among old cells is slow, and has them sifted. So it is not done in a page with less
 * than one cell in so many free; nor, until so many bytes go unused, in one with as many old.
 */
enum { LEAST_ROOM = 8, MOST_SPARED = 4 * 1024 * 1024 };
/* What stopping a thread costs, in the marker's terms. */
enum { ITEMS_PER_THREAD = 2048 };

typedef struct {
    bool is_thorough; /* all idle memory goes back to the system, and every free cell is used */
    bool is_census, is_quick, promotes;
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
        marker->work.items += ITEMS_PER_THREAD;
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

static void revive(sy_engine *engine, const sy_collector *collector, bool keeps_code) {
    revival *state = collector->data;
    do {
        state->has_kept = false;
        sy_marker_catch_up(state->marker);
        sy_types_keep_compounds(engine->types, collector);
        engine->hooks.census->revive(engine, collector, keeps_code);
    } while (state->has_kept);
}

/*
 * Follows the roots. What a finalizer brings back needs its methods too. So does a type that the
 * host was given and has not used since the last census; but its code can be made again.
 */
static void finish_census(sy_engine *engine, sy_marker *marker) {
    const sy_collector collector = {is_live, keep, &(revival){marker, false}};
    sy_types_keep_roots(engine->types, &collector);
    revive(engine, &collector, true);
    sy_types_keep_pinned(engine->types, &collector);
    revive(engine, &collector, false);
    if (sy_weak_resolve(engine->heap->weak, marker)) revive(engine, &collector, false);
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

static sy_marking_work mark(sy_engine *engine, sy_heap_range frames, const plan *wanted) {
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
    if (wanted->is_quick) sy_marker_add_old(&marker, &heap->writes);
    if (wanted->is_census)
        finish_census(engine, &marker);
    else
        sy_weak_resolve(heap->weak, &marker);
    sy_marker_finish(&marker);
    marker.work.items += heap->finalized.count + heap->code_count;
    return marker.work;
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

typedef struct {
    struct sy_heap *heap;
    const plan *wanted;
    ptrdiff_t may_spare; /* free bytes among old cells */
} sweeping;

static bool keep_page(void *data, sy_page *page) {
    sweeping *state = data;
    struct sy_heap *heap = state->heap;
    const plan *wanted = state->wanted;
    sy_amount *live = &heap->pacing.live;
    *(page->contents == SY_HOLDS_BYTES ? &live->plain : &live->scanned) +=
        (size_t)(page->marked_count - page->old_count) * page->cell_size;
    if (wanted->promotes) {
        memcpy(page->old, page->marks, sizeof page->old);
        page->old_count = page->marked_count;
        page->has_young = false;
    }
    int room = page->cell_count - page->marked_count;
    if (room <= (wanted->is_thorough ? 0 : page->cell_count / LEAST_ROOM))
        return page->old_count == page->marked_count;
    if (state->may_spare > 0 && page->old_count > page->cell_count / LEAST_ROOM) {
        state->may_spare -= room * (ptrdiff_t)page->cell_size;
        return false;
    }
    size_t kind = page->contents == SY_HOLDS_RANGES ? SY_HOLDS_POINTERS : page->contents;
    page->next = heap->partly_free[kind][page->size_class];
    heap->partly_free[kind][page->size_class] = page;
    return false;
}

static void sweep(sy_engine *engine, const plan *wanted) {
    struct sy_heap *heap = engine->heap;
    sy_weak_sweep(heap->weak, &heap->pages, wanted->promotes);
    finalize_unmarked(engine);
    if (wanted->is_census) sy_lasting_sweep(engine);
    if (SY_ADDRESS_SANITIZER || engine->settings.collect_period)
        sy_pages_poison_unmarked(&heap->pages);
    memset((void *)heap->partly_free, 0, sizeof heap->partly_free);
    heap->pacing.live = wanted->is_quick ? heap->pacing.old : (sy_amount){0};
    bool spares = !wanted->is_thorough && sy_pacing_spares_old_pages(engine);
    sy_pages_sweep(&heap->pages,
                   &(sy_sweep){keep_page, &(sweeping){heap, wanted, spares ? MOST_SPARED : 0},
                               .elapsed = heap->spent < PATIENCE / 2 ? heap->spent : PATIENCE / 2,
                               .patience = wanted->is_thorough ? 0 : PATIENCE});
    heap->page_bytes = heap->pages.used;
    if (!wanted->promotes) return;
    heap->pacing.old = heap->pacing.live;
    if (sy_pacing_wants_watch(engine) && sy_writes_open(&heap->writes))
        sy_watch_old(&heap->pages, &heap->writes, sy_pacing_renews_watch(engine));
}

/* Collecting */

static void collect_stopped(sy_thread *thread, sy_heap_range frames, void *data) {
    sy_engine *engine = thread->engine;
    struct sy_heap *heap = engine->heap;
    plan *wanted = data;
    int error = errno; /* which a program may be about to read */
    wanted->is_quick = !wanted->is_thorough && !wanted->is_census && sy_pacing_may_be_quick(engine);
    sy_marking_work work = mark(engine, frames, wanted);
    wanted->promotes = !wanted->is_quick || sy_pacing_promotes(engine, work);
    sweep(engine, wanted);
    if (sy_heap_is_within_limit(engine, SY_PAGE_SIZE, false)) heap->is_using_reserve = false;
    heap->collections++;
    sy_pacing_plan(thread, work, wanted->is_quick, wanted->is_census);
    errno = error;
}

/* Unless it must be thorough or a census, another thread's collection will do. */
static void stop_and_collect(sy_thread *thread, plan wanted) {
    SY_USUAL_FLOAT_MODES(); /* it calls LLVM, and the host's functions that release memory */
    uint64_t collections = thread->engine->heap->collections;
    uint64_t depth = sy_trail_enter(thread, SY_ACTIVITY_COLLECTION);
    sy_threads_stop(thread);
    if (wanted.is_thorough || wanted.is_census || collections == thread->engine->heap->collections)
        sy_stack_expose(thread, collect_stopped, &wanted);
    sy_threads_resume(thread);
    sy_trail_leave(&thread->trail, depth);
}

static bool try_census(sy_thread *thread, bool is_thorough) {
    sy_engine *engine = thread->engine;
    if (!engine->hooks.census || thread->lock_depth || !sy_thread_try_lock(thread)) return false;
    /* The preparation allocates a little, which should neither collect nor fail. */
    engine->heap->spent = 0;
    bool was_using_reserve = atomic_exchange(&engine->heap->is_using_reserve, true);
    engine->hooks.census->prepare(thread);
    engine->heap->is_using_reserve = was_using_reserve;
    stop_and_collect(thread, (plan){is_thorough, .is_census = true});
    engine->counters.censuses++;
    sy_thread_unlock(thread);
    return true;
}

void sy_heap_collect_in_turn(sy_thread *thread) {
    if (!thread->engine->heap->wants_census || !try_census(thread, false))
        stop_and_collect(thread, (plan){0});
}

void sy_heap_collect(sy_thread *thread) {
    if (try_census(thread, true)) return;
    sy_heap_ask_census(thread->engine);
    stop_and_collect(thread, (plan){.is_thorough = true});
}

void sy_heap_ask_census(sy_engine *engine) {
    engine->heap->wants_census = engine->heap->owes_census = true;
}

void sy_heap_catch_up(sy_thread *thread) {
    const struct sy_heap *heap = thread->engine->heap;
    if (heap->owes_census && !heap->is_paused) try_census(thread, false);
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
