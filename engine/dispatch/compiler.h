/*
 * All that the engine asks of the compiler, which jit/ provides.
 *
 * Each function takes the engine's lock itself. Code that the compiler declines
 * stays interpreted, and that is no error.
 */
#ifndef SY_DISPATCH_COMPILER_H
#define SY_DISPATCH_COMPILER_H

#include "engine/dispatch/site.h"

/* An interpreted frame moves to machine code after this many loop turns. */
enum { SY_HOT = 2000 };

/*
 * The prelude's methods are interpreted until a specialization's heat reaches
 * SY_HOT_WORK. A call adds its loop turns and the calls made below it, up to
 * SY_HOT_STEP, so a caller gets hot before the small methods that it will inline.
 */
enum { SY_HOT_WORK = 60000, SY_HOT_STEP = 400 };

/*
 * Compiles and publishes a specialization for an exact lookup that has a match,
 * or finds the compiled one that is there. Gives NULL in `*made` if it declines.
 */
bool sy_compiler_specialize(sy_thread *thread, sy_lookup *lookup, sy_specialization **made);

typedef enum {
    SY_RESUME_DECLINED,
    SY_RESUME_FINISHED, /* `*result` is the frame's result, or no value if it threw */
    SY_RESUME_PAUSED    /* `*statement` and `registers` say where the interpreter goes on */
} sy_resume_outcome;

/* Takes over an interpreted frame that is about to run the loop head `*statement`. */
sy_resume_outcome sy_compiler_resume(sy_thread *thread, const sy_code *code, sy_any *registers,
                                     uint32_t *statement, sy_any *result);

/* One in about every SY_SAMPLE_PERIOD calls through sites that have an owner. Never fails. */
enum { SY_SAMPLE_PERIOD = 1021 };
void sy_compiler_site_sampled(sy_thread *thread, sy_call_site *site);

/* The inferred result of calls within a signature. Works with the JIT off. */
const sy_type *sy_compiler_return_type(sy_thread *thread, const sy_type *signature);

/* Call it after the heap's last finalizer has run. */
void sy_compiler_close(sy_engine *engine);

#endif
