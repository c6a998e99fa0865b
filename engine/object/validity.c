/*
 * Ties validities together, and ends them.
 *
 * Invariant: worlds only advance, so a validity that has ended is never ended
 * again. It needs no dependents, and nothing needs it as one.
 */
#include "engine/object/validity.h"

#include <string.h>

#include "engine/object/world.h"

static void drop_ended_dependents(sy_validity *basis) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < basis->dependent_count; i++) {
        sy_validity *dependent = basis->dependents[i];
        basis->dependents[i] = NULL; /* the collector scans the whole array */
        if (dependent && !sy_validity_has_ended(dependent)) basis->dependents[kept++] = dependent;
    }
    basis->dependent_count = kept;
}

static bool make_room(sy_thread *thread, sy_validity *basis) {
    uint32_t capacity = basis->dependent_capacity;
    if (basis->dependent_count < capacity) return true;
    drop_ended_dependents(basis);
    /* Grow unless half is free now, so that the next sweep is far off. */
    if (capacity && 2 * basis->dependent_count <= capacity) return true;
    capacity = capacity ? 2 * capacity : 2;
    sy_validity **grown = sy_heap_allocate_links(thread, capacity);
    if (!grown) return false;
    if (basis->dependent_count)
        memcpy((void *)grown, (void *)basis->dependents, basis->dependent_count * sizeof *grown);
    basis->dependents = grown;
    basis->dependent_capacity = capacity;
    return true;
}

/* The capacity follows from the count, as sy_heap_reserve() grows it. */
static bool hold_basis(sy_thread *thread, sy_validity *dependent, sy_validity *basis) {
    uint32_t count = dependent->base_count, capacity = count ? 4 : 0;
    while (capacity < count)
        capacity *= 2;
    if (!sy_heap_reserve(thread, &dependent->bases, count, &capacity, sizeof basis)) return false;
    dependent->bases[dependent->base_count++] = basis;
    return true;
}

bool sy_validity_depend(sy_thread *thread, sy_validity *dependent, sy_validity *basis) {
    if (dependent->first < basis->first) dependent->first = basis->first;
    if (sy_validity_last(basis) < sy_validity_last(dependent))
        atomic_store_explicit(&dependent->last, sy_validity_last(basis), memory_order_relaxed);
    if (sy_validity_has_ended(dependent)) return true;

    uint32_t count = basis->dependent_count;
    if (count && basis->dependents[count - 1] == dependent) return true;
    if (!hold_basis(thread, dependent, basis) || !make_room(thread, basis)) return false;
    basis->dependents[basis->dependent_count++] = dependent;
    return true;
}

/* Breadth first, so that `ended_by` gives a shortest chain. */
void sy_validity_end(sy_thread *thread, sy_validity *validity, sy_age last) {
    if (sy_validity_has_ended(validity)) return;
    atomic_store_explicit(&validity->last, last, memory_order_relaxed);
    sy_validity *tail = validity;
    while (validity) {
        thread->engine->worlds->ended_count++;
        if (validity->fact == SY_FACT_SPECIALIZATION)
            sy_hooks_of(thread)->specialization_ended(thread, (struct sy_specialization *)validity);
        for (uint32_t i = 0; i < validity->dependent_count; i++) {
            sy_validity *dependent = validity->dependents[i];
            if (!dependent || sy_validity_has_ended(dependent)) continue;
            atomic_store_explicit(&dependent->last, last, memory_order_relaxed);
            if (thread->engine->settings.inspect) dependent->ended_by = validity;
            tail = tail->pending = dependent;
        }
        sy_validity *next = validity->pending;
        validity->pending = NULL;
        validity->dependents = validity->bases = NULL;
        validity->dependent_count = validity->dependent_capacity = validity->base_count = 0;
        validity = next;
    }
}
