/*
 * The memory under the heap: regions from the system, divided into pages.
 *
 * A page holds cells of one size, or starts a block that spans whole pages. A
 * block too large to share a region has its own, described by a single page.
 * Nothing here locks.
 */
#ifndef SY_HEAP_PAGES_H
#define SY_HEAP_PAGES_H

#include "engine/heap/heap.h"

enum {
    SY_PAGE_SHIFT = 14,
    SY_PAGE_SIZE = 1 << SY_PAGE_SHIFT,
    SY_REGION_SHIFT = 21, /* regions are aligned to their least size, that of a huge page */
    SY_REGION_SIZE = 1 << SY_REGION_SHIFT,
    SY_REGION_PAGES = SY_REGION_SIZE / SY_PAGE_SIZE,
    SY_MARK_WORDS = SY_PAGE_SIZE / SY_HEAP_GRANULE / 64
};

enum {
    SY_LARGEST_CELL = SY_PAGE_SIZE / 2,
    SY_RANGE_CLASS = SY_HEAP_CLASSES - 1,
    SY_HOLDS_RANGES = SY_HEAP_KINDS /* the pages of that class */
};

/* Those above SY_HEAP_SMALL are multiples of 64, which aligns the elements of arrays. */
static const uint16_t sy_class_sizes[SY_HEAP_CLASSES] = {16,
                                                         32,
                                                         48,
                                                         64,
                                                         80,
                                                         96,
                                                         112,
                                                         128,
                                                         144,
                                                         160,
                                                         176,
                                                         192,
                                                         208,
                                                         224,
                                                         240,
                                                         256,
                                                         320,
                                                         384,
                                                         448,
                                                         512,
                                                         640,
                                                         768,
                                                         896,
                                                         1024,
                                                         1280,
                                                         1472,
                                                         1792,
                                                         2048,
                                                         2304,
                                                         2688,
                                                         3264,
                                                         4096,
                                                         5440,
                                                         SY_LARGEST_CELL,
                                                         [SY_RANGE_CLASS] = sizeof(sy_heap_range)};

static inline size_t sy_class_of(size_t size) {
    if (size <= SY_HEAP_SMALL) return size ? (size - 1) / SY_HEAP_GRANULE : 0;
    size_t size_class = SY_HEAP_SMALL_CLASSES;
    while (sy_class_sizes[size_class] < size)
        size_class++;
    return size_class;
}

typedef struct sy_page {
    char *start;
    size_t cell_size;    /* 0 while the page is free, or continues a block */
    uint32_t reciprocal; /* 2^32 / cell_size, rounded up; 0 for a single block */
    uint16_t cell_count;
    uint16_t marked_count, old_count;
    uint8_t contents; /* a sy_heap_kind, or SY_HOLDS_RANGES */
    uint8_t size_class;
    uint8_t back;         /* pages from the start of its block */
    uint8_t span;         /* pages in the block, or the free stretch, that starts here */
    bool is_dirty;        /* its free cells may hold old data */
    bool has_young;       /* it has been handed out since the last promotion */
    struct sy_page *next; /* in a list of free or partly free pages */
    uint64_t marks[SY_MARK_WORDS];
    uint64_t old[SY_MARK_WORDS]; /* the marks that the last promotion left */
} sy_page;

typedef struct sy_region {
    char *start;
    size_t size;
    uint32_t page_count, page_shift;
    size_t idleness;    /* has added up since a collection last found anything allocated here */
    bool holds_buffers; /* and no other blocks, so that it keeps its huge page and needs no watch */
    bool is_empty;      /* it is among the free regions */
    bool is_settled; /* it is full of old blocks, so quick collections neither mark nor sweep it */
    bool is_enrolled, is_watched; /* see writes.h; the second, since it settled */
    struct sy_region *next;
    sy_page pages[];
} sy_region;

/* A hash table from each SY_REGION_SIZE of addresses to its region. */
typedef struct {
    struct sy_directory_slot {
        uintptr_t key;
        sy_region *region;
    } *slots;
    size_t size;
    uintptr_t lowest, extent; /* all regions lie within these addresses */
} sy_directory;

typedef struct {
    sy_region *regions;
    size_t mapped, used;               /* bytes */
    sy_page *free[2][SY_REGION_PAGES]; /* stretches, by `holds_buffers` and by their span */
    sy_page *free_regions;
    sy_directory directory;
    bool is_sparse; /* little of it is likely to be used, so it gets no huge pages */
} sy_pages;

/* The bytes that a block of `size` takes out of use. */
size_t sy_pages_rounded(size_t size);
/* Whether the system would grant `size` more bytes. */
bool sy_pages_could_map(size_t size);
/*
 * Pages for one block of `size` bytes, yet to be cleared. A *buffer* is such a block of plain data.
 * NULL if the system refuses.
 */
sy_page *sy_pages_take(sy_pages *pages, size_t size, bool is_buffer);
/* Zeroes what sy_pages_take() gave. Needs no lock. */
void sy_pages_clear(sy_page *page);

/* Makes a single page that sy_pages_take() gave into cells, which may be dirty. */
void sy_page_divide(sy_page *page, sy_heap_kind kind, size_t size_class);

/* Clears all marks, or all but the old ones, and brings the directory up to date. */
void sy_pages_prepare_marking(sy_pages *pages, bool keeps_old);

typedef struct {
    /* Hears of a page that has a mark. Says whether it is all old, and will not be allocated in. */
    bool (*keep)(void *data, sy_page *page);
    void *data;
    size_t elapsed, patience; /* what adds to a region's idleness, and how much gets it unmapped */
} sy_sweep;

/* Frees the pages without a mark. */
void sy_pages_sweep(sy_pages *pages, const sy_sweep *sweep);
void sy_pages_close(sy_pages *pages);

/* The page whose cells or block cover an address, or NULL. Only while marking. */
static inline sy_page *sy_directory_find(const sy_directory *directory, uintptr_t address) {
    if (address - directory->lowest >= directory->extent) return NULL;
    uintptr_t key = address >> SY_REGION_SHIFT;
    size_t mask = directory->size - 1, slot = key & mask;
    for (; directory->slots[slot].key != key; slot = (slot + 1) & mask)
        if (!directory->slots[slot].key) return NULL;
    sy_region *region = directory->slots[slot].region;
    sy_page *page = &region->pages[(address - (uintptr_t)region->start) >> region->page_shift];
    page -= page->back;
    return page->cell_size ? page : NULL;
}

/* May be `cell_count`, for the slack at a page's end. */
static inline uint32_t sy_page_cell_at(const sy_page *page, uintptr_t address) {
    return (uint32_t)((address - (uintptr_t)page->start) * page->reciprocal >> 32);
}

static inline bool sy_page_is_marked(const sy_page *page, uint32_t cell) {
    return page->marks[cell / 64] >> cell % 64 & 1;
}

static inline void sy_page_mark(sy_page *page, uint32_t cell) {
    page->marks[cell / 64] |= (uint64_t)1 << cell % 64;
    page->marked_count++;
}

/* The first cell from `cell` on whose bit in `marks` is as wanted, or the count of cells. */
static inline uint32_t sy_page_find_bit(const sy_page *page, const uint64_t *marks, uint32_t cell,
                                        bool marked) {
    for (; cell < page->cell_count; cell = (cell | 63) + 1) {
        uint64_t bits = (marked ? marks[cell / 64] : ~marks[cell / 64]) >> cell % 64;
        if (!bits) continue;
        cell += (uint32_t)__builtin_ctzll(bits);
        break;
    }
    return cell < page->cell_count ? cell : page->cell_count;
}

static inline uint32_t sy_page_find_cell(const sy_page *page, uint32_t cell, bool marked) {
    return sy_page_find_bit(page, page->marks, cell, marked);
}

#endif
