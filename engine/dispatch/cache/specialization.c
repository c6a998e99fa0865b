/*
 * Makes and publishes specializations. Each hangs from the exact lookup that it
 * answers, and ends no later than that.
 */
#include "engine/dispatch/cache/lookup.h"
#include "engine/dispatch/cache/site.h"

static sy_any enter_foreign(sy_thread *thread, const sy_any *arguments, uint32_t count,
                            sy_specialization *specialization) {
    const sy_foreign *foreign = specialization->match->method->foreign;
    return foreign->call(thread, foreign, arguments, count);
}

static sy_specialization *find_in(const sy_lookup *lookup, sy_age world) {
    sy_specialization *found = lookup->specializations;
    while (found && !sy_validity_holds(&found->validity, world))
        found = found->next;
    return found;
}

sy_specialization *sy_specialization_find(sy_thread *thread, const sy_type *signature) {
    const sy_lookup *lookup = sy_lookup_recall(thread, signature);
    return lookup ? find_in(lookup, thread->world) : NULL;
}

sy_specialization *sy_specialization_make(sy_thread *thread, sy_lookup *lookup) {
    sy_specialization *made = sy_heap_allocate(thread, sizeof *made);
    if (!made) return NULL;
    sy_validity_start(&made->validity, SY_FACT_SPECIALIZATION);
    atomic_init(&made->entry,
                lookup->matches->method->code ? sy_hooks_of(thread)->interpret : enter_foreign);
    made->signature = lookup->signature;
    made->match = lookup->matches;
    made->lookup = lookup;
    return sy_validity_depend(thread, &made->validity, &lookup->validity) ? made : NULL;
}

/* One that is compiled stays valid, for the machine code that uses it. */
static void retire(sy_thread *thread, sy_specialization *retired, sy_specialization *successor) {
    sy_specialization_uncount(retired);
    retired->next = NULL;
    while (retired->entries) {
        sy_cache_entry *entry = retired->entries;
        retired->entries = entry->next;
        entry->next = successor->entries;
        successor->entries = entry;
        atomic_store_explicit(&entry->specialization, successor, memory_order_release);
    }
    if (!retired->compiled) sy_validity_end(thread, &retired->validity, 0);
}

bool sy_specialization_publish(sy_thread *thread, sy_specialization *specialization) {
    sy_lookup *lookup = specialization->lookup;
    for (sy_specialization **link = &lookup->specializations; *link;) {
        sy_specialization *other = *link;
        if (sy_validity_holds(&other->validity, thread->world)) {
            *link = other->next;
            retire(thread, other, specialization);
        } else {
            link = &other->next;
        }
    }
    specialization->next = lookup->specializations;
    lookup->specializations = specialization;
    specialization->is_counted = !sy_validity_has_ended(&specialization->validity);
    specialization->match->method->origin->specialization_count += specialization->is_counted;
    return true;
}

/* One that is made for an old world must not draw the calls of a later world that has its own. */
static void yield_to_later(sy_specialization *made, sy_age world) {
    for (const sy_specialization *other = made->lookup->specializations; other; other = other->next)
        if (other->validity.first > world &&
            other->validity.first <= sy_validity_last(&made->validity))
            made->validity.last = other->validity.first - 1;
}

sy_specialization *sy_specialization_obtain(sy_thread *thread, sy_lookup *lookup) {
    sy_specialization *found = find_in(lookup, thread->world);
    if (found) return found;
    found = sy_specialization_make(thread, lookup);
    if (!found) return NULL;
    yield_to_later(found, thread->world);
    return sy_specialization_publish(thread, found) ? found : NULL;
}
