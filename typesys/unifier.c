/* What an intersection learns about variables: see unifier.h. */
#include "typesys/unifier.h"

#include "typesys/relation.h"

sy_cell *sy_unifier_cell(sy_unifier *unifier, const sy_type *type) {
    if (type->form != SY_FORM_VARIABLE) return NULL;
    for (uint32_t index = 0; index < unifier->cells.count; index++)
        if (unifier->cells.items[index].variable == type) return &unifier->cells.items[index];
    return NULL;
}

bool sy_cell_is_diagonal(const sy_cell *cell) {
    return cell->may_be_diagonal && cell->meetings > 1;
}

const sy_type *sy_unifier_resolve(sy_unifier *unifier, const sy_type *type) {
    for (const sy_cell *cell; (cell = sy_unifier_cell(unifier, type)) && cell->value;)
        type = cell->value;
    return type;
}

bool sy_unifier_reaches(sy_unifier *unifier, const sy_type *type, const sy_type *variable) {
    if (!sy_work_step(unifier->query)) return true;
    for (uint32_t index = 0; index < type->free_count; index++) {
        const sy_cell *cell = sy_unifier_cell(unifier, type->free[index]);
        if (type->free[index] == variable) return true;
        if (!cell) continue;
        const sy_type *first = cell->value         ? cell->value
                               : cell->operands[0] ? cell->operands[0]
                                                   : cell->lower;
        const sy_type *second = cell->operands[1] ? cell->operands[1] : cell->upper;
        if (sy_unifier_reaches(unifier, first, variable) ||
            (!cell->value && sy_unifier_reaches(unifier, second, variable)))
            return true;
    }
    return false;
}

static bool is_taken(sy_unifier *unifier, const sy_type *variable) {
    unifier->query->work += unifier->cells.count / 8;
    return sy_unifier_cell(unifier, variable) || sy_types_mentions(unifier->left, variable) ||
           sy_types_mentions(unifier->right, variable);
}

const sy_type *sy_unifier_open(sy_unifier *unifier, const sy_type *where) {
    sy_query *query = unifier->query;
    while (where && is_taken(unifier, where->where.variable))
        where = sy_work_step(query) ? sy_types_rename(query, where) : NULL;
    if (!where) return NULL;
    const sy_type *variable = where->where.variable, *lower = variable->variable.lower;
    sy_cell cell = {.variable = variable, .lower = lower, .upper = variable->variable.upper};
    if (lower == cell.upper) cell.value = lower;
    cell.usage = where->where.usage;
    cell.may_be_diagonal = !(where->where.usage & SY_USE_PARAMETER) &&
                           (lower == unifier->known->bottom || (lower->flags & SY_TYPE_CONCRETE));
    return SY_LIST_PUSH(query, unifier->cells, cell) ? where->where.body : NULL;
}

const sy_type *sy_unifier_fresh(sy_unifier *unifier, const sy_type *left, const sy_type *right) {
    sy_query *query = unifier->query;
    sy_cell cell = {
        .lower = unifier->known->bottom, .upper = unifier->known->any, .operands = {left, right}};
    const sy_symbol *name = sy_types_symbol(query, "N", 1);
    uint32_t level = unifier->cells.count;
    do
        cell.variable = sy_types_variable(query, name, cell.lower, cell.upper, level++);
    while (cell.variable && is_taken(unifier, cell.variable));
    return cell.variable && SY_LIST_PUSH(query, unifier->cells, cell) ? cell.variable : NULL;
}

/* Closing */

/* The cells that a type needs, each after those that it mentions, and what they become. */
typedef struct {
    sy_type_list variables, replacements;
    sy_type_list made; /* the replacements that are new variables */
} closing;

static bool list_holds(const sy_type_list *list, const sy_type *type) {
    for (uint32_t index = 0; index < list->count; index++)
        if (list->items[index] == type) return true;
    return false;
}

static const sy_type *put_in_values(sy_unifier *unifier, closing *state, const sy_type *type);

static const sy_type *replacement_for(sy_unifier *unifier, closing *state, const sy_cell *cell) {
    sy_query *query = unifier->query;
    if (cell->value) return put_in_values(unifier, state, cell->value);
    const sy_type *lower = put_in_values(unifier, state, cell->lower);
    const sy_type *upper = put_in_values(unifier, state, cell->upper), *variable;
    if (!lower || !upper) return NULL;
    if (lower == upper) return upper;
    /* A bound that came to be a value says nothing that a variable could hold. */
    if (!sy_type_is_proper(lower)) lower = unifier->known->bottom;
    if (!sy_type_is_proper(upper)) upper = unifier->known->any;
    upper = sy_types_nominal(query, upper);
    uint32_t level = state->made.count;
    do
        variable = sy_types_variable(query, cell->variable->variable.name, lower, upper, level++);
    while (variable &&
           (list_holds(&state->made, variable) || sy_types_mentions(unifier->left, variable) ||
            sy_types_mentions(unifier->right, variable)));
    if (!sy_type_list_push(query, &state->made, variable)) return NULL;
    return variable;
}

static const sy_type *put_in_values(sy_unifier *unifier, closing *state, const sy_type *type) {
    sy_query *query = unifier->query;
    if (!sy_work_step(query)) return NULL;
    for (uint32_t index = 0; index < type->free_count; index++) {
        const sy_type *variable = type->free[index];
        const sy_cell *cell = sy_unifier_cell(unifier, variable);
        if (!cell || list_holds(&state->variables, variable)) continue;
        const sy_type *replacement = replacement_for(unifier, state, cell);
        if (!sy_type_list_push(query, &state->replacements, replacement) ||
            !sy_type_list_push(query, &state->variables, variable))
            return NULL;
    }
    return sy_types_substitute(query, type, state->variables.items, state->replacements.items,
                               state->variables.count);
}

/* The cell that a new variable was made for comes before those that took it as their value. */
static const sy_cell *cell_behind(sy_unifier *unifier, const closing *state, const sy_type *made) {
    uint32_t index = 0;
    while (state->replacements.items[index] != made)
        index++;
    return sy_unifier_cell(unifier, state->variables.items[index]);
}

static bool may_stay_diagonal(const sy_cell *cell) {
    /* Only by way of a bound can it have entered the result more often than it was written. */
    return sy_cell_is_diagonal(cell) ||
           (cell->may_be_diagonal &&
            (cell->usage & (SY_USE_REPEATED | SY_USE_BOUND)) == SY_USE_REPEATED);
}

/* `type` with `count` elements written out before each Vararg of that `length`. NULL, and no fault,
 * if it has another use. */
static const sy_type *write_out(sy_query *query, const sy_type *type, const sy_type *length,
                                uint32_t count) {
    if (!sy_types_mentions(type, length)) return type;
    if (type->form != SY_FORM_DATA || !sy_work_step(query)) return NULL;
    sy_tuple_shape shape = sy_tuple_shape_of(type);
    sy_type_list parts;
    SY_LIST_OPEN(parts);
    bool valid = true;
    for (uint32_t index = 0; valid && index < shape.fixed; index++)
        valid = sy_type_list_push(query, &parts,
                                  write_out(query, shape.elements[index], length, count));
    valid = valid && !(shape.rest && sy_types_mentions(shape.rest, length));
    for (uint32_t index = 0; valid && shape.length == length && index < count; index++)
        valid = sy_type_list_push(query, &parts, shape.rest);
    if (valid && shape.rest)
        valid = sy_type_list_push(query, &parts, type->data.parameters[shape.fixed]);
    type = !valid       ? NULL
           : shape.rest ? sy_types_tuple(query, parts.items, parts.count)
                        : sy_types_rebuild(query, type, parts.items);
    SY_LIST_CLOSE(query, parts);
    return type;
}

/* A variable that is only a length comes to stand for what it has beyond its least value. */
static const sy_type *with_least_length(sy_unifier *unifier, const closing *state,
                                        const sy_type *type, const sy_type *made) {
    uint32_t least = cell_behind(unifier, state, made)->least;
    for (uint32_t index = 0; least && index < state->made.count; index++) {
        const sy_type *other = state->made.items[index];
        if (sy_types_mentions(other->variable.lower, made) ||
            sy_types_mentions(other->variable.upper, made))
            return type;
    }
    const sy_type *written = least ? write_out(unifier->query, type, made, least) : NULL;
    return written || unifier->query->halted ? written : type;
}

const sy_type *sy_unifier_close(sy_unifier *unifier, const sy_type *type, bool whole) {
    sy_query *query = unifier->query;
    if (!type || !sy_type_is_open(type)) return type;
    closing state;
    SY_LIST_OPEN(state.variables);
    SY_LIST_OPEN(state.replacements);
    SY_LIST_OPEN(state.made);
    type = put_in_values(unifier, &state, type);
    for (uint32_t index = 0; whole && type && index < state.made.count; index++)
        type = with_least_length(unifier, &state, type, state.made.items[index]);
    for (uint32_t index = state.made.count; type && sy_type_is_open(type) && index-- > 0;) {
        const sy_type *variable = state.made.items[index];
        type = whole && may_stay_diagonal(cell_behind(unifier, &state, variable))
                   ? sy_types_where(query, variable, type)
                   : sy_types_where_loosely(query, variable, type);
        /* At once, so that an outer variable that takes its place is seen to be repeated. */
        type = sy_types_simplify(query, type);
    }
    SY_LIST_CLOSE(query, state.variables);
    SY_LIST_CLOSE(query, state.replacements);
    SY_LIST_CLOSE(query, state.made);
    return type;
}

/* Equality */

/* Whether `type` holds `variable` where no union or empty Vararg could make it vanish. */
static bool is_built_on(sy_unifier *unifier, const sy_type *type, const sy_type *variable) {
    type = sy_unifier_resolve(unifier, type);
    if (type->form != SY_FORM_DATA || !sy_type_is_open(type) || !sy_work_step(unifier->query))
        return type == variable;
    for (uint32_t index = 0; index < type->data.count; index++)
        if (is_built_on(unifier, type->data.parameters[index], variable)) return true;
    return false;
}

static bool assign(sy_unifier *unifier, sy_cell *cell, const sy_type *value) {
    if (cell->operands[0]) return true;
    if (sy_unifier_reaches(unifier, value, cell->variable))
        return !is_built_on(unifier, value, cell->variable);
    cell->value = value;
    return true;
}

void sy_unifier_lengthen(sy_unifier *unifier, const sy_tuple_shape *tuple, uint32_t count) {
    sy_cell *cell =
        tuple->length ? sy_unifier_cell(unifier, sy_unifier_resolve(unifier, tuple->length)) : NULL;
    if (!cell) return;
    cell->is_length = true;
    if (count > tuple->fixed + cell->least) cell->least = count - tuple->fixed;
}

/* Equates the lengths of two tuples, as far as one of them is a number or both are variables. */
static bool equate_lengths(sy_unifier *unifier, const sy_tuple_shape *left,
                           const sy_tuple_shape *right) {
    /* An unstated length equals no other. */
    if (left->rest && right->rest && !left->length != !right->length) return false;
    if (left->rest && right->rest) {
        sy_unifier_lengthen(unifier, left, right->fixed);
        sy_unifier_lengthen(unifier, right, left->fixed);
    }
    if (left->rest && right->rest)
        return !left->length || left->fixed != right->fixed ||
               sy_unifier_equate(unifier, left->length, right->length);
    if (right->rest) return equate_lengths(unifier, right, left);
    if (!left->rest) return left->fixed == right->fixed;
    if (right->fixed < left->fixed) return false;
    if (!left->length) return right->fixed == left->fixed && sy_type_is_open(left->rest);
    return sy_unifier_equate(unifier, left->length,
                             sy_types_integer(unifier->query, right->fixed - left->fixed));
}

static bool equate_data(sy_unifier *unifier, const sy_type *left, const sy_type *right) {
    if (left->data.family != right->data.family)
        return left == unifier->known->bottom_kind || right == unifier->known->bottom_kind;
    sy_tuple_shape own = sy_tuple_shape_of(left), other = sy_tuple_shape_of(right);
    if (!equate_lengths(unifier, &own, &other)) return false;
    for (uint32_t index = 0; index < own.fixed || index < other.fixed; index++)
        if (!sy_unifier_equate(unifier, sy_tuple_element(&own, index),
                               sy_tuple_element(&other, index)))
            return false;
    if (!own.rest || !other.rest) return true;
    if (!own.length && !other.length) return sy_unifier_equate(unifier, own.rest, other.rest);
    /* Different elements can be repeated only no times. */
    const sy_tuple_shape *longer = own.fixed > other.fixed ? &own : &other;
    return !longer->length || sy_type_is_open(own.rest) || sy_type_is_open(other.rest) ||
           sy_types_equal(unifier->query, own.rest, other.rest) ||
           sy_unifier_equate(unifier, longer->length, sy_types_integer(unifier->query, 0));
}

/* Whether some values of the variables could make the types equal, if either has none left. */
static bool could_be_equal(sy_unifier *unifier, const sy_type *left, const sy_type *right) {
    sy_query *query = unifier->query;
    left = sy_unifier_close(unifier, sy_types_type_of(query, left), false);
    right = sy_unifier_close(unifier, sy_types_type_of(query, right), false);
    if (!left || !right) return false;
    if (sy_type_is_open(left) || sy_type_is_open(right)) return true;
    if (left->form == SY_FORM_DATA) return sy_types_subtype(query, left, right);
    return right->form != SY_FORM_DATA || sy_types_subtype(query, right, left);
}

/* Whether it is an instance of a family that no parameters make empty or equal to another. */
static bool is_rigid(const sy_known_types *known, const sy_type *type) {
    return type->form == SY_FORM_DATA && type->data.family != known->tuple_family &&
           type->data.family != known->type_family && !sy_type_is_protocol(type);
}

/* Whether `type` may hold an instance of a rigid family. */
static bool may_hold(const sy_known_types *known, const sy_type *type, const sy_family *family) {
    type = sy_types_unwrap(type);
    if (sy_type_is_of(type, known->tuple_family)) return false;
    if (type->form != SY_FORM_UNION)
        return !is_rigid(known, type) || sy_types_descends(family, type->data.family);
    for (uint32_t index = 0; index < type->join.count; index++)
        if (may_hold(known, type->join.members[index], family)) return true;
    return false;
}

/* Whether no values of its variables make it Union{}, as far as its head or a member's shows. */
static bool is_never_empty(const sy_known_types *known, const sy_type *type) {
    type = sy_types_unwrap(type);
    for (uint32_t index = 0; type->form == SY_FORM_UNION && index < type->join.count; index++)
        if (is_never_empty(known, type->join.members[index])) return true;
    return is_rigid(known, type);
}

static bool has_several_values(sy_query *query, const sy_type *variable) {
    const sy_type *lower = variable->variable.lower, *upper = variable->variable.upper;
    if (lower == query->known->bottom && is_never_empty(query->known, upper)) return true;
    return !sy_type_is_open(lower) && !sy_type_is_open(upper) &&
           !sy_types_subtype(query, upper, lower);
}

/* Whether `parameter` is the same in all instances of `type`. */
static bool is_fixed_in(const sy_type *type, const sy_type *parameter) {
    for (; type->form == SY_FORM_WHERE; type = type->where.body)
        if (sy_types_mentions(parameter, type->where.variable)) return false;
    return true;
}

/* Whether `wide` holds more than `narrow`, whatever the free variables of the two turn out to be.
 */
static bool is_surely_wider(sy_query *query, const sy_type *wide, const sy_type *narrow) {
    const sy_type *body = sy_types_unwrap(wide), *head = sy_types_unwrap(narrow);
    bool is_union = body->form == SY_FORM_UNION;
    for (uint32_t index = 0; index < (is_union ? body->join.count : 1); index++) {
        const sy_type *member = sy_types_unwrap(is_union ? body->join.members[index] : body);
        if (is_rigid(query->known, member) && !may_hold(query->known, head, member->data.family))
            return true;
    }
    if (sy_type_is_of(body, query->known->tuple_family) && sy_type_is_of(head, body->data.family)) {
        sy_tuple_shape own = sy_tuple_shape_of(body), other = sy_tuple_shape_of(head);
        return own.length && other.length && !is_fixed_in(wide, own.length) &&
               is_fixed_in(narrow, other.length) && has_several_values(query, own.length);
    }
    if (!is_rigid(query->known, body) || !sy_type_is_of(head, body->data.family)) return false;
    for (; wide != body; wide = wide->where.body)
        for (uint32_t index = 0; index < body->data.count; index++) {
            const sy_type *variable = wide->where.variable, *other = head->data.parameters[index];
            if (body->data.parameters[index] != variable) continue;
            if (is_fixed_in(narrow, other)
                    ? has_several_values(query, variable)
                    : other->form == SY_FORM_VARIABLE &&
                          variable->variable.lower == query->known->bottom &&
                          is_surely_wider(query, variable->variable.upper, other->variable.upper))
                return true;
        }
    return false;
}

bool sy_unifier_equate(sy_unifier *unifier, const sy_type *left, const sy_type *right) {
    if (!left || !right || !sy_work_step(unifier->query)) return false;
    left = sy_unifier_resolve(unifier, left);
    right = sy_unifier_resolve(unifier, right);
    if (left == right) return true;
    sy_cell *left_cell = sy_unifier_cell(unifier, left),
            *right_cell = sy_unifier_cell(unifier, right);
    if (right_cell && !(left_cell && sy_unifier_reaches(unifier, left, right)))
        return assign(unifier, right_cell, left);
    if (left_cell) return assign(unifier, left_cell, right);
    if (left->form == SY_FORM_VARIABLE || right->form == SY_FORM_VARIABLE) return true;
    if (!sy_type_is_open(left) && !sy_type_is_open(right))
        return sy_types_equal(unifier->query, left, right);
    if (left->form == SY_FORM_DATA && right->form == SY_FORM_DATA)
        return equate_data(unifier, left, right);
    if (left->form == SY_FORM_CONSTANT || right->form == SY_FORM_CONSTANT) return false;
    if (is_surely_wider(unifier->query, left, right) ||
        is_surely_wider(unifier->query, right, left))
        return false;
    return could_be_equal(unifier, left, right) &&
           sy_type_list_push(unifier->query, &unifier->doubts, left) &&
           sy_type_list_push(unifier->query, &unifier->doubts, right) &&
           sy_unifier_below(unifier, left, right) && sy_unifier_below(unifier, right, left);
}

/* Bounds */

/* Whether the families at the heads of two types allow `left <: right`. */
static bool heads_allow(const sy_known_types *known, const sy_type *left, const sy_type *right) {
    left = sy_types_unwrap(left);
    right = sy_types_unwrap(right);
    if (left->form != SY_FORM_DATA || right->form != SY_FORM_DATA || sy_type_is_protocol(right))
        return true;
    return sy_types_descends(left->data.family, right->data.family) ||
           (left->data.family == known->type_family && (right->flags & SY_TYPE_KIND));
}

/* A bound for what lies below both. It constrains no cell, since that could be just Union{}. */
static const sy_type *common_bound(sy_unifier *unifier, const sy_type *upper,
                                   const sy_type *added) {
    sy_query *query = unifier->query;
    const sy_type *widest = sy_unifier_close(unifier, upper, false);
    const sy_type *widest_added = sy_unifier_close(unifier, added, false);
    const sy_type *common = sy_types_intersect(query, widest, widest_added);
    if (!common || common == unifier->known->bottom) return common;
    /* A bound that holds variables says more than its closure. */
    if (sy_type_is_open(upper) || sy_type_is_open(added)) {
        const sy_type *exact = sy_types_intersect(query, upper, added);
        if (sy_types_subtype(query, exact, upper) && sy_types_subtype(query, exact, added))
            return exact;
    }
    if (sy_type_is_open(upper) && sy_types_subtype(query, widest, common)) return upper;
    if (sy_types_subtype(query, widest_added, common)) return added;
    return sy_type_is_open(upper) ? upper : common;
}

static bool cell_below(sy_unifier *unifier, const sy_type *variable, const sy_type *right) {
    if (!sy_unifier_below(unifier, sy_unifier_cell(unifier, variable)->lower, right)) return false;
    sy_cell *cell = sy_unifier_cell(unifier, variable);
    if (cell->value || cell->operands[0] || !sy_type_is_proper(right) ||
        sy_unifier_reaches(unifier, right, variable))
        return true;
    if (cell->upper != unifier->known->any) right = common_bound(unifier, cell->upper, right);
    if (right) cell->upper = right;
    return right != NULL;
}

static bool below_cell(sy_unifier *unifier, const sy_type *left, const sy_type *variable) {
    if (!sy_unifier_below(unifier, left, sy_unifier_cell(unifier, variable)->upper)) return false;
    sy_cell *cell = sy_unifier_cell(unifier, variable);
    if (cell->value || cell->operands[0] || !sy_type_is_proper(left) ||
        (left->flags & SY_TYPE_VALUE_DEPENDENT) || sy_unifier_reaches(unifier, left, variable))
        return true;
    const sy_type *lower = sy_types_unite(unifier->query, cell->lower, left);
    if (lower) cell->lower = lower;
    return lower != NULL;
}

static bool below_union(sy_unifier *unifier, const sy_type *left, const sy_type *right) {
    enum { CANDIDATE_LIMIT = 4 };
    const sy_type *candidates[CANDIDATE_LIMIT];
    uint32_t count = 0;
    for (uint32_t index = 0; index < right->join.count; index++) {
        const sy_type *member = right->join.members[index];
        if (!heads_allow(unifier->known, left, sy_unifier_resolve(unifier, member))) continue;
        /* A rigid type lies within one member, and each that settles its variables is a case. */
        bool is_case = is_rigid(unifier->known, left) && sy_type_is_open(left) &&
                       member->form == SY_FORM_DATA && !sy_type_is_open(right);
        if (count == CANDIDATE_LIMIT ||
            (count > 0 && !(is_case && candidates[0]->form == SY_FORM_DATA)))
            return true;
        candidates[count++] = member;
    }
    if (count == 0 || left->form != SY_FORM_DATA) return count > 0;
    return sy_unifier_below(
        unifier, left,
        candidates[count > 1 ? sy_tape_choose(unifier->query, &unifier->tape, count) : 0]);
}

static bool data_below(sy_unifier *unifier, const sy_type *left, const sy_type *right) {
    const sy_family *family = right->data.family;
    if (sy_type_is_protocol(right) || ((left->flags | right->flags) & SY_TYPE_KIND)) return true;
    if (family != unifier->known->tuple_family) {
        left = sy_types_climb(unifier->query, left, family);
        return left && equate_data(unifier, left, right);
    }
    sy_tuple_shape own = sy_tuple_shape_of(left), other = sy_tuple_shape_of(right);
    if (!own.rest && (other.length || !other.rest ? !equate_lengths(unifier, &own, &other)
                                                  : own.fixed < other.fixed))
        return false;
    for (uint32_t index = 0; index < own.fixed; index++)
        if (!sy_unifier_below(unifier, own.elements[index], sy_tuple_element(&other, index)))
            return false;
    return true;
}

/* Whether `part` of the body of `whole` mentions none of the variables that `whole` binds. */
static bool stands_apart(const sy_type *part, const sy_type *whole) {
    for (; whole->form == SY_FORM_WHERE; whole = whole->where.body)
        if (sy_types_mentions(part, whole->where.variable)) return false;
    return true;
}

/* The parameters that are the same throughout the `where` type `left` and in `right` are equal. */
static bool where_below(sy_unifier *unifier, const sy_type *left, const sy_type *right) {
    const sy_type *own = sy_types_unwrap(left), *other = sy_types_unwrap(right);
    if (own->form != SY_FORM_DATA || other->form != SY_FORM_DATA || sy_type_is_protocol(other) ||
        other->data.family == unifier->known->tuple_family ||
        ((own->flags | other->flags) & SY_TYPE_KIND))
        return true;
    own = sy_types_climb(unifier->query, own, other->data.family);
    for (uint32_t index = 0; own && index < own->data.count; index++) {
        const sy_type *parameter = own->data.parameters[index];
        const sy_type *wanted = other->data.parameters[index];
        if (stands_apart(parameter, left) && stands_apart(wanted, right) &&
            !sy_unifier_equate(unifier, parameter, wanted))
            return false;
    }
    return own != NULL;
}

/* Whether some values of the cells could put the closed `left` below `right`. */
static bool could_be_below(sy_unifier *unifier, const sy_type *left, const sy_type *right) {
    sy_query *query = unifier->query;
    /* One value must serve the whole of a `where` type, as it does within Type{<:right}. */
    if (left->form == SY_FORM_WHERE && right->form == SY_FORM_DATA &&
        right->data.family != unifier->known->tuple_family &&
        !(right->flags & SY_TYPE_VALUE_DEPENDENT)) {
        const sy_type *below = sy_types_variable(query, sy_types_symbol(query, "#", 1),
                                                 unifier->known->bottom, right, 0);
        left = sy_types_type_of(query, left);
        right = sy_types_where(query, below, sy_types_type_of(query, below));
    }
    const sy_type *widest = sy_unifier_close(unifier, right, false);
    return widest && (sy_type_is_open(widest) || sy_types_subtype(query, left, widest));
}

bool sy_unifier_below(sy_unifier *unifier, const sy_type *left, const sy_type *right) {
    sy_query *query = unifier->query;
    if (!left || !right || !sy_work_step(query)) return false;
    left = sy_unifier_resolve(unifier, left);
    right = sy_unifier_resolve(unifier, right);
    if (left == right || left == unifier->known->bottom || right == unifier->known->any)
        return true;
    if (!sy_type_is_open(left) && !sy_type_is_open(right))
        return sy_types_subtype(query, left, right);
    if (sy_unifier_cell(unifier, left)) return cell_below(unifier, left, right);
    if (sy_unifier_cell(unifier, right)) return below_cell(unifier, left, right);
    if (left->form == SY_FORM_UNION) {
        for (uint32_t index = 0; index < left->join.count; index++)
            if (!sy_unifier_below(unifier, left->join.members[index], right)) return false;
        return true;
    }
    if (!heads_allow(unifier->known, left, right)) return false;
    if (!sy_type_is_open(left) && !could_be_below(unifier, left, right)) return false;
    if (right->form == SY_FORM_UNION) return below_union(unifier, left, right);
    if (left->form == SY_FORM_WHERE) return where_below(unifier, left, right);
    if (left->form != SY_FORM_DATA) return true;
    if (sy_type_is_of(left, unifier->known->tuple_family) &&
        sy_type_is_of(sy_types_unwrap(right), left->data.family)) {
        sy_tuple_shape own = sy_tuple_shape_of(left);
        sy_unifier_lengthen(unifier, &own, sy_tuple_shape_of(sy_types_unwrap(right)).fixed);
    }
    /* Each pick from a union in `left` could give the variable another value. */
    if (right->form == SY_FORM_WHERE && !sy_type_is_of(left, unifier->known->tuple_family) &&
        !(left->flags & SY_TYPE_KIND))
        return sy_unifier_below(unifier, left, sy_unifier_open(unifier, right));
    return right->form != SY_FORM_DATA || data_below(unifier, left, right);
}

/* Whether `type` is a tuple with an element that has to be Union{}, which no parameter can be. */
static bool has_empty_element(sy_unifier *unifier, const sy_type *type) {
    if (!sy_type_is_of(type, unifier->known->tuple_family) || !sy_type_is_open(type)) return false;
    for (uint32_t index = 0; index < type->data.count; index++) {
        const sy_type *element = sy_unifier_resolve(unifier, type->data.parameters[index]);
        const sy_cell *cell = sy_unifier_cell(unifier, element);
        if ((cell ? cell->upper : element) == unifier->known->bottom) return true;
    }
    return false;
}

/* A length is a number, so no type lies below it. */
static bool may_be_length(sy_unifier *unifier, const sy_cell *cell) {
    const sy_type *value = cell->value ? sy_unifier_resolve(unifier, cell->value) : cell->lower;
    sy_cell *same = cell->value ? sy_unifier_cell(unifier, value) : NULL;
    if (same) same->is_length = true;
    if (same && same->least < cell->least) same->least = cell->least;
    int64_t count;
    if (sy_type_integer_value(unifier->known, value, &count)) return count >= cell->least;
    return sy_type_is_open(value) || (!cell->value && value == unifier->known->bottom);
}

static bool fits_bounds(sy_unifier *unifier, sy_cell cell) {
    if (cell.is_length && !may_be_length(unifier, &cell)) return false;
    /* Subtyping does not compare the bounds of a variable that it never meets. */
    bool is_met = cell.meetings > 0 || (cell.usage & (SY_USE_PARAMETER | SY_USE_BOUND));
    if (!cell.value) return !is_met || sy_unifier_below(unifier, cell.lower, cell.upper);
    return sy_unifier_below(unifier, cell.lower, cell.value) &&
           sy_unifier_below(unifier, cell.value, cell.upper) &&
           !has_empty_element(unifier, cell.value);
}

bool sy_unifier_check(sy_unifier *unifier) {
    /* A round may open new cells, which stand only for parts of bounds and are not followed up. */
    enum { ROUND_LIMIT = 4 };
    for (int round = 0; round < ROUND_LIMIT; round++) {
        uint32_t count = unifier->cells.count, unknown = 0;
        for (uint32_t index = 0; index < count; index++)
            unknown += !unifier->cells.items[index].value;
        for (uint32_t index = 0; index < count; index++)
            if (!fits_bounds(unifier, unifier->cells.items[index])) return false;
        for (uint32_t index = 0; index < count; index++)
            unknown -= !unifier->cells.items[index].value;
        if (unknown == 0 && (round > 0 || count < 2)) break;
    }
    for (uint32_t index = 0; index < unifier->doubts.count; index += 2)
        if (!could_be_equal(unifier, unifier->doubts.items[index],
                            unifier->doubts.items[index + 1]))
            return false;
    return true;
}
