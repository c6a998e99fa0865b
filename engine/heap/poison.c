/* Poisons what a collection found dead. */
#include "engine/heap/poison.h"

#include <string.h>

/* Most free cells have been free for many collections, so their ends are looked at first. */
static SY_UNSANITIZED bool is_poisoned(const char *cell, size_t size) {
    typedef uint64_t __attribute__((may_alias)) word;
    const uint64_t poison = UINT64_MAX / UINT8_MAX * SY_POISON_BYTE;
    return *(const word *)cell == poison && ((const word *)(cell + size))[-1] == poison;
}

static void poison_page(const sy_page *page) {
    for (uint32_t cell = sy_page_find_cell(page, 0, false); cell < page->cell_count;
         cell = sy_page_find_cell(page, cell + 1, false)) {
        char *start = page->start + cell * page->cell_size;
        if (is_poisoned(start, page->cell_size)) continue;
        sy_sanitizer_allow(start, page->cell_size);
        memset(start, SY_POISON_BYTE, page->cell_size);
        sy_sanitizer_forbid(start, page->cell_size);
    }
}

void sy_pages_poison_unmarked(const sy_pages *pages) {
    for (const sy_region *region = pages->regions; region; region = region->next)
        for (uint32_t i = 0; i < region->page_count; i++)
            if (region->pages[i].cell_size) poison_page(&region->pages[i]);
}
