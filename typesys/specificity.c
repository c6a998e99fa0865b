/*
 * Specificity: Julia's Base.morespecific.
 *
 * Where subtyping does not order two signatures, one may still beat the other
 * by its shape. docs/dispatch.md lists the rules; beats() tries them in order.
 * Signatures that mention a protocol or a value-dependent type are ordered by
 * subtyping alone.
 */
#include "typesys/relation.h"
#include "typesys/universe.h"

/* The open `where`s of both types, innermost first. No two have the same variable. */
typedef struct scope {
    const sy_type *where;
    const struct scope *outer;
} scope;

typedef struct {
    sy_query *query;
    const sy_known_types *known;
    const scope *open;
} contest;

typedef enum { AS_ARGUMENT, AS_PARAMETER } manner;

static bool beats(const contest *match, const sy_type *left, const sy_type *right, manner how);

static const scope *find_scope(const contest *match, const sy_type *variable) {
    const scope *open = match->open;
    while (open && open->where->where.variable != variable)
        open = open->outer;
    return open;
}

static bool is_shared(const contest *match, const sy_type *type) {
    const scope *open = type->form == SY_FORM_VARIABLE ? find_scope(match, type) : NULL;
    return open && (open->where->where.usage & SY_USE_SHARED);
}

/* `type` under its own copy of the `where`s that it needs. */
static const sy_type *taken_alone(const contest *match, const sy_type *type) {
    for (const scope *open = match->open; open && type && sy_type_is_open(type); open = open->outer)
        type = sy_types_where(match->query, open->where->where.variable, type);
    return type;
}

static bool is_below(const contest *match, const sy_type *left, const sy_type *right) {
    return sy_types_subtype(match->query, taken_alone(match, left), taken_alone(match, right));
}

static bool are_equal(const contest *match, const sy_type *left, const sy_type *right) {
    return sy_types_equal(match->query, taken_alone(match, left), taken_alone(match, right));
}

static bool is_unbounded(const contest *match, const sy_type *type) {
    return type->form == SY_FORM_VARIABLE &&
           is_below(match, match->known->any, type->variable.upper);
}

static bool beats_opened(const contest *match, const sy_type *left, const sy_type *right,
                         bool on_right, manner how) {
    const sy_type *where = on_right ? right : left;
    while (where && find_scope(match, where->where.variable))
        where = sy_types_rename(match->query, where);
    if (!where) return false;
    contest inner = {match->query, match->known, &(scope){where, match->open}};
    return on_right ? beats(&inner, left, where->where.body, how)
                    : beats(&inner, where->where.body, right, how);
}

/* Unions, which count as their first member and the union of the rest. */

static const sy_type *other_members(const contest *match, const sy_type *type) {
    uint32_t count = type->join.count - 1;
    if (count == 1) return type->join.members[1];
    return sy_types_intern(
        match->query, &(sy_type){.form = SY_FORM_UNION, .join = {count, type->join.members + 1}});
}

static bool some_member_beats(const contest *match, const sy_type *left, const sy_type *right,
                              manner how) {
    return beats(match, left->join.members[0], right, how) ||
           beats(match, other_members(match, left), right, how);
}

static bool union_beats(const contest *match, const sy_type *left, const sy_type *right,
                        manner how) {
    if (right->form == SY_FORM_WHERE) return beats_opened(match, left, right, true, how);
    return !is_below(match, right, left) && some_member_beats(match, left, right, how) &&
           !(right->form == SY_FORM_UNION && some_member_beats(match, right, left, how));
}

static bool beats_union(const contest *match, const sy_type *left, const sy_type *right,
                        manner how) {
    if (left->form == SY_FORM_WHERE) return beats_opened(match, left, right, false, how);
    return (beats(match, left, right->join.members[0], how) ||
            beats(match, left, other_members(match, right), how)) &&
           !beats(match, right, left, how);
}

/* Families */

static bool is_tied(const sy_type *type) {
    for (uint32_t index = 0; index < type->data.count; index++)
        for (uint32_t later = index + 1; later < type->data.count; later++)
            if (sy_types_mentions(type->data.parameters[later], type->data.parameters[index]))
                return true;
    return false;
}

static bool scores(const contest *match, const sy_type *own, const sy_type *other) {
    bool is_compound = sy_type_is_open(own) && own->form != SY_FORM_VARIABLE;
    return !(is_compound && !sy_type_is_open(other)) && beats(match, own, other, AS_PARAMETER);
}

static bool parameters_beat(const contest *match, const sy_type *left, const sy_type *right) {
    bool left_has_value = false, right_has_value = false;
    int64_t lead = 0;
    for (uint32_t index = 0; index < left->data.count; index++) {
        const sy_type *own = left->data.parameters[index], *other = right->data.parameters[index];
        if (!sy_type_is_open(own) && !sy_type_is_open(other)) {
            if (!sy_types_equal(match->query, own, other)) return false;
            continue;
        }
        left_has_value |= own->form == SY_FORM_CONSTANT && other->form == SY_FORM_VARIABLE;
        right_has_value |= other->form == SY_FORM_CONSTANT && own->form == SY_FORM_VARIABLE;
        if (scores(match, own, other))
            lead++;
        else if (scores(match, other, own))
            lead--;
        else if (sy_type_is_open(own) != sy_type_is_open(other) && are_equal(match, own, other))
            lead += sy_type_is_open(own) ? -1 : 1;
    }
    if (left_has_value != right_has_value) return left_has_value;
    int tie_lead = is_tied(left) - is_tied(right);
    return lead >= 0 && tie_lead >= 0 && lead + tie_lead > 0;
}

static bool data_beats(const contest *match, const sy_type *left, const sy_type *right) {
    const sy_known_types *known = match->known;
    const sy_family *family = right->data.family;
    if (left->data.family == family) return parameters_beat(match, left, right);
    if (left == known->bottom_kind && (right->flags & SY_TYPE_KIND)) return true;
    if (right == known->any || !sy_types_descends(left->data.family, family)) return false;
    return family != known->type_family || left == known->bottom_kind ||
           is_unbounded(match, right->data.parameters[0]);
}

/* Whether Type{instance}, as an argument, beats `right` for being a Type{...}. */
static bool singleton_type_beats(const contest *match, const sy_type *instance,
                                 const sy_type *right) {
    if (instance == match->known->bottom) return is_below(match, right, match->known->type);
    return (right->flags & SY_TYPE_KIND) && !is_unbounded(match, instance);
}

/* Variables */

static bool plainly_disjoint(const contest *match, const sy_type *left, const sy_type *right) {
    const sy_known_types *known = match->known;
    if (left == right || left == known->any || right == known->any || left == known->bottom_kind ||
        !sy_work_step(match->query))
        return false;
    left = sy_types_unwrap(left);
    right = sy_types_unwrap(right);
    if (left->form == SY_FORM_VARIABLE || right->form == SY_FORM_VARIABLE) return false;
    if (left->form != SY_FORM_DATA || right->form != SY_FORM_DATA)
        return left->form == SY_FORM_CONSTANT || right->form == SY_FORM_CONSTANT ||
               left == known->bottom || right == known->bottom;
    const sy_family *family = left->data.family, *other = right->data.family;
    if (family != other)
        return !sy_types_descends(family, other) && !sy_types_descends(other, family);
    if (family != known->tuple_family && (left->flags & right->flags & SY_TYPE_CONCRETE))
        return true;
    sy_tuple_shape own = sy_tuple_shape_of(left), others = sy_tuple_shape_of(right);
    for (uint32_t index = 0; index < own.fixed && index < others.fixed; index++)
        if (plainly_disjoint(match, own.elements[index], others.elements[index])) return true;
    return false;
}

static bool bounds_beat(const contest *match, const sy_type *left, const sy_type *right) {
    const sy_type *lower = left->variable.lower, *upper = left->variable.upper;
    const sy_type *other_lower = right->variable.lower, *other_upper = right->variable.upper;
    return (beats(match, upper, other_upper, AS_ARGUMENT) &&
            !beats(match, lower, other_lower, AS_ARGUMENT)) ||
           (beats(match, other_lower, lower, AS_ARGUMENT) &&
            !beats(match, other_upper, upper, AS_ARGUMENT));
}

static bool variable_beats(const contest *match, const sy_type *left, const sy_type *right,
                           manner how) {
    const sy_type *bound = left->variable.upper;
    if (right->form == SY_FORM_VARIABLE) return bounds_beat(match, left, right);
    if (right->form == SY_FORM_CONSTANT) return false;
    if (how == AS_PARAMETER) {
        if (bound == match->known->bottom) return true;
        if (!sy_type_is_open(right)) return false;
        if (are_equal(match, bound, right)) return is_shared(match, left);
    } else if (right == match->known->any && bound == right && is_shared(match, left)) {
        return true;
    }
    return beats(match, bound, right, AS_ARGUMENT);
}

static bool beats_variable(const contest *match, const sy_type *left, const sy_type *right,
                           manner how) {
    const sy_type *bound = right->variable.upper;
    if (left->form == SY_FORM_CONSTANT) return true;
    if (how == AS_ARGUMENT) return beats(match, left, bound, AS_ARGUMENT);
    if (bound == match->known->bottom) return false;
    if (!sy_type_is_open(left))
        return !plainly_disjoint(match, left, bound) && !beats(match, bound, left, AS_ARGUMENT);
    return beats(match, left, bound, AS_ARGUMENT) ||
           (are_equal(match, left, bound) && !is_shared(match, right));
}

/* Tuples */

static bool walk_beats(const contest *match, const sy_tuple_shape *left,
                       const sy_tuple_shape *right, manner how) {
    bool both_open = left->rest && right->rest;
    bool ahead = false, left_tied = false, right_tied = false;
    for (uint32_t index = 0; !both_open || index <= left->fixed || index <= right->fixed; index++) {
        const sy_type *own = sy_tuple_element(left, index), *other = sy_tuple_element(right, index);
        if (!own && !other) break;
        if (!own || !other) return !own || ahead;
        if (beats(match, other, own, how)) return false;
        left_tied = left_tied || is_shared(match, own);
        right_tied = right_tied || is_shared(match, other);
        if (index >= left->fixed && index >= right->fixed && (ahead || left_tied > right_tied))
            return true;
        if (beats(match, own, other, how)) {
            ahead = true;
            continue;
        }
        if (!is_below(match, own, other))
            return ahead && left->length && is_shared(match, left->length);
        if (!left->rest && index + 1 == left->fixed && index == right->fixed &&
            own->form == SY_FORM_VARIABLE && other->form == SY_FORM_VARIABLE &&
            right_tied > left_tied && are_equal(match, own, other))
            return false;
    }
    return ahead || left_tied > right_tied ||
           (both_open && left->fixed > right->fixed && left_tied >= right_tied);
}

/* `tuple` with its length set so that it has `count` elements, if that settles an earlier one. */
static const sy_type *fill_in(const contest *match, const sy_type *tuple, const sy_type *other) {
    sy_tuple_shape shape = sy_tuple_shape_of(tuple), other_shape = sy_tuple_shape_of(other);
    if (!shape.length || other_shape.rest || other_shape.fixed <= shape.fixed) return NULL;
    bool recurs = false;
    for (uint32_t index = 0; index < shape.fixed; index++)
        recurs = recurs || sy_types_mentions(shape.elements[index], shape.length);
    if (!recurs) return NULL;
    const sy_type *count = sy_types_integer(match->query, other_shape.fixed - shape.fixed);
    const sy_type *filled = sy_types_substitute(match->query, tuple, &shape.length, &count, 1);
    return filled && !are_equal(match, filled, other) ? filled : NULL;
}

/* Whether the element at `index` is Type{Union{}}, under either of its names. */
static bool takes_only_bottom(const sy_known_types *known, const sy_type *tuple, uint32_t index) {
    return index < tuple->data.count &&
           (tuple->data.parameters[index] == known->bottom_kind ||
            tuple->data.parameters[index] == known->bottom_kind->data.family->super);
}

static bool tuple_beats(const contest *match, const sy_type *left, const sy_type *right,
                        manner how) {
    for (uint32_t index = 0; index < left->data.count || index < right->data.count; index++) {
        bool on_left = takes_only_bottom(match->known, left, index);
        if (on_left != takes_only_bottom(match->known, right, index)) return on_left;
    }
    const sy_type *filled = fill_in(match, left, right);
    if (filled && beats(match, filled, right, AS_ARGUMENT)) return true;
    filled = fill_in(match, right, left);
    if (filled && !beats(match, left, filled, AS_ARGUMENT)) return false;
    sy_tuple_shape own = sy_tuple_shape_of(left), other = sy_tuple_shape_of(right);
    return walk_beats(match, &own, &other, how);
}

static bool beats(const contest *match, const sy_type *left, const sy_type *right, manner how) {
    const sy_known_types *known = match->known;
    if (left == right || !left || !right || !sy_work_step(match->query)) return false;
    if (sy_type_is_of(left, known->tuple_family) && sy_type_is_of(right, known->tuple_family))
        return tuple_beats(match, left, right, how);
    if (how == AS_ARGUMENT && left == known->any) return false;
    if (how == AS_ARGUMENT && right == known->any && left->form != SY_FORM_VARIABLE) return true;
    if (left->form == SY_FORM_UNION) return union_beats(match, left, right, how);
    if (how == AS_ARGUMENT && sy_type_is_of(left, known->type_family)) {
        if (right == known->bottom_kind) return false;
        if (singleton_type_beats(match, left->data.parameters[0], right)) return true;
    }
    if (right->form == SY_FORM_UNION) return beats_union(match, left, right, how);
    if (left->form == SY_FORM_DATA && right->form == SY_FORM_DATA)
        return data_beats(match, left, right);
    if (left->form == SY_FORM_VARIABLE) return variable_beats(match, left, right, how);
    if (right->form == SY_FORM_VARIABLE) return beats_variable(match, left, right, how);
    if (left->form == SY_FORM_WHERE) return beats_opened(match, left, right, false, how);
    return right->form == SY_FORM_WHERE && beats_opened(match, left, right, true, how);
}

bool sy_types_more_specific(sy_query *query, const sy_type *left, const sy_type *right) {
    if (!left || !right) return false;
    sy_work_begin(query);
    bool by_shape =
        !((left->flags | right->flags) & (SY_TYPE_VALUE_DEPENDENT | SY_TYPE_HAS_PROTOCOL));
    bool holds =
        !sy_types_subtype(query, right, left) &&
        (sy_types_subtype(query, left, right) ||
         (by_shape && beats(&(contest){query, query->known, NULL}, left, right, AS_ARGUMENT)));
    return sy_work_end(query) && holds;
}
