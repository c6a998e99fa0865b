/*
 * Marking, without recursion.
 *
 * If the list of pending blocks cannot grow, blocks are marked and left out of it.
 * All marked blocks are then scanned again, until nothing more is left out.
 *
 * No store is recorded, so a collection that keeps the old blocks must still read them all.
 * But it reads them in order, and one look at a small table dismisses nearly every word.
 */
#include "engine/heap/mark.h"

#include "engine/heap/sanitizers.h"

#include <stdlib.h>

/* A large block is scanned in slices, so that its children never all wait at once. */
enum { SLICE = 4096, FIRST_CAPACITY = 1024, QUEUE_LENGTH = 8 };
/* Few places in the table of young pages should stand for more than one page. */
enum { LEAST_PLACES = 1 << 14, PLACES_PER_PAGE = 4 };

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

static const void *owner_of_code(const sy_census *census, uintptr_t address) {
    size_t low = 0, high = census->code_count;
    if (!high || address < (uintptr_t)census->code->range.low) return NULL;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if ((uintptr_t)census->code[middle].range.low <= address)
            low = middle;
        else
            high = middle;
    }
    return address < (uintptr_t)census->code[low].range.high ? census->code[low].block : NULL;
}

/* Links are scanned by every collection but a census. */
static inline bool is_scanned(const sy_marker *marker, const sy_page *page) {
    return page->contents != SY_HOLDS_BYTES &&
           (page->contents != SY_HOLDS_LINKS || !marker->census);
}

static inline void mark_cell(sy_marker *marker, sy_page *page, uintptr_t address) {
    uint32_t cell = sy_page_cell_at(page, address);
    if (cell >= page->cell_count || sy_page_is_marked(page, cell)) return;
    sy_page_mark(page, cell);
    if (is_scanned(marker, page)) push(marker, contents_of(page, cell));
}

static __attribute__((noinline)) void mark_for_census(sy_marker *marker, uintptr_t address) {
    sy_page *page = sy_directory_find(&marker->census->lasting->directory, address);
    if (!page) {
        address = (uintptr_t)owner_of_code(marker->census, address);
        page = sy_directory_find(&marker->pages->directory, address);
    }
    if (page) mark_cell(marker, page, address);
}

/* Reads whole stacks: the gaps between variables, and those of host frames that others write. */
static inline SY_UNSANITIZED __attribute__((always_inline)) void
scan(sy_marker *marker, const sy_directory *directory, sy_heap_range range) {
    for (const word *at = (const word *)range.low; at < (const word *)range.high; at++) {
        uintptr_t address = *at;
        sy_page *page = sy_directory_find(directory, address);
        if (page) {
            mark_cell(marker, page, address);
            continue;
        }
        if (address - marker->adopted_low < marker->adopted_extent) mark_adopted(marker, address);
        if (marker->census && address) mark_for_census(marker, address);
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

sy_marker sy_marker_start(sy_pages *pages, const sy_census *census, bool keeps_old) {
    sy_pages_prepare_marking(pages, keeps_old);
    if (census) sy_pages_prepare_marking(census->lasting, false);
    return (sy_marker){.pages = pages, .census = census};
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

/* Old blocks */

/* By an address's page number, whether it could lie in anything that has no mark yet. */
typedef struct {
    bool *places;
    size_t mask;
} young_table;

static void note_young(young_table young, uintptr_t low, uintptr_t high) {
    size_t count = (high >> SY_PAGE_SHIFT) - (low >> SY_PAGE_SHIFT) + 1;
    for (size_t i = 0; i < count && i <= young.mask; i++)
        young.places[((low >> SY_PAGE_SHIFT) + i) & young.mask] = true;
}

static void find_young(const sy_marker *marker, young_table young) {
    for (const sy_region *region = marker->pages->regions; region; region = region->next)
        for (const sy_page *page = region->pages; page < region->pages + region->page_count; page++)
            if (page->has_young && page->cell_size && page->marked_count < page->cell_count)
                note_young(young, (uintptr_t)page->start,
                           (uintptr_t)page->start + sy_pages_rounded(page->cell_size) - 1);
    for (size_t i = 0; i < marker->adopted_count; i++)
        if (!marker->adopted[i].is_marked)
            note_young(young, marker->adopted[i].low, marker->adopted[i].high);
}

static SY_UNSANITIZED void sift(sy_marker *marker, young_table young, sy_heap_range range) {
    enum { GROUP = 4 };
    const word *at = (const word *)range.low, *end = (const word *)range.high;
    const sy_directory *directory = &marker->pages->directory;
    for (; end - at >= GROUP; at += GROUP) {
        bool is_suspect = young.places[at[0] >> SY_PAGE_SHIFT & young.mask] |
                          young.places[at[1] >> SY_PAGE_SHIFT & young.mask] |
                          young.places[at[2] >> SY_PAGE_SHIFT & young.mask] |
                          young.places[at[3] >> SY_PAGE_SHIFT & young.mask];
        if (!is_suspect) continue;
        scan(marker, directory, (sy_heap_range){(const char *)at, (const char *)(at + GROUP)});
        if (marker->count > SLICE) mark_from(marker, (sy_heap_range){0});
    }
    scan(marker, directory, (sy_heap_range){(const char *)at, range.high});
}

static void sift_page(sy_marker *marker, young_table young, const sy_page *page) {
    for (uint32_t first = sy_page_find_bit(page, page->old, 0, true), end; first < page->cell_count;
         first = sy_page_find_bit(page, page->old, end, true)) {
        sy_heap_range range = contents_of(page, first);
        end = first + 1;
        if (page->contents != SY_HOLDS_RANGES) {
            end = sy_page_find_bit(page, page->old, first, false);
            range.high = page->start + end * page->cell_size;
        }
        sift(marker, young, range);
    }
}

void sy_marker_add_old(sy_marker *marker) {
    size_t count = LEAST_PLACES;
    while (count < PLACES_PER_PAGE * (marker->pages->mapped >> SY_PAGE_SHIFT))
        count *= 2;
    young_table young = {calloc(count, sizeof(bool)), count - 1};
    if (!young.places) {
        marker->has_overflowed = true;
        return;
    }
    find_young(marker, young);
    for (const sy_region *region = marker->pages->regions; region; region = region->next)
        for (const sy_page *page = region->pages; page < region->pages + region->page_count; page++)
            if (page->old_count && is_scanned(marker, page)) sift_page(marker, young, page);
    free(young.places);
    mark_from(marker, (sy_heap_range){0});
}

/* Finishing */

static void scan_again(sy_marker *marker, const sy_pages *pages) {
    for (const sy_region *region = pages->regions; region; region = region->next)
        for (const sy_page *page = region->pages; page < region->pages + region->page_count;
             page++) {
            if (!page->marked_count || !is_scanned(marker, page)) continue;
            for (uint32_t cell = 0; cell < page->cell_count; cell++)
                if (sy_page_is_marked(page, cell)) mark_from(marker, contents_of(page, cell));
        }
}

void sy_marker_catch_up(sy_marker *marker) {
    while (marker->has_overflowed) {
        marker->has_overflowed = false;
        scan_again(marker, marker->pages);
        if (marker->census) scan_again(marker, marker->census->lasting);
    }
}

void sy_marker_finish(sy_marker *marker) {
    sy_marker_catch_up(marker);
    free(marker->pending);
}

bool sy_marker_has_missed(const sy_marker *marker, const void *address) {
    const sy_page *page = sy_directory_find(&marker->pages->directory, (uintptr_t)address);
    if (!page && marker->census)
        page = sy_directory_find(&marker->census->lasting->directory, (uintptr_t)address);
    if (!page) return false;
    uint32_t cell = sy_page_cell_at(page, (uintptr_t)address);
    return cell < page->cell_count && !sy_page_is_marked(page, cell);
}

static SY_UNSANITIZED void clear_links(const sy_marker *marker, sy_heap_range range) {
    for (const void **link = (const void **)range.low; link < (const void **)range.high; link++)
        if (*link && sy_marker_has_missed(marker, *link)) *link = NULL;
}

void sy_marker_clear_links(const sy_marker *marker) {
    for (const sy_region *region = marker->pages->regions; region; region = region->next)
        for (const sy_page *page = region->pages; page < region->pages + region->page_count;
             page++) {
            if (!page->marked_count || page->contents != SY_HOLDS_LINKS) continue;
            for (uint32_t cell = 0; cell < page->cell_count; cell++)
                if (sy_page_is_marked(page, cell)) clear_links(marker, contents_of(page, cell));
        }
}

bool sy_block_is_marked(const sy_pages *pages, const void *block) {
    const sy_page *page = sy_directory_find(&pages->directory, (uintptr_t)block);
    return page && sy_page_is_marked(page, sy_page_cell_at(page, (uintptr_t)block));
}
