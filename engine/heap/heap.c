/*
 * Allocation, and when to collect.
 *
 * A thread owns one page for each size class, and sweeps it as it goes: the next
 * stretch of unmarked cells is zeroed and becomes its run. So a collection only
 * marks, and memory is touched just before its use.
 *
 * Invariants:
 *  - Between collections, marks say which cells were live at the last one.
 *  - A page is swept once between collections, by one thread.
 *  - No thread stops for a collection while it holds the heap's lock, so the
 *    collector does without it.
 */
#include "engine/heap/mark.h"
#include "engine/heap/poison.h"
#include "engine/heap/stack.h"
#include "engine/heap/thread_control.h"
#include "engine/heap/throw.h"
#include "engine/heap/weak.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    LARGEST_CELL = SY_PAGE_SIZE / 2,
    RANGE_CLASS = SY_HEAP_CLASSES - 1,
    LEAST_BUDGET = 8 * 1024 * 1024, /* small enough for the cache to hold what is reused */
    SMALL_HEAP = 16 * 1024 * 1024,
    LARGEST_RESERVE = 4 * 1024 * 1024,
    PATIENCE = 2
};

#define LARGEST_BLOCK ((size_t)1 << 46)

/* Those above SY_HEAP_SMALL are multiples of 64, which aligns the elements of arrays. */
static const uint16_t class_sizes[SY_HEAP_CLASSES] = {
    16,   32,   48,   64,   80,   96,           112,
    128,  144,  160,  176,  192,  208,          224,
    240,  256,  320,  384,  448,  512,          640,
    768,  896,  1024, 1280, 1472, 1792,         2048,
    2304, 2688, 3264, 4096, 5440, LARGEST_CELL, [RANGE_CLASS] = sizeof(sy_heap_range)};

/* A block that the heap watches. Without a finalizer, it is kept. */
typedef struct {
    void *block;
    void (*finalize)(sy_engine *, void *);
} watch;

typedef struct {
    watch *items;
    size_t count, capacity;
} watch_list;

struct sy_heap {
    pthread_mutex_t lock;
    sy_pages pages;
    sy_page *partly_free[2][SY_HEAP_CLASSES];
    watch_list kept, finalized;
    struct sy_weak *weak;
    atomic_bool is_paused; /* it collects only for want of memory */

    size_t live[2]; /* bytes at the last collection, plain and scanned */
    size_t budget;  /* bytes to hand out between two collections */
    _Atomic size_t spent;
    _Atomic size_t page_bytes, other_bytes;
    bool is_using_reserve; /* of the memory limit, so that a program can handle the error */
    _Atomic uint64_t collections;
    _Atomic uint64_t allocations;
};

bool sy_heap_open(sy_engine *engine) {
    struct sy_heap *heap = calloc(1, sizeof *heap);
    if (!heap || pthread_mutex_init(&heap->lock, NULL)) {
        free(heap);
        return false;
    }
    heap->budget = LEAST_BUDGET;
    heap->weak = sy_weak_open();
    engine->heap = heap;
    return heap->weak;
}

void sy_heap_close(sy_engine *engine) {
    struct sy_heap *heap = engine->heap;
    if (!heap) return;
    for (size_t i = 0; i < heap->finalized.count; i++)
        heap->finalized.items[i].finalize(engine, heap->finalized.items[i].block);
    sy_weak_close(heap->weak);
    sy_pages_close(&heap->pages);
    free(heap->kept.items);
    free(heap->finalized.items);
    pthread_mutex_destroy(&heap->lock);
    free(heap);
    engine->heap = NULL;
}

struct sy_weak *sy_heap_weak(const sy_engine *engine) {
    return engine->heap->weak;
}

bool sy_heap_enable(sy_engine *engine, bool is_on) {
    return !atomic_exchange(&engine->heap->is_paused, !is_on);
}

/* Accounts */

static size_t in_use(const struct sy_heap *heap) {
    return heap->page_bytes + heap->other_bytes;
}

sy_heap_statistics sy_heap_measure(const sy_engine *engine) {
    const struct sy_heap *heap = engine->heap;
    return (sy_heap_statistics){heap->collections, heap->allocations, in_use(heap)};
}

void sy_heap_account(sy_engine *engine, ptrdiff_t size) {
    if (!engine->heap) return;
    engine->heap->other_bytes += (size_t)size;
    if (size > 0) engine->heap->spent += (size_t)size;
}

static size_t limit_less_reserve(const sy_engine *engine) {
    size_t limit = engine->settings.memory_limit;
    return limit - (limit / 8 < LARGEST_RESERVE ? limit / 8 : LARGEST_RESERVE);
}

static bool is_within_limit(const sy_engine *engine, size_t more, bool may_use_reserve) {
    size_t limit = engine->settings.memory_limit;
    if (!limit) return true;
    return in_use(engine->heap) + more <= (may_use_reserve ? limit : limit_less_reserve(engine));
}

static bool counts_allocations(const sy_engine *engine) {
    return engine->settings.collect_period || engine->settings.failing_allocation;
}

static bool is_made_to_fail(sy_engine *engine) {
    uint64_t failing = engine->settings.failing_allocation;
    return failing && ++engine->heap->allocations == failing;
}

void *sy_heap_reallocate(void *data, void *block, size_t old_size, size_t size) {
    sy_engine *engine = data;
    void *resized = NULL;
    if (size) {
        bool fits = size <= old_size || is_within_limit(engine, size - old_size, true);
        resized = fits && !is_made_to_fail(engine) ? realloc(block, size) : NULL;
        if (!resized) return NULL;
    } else {
        free(block);
    }
    sy_heap_account(engine, (ptrdiff_t)size - (ptrdiff_t)old_size);
    return resized;
}

uint64_t sy_heap_allocated(const sy_thread *thread) {
    uint64_t allocated = thread->allocated;
    for (int scanned = 0; scanned < 2; scanned++)
        for (int size_class = 0; size_class < SY_HEAP_CLASSES; size_class++) {
            const sy_heap_run *run = &thread->runs[scanned][size_class];
            allocated -= (uintptr_t)run->end - (uintptr_t)run->next;
        }
    return allocated;
}

/* Collection */

static void add_range(sy_marker *marker, sy_heap_range range) {
    sy_marker_add_roots(marker, range.low, (size_t)(range.high - range.low));
}

static void mark(sy_thread *collector, sy_heap_range frames) {
    sy_engine *engine = collector->engine;
    struct sy_heap *heap = engine->heap;
    sy_marker marker = sy_marker_start(&heap->pages);
    sy_weak_prepare(heap->weak, &marker);
    add_range(&marker, frames);
    sy_marker_add_roots(&marker, engine, sizeof *engine);
    sy_marker_add_roots(&marker, heap->kept.items, heap->kept.count * sizeof(watch));
    for (sy_thread *thread = sy_threads_first(engine); thread; thread = thread->next) {
        thread->allocated = sy_heap_allocated(thread);
        memset(thread->runs, 0, sizeof thread->runs);
        memset(thread->pages, 0, sizeof thread->pages);
        sy_marker_add_roots(&marker, thread, sizeof *thread);
        for (const sy_stack_segment *segment = thread->segments; segment; segment = segment->outer)
            add_range(&marker, segment->range);
    }
    sy_weak_resolve(heap->weak, &marker);
    sy_marker_finish(&marker);
    sy_weak_sweep(heap->weak, &heap->pages);
}

static void finalize_unmarked(sy_engine *engine) {
    watch_list *list = &engine->heap->finalized;
    size_t live = 0;
    for (size_t i = 0; i < list->count; i++) {
        watch item = list->items[i];
        if (sy_block_is_marked(&engine->heap->pages, item.block))
            list->items[live++] = item;
        else
            item.finalize(engine, item.block);
    }
    list->count = live;
}

static void keep_page(void *data, sy_page *page) {
    struct sy_heap *heap = data;
    bool scanned = page->contents != SY_HOLDS_BYTES;
    heap->live[scanned] += page->marked_count * page->cell_size;
    if (page->marked_count == page->cell_count) return;
    page->next = heap->partly_free[scanned][page->size_class];
    heap->partly_free[scanned][page->size_class] = page;
}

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
    return budget < LEAST_BUDGET ? LEAST_BUDGET : budget;
}

static void collect_stopped(sy_thread *thread, sy_heap_range frames, void *patience) {
    sy_engine *engine = thread->engine;
    struct sy_heap *heap = engine->heap;
    mark(thread, frames);
    finalize_unmarked(engine);
    if (SY_ADDRESS_SANITIZER || engine->settings.collect_period)
        sy_pages_poison_unmarked(&heap->pages);

    memset(heap->partly_free, 0, sizeof heap->partly_free);
    heap->live[false] = heap->live[true] = 0;
    sy_pages_sweep(&heap->pages, *(const uint32_t *)patience, keep_page, heap);
    heap->budget = next_budget(heap, thread->transaction_world != 0);
    heap->spent = 0;
    heap->page_bytes = heap->pages.used;
    if (is_within_limit(engine, SY_PAGE_SIZE, false)) heap->is_using_reserve = false;
    heap->collections++;
}

/* With no patience, all idle memory goes back to the system. Otherwise any collection will do. */
static void collect(sy_thread *thread, uint32_t patience) {
    uint64_t collections = thread->engine->heap->collections;
    sy_threads_stop(thread);
    if (!patience || collections == thread->engine->heap->collections)
        sy_stack_expose(thread, collect_stopped, &patience);
    sy_threads_resume(thread);
}

void sy_heap_collect(sy_thread *thread) {
    collect(thread, 0);
}

void sy_heap_press(sy_thread *thread, size_t size) {
    struct sy_heap *heap = thread->engine->heap;
    if ((heap->spent += size) >= heap->budget && !heap->is_paused) collect(thread, PATIENCE);
}

bool sy_heap_has_workspace(sy_thread *thread, size_t size) {
    if (sy_pages_could_map(size)) return true;
    sy_heap_collect(thread);
    return sy_pages_could_map(size);
}

/* Allocation */

/* A partly free page from `list`, if there is one, or else new pages for `size` bytes. */
static sy_page *try_to_take(sy_engine *engine, sy_page **list, size_t size) {
    struct sy_heap *heap = engine->heap;
    sy_page *page = list ? *list : NULL;
    if (page) {
        *list = page->next;
        heap->spent += (size_t)(page->cell_count - page->marked_count) * page->cell_size;
    } else if (is_within_limit(engine, sy_pages_rounded(size), heap->is_using_reserve)) {
        page = sy_pages_take(&heap->pages, size);
        heap->spent += heap->pages.used - heap->page_bytes;
        heap->page_bytes = heap->pages.used;
    }
    return page;
}

static sy_page *take_page(sy_thread *thread, sy_page **list, size_t size) {
    struct sy_heap *heap = thread->engine->heap;
    sy_heap_press(thread, 0);
    for (bool is_last_try = false;; is_last_try = true) {
        pthread_mutex_lock(&heap->lock);
        sy_page *page = try_to_take(thread->engine, list, size);
        if (!page && is_last_try) heap->is_using_reserve = true;
        pthread_mutex_unlock(&heap->lock);
        if (page) return page;
        if (is_last_try) break;
        sy_heap_collect(thread);
    }
    sy_throw_out_of_memory(thread);
    return NULL;
}

/* Makes the page's next free cells the run. False if it has none left. */
static bool sweep_further(sy_thread *thread, const sy_page *page, sy_heap_run *run) {
    uint32_t first = sy_page_find_cell(page, sy_page_cell_at(page, (uintptr_t)run->end), false);
    if (first == page->cell_count) return false;
    /* A run of one cell brings the next allocation here too, to be counted. */
    uint32_t end =
        counts_allocations(thread->engine) ? first + 1 : sy_page_find_cell(page, first, true);
    size_t size = (end - first) * page->cell_size;
    run->next = page->start + first * page->cell_size;
    run->end = run->next + size;
    sy_sanitizer_allow(run->next, size);
    if (page->is_dirty) memset(run->next, 0, size);
    thread->allocated += size;
    return true;
}

static void divide(sy_page *page, bool scanned, size_t size_class) {
    size_t size = class_sizes[size_class];
    sy_pages_clear(page);
    page->cell_size = size;
    page->cell_count = (uint16_t)(SY_PAGE_SIZE / size);
    page->reciprocal = (uint32_t)(UINT32_MAX / size + 1);
    page->size_class = (uint8_t)size_class;
    page->contents = size_class == RANGE_CLASS ? SY_HOLDS_RANGES
                     : scanned                 ? SY_HOLDS_POINTERS
                                               : SY_HOLDS_BYTES;
}

/* What the settings for testing ask of each allocation. False if this one fails. */
static bool count_allocation(sy_thread *thread) {
    sy_engine *engine = thread->engine;
    const sy_settings *settings = &engine->settings;
    uint32_t period =
        thread->lock_depth ? settings->locked_collect_period : settings->collect_period;
    if (is_made_to_fail(engine)) {
        sy_throw_out_of_memory(thread);
        return false;
    }
    if (period && ++engine->heap->allocations % period == 0) collect(thread, PATIENCE);
    return true;
}

static __attribute__((noinline)) bool refill(sy_thread *thread, bool scanned, size_t size_class) {
    if (!count_allocation(thread)) return false;
    sy_heap_run *run = &thread->runs[scanned][size_class];
    sy_page *page = thread->pages[scanned][size_class];
    if (page && sweep_further(thread, page, run)) return true;
    page = take_page(thread, &thread->engine->heap->partly_free[scanned][size_class], SY_PAGE_SIZE);
    if (!page) return false;
    if (!page->marked_count) divide(page, scanned, size_class);
    thread->pages[scanned][size_class] = page;
    *run = (sy_heap_run){page->start, page->start};
    return sweep_further(thread, page, run);
}

static inline void *allocate_cell(sy_thread *thread, bool scanned, size_t size_class) {
    sy_heap_run *run = &thread->runs[scanned][size_class];
    if (run->next == run->end && !refill(thread, scanned, size_class)) return NULL;
    void *cell = run->next;
    run->next += class_sizes[size_class];
    return cell;
}

static void *allocate_pages(sy_thread *thread, size_t size, bool scanned) {
    sy_page *page = count_allocation(thread) ? take_page(thread, NULL, size) : NULL;
    if (!page) return NULL;
    page->contents = scanned ? SY_HOLDS_POINTERS : SY_HOLDS_BYTES;
    sy_pages_clear(page);
    thread->allocated += page->cell_size;
    return page->start;
}

static inline size_t class_of(size_t size) {
    if (size <= SY_HEAP_SMALL) return size ? (size - 1) / SY_HEAP_GRANULE : 0;
    size_t size_class = SY_HEAP_SMALL_CLASSES;
    while (class_sizes[size_class] < size)
        size_class++;
    return size_class;
}

/* The block has at least `slack` more bytes than its `size`, which nobody may use. */
static inline void *allocate(sy_thread *thread, size_t size, size_t slack, bool scanned) {
    if (size > LARGEST_BLOCK) {
        sy_throw_out_of_memory(thread);
        return NULL;
    }
    size_t whole = size + slack;
    bool is_cell = whole <= LARGEST_CELL;
    char *block = is_cell ? allocate_cell(thread, scanned, class_of(whole))
                          : allocate_pages(thread, whole, scanned);
    if (SY_ADDRESS_SANITIZER && block) {
        size_t taken = is_cell ? class_sizes[class_of(whole)] : sy_pages_rounded(whole);
        sy_sanitizer_forbid(block + size, taken - size);
    }
    return block;
}

void *sy_heap_allocate(sy_thread *thread, size_t size) {
    return allocate(thread, size, 0, true);
}

void *sy_heap_allocate_bytes(sy_thread *thread, size_t size) {
    return allocate(thread, size, 0, false);
}

void *sy_heap_allocate_elements(sy_thread *thread, size_t size, bool scanned) {
    return allocate(thread, size, 1, scanned);
}

sy_heap_range *sy_heap_allocate_range(sy_thread *thread) {
    return allocate_cell(thread, true, RANGE_CLASS);
}

bool sy_heap_reserve(sy_thread *thread, void *items, uint32_t count, uint32_t *capacity,
                     size_t item_size) {
    if (count < *capacity) return true;
    if (count > UINT32_MAX / 2) {
        sy_throw_out_of_memory(thread);
        return false;
    }
    uint32_t larger = count < 2 ? 4 : 2 * count;
    void *old, *grown = sy_heap_allocate(thread, larger * item_size);
    if (!grown) return false;
    memcpy(&old, items, sizeof old);
    if (*capacity) memcpy(grown, old, *capacity * item_size);
    memcpy(items, &grown, sizeof grown);
    *capacity = larger;
    return true;
}

static bool add_watch(sy_thread *thread, watch_list *list, watch item) {
    sy_engine *engine = thread->engine;
    pthread_mutex_lock(&engine->heap->lock);
    if (list->count == list->capacity) {
        size_t capacity = list->capacity ? 2 * list->capacity : 64;
        watch *items = sy_heap_reallocate(engine, list->items, list->capacity * sizeof item,
                                          capacity * sizeof item);
        if (items) *list = (watch_list){items, list->count, capacity};
    }
    bool has_room = list->count < list->capacity;
    if (has_room) list->items[list->count++] = item;
    pthread_mutex_unlock(&engine->heap->lock);
    if (!has_room) sy_throw_out_of_memory(thread);
    return has_room;
}

bool sy_heap_keep(sy_thread *thread, const void *block) {
    return add_watch(thread, &thread->engine->heap->kept, (watch){(void *)block, NULL});
}

bool sy_heap_on_free(sy_thread *thread, void *block, void (*finalize)(sy_engine *, void *block)) {
    return add_watch(thread, &thread->engine->heap->finalized, (watch){block, finalize});
}
