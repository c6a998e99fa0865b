/*
 * The variables of a subtyping question: opening a `where`, narrowing a right
 * variable's interval, the diagonal rule, and static parameters.
 *
 * Invariants:
 *  - No two open variables are the same object, and no interval mentions one
 *    that is opened later: a `where` is renamed first.
 *  - A right variable's lower end is below its declared upper bound and each of
 *    its ceilings, which are kept apart and never intersected.
 */
#include "typesys/relation.h"
#include "typesys/solver.h"

static sy_binding *find_binding(const sy_solver *solver, const sy_type *variable) {
    sy_binding *binding = solver->bindings;
    while (binding && binding->variable != variable)
        binding = binding->outer;
    return binding;
}

sy_binding *sy_solver_flexible(const sy_solver *solver, const sy_type *type) {
    if (type->form != SY_FORM_VARIABLE) return NULL;
    sy_binding *binding = find_binding(solver, type);
    return binding && binding->flexible ? binding : NULL;
}

/* Narrowing */

void sy_solver_meet(const sy_solver *solver, const sy_type *type, sy_role role) {
    sy_binding *binding = type->form == SY_FORM_VARIABLE ? find_binding(solver, type) : NULL;
    /* Meetings help a rigid variable, so those in some members of a union must not count for all.
     */
    if (!binding || (!binding->flexible && solver->unsplit > 0)) return;
    if (role == SY_ROLE_PARAMETER && solver->depth > binding->depth)
        binding->interval.marks |= SY_MARK_PARAMETER;
    else if (role != SY_ROLE_NONE && binding->interval.meetings < 2)
        binding->interval.meetings++;
}

static bool check_bound(sy_solver *solver, const sy_type *lower, const sy_type *upper) {
    if (lower == upper || lower == solver->known->bottom || upper == solver->known->any)
        return true;
    return sy_solver_search(solver, lower, upper, SY_ROLE_NONE);
}

static bool fits_under(sy_solver *solver, const sy_binding *binding, const sy_type *type) {
    const sy_interval *interval = &binding->interval;
    if (interval->lower == interval->upper) return check_bound(solver, type, interval->upper);
    for (uint32_t next = interval->ceiling; next; next = solver->ceilings.items[next - 1].earlier)
        if (!check_bound(solver, type, solver->ceilings.items[next - 1].type)) return false;
    return check_bound(solver, type, binding->variable->variable.upper);
}

/* Whether the diagonal rule accepts `type` as a variable's value. */
static bool is_leaf(const sy_known_types *known, const sy_type *type) {
    return (type->flags & SY_TYPE_CONCRETE) || type == known->bottom ||
           type->form == SY_FORM_CONSTANT || sy_type_is_of(type, known->type_family);
}

static bool may_be_diagonal(const sy_known_types *known, const sy_binding *binding) {
    return !(binding->usage & SY_USE_PARAMETER) &&
           is_leaf(known, binding->variable->variable.lower);
}

/* `type`, or its kind if it is Type{X} or a union of such types of one kind. */
static const sy_type *widen_to_kind(const sy_known_types *known, const sy_type *type) {
    const sy_type *kind = NULL;
    uint32_t count;
    const sy_type *const *members = sy_type_members(&type, &count);
    for (uint32_t index = 0; index < count; index++) {
        const sy_type *member = members[index];
        if (sy_type_is_of(member, known->type_family) &&
            member->data.parameters[0]->form != SY_FORM_VARIABLE)
            member = sy_types_kind(known, member->data.parameters[0]);
        if (kind && kind != member) return type;
        kind = member;
    }
    return kind;
}

/* Whether two types stand for different concrete types, which a diagonal variable cannot be. */
static bool are_distinct_leaves(const sy_known_types *known, const sy_type *old,
                                const sy_type *type) {
    old = widen_to_kind(known, old);
    type = widen_to_kind(known, type);
    return old != type && (old->flags & type->flags & SY_TYPE_CONCRETE);
}

static const sy_type *unite_lower_ends(sy_solver *solver, const sy_type *old, const sy_type *type) {
    if (old == solver->known->bottom || old == type) return type;
    if (type == solver->known->bottom) return old;
    if (old->form == SY_FORM_CONSTANT || type->form == SY_FORM_CONSTANT) return NULL;
    if (old->form == SY_FORM_VARIABLE && old->variable.lower == type) return old;
    if (type->form == SY_FORM_VARIABLE && type->variable.lower == old) return type;
    return sy_types_unite(solver->query, old, type);
}

bool sy_solver_raise(sy_solver *solver, sy_binding *binding, const sy_type *type, sy_role role) {
    sy_interval *interval = &binding->interval;
    sy_solver_meet(solver, binding->variable, role);
    sy_solver_meet(solver, type, role);
    if (interval->offset != 0) return false;
    /* As an argument, a value-dependent type gives the variable the type of its values. */
    if (solver->depth == binding->depth) type = sy_types_nominal(solver->query, type);
    if (!type) return false;
    if (interval->lower == type) return true;
    /* Their union would not show it: Type{Tuple{Any}} covers Type{Tuple{T} where T}. */
    if (interval->meetings > 1 && may_be_diagonal(solver->known, binding) &&
        are_distinct_leaves(solver->known, interval->lower, type))
        return false;
    if (!fits_under(solver, binding, type)) return false;
    if (interval->lower == interval->upper) return true;
    const sy_type *lower = unite_lower_ends(solver, interval->lower, type);
    if (lower) interval->lower = lower;
    return lower != NULL;
}

static bool add_ceiling(sy_solver *solver, sy_interval *interval, const sy_type *type) {
    if (!SY_LIST_PUSH(solver->query, solver->ceilings, (sy_ceiling){type, interval->ceiling}))
        return false;
    interval->ceiling = solver->ceilings.count;
    interval->upper = type;
    return true;
}

bool sy_solver_cap(sy_solver *solver, sy_binding *binding, const sy_type *type, sy_role role) {
    sy_interval *interval = &binding->interval;
    sy_solver_meet(solver, binding->variable, role);
    sy_solver_meet(solver, type, role);
    if (interval->offset != 0) return false;
    if (interval->upper == type || type == solver->known->any) return true;
    if (!check_bound(solver, interval->lower, type)) return false;
    return interval->lower == interval->upper || add_ceiling(solver, interval, type);
}

/* Closing */

static bool passes_for_concrete(const sy_known_types *known, const sy_binding *rigid) {
    const sy_type *variable = rigid->variable;
    const sy_type *lower = variable->variable.lower;
    return (is_leaf(known, lower) || lower->form == SY_FORM_VARIABLE) &&
           (is_leaf(known, variable->variable.upper) ||
            (rigid->interval.meetings > 1 && !(rigid->usage & SY_USE_PARAMETER)));
}

static bool obeys_diagonal_rule(const sy_solver *solver, const sy_binding *binding) {
    const sy_interval *interval = &binding->interval;
    if (binding->flexible ? interval->meetings < 2 || !may_be_diagonal(solver->known, binding)
                          : !(interval->marks & SY_MARK_CONCRETE))
        return true;
    if (!binding->flexible && !passes_for_concrete(solver->known, binding)) return false;
    if (interval->lower->form != SY_FORM_VARIABLE) return is_leaf(solver->known, interval->lower);
    /* Whether a rigid variable is diagonal is known only when it closes. */
    sy_binding *other = find_binding(solver, interval->lower);
    if (other) other->interval.marks |= SY_MARK_CONCRETE;
    return other || (interval->marks & SY_MARK_VOUCHED) ||
           is_leaf(solver->known, interval->lower->variable.upper);
}

/* Whether the upper ends leave room for nothing but Union{}. */
static bool is_capped_at_bottom(const sy_solver *solver, const sy_binding *binding) {
    const sy_type *upper = binding->variable->variable.upper;
    if (sy_type_is_open(upper)) upper = solver->known->any;
    for (uint32_t next = binding->interval.ceiling; next;
         next = solver->ceilings.items[next - 1].earlier) {
        const sy_type *ceiling = solver->ceilings.items[next - 1].type;
        if (!sy_type_is_open(ceiling)) upper = sy_types_intersect(solver->query, upper, ceiling);
    }
    return upper == solver->known->bottom;
}

static const sy_type *static_value(const sy_solver *solver, const sy_binding *binding) {
    const sy_known_types *known = solver->known;
    const sy_interval *interval = &binding->interval;
    const sy_type *lower = interval->lower;
    if (sy_type_is_open(lower) || interval->offset != 0 || (interval->marks & SY_MARK_DEPENDENT))
        return NULL;
    if (lower == known->bottom) return is_capped_at_bottom(solver, binding) ? lower : NULL;
    return (interval->marks & SY_MARK_PARAMETER) || is_leaf(known, lower) ? lower : NULL;
}

/* Whether `variable` is in `type` other than as the whole of it or as a member. */
static bool lies_inside(const sy_type *type, const sy_type *variable) {
    uint32_t count;
    const sy_type *const *members = sy_type_members(&type, &count);
    for (uint32_t index = 0; index < count; index++)
        if (members[index] != variable && sy_types_mentions(members[index], variable)) return true;
    return false;
}

static bool interval_mentions(const sy_solver *solver, const sy_interval *interval,
                              const sy_type *variable) {
    if (sy_types_mentions(interval->lower, variable)) return true;
    for (uint32_t next = interval->ceiling; next; next = solver->ceilings.items[next - 1].earlier)
        if (sy_types_mentions(solver->ceilings.items[next - 1].type, variable)) return true;
    return false;
}

/*
 * Takes a closing variable out of an outer one's interval. The outer one must
 * serve every value of a rigid variable, and any one value of a flexible one.
 */
static bool release(sy_solver *solver, sy_binding *outer, const sy_binding *closing) {
    sy_query *query = solver->query;
    const sy_type *variable = closing->variable, *least = closing->interval.lower;
    const sy_type *greatest = closing->flexible ? least : closing->interval.upper;
    sy_interval *interval = &outer->interval;
    bool varies = least != greatest;
    if (varies && (interval->offset != 0 || lies_inside(interval->lower, variable))) return false;
    if (varies && sy_types_mentions(interval->lower, variable))
        interval->marks |= SY_MARK_DEPENDENT;
    const sy_type *lower = sy_types_substitute(query, interval->lower, &variable, &greatest, 1);
    if (!lower) return false;
    uint32_t next = interval->ceiling;
    interval->lower = lower;
    interval->upper = outer->variable->variable.upper;
    interval->ceiling = 0;
    for (; next; next = solver->ceilings.items[next - 1].earlier) {
        const sy_type *old = solver->ceilings.items[next - 1].type;
        if (varies && lies_inside(old, variable)) return false;
        const sy_type *ceiling = sy_types_substitute(query, old, &variable, &least, 1);
        if (!ceiling || (ceiling != old && !check_bound(solver, lower, ceiling)) ||
            !add_ceiling(solver, interval, ceiling))
            return false;
    }
    return true;
}

static bool close_binding(sy_solver *solver, sy_binding *binding, sy_position at) {
    const sy_known_types *known = solver->known;
    sy_interval *interval = &binding->interval;
    if (binding->flexible && !(interval->marks & SY_MARK_PARAMETER))
        interval->lower = widen_to_kind(known, interval->lower);
    if (!obeys_diagonal_rule(solver, binding)) return false;
    if (binding->flexible && at.outer >= 0)
        solver->statics[at.outer] = static_value(solver, binding);
    for (sy_binding *outer = solver->bindings; outer; outer = outer->outer) {
        if (!outer->flexible || !interval_mentions(solver, &outer->interval, binding->variable))
            continue;
        /* A left `where` among tuple elements could as well have been opened first. */
        if (!binding->flexible && outer->depth == binding->depth) {
            if (passes_for_concrete(known, binding)) outer->interval.marks |= SY_MARK_VOUCHED;
        } else if (!release(solver, outer, binding)) {
            return false;
        }
    }
    return true;
}

/* Opening */

static bool is_in_use(const sy_solver *solver, const sy_type *variable) {
    for (const sy_binding *binding = solver->bindings; binding; binding = binding->outer)
        if (binding->variable == variable ||
            interval_mentions(solver, &binding->interval, variable))
            return true;
    return false;
}

bool sy_solver_open(sy_solver *solver, const sy_type *left, const sy_type *right, bool on_right,
                    sy_position at) {
    const sy_type *where = on_right ? right : left, *other = on_right ? left : right;
    while (is_in_use(solver, where->where.variable) ||
           sy_types_mentions(other, where->where.variable) ||
           sy_types_mentions(where, where->where.variable)) {
        where = sy_work_step(solver->query) ? sy_types_rename(solver->query, where) : NULL;
        if (!where) return false;
    }
    const sy_type *variable = where->where.variable;
    sy_binding binding = {
        .variable = variable,
        .usage = where->where.usage,
        .depth = solver->depth,
        .flexible = on_right,
        .interval = {.lower = variable->variable.lower, .upper = variable->variable.upper},
        .outer = solver->bindings};
    sy_position inner = at;
    if (on_right && at.outer >= 0) inner.outer++;
    solver->bindings = &binding;
    bool holds = on_right ? sy_solver_below(solver, left, where->where.body, inner)
                          : sy_solver_below(solver, where->where.body, right, inner);
    solver->bindings = binding.outer;
    return holds && close_binding(solver, &binding, at);
}
