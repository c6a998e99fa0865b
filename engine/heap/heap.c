/*
 * Allocation, and the accounts of memory.
 *
 * A thread owns one page for each size class, and sweeps it as it goes: the next
 * few unmarked cells are zeroed and become its run. So a collection only
 * marks, and memory is touched just before its use.
 *
 * Invariants:
 *  - Between collections, marks say which cells were live at the last one.
 *  - A page is swept once between collections, by one thread.
 *  - No thread stops for a collection while it holds the heap's lock, so the
 *    collector does without it.
 */
#include "engine/heap/sanitizers.h"
#include "engine/heap/state.h"
#include "engine/heap/throw.h"
#include "engine/heap/weak.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_RESERVE = 4 * 1024 * 1024 };
/* A run is short enough for the next to be fetched all at once, while the program uses this one. */
enum { CACHE_LINE = 64, RUN_SIZE = 32 * CACHE_LINE };

#define LARGEST_BLOCK ((size_t)1 << 46)

bool sy_heap_open(sy_engine *engine) {
    struct sy_heap *heap = calloc(1, sizeof *heap);
    if (!heap || pthread_mutex_init(&heap->lock, NULL)) {
        free(heap);
        return false;
    }
    heap->budget = SY_LEAST_BUDGET;
    heap->lasting.pages.is_sparse = true;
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
    sy_pages_close(&heap->lasting.pages);
    sy_writes_close(&heap->writes);
    free(heap->code);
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

bool sy_heap_is_within_limit(const sy_engine *engine, size_t more, bool may_use_reserve) {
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

bool sy_heap_may_grow(sy_engine *engine, size_t more) {
    return (!more || sy_heap_is_within_limit(engine, more, true)) && !is_made_to_fail(engine);
}

void *sy_heap_reallocate(void *data, void *block, size_t old_size, size_t size) {
    sy_engine *engine = data;
    void *resized = NULL;
    if (size) {
        bool fits = sy_heap_may_grow(engine, size > old_size ? size - old_size : 0);
        resized = fits ? realloc(block, size) : NULL;
        if (!resized) return NULL;
    } else {
        free(block);
    }
    sy_heap_account(engine, (ptrdiff_t)size - (ptrdiff_t)old_size);
    return resized;
}

uint64_t sy_heap_allocated(const sy_thread *thread) {
    uint64_t allocated = thread->allocated;
    for (int kind = 0; kind < SY_HEAP_KINDS; kind++)
        for (int size_class = 0; size_class < SY_HEAP_CLASSES; size_class++) {
            const sy_heap_run *run = &thread->runs[kind][size_class];
            allocated -= (uintptr_t)run->end - (uintptr_t)run->next;
        }
    return allocated;
}

/* Allocation */

/* A partly free page from `list`, if there is one, or else new pages for `size` bytes. */
static sy_page *try_to_take(sy_engine *engine, sy_page **list, size_t size, sy_heap_kind kind) {
    struct sy_heap *heap = engine->heap;
    sy_page *page = list ? *list : NULL;
    if (page) {
        *list = page->next;
        heap->spent += (size_t)(page->cell_count - page->marked_count) * page->cell_size;
    } else if (sy_heap_is_within_limit(engine, sy_pages_rounded(size), heap->is_using_reserve)) {
        page = sy_pages_take(&heap->pages, size, !list && kind == SY_HOLDS_BYTES);
        heap->spent += heap->pages.used - heap->page_bytes;
        heap->page_bytes = heap->pages.used;
    }
    if (page) page->has_young = true;
    return page;
}

static sy_page *take_page(sy_thread *thread, sy_page **list, size_t size, sy_heap_kind kind) {
    struct sy_heap *heap = thread->engine->heap;
    sy_heap_press(thread, 0);
    for (bool is_last_try = false;; is_last_try = true) {
        pthread_mutex_lock(&heap->lock);
        sy_page *page = try_to_take(thread->engine, list, size, kind);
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
static inline bool sweep_further(sy_thread *thread, const sy_page *page, sy_heap_run *run) {
    uint32_t first = sy_page_cell_at(page, (uintptr_t)run->end), end = page->cell_count;
    if (page->marked_count) first = sy_page_find_cell(page, first, false);
    if (first >= page->cell_count) return false;
    if (page->marked_count) end = sy_page_find_cell(page, first, true);
    /* A run of one cell brings the next allocation here too, to be counted. */
    uint32_t most = counts_allocations(thread->engine)
                        ? 1
                        : (uint32_t)((uint64_t)(RUN_SIZE - 1) * page->reciprocal >> 32) + 1;
    if (end - first > most) end = first + most;
    size_t size = (end - first) * page->cell_size;
    run->next = page->start + first * page->cell_size;
    run->end = run->next + size;
    sy_sanitizer_allow(run->next, size);
    if (page->is_dirty) memset(run->next, 0, size);
    for (size_t offset = 0; offset < RUN_SIZE; offset += CACHE_LINE)
        __builtin_prefetch(run->end + offset, 1);
    thread->allocated += size;
    return true;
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
    if (period && ++engine->heap->allocations % period == 0) sy_heap_collect_in_turn(thread);
    return true;
}

static __attribute__((noinline)) bool refill(sy_thread *thread, sy_heap_kind kind,
                                             size_t size_class) {
    if (!count_allocation(thread)) return false;
    sy_heap_run *run = &thread->runs[kind][size_class];
    sy_page *page = thread->pages[kind][size_class];
    if (page && sweep_further(thread, page, run)) return true;
    page =
        take_page(thread, &thread->engine->heap->partly_free[kind][size_class], SY_PAGE_SIZE, kind);
    if (!page) return false;
    if (!page->marked_count) sy_page_divide(page, kind, size_class);
    thread->pages[kind][size_class] = page;
    *run = (sy_heap_run){page->start, page->start};
    return sweep_further(thread, page, run);
}

static inline void *allocate_cell(sy_thread *thread, sy_heap_kind kind, size_t size_class) {
    sy_heap_run *run = &thread->runs[kind][size_class];
    if (run->next == run->end && !refill(thread, kind, size_class)) return NULL;
    void *cell = run->next;
    run->next += sy_class_sizes[size_class];
    return cell;
}

static void *allocate_pages(sy_thread *thread, size_t size, sy_heap_kind kind, bool clears) {
    sy_page *page = count_allocation(thread) ? take_page(thread, NULL, size, kind) : NULL;
    if (!page) return NULL;
    page->contents = (uint8_t)kind;
    if (clears) sy_pages_clear(page);
    thread->allocated += page->cell_size;
    return page->start;
}

/* The block has at least `slack` more bytes than its `size`, which nobody may use. */
static __attribute__((noinline)) void *take_block(sy_thread *thread, size_t size, size_t slack,
                                                  sy_heap_kind kind, bool clears) {
    if (size > LARGEST_BLOCK) {
        sy_throw_out_of_memory(thread);
        return NULL;
    }
    size_t whole = size + slack;
    bool is_cell = whole <= SY_LARGEST_CELL;
    char *block = is_cell ? allocate_cell(thread, kind, sy_class_of(whole))
                          : allocate_pages(thread, whole, kind, clears);
    if (__builtin_expect(sy_trail_depth(&thread->trail) && block, 0))
        sy_trail_charge(thread,
                        is_cell ? sy_class_sizes[sy_class_of(whole)] : sy_pages_rounded(whole));
    if (SY_ADDRESS_SANITIZER && block) {
        size_t taken = is_cell ? sy_class_sizes[sy_class_of(whole)] : sy_pages_rounded(whole);
        sy_sanitizer_forbid(block + size, taken - size);
    }
    return block;
}

/* The same, with the commonest case in a few instructions and no frame. */
static inline void *allocate(sy_thread *thread, size_t size, size_t slack, sy_heap_kind kind,
                             bool clears) {
    size_t last = size + slack - 1;
    if (last < SY_HEAP_SMALL && !SY_ADDRESS_SANITIZER && !sy_trail_depth(&thread->trail)) {
        sy_heap_run *run = &thread->runs[kind][last / SY_HEAP_GRANULE];
        char *cell = run->next;
        if (cell != run->end) {
            run->next = cell + (last | (SY_HEAP_GRANULE - 1)) + 1;
            return cell;
        }
    }
    return take_block(thread, size, slack, kind, clears);
}

void *sy_heap_allocate(sy_thread *thread, size_t size) {
    return allocate(thread, size, 0, SY_HOLDS_POINTERS, true);
}

void *sy_heap_allocate_bytes(sy_thread *thread, size_t size) {
    return allocate(thread, size, 0, SY_HOLDS_BYTES, true);
}

void *sy_heap_allocate_elements(sy_thread *thread, size_t size, bool scanned) {
    return allocate(thread, size, 1, scanned ? SY_HOLDS_POINTERS : SY_HOLDS_BYTES, true);
}

void *sy_heap_allocate_unzeroed(sy_thread *thread, size_t size) {
    return allocate(thread, size, 1, SY_HOLDS_BYTES, false);
}

void *sy_heap_allocate_links(sy_thread *thread, size_t count) {
    return allocate(thread, count * sizeof(void *), 0, SY_HOLDS_LINKS, true);
}

sy_heap_range *sy_heap_allocate_range(sy_thread *thread) {
    return allocate_cell(thread, SY_HOLDS_POINTERS, SY_RANGE_CLASS);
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

bool sy_heap_append(sy_thread *thread, pthread_mutex_t *lock, void *items, size_t *count,
                    size_t *capacity, const void *item, size_t size) {
    pthread_mutex_lock(lock);
    char *list;
    memcpy((void *)&list, items, sizeof list);
    if (*count == *capacity) {
        size_t larger = *capacity ? 2 * *capacity : 16;
        list = sy_heap_reallocate(thread->engine, list, *capacity * size, larger * size);
        if (list) {
            memcpy(items, (const void *)&list, sizeof list);
            *capacity = larger;
        }
    }
    if (list) memcpy(list + (*count)++ * size, item, size);
    pthread_mutex_unlock(lock);
    if (!list) sy_throw_out_of_memory(thread);
    return list;
}

static bool add_watch(sy_thread *thread, sy_watch_list *list, sy_watch_item item) {
    return sy_heap_append(thread, &thread->engine->heap->lock, (void *)&list->items, &list->count,
                          &list->capacity, &item, sizeof item);
}

bool sy_heap_own_code(sy_thread *thread, const void *block, sy_heap_range code) {
    struct sy_heap *heap = thread->engine->heap;
    return sy_heap_append(thread, &heap->lock, (void *)&heap->code, &heap->code_count,
                          &heap->code_capacity, &(sy_owned_code){code, block}, sizeof *heap->code);
}

bool sy_heap_keep(sy_thread *thread, const void *block) {
    return add_watch(thread, &thread->engine->heap->kept, (sy_watch_item){(void *)block, NULL});
}

bool sy_heap_on_free(sy_thread *thread, void *block, void (*finalize)(sy_engine *, void *block)) {
    return add_watch(thread, &thread->engine->heap->finalized, (sy_watch_item){block, finalize});
}
