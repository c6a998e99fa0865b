/* `methods`, `which`, `hasmethod` and `isambiguous`, under any rule. */
#include "engine/dispatch/explain/reflection.h"

#include "engine/dispatch/rule/rules.h"
#include "engine/dispatch/table/state.h"

/* Sorting compares in pairs, so a longer list stays in the order of definition. */
enum { SORT_LIMIT = 256 };

static const sy_type *callee_of(const sy_type *signature) {
    return sy_types_unwrap(signature)->data.parameters[0];
}

static const sy_type *comparable_signature(sy_query *query, const sy_candidate *candidate) {
    const sy_declaration *declaration = candidate->method->declaration;
    return candidate->depth ? sy_declaration_arguments(query, declaration)
                            : candidate->method->signature;
}

static bool is_listed(const sy_candidate *candidate) {
    return candidate->misfit.reason == SY_REASON_NONE;
}

/* The calls within `signature` that a candidate takes. */
static const sy_type *share_of(sy_query *query, const sy_candidate *candidate,
                               const sy_type *signature) {
    const sy_type *own = comparable_signature(query, candidate);
    return sy_types_subtype(query, own, signature) ? own
                                                   : sy_types_intersect(query, signature, own);
}

/* Whether `own` is ambiguous throughout `share` with a method that `cover` does not precede. */
static bool has_rival(sy_selection *selection, const sy_candidate *own, const sy_candidate *cover,
                      const sy_type *share) {
    sy_query *query = &selection->query;
    for (uint32_t i = 0; i < selection->count; i++) {
        const sy_candidate *other = &selection->candidates[i];
        if (other != own && is_listed(other) &&
            !selection->rule->precedes(query, cover->method, other->method) &&
            !selection->rule->precedes(query, own->method, other->method) &&
            !selection->rule->precedes(query, other->method, own->method) &&
            sy_types_subtype(query, share, comparable_signature(query, other)))
            return true;
    }
    return false;
}

/* A method never runs if another takes all of its share, and does not give way to it. */
static bool is_hidden(sy_selection *selection, const sy_candidate *own, const sy_type *signature,
                      bool with_ambiguous) {
    sy_query *query = &selection->query;
    const sy_type *share = share_of(query, own, signature);
    if (share == comparable_signature(query, own)) return false;
    for (uint32_t i = 0; i < selection->count; i++) {
        const sy_candidate *cover = &selection->candidates[i];
        if (cover == own || !sy_types_subtype(query, share, comparable_signature(query, cover)))
            continue;
        const sy_rule *rule = selection->rule;
        if (with_ambiguous
                ? is_listed(cover) && rule->precedes(query, cover->method, own->method) &&
                      !has_rival(selection, own, cover, share)
                : !rule->precedes(query, own->method, cover->method))
            return true;
    }
    return false;
}

static bool list_matching(sy_selection *selection, const sy_type *signature, bool with_ambiguous,
                          sy_fact_list *methods) {
    if (!sy_selection_gather(selection, callee_of(signature), signature)) return false;
    sy_query *query = &selection->query;
    for (uint32_t i = 0; i < selection->count; i++)
        if (share_of(query, &selection->candidates[i], signature) == query->known->bottom)
            selection->candidates[i].misfit.reason = SY_REASON_TYPE;
    sy_selection_drop_misfits(selection);
    for (uint32_t i = 0; i < selection->count && !selection->rule->selects_by_shape; i++)
        if (is_hidden(selection, &selection->candidates[i], signature, with_ambiguous))
            selection->candidates[i].misfit.reason = SY_REASON_OUTRANKED;
    sy_selection_drop_misfits(selection);

    uint32_t start = methods->count;
    for (uint32_t i = 0; i < selection->count; i++) {
        sy_method *method = selection->candidates[i].method;
        uint32_t place = selection->count <= SORT_LIMIT ? start : methods->count;
        while (place < methods->count &&
               !selection->rule->precedes(query, method, (sy_method *)methods->items[place]))
            place++;
        if (!sy_fact_list_add(selection->thread, methods, NULL)) return false;
        for (uint32_t k = methods->count - 1; k > place; k--)
            methods->items[k] = methods->items[k - 1];
        methods->items[place] = &method->validity;
    }
    return true;
}

bool sy_methods_matching(sy_thread *thread, const sy_type *signature, bool with_ambiguous,
                         sy_fact_list *methods) {
    sy_selection selection;
    sy_selection_start(&selection, thread);
    sy_thread_lock(thread);
    bool listed = list_matching(&selection, signature, with_ambiguous, methods);
    sy_thread_unlock(thread);
    return listed && sy_query_check(thread, &selection.query);
}

bool sy_method_covering(sy_thread *thread, const sy_type *signature, sy_choice *choice) {
    sy_selection selection;
    sy_selection_start(&selection, thread);
    sy_thread_lock(thread);
    bool chosen = sy_selection_choose_covering(&selection, signature);
    const sy_candidate *winner = chosen ? sy_selection_winner(&selection) : NULL;
    sy_thread_unlock(thread);
    *choice = winner
                  ? (sy_choice){winner->method, SY_FAILURE_NONE}
                  : (sy_choice){NULL, selection.count ? SY_FAILURE_AMBIGUOUS : SY_FAILURE_NO_MATCH};
    return chosen && sy_query_check(thread, &selection.query);
}

bool sy_type_has_bottom_parameter(const sy_type *type) {
    type = sy_types_unwrap(type);
    switch ((sy_form)type->form) {
    case SY_FORM_BOTTOM: return true;
    case SY_FORM_VARIABLE: return sy_type_has_bottom_parameter(type->variable.upper);
    case SY_FORM_VARARG: return false;
    case SY_FORM_DATA:
        for (uint32_t i = 0; i < type->data.count; i++)
            if (sy_type_has_bottom_parameter(type->data.parameters[i])) return true;
        return false;
    case SY_FORM_UNION:
        for (uint32_t i = 0; i < type->join.count; i++)
            if (!sy_type_has_bottom_parameter(type->join.members[i])) return false;
        return true;
    default: return false;
    }
}

/* Whether some method runs in place of both, throughout what they share. */
static bool is_settled(sy_thread *thread, sy_query *query, const sy_method *a, const sy_method *b,
                       const sy_type *shared, bool *settled) {
    const sy_rule *rule = a->declaration->table->rule;
    const sy_type *body = sy_types_unwrap(shared);
    if (body->form == SY_FORM_UNION) {
        *settled = true;
        for (uint32_t i = 0; *settled && i < body->join.count; i++) {
            const sy_type *member = sy_types_rewrap(query, body->join.members[i], shared);
            if (member && !is_settled(thread, query, a, b, member, settled)) return false;
        }
        return true;
    }
    sy_choice choice;
    if (!sy_method_covering(thread, shared, &choice)) return false;
    *settled = rule->make_chain ? choice.failure != SY_FAILURE_AMBIGUOUS
                                : choice.method && rule->precedes(query, choice.method, a) &&
                                      rule->precedes(query, choice.method, b);
    return true;
}

const sy_type *sy_methods_ambiguity(sy_thread *thread, const sy_method *a, const sy_method *b,
                                    bool through_bottom) {
    sy_query query = *sy_thread_query(thread);
    const sy_rule *rule = a->declaration->table->rule;
    const sy_type *shared = sy_types_intersect(&query, a->signature, b->signature);
    if (shared && !sy_type_check_stack(thread, shared)) return NULL;
    bool settled = !shared || a == b || shared == thread->known->bottom ||
                   (!through_bottom && sy_type_has_bottom_parameter(shared)) ||
                   a->declaration->definition->is_proto || b->declaration->definition->is_proto ||
                   rule->precedes(&query, a, b) || rule->precedes(&query, b, a);
    if (!settled && !is_settled(thread, &query, a, b, shared, &settled)) return NULL;
    if (!sy_query_check(thread, &query)) return NULL;
    return settled ? thread->known->bottom : shared;
}

bool sy_methods_all(sy_thread *thread, sy_fact_list *methods) {
    bool listed = true;
    sy_thread_lock(thread);
    for (const sy_table *at = thread->engine->tables->first; listed && at; at = at->next)
        listed = sy_index_find(thread, &at->methods, sy_calls_within(NULL), thread->world, methods);
    sy_thread_unlock(thread);
    return listed;
}

bool sy_methods_near(sy_thread *thread, const sy_method *method, bool through_bottom,
                     sy_fact_list *methods) {
    const sy_declaration *declaration = method->declaration;
    sy_index_key key = declaration->reach;
    if (through_bottom) key = sy_calls_within(key.signature);
    bool listed = true;
    sy_thread_lock(thread);
    for (const sy_table *at = declaration->table; listed && at; at = sy_table_above(thread, at))
        listed = sy_index_find(thread, &at->methods, key, thread->world, methods);
    sy_thread_unlock(thread);
    return listed;
}

bool sy_method_specializations(sy_thread *thread, const sy_method *method, sy_fact_list *made) {
    sy_fact_list lookups = {0};
    bool listed = true;
    sy_thread_lock(thread);
    /* A lookup watches its callee's table, which may lie below the method's. */
    for (const sy_table *at = thread->engine->tables->first; listed && at; at = at->next)
        if (sy_types_descends(at->family, method->declaration->table->family))
            listed = sy_index_find(thread, &at->watchers, method->declaration->reach, thread->world,
                                   &lookups);
    for (uint32_t i = 0; listed && i < lookups.count; i++)
        for (sy_specialization *at = ((sy_lookup *)lookups.items[i])->specializations; listed && at;
             at = at->next)
            if (at->match->method->origin == method &&
                sy_validity_holds(&at->validity, thread->world))
                listed = sy_fact_list_add(thread, made, &at->validity);
    sy_thread_unlock(thread);
    return listed;
}
