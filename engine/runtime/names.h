/*
 * A map from symbols to pointers, on the heap. Zeroed memory is an empty one.
 *
 * Entries are never changed or removed, and a full table is replaced rather
 * than rearranged, so readers need no lock. Writers need the engine's.
 */
#ifndef SY_RUNTIME_NAMES_H
#define SY_RUNTIME_NAMES_H

#include "engine/runtime/thread.h"

typedef struct {
    _Atomic(struct sy_name_slots *) slots;
    uint32_t count;
} sy_names;

/* NULL if the name is absent. */
void *sy_names_find(const sy_names *names, const sy_symbol *name);
/* Adds a name that is absent. */
bool sy_names_add(sy_thread *thread, sy_names *names, const sy_symbol *name, void *item);
/* Each item in turn, then NULL. `*cursor` starts at 0; nothing may be added meanwhile. */
void *sy_names_next(const sy_names *names, uint32_t *cursor);

#endif
