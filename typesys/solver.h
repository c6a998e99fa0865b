/*
 * The state of one subtyping question, shared by subtype.c (the rules for each
 * form), interval.c (variables) and length.c (tuples and their lengths).
 */
#ifndef SY_TYPESYS_SOLVER_H
#define SY_TYPESYS_SOLVER_H

#include "typesys/choice.h"

/* What is known of a variable. It has no padding, so that memcmp() can tell a change. */
typedef struct {
    const sy_type *lower;
    const sy_type *upper; /* the latest upper end; when it is `lower`, the variable is pinned */
    int32_t offset;       /* a length is `lower` plus this */
    uint32_t ceiling;     /* 1 + the index of the latest upper end beyond the declared one, or 0 */
    uint32_t meetings;    /* as a tuple element, up to 2 */
    uint32_t marks;       /* SY_MARK_* */
} sy_interval;

enum {
    SY_MARK_PARAMETER = 1 << 0, /* met in a parameter */
    SY_MARK_DEPENDENT = 1 << 1, /* its lower end mentioned a variable that has since closed */
    SY_MARK_VOUCHED =
        1 << 2, /* its lower end is a rigid variable that passed for concrete, and closed */
    SY_MARK_CONCRETE = 1 << 3 /* rigid, and taken as the value of a diagonal variable */
};

/* An open `where`. It lives in the frame that opened it. */
typedef struct sy_binding {
    const sy_type *variable;
    uint32_t usage;
    uint32_t depth; /* how many parameters enclosed the `where` */
    bool flexible;  /* opened on the right */
    sy_interval interval;
    struct sy_binding *outer;
} sy_binding;

typedef struct {
    const sy_type *type;
    uint32_t earlier; /* like sy_interval's `ceiling` */
} sy_ceiling;

/* A union on the left, named by the path that leads to it, and the member that stands for it. */
typedef struct {
    uint64_t place;
    uint32_t member;
} sy_pick;

typedef enum { SY_ROLE_NONE, SY_ROLE_ELEMENT, SY_ROLE_PARAMETER } sy_role;

/* Where in the two types a comparison takes place. */
typedef struct {
    uint64_t place; /* a hash of the path from the start of the search */
    sy_role role;
    int32_t outer; /* at the head of a signature, how many of its `where`s are open; else -1 */
} sy_position;

typedef struct {
    sy_query *query;
    const sy_known_types *known;
    sy_binding *bindings; /* innermost first */
    uint32_t depth;       /* parameters entered */
    uint32_t unsplit;     /* left unions entered with all their members at once */
    bool is_nested;       /* in a search within another */
    bool is_in_member;    /* of a right union that this search has entered */
    sy_tape tape;
    SY_LIST(sy_ceiling, 8) ceilings;
    SY_LIST(sy_interval, 8) saved; /* by the attempts in progress */
    SY_LIST(sy_pick, 4) picks;
    uint32_t first_pick;     /* of the current search */
    sy_pick suspect;         /* the union to split should this search fail, with its size; or 0 */
    const sy_type **statics; /* where the signature's variables go, or NULL */
} sy_solver;

static inline sy_position sy_position_step(sy_position at, uint64_t step) {
    uint64_t place = (at.place + step + 1) * UINT64_C(0x9E3779B97F4A7C15);
    return (sy_position){(place ^ (place >> 29)) | 1, at.role, -1};
}

/* `left <: right`, within the current search. */
bool sy_solver_below(sy_solver *solver, const sy_type *left, const sy_type *right, sy_position at);
/* `left <: right`, in a search of its own that shares the variables. */
bool sy_solver_search(sy_solver *solver, const sy_type *left, const sy_type *right, sy_role role);
/* `left == right`, as parameters. */
bool sy_solver_equate(sy_solver *solver, const sy_type *left, const sy_type *right);
bool sy_solver_tuples(sy_solver *solver, const sy_type *left, const sy_type *right, sy_position at);

/* The binding of `type` if it is a right variable, else NULL. */
sy_binding *sy_solver_flexible(const sy_solver *solver, const sy_type *type);
/* `left <: right`, where `left` or `right` is a `where` type, to be opened. */
bool sy_solver_open(sy_solver *solver, const sy_type *left, const sy_type *right, bool on_right,
                    sy_position at);
/* `type <: variable` and `variable <: type`, for a right variable. */
bool sy_solver_raise(sy_solver *solver, sy_binding *binding, const sy_type *type, sy_role role);
bool sy_solver_cap(sy_solver *solver, sy_binding *binding, const sy_type *type, sy_role role);
/* Counts a meeting, if `type` is an open variable. */
void sy_solver_meet(const sy_solver *solver, const sy_type *type, sy_role role);

#endif
