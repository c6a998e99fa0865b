/*
 * An index of items by signature: finds those whose signature may overlap a given
 * one, without comparing types. Tables use one for methods and one for lookups.
 */
#ifndef SY_DISPATCH_TABLE_INDEX_H
#define SY_DISPATCH_TABLE_INDEX_H

#include "engine/map/address_map.h"
#include "engine/object/validity.h"

/* A list on the heap of methods or of lookups, each by its first member. */
typedef struct {
    sy_validity **items;
    uint32_t count, capacity;
} sy_fact_list;

bool sy_fact_list_add(sy_thread *thread, sy_fact_list *list, sy_validity *item);

/* Zeroed memory is an empty index. */
typedef struct {
    struct sy_index_node *root;
} sy_index;

typedef struct {
    const sy_type *signature; /* NULL overlaps all */
    /*
     * A method's. Two such are taken not to overlap where they could only through
     * Union{}, as Vector{<:Real} and Vector{<:String} do.
     */
    bool is_declared;
} sy_index_key;

static inline sy_index_key sy_calls_within(const sy_type *signature) {
    return (sy_index_key){signature, false};
}

bool sy_index_add(sy_thread *thread, sy_index *index, sy_index_key key, sy_validity *item);

/* Appends each item that holds in `world` and whose key overlaps `key`, and perhaps some others. */
bool sy_index_find(sy_thread *thread, const sy_index *index, sy_index_key key, sy_age world,
                   sy_fact_list *found);

/* Removes the items that `keep` refuses. Gives the number that remain. */
size_t sy_index_sweep(sy_index *index, bool (*keep)(const sy_validity *item, const void *data),
                      const void *data);

/* For a census: removes the dead items, and keeps the index itself. */
void sy_index_keep_living(sy_index *index, const sy_collector *collector);

#endif
