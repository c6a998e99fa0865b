/*
 * The blocks of the type universe. Its lock guards them, and no thread stops while it holds that.
 */
#include "engine/heap/poison.h"
#include "engine/heap/state.h"

#include <string.h>

static sy_page *take_pages(sy_engine *engine, size_t size) {
    size_t rounded = sy_pages_rounded(size);
    sy_page *page = sy_heap_may_grow(engine, rounded)
                        ? sy_pages_take(&engine->heap->lasting.pages, size, false)
                        : NULL;
    if (!page) return NULL;
    sy_heap_account(engine, (ptrdiff_t)rounded);
    page->contents = SY_HOLDS_POINTERS;
    page->next = NULL;
    return page;
}

static void *take_cell(sy_page *page) {
    uint32_t cell = sy_page_find_cell(page, 0, false);
    char *block = page->start + cell * page->cell_size;
    sy_page_mark(page, cell);
    sy_sanitizer_allow(block, page->cell_size);
    return memset(block, 0, page->cell_size);
}

void *sy_heap_allocate_lasting(void *data, size_t size) {
    sy_engine *engine = data;
    sy_lasting *lasting = &engine->heap->lasting;
    lasting->allocations++;
    size++; /* so that the address of an empty array at its end still keeps it */
    if (size > SY_LARGEST_CELL) {
        sy_page *page = take_pages(engine, size);
        return page ? take_cell(page) : NULL;
    }
    size_t size_class = sy_class_of(size);
    sy_page *page = lasting->partly_free[size_class];
    if (!page) {
        page = take_pages(engine, SY_PAGE_SIZE);
        if (!page) return NULL;
        sy_pages_clear(page);
        sy_page_divide(page, SY_HOLDS_POINTERS, size_class);
    }
    void *block = take_cell(page);
    lasting->partly_free[size_class] = page->marked_count < page->cell_count ? page : page->next;
    return block;
}

static bool keep_page(void *data, sy_page *page) {
    sy_lasting *lasting = data;
    if (page->marked_count == page->cell_count) return false;
    page->next = lasting->partly_free[page->size_class];
    lasting->partly_free[page->size_class] = page;
    return false;
}

void sy_lasting_sweep(sy_engine *engine) {
    sy_lasting *lasting = &engine->heap->lasting;
    if (SY_ADDRESS_SANITIZER || engine->settings.collect_period)
        sy_pages_poison_unmarked(&lasting->pages);
    size_t used = lasting->pages.used;
    memset((void *)lasting->partly_free, 0, sizeof lasting->partly_free);
    sy_pages_sweep(&lasting->pages, &(sy_sweep){keep_page, .data = lasting});
    sy_heap_account(engine, -(ptrdiff_t)(used - lasting->pages.used));
}
