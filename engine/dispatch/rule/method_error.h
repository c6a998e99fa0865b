/* Calls that fail: how they did, and the MethodError that says so. */
#ifndef SY_DISPATCH_RULE_METHOD_ERROR_H
#define SY_DISPATCH_RULE_METHOD_ERROR_H

#include "engine/dispatch/table/method.h"

/* A MethodError's `failure` field. 0 is also that of one made by a program. */
typedef enum {
    SY_FAILURE_NO_MATCH,
    SY_FAILURE_AMBIGUOUS,
    SY_FAILURE_NO_NEXT, /* these two of @next_method */
    SY_FAILURE_AMBIGUOUS_NEXT,
    SY_FAILURE_NONE
} sy_call_failure;

static inline bool sy_failure_is_ambiguous(sy_call_failure failure) {
    return failure == SY_FAILURE_AMBIGUOUS || failure == SY_FAILURE_AMBIGUOUS_NEXT;
}

/* MethodError's fields, as method_error.jl declares them. */
enum {
    SY_METHOD_ERROR_CALLEE,
    SY_METHOD_ERROR_ARGUMENTS,
    SY_METHOD_ERROR_WORLD,
    SY_METHOD_ERROR_KEYWORDS,
    SY_METHOD_ERROR_FAILURE,
    SY_METHOD_ERROR_FIELD_COUNT
};

/* A call with its keywords set apart. */
typedef struct {
    sy_any keywords;         /* a NamedTuple, empty if there are none */
    const sy_any *arguments; /* from the callee on */
    uint32_t count;
} sy_call_parts;

sy_call_parts sy_call_of(const sy_thread *thread, const sy_any *arguments, uint32_t count);

/* Of an exact lookup without a match. */
static inline sy_call_failure sy_failure_of(const sy_lookup *lookup) {
    return lookup->is_ambiguous ? SY_FAILURE_AMBIGUOUS : SY_FAILURE_NO_MATCH;
}

/* `arguments` is a tuple, or for `invoke` a tuple type. */
sy_any sy_method_error_make(sy_thread *thread, sy_call_failure failure, sy_any callee,
                            sy_any keywords, sy_any arguments);
sy_any sy_throw_method_error(sy_thread *thread, sy_call_failure failure, sy_call_parts call);

/* Allocates nothing. */
bool sy_method_error_is_ambiguous(sy_any error);
/* The text that `showerror` gives for a MethodError. */
sy_any sy_method_error_text(sy_thread *thread, sy_any error);

#endif
