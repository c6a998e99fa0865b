/* What even the heap can do with exceptions. Each throwing function returns SY_NO_VALUE. */
#ifndef SY_HEAP_THROW_H
#define SY_HEAP_THROW_H

#include "engine/heap/engine.h"

/* Throws, and starts a new trace. */
sy_any sy_throw(sy_thread *thread, sy_any exception);
/* These three allocate nothing. The last also sets `cancelled`. */
sy_any sy_throw_out_of_memory(sy_thread *thread);
sy_any sy_throw_stack_overflow(sy_thread *thread);
sy_any sy_throw_cancellation(sy_thread *thread);

/* A thread's exception, set aside while work goes on whose own failure must not show. */
typedef struct {
    sy_any exception;
    struct sy_trace *trace;
    bool cancelled;
} sy_quiet;

sy_quiet sy_quiet_begin(sy_thread *thread);
/* A cancellation that the work took is asked for again. */
void sy_quiet_end(sy_thread *thread, sy_quiet quiet);

#endif
