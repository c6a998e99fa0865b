/*
 * Subtyping between tuples: their elements, then their lengths.
 *
 * A length is a number, or a variable plus a number. Lengths are equated and
 * never split into cases.
 */
#include "typesys/solver.h"

/* The `offset` of a variable that stands for an unstated length, which equals no other. */
enum { UNSTATED = INT32_MIN };

/* `variable` + `count`, as far as the intervals tell. */
typedef struct {
    const sy_type *variable; /* NULL for a number */
    sy_binding *unknown;     /* the variable's binding, if it is free to take any length */
    int64_t count;
    bool unstated;
} length;

static length length_of(const sy_solver *solver, const sy_tuple_shape *tuple) {
    length result = {tuple->length, NULL, tuple->fixed, tuple->rest && !tuple->length};
    sy_binding *binding = tuple->length ? sy_solver_flexible(solver, tuple->length) : NULL;
    if (!binding) return result;
    const sy_type *value = binding->interval.lower;
    int64_t number;
    if (value == solver->known->bottom) {
        result.unknown = binding;
    } else if (sy_type_integer_value(solver->known, value, &number) && number >= 0) {
        result.variable = NULL;
        result.count += number < INT64_MAX / 2 ? number : INT64_MAX / 2;
    } else if (value->form == SY_FORM_VARIABLE) {
        result.variable = value;
        result.count += binding->interval.offset;
    } else {
        result.unstated = true;
    }
    return result;
}

static bool is_number(const length *size) {
    return !size->variable && !size->unstated;
}

/* Gives the unknown in `target` the value that makes it as long as `source`. */
static bool assign(sy_solver *solver, const length *target, const length *source) {
    sy_binding *binding = target->unknown;
    int64_t surplus = source->count - target->count;
    if (surplus < 0) return false;
    if (source->unstated) {
        if (binding->depth != solver->depth) return false;
        binding->interval.lower = binding->interval.upper = solver->known->any;
        binding->interval.offset = UNSTATED;
        return true;
    }
    const sy_type *value =
        source->variable ? source->variable : sy_types_integer(solver->query, surplus);
    solver->depth++;
    bool holds = value && sy_solver_equate(solver, value, binding->variable);
    solver->depth--;
    if (source->variable) binding->interval.offset = (int32_t)surplus;
    return holds;
}

static bool lengths_agree(sy_solver *solver, const sy_tuple_shape *left,
                          const sy_tuple_shape *right) {
    if (right->rest && !right->length) return true;
    length have = length_of(solver, left), want = length_of(solver, right);
    if (have.unknown && want.unknown) return true;
    if (want.unknown) return assign(solver, &want, &have);
    if (have.unknown) return !want.unstated && assign(solver, &have, &want);
    return !have.unstated && !want.unstated && have.variable == want.variable &&
           have.count == want.count;
}

/* Whether the tuples' lengths rule out a match before any element is looked at. */
static bool lengths_clash(const length *have, const sy_tuple_shape *right) {
    if (have->unknown) return !right->rest && have->count > right->fixed;
    if (!right->rest) return !is_number(have) || have->count != right->fixed;
    return have->count < right->fixed;
}

bool sy_solver_tuples(sy_solver *solver, const sy_type *left_tuple, const sy_type *right_tuple,
                      sy_position at) {
    sy_tuple_shape left = sy_tuple_shape_of(left_tuple), right = sy_tuple_shape_of(right_tuple);
    length have = length_of(solver, &left);
    if (lengths_clash(&have, &right)) return false;
    if (at.role == SY_ROLE_NONE) at.role = SY_ROLE_ELEMENT;
    uint32_t written = left.fixed > right.fixed ? left.fixed : right.fixed;
    for (uint32_t index = 0; index < written; index++) {
        const sy_type *element = sy_tuple_element(&left, index);
        const sy_type *wanted = sy_tuple_element(&right, index);
        if (!sy_solver_below(solver, element, wanted, sy_position_step(at, index))) return false;
    }
    if (left.rest && right.rest) {
        /* Two elements show whatever more would: that a variable is diagonal, or depends on one. */
        have = length_of(solver, &left);
        int64_t turns = is_number(&have) && have.count - written < 2 ? have.count - written : 2;
        if (turns == 2 && !sy_type_is_open(right.rest)) turns = 1;
        while (turns-- > 0)
            if (!sy_solver_search(solver, left.rest, right.rest, at.role)) return false;
    }
    return lengths_agree(solver, &left, &right);
}
