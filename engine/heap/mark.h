/* The marker: finds every block that a word in the roots leads to. */
#ifndef SY_HEAP_MARK_H
#define SY_HEAP_MARK_H

#include "engine/heap/pages.h"

/* Memory outside the heap whose owner wants to know when nothing points into it. */
typedef struct {
    uintptr_t low, high; /* both count as inside */
    uintptr_t reach;     /* the highest address of this one and of those before it */
    bool is_marked;
    void (*release)(void *owner);
    void *owner;
} sy_adopted;

typedef struct {
    sy_pages *pages;
    sy_heap_range *pending; /* still to be scanned */
    size_t count, capacity;
    bool has_overflowed; /* a marked block could not be added to `pending` */
    sy_adopted *adopted;
    size_t adopted_count;
    uintptr_t adopted_low, adopted_extent; /* of all of them together */
} sy_marker;

/* None of these fails. */
sy_marker sy_marker_start(sy_pages *pages);
/* Takes at least one, sorted by `low`. */
void sy_marker_watch(sy_marker *marker, sy_adopted *adopted, size_t count);
void sy_marker_add_roots(sy_marker *marker, const void *start, size_t size);
/* Afterwards all that the roots so far lead to is marked. */
void sy_marker_catch_up(sy_marker *marker);
void sy_marker_finish(sy_marker *marker);

bool sy_block_is_marked(const sy_pages *pages, const void *block);

#endif
