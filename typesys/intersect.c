/*
 * Intersection: a type that holds every common subtype of two others.
 *
 * The two types are walked together. Parameters are equated on the way, and
 * the meeting of a variable with a tuple element is put off until the
 * parameters have said what they can. Each way of picking members from unions
 * that hold variables is one case, and the result is the union of the cases.
 *
 * Every function here returns Union{} for an empty intersection, and NULL only
 * after a fault.
 */
#include "typesys/relation.h"
#include "typesys/unifier.h"

/* An intersection that was put off. `result` is the pending cell that stands for it. */
typedef struct {
    const sy_type *left, *right, *result;
    bool counts;
} goal;

/* `left` + `surplus` == `right`, for two Varargs' lengths. */
typedef struct {
    const sy_type *left, *right;
    int64_t surplus;
} length_equation;

typedef struct {
    sy_unifier unifier;
    bool counts; /* whether meetings count: not where a part may be met for the second time */
    SY_LIST(goal, 8) goals;
    SY_LIST(length_equation, 2) lengths;
} meeting;

static const sy_type *meet(meeting *state, const sy_type *left, const sy_type *right);

static const sy_type *empty(const meeting *state) {
    return state->unifier.query->halted ? NULL : state->unifier.known->bottom;
}

/* Whether `type` has no subtype but itself and Union{}. */
static bool is_atom(const sy_type *type) {
    return (type->flags & SY_TYPE_CONCRETE) && !(type->traits & SY_TRAIT_HOLDS_KIND);
}

/* Whether `type` is an atom for all values of its variables, and has some. */
static bool is_atom_pattern(const sy_known_types *known, const sy_type *type) {
    return type->form == SY_FORM_DATA && sy_type_is_open(type) &&
           type->data.family != known->tuple_family &&
           !(type->data.family->flags & (SY_FAMILY_ABSTRACT | SY_FAMILY_PROTOCOL));
}

static const sy_type *put_off(meeting *state, const sy_type *left, const sy_type *right) {
    const sy_type *result = sy_unifier_fresh(&state->unifier, left, right);
    return result && SY_LIST_PUSH(state->unifier.query, state->goals,
                                  (goal){left, right, result, state->counts})
               ? result
               : NULL;
}

/* Unions */

static const sy_type *meet_union(meeting *state, const sy_type *left, const sy_type *right) {
    sy_query *query = state->unifier.query;
    bool on_left = left->form == SY_FORM_UNION;
    const sy_type *members = on_left ? left : right;
    if (sy_type_is_open(left) || sy_type_is_open(right)) {
        const sy_type *member =
            members->join.members[sy_tape_choose(query, &state->unifier.tape, members->join.count)];
        return on_left ? meet(state, member, right) : meet(state, left, member);
    }
    const sy_type *result = query->known->bottom;
    for (uint32_t index = 0; result && index < members->join.count; index++) {
        const sy_type *member = members->join.members[index];
        result = sy_types_unite(
            query, result,
            sy_types_intersect(query, on_left ? member : left, on_left ? right : member));
    }
    return result;
}

/* Tuples */

/* The element of two Varargs, which may be empty and so must constrain nothing. */
static const sy_type *meet_repeated(meeting *state, const sy_type *left, const sy_type *right) {
    sy_query *query = state->unifier.query;
    const sy_type *widest_left = sy_unifier_close(&state->unifier, left, false);
    const sy_type *widest_right = sy_unifier_close(&state->unifier, right, false);
    const sy_type *element = sy_types_intersect(query, widest_left, widest_right);
    if (!element || element == query->known->bottom) return element;
    bool prefers_right = sy_type_is_open(right) && !sy_type_is_open(left);
    if (prefers_right && sy_types_subtype(query, widest_right, element)) return right;
    if (sy_types_subtype(query, widest_left, element)) return left;
    return sy_types_subtype(query, widest_right, element) ? right : element;
}

/* How many elements `tuple` has, or -1 while that is unknown. */
static int64_t known_length(meeting *state, const sy_tuple_shape *tuple) {
    int64_t count = 0;
    if (tuple->rest &&
        !(tuple->length &&
          sy_type_integer_value(state->unifier.known,
                                sy_unifier_resolve(&state->unifier, tuple->length), &count) &&
          count >= 0 && count <= SY_TUPLE_LENGTH_LIMIT))
        return -1;
    return tuple->fixed + count;
}

static bool set_length(meeting *state, const sy_tuple_shape *tuple, int64_t count) {
    if (!tuple->rest || count < tuple->fixed) return count == tuple->fixed;
    return !tuple->length ||
           sy_unifier_equate(&state->unifier, tuple->length,
                             sy_types_integer(state->unifier.query, count - tuple->fixed));
}

static bool meet_elements(meeting *state, const sy_tuple_shape *left, const sy_tuple_shape *right,
                          int64_t end, sy_type_list *elements) {
    while (elements->count < end) {
        const sy_type *element = meet(state, sy_tuple_element(left, elements->count),
                                      sy_tuple_element(right, elements->count));
        if (element == state->unifier.known->bottom ||
            !sy_type_list_push(state->unifier.query, elements, element))
            return false;
    }
    return true;
}

/* Adds what follows the written elements of two tuples of unknown length. */
static bool meet_tails(meeting *state, const sy_tuple_shape *left, const sy_tuple_shape *right,
                       sy_type_list *elements) {
    sy_query *query = state->unifier.query;
    const sy_type *element = meet_repeated(state, left->rest, right->rest);
    if (!element) return false;
    if (element == query->known->bottom)
        return set_length(state, left, elements->count) &&
               set_length(state, right, elements->count);
    const sy_tuple_shape *longer =
        right->fixed > left->fixed || (right->fixed == left->fixed && !left->length) ? right : left;
    const sy_tuple_shape *shorter = longer == left ? right : left;
    const sy_type *length = longer->length;
    if (shorter->length) {
        if (!length) length = sy_unifier_fresh(&state->unifier, NULL, NULL);
        length_equation equation = {length, shorter->length, longer->fixed - shorter->fixed};
        if (!length || !SY_LIST_PUSH(query, state->lengths, equation)) return false;
    }
    return sy_type_list_push(query, elements, sy_types_vararg(query, element, length));
}

static bool collect_elements(meeting *state, const sy_tuple_shape *left,
                             const sy_tuple_shape *right, sy_type_list *elements) {
    uint32_t written = left->fixed > right->fixed ? left->fixed : right->fixed;
    if ((!left->rest && left->fixed < written) || (!right->rest && right->fixed < written) ||
        !meet_elements(state, left, right, written, elements))
        return false;
    int64_t count = known_length(state, left);
    if (count < 0) count = known_length(state, right);
    if (count < 0) return meet_tails(state, left, right, elements);
    return set_length(state, left, count) && set_length(state, right, count) &&
           meet_elements(state, left, right, count, elements);
}

static const sy_type *meet_tuples(meeting *state, const sy_type *left, const sy_type *right) {
    sy_query *query = state->unifier.query;
    sy_tuple_shape own = sy_tuple_shape_of(left), other = sy_tuple_shape_of(right);
    sy_unifier_lengthen(&state->unifier, &own, 0);
    sy_unifier_lengthen(&state->unifier, &other, 0);
    sy_type_list elements;
    SY_LIST_OPEN(elements);
    const sy_type *tuple = collect_elements(state, &own, &other, &elements)
                               ? sy_types_tuple(query, elements.items, elements.count)
                               : empty(state);
    SY_LIST_CLOSE(query, elements);
    return tuple;
}

static bool solve_length(meeting *state, length_equation equation) {
    sy_unifier *unifier = &state->unifier;
    const sy_type *left = sy_unifier_resolve(unifier, equation.left);
    const sy_type *right = sy_unifier_resolve(unifier, equation.right);
    if (equation.surplus == 0) return sy_unifier_equate(unifier, left, right);
    int64_t count;
    if (sy_type_integer_value(unifier->known, right, &count))
        return count >= equation.surplus &&
               sy_unifier_equate(unifier, left,
                                 sy_types_integer(unifier->query, count - equation.surplus));
    if (sy_type_integer_value(unifier->known, left, &count))
        return !__builtin_add_overflow(count, equation.surplus, &count) &&
               sy_unifier_equate(unifier, right, sy_types_integer(unifier->query, count));
    return left != right;
}

/* Families */

/* Type{X} and a kind. */
static const sy_type *meet_kind(meeting *state, const sy_type *type, const sy_type *kind) {
    const sy_known_types *known = state->unifier.known;
    const sy_type *instance = sy_unifier_resolve(&state->unifier, type->data.parameters[0]);
    if (kind == known->bottom_kind)
        return sy_unifier_equate(&state->unifier, instance, known->bottom) ? type : empty(state);
    /* Where nothing else depends on X, the kind says more. */
    const sy_cell *cell = sy_unifier_cell(&state->unifier, type->data.parameters[0]);
    if (cell && !cell->value && cell->lower == known->bottom && cell->upper == known->any &&
        !(cell->usage & (SY_USE_SEVERAL | SY_USE_BOUND)))
        return kind;
    bool may_change = sy_type_is_open(instance) && instance->form != SY_FORM_DATA;
    return may_change || sy_types_kind(known, instance) == kind ? type : empty(state);
}

static const sy_type *meet_protocol(meeting *state, const sy_type *type, const sy_type *protocol) {
    sy_query *query = state->unifier.query;
    return is_atom(type) && !sy_types_subtype(query, type, protocol) ? empty(state) : type;
}

static const sy_type *meet_data(meeting *state, const sy_type *left, const sy_type *right) {
    const sy_known_types *known = state->unifier.known;
    if (sy_type_is_protocol(right)) return meet_protocol(state, left, right);
    if (sy_type_is_protocol(left)) return meet_protocol(state, right, left);
    if (left->data.family == known->type_family && (right->flags & SY_TYPE_KIND))
        return sy_type_is_open(left) ? put_off(state, left, right) : meet_kind(state, left, right);
    bool left_is_lower = sy_types_descends(left->data.family, right->data.family);
    if (!left_is_lower && !sy_types_descends(right->data.family, left->data.family))
        return empty(state);
    if (left->data.family == known->tuple_family) return meet_tuples(state, left, right);
    if (left->flags & SY_TYPE_KIND) return meet_data(state, right, left);
    if (left->data.family == right->data.family && !sy_type_is_open(right)) left_is_lower = false;
    const sy_type *lower = left_is_lower ? left : right, *upper = left_is_lower ? right : left;
    const sy_type *climbed = sy_types_climb(state->unifier.query, lower, upper->data.family);
    return sy_unifier_equate(&state->unifier, left_is_lower ? climbed : left,
                             left_is_lower ? right : climbed)
               ? lower
               : empty(state);
}

/* `constraint` is a Within, Is or subset that `other` does not contain outright. */
static const sy_type *meet_constraint(meeting *state, const sy_type *constraint,
                                      const sy_type *other) {
    sy_query *query = state->unifier.query;
    if (constraint->form == SY_FORM_WITHIN && other->form == SY_FORM_WITHIN)
        return sy_types_within(
            query,
            constraint->within.low > other->within.low ? constraint->within.low : other->within.low,
            constraint->within.high < other->within.high ? constraint->within.high
                                                         : other->within.high);
    if (constraint->form == SY_FORM_IS && other->form == SY_FORM_IS) return empty(state);
    if (constraint->form != SY_FORM_SUBSET && other->form == SY_FORM_SUBSET)
        return meet_constraint(state, other, constraint);
    const sy_type *base = constraint->form == SY_FORM_SUBSET ? constraint->subset.base
                                                             : sy_types_nominal(query, constraint);
    const sy_type *common = meet(state, base, other);
    if (!common || common == query->known->bottom) return common;
    /* Two subsets of one base are both supertypes of a subset that is made from either. */
    return constraint->form == SY_FORM_SUBSET ? common : constraint;
}

/* How often, up to twice, every subtype of `type` meets `variable` as a tuple element. */
static uint32_t certain_meetings(sy_query *query, const sy_type *type, const sy_type *variable) {
    if (!sy_types_mentions(type, variable) || !sy_work_step(query)) return 0;
    if (type == variable) return 1;
    if (type->form == SY_FORM_WHERE)
        return type->where.variable == variable
                   ? 0
                   : certain_meetings(query, type->where.body, variable);
    if (!sy_type_is_of(type, query->known->tuple_family)) return 0;
    uint32_t count = 0;
    for (uint32_t index = 0; index < type->data.count && count < 2; index++)
        count += certain_meetings(query, type->data.parameters[index], variable);
    return count;
}

/* The body of `where`. Its variable may be diagonal even if the other type hides a meeting. */
static const sy_type *open_where(meeting *state, const sy_type *where) {
    sy_unifier *unifier = &state->unifier;
    const sy_type *body = sy_unifier_open(unifier, where);
    if (!body) return NULL;
    sy_cell *cell = &unifier->cells.items[unifier->cells.count - 1];
    if (cell->may_be_diagonal && certain_meetings(unifier->query, body, cell->variable) > 1)
        cell->meetings = 2;
    return body;
}

static const sy_type *meet_by_form(meeting *state, const sy_type *left, const sy_type *right) {
    /* A variable that is free in an operand stands for its bound. */
    if (left->form == SY_FORM_VARIABLE) return meet(state, left->variable.upper, right);
    if (right->form == SY_FORM_VARIABLE) return meet(state, left, right->variable.upper);
    if (left->form == SY_FORM_UNION || right->form == SY_FORM_UNION)
        return meet_union(state, left, right);
    if (left->form == SY_FORM_WHERE) return meet(state, open_where(state, left), right);
    if (right->form == SY_FORM_WHERE) return meet(state, left, open_where(state, right));
    if (sy_type_is_constraint(left)) return meet_constraint(state, left, right);
    if (sy_type_is_constraint(right)) return meet_constraint(state, right, left);
    if (left->form != SY_FORM_DATA || right->form != SY_FORM_DATA) return empty(state);
    return meet_data(state, left, right);
}

static const sy_type *meet(meeting *state, const sy_type *left, const sy_type *right) {
    sy_unifier *unifier = &state->unifier;
    const sy_known_types *known = unifier->known;
    if (!left || !right || !sy_work_step(unifier->query)) return NULL;
    if (!sy_type_is_open(left) && !sy_type_is_open(right))
        return sy_types_intersect(unifier->query, left, right);
    sy_cell *left_cell = sy_unifier_cell(unifier, left),
            *right_cell = sy_unifier_cell(unifier, right);
    if (left_cell) left_cell->meetings += state->counts;
    if (right_cell) right_cell->meetings += state->counts;
    if (left == known->any || left == right) return right;
    if (right == known->any) return left;
    if (left_cell || right_cell) return put_off(state, left, right);
    return meet_by_form(state, left, right);
}

/* Variables */

/* `type`, with kinds in place of Type{...}: what a diagonal variable is when it meets `type`. */
static const sy_type *widen_to_kinds(sy_query *query, const sy_type *type) {
    const sy_type *body = sy_types_unwrap(type);
    if (body->form == SY_FORM_UNION)
        return sy_types_rewrap(query, sy_types_map_members(query, body, widen_to_kinds), type);
    if (!sy_type_is_of(body, query->known->type_family)) return type;
    return sy_type_is_open(body) ? query->known->type
                                 : sy_types_kind(query->known, body->data.parameters[0]);
}

/* All the elements that a diagonal variable meets have its one concrete type. */
static const sy_type *meet_diagonal(meeting *state, const sy_type *variable, const sy_type *other) {
    sy_unifier *unifier = &state->unifier;
    state->counts = false;
    if (sy_unifier_reaches(unifier, other, variable)) return variable;
    const sy_cell *partner = sy_unifier_cell(unifier, other);
    bool joins =
        partner && sy_cell_is_diagonal(partner) && !sy_unifier_reaches(unifier, variable, other);
    const sy_type *element = partner ? sy_unifier_resolve(unifier, partner->upper) : other;
    const sy_type *widened =
        widen_to_kinds(unifier->query, sy_types_nominal(unifier->query, element));
    const sy_type *upper = meet(state, sy_unifier_cell(unifier, variable)->upper, widened);
    if (!upper || upper == unifier->known->bottom) return upper;
    sy_cell *cell = sy_unifier_cell(unifier, variable);
    if (!sy_unifier_reaches(unifier, upper, variable)) cell->upper = upper;
    if (joins && !sy_unifier_reaches(unifier, variable, other))
        sy_unifier_cell(unifier, other)->value = variable;
    return widened == element || joins ? variable : meet(state, upper, element);
}

/* Any other variable contains what it meets, and may contain more. */
static const sy_type *meet_containing(meeting *state, const sy_type *variable,
                                      const sy_type *other) {
    sy_unifier *unifier = &state->unifier;
    const sy_type *upper = sy_unifier_cell(unifier, variable)->upper;
    const sy_cell *partner = sy_unifier_cell(unifier, other);
    const sy_type *limit = partner ? partner->upper : other;
    if (upper->form == SY_FORM_VARIABLE || limit->form == SY_FORM_VARIABLE) state->counts = false;
    /* Below Box{A} an element can only be Box{A}, which must then not be built on itself. */
    if (is_atom_pattern(unifier->known, upper) && sy_unifier_reaches(unifier, limit, variable) &&
        !sy_unifier_equate(unifier, variable, upper))
        return empty(state);
    const sy_type *common = meet(state, upper, limit);
    if (!common || common == unifier->known->bottom) return common;
    if (common->form == SY_FORM_CONSTANT && sy_unifier_cell(unifier, variable)->is_length)
        return sy_unifier_equate(unifier, variable, common) ? common : empty(state);
    if (is_atom(common))
        return sy_unifier_below(unifier, common, variable) &&
                       sy_unifier_below(unifier, common, other)
                   ? common
                   : empty(state);
    /* Neither of two such variables says more, and the order of the operands must not matter. */
    if (partner && common == upper && common == limit &&
        sy_unifier_cell(unifier, variable)->usage & sy_unifier_cell(unifier, other)->usage &
            SY_USE_PARAMETER)
        return common;
    return common == upper ? variable : common == limit ? other : common;
}

static const sy_type *pursue(meeting *state, const sy_type *left, const sy_type *right) {
    sy_unifier *unifier = &state->unifier;
    left = sy_unifier_resolve(unifier, left);
    right = sy_unifier_resolve(unifier, right);
    if (left == right) return left;
    const sy_cell *left_cell = sy_unifier_cell(unifier, left),
                  *right_cell = sy_unifier_cell(unifier, right);
    if (left_cell && sy_cell_is_diagonal(left_cell)) return meet_diagonal(state, left, right);
    if (right_cell && sy_cell_is_diagonal(right_cell)) return meet_diagonal(state, right, left);
    if (left_cell) return meet_containing(state, left, right);
    if (right_cell) return meet_containing(state, right, left);
    if (sy_type_is_of(left, unifier->known->type_family) && (right->flags & SY_TYPE_KIND))
        return meet_kind(state, left, right);
    return meet(state, left, right);
}

/* Cases */

/* Goals whose variables have values go first, since they may give values to others. */
static uint32_t next_goal(meeting *state, bool *ready) {
    sy_unifier *unifier = &state->unifier;
    unifier->query->work += state->goals.count;
    for (uint32_t index = 0; index < state->goals.count; index++) {
        goal candidate = state->goals.items[index];
        *ready = !(candidate.right->flags & SY_TYPE_KIND) &&
                 !sy_unifier_cell(unifier, sy_unifier_resolve(unifier, candidate.left)) &&
                 !sy_unifier_cell(unifier, sy_unifier_resolve(unifier, candidate.right));
        if (*ready) return index;
    }
    return 0;
}

static bool check(meeting *state) {
    for (uint32_t index = 0; index < state->lengths.count; index++)
        if (!solve_length(state, state->lengths.items[index])) return false;
    return sy_unifier_check(&state->unifier);
}

static bool pursue_goals(meeting *state) {
    sy_unifier *unifier = &state->unifier;
    bool checked = false;
    while (state->goals.count > 0) {
        bool ready;
        uint32_t index = next_goal(state, &ready);
        if (!ready && !checked) {
            if (!check(state)) return false;
            checked = true;
            continue;
        }
        goal next = state->goals.items[index];
        for (state->goals.count--; index < state->goals.count; index++)
            state->goals.items[index] = state->goals.items[index + 1];
        state->counts = next.counts;
        const sy_type *common = pursue(state, next.left, next.right);
        if (!common || common == unifier->known->bottom) return false;
        bool loops = sy_unifier_reaches(unifier, common, next.result);
        sy_unifier_cell(unifier, next.result)->value = loops ? unifier->known->any : common;
    }
    return check(state);
}

/* Clears the fault if it is that some parameters made no type. */
static bool forgive_malformed(sy_query *query) {
    if (query->fault != SY_FAULT_MALFORMED) return false;
    query->fault = SY_FAULT_NONE;
    query->halted = false;
    return true;
}

static const sy_type *meet_case(meeting *state) {
    sy_unifier *unifier = &state->unifier;
    state->counts = true;
    unifier->cells.count = unifier->doubts.count = state->goals.count = state->lengths.count = 0;
    const sy_type *common = meet_by_form(state, unifier->left, unifier->right);
    if (!common || common == unifier->known->bottom) return common;
    if (!pursue_goals(state)) return empty(state);
    const sy_type *closed = sy_unifier_close(unifier, common, true);
    /* An instance that cannot be formed, such as NamedTuple{(), Tuple{Int}}, has no subtype. */
    if (!closed && common->form == SY_FORM_DATA &&
        !sy_type_is_of(common, unifier->known->tuple_family) && forgive_malformed(unifier->query))
        return empty(state);
    return closed;
}

static const sy_type *meet_cases(sy_query *query, const sy_type *left, const sy_type *right) {
    meeting state;
    state.unifier.query = query;
    state.unifier.known = query->known;
    /* A variable that could as well be its bound would only hide what it meets. */
    state.unifier.left = sy_types_simplify(query, left);
    state.unifier.right = sy_types_simplify(query, right);
    if (!state.unifier.left || !state.unifier.right) return NULL;
    state.unifier.tape.cursor = 0;
    SY_LIST_OPEN(state.unifier.cells);
    SY_LIST_OPEN(state.unifier.doubts);
    SY_LIST_OPEN(state.unifier.tape.choices);
    SY_LIST_OPEN(state.goals);
    SY_LIST_OPEN(state.lengths);
    const sy_type *result = query->known->bottom;
    uint32_t cases = 0;
    do
        result = sy_types_unite(query, result, meet_case(&state));
    while (result && sy_tape_advance(&state.unifier.tape, 0) &&
           ++cases < SY_INTERSECTION_CASE_LIMIT);
    /* The values that a case gave its variables may not make a type, as in NTuple{:a, Int}. */
    if (!result && forgive_malformed(query)) cases = SY_INTERSECTION_CASE_LIMIT;
    SY_LIST_CLOSE(query, state.unifier.cells);
    SY_LIST_CLOSE(query, state.unifier.doubts);
    SY_LIST_CLOSE(query, state.unifier.tape.choices);
    SY_LIST_CLOSE(query, state.goals);
    SY_LIST_CLOSE(query, state.lengths);
    return cases < SY_INTERSECTION_CASE_LIMIT ? result : left;
}

const sy_type *sy_types_intersect(sy_query *query, const sy_type *left, const sy_type *right) {
    if (!left || !right) return NULL;
    if (left != right && is_atom(left) && is_atom(right)) return query->known->bottom;
    sy_work_begin(query);
    const sy_type *common = sy_types_subtype(query, left, right)   ? left
                            : sy_types_subtype(query, right, left) ? right
                            : sy_work_step(query)                  ? meet_cases(query, left, right)
                                                                   : NULL;
    return sy_work_end(query) ? common : NULL;
}
