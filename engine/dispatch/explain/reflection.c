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

/* Under the julia rule, a method that takes the whole signature hides those that it precedes. */
static void drop_hidden(sy_selection *selection, const sy_type *signature) {
    sy_query *query = &selection->query;
    sy_candidate *end = selection->candidates + selection->count;
    for (const sy_candidate *cover = selection->candidates; cover < end; cover++) {
        if (!sy_types_subtype(query, signature, comparable_signature(query, cover))) continue;
        for (sy_candidate *other = selection->candidates; other < end; other++)
            if (other != cover && selection->rule->precedes(query, cover->method, other->method))
                other->misfit.reason = SY_REASON_OUTRANKED;
    }
    sy_selection_drop_misfits(selection);
}

static bool list_matching(sy_selection *selection, const sy_type *signature,
                          sy_fact_list *methods) {
    if (!sy_selection_gather(selection, callee_of(signature), signature)) return false;
    sy_query *query = &selection->query;
    for (uint32_t i = 0; i < selection->count; i++) {
        const sy_type *own = comparable_signature(query, &selection->candidates[i]);
        if (!sy_types_subtype(query, own, signature) &&
            sy_types_intersect(query, signature, own) == query->known->bottom)
            selection->candidates[i].misfit.reason = SY_REASON_TYPE;
    }
    sy_selection_drop_misfits(selection);
    if (selection->count && !selection->rule->selects_by_shape) drop_hidden(selection, signature);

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

bool sy_methods_matching(sy_thread *thread, const sy_type *signature, sy_fact_list *methods) {
    sy_selection selection;
    sy_selection_start(&selection, thread);
    sy_thread_lock(thread);
    bool listed = list_matching(&selection, signature, methods);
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

/* Such as Vector{Union{}}, where Vector{<:Real} and Vector{<:String} meet: Julia lets it pass. */
static bool has_bottom_parameter(const sy_type *type) {
    type = sy_types_unwrap(type);
    switch ((sy_form)type->form) {
    case SY_FORM_BOTTOM: return true;
    case SY_FORM_VARIABLE: return has_bottom_parameter(type->variable.upper);
    case SY_FORM_VARARG: return false;
    case SY_FORM_DATA:
        for (uint32_t i = 0; i < type->data.count; i++)
            if (has_bottom_parameter(type->data.parameters[i])) return true;
        return false;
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

const sy_type *sy_methods_ambiguity(sy_thread *thread, const sy_method *a, const sy_method *b) {
    sy_query query = *sy_thread_query(thread);
    const sy_rule *rule = a->declaration->table->rule;
    const sy_type *shared = sy_types_intersect(&query, a->signature, b->signature);
    if (shared && !sy_type_check_stack(thread, shared)) return NULL;
    bool settled = !shared || a == b || has_bottom_parameter(shared) ||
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

bool sy_methods_near(sy_thread *thread, const sy_method *method, sy_fact_list *methods) {
    const sy_declaration *declaration = method->declaration;
    bool listed = true;
    sy_thread_lock(thread);
    for (const sy_table *at = declaration->table; listed && at; at = sy_table_above(thread, at))
        listed = sy_index_find(thread, &at->methods, declaration->reach, thread->world, methods);
    sy_thread_unlock(thread);
    return listed;
}
