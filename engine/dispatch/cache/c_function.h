/*
 * A C function that calls a function of the engine's: what the compiler needs to
 * make its machine code, and the routines that this code falls back on.
 *
 * The code enters as sy_thread_enter_quickly() does, calls what the signature runs
 * in `thread->world`, and leaves with sy_thread_leave_quickly(). Its address never
 * changes, so what the signature runs is a *body* of its own, one for each recent
 * range of worlds.
 *
 * The routines take and give a *word* for each C value: its bits in the low end,
 * and anything above them. They always return outside the engine.
 */
#ifndef SY_DISPATCH_CACHE_C_FUNCTION_H
#define SY_DISPATCH_CACHE_C_FUNCTION_H

#include "engine/dispatch/cache/site.h"

enum { SY_C_PARAMETER_LIMIT = 32, SY_C_WORD_LIMIT = SY_C_PARAMETER_LIMIT + 2, SY_C_BODY_LIMIT = 4 };

typedef enum {
    SY_C_SCALAR,    /* a primitive of up to 8 bytes */
    SY_C_POINTER,   /* to an inline form, or NULL by mistake */
    SY_C_AGGREGATE, /* any other plain value; its word is its address */
    SY_C_MEMORY,    /* a pointer that the callee gets as a Memory, or as nothing if it is NULL */
    /* C does not pass these two. The callee gets each as a Memory. */
    SY_C_RESULT, /* the place for a result that is an aggregate */
    SY_C_LOAN    /* a cell whose value changes when the call ends; it has no word */
} sy_c_kind;

/*
 * A call's loan has the cell `thread->loans[thread->loan_depth++ % SY_LOAN_DEPTH]`. Calls that are
 * nested so deeply that they share one only end each other's loans early.
 */

typedef struct {
    const sy_type *type; /* of what the callee gets; NULL for a pointer that is ignored */
    sy_c_kind kind;
} sy_c_parameter;

/* It never changes once it is in a list. */
typedef struct sy_c_body {
    const sy_validity *validity;
    void *address;        /* of the rest of the C function, from after its entry; or NULL */
    bool is_wait_free;    /* it may run as a guest, and its result needs no conversion */
    const void *compiled; /* the compiler's */
    const struct sy_c_body *next;
} sy_c_body;

typedef struct sy_c_function sy_c_function;

struct sy_c_function {
    sy_engine *engine;
    sy_any callee;
    const sy_type *signature; /* exact: the callee and the parameters that are not ignored */
    const sy_type *result;    /* a primitive of up to 8 bytes, or else Nothing */
    sy_any failure;           /* what C is given after an error; of C's type for the result */
    /*
     * It is for C that the program has called. It enters as a nested call, and leaves an error in
     * flight for that call to throw. Until then it only returns `failure`.
     */
    bool is_callback;
    uint32_t parameter_count;
    const sy_c_parameter *parameters;

    _Atomic(const sy_c_body *) bodies; /* the latest first; replaced under the engine's lock */

    /* After a refused quick entry: enters as a guest and gives a wait-free body's code, or NULL. */
    void *(*enter_as_guest)(sy_thread *thread, sy_c_function *function, uintptr_t frame);
    /* Makes the whole call, when the quick entry was refused. */
    uint64_t (*call)(sy_c_function *function, const uint64_t *words);
    /* Makes the call after a quick entry, when the compiled code does not serve. */
    uint64_t (*call_inside)(sy_thread *thread, sy_c_function *function, const uint64_t *words);
    /* Converts a result of another type, or with no value reports the exception in flight. */
    uint64_t (*finish)(sy_thread *thread, sy_c_function *function, sy_any result);

    void *compiled; /* the compiler's */
};

/* The body for a world, or NULL. The thread must be inside. */
static inline const sy_c_body *sy_c_body_in(const sy_c_function *function, sy_age world) {
    const sy_c_body *body = atomic_load_explicit(&function->bodies, memory_order_acquire);
    while (body && !sy_validity_holds(body->validity, world))
        body = body->next;
    return body;
}

#endif
