/*
 * Marking, without recursion.
 *
 * If the list of pending blocks cannot grow, blocks are marked and left out of it.
 * All marked blocks are then scanned again, until nothing more is left out.
 *
 * A collection that keeps the old blocks *sifts* those that may have been written since they were
 * promoted. It reads them in order, and one look at a small table dismisses nearly every word.
 */
#include "engine/heap/mark.h"

#include "engine/heap/sanitizers.h"

#include <stdlib.h>

/* A large block is scanned in slices, so that its children never all wait at once. */
enum { SLICE = 4096, FIRST_CAPACITY = 1024, QUEUE_LENGTH = 8 };
/* Few places in the table of young pages should stand for more than one page. */
enum { LEAST_PLACES = 1 << 14, PLACES_PER_PAGE = 4 };
/* What asking the kernel costs. */
enum { ITEMS_PER_QUESTION = 128, ITEMS_PER_REGION = 32 };
/* No type or code is mapped outside these addresses, and most numbers lie there. */
#define LOWEST_ADDRESS ((uintptr_t)1 << 12)
#define ADDRESS_EXTENT ((uintptr_t)1 << 56)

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
        if (!marker->census || address - LOWEST_ADDRESS >= ADDRESS_EXTENT) continue;
        uintptr_t *recent = &marker->recent[address / SY_HEAP_GRANULE % SY_RECENT_ADDRESSES];
        if (*recent != address) mark_for_census(marker, *recent = address);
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
    size_t traced = 0;
    for (size_t head = 0, tail = 1; head != tail; head++) {
        sy_heap_range range = queue[head % QUEUE_LENGTH];
        traced += (uintptr_t)range.high - (uintptr_t)range.low;
        scan(marker, &directory, range);
        for (; marker->count && tail - head <= QUEUE_LENGTH; tail++) {
            queue[tail % QUEUE_LENGTH] = pop(marker);
            __builtin_prefetch(queue[tail % QUEUE_LENGTH].low);
        }
    }
    marker->work.traced += traced;
}

sy_marker sy_marker_start(sy_pages *pages, const sy_census *census, bool keeps_old) {
    sy_pages_prepare_marking(pages, keeps_old);
    if (census) sy_pages_prepare_marking(census->lasting, false);
    return (sy_marker){.pages = pages, .census = census, .keeps_old = keeps_old};
}

void sy_marker_watch(sy_marker *marker, sy_adopted *adopted, size_t count) {
    uintptr_t reach = 0;
    for (size_t i = 0; i < count; i++) {
        if (adopted[i].high > reach) reach = adopted[i].high;
        adopted[i].reach = reach;
        adopted[i].is_marked = marker->keeps_old && adopted[i].is_old;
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

static void find_young_pages(sy_marker *marker, young_table young) {
    for (const sy_region *region = marker->pages->regions; region; region = region->next) {
        if (region->is_settled || region->is_empty) continue;
        marker->work.items += region->page_count;
        for (const sy_page *page = region->pages; page < region->pages + region->page_count; page++)
            if (page->has_young && page->cell_size && page->marked_count < page->cell_count)
                note_young(young, (uintptr_t)page->start,
                           (uintptr_t)page->start + sy_pages_rounded(page->cell_size) - 1);
    }
}

/* True if there is any. */
static bool find_young_adopted(const sy_marker *marker, young_table young) {
    bool is_found = false;
    for (size_t i = 0; i < marker->adopted_count; i++) {
        if (marker->adopted[i].is_marked) continue;
        note_young(young, marker->adopted[i].low, marker->adopted[i].high);
        is_found = true;
    }
    return is_found;
}

static SY_UNSANITIZED void sift(sy_marker *marker, young_table young, sy_heap_range range) {
    enum { GROUP = 4 };
    const word *at = (const word *)range.low, *end = (const word *)range.high;
    const sy_directory *directory = &marker->pages->directory;
    marker->work.sifted += (uintptr_t)range.high - (uintptr_t)range.low;
    for (; end - at >= GROUP; at += GROUP) {
        bool is_suspect = young.places[at[0] >> SY_PAGE_SHIFT & young.mask] |
                          young.places[at[1] >> SY_PAGE_SHIFT & young.mask] |
                          young.places[at[2] >> SY_PAGE_SHIFT & young.mask] |
                          young.places[at[3] >> SY_PAGE_SHIFT & young.mask];
        if (!is_suspect) continue;
        scan(marker, directory, (sy_heap_range){(const char *)at, (const char *)(at + GROUP)});
        if (marker->count > SLICE) mark_from(marker, (sy_heap_range){0});
    }
    for (; at < end; at++)
        if (young.places[*at >> SY_PAGE_SHIFT & young.mask])
            scan(marker, directory, (sy_heap_range){(const char *)at, (const char *)(at + 1)});
}

/* Those parts of a page's old blocks that lie within `written`. */
static void sift_page(sy_marker *marker, young_table young, const sy_page *page,
                      sy_heap_range written) {
    for (uint32_t first = sy_page_find_bit(page, page->old, 0, true), end; first < page->cell_count;
         first = sy_page_find_bit(page, page->old, end, true)) {
        sy_heap_range range = contents_of(page, first);
        end = first + 1;
        if (page->contents != SY_HOLDS_RANGES) {
            end = sy_page_find_bit(page, page->old, first, false);
            range.high = page->start + end * page->cell_size;
            if (range.low < written.low) range.low = written.low;
            if (range.high > written.high) range.high = written.high;
        }
        if (range.low < range.high) sift(marker, young, range);
    }
}

static bool may_hold_pointers(const sy_region *region) {
    if (region->page_count == 1)
        return region->pages->old_count && region->pages->contents != SY_HOLDS_BYTES;
    return !region->holds_buffers && !region->is_empty;
}

typedef struct {
    sy_marker *marker;
    young_table young;
    const sy_region *region; /* the first of some that adjoin, which the sifting has not passed */
} sifting;

static void sift_written(void *data, const char *low, const char *high) {
    for (sifting *work = data;; work->region = work->region->next) {
        const sy_region *region = work->region;
        const char *end = region->start + region->size;
        if (low >= end) continue;
        sy_heap_range written = {low, high < end ? high : end};
        const sy_page *page = region->pages + ((size_t)(low - region->start) >> region->page_shift);
        const sy_page *last =
            region->pages + ((size_t)(written.high - 1 - region->start) >> region->page_shift);
        for (page -= page->back; page <= last; page++)
            if (page->old_count && is_scanned(work->marker, page))
                sift_page(work->marker, work->young, page, written);
        if (high <= end) return;
        low = end;
    }
}

/* Asks about a region and all that follow on from it, and gives the last of those. */
static const sy_region *sift_adjoining(sy_marker *marker, young_table young, sy_survey survey,
                                       const sy_region *first) {
    const sy_region *last = first;
    while (last->next && last->next->start == last->start + last->size &&
           last->next->is_enrolled == first->is_enrolled && may_hold_pointers(last->next))
        last = last->next;
    size_t size = (size_t)(last->start - first->start) + last->size;
    marker->work.items += ITEMS_PER_QUESTION + ITEMS_PER_REGION * (size >> SY_REGION_SHIFT);
    sy_survey_visit(first->is_enrolled ? survey : SY_NO_SURVEY, first->start, size, sift_written,
                    &(sifting){marker, young, first});
    return last;
}

void sy_marker_add_old(sy_marker *marker, const sy_writes *writes) {
    size_t count = LEAST_PLACES;
    while (count < PLACES_PER_PAGE * (marker->pages->mapped >> SY_PAGE_SHIFT))
        count *= 2;
    young_table young = {calloc(count, sizeof(bool)), count - 1};
    if (!young.places) {
        marker->has_overflowed = true;
        return;
    }
    find_young_pages(marker, young);
    /* An old block may have pointed into memory since before that was adopted. */
    sy_survey survey = find_young_adopted(marker, young) ? SY_NO_SURVEY : sy_survey_start(writes);
    for (const sy_region *region = marker->pages->regions; region; region = region->next)
        if (may_hold_pointers(region)) region = sift_adjoining(marker, young, survey, region);
    sy_survey_end(survey);
    free(young.places);
    mark_from(marker, (sy_heap_range){0});
}

/* What a range stands for changes with no write to its cell, so those are never watched. */
static bool is_worth_watching(const sy_page *page) {
    page -= page->back;
    return page->old_count && page->contents != SY_HOLDS_BYTES && page->contents != SY_HOLDS_RANGES;
}

static void watch_region(sy_region *region, const sy_writes *writes) {
    size_t page_size = region->size / region->page_count;
    for (uint32_t first = 0, end = 0; first < region->page_count; first = ++end) {
        while (end < region->page_count && is_worth_watching(&region->pages[end]))
            end++;
        if (end == first) continue;
        if (!region->is_enrolled)
            region->is_enrolled = sy_writes_enrol(writes, region->start, region->size);
        sy_writes_watch(writes, region->pages[first].start, (end - first) * page_size);
    }
}

void sy_watch_old(sy_pages *pages, const sy_writes *writes, bool renews) {
    for (sy_region *region = pages->regions; region; region = region->next) {
        if ((renews || !region->is_watched) && may_hold_pointers(region))
            watch_region(region, writes);
        region->is_watched = region->is_settled;
    }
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
