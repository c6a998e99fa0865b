/*
 * Explains a call: which method runs, and why each of the others does not. The
 * text of a MethodError and the inspector are both built on this.
 *
 * Each function answers for the thread's world, and takes the engine's lock itself.
 */
#ifndef SY_DISPATCH_EXPLAIN_EXPLAIN_H
#define SY_DISPATCH_EXPLAIN_EXPLAIN_H

#include "engine/dispatch/cache/invoke.h"
#include "engine/dispatch/rule/selection.h"
#include "engine/object/text.h"

typedef struct {
    sy_method *method;
    sy_misfit misfit;       /* its reason is SY_REASON_NONE for the method that runs */
    const sy_method *rival; /* that outranks it, if one can be named */
    bool is_too_new;        /* defined after the thread's world */
    const bool *mismatched; /* for each parameter, from the callee to the rest */
    uint32_t matched;       /* how many arguments suit their parameters */
} sy_verdict;

typedef struct {
    const struct sy_rule *rule;
    sy_choice choice;
    sy_verdict *verdicts; /* for the proto and every method, in the order of definition */
    uint32_t count;
    const sy_type *settling; /* a signature that would end an ambiguity, or NULL */
} sy_explanation;

/*
 * `failure` is how the call is known to have failed, or SY_FAILURE_NONE to find out.
 * After a call that matched nothing, no predicate is run again.
 */
bool sy_call_explain(sy_thread *thread, sy_call_parts call, sy_call_failure failure,
                     sy_explanation *explanation);

/* `f(x::Int64; k) where T`. With a verdict, mismatched parameters are marked instead of named. */
void sy_text_method(sy_text *text, const sy_method *method, const sy_verdict *verdict);
/* `@ Main file.jl:3`. */
void sy_text_method_place(sy_text *text, const sy_method *method);
/* `f(::Int64, ::String; k::Bool)`, for a signature and a NamedTuple type or NULL. */
void sy_text_signature(sy_text *text, const sy_type *signature, const sy_type *keywords);
/* Why a method is passed over, or wins, as a phrase. */
void sy_text_verdict(sy_text *text, const sy_explanation *explanation, const sy_verdict *verdict);

#endif
