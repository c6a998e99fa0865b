/*
 * Questions about methods by their types. Each answers for the thread's world, and
 * takes the engine's lock itself. A signature is one that sy_signature_make() gives.
 */
#ifndef SY_DISPATCH_EXPLAIN_REFLECTION_H
#define SY_DISPATCH_EXPLAIN_REFLECTION_H

#include "engine/dispatch/explain/explain.h"

/*
 * The methods that calls within a signature may run, the more specific first.
 * `with_ambiguous` adds those that only an ambiguity keeps from running.
 */
bool sy_methods_matching(sy_thread *thread, const sy_type *signature, bool with_ambiguous,
                         sy_fact_list *methods);

/* The most specific of the methods that take every call within a signature. */
bool sy_method_covering(sy_thread *thread, const sy_type *signature, sy_choice *choice);

/* Such as Vector{Union{}}, where Vector{<:Real} and Vector{<:String} meet. */
bool sy_type_has_bottom_parameter(const sy_type *type);
/*
 * The signature in which two methods are ambiguous, or Union{} if they are not. One with
 * a bottom parameter counts only `through_bottom`. NULL on error.
 */
const sy_type *sy_methods_ambiguity(sy_thread *thread, const sy_method *a, const sy_method *b,
                                    bool through_bottom);

/* Appends every method of every table, tables one after another; the prelude's as far as loaded. */
bool sy_methods_all(sy_thread *thread, sy_fact_list *methods);
/* Appends the methods that may share a call with `method`: those to try for an ambiguity. */
bool sy_methods_near(sy_thread *thread, const sy_method *method, bool through_bottom,
                     sy_fact_list *methods);
/* Appends the specializations of `method`, interpreted or compiled. */
bool sy_method_specializations(sy_thread *thread, const sy_method *method, sy_fact_list *made);

#endif
