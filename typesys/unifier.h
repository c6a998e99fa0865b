/*
 * The state of one intersection, shared by intersect.c (the rules for each
 * form) and unifier.c (what they learn about variables).
 *
 * Every variable of both types becomes a cell. Cells record only what must be
 * true of any common subtype; a fact that is hard to record is dropped, which
 * makes the result larger and never wrong.
 *
 * Invariant: following values, operands and bounds from cell to cell never loops.
 */
#ifndef SY_TYPESYS_UNIFIER_H
#define SY_TYPESYS_UNIFIER_H

#include "typesys/choice.h"

typedef struct {
    const sy_type *variable;
    const sy_type *value; /* what it must equal, or NULL */
    const sy_type *lower, *upper;
    uint32_t meetings;    /* as a tuple element */
    uint32_t usage;       /* in the type that it came from */
    bool may_be_diagonal; /* should it be met twice */
    bool is_length;       /* of a Vararg that every common subtype has */
    uint32_t least;       /* that such a length can be */
    const sy_type
        *operands[2]; /* of the intersection that it stands for, until that is worked out */
} sy_cell;

typedef struct {
    sy_query *query;
    const sy_known_types *known;
    const sy_type *left, *right;
    sy_tape tape; /* the picks from unions that make this case */
    SY_LIST(sy_cell, 8) cells;
    sy_type_list doubts; /* pairs that must be equal, but whose unions or `where`s left it open */
} sy_unifier;

/* NULL unless `type` is a cell's variable. The pointer lasts until the next cell is added. */
sy_cell *sy_unifier_cell(sy_unifier *unifier, const sy_type *type);
/* `type`, or the value that it stands for. */
const sy_type *sy_unifier_resolve(sy_unifier *unifier, const sy_type *type);
/* Whether `variable` can be reached from `type` through values and bounds. */
bool sy_unifier_reaches(sy_unifier *unifier, const sy_type *type, const sy_type *variable);
/* Makes a cell for the variable of `where`, and returns the body. */
const sy_type *sy_unifier_open(sy_unifier *unifier, const sy_type *where);
/* The variable of a new, unbounded cell. The operands may both be NULL. */
const sy_type *sy_unifier_fresh(sy_unifier *unifier, const sy_type *left, const sy_type *right);

/* Each records what follows, and returns false if that cannot be. */
bool sy_unifier_equate(sy_unifier *unifier, const sy_type *left, const sy_type *right);
bool sy_unifier_below(sy_unifier *unifier, const sy_type *left, const sy_type *right);
/* Notes that the length of `tuple`, if it is a variable, gives it at least `count` elements. */
void sy_unifier_lengthen(sy_unifier *unifier, const sy_tuple_shape *tuple, uint32_t count);
/* Holds every cell to its bounds, and looks at the doubts again. */
bool sy_unifier_check(sy_unifier *unifier);

bool sy_cell_is_diagonal(const sy_cell *cell);

/*
 * `type` with values put in, under `where`s for the other cells. Unless it is
 * `whole`, the type is a part in which no variable may become diagonal.
 */
const sy_type *sy_unifier_close(sy_unifier *unifier, const sy_type *type, bool whole);

#endif
