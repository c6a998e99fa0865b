/*
 * Lets a tracing collector free the symbols, families and types that nothing reaches.
 *
 * Only *atoms* die for want of a reference: a family that is not the prelude's, a symbol,
 * a new variable, and a constant other than a name or a small integer. Any other
 * type lives while its parts do, and with it whatever the engine has learned about it.
 *
 * No thread may use the universe from sy_types_keep_roots() to sy_types_forget_dead().
 */
#ifndef SY_TYPESYS_LIFETIME_H
#define SY_TYPESYS_LIFETIME_H

#include "typesys/type.h"

/* Zeroed memory, aligned to 16 bytes, or NULL. Called under the universe's lock. */
typedef void *sy_allocate(void *data, size_t size);

/* A universe whose objects come from `allocate`, and are not its own to free. */
sy_types *sy_types_open_collected(sy_reallocate *reallocate, sy_allocate *allocate, void *data);

typedef enum { SY_UNPINNED, SY_PINNED, SY_PINNED_LATELY } sy_pin_state;

/* Keeps a type for as long as the universe. */
static inline void sy_type_pin(const sy_type *type) {
    if (atomic_load_explicit(&type->pin, memory_order_relaxed) != SY_PINNED_LATELY)
        atomic_store_explicit(&((sy_type *)type)->pin, SY_PINNED_LATELY, memory_order_relaxed);
}

typedef struct sy_collector {
    bool (*is_live)(const struct sy_collector *collector, const void *block);
    /* Makes a block live, with all that it points to. */
    void (*keep)(const struct sy_collector *collector, const void *block);
    void *data;
} sy_collector;

/* Keeps the known types, and those that have been pinned since the last time. */
void sy_types_keep_roots(sy_types *types, const sy_collector *collector);
/* Keeps the other pinned types. A collector may first see what lives without them. */
void sy_types_keep_pinned(sy_types *types, const sy_collector *collector);
/* Keeps types whose parts live. Repeat it until nothing more is kept. */
void sy_types_keep_compounds(sy_types *types, const sy_collector *collector);
/* True only if no value of the type can be made without a family that is not live. */
bool sy_type_is_extinct(const sy_known_types *known, const sy_type *type,
                        const sy_collector *collector);
void sy_types_forget_dead(sy_types *types, const sy_collector *collector);

#endif
