/*
 * Remembers lookups by signature, and keeps their ranges of worlds true.
 *
 * A lookup watches the tables that it read. When one changes, the watchers whose
 * signature the method overlaps are worked out again in the new world, and only
 * those with a different answer end.
 *
 * Invariant: a lookup that has not ended is among the watchers of all that it read.
 */
#include "engine/dispatch/cache/lookup.h"

#include "engine/dispatch/cache/policy.h"
#include "engine/dispatch/cache/state.h"
#include "engine/dispatch/rule/code_builder.h"
#include "engine/object/world.h"

static bool resolve(sy_thread *thread, sy_selection *selection, sy_lookup *lookup) {
    sy_selection_start(selection, thread);
    bool resolved = lookup->is_exact ? sy_resolve_exact(selection, lookup)
                                     : sy_resolve_inexact(selection, lookup);
    /* A question about abstract types that is too hard has an answer: unknown. */
    if (resolved && selection->query.fault == SY_FAULT_LIMIT && !lookup->is_exact) {
        lookup->is_unknown = true;
        lookup->is_total = false;
        lookup->match_count = 0;
        return true;
    }
    return resolved && sy_query_check(thread, &selection->query);
}

static bool add_watches(sy_thread *thread, sy_lookup *lookup, sy_watch *watches) {
    while (watches) {
        sy_watch *added = watches;
        watches = watches->next;
        const sy_watch *known = lookup->watches;
        while (known && known->table != added->table)
            known = known->next;
        if (known) continue;
        if (!sy_index_add(thread, &added->table->watchers, sy_calls_within(added->signature),
                          &lookup->validity))
            return false;
        added->next = lookup->watches;
        lookup->watches = added;
    }
    return true;
}

static void confine_to_world(sy_lookup *lookup, sy_age world) {
    lookup->validity.first = world;
    lookup->validity.last = world;
}

static bool remember(sy_thread *thread, sy_lookup *lookup, const sy_selection *selection) {
    const sy_engine *engine = thread->engine;
    /* No definition can make "unknown" wrong, so such a lookup holds for ever. */
    if (!lookup->is_unknown && thread->world < selection->since) {
        confine_to_world(lookup, thread->world);
        engine->worlds->ended_count++;
    } else if (!lookup->is_unknown) {
        lookup->validity.first = selection->since;
        if (!add_watches(thread, lookup, selection->watches)) return false;
    }
    sy_method *method = lookup->match_count ? lookup->matches->method : NULL;
    if (method && method->is_dispatcher &&
        !sy_validity_depend(thread, &method->validity, &lookup->validity))
        return false;
    void **first = sy_address_map_place_link(thread, &engine->caches->lookups, lookup->signature);
    if (!first) return false;
    lookup->next = *first;
    *first = lookup;
    return true;
}

typedef struct {
    const sy_type *signature, *as;
    bool is_exact;
} question;

static sy_lookup *recall(sy_thread *thread, question asked) {
    sy_lookup *lookup = sy_address_map_get(&thread->engine->caches->lookups, asked.signature);
    while (lookup && !(lookup->as == asked.as && lookup->is_exact == asked.is_exact &&
                       sy_validity_holds(&lookup->validity, thread->world)))
        lookup = lookup->next;
    return lookup;
}

sy_lookup *sy_lookup_recall(sy_thread *thread, const sy_type *signature) {
    return recall(thread, (question){signature, NULL, true});
}

static sy_lookup *work_out(sy_thread *thread, sy_selection *selection, question asked) {
    sy_lookup *lookup = sy_heap_allocate(thread, sizeof *lookup);
    if (!lookup) return NULL;
    sy_validity_start(&lookup->validity, SY_FACT_LOOKUP);
    lookup->signature = asked.signature;
    lookup->as = asked.as;
    lookup->is_exact = asked.is_exact;
    return resolve(thread, selection, lookup) ? lookup : NULL;
}

sy_lookup *sy_lookup_invoke(sy_thread *thread, const sy_type *signature, const sy_type *as) {
    question asked = {signature, as, signature->flags & SY_TYPE_DISPATCH};
    sy_lookup *lookup = recall(thread, asked);
    if (lookup) return lookup;
    sy_selection selection;
    lookup = work_out(thread, &selection, asked);
    return lookup && remember(thread, lookup, &selection) ? lookup : NULL;
}

sy_lookup *sy_lookup_signature(sy_thread *thread, const sy_type *signature) {
    return sy_lookup_invoke(thread, signature, NULL);
}

sy_lookup *sy_lookup_call(sy_thread *thread, const sy_type *signature, const sy_type *as,
                          bool *is_kept) {
    *is_kept = true;
    question asked = {signature, as, true};
    sy_lookup *lookup = recall(thread, asked);
    if (lookup) return lookup;
    sy_selection selection;
    lookup = work_out(thread, &selection, asked);
    if (!lookup) return NULL;
    *is_kept = !lookup->match_count ||
               lookup->matches->method->origin->specialization_count < SY_SPECIALIZATION_LIMIT;
    if (*is_kept) return remember(thread, lookup, &selection) ? lookup : NULL;
    confine_to_world(lookup, thread->world);
    return lookup;
}

static bool have_same_answer(const sy_lookup *a, const sy_lookup *b) {
    if (a->is_unknown != b->is_unknown || a->is_total != b->is_total ||
        a->is_ambiguous != b->is_ambiguous || a->match_count != b->match_count)
        return false;
    for (uint32_t i = 0; i < a->match_count; i++) {
        const sy_method *left = a->matches[i].method, *right = b->matches[i].method;
        bool agree = left->is_dispatcher && right->is_dispatcher
                         ? sy_built_codes_agree(left->code, right->code)
                         : left == right;
        if (!agree || a->matches[i].signature != b->matches[i].signature) return false;
    }
    return true;
}

/* Whatever cannot be worked out counts as changed. */
static bool still_holds(sy_thread *thread, sy_lookup *lookup) {
    sy_lookup fresh = {
        .signature = lookup->signature, .as = lookup->as, .is_exact = lookup->is_exact};
    sy_selection selection;
    return resolve(thread, &selection, &fresh) && have_same_answer(lookup, &fresh) &&
           add_watches(thread, lookup, selection.watches);
}

/* For when there is not even the memory to find out which are concerned. */
static void end_all(sy_thread *thread, sy_age last) {
    const sy_address_map *lookups = &thread->engine->caches->lookups;
    for (uint32_t i = 0; i < lookups->capacity; i++)
        for (sy_lookup *lookup = lookups->slots[i].value; lookup; lookup = lookup->next)
            sy_validity_end(thread, &lookup->validity, last);
}

static void recheck_watchers(sy_thread *thread, const sy_table *table, sy_index_key reach,
                             sy_age last) {
    sy_fact_list watchers = {0};
    if (!sy_index_find(thread, &table->watchers, reach, SY_LAST_WORLD, &watchers)) {
        end_all(thread, last);
        return;
    }
    for (uint32_t i = 0; i < watchers.count; i++)
        if (!sy_validity_has_ended(watchers.items[i]) &&
            !still_holds(thread, (sy_lookup *)watchers.items[i]))
            sy_validity_end(thread, watchers.items[i], last);
}

static bool reads(const sy_thread *thread, const sy_table *reader, const sy_table *table) {
    while (reader && reader != table)
        reader = sy_table_above(thread, reader);
    return reader != NULL;
}

void sy_lookups_recheck(sy_thread *thread, sy_table *table, const sy_method *method, sy_age world) {
    if (table->changed < world) table->changed = world;
    sy_index_key reach = method ? method->declaration->reach : sy_calls_within(NULL);
    sy_quiet quiet = sy_quiet_begin(thread);
    sy_world_scope scope;
    /* The prelude adds to the first world, but lookups that have not ended are about the newest. */
    sy_world_enter(thread, &scope, world == SY_FIRST_WORLD ? sy_world_newest(thread) : world);
    if (method && table->family->flags & SY_FAMILY_ABSTRACT) {
        for (const sy_table *at = thread->engine->tables->first; at; at = at->next)
            if (at->watchers.root && reads(thread, at, table))
                recheck_watchers(thread, at, reach, world - 1);
    } else {
        recheck_watchers(thread, table, reach, world - 1);
    }
    sy_world_leave(thread, &scope);
    sy_quiet_end(thread, quiet);
}
