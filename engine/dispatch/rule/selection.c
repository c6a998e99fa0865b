/* Gathers a callee's methods from its tables, and picks among those that fit. */
#include "engine/dispatch/rule/selection.h"

#include <stdlib.h>

#include "engine/dispatch/rule/rules.h"
#include "engine/dispatch/table/state.h"

/* Of extensions of extensions, which only nested scopes can make. */
enum { EXTENSION_LIMIT = 256 };

void sy_selection_start(sy_selection *selection, sy_thread *thread) {
    *selection = (sy_selection){.thread = thread,
                                .query = *sy_thread_query(thread),
                                .rule = &sy_julia_rule,
                                .since = SY_FIRST_WORLD};
}

static bool watch(sy_selection *selection, sy_table *table, const sy_type *signature) {
    for (const sy_watch *at = selection->watches; at; at = at->next)
        if (at->table == table) return true;
    sy_watch *added = sy_heap_allocate(selection->thread, sizeof *added);
    if (!added) return false;
    *added = (sy_watch){table, signature, selection->watches};
    selection->watches = added;
    if (selection->since < table->changed) selection->since = table->changed;
    return true;
}

static int compare_places(const void *left, const void *right) {
    uint64_t a = (*(sy_method *const *)left)->declaration->place;
    uint64_t b = (*(sy_method *const *)right)->declaration->place;
    return (a > b) - (a < b);
}

static bool add_candidate(sy_selection *selection, sy_candidate candidate, bool is_extension) {
    const sy_declaration *declaration = candidate.method->declaration;
    if (declaration->is_shortened && selection->rule->selects_by_shape) return true;
    /* An extension's rule is known only from its callee's type. */
    if (is_extension && !sy_declaration_check(selection->thread, candidate.method, selection->rule))
        return false;
    if (declaration->has_protocol &&
        !watch(selection, &selection->thread->engine->tables->protocol_users, NULL))
        return false;
    if (declaration->definition->is_proto) {
        selection->proto = candidate;
        return true;
    }
    for (uint32_t i = 0; is_extension && i < selection->count; i++) {
        sy_candidate *earlier = &selection->candidates[i];
        if (!selection->rule->replaces(&selection->query, candidate.method, earlier->method))
            continue;
        candidate.place = earlier->place;
        *earlier = candidate;
        return true;
    }
    if (!sy_heap_reserve(selection->thread, &selection->candidates, selection->count,
                         &selection->capacity, sizeof candidate))
        return false;
    candidate.place = selection->count;
    selection->candidates[selection->count++] = candidate;
    return true;
}

/* Only a callee's own table is watched: a change to one above it looks through those below. */
static bool gather_from(sy_selection *selection, sy_table *table, const sy_type *callee,
                        uint32_t depth, const sy_type *signature) {
    sy_thread *thread = selection->thread;
    if (!watch(selection, table, signature)) return false;
    sy_fact_list found = {0};
    for (const sy_table *at = table; at; at = table->extends ? NULL : sy_table_above(thread, at)) {
        if (selection->since < at->changed) selection->since = at->changed;
        if (!sy_index_find(thread, &at->methods, sy_calls_within(signature), thread->world, &found))
            return false;
    }
    if (found.count > 1) qsort(found.items, found.count, sizeof *found.items, compare_places);
    for (uint32_t i = 0; i < found.count; i++) {
        sy_candidate candidate = {
            .method = (sy_method *)found.items[i], .depth = depth, .callee = callee};
        if (!add_candidate(selection, candidate, table->extends)) return false;
    }
    return true;
}

/* What an extension adds to, if its type says. */
static const sy_type *outer_callee(sy_selection *selection, const sy_type *callee) {
    if (!(callee->flags & SY_TYPE_CONCRETE)) return NULL;
    const sy_type *outer = sy_types_field(&selection->query, callee, 0);
    return outer && sy_table_is_known(selection->thread, outer) ? outer : NULL;
}

/* The outermost function gives the rule, and its methods come first. */
static bool gather(sy_selection *selection, const sy_type *callee, uint32_t depth,
                   const sy_type *signature) {
    sy_table *table = sy_table_of(selection->thread, callee);
    if (!table || !sy_table_load(selection->thread, table, signature)) return false;
    const sy_type *outer =
        table->extends && depth < EXTENSION_LIMIT ? outer_callee(selection, callee) : NULL;
    selection->rule = table->rule;
    if (outer && !gather(selection, outer, depth + 1, NULL)) return false;
    selection->table = table;
    bool wants_all = table->extends || selection->rule->make_chain;
    return gather_from(selection, table, callee, depth, wants_all ? NULL : signature);
}

bool sy_selection_gather(sy_selection *selection, const sy_type *callee, const sy_type *signature) {
    return gather(selection, callee, 0, signature);
}

void sy_selection_drop_misfits(sy_selection *selection) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < selection->count; i++)
        if (selection->candidates[i].misfit.reason == SY_REASON_NONE)
            selection->candidates[kept++] = selection->candidates[i];
    selection->count = kept;
}

/* Marks a candidate that does not take every call within `as`. */
static bool require_covering(sy_selection *selection, sy_candidate *candidate, const sy_type *as) {
    bool covers = false;
    if (!selection->rule->selects_by_shape && !candidate->depth) {
        covers = sy_types_subtype(&selection->query, as, candidate->method->signature);
    } else if (as->form == SY_FORM_DATA &&
               as->data.parameters[as->data.count - 1]->form != SY_FORM_VARARG) {
        sy_candidate trial = *candidate;
        sy_call_shape shape = {.count = as->data.count, .types = as->data.parameters};
        if (!sy_selection_fit(selection, &trial, &shape)) return false;
        covers = !trial.test_count && (trial.misfit.reason == SY_REASON_NONE ||
                                       trial.misfit.reason == SY_REASON_MISSING_KEYWORD);
    }
    if (!covers) candidate->misfit.reason = SY_REASON_TYPE;
    return true;
}

static bool arrange(sy_selection *selection) {
    if (selection->rule->make_chain) return selection->rule->make_chain(selection);
    sy_selection_drop_misfits(selection);
    return true;
}

bool sy_selection_choose(sy_selection *selection, const sy_call_shape *shape, const sy_type *as) {
    const sy_type *signature = sy_types_tuple(&selection->query, shape->types, shape->count);
    if (!signature) return sy_query_check(selection->thread, &selection->query);
    if (!sy_selection_gather(selection, shape->types[0], signature)) return false;
    for (uint32_t i = 0; i < selection->count; i++) {
        sy_candidate *candidate = &selection->candidates[i];
        if (!sy_selection_fit(selection, candidate, shape)) return false;
        if (as && !require_covering(selection, candidate, as)) return false;
    }
    return arrange(selection);
}

bool sy_selection_choose_covering(sy_selection *selection, const sy_type *as) {
    if (!sy_selection_gather(selection, sy_types_unwrap(as)->data.parameters[0], as)) return false;
    for (uint32_t i = 0; i < selection->count; i++)
        if (!require_covering(selection, &selection->candidates[i], as)) return false;
    return arrange(selection);
}

/* The order need not be transitive. But a winner, once met, is preceded by no other. */
const sy_candidate *sy_selection_winner(sy_selection *selection) {
    if (!selection->count) return NULL;
    const sy_rule *rule = selection->rule;
    const sy_candidate *best = selection->candidates, *end = best + selection->count;
    if (rule->make_chain) return best->is_tied ? NULL : best;
    for (const sy_candidate *other = best + 1; other < end; other++)
        if (!rule->precedes(&selection->query, best->method, other->method)) best = other;
    for (const sy_candidate *other = selection->candidates; other < best; other++)
        if (!rule->precedes(&selection->query, best->method, other->method)) return NULL;
    return best;
}
