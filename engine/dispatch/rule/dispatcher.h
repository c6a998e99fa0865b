/*
 * Dispatchers: hidden methods, one for each exact signature whose call is more than
 * a jump into one method. Their code tests values, fills in defaults and ENTERs the
 * real methods, so the compiler treats all of that as it treats any other code.
 *
 * Besides plain calls they answer *steps*, which prelude/rules/delegation.jl makes:
 *
 *     position(Val(mode), passed, callee, keywords, arguments...)
 *
 * The type of `position` says how far the call has come and which methods are left.
 * `passed` has a Bool for each of them that values decide on: whether it applied
 * to the original call.
 * Once containers have been opened, the contents of `keywords` and of each argument
 * follow, so that their types are part of the signature too.
 */
#ifndef SY_DISPATCH_RULE_DISPATCHER_H
#define SY_DISPATCH_RULE_DISPATCHER_H

#include "engine/dispatch/rule/code_builder.h"
#include "engine/dispatch/rule/method_error.h"
#include "engine/dispatch/rule/selection.h"

typedef enum {
    SY_STAGE_ENTRY,       /* nothing has run */
    SY_STAGE_AFTER_PROTO, /* only the proto has */
    SY_STAGE_ORIGINAL,    /* a method has, on the arguments that the methods were chosen by */
    SY_STAGE_HANDED,      /* a method has, on others */
    SY_STAGE_COUNT
} sy_stage;

typedef enum {
    SY_MODE_SAME,  /* run, on the arguments that the last method had */
    SY_MODE_OTHER, /* run, on others */
    SY_MODE_ASK,   /* @has_next_method() */
    SY_MODE_WHICH, /* give the Method that would run, or the sy_call_failure as an Int */
    SY_MODE_COUNT
} sy_mode;

typedef struct {
    sy_builder builder;
    sy_selection *selection;
    sy_stage stage;
    sy_mode mode;

    sy_call_shape shape;
    bool is_opened;
    sy_operand callee, keywords, keyword_contents, passed;
    sy_operand arguments, contents; /* add a position, from 1, for the variable that holds one */
    /* The methods left, by their places; negative where `passed` has to be consulted. */
    int64_t *places;
    uint32_t place_count;

    sy_method *origin; /* the first method entered, preferably one of the user's */
} sy_dispatcher;

/* The methods that may follow one that is entered. */
typedef struct {
    sy_stage stage;
    sy_any *places;
    sy_operands passed;
    uint32_t count, capacity;
} sy_followers;

/* A candidate's parameters, all with values. */
typedef struct {
    sy_operands positional; /* from the callee to the rest's tuple */
    sy_operands named;      /* the first few declared keywords */
    sy_operand keywords;
} sy_filling;

static inline bool sy_dispatcher_delegates(const sy_dispatcher *dispatcher) {
    return dispatcher->stage >= SY_STAGE_ORIGINAL;
}

static inline bool sy_dispatcher_runs(const sy_dispatcher *dispatcher) {
    return dispatcher->mode == SY_MODE_SAME || dispatcher->mode == SY_MODE_OTHER;
}

/* delegation.c */

bool sy_is_chain_position(const sy_type *callee);
/* Reads a step's signature into the dispatcher. Leaves `shape.count` 0 if it is no step's. */
bool sy_step_read(sy_dispatcher *dispatcher, const sy_type *signature);
/* Returns the result of a step with the dispatcher's call, opening its containers if asked. */
void sy_step_forward(sy_dispatcher *dispatcher, sy_stage stage, bool open);
/* What a method that delegates gets as its last static parameter. */
sy_operand sy_step_chain(sy_dispatcher *dispatcher, const sy_followers *followers);
/* Whether the types show a container among the arguments or keywords. Sets `shape.containers`. */
bool sy_step_find_containers(sy_dispatcher *dispatcher, const sy_type *const *arguments,
                             bool *found);
/* An instance of Val{value}. */
sy_operand sy_builder_val(sy_builder *builder, sy_any value);

/* dispatcher.c */

/* Jumps to `fails` unless the call passes the candidate's tests. */
void sy_dispatcher_test(sy_dispatcher *dispatcher, const sy_candidate *candidate, sy_label *fails);
/* With `checked`, also works out the keywords' defaults where there is a type to test them for. */
sy_filling sy_dispatcher_fill(sy_dispatcher *dispatcher, const sy_candidate *candidate,
                              bool checked);
void sy_dispatcher_test_defaults(sy_dispatcher *dispatcher, const sy_candidate *candidate,
                                 const sy_filling *filling, sy_label *fails);
/* Adds a follower. `passed` is NULL if it surely applied to the original call. */
void sy_dispatcher_follow(sy_dispatcher *dispatcher, sy_followers *followers,
                          const sy_candidate *candidate, const sy_operand *passed);

/* Each of these ends a path through the code, as the dispatcher's mode requires. */
void sy_dispatcher_enter(sy_dispatcher *dispatcher, const sy_candidate *candidate,
                         const sy_filling *filling, const sy_followers *followers);
void sy_dispatcher_fail(sy_dispatcher *dispatcher, bool is_ambiguous);
void sy_dispatcher_answer(sy_dispatcher *dispatcher, sy_any value);

/* The whole code, for the selection's candidates: see dispatcher_*.c. */

void sy_dispatcher_contest(sy_dispatcher *dispatcher);
void sy_dispatcher_chain(sy_dispatcher *dispatcher);

#endif
