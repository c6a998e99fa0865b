/*
 * What running something involves, as two types that must not be mixed.
 *
 * Effects are facts: correct code relies on them, so one that is false must hold
 * on every run, and a doubt makes it true. Hints describe the usual run and only
 * steer what is inlined, deferred or reported; any value gives correct code.
 */
#ifndef SY_JIT_INFERENCE_EFFECTS_H
#define SY_JIT_INFERENCE_EFFECTS_H

#include <stdbool.h>

/*
 * `may_assign` and `may_define` speak of the runs that return. Whoever catches an
 * exception must assume that anything has happened.
 */
typedef struct {
    bool is_visible; /* it may throw, change something or not end */
    bool may_assign; /* to a global */
    bool may_define; /* anything that starts a new world */
} sy_effects;

#define SY_ANY_EFFECTS ((sy_effects){true, true, true})

/* These leave out what happens on the way to an error. */
typedef struct {
    bool is_dynamic;   /* a dynamic call, or a builtin on operands of unknown type */
    bool calls_native; /* such as output */
    bool allocates;    /* storage for an array */
    bool grows;        /* the same, but only in a @noinline function, so presumably seldom */
    bool loops;        /* or recurses */
} sy_hints;

static inline void sy_effects_add(sy_effects *to, sy_effects more) {
    to->is_visible |= more.is_visible;
    to->may_assign |= more.may_assign;
    to->may_define |= more.may_define;
}

static inline void sy_hints_add(sy_hints *to, sy_hints more) {
    to->is_dynamic |= more.is_dynamic;
    to->calls_native |= more.calls_native;
    to->allocates |= more.allocates;
    to->grows |= more.grows;
    to->loops |= more.loops;
}

/* Whether much of the time goes to the runtime, where the compiler cannot see. */
static inline bool sy_hints_are_heavy(sy_hints hints) {
    return hints.is_dynamic || hints.calls_native;
}

/* Whether the code likely holds call sites, and so may be compiled again for what they see. */
static inline bool sy_hints_may_improve(sy_hints hints) {
    return sy_hints_are_heavy(hints) || hints.allocates || hints.grows;
}

#endif
