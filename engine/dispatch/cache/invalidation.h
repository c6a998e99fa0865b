/* The log of compiled specializations that ended, kept only while the engine is inspected. */
#ifndef SY_DISPATCH_CACHE_INVALIDATION_H
#define SY_DISPATCH_CACHE_INVALIDATION_H

#include "engine/dispatch/table/method.h"

typedef enum {
    SY_CAUSE_BINDING, /* a global changed its owner, its declared type or its constant value */
    SY_CAUSE_DEFINITION,
    SY_CAUSE_DELETION,
    SY_CAUSE_IMPLEMENTATION
} sy_cause_kind;

typedef struct {
    sy_cause_kind kind;
    const sy_method *method; /* that was defined or deleted */
    const sy_type *type;     /* that came to implement a protocol */
} sy_cause;

/* The chain of dependents runs from the specialization's validity along `ended_by`. */
typedef struct {
    sy_cause cause;
    sy_age world; /* the first in which it no longer holds */
    const sy_specialization *specialization;
} sy_invalidation;

/* Hears that a specialization's validity has ended. Never fails. */
void sy_specialization_ended(sy_thread *thread, sy_specialization *specialization);

/* Oldest first. Needs the engine's lock. */
const sy_invalidation *sy_invalidations(const sy_engine *engine, uint32_t *count);

#endif
