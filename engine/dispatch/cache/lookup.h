/* Working out lookups, remembering them, and ending those that a change proves wrong. */
#ifndef SY_DISPATCH_CACHE_LOOKUP_H
#define SY_DISPATCH_CACHE_LOOKUP_H

#include "engine/dispatch/rule/selection.h"

/* Each fills in the answer of a lookup from its signature, through a selection just started. */
bool sy_resolve_exact(sy_selection *selection, sy_lookup *lookup);
bool sy_resolve_inexact(sy_selection *selection, sy_lookup *lookup);

/* The remembered exact lookup for the thread's world, or NULL. */
sy_lookup *sy_lookup_recall(sy_thread *thread, const sy_type *signature);

/*
 * The lookup for a call that is about to be made. `*is_kept` is false if its method
 * has reached SY_SPECIALIZATION_LIMIT: nothing then refers to the lookup.
 */
sy_lookup *sy_lookup_call(sy_thread *thread, const sy_type *signature, const sy_type *as,
                          bool *is_kept);

/*
 * After `method` has joined or left `table` as of `world`, ends the lookups whose
 * answer is different there. A NULL method concerns all watchers. Never fails.
 */
void sy_lookups_recheck(sy_thread *thread, sy_table *table, const sy_method *method, sy_age world);

/* Takes it out of its method's `specialization_count`, if it is there. */
static inline void sy_specialization_uncount(sy_specialization *specialization) {
    if (specialization->is_counted) specialization->match->method->origin->specialization_count--;
    specialization->is_counted = false;
}

/* The generator, if a lookup's method is a body that one gave; otherwise NULL. */
struct sy_generator *sy_method_generator(const sy_method *method);

#endif
