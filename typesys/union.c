/*
 * Forming unions.
 *
 * Invariants:
 *  - A union is flat, and no closed member covers another.
 *  - No two of its ranges overlap or touch.
 *  - Its members are in printing order, on which specificity also depends.
 */
#include <string.h>

#include "typesys/relation.h"
#include "typesys/universe.h"

/* Order */

static int compare_numbers(int64_t left, int64_t right) {
    return (left > right) - (left < right);
}

/* Julia orders names by their modules' names first. */
static const char *module_name(const sy_family *family) {
    static const char core_names[][16] = {
        "AbstractArray", "ArgumentError",  "Array",     "BoundsError",  "DenseArray", "DivideError",
        "DomainError",   "ErrorException", "Exception", "InexactError", "IO",         "MethodError",
        "Module",        "OverflowError",  "Pair",      "Ref",          "Task",       "TypeError",
        "UndefVarError"};
    if (!(family->flags & SY_FAMILY_PRELUDE)) return family->home ? family->home->text : "Main";
    if (family->flags & SY_FAMILY_KNOWN) return "Core";
    for (size_t index = 0; index < sizeof core_names / sizeof core_names[0]; index++)
        if (strcmp(family->name->text, core_names[index]) == 0) return "Core";
    return "Base";
}

static int compare_names(sy_query *query, const sy_type *left, const sy_type *right) {
    enum { PARAMETERS_COMPARED = 3 };
    if (left->form != SY_FORM_DATA || right->form != SY_FORM_DATA)
        return (left->form != SY_FORM_DATA) - (right->form != SY_FORM_DATA);
    if (!sy_work_step(query)) return 0;
    const sy_family *family = left->data.family, *other = right->data.family;
    int order = 0;
    if (family != other) {
        order = strcmp(module_name(family), module_name(other));
        if (order == 0) order = strcmp(family->name->text, other->name->text);
    }
    if (order == 0) order = compare_numbers(left->data.count, right->data.count);
    for (uint32_t index = 0; order == 0 && index < left->data.count && index < PARAMETERS_COMPARED;
         index++) {
        const sy_type *first = left->data.parameters[index],
                      *second = right->data.parameters[index];
        if (first != second && first->form == second->form)
            order = compare_names(query, sy_types_unwrap(first), sy_types_unwrap(second));
    }
    return order;
}

static int group_of(sy_query *query, const sy_type *type) {
    if (type->form == SY_FORM_DATA) return (int)sy_types_storage(query, type);
    return SY_STORAGE_OTHER + (type->form == SY_FORM_WITHIN  ? 1
                               : sy_type_is_constraint(type) ? 2
                                                             : 3);
}

static int compare_members(sy_query *query, const sy_type *left, const sy_type *right) {
    int order = group_of(query, left) - group_of(query, right);
    if (order != 0) return order;
    if (left->form == SY_FORM_WITHIN) return compare_numbers(left->within.low, right->within.low);
    return compare_names(query, sy_types_unwrap(left), sy_types_unwrap(right));
}

/* Members */

static bool covers(sy_query *query, const sy_type *larger, const sy_type *smaller) {
    if (larger == smaller || larger == query->known->any) return true;
    if (larger->flags & smaller->flags & SY_TYPE_CONCRETE) return false;
    if (sy_type_is_open(larger) || sy_type_is_open(smaller))
        return sy_types_identical(query, larger, smaller);
    return sy_types_always_subtype(query, smaller, larger);
}

static bool ranges_touch(const sy_type *left, const sy_type *right) {
    return (left->within.low <= right->within.high || left->within.low - 1 == right->within.high) &&
           (right->within.low <= left->within.high || right->within.low - 1 == left->within.high);
}

static const sy_type *merge_ranges(sy_query *query, const sy_type_list *list,
                                   const sy_type *range) {
    int64_t low = range->within.low, high = range->within.high;
    for (uint32_t index = 0; index < list->count; index++) {
        const sy_type *other = list->items[index];
        if (other->form != SY_FORM_WITHIN || !ranges_touch(range, other)) continue;
        if (other->within.low < low) low = other->within.low;
        if (other->within.high > high) high = other->within.high;
    }
    return sy_types_within(query, low, high);
}

static bool add_member(sy_query *query, sy_type_list *list, const sy_type *member) {
    if (!sy_type_is_proper(member))
        return sy_types_fail_expecting(query, query->known->union_kind, query->known->type, member,
                                       "a Union's member must be a type");
    if (member->form == SY_FORM_BOTTOM) return true;
    if (member->form == SY_FORM_WITHIN) member = merge_ranges(query, list, member);
    if (!member) return false;
    for (uint32_t index = 0; index < list->count; index++)
        if (covers(query, list->items[index], member)) return true;
    uint32_t kept = 0;
    for (uint32_t index = 0; index < list->count; index++)
        if (!covers(query, member, list->items[index])) list->items[kept++] = list->items[index];
    list->count = kept;
    if (kept >= SY_UNION_LENGTH_LIMIT)
        return sy_types_fail(query, SY_FAULT_LIMIT, "a Union has more members than the limit of %d",
                             SY_UNION_LENGTH_LIMIT);
    if (!sy_type_list_push(query, list, member)) return false;
    /* Members that compare alike stay in the order in which they were written. */
    uint32_t low = 0, high = kept;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (compare_members(query, list->items[middle], member) > 0)
            high = middle;
        else
            low = middle + 1;
    }
    memmove(list->items + low + 1, list->items + low, (kept - low) * sizeof member);
    list->items[low] = member;
    return !query->halted;
}

const sy_type *sy_types_union(sy_query *query, const sy_type *const *members, uint32_t count) {
    for (uint32_t index = 0; index < count; index++)
        if (!members[index]) return NULL;
    sy_type_list list;
    SY_LIST_OPEN(list);
    sy_work_begin(query);
    for (uint32_t index = 0; index < count && !query->halted; index++) {
        uint32_t part_count;
        const sy_type *const *parts = sy_type_members(&members[index], &part_count);
        /* A union that comes first is already in normal form. */
        bool is_normal = index == 0 && part_count > 1;
        for (uint32_t part = 0; part < part_count; part++)
            if (!(is_normal ? sy_type_list_push(query, &list, parts[part])
                            : add_member(query, &list, parts[part])))
                break;
    }
    const sy_type *type = list.count == 0 ? query->known->bottom : list.items[0];
    if (list.count > 1 && !query->halted)
        type = sy_types_intern(query,
                               &(sy_type){.form = SY_FORM_UNION, .join = {list.count, list.items}});
    SY_LIST_CLOSE(query, list);
    return sy_work_end(query) ? type : NULL;
}

const sy_type *sy_types_unite(sy_query *query, const sy_type *left, const sy_type *right) {
    if (left == query->known->bottom || left == right) return right;
    if (right == query->known->bottom) return left;
    return sy_types_union(query, (const sy_type *[]){left, right}, 2);
}

const sy_type *sy_types_map_members(sy_query *query, const sy_type *type,
                                    const sy_type *(*map)(sy_query *, const sy_type *)) {
    sy_type_list list;
    SY_LIST_OPEN(list);
    bool valid = true, changed = false;
    for (uint32_t index = 0; valid && index < type->join.count; index++) {
        const sy_type *member = map(query, type->join.members[index]);
        changed = changed || member != type->join.members[index];
        valid = sy_type_list_push(query, &list, member);
    }
    if (valid && changed) type = sy_types_union(query, list.items, list.count);
    SY_LIST_CLOSE(query, list);
    return valid ? type : NULL;
}
