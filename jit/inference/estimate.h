/*
 * Estimates: what inference knows about a value, and the lattice that they form.
 *
 * Invariants:
 *  - An estimate's type is closed and never value-dependent.
 *  - A type X, as a value, has the type Type{X}. A type with just one value
 *    always comes with that constant.
 *  - No operation fails. When memory runs out the analysis is marked as failed
 *    and gets some harmless answer; its results are then thrown away.
 */
#ifndef SY_JIT_ESTIMATE_H
#define SY_JIT_ESTIMATE_H

#include "engine/object/validity.h"

/* A larger union is widened to the join of its members. */
enum { SY_UNION_LIMIT = 4 };

typedef struct sy_estimate {
    const sy_type *type;               /* Union{} if there is no value */
    sy_any constant;                   /* the value, if it is known */
    const struct sy_estimates *fields; /* of an immutable value, if they say more than its type */
} sy_estimate;

typedef struct sy_estimates {
    uint32_t count;
    sy_estimate items[];
} sy_estimates;

/* One run of the compiler, under the engine's lock. */
typedef struct {
    sy_thread *thread;
    const sy_known_types *known;
    bool failed;            /* an exception is in flight */
    sy_validity *dependent; /* what relies on the answers given now */

    struct sy_inference_frame *frame; /* the innermost one being inferred */
    struct sy_inference *provisional; /* results that wait for a recursion to settle */
    uint32_t started, revisions;
} sy_analysis;

/* Zeroed memory on the heap, or NULL with the analysis failed. */
void *sy_analysis_allocate(sy_analysis *analysis, size_t size);
void sy_analysis_depend(sy_analysis *analysis, sy_validity *basis);
/* Forgets the exception that a trial threw, unless it has to end the analysis. */
void sy_analysis_recover(sy_analysis *analysis);

/* NULL for a type that is too large to have one. */
const sy_layout *sy_analysis_layout(sy_analysis *analysis, const sy_type *type);

/* These answer false, or with a larger type, where the type system gives up. */
bool sy_is_below(sy_analysis *analysis, const sy_type *left, const sy_type *right);
bool sy_are_disjoint(sy_analysis *analysis, const sy_type *left, const sy_type *right);
const sy_type *sy_meet(sy_analysis *analysis, const sy_type *left, const sy_type *right);
const sy_type *sy_without(sy_analysis *analysis, const sy_type *type, const sy_type *removed);
const sy_type *sy_tuple_of(sy_analysis *analysis, const sy_type *const *elements, uint32_t count);

/* A union's members, or the type alone. `type` must outlive the result. */
const sy_type *const *sy_members(const sy_type *const *type, uint32_t *count);
/* X, for Type{X} with X closed; otherwise NULL. */
const sy_type *sy_named_type(const sy_known_types *known, const sy_type *type);
/* The number of elements of a tuple type that has a fixed one; otherwise -1. */
int32_t sy_tuple_length(const sy_known_types *known, const sy_type *type);
/* Whether a tuple type is concrete, with one type for all its elements. */
bool sy_tuple_is_uniform(const sy_type *tuple);
/* Whether all values of the type dispatch alike. */
bool sy_is_exact(const sy_known_types *known, const sy_type *type);
/* Whether it is a concrete struct or tuple whose fields never change. */
bool sy_is_immutable(const sy_type *type);

sy_estimate sy_estimate_type(sy_analysis *analysis, const sy_type *type);
sy_estimate sy_estimate_constant(sy_analysis *analysis, sy_any value);
sy_estimate sy_estimate_bool(sy_analysis *analysis, bool value);
sy_estimate sy_estimate_tuple(sy_analysis *analysis, const sy_estimate *items, uint32_t count);
/* An instance of an immutable type, given all its fields. */
sy_estimate sy_estimate_struct(sy_analysis *analysis, const sy_type *type, const sy_estimate *items,
                               uint32_t count);
/* A field, counted from 0, of a concrete type or a tuple of fixed length. */
sy_estimate sy_estimate_field(sy_analysis *analysis, const sy_estimate *object, uint32_t index);
sy_estimate sy_estimate_join(sy_analysis *analysis, const sy_estimate *left,
                             const sy_estimate *right);
sy_estimate sy_estimate_meet(sy_analysis *analysis, const sy_estimate *value, const sy_type *type);
bool sy_estimate_equal(const sy_estimate *left, const sy_estimate *right);
uint64_t sy_estimate_hash(const sy_estimate *estimate);
/* Whether it says more than its type does. */
bool sy_estimate_is_refined(sy_analysis *analysis, const sy_estimate *estimate);

static inline bool sy_is_bottom(const sy_type *type) {
    return type->form == SY_FORM_BOTTOM;
}

/* The type that is the estimate's constant, or NULL. */
static inline const sy_type *sy_constant_type(sy_any constant) {
    return constant.type && constant.type->flags & SY_TYPE_KIND ? constant.as_type : NULL;
}

#endif
