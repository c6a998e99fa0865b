/* The marker: finds every block that a word in the roots leads to. */
#ifndef SY_HEAP_MARK_H
#define SY_HEAP_MARK_H

#include "engine/heap/pages.h"
#include "engine/heap/writes.h"

/* Memory outside the heap whose owner wants to know when nothing points into it. */
typedef struct {
    uintptr_t low, high; /* both count as inside */
    uintptr_t reach;     /* the highest address of this one and of those before it */
    bool is_marked, is_old;
    void (*release)(void *owner);
    void *owner;
} sy_adopted;

/* Machine code, and the block that it lives by. */
typedef struct {
    sy_heap_range range;
    const void *block;
} sy_owned_code;

/* What only a census marks through. */
typedef struct {
    sy_pages *lasting;
    const sy_owned_code *code; /* sorted by where each starts; a range may run into the next */
    size_t code_count;
} sy_census;

enum { SY_RECENT_ADDRESSES = 64 };

typedef struct {
    size_t traced, sifted; /* bytes: of roots and newly marked blocks, and of old blocks */
    size_t items;          /* pages, and entries of tables, that were looked at */
} sy_marking_work;

typedef struct {
    sy_pages *pages;
    const sy_census *census; /* or NULL */
    sy_heap_range *pending;  /* still to be scanned */
    size_t count, capacity;
    bool has_overflowed; /* a marked block could not be added to `pending` */
    sy_adopted *adopted;
    size_t adopted_count;
    uintptr_t adopted_low, adopted_extent; /* of all of them together */
    uintptr_t recent[SY_RECENT_ADDRESSES]; /* that the census has looked up, as of common types */
    bool keeps_old;
    sy_marking_work work;
} sy_marker;

/* None of these fails. */
sy_marker sy_marker_start(sy_pages *pages, const sy_census *census, bool keeps_old);
/* Takes at least one, sorted by `low`. */
void sy_marker_watch(sy_marker *marker, sy_adopted *adopted, size_t count);
void sy_marker_add_roots(sy_marker *marker, const void *start, size_t size);
/* For a marker that keeps the old blocks: marks what they point to. */
void sy_marker_add_old(sy_marker *marker, const sy_writes *writes);
/*
 * Just after a promotion, when no old block points to a young one: has `writes` watch them. What
 * has been written in a settled region is likely to be again, so only `renews` watches that anew.
 */
void sy_watch_old(sy_pages *pages, const sy_writes *writes, bool renews);
/* Afterwards all that the roots so far lead to is marked. */
void sy_marker_catch_up(sy_marker *marker);
void sy_marker_finish(sy_marker *marker);

/* Whether an address lies in a block, of those that the marker marks, which has no mark. */
bool sy_marker_has_missed(const sy_marker *marker, const void *address);
/* After a census has marked: clears the links to what it has not. */
void sy_marker_clear_links(const sy_marker *marker);

bool sy_block_is_marked(const sy_pages *pages, const void *block);

#endif
