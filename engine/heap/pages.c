/*
 * Regions and pages.
 *
 * Memory that was just freed is kept for a while, because clearing it costs far
 * less than the page faults of a new mapping.
 *
 * Invariants:
 *  - A free page has no marks, new or old, and `back` 0.
 *  - The directory has room for every region, so a collection allocates nothing.
 */
#include "engine/heap/pages.h"

#include "engine/heap/sanitizers.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { LARGEST_SHARED = SY_REGION_SIZE / 2, LARGEST_SPARE = 8 * SY_REGION_SIZE };

static size_t round_up(size_t size, size_t unit) {
    return (size + unit - 1) / unit * unit;
}

size_t sy_pages_rounded(size_t size) {
    return round_up(size, SY_PAGE_SIZE);
}

static bool is_shared(const sy_region *region) {
    return region->page_count > 1;
}

static bool reserve_directory(sy_pages *pages, size_t mapped) {
    size_t size = 16;
    while (size < 4 * (mapped >> SY_REGION_SHIFT))
        size *= 2;
    if (size <= pages->directory.size) return true;
    struct sy_directory_slot *slots = realloc(pages->directory.slots, size * sizeof *slots);
    if (!slots) return false;
    pages->directory.slots = slots;
    pages->directory.size = size;
    return true;
}

static char *map(size_t size) {
    char *mapping = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return mapping == MAP_FAILED ? NULL : mapping;
}

bool sy_pages_could_map(size_t size) {
    char *mapping = map(size);
    if (mapping) munmap(mapping, size);
    return mapping != NULL;
}

/* Mappings grow downward, so the top of this one most often adjoins the last region. */
static char *map_aligned(size_t size) {
    char *mapping = map(size + SY_REGION_SIZE);
    if (!mapping) return NULL;
    size_t skipped = SY_REGION_SIZE - (uintptr_t)mapping % SY_REGION_SIZE;
    munmap(mapping, skipped);
    if (skipped < SY_REGION_SIZE) munmap(mapping + skipped + size, SY_REGION_SIZE - skipped);
    return mapping + skipped;
}

static sy_region *add_region(sy_pages *pages, size_t size, uint32_t page_count) {
    char *start = map_aligned(size);
    if (!start) return NULL;
    sy_region *region = calloc(1, sizeof *region + page_count * sizeof(sy_page));
    if (!region || !reserve_directory(pages, pages->mapped + size)) {
        free(region);
        munmap(start, size);
        return NULL;
    }
    pages->mapped += size;
    madvise(start, size, pages->is_sparse ? MADV_NOHUGEPAGE : MADV_HUGEPAGE); /* 1 fault for 512 */
    region->start = start;
    region->size = size;
    region->page_count = page_count;
    region->page_shift = is_shared(region) ? SY_PAGE_SHIFT : 63;
    for (uint32_t i = 0; i < page_count; i++)
        region->pages[i].start = start + (size_t)i * SY_PAGE_SIZE;
    region->next = pages->regions;
    pages->regions = region;
    return region;
}

static void remove_region(sy_pages *pages, sy_region **link) {
    sy_region *region = *link;
    *link = region->next;
    pages->mapped -= region->size;
    sy_sanitizer_allow(region->start, region->size);
    munmap(region->start, region->size);
    free(region);
}

static void add_stretch(sy_pages *pages, sy_page *first, size_t span, bool holds_buffers) {
    if (!span) return;
    sy_page **list =
        span == SY_REGION_PAGES ? &pages->free_regions : &pages->free[holds_buffers][span];
    first->span = (uint8_t)span;
    first->next = *list;
    *list = first;
}

static sy_page *take_first(sy_page **list) {
    sy_page *page = *list;
    *list = page->next;
    return page;
}

static sy_page *take_free_region(sy_pages *pages, bool holds_buffers) {
    sy_region *region =
        pages->free_regions
            ? (sy_region *)((char *)take_first(&pages->free_regions) - offsetof(sy_region, pages))
            : add_region(pages, SY_REGION_SIZE, SY_REGION_PAGES);
    if (!region) return NULL;
    region->holds_buffers = holds_buffers;
    region->is_empty = false;
    return region->pages;
}

static sy_page *take_shared(sy_pages *pages, size_t span, bool is_buffer) {
    size_t available = span;
    while (available < SY_REGION_PAGES && !pages->free[is_buffer][available])
        available++;
    sy_page *page = available < SY_REGION_PAGES ? take_first(&pages->free[is_buffer][available])
                                                : take_free_region(pages, is_buffer);
    if (!page) return NULL;
    add_stretch(pages, page + span, available - span, is_buffer);
    page->span = (uint8_t)span;
    for (size_t i = 1; i < span; i++)
        page[i].back = (uint8_t)i;
    return page;
}

static sy_page *take_whole_region(sy_pages *pages, size_t size) {
    size = round_up(size, SY_REGION_SIZE);
    sy_region **unsuited = NULL;
    for (sy_region **link = &pages->regions; *link; link = &(*link)->next) {
        sy_region *region = *link;
        if (is_shared(region) || region->pages->cell_size) continue;
        if (region->size >= size && region->size <= size + size / 4) return region->pages;
        if (!unsuited || region->size > (*unsuited)->size) unsuited = link;
    }
    /* An array that keeps growing would otherwise leave all its earlier sizes mapped. */
    if (unsuited && (*unsuited)->size > LARGEST_SPARE) remove_region(pages, unsuited);
    sy_region *region = add_region(pages, size, 1);
    if (!region) return NULL;
    region->pages->span = 1;
    return region->pages;
}

sy_page *sy_pages_take(sy_pages *pages, size_t size, bool is_buffer) {
    size_t rounded = sy_pages_rounded(size);
    sy_page *page = rounded <= LARGEST_SHARED
                        ? take_shared(pages, rounded / SY_PAGE_SIZE, is_buffer)
                        : take_whole_region(pages, rounded);
    if (!page) return NULL;
    page->cell_size = round_up(size, SY_HEAP_GRANULE);
    page->cell_count = 1;
    page->reciprocal = 0;
    pages->used += rounded;
    sy_sanitizer_allow(page->start, rounded);
    return page;
}

void sy_pages_clear(sy_page *page) {
    size_t left = page->cell_size;
    for (sy_page *part = page; left; part++) {
        size_t size = page->span > 1 && left > SY_PAGE_SIZE ? SY_PAGE_SIZE : left;
        if (part->is_dirty) memset(part->start, 0, size);
        part->is_dirty = false;
        left -= size;
    }
}

void sy_page_divide(sy_page *page, sy_heap_kind kind, size_t size_class) {
    size_t size = sy_class_sizes[size_class];
    /* A stale pointer may mark a free cell, and what a range holds is taken for addresses. */
    if (size_class == SY_RANGE_CLASS) sy_pages_clear(page);
    page->cell_size = size;
    page->cell_count = (uint16_t)(SY_PAGE_SIZE / size);
    page->reciprocal = (uint32_t)(UINT32_MAX / size + 1);
    page->size_class = (uint8_t)size_class;
    page->contents = size_class == SY_RANGE_CLASS ? SY_HOLDS_RANGES : (uint8_t)kind;
}

static void reset_marks(sy_page *page, bool keeps_old) {
    if (!keeps_old && page->old_count) {
        memset(page->old, 0, sizeof page->old);
        page->old_count = 0;
    }
    if (page->marked_count != page->old_count) memcpy(page->marks, page->old, sizeof page->marks);
    page->marked_count = page->old_count;
}

static void enter_in_directory(sy_pages *pages, sy_region *region) {
    size_t mask = pages->directory.size - 1;
    for (size_t offset = 0; offset < region->size; offset += SY_REGION_SIZE) {
        uintptr_t key = (uintptr_t)(region->start + offset) >> SY_REGION_SHIFT;
        size_t slot = key & mask;
        while (pages->directory.slots[slot].key)
            slot = (slot + 1) & mask;
        pages->directory.slots[slot] = (struct sy_directory_slot){key, region};
    }
}

void sy_pages_prepare_marking(sy_pages *pages, bool keeps_old) {
    pages->directory.extent = 0;
    if (!pages->regions) return;
    memset(pages->directory.slots, 0, pages->directory.size * sizeof *pages->directory.slots);
    uintptr_t lowest = UINTPTR_MAX, highest = 0;
    for (sy_region *region = pages->regions; region; region = region->next) {
        uintptr_t start = (uintptr_t)region->start;
        if (start < lowest) lowest = start;
        if (start + region->size > highest) highest = start + region->size;
        enter_in_directory(pages, region);
        if (!keeps_old) region->is_settled = region->is_watched = false;
        if (region->is_settled || region->is_empty) continue;
        for (sy_page *page = region->pages; page < region->pages + region->page_count; page++)
            reset_marks(page, keeps_old);
    }
    pages->directory.lowest = lowest;
    pages->directory.extent = highest - lowest;
}

/* True if anything in the region lives. */
static bool free_unmarked(sy_pages *pages, sy_region *region, const sy_sweep *sweep) {
    bool is_live = false;
    size_t settled_pages = 0;
    region->idleness += sweep->elapsed;
    if (region->is_empty) return false;
    for (sy_page *page = region->pages; page < region->pages + region->page_count; page++) {
        if (!page->cell_size) continue;
        region->idleness = 0;
        for (size_t i = 0; i < page->span; i++) {
            page[i].is_dirty = true;
            if (!page->marked_count) page[i].back = 0;
        }
        if (page->marked_count) {
            is_live = true;
            if (sweep->keep(sweep->data, page)) settled_pages += page->span;
        } else {
            pages->used -= sy_pages_rounded(page->cell_size);
            page->cell_size = 0;
        }
    }
    region->is_settled = settled_pages == region->page_count;
    region->is_empty = !is_live && is_shared(region);
    return is_live;
}

static void list_free_stretches(sy_pages *pages, sy_region *region) {
    sy_page *first = region->pages, *end = first + region->page_count;
    for (sy_page *page = first; page < end && !region->is_empty;) {
        if (page->cell_size) {
            add_stretch(pages, first, (size_t)(page - first), region->holds_buffers);
            first = page += page->span;
        } else {
            page++;
        }
    }
    add_stretch(pages, first, (size_t)(end - first), region->holds_buffers);
}

void sy_pages_sweep(sy_pages *pages, const sy_sweep *sweep) {
    memset((void *)pages->free, 0, sizeof pages->free);
    pages->free_regions = NULL;
    for (sy_region **link = &pages->regions; *link;) {
        sy_region *region = *link;
        if (!region->is_settled && !free_unmarked(pages, region, sweep) &&
            region->idleness >= sweep->patience) {
            remove_region(pages, link);
            continue;
        }
        if (is_shared(region) && !region->is_settled) list_free_stretches(pages, region);
        link = &region->next;
    }
}

void sy_pages_close(sy_pages *pages) {
    while (pages->regions)
        remove_region(pages, &pages->regions);
    free(pages->directory.slots);
}
