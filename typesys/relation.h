/* Relations between types. Each ends at a work limit, with SY_FAULT_LIMIT. */
#ifndef SY_TYPESYS_RELATION_H
#define SY_TYPESYS_RELATION_H

#include "typesys/type.h"

bool sy_types_subtype(sy_query *query, const sy_type *left, const sy_type *right);
bool sy_types_equal(sy_query *query, const sy_type *left, const sy_type *right);
/* Julia's `===`: the same spelling, wherever the variables were declared. */
bool sy_types_identical(sy_query *query, const sy_type *left, const sy_type *right);

/*
 * `left <: signature`, also giving the static parameters: one entry in
 * `statics` for each outer `where` of `signature`, outermost first, NULL where
 * the match leaves it undefined.
 */
bool sy_types_match(sy_query *query, const sy_type *left, const sy_type *signature,
                    const sy_type **statics);

/* Holds every common subtype, and may hold more. */
const sy_type *sy_types_intersect(sy_query *query, const sy_type *left, const sy_type *right);
/* Julia's typejoin. */
const sy_type *sy_types_join(sy_query *query, const sy_type *left, const sy_type *right);
/* Julia's Base.morespecific. */
bool sy_types_more_specific(sy_query *query, const sy_type *left, const sy_type *right);

/* `type` with each value-dependent part replaced by the plain type that it constrains. */
const sy_type *sy_types_nominal(sy_query *query, const sy_type *type);

#endif
