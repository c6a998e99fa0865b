/* The marker: finds every block that a word in the roots leads to. */
#ifndef SY_HEAP_MARK_H
#define SY_HEAP_MARK_H

#include "engine/heap/pages.h"

typedef struct {
    sy_pages *pages;
    sy_heap_range *pending; /* still to be scanned */
    size_t count, capacity;
    bool has_overflowed; /* a marked block could not be added to `pending` */
} sy_marker;

/* None of these fails. */
sy_marker sy_marker_start(sy_pages *pages);
void sy_marker_add_roots(sy_marker *marker, const void *start, size_t size);
void sy_marker_finish(sy_marker *marker);

bool sy_block_is_marked(const sy_pages *pages, const void *block);

#endif
