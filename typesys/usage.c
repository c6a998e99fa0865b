/*
 * How a type uses its variables, and when two types differ only in them.
 *
 * A `where` type keeps the summary made here, which the diagonal rule,
 * specificity and simplification read.
 */
#include "typesys/relation.h"
#include "typesys/universe.h"

bool sy_types_mentions(const sy_type *type, const sy_type *variable) {
    for (uint32_t index = 0; index < type->free_count; index++)
        if (type->free[index] == variable) return true;
    return false;
}

enum { USE_AT_ALL = 1 << 8, USE_MANY = SY_USE_SHARED | SY_USE_REPEATED | SY_USE_SEVERAL };

static uint32_t usage_in(sy_query *query, const sy_type *type, const sy_type *variable) {
    if (!sy_types_mentions(type, variable) || !sy_work_step(query)) return 0;
    if (type == variable) return USE_AT_ALL;
    if (type->form == SY_FORM_WHERE) {
        const sy_type *inner = type->where.variable;
        uint32_t in_bounds = usage_in(query, inner->variable.lower, variable) |
                             usage_in(query, inner->variable.upper, variable);
        uint32_t usage = in_bounds ? SY_USE_BOUND | (in_bounds & SY_USE_PARAMETER) : 0;
        return inner == variable ? usage : usage | usage_in(query, type->where.body, variable);
    }
    const sy_type *pair[2];
    uint32_t count, usage = 0;
    const sy_type *const *parts = sy_types_parts(type, pair, &count);
    for (uint32_t index = 0; index < count; index++) {
        uint32_t part = usage_in(query, parts[index], variable);
        if (usage & part & USE_AT_ALL)
            usage |= type->form == SY_FORM_UNION ? SY_USE_SEVERAL : USE_MANY;
        if (part && type->form == SY_FORM_VARARG)
            usage |= index == 0 ? SY_USE_REPEATED | SY_USE_SEVERAL : SY_USE_PARAMETER;
        usage |= part;
    }
    if (type->form == SY_FORM_DATA && type->data.family != query->known->tuple_family)
        usage |= SY_USE_PARAMETER;
    return usage;
}

uint32_t sy_types_usage(sy_query *query, const sy_type *type, const sy_type *variable) {
    return usage_in(query, type, variable) & ~(uint32_t)USE_AT_ALL;
}

/* The variables that stand for each other in the two types, innermost first. */
typedef struct pairing {
    const sy_type *left, *right;
    const struct pairing *outer;
} pairing;

static bool are_alike(sy_query *query, const sy_type *left, const sy_type *right,
                      const pairing *scope, bool by_name) {
    if (left == right && !(scope && sy_type_is_open(left))) return true;
    if (left->form != right->form || !sy_work_step(query)) return false;
    switch (left->form) {
    case SY_FORM_VARIABLE:
        for (; scope; scope = scope->outer)
            if (scope->left == left || scope->right == right)
                return scope->left == left && scope->right == right;
        return left == right;
    case SY_FORM_WHERE: {
        pairing inner = {left->where.variable, right->where.variable, scope};
        const sy_symbol *name = inner.left->variable.name, *other = inner.right->variable.name;
        return (!by_name || name == other ||
                (sy_symbol_is_generated(name) && sy_symbol_is_generated(other))) &&
               are_alike(query, inner.left->variable.lower, inner.right->variable.lower, scope,
                         by_name) &&
               are_alike(query, inner.left->variable.upper, inner.right->variable.upper, scope,
                         by_name) &&
               are_alike(query, left->where.body, right->where.body, &inner, by_name);
    }
    case SY_FORM_DATA:
        if (left->data.family != right->data.family) return false;
        break;
    case SY_FORM_UNION:
    case SY_FORM_VARARG: break;
    default: return false;
    }
    const sy_type *left_pair[2], *right_pair[2];
    uint32_t count, right_count;
    const sy_type *const *left_parts = sy_types_parts(left, left_pair, &count);
    const sy_type *const *right_parts = sy_types_parts(right, right_pair, &right_count);
    if (count != right_count) return false;
    for (uint32_t index = 0; index < count; index++)
        if (!are_alike(query, left_parts[index], right_parts[index], scope, by_name)) return false;
    return true;
}

bool sy_types_alike(sy_query *query, const sy_type *left, const sy_type *right) {
    return are_alike(query, left, right, NULL, false);
}

bool sy_types_identical(sy_query *query, const sy_type *left, const sy_type *right) {
    if (!left || !right) return false;
    sy_work_begin(query);
    bool identical = are_alike(query, left, right, NULL, true);
    return sy_work_end(query) && identical;
}
