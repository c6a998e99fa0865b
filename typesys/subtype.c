/*
 * Subtyping: the rule for each form of type, and the search over unions.
 *
 * The relation is Julia's (Zappa Nardelli and others, "Julia Subtyping: A
 * Rational Reconstruction", 2018): for every way of picking members from the
 * unions on the left, some picks and variable values on the right succeed.
 *
 * Right picks are choices on a tape (choice.h). Left picks are not enumerated
 * in advance: a search first asks one set of right picks to serve all members
 * of each left union, which suffices for nearly every signature. Only if that
 * fails does it split the union that was to blame, and search again for each
 * member.
 *
 * Invariants:
 *  - Every "or" is a choice on the tape, or is answered by another solver, so
 *    that replaying a success meets no failure.
 *  - After a failure the intervals are undefined until an attempt restores them.
 */
#include <string.h>

#include "typesys/relation.h"
#include "typesys/solver.h"

typedef enum { NO, YES, UNDECIDED } verdict;

static bool decide(sy_query *query, const sy_type *left, const sy_type *right);

static bool is_type_or_kind(const sy_known_types *known, const sy_type *data) {
    return data->data.family == known->type_family || (data->flags & SY_TYPE_KIND);
}

/* What can be told without a search or a variable. */
static verdict glance(const sy_known_types *known, const sy_type *left, const sy_type *right) {
    if (left == right || left == known->bottom)
        return right->form != SY_FORM_CONSTANT || left == right;
    if (right == known->any) return YES;
    if (left->flags & right->flags & SY_TYPE_CONCRETE) return NO;
    const sy_type *left_body = sy_types_unwrap(left), *right_body = sy_types_unwrap(right);
    if (left_body->form != SY_FORM_DATA || right_body->form != SY_FORM_DATA ||
        sy_type_is_protocol(right_body))
        return UNDECIDED;
    const sy_family *family = right_body->data.family;
    if (!sy_types_descends(left_body->data.family, family))
        return left_body->data.family == known->type_family && (right_body->flags & SY_TYPE_KIND)
                   ? UNDECIDED
                   : NO;
    if (right == family->wrapper &&
        (right == right_body || (left == left_body && !sy_type_is_open(left))))
        return YES;
    /* Distinct instances of one family differ in some parameter. */
    if ((left->traits & right->traits & SY_TRAIT_CANONICAL) && left_body->data.family == family &&
        !((left->flags | right->flags) & SY_TYPE_HAS_PROTOCOL) && !is_type_or_kind(known, left))
        return NO;
    return UNDECIDED;
}

/* Attempts: a part of a search that tries all its own choices before it gives up. */

typedef struct {
    uint32_t choice, saved, ceilings;
} attempt;

static attempt begin_attempt(sy_solver *solver) {
    attempt start = {solver->tape.cursor, solver->saved.count, solver->ceilings.count};
    for (const sy_binding *binding = solver->bindings; binding; binding = binding->outer)
        if (!SY_LIST_PUSH(solver->query, solver->saved, binding->interval)) break;
    return start;
}

static bool retry(sy_solver *solver, attempt start) {
    if (!sy_work_step(solver->query)) return false;
    uint32_t index = start.saved;
    for (sy_binding *binding = solver->bindings; binding; binding = binding->outer)
        binding->interval = solver->saved.items[index++];
    solver->ceilings.count = start.ceilings;
    return sy_tape_advance(&solver->tape, start.choice);
}

/* Ends the attempt, and tells whether it constrained a variable. */
static bool end_attempt(sy_solver *solver, attempt start) {
    bool changed = solver->query->halted;
    uint32_t index = start.saved;
    for (const sy_binding *binding = solver->bindings; binding && !changed;
         binding = binding->outer)
        changed = memcmp(&binding->interval, &solver->saved.items[index++],
                         sizeof binding->interval) != 0;
    solver->saved.count = start.saved;
    /* No other way could leave more freedom to what follows. */
    if (!changed) sy_tape_commit(&solver->tape, start.choice);
    return changed;
}

/* Unions on the left */

static const sy_pick *find_pick(const sy_solver *solver, uint64_t place) {
    for (uint32_t index = solver->first_pick; index < solver->picks.count; index++)
        if (solver->picks.items[index].place == place) return &solver->picks.items[index];
    return NULL;
}

static bool all_members_below(sy_solver *solver, const sy_type *left, const sy_type *right,
                              sy_position at) {
    sy_binding *binding = sy_solver_flexible(solver, right);
    if (binding) {
        /* Here Julia takes the members one by one, and each meets the variable. */
        if (solver->is_nested && solver->is_in_member) sy_solver_meet(solver, right, at.role);
        return sy_solver_raise(solver, binding, left, at.role);
    }
    for (uint32_t index = 0; index < left->join.count; index++)
        if (!sy_solver_below(solver, left->join.members[index], right, sy_position_step(at, index)))
            return false;
    return true;
}

static bool union_below(sy_solver *solver, const sy_type *left, const sy_type *right,
                        sy_position at) {
    const sy_pick *pick = find_pick(solver, at.place);
    if (pick) {
        sy_position inner = sy_position_step(at, pick->member);
        inner.outer = at.outer;
        return sy_solver_below(solver, left->join.members[pick->member], right, inner);
    }
    /* Each member has static parameters of its own. */
    bool holds = false, constrains = false;
    if (at.outer < 0) {
        attempt start = begin_attempt(solver);
        solver->unsplit++;
        holds = all_members_below(solver, left, right, at);
        solver->unsplit--;
        uint32_t choices_end = solver->tape.cursor;
        if (!holds) solver->tape.cursor = start.choice; /* a failure's choices stay open */
        constrains = end_attempt(solver, start) || sy_type_is_open(left);
        solver->tape.cursor = choices_end;
    }
    if (!holds || (constrains && !solver->suspect.place))
        solver->suspect = (sy_pick){at.place, left->join.count};
    return holds;
}

/* Asks about what contains `left`, a rigid variable or a subset, in its place. */
static bool container_below(sy_solver *solver, const sy_type *left, const sy_type *right,
                            sy_position at) {
    sy_solver_meet(solver, left, at.role);
    const sy_type *container =
        left->form == SY_FORM_VARIABLE ? left->variable.upper : left->subset.base;
    return sy_solver_below(solver, container, right, sy_position_step(at, 0));
}

/* Unions on the right */

/* The members in the order of trial: bare variables come last. */
static const sy_type *member_to_try(const sy_type *right, uint32_t turn) {
    if (!sy_type_is_open(right)) return right->join.members[turn];
    for (int bare = 0; bare < 2; bare++)
        for (uint32_t index = 0; index < right->join.count; index++)
            if ((right->join.members[index]->form == SY_FORM_VARIABLE) == bare && turn-- == 0)
                return right->join.members[index];
    return right->join.members[0];
}

static bool below_by_way(sy_solver *solver, const sy_type *left, const sy_type *right,
                         sy_position at) {
    /* A variable or a subset may also be below the union by way of what contains it. */
    bool container = left->form == SY_FORM_VARIABLE || left->form == SY_FORM_SUBSET;
    uint32_t way = sy_tape_choose(solver->query, &solver->tape, right->join.count + container);
    if (container && way-- == 0) return container_below(solver, left, right, at);
    bool was_in_member = solver->is_in_member;
    solver->is_in_member = true;
    bool holds = sy_solver_below(solver, left, member_to_try(right, way), at);
    solver->is_in_member = was_in_member;
    return holds;
}

/* A `where` type is opened, unless a variable among the members can only take it whole. */
static bool where_below_union(sy_solver *solver, const sy_type *left, const sy_type *right,
                              sy_position at) {
    uint32_t bare = 0;
    for (uint32_t index = 0; index < right->join.count; index++)
        bare += right->join.members[index]->form == SY_FORM_VARIABLE;
    if (bare == 0) return sy_solver_open(solver, left, right, false, at);
    attempt start = begin_attempt(solver);
    bool holds;
    do {
        uint32_t way = sy_tape_choose(solver->query, &solver->tape, 1 + bare);
        holds = way == 0 ? sy_solver_open(solver, left, right, false, at)
                         : sy_solver_below(solver, left,
                                           member_to_try(right, right->join.count - way), at);
    } while (!holds && retry(solver, start));
    end_attempt(solver, start);
    return holds;
}

static bool below_union(sy_solver *solver, const sy_type *left, const sy_type *right,
                        sy_position at) {
    for (uint32_t index = 0; index < right->join.count; index++)
        if (right->join.members[index] == left) return true;
    if (left->form == SY_FORM_WHERE) return where_below_union(solver, left, right, at);
    sy_binding *binding = sy_solver_flexible(solver, left);
    if (binding) return sy_solver_cap(solver, binding, right, at.role);
    if (!sy_type_is_open(right)) {
        if (left->form == SY_FORM_VARIABLE) return container_below(solver, left, right, at);
        if (left->form == SY_FORM_DATA && !sy_type_is_open(left) &&
            !(left->traits & SY_TRAIT_BRANCHES)) {
            for (uint32_t index = 0; index < right->join.count; index++)
                if (decide(solver->query, left, right->join.members[index])) return true;
            return false;
        }
    }
    attempt start = begin_attempt(solver);
    bool holds;
    do
        holds = below_by_way(solver, left, right, at);
    while (!holds && retry(solver, start));
    end_attempt(solver, start);
    return holds;
}

/* Variables */

static bool rigid_below_rigid(sy_solver *solver, const sy_type *left, const sy_type *right,
                              sy_position at) {
    attempt start = begin_attempt(solver);
    bool holds;
    do
        holds = sy_tape_choose(solver->query, &solver->tape, 2) == 0
                    ? sy_solver_below(solver, left->variable.upper, right, sy_position_step(at, 0))
                    : sy_solver_below(solver, left, right->variable.lower, at);
    while (!holds && retry(solver, start));
    end_attempt(solver, start);
    return holds;
}

static bool variables_below(sy_solver *solver, const sy_type *left, const sy_type *right,
                            sy_position at) {
    sy_binding *left_binding = sy_solver_flexible(solver, left);
    sy_binding *right_binding = sy_solver_flexible(solver, right);
    if (left_binding && right_binding) {
        sy_solver_meet(solver, left, at.role);
        sy_solver_meet(solver, right, at.role);
        return sy_solver_search(solver, left_binding->interval.lower, right_binding->interval.upper,
                                SY_ROLE_NONE);
    }
    if (left_binding) return sy_solver_cap(solver, left_binding, right, at.role);
    if (right_binding) return sy_solver_raise(solver, right_binding, left, at.role);
    /* A member of the union may be the rigid variable itself, or take it as its value. */
    if (right->form == SY_FORM_WHERE && sy_type_is_open(right) &&
        sy_types_unwrap(right)->form == SY_FORM_UNION)
        return sy_solver_open(solver, left, right, true, at);
    if (right->form != SY_FORM_VARIABLE) return container_below(solver, left, right, at);
    if (left->form == SY_FORM_VARIABLE) return rigid_below_rigid(solver, left, right, at);
    sy_solver_meet(solver, right, at.role);
    return sy_solver_below(solver, left, right->variable.lower, at);
}

/* Families */

static bool parameters_equal(sy_solver *solver, const sy_type *left, const sy_type *right) {
    solver->depth++;
    uint32_t index = 0;
    while (index < left->data.count &&
           sy_solver_equate(solver, left->data.parameters[index], right->data.parameters[index]))
        index++;
    solver->depth--;
    return index == left->data.count;
}

/* Whether `type` mentions a right variable, if only in the bounds of another variable. */
static bool may_vary(const sy_solver *solver, const sy_type *type) {
    for (uint32_t index = 0; index < type->free_count; index++) {
        const sy_type *variable = type->free[index];
        if (!sy_work_step(solver->query) || sy_solver_flexible(solver, variable) ||
            may_vary(solver, variable->variable.lower) ||
            may_vary(solver, variable->variable.upper))
            return true;
    }
    return false;
}

bool sy_solver_equate(sy_solver *solver, const sy_type *left, const sy_type *right) {
    const sy_known_types *known = solver->known;
    if (left == right) return true;
    if (!sy_work_step(solver->query)) return false;
    if (left->form == SY_FORM_DATA && right->form == SY_FORM_DATA &&
        left->data.family == right->data.family && left->data.family != known->tuple_family)
        return parameters_equal(solver, left, right);
    if (!sy_type_is_open(left) && !sy_type_is_open(right))
        return decide(solver->query, left, right) && decide(solver->query, right, left);
    /* Questions apart, of which the one that opens the `where` on the left fails sooner. */
    if (right->form == SY_FORM_WHERE && !may_vary(solver, left) && !may_vary(solver, right))
        return decide(solver->query, right, left) && decide(solver->query, left, right);
    return sy_solver_search(solver, left, right, SY_ROLE_PARAMETER) &&
           sy_solver_search(solver, right, left, SY_ROLE_NONE);
}

/* Every Type{Tuple{E, E}} is below DataType, so none holds a `where` type, whatever E is. */
static bool kinds_clash(const sy_known_types *known, const sy_type *left, const sy_type *right) {
    return left->form == SY_FORM_WHERE && sy_type_is_of(right, known->tuple_family) &&
           sy_type_is_open(right);
}

static bool data_below(sy_solver *solver, const sy_type *left, const sy_type *right,
                       sy_position at) {
    const sy_known_types *known = solver->known;
    const sy_family *family = right->data.family;
    if (family->flags & SY_FAMILY_PROTOCOL && sy_types_implements(solver->query, left, family))
        return true;
    if (left->data.family == known->type_family && family != known->type_family) {
        const sy_type *instance = left->data.parameters[0];
        return instance->form != SY_FORM_VARIABLE &&
               sy_solver_below(solver, sy_types_kind(known, instance), right, at);
    }
    if (!sy_types_descends(left->data.family, family)) return false;
    if (family == known->tuple_family) return sy_solver_tuples(solver, left, right, at);
    if (family == known->type_family && (left->flags & SY_TYPE_KIND) && left != known->bottom_kind)
        return right->data.parameters[0]->form == SY_FORM_VARIABLE &&
               sy_solver_open(solver, known->type, right, false, at);
    left = sy_types_climb(solver->query, left, family);
    if (left && family == known->type_family &&
        kinds_clash(known, left->data.parameters[0], right->data.parameters[0]))
        return false;
    return left && parameters_equal(solver, left, right);
}

static bool constraint_below(sy_solver *solver, const sy_type *left, const sy_type *right,
                             sy_position at) {
    if (left->form == SY_FORM_WITHIN && right->form == SY_FORM_WITHIN)
        return right->within.low <= left->within.low && left->within.high <= right->within.high;
    if (left->form != SY_FORM_SUBSET)
        return sy_solver_below(solver, sy_types_nominal(solver->query, left), right, at);
    if (right->form == SY_FORM_SUBSET && left->subset.predicate == right->subset.predicate &&
        sy_types_equal(solver->query, left->subset.base, right->subset.base))
        return true;
    return container_below(solver, left, right, at);
}

/* The search */

static bool below_by_form(sy_solver *solver, const sy_type *left, const sy_type *right,
                          sy_position at) {
    if (left->form == SY_FORM_UNION) return union_below(solver, left, right, at);
    if (right->form == SY_FORM_UNION) return below_union(solver, left, right, at);
    if (left->form == SY_FORM_VARIABLE || right->form == SY_FORM_VARIABLE)
        return variables_below(solver, left, right, at);
    if (left->form == SY_FORM_WHERE) return sy_solver_open(solver, left, right, false, at);
    if (right->form == SY_FORM_WHERE) return sy_solver_open(solver, left, right, true, at);
    if (sy_type_is_constraint(left)) return constraint_below(solver, left, right, at);
    return left->form == SY_FORM_DATA && right->form == SY_FORM_DATA &&
           data_below(solver, left, right, at);
}

bool sy_solver_below(sy_solver *solver, const sy_type *left, const sy_type *right, sy_position at) {
    if (!sy_work_step(solver->query)) return false;
    if (right->form != SY_FORM_WHERE) at.outer = -1;
    verdict quick = glance(solver->known, left, right);
    /* A variable must be met even where the answer is plain, since meetings count. */
    bool meets =
        left != right && (left->form == SY_FORM_VARIABLE || right->form == SY_FORM_VARIABLE);
    if (quick == NO && !meets) return false;

    if (quick == YES && !meets && at.outer < 0) return true;
    if (at.outer < 0 && (left->form == SY_FORM_WHERE || right->form == SY_FORM_WHERE) &&
        !sy_type_is_open(left) && !sy_type_is_open(right)) {
        /* A question apart, unless another right pick could serve some of its left picks. */
        if (decide(solver->query, left, right)) return true;
        if (solver->tape.cursor == 0 || !(sy_types_unwrap(left)->traits & SY_TRAIT_BRANCHES))
            return false;
    }
    return below_by_form(solver, left, right, at);
}

static const sy_position START = {1, SY_ROLE_NONE, -1};

/*
 * A search within another. Its first way is without a split; the second, once
 * a union has been suspected, is that union's members one after another.
 */
static bool search_splitting(sy_solver *solver, const sy_type *left, const sy_type *right,
                             sy_position at) {
    sy_tape *tape = &solver->tape;
    uint32_t own = tape->cursor;
    uint32_t way = sy_tape_choose(solver->query, tape, 1);
    if (!sy_work_step(solver->query)) return false;
    if (way == 0) {
        solver->suspect.place = 0;
        bool holds = sy_solver_below(solver, left, right, at);
        if (solver->suspect.place && tape->choices.items[own].count == 1) {
            tape->choices.items[own].count = 2;
            tape->choices.items[own].note = solver->suspect.place;
            tape->choices.items[own].size = solver->suspect.member;
        }
        return holds;
    }
    sy_choice split = tape->choices.items[own];
    bool holds = true;
    for (uint32_t member = 0; holds && member < split.size; member++) {
        if (!SY_LIST_PUSH(solver->query, solver->picks, (sy_pick){split.note, member}))
            return false;
        holds = search_splitting(solver, left, right, at);
        solver->picks.count--;
    }
    return holds;
}

bool sy_solver_search(sy_solver *solver, const sy_type *left, const sy_type *right, sy_role role) {
    uint32_t first_pick = solver->first_pick;
    sy_pick suspect = solver->suspect;
    bool was_nested = solver->is_nested, was_in_member = solver->is_in_member;
    solver->first_pick = solver->picks.count;
    solver->is_nested = true;
    solver->is_in_member = false;
    sy_position at = {START.place, role, -1};
    bool holds = true;
    uint32_t count = 1;
    const sy_type *const *members =
        right->form == SY_FORM_VARIABLE ? &left : sy_type_members(&left, &count);
    for (uint32_t index = 0; holds && index < count; index++)
        holds = members[index]->traits & right->traits & SY_TRAIT_BRANCHES
                    ? search_splitting(solver, members[index], right, at)
                    : sy_solver_below(solver, members[index], right, at);
    solver->first_pick = first_pick;
    solver->suspect = suspect;
    solver->is_nested = was_nested;
    solver->is_in_member = was_in_member;
    return holds;
}

/* The outermost search, and the static parameters that its left picks agree on. */
typedef struct {
    const sy_type *left, *right;
    const sy_type **agreed;
    uint32_t static_count;
    bool answered; /* some left pick has succeeded */
} question;

static bool search_right_picks(sy_solver *solver, question *asked) {
    sy_position at = START;
    if (solver->statics) at.outer = 0;
    solver->tape.cursor = solver->tape.choices.count = solver->ceilings.count = 0;
    solver->suspect.place = 0;
    attempt start = {0};
    for (;;) {
        /* A match by way of a left variable's bound gives none. */
        for (uint32_t index = 0; solver->statics && index < asked->static_count; index++)
            solver->statics[index] = NULL;
        if (below_by_form(solver, asked->left, asked->right, at)) break;
        if (!retry(solver, start)) return false;
    }
    for (uint32_t index = 0; solver->statics && index < asked->static_count; index++) {
        const sy_type *found = solver->statics[index];
        asked->agreed[index] = !asked->answered || asked->agreed[index] == found ? found : NULL;
    }
    asked->answered = true;
    return true;
}

static bool search_left_picks(sy_solver *solver, question *asked) {
    if (!sy_work_step(solver->query)) return false;
    if (search_right_picks(solver, asked)) return true;
    sy_pick suspect = solver->suspect;
    if (!suspect.place || !(asked->right->traits & SY_TRAIT_BRANCHES)) return false;
    bool holds = true;
    for (uint32_t member = 0; holds && member < suspect.member; member++) {
        if (!SY_LIST_PUSH(solver->query, solver->picks, (sy_pick){suspect.place, member}))
            return false;
        holds = search_left_picks(solver, asked);
        solver->picks.count--;
    }
    return holds;
}

static bool solve(sy_query *query, question *asked, const sy_type **statics) {
    sy_solver solver;
    solver.query = query;
    solver.known = query->known;
    solver.bindings = NULL;
    solver.depth = solver.unsplit = solver.first_pick = 0;
    solver.is_nested = solver.is_in_member = false;
    solver.statics = statics;
    SY_LIST_OPEN(solver.tape.choices);
    SY_LIST_OPEN(solver.ceilings);
    SY_LIST_OPEN(solver.saved);
    SY_LIST_OPEN(solver.picks);
    sy_work_begin(query);
    bool holds = search_left_picks(&solver, asked);
    SY_LIST_CLOSE(query, solver.tape.choices);
    SY_LIST_CLOSE(query, solver.ceilings);
    SY_LIST_CLOSE(query, solver.saved);
    SY_LIST_CLOSE(query, solver.picks);
    /* The diagonal rule would keep some types, such as Tuple{Box{<:T}, T, T}, from themselves. */
    holds = holds || (asked->left->depth == asked->right->depth &&
                      sy_types_alike(query, asked->left, asked->right));
    return sy_work_end(query) && holds;
}

/* A question of its own. A free variable is rigid. */
static bool decide(sy_query *query, const sy_type *left, const sy_type *right) {
    verdict quick = glance(query->known, left, right);
    if (quick != UNDECIDED) return quick == YES;
    uint32_t count;
    const sy_type *const *members = sy_type_members(&left, &count);
    for (uint32_t index = 0; index < count; index++)
        if (count > 1 ? !decide(query, members[index], right)
                      : !solve(query, &(question){.left = left, .right = right}, NULL))
            return false;
    return true;
}

bool sy_types_subtype(sy_query *query, const sy_type *left, const sy_type *right) {
    if (!left || !right) return false;
    sy_work_begin(query);
    bool holds = decide(query, left, right);
    return sy_work_end(query) && holds;
}

bool sy_types_always_subtype(sy_query *query, const sy_type *left, const sy_type *right) {
    bool ignored = query->ignores_protocols;
    query->ignores_protocols = true;
    bool holds = sy_types_subtype(query, left, right);
    query->ignores_protocols = ignored;
    return holds;
}

bool sy_types_equal(sy_query *query, const sy_type *left, const sy_type *right) {
    return sy_types_subtype(query, left, right) && sy_types_subtype(query, right, left);
}

bool sy_types_match(sy_query *query, const sy_type *left, const sy_type *signature,
                    const sy_type **statics) {
    if (!left || !signature) return false;
    if (!statics || signature->form != SY_FORM_WHERE)
        return sy_types_subtype(query, left, signature);
    question asked = {.left = left, .right = signature, .agreed = statics};
    sy_type_list found;
    SY_LIST_OPEN(found);
    bool holds = true;
    for (; holds && signature->form == SY_FORM_WHERE; signature = signature->where.body) {
        statics[asked.static_count++] = NULL;
        holds = SY_LIST_PUSH(query, found, NULL);
    }
    holds = holds && (left == query->known->bottom || solve(query, &asked, found.items));
    SY_LIST_CLOSE(query, found);
    return holds;
}
