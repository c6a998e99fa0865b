/*
 * Validity: the range of worlds in which a fact holds, and what was built on it.
 *
 * Methods, lookups, bindings, inference results and specializations each have
 * one. Ending a validity ends those of its dependents, transitively.
 *
 * Invariants:
 *  - All changes happen under the engine's lock.
 *  - Once other threads can see it, only `last` changes, and it only falls, so
 *    readers need no lock. (A failed transaction gives methods their range back;
 *    nothing reads a method's without the lock.)
 */
#ifndef SY_OBJECT_VALIDITY_H
#define SY_OBJECT_VALIDITY_H

#include "engine/heap/engine.h"
#include "engine/object/value.h"

/* What a validity is the first member of. */
typedef enum {
    SY_FACT_METHOD,
    SY_FACT_LOOKUP,
    SY_FACT_SPECIALIZATION,
    SY_FACT_INFERENCE,
    SY_FACT_OTHER
} sy_fact;

typedef struct sy_validity {
    sy_age first;
    _Atomic sy_age last;
    sy_fact fact;
    uint32_t dependent_count, dependent_capacity, base_count;
    struct sy_validity **dependents; /* links, so any may be NULL */
    struct sy_validity **bases;      /* keeps alive what is to end it */
    struct sy_validity *ended_by;    /* the basis whose end reached it; set only while inspecting */
    struct sy_validity *pending;     /* links the work list of sy_validity_end() */
    uint64_t found_by;               /* the last search of an index to find it */
} sy_validity;

static inline void sy_validity_start(sy_validity *validity, sy_fact fact) {
    *validity = (sy_validity){.first = SY_FIRST_WORLD, .last = SY_LAST_WORLD, .fact = fact};
}

static inline bool sy_validity_holds(const sy_validity *validity, sy_age world) {
    return validity->first <= world &&
           world <= atomic_load_explicit(&validity->last, memory_order_relaxed);
}

static inline sy_age sy_validity_last(const sy_validity *validity) {
    return atomic_load_explicit(&validity->last, memory_order_relaxed);
}

static inline bool sy_validity_has_ended(const sy_validity *validity) {
    return sy_validity_last(validity) != SY_LAST_WORLD;
}

/* Narrows `dependent` to the range of `basis`, and has it end whenever that does. */
bool sy_validity_depend(sy_thread *thread, sy_validity *dependent, sy_validity *basis);
/* Makes `last` the last world of a validity and its dependents. Never fails. */
void sy_validity_end(sy_thread *thread, sy_validity *validity, sy_age last);

#endif
