/* The compiler's questions to the type system, answered safely where it gives up. */
#include "engine/dispatch/table/table.h"
#include "engine/object/error.h"
#include "jit/inference/estimate.h"
#include "typesys/relation.h"

#include <string.h>

void *sy_analysis_allocate(sy_analysis *analysis, size_t size) {
    /* An analysis can be long, and makes no call that would stop for another thread's collection.
     */
    if (atomic_load_explicit(&analysis->thread->stack_limit, memory_order_relaxed) == UINTPTR_MAX)
        sy_thread_give_way(analysis->thread);
    void *block = analysis->failed ? NULL : sy_heap_allocate(analysis->thread, size ? size : 1);
    if (!block) analysis->failed = true;
    return block;
}

void sy_analysis_depend(sy_analysis *analysis, sy_validity *basis) {
    if (!basis) analysis->failed = true;
    if (analysis->failed || basis == analysis->dependent) return;
    if (!sy_validity_depend(analysis->thread, analysis->dependent, basis)) analysis->failed = true;
}

void sy_analysis_recover(sy_analysis *analysis) {
    sy_thread *thread = analysis->thread;
    const sy_type *thrown = thread->exception.type;
    if (thread->cancelled ||
        (thrown && strcmp(thrown->data.family->name->text, "OutOfMemoryError") == 0))
        analysis->failed = true;
    if (!analysis->failed) thread->exception = SY_NO_VALUE;
}

const sy_layout *sy_analysis_layout(sy_analysis *analysis, const sy_type *type) {
    const sy_layout *layout = analysis->failed ? NULL : sy_layout_of(analysis->thread, type);
    if (!layout) sy_analysis_recover(analysis);
    return layout;
}

/* Whether the query has an answer. */
static bool settle(sy_analysis *analysis, const sy_query *query) {
    sy_fault fault = query->fault;
    if (query->used_protocols)
        sy_analysis_depend(analysis, sy_protocols_validity(analysis->thread));
    if (fault == SY_FAULT_MEMORY) {
        sy_throw_out_of_memory(analysis->thread);
        analysis->failed = true;
    }
    return fault == SY_FAULT_NONE;
}

static bool are_concrete(const sy_type *left, const sy_type *right) {
    return left->flags & right->flags & SY_TYPE_CONCRETE;
}

bool sy_is_below(sy_analysis *analysis, const sy_type *left, const sy_type *right) {
    if (left == right || right == analysis->known->any || sy_is_bottom(left)) return true;
    if (are_concrete(left, right)) return false;
    sy_query *query = sy_thread_query(analysis->thread);
    bool answer = sy_types_subtype(query, left, right);
    return settle(analysis, query) && answer;
}

const sy_type *sy_meet(sy_analysis *analysis, const sy_type *left, const sy_type *right) {
    if (right->flags & SY_TYPE_OPEN || sy_is_below(analysis, left, right)) return left;
    sy_query *query = sy_thread_query(analysis->thread);
    if (right->flags & SY_TYPE_VALUE_DEPENDENT) {
        right = sy_types_nominal(query, right);
        return settle(analysis, query) ? sy_meet(analysis, left, right) : left;
    }
    if (sy_is_exact(analysis->known, left)) {
        bool below = sy_types_subtype(query, left, right);
        return !settle(analysis, query) || below ? left : analysis->known->bottom;
    }
    if (right->flags & SY_TYPE_HAS_PROTOCOL) return left;
    const sy_type *met = sy_types_intersect(query, left, right);
    if (!settle(analysis, query) || met->flags & SY_TYPE_OPEN) return left;
    return sy_is_below(analysis, met, left) ? met : left;
}

bool sy_are_disjoint(sy_analysis *analysis, const sy_type *left, const sy_type *right) {
    return sy_is_bottom(sy_meet(analysis, left, right));
}

const sy_type *sy_without(sy_analysis *analysis, const sy_type *type, const sy_type *removed) {
    uint32_t count, kept_count = 0;
    const sy_type *const *members = sy_members(&type, &count);
    const sy_type **kept = sy_analysis_allocate(analysis, count * sizeof *kept);
    if (!kept) return type;
    for (uint32_t i = 0; i < count; i++)
        if (!sy_is_below(analysis, members[i], removed)) kept[kept_count++] = members[i];
    if (kept_count == count) return type;
    sy_query *query = sy_thread_query(analysis->thread);
    const sy_type *rest = sy_types_union(query, kept, kept_count);
    return settle(analysis, query) ? rest : type;
}

const sy_type *sy_tuple_of(sy_analysis *analysis, const sy_type *const *elements, uint32_t count) {
    sy_query *query = sy_thread_query(analysis->thread);
    const sy_type *tuple = sy_types_tuple(query, elements, count);
    return settle(analysis, query) ? tuple : analysis->known->tuple;
}

const sy_type *const *sy_members(const sy_type *const *type, uint32_t *count) {
    bool is_union = (*type)->form == SY_FORM_UNION;
    *count = is_union ? (*type)->join.count : 1;
    return is_union ? (*type)->join.members : type;
}

const sy_type *sy_named_type(const sy_known_types *known, const sy_type *type) {
    if (type == known->bottom_kind) return known->bottom;
    if (type->form != SY_FORM_DATA || type->data.family != known->type_family ||
        type->flags & SY_TYPE_OPEN)
        return NULL;
    const sy_type *named = type->data.parameters[0];
    return named->form == SY_FORM_CONSTANT ? NULL : named;
}

int32_t sy_tuple_length(const sy_known_types *known, const sy_type *type) {
    if (type->form != SY_FORM_DATA || type->data.family != known->tuple_family) return -1;
    uint32_t count = type->data.count;
    return count && type->data.parameters[count - 1]->form == SY_FORM_VARARG ? -1 : (int32_t)count;
}

bool sy_tuple_is_uniform(const sy_type *tuple) {
    for (uint32_t i = 1; i < tuple->data.count; i++)
        if (tuple->data.parameters[i] != tuple->data.parameters[0]) return false;
    return tuple->flags & SY_TYPE_CONCRETE;
}

bool sy_is_exact(const sy_known_types *known, const sy_type *type) {
    return (type->flags & (SY_TYPE_CONCRETE | SY_TYPE_KIND)) == SY_TYPE_CONCRETE ||
           sy_named_type(known, type);
}

bool sy_is_immutable(const sy_type *type) {
    if ((type->flags & (SY_TYPE_CONCRETE | SY_TYPE_KIND)) != SY_TYPE_CONCRETE) return false;
    return !(type->data.family->flags & (SY_FAMILY_MUTABLE | SY_FAMILY_PRIMITIVE));
}
