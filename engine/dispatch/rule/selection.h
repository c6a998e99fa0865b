/*
 * A selection: the methods that could take a call, and how each fits the types of
 * its arguments. Everything here needs the engine's lock, and answers for the
 * thread's world.
 */
#ifndef SY_DISPATCH_RULE_SELECTION_H
#define SY_DISPATCH_RULE_SELECTION_H

#include "engine/dispatch/table/declaration.h"

/* What is known of a call from its types. */
typedef struct {
    uint32_t count;
    const sy_type *const *types; /* from the callee's on; for a container, that of its contents */
    const bool *containers;      /* which arguments are containers; NULL if none is */
    const sy_type *keywords;     /* a NamedTuple type with fields, or NULL */
} sy_call_shape;

/* Why a method is passed over. */
typedef enum {
    SY_REASON_NONE,
    SY_REASON_ARITY,
    SY_REASON_TYPE,            /* of an argument or keyword */
    SY_REASON_DISAGREEMENT,    /* with earlier arguments, about a static parameter */
    SY_REASON_CONTAINER,       /* an Rw parameter got none */
    SY_REASON_UNKNOWN_KEYWORD, /* the method lacks it */
    SY_REASON_MISSING_KEYWORD, /* the call lacks it */
    SY_REASON_VALUE,           /* outside a Within or an Is */
    SY_REASON_PREDICATE,
    SY_REASON_DEFAULT, /* a default value is not of its parameter's type */
    SY_REASON_TOO_NEW,
    SY_REASON_OUTRANKED,
    SY_REASON_AMBIGUOUS
} sy_reason;

/* An argument of a call, and a type that it must have. */
typedef struct {
    uint32_t position;        /* the callee's is 0, which also stands for no one argument */
    const sy_symbol *keyword; /* NULL for a positional argument */
    const sy_type *expected;
    const sy_type *known; /* what the call's types say of it */
} sy_demand;

typedef struct {
    sy_reason reason;
    sy_demand demand;
} sy_misfit;

typedef struct {
    sy_method *method;
    uint64_t place;        /* in the order of definition, among this selection's methods */
    uint32_t depth;        /* how many extensions lie between the callee and the method's own */
    const sy_type *callee; /* the type of the method's own */

    /* Set by fitting. */
    sy_misfit misfit;
    const sy_type **statics; /* NULL where undefined */
    sy_demand *tests;        /* what the types leave to be settled by values */
    uint32_t test_count, test_capacity;

    /* Set for a chain. */
    uint32_t tier;
    bool is_tied;

    uint32_t passed_field; /* in a step: the field of `passed` about it, from 1; or 0 */
} sy_candidate;

/* A table that an answer was read from, and the calls that it was about. */
typedef struct sy_watch {
    sy_table *table;
    const sy_type *signature; /* NULL for all */
    struct sy_watch *next;
} sy_watch;

typedef struct sy_selection {
    sy_thread *thread;
    sy_query query; /* whoever started the selection checks it for a fault at the end */

    const struct sy_rule *rule;
    sy_table *table;
    sy_candidate *candidates; /* in the order of definition */
    uint32_t count, capacity;
    sy_candidate proto; /* its method is NULL if there is none */

    sy_watch *watches;
    sy_age since; /* the last world in which anything that was read changed */
} sy_selection;

void sy_selection_start(sy_selection *selection, sy_thread *thread);

/*
 * Gathers the methods of `callee` that calls within `signature` could run, and
 * perhaps others. With a NULL signature, or for a chain, it gathers them all.
 */
bool sy_selection_gather(sy_selection *selection, const sy_type *callee, const sy_type *signature);

/* Sets a candidate's misfit, or its statics and tests. False only on an error. */
bool sy_selection_fit(sy_selection *selection, sy_candidate *candidate, const sy_call_shape *shape);
void sy_selection_drop_misfits(sy_selection *selection);

/*
 * Gathers and fits, and leaves the contestants or the chain. If `as` is not NULL,
 * only methods that take every call within it count.
 */
bool sy_selection_choose(sy_selection *selection, const sy_call_shape *shape, const sy_type *as);
/* The same for all calls within `as` together, whose tests must thus be settled by types. */
bool sy_selection_choose_covering(sy_selection *selection, const sy_type *as);

/* The candidate that is first in a chain and not tied, or that precedes each other; or NULL. */
const sy_candidate *sy_selection_winner(sy_selection *selection);

/* A type of the candidate's declaration, with its static parameters filled in. */
const sy_type *sy_candidate_type(sy_query *query, const sy_candidate *candidate,
                                 const sy_type *declared);

typedef enum { SY_NEVER, SY_SOMETIMES, SY_ALWAYS } sy_certainty;

/* Whether values of type `known` are of type `expected`. */
sy_certainty sy_certainty_of(sy_query *query, const sy_type *known, const sy_type *expected);
/* Whether testing a value for a type may run a predicate. */
bool sy_type_has_predicate(const sy_type *type);

#endif
