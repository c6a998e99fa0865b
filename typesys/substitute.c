/*
 * Substitution, and the application of a type to parameters.
 *
 * Variables are interned, so one object may be bound in several places. A
 * `where` that would capture a variable gets the same variable at the next
 * free level, which depends only on the operands: repeating a substitution
 * makes nothing new.
 */
#include "typesys/relation.h"
#include "typesys/universe.h"

/* Variables and their values; an inner scope hides an outer one. */
typedef struct scope {
    const sy_type *const *variables, *const *values;
    uint32_t count;
    bool checks_bounds;
    const struct scope *outer;
} scope;

static const sy_type *value_of(const scope *values, const sy_type *variable) {
    for (; values; values = values->outer)
        for (uint32_t index = values->count; index-- > 0;)
            if (values->variables[index] == variable) return values->values[index];
    return variable;
}

static const sy_type *replace(sy_query *query, const sy_type *type, const scope *values);

static bool would_capture(const sy_type *where, const sy_type *variable, const scope *values) {
    const sy_type *body = where->where.body;
    for (uint32_t index = 0; index < body->free_count; index++)
        if (body->free[index] != where->where.variable &&
            sy_types_mentions(value_of(values, body->free[index]), variable))
            return true;
    return false;
}

/* Replaces within a `where` type, whose variable gets the first safe level from `level` on. */
static const sy_type *replace_in_where(sy_query *query, const sy_type *where, const scope *values,
                                       uint32_t level) {
    const sy_type *old = where->where.variable, *variable;
    const sy_type *lower = replace(query, old->variable.lower, values);
    const sy_type *upper = replace(query, old->variable.upper, values);
    do
        variable = sy_types_variable(query, old->variable.name, lower, upper, level++);
    while (variable && would_capture(where, variable, values));
    if (!variable) return NULL;
    scope inner = {&old, &variable, 1, values && values->checks_bounds, values};
    return sy_types_where(query, variable, replace(query, where->where.body, &inner));
}

/* Checks `value` against a variable's bounds, as far as neither holds a variable. */
static bool check_bounds(sy_query *query, const sy_type *context, const sy_type *variable,
                         const sy_type *value, const scope *earlier) {
    const sy_known_types *known = query->known;
    if (value->form == SY_FORM_VARARG) return sy_types_fail_not_type(query, "a parameter", value);
    if (sy_type_is_open(value) ||
        (variable->variable.lower == known->bottom && variable->variable.upper == known->any))
        return true;
    const sy_type *lower = replace(query, variable->variable.lower, earlier);
    const sy_type *upper = replace(query, variable->variable.upper, earlier);
    if (!lower || !upper) return false;
    if (value->form == SY_FORM_CONSTANT
            ? lower == known->bottom && upper == known->any
            : (sy_type_is_open(lower) || sy_types_subtype(query, lower, value)) &&
                  (sy_type_is_open(upper) || sy_types_subtype(query, value, upper)))
        return true;
    const sy_type *expected =
        sy_types_variable(query, variable->variable.name, lower, upper, variable->variable.level);
    if (query->halted) return false;
    sy_types_fail(query, SY_FAULT_BOUND, "a type parameter lies outside the bounds of %s",
                  variable->variable.name->text);
    query->context = context;
    query->expected = expected;
    query->got = value;
    return false;
}

static bool check_declared_bounds(sy_query *query, const sy_family *family,
                                  const sy_type *const *parameters, uint32_t count) {
    for (uint32_t index = 0; index < count && index < family->parameter_count; index++) {
        scope earlier = {family->parameters, parameters, index, false, NULL};
        if (!check_bounds(query, family->wrapper, family->parameters[index], parameters[index],
                          &earlier))
            return false;
    }
    return true;
}

const sy_type *sy_types_rebuild(sy_query *query, const sy_type *type, const sy_type *const *parts) {
    switch (type->form) {
    case SY_FORM_UNION: return sy_types_union(query, parts, type->join.count);
    case SY_FORM_SUBSET: return sy_types_subset(query, parts[0], type->subset.predicate);
    case SY_FORM_VARARG:
        return sy_types_vararg(query, parts[0], type->vararg.length ? parts[1] : NULL);
    default:
        if (type->data.family == query->known->tuple_family)
            return sy_types_tuple(query, parts, type->data.count);
        /* A method may be given a value-dependent type, and name its Type{T}. */
        if (type->data.family == query->known->type_family)
            return sy_types_type_of(query, parts[0]);
        return sy_types_instance(query, type->data.family, parts);
    }
}

static const sy_type *replace_in_parts(sy_query *query, const sy_type *type, const scope *values) {
    const sy_type *pair[2];
    uint32_t count;
    const sy_type *const *parts = sy_types_parts(type, pair, &count);
    sy_type_list list;
    SY_LIST_OPEN(list);
    bool valid = true;
    for (uint32_t index = 0; valid && index < count; index++)
        valid = sy_type_list_push(query, &list, replace(query, parts[index], values));
    if (valid && values->checks_bounds && type->form == SY_FORM_DATA)
        valid = check_declared_bounds(query, type->data.family, list.items, list.count);
    type = valid && list.count > 0 ? sy_types_rebuild(query, type, list.items) : NULL;
    SY_LIST_CLOSE(query, list);
    return type;
}

static const sy_type *replace(sy_query *query, const sy_type *type, const scope *values) {
    if (type->form == SY_FORM_VARIABLE) return value_of(values, type);
    uint32_t kept = 0;
    while (kept < type->free_count && value_of(values, type->free[kept]) == type->free[kept])
        kept++;
    if (kept == type->free_count) return type;
    if (!sy_work_step(query)) return NULL;
    if (type->form == SY_FORM_WHERE)
        return replace_in_where(query, type, values, type->where.variable->variable.level);
    return replace_in_parts(query, type, values);
}

const sy_type *sy_types_substitute(sy_query *query, const sy_type *type,
                                   const sy_type *const *variables, const sy_type *const *values,
                                   uint32_t count) {
    if (!type) return NULL;
    for (uint32_t index = 0; index < count; index++)
        if (!values[index]) return NULL;
    sy_work_begin(query);
    type = replace(query, type, &(scope){variables, values, count, false, NULL});
    return sy_work_end(query) ? type : NULL;
}

const sy_type *sy_types_rename(sy_query *query, const sy_type *where) {
    const sy_type *renamed = atomic_load_explicit(&where->renamed, memory_order_acquire);
    if (renamed) return renamed;
    uint32_t level = where->where.variable->variable.level;
    return sy_type_remember(&where->renamed, replace_in_where(query, where, NULL, level + 1));
}

/* Puts the upper bound of `variable` in its place among the elements, members and upper bounds. */
static const sy_type *loosen(sy_query *query, const sy_type *type, const sy_type *variable) {
    if (type == variable) return variable->variable.upper;
    if (!sy_types_mentions(type, variable)) return type;
    if (!sy_work_step(query)) return NULL;
    if (type->form == SY_FORM_WHERE) {
        if (sy_types_mentions(variable->variable.upper, type->where.variable) ||
            type->where.variable == variable) {
            type = sy_types_rename(query, type);
            return type ? loosen(query, type, variable) : NULL;
        }
        const sy_type *old = type->where.variable, *inner;
        const sy_type *upper = loosen(query, old->variable.upper, variable);
        uint32_t level = old->variable.level;
        do
            inner =
                sy_types_variable(query, old->variable.name, old->variable.lower, upper, level++);
        while (inner && inner != old && sy_types_mentions(type, inner));
        const sy_type *body = sy_types_substitute(query, type->where.body, &old, &inner, 1);
        return body ? sy_types_where(query, inner, loosen(query, body, variable)) : NULL;
    }
    const sy_type *pair[2];
    uint32_t count;
    const sy_type *const *parts = sy_types_parts(type, pair, &count);
    sy_type_list list;
    SY_LIST_OPEN(list);
    bool valid = true;
    for (uint32_t index = 0; valid && index < count; index++)
        valid = sy_type_list_push(query, &list, loosen(query, parts[index], variable));
    type = valid && list.count > 0 ? sy_types_rebuild(query, type, list.items) : NULL;
    SY_LIST_CLOSE(query, list);
    return type;
}

const sy_type *sy_types_where_loosely(sy_query *query, const sy_type *variable,
                                      const sy_type *body) {
    uint32_t usage = body ? sy_types_usage(query, body, variable) : 0;
    /* A bound's elements are met too, and so count toward the diagonal rule. */
    if (usage & (SY_USE_REPEATED | SY_USE_BOUND) && !(usage & SY_USE_PARAMETER))
        body = loosen(query, body, variable);
    return sy_types_where(query, variable, body);
}

/* Application */

static const char *name_of(const sy_type *head) {
    head = sy_types_unwrap(head);
    return head->form == SY_FORM_DATA ? head->data.family->name->text : "Union";
}

/* A declaration may bound its parameters less than its supertypes do. */
static bool check_inherited_bounds(sy_query *query, const sy_type *type) {
    while (type->form == SY_FORM_DATA && !sy_type_is_open(type) && !(type->flags & SY_TYPE_KIND) &&
           sy_type_is_open(type->data.family->super)) {
        type = sy_types_super(query, type);
        if (!type || !check_declared_bounds(query, type->data.family, type->data.parameters,
                                            type->data.count))
            return false;
    }
    return true;
}

static const sy_type *apply_where(sy_query *query, const sy_type *head,
                                  const sy_type *const *parameters, uint32_t count) {
    const sy_type *body = head, *inner = sy_types_unwrap(head);
    bool takes_constraints =
        inner->form == SY_FORM_UNION ||
        (inner->form == SY_FORM_DATA && (inner->data.family->flags & SY_FAMILY_WRITABLE));
    /* A family's own bounds are checked when its instance is made. */
    bool is_family = inner->form == SY_FORM_DATA && inner->data.family->wrapper == head;
    sy_type_list variables;
    SY_LIST_OPEN(variables);
    for (uint32_t index = 0; index < count && !query->halted; index++) {
        scope earlier = {variables.items, parameters, variables.count, false, NULL};
        if (body->form != SY_FORM_WHERE)
            sy_types_fail(query, SY_FAULT_MALFORMED, "too many parameters for type %s",
                          name_of(head));
        else if ((parameters[index]->flags & SY_TYPE_VALUE_DEPENDENT) && !takes_constraints)
            sy_types_fail_value_dependent(query, "a type's parameter", parameters[index]);
        else if (parameters[index]->form == SY_FORM_VARARG)
            sy_types_fail_not_type(query, "a parameter", parameters[index]);
        else if ((is_family ||
                  check_bounds(query, head, body->where.variable, parameters[index], &earlier)) &&
                 sy_type_list_push(query, &variables, body->where.variable))
            body = body->where.body;
    }
    if (!query->halted)
        body = replace(query, body,
                       &(scope){variables.items, parameters, variables.count, true, NULL});
    SY_LIST_CLOSE(query, variables);
    return !query->halted && body && check_inherited_bounds(query, body) ? body : NULL;
}

static const sy_type *apply_tuple(sy_query *query, const sy_type *const *elements, uint32_t count) {
    for (uint32_t index = 0; index < count; index++)
        if (elements[index]->flags & SY_TYPE_VALUE_DEPENDENT)
            return sy_types_fail_value_dependent(query, "a Tuple's element", elements[index]);
    const sy_type *tuple = sy_types_tuple(query, elements, count);
    if (tuple == query->known->bottom)
        return sy_types_fail(query, SY_FAULT_MALFORMED, "Tuple field type cannot be Union{}");
    return tuple;
}

const sy_type *sy_types_apply(sy_query *query, const sy_type *head,
                              const sy_type *const *parameters, uint32_t count) {
    const sy_known_types *known = query->known;
    if (!head) return NULL;
    for (uint32_t index = 0; index < count; index++)
        if (!parameters[index]) return NULL;
    if (head == known->tuple) return apply_tuple(query, parameters, count);
    if (head == known->union_kind) return sy_types_union(query, parameters, count);
    if (count == 0) return head;
    if (head->form == SY_FORM_VARARG) {
        if (count > 2 || head->vararg.element != known->any || head->vararg.length)
            return sy_types_fail(query, SY_FAULT_MALFORMED, "too many parameters for type Vararg");
        return sy_types_vararg(query, parameters[0], count == 2 ? parameters[1] : NULL);
    }
    sy_work_begin(query);
    const sy_type *type = apply_where(query, head, parameters, count);
    return sy_work_end(query) ? type : NULL;
}
