/*
 * Marking, without recursion.
 *
 * If the list of pending blocks cannot grow, blocks are marked and left out of it.
 * All marked blocks are then scanned again, until nothing more is left out.
 */
#include "engine/heap/mark.h"

#include "engine/heap/sanitizers.h"

#include <stdlib.h>

/* A large block is scanned in slices, so that its children never all wait at once. */
enum { SLICE = 4096, FIRST_CAPACITY = 1024, QUEUE_LENGTH = 8 };

typedef uintptr_t __attribute__((may_alias)) word;

static bool grow(sy_marker *marker) {
    size_t capacity = marker->capacity ? 2 * marker->capacity : FIRST_CAPACITY;
    sy_heap_range *pending = realloc(marker->pending, capacity * sizeof *pending);
    if (!pending) return false;
    marker->pending = pending;
    marker->capacity = capacity;
    return true;
}

static inline void push(sy_marker *marker, sy_heap_range range) {
    if (marker->count < marker->capacity || (!marker->has_overflowed && grow(marker)))
        marker->pending[marker->count++] = range;
    else
        marker->has_overflowed = true;
}

static inline sy_heap_range contents_of(const sy_page *page, uint32_t cell) {
    const char *start = page->start + cell * page->cell_size;
    if (page->contents == SY_HOLDS_RANGES) return *(const sy_heap_range *)start;
    return (sy_heap_range){start, start + page->cell_size};
}

static __attribute__((noinline)) void mark_adopted(const sy_marker *marker, uintptr_t address) {
    size_t low = 0, high = marker->adopted_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (marker->adopted[middle].low <= address)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low > 0 && marker->adopted[low - 1].reach >= address; low--)
        if (marker->adopted[low - 1].high >= address) marker->adopted[low - 1].is_marked = true;
}

/* Reads whole stacks: the gaps between variables, and those of host frames that others write. */
static inline SY_UNSANITIZED __attribute__((always_inline)) void
scan(sy_marker *marker, const sy_directory *directory, sy_heap_range range) {
    for (const word *at = (const word *)range.low; at < (const word *)range.high; at++) {
        uintptr_t address = *at;
        sy_page *page = sy_directory_find(directory, address);
        if (!page) {
            if (address - marker->adopted_low < marker->adopted_extent)
                mark_adopted(marker, address);
            continue;
        }
        uint32_t cell = sy_page_cell_at(page, address);
        if (cell >= page->cell_count || sy_page_is_marked(page, cell)) continue;
        page->marks[cell / 64] |= (uint64_t)1 << cell % 64;
        page->marked_count++;
        if (page->contents != SY_HOLDS_BYTES) push(marker, contents_of(page, cell));
    }
}

static inline sy_heap_range pop(sy_marker *marker) {
    sy_heap_range *top = &marker->pending[marker->count - 1], range = *top;
    if ((uintptr_t)range.high - (uintptr_t)range.low > SLICE)
        top->low = range.high = range.low + SLICE;
    else
        marker->count--;
    return range;
}

/* Each block waits in a short queue between its prefetch and its scan. */
static SY_UNSANITIZED void mark_from(sy_marker *marker, sy_heap_range start) {
    const sy_directory directory = marker->pages->directory;
    sy_heap_range queue[QUEUE_LENGTH] = {start};
    for (size_t head = 0, tail = 1; head != tail; head++) {
        scan(marker, &directory, queue[head % QUEUE_LENGTH]);
        for (; marker->count && tail - head <= QUEUE_LENGTH; tail++) {
            queue[tail % QUEUE_LENGTH] = pop(marker);
            __builtin_prefetch(queue[tail % QUEUE_LENGTH].low);
        }
    }
}

sy_marker sy_marker_start(sy_pages *pages) {
    sy_pages_prepare_marking(pages);
    return (sy_marker){.pages = pages};
}

void sy_marker_watch(sy_marker *marker, sy_adopted *adopted, size_t count) {
    uintptr_t reach = 0;
    for (size_t i = 0; i < count; i++) {
        if (adopted[i].high > reach) reach = adopted[i].high;
        adopted[i].reach = reach;
        adopted[i].is_marked = false;
    }
    marker->adopted = adopted;
    marker->adopted_count = count;
    marker->adopted_low = adopted->low;
    marker->adopted_extent = reach - adopted->low + 1;
}

void sy_marker_add_roots(sy_marker *marker, const void *start, size_t size) {
    if (size) mark_from(marker, (sy_heap_range){start, (const char *)start + size});
}

static void scan_again(sy_marker *marker, const sy_page *page) {
    if (!page->marked_count || page->contents == SY_HOLDS_BYTES) return;
    for (uint32_t cell = 0; cell < page->cell_count; cell++)
        if (sy_page_is_marked(page, cell)) mark_from(marker, contents_of(page, cell));
}

void sy_marker_catch_up(sy_marker *marker) {
    while (marker->has_overflowed) {
        marker->has_overflowed = false;
        for (const sy_region *region = marker->pages->regions; region; region = region->next)
            for (uint32_t i = 0; i < region->page_count; i++)
                scan_again(marker, &region->pages[i]);
    }
}

void sy_marker_finish(sy_marker *marker) {
    sy_marker_catch_up(marker);
    free(marker->pending);
}

bool sy_block_is_marked(const sy_pages *pages, const void *block) {
    const sy_page *page = sy_directory_find(&pages->directory, (uintptr_t)block);
    return page && sy_page_is_marked(page, sy_page_cell_at(page, (uintptr_t)block));
}
