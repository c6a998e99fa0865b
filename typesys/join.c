/* Julia's typejoin: the closest common supertype that needs no union. */
#include "typesys/relation.h"
#include "typesys/universe.h"

static const sy_type *join(sy_query *query, const sy_type *left, const sy_type *right);

/* `joined`, joined with the elements of `tuple` from `start` on. */
static const sy_type *join_tail(sy_query *query, const sy_type *joined, const sy_tuple_shape *tuple,
                                uint32_t start) {
    for (uint32_t index = start; index < tuple->fixed; index++)
        joined = join(query, joined, tuple->elements[index]);
    return tuple->rest ? join(query, joined, tuple->rest) : joined;
}

static const sy_type *join_tuples(sy_query *query, const sy_type *left, const sy_type *right) {
    sy_tuple_shape first = sy_tuple_shape_of(left), second = sy_tuple_shape_of(right);
    uint32_t common = first.fixed < second.fixed ? first.fixed : second.fixed;
    sy_type_list elements;
    SY_LIST_OPEN(elements);
    bool valid = true;
    for (uint32_t index = 0; valid && index < common; index++)
        valid = sy_type_list_push(query, &elements,
                                  join(query, first.elements[index], second.elements[index]));
    const sy_type *tail = join_tail(query, query->known->bottom, &first, common);
    tail = sy_types_vararg(query, join_tail(query, tail, &second, common), NULL);
    valid = valid && sy_type_list_push(query, &elements, tail);
    const sy_type *tuple = valid ? sy_types_tuple(query, elements.items, elements.count) : NULL;
    SY_LIST_CLOSE(query, elements);
    return tuple;
}

/* Keeps the parameters that agree, and leaves the others of `wrapper` variable. */
static const sy_type *join_parameters(sy_query *query, const sy_type *wrapper,
                                      const sy_type *const *left, const sy_type *const *right,
                                      uint32_t count) {
    if (!wrapper || !sy_work_step(query)) return NULL;
    if (count == 0 || wrapper->form != SY_FORM_WHERE) return wrapper;
    const sy_type *variable = wrapper->where.variable, *body = wrapper->where.body;
    if (!sy_type_is_open(*left) && !sy_type_is_open(*right) && sy_types_equal(query, *left, *right))
        return join_parameters(query, sy_types_substitute(query, body, &variable, left, 1),
                               left + 1, right + 1, count - 1);
    return sy_types_where(query, variable,
                          join_parameters(query, body, left + 1, right + 1, count - 1));
}

static const sy_type *join_data(sy_query *query, const sy_type *left, const sy_type *right) {
    const sy_known_types *known = query->known;
    const sy_family *family = right->data.family;
    while (!sy_types_descends(left->data.family, family))
        family = family->super->data.family;
    if (family == known->tuple_family) return join_tuples(query, left, right);
    left = sy_types_climb(query, left, family);
    right = sy_types_climb(query, right, family);
    if (!left || !right) return NULL;
    return join_parameters(query, family->wrapper, left->data.parameters, right->data.parameters,
                           family->parameter_count);
}

/* Joins the body of `where` with `other`, in either order. */
static const sy_type *join_under(sy_query *query, const sy_type *where, const sy_type *other,
                                 bool where_is_left) {
    while (where && sy_types_mentions(other, where->where.variable))
        where = sy_types_rename(query, where);
    if (!where) return NULL;
    const sy_type *variable = where->where.variable, *body = where->where.body;
    const sy_type *joined = where_is_left ? join(query, body, other) : join(query, other, body);
    return sy_types_where_loosely(query, variable, joined);
}

static const sy_type *join_members(sy_query *query, const sy_type *type) {
    const sy_type *joined = type->join.members[type->join.count - 1];
    for (uint32_t index = type->join.count - 1; index-- > 0;)
        joined = join(query, type->join.members[index], joined);
    return joined;
}

static const sy_type *join(sy_query *query, const sy_type *left, const sy_type *right) {
    if (!left || !right || !sy_work_step(query)) return NULL;
    if (left->form == SY_FORM_VARIABLE) return join(query, left->variable.upper, right);
    if (right->form == SY_FORM_VARIABLE) return join(query, left, right->variable.upper);
    if (sy_types_subtype(query, left, right)) return right;
    if (sy_types_subtype(query, right, left)) return left;
    if (left->form == SY_FORM_WHERE) return join_under(query, left, right, true);
    if (right->form == SY_FORM_WHERE) return join_under(query, right, left, false);
    if (left->form == SY_FORM_UNION) return join(query, join_members(query, left), right);
    if (right->form == SY_FORM_UNION) return join(query, left, join_members(query, right));
    if (sy_type_is_constraint(left) || sy_type_is_constraint(right))
        return join(query, sy_types_nominal(query, left), sy_types_nominal(query, right));
    if (left->form != SY_FORM_DATA || right->form != SY_FORM_DATA) return query->known->any;
    return join_data(query, left, right);
}

const sy_type *sy_types_join(sy_query *query, const sy_type *left, const sy_type *right) {
    sy_work_begin(query);
    const sy_type *joined = join(query, left, right);
    return sy_work_end(query) ? joined : NULL;
}
