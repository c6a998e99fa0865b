/*
 * A map from symbols to pointers, on the heap. Zeroed memory is an empty one.
 *
 * Only a census removes entries, and a full table is replaced rather
 * than rearranged, so readers need no lock. Writers need the engine's.
 */
#ifndef SY_MAP_SYMBOL_MAP_H
#define SY_MAP_SYMBOL_MAP_H

#include "engine/heap/thread.h"

typedef struct {
    _Atomic(struct sy_symbol_slots *) slots;
    uint32_t count;
} sy_symbol_map;

/* NULL if the name is absent. */
void *sy_symbol_map_find(const sy_symbol_map *names, const sy_symbol *name);
/* Adds a name that is absent. */
bool sy_symbol_map_add(sy_thread *thread, sy_symbol_map *names, const sy_symbol *name, void *item);
/* Each item in turn, then NULL. `*cursor` starts at 0; nothing may be added meanwhile. */
void *sy_symbol_map_next(const sy_symbol_map *names, uint32_t *cursor);

/* Removes the entries whose item is dead. For a census. */
void sy_symbol_map_sweep(sy_symbol_map *names, const sy_collector *collector);

#endif
