/* Calls that name a signature, and the question of what a call would run. */
#ifndef SY_DISPATCH_CACHE_INVOKE_H
#define SY_DISPATCH_CACHE_INVOKE_H

#include "engine/dispatch/rule/method_error.h"

/* The builtins `__invoke(keywords, f, types, arguments...)` and `applicable(f, arguments...)`. */
sy_any sy_call_invoke(sy_thread *thread, const sy_any *arguments, uint32_t count);
sy_any sy_call_applicable(sy_thread *thread, const sy_any *arguments, uint32_t count);

/* The method that runs, or else how the call fails. */
typedef struct {
    sy_method *method;
    sy_call_failure failure;
} sy_choice;

/* Runs no method, but does run the predicates and defaults that the call would. */
bool sy_call_choose(sy_thread *thread, sy_call_parts call, sy_choice *choice);

/* The module of the method that a call runs; Main if it has none. */
struct sy_module *sy_call_defining_module(sy_thread *thread, const sy_any *arguments,
                                          uint32_t count);

#endif
