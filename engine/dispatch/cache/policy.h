/*
 * The policy: when code is compiled, and how far the compiler goes with it.
 *
 * Every threshold is in the table below. Changing one changes speed and memory,
 * never what a program means. The decisions that need the compiler's own records
 * are in jit/policy.c, jit/inference/inlining.c and jit/emit/call_form.c.
 */
#ifndef SY_DISPATCH_CACHE_POLICY_H
#define SY_DISPATCH_CACHE_POLICY_H

#include "engine/dispatch/table/method.h"

/* A cost is roughly a count of instructions. */
enum {
    /*
     * Leaving the interpreter. A call adds its loop turns and the calls made below it to
     * its specialization's heat, but no more than a step, so that a caller gets hot before
     * the small methods that it will inline.
     */
    SY_HOT_TURNS = 2000, /* of loops, after which a frame moves to machine code */
    SY_HOT_WORK = 60000, /* the heat at which a method that waited is compiled */
    SY_HOT_STEP = 400,

    /* Staying in the interpreter */
    SY_SPECIALIZATION_LIMIT = 2048,      /* of one method; nothing is kept of further ones */
    SY_COMPILED_STATEMENT_LIMIT = 20000, /* of a function or a loop */
    SY_COMPILED_OPERAND_LIMIT = 256,     /* of one call */
    SY_LIVE_LIMIT = 4 * 1000 * 1000,     /* live registers, summed over the blocks */

    /* Compiling again */
    SY_SAMPLE_PERIOD = 1021,            /* calls through sites, for each one that is sampled */
    SY_SAMPLES_BEFORE_RECOMPILING = 32, /* of a function; each generation takes twice as many */
    SY_GENERATION_LIMIT = 8,

    /* Guessing */
    SY_SEEN_LIMIT = 256,         /* signatures that a call remembers */
    SY_GUESS_COST_LIMIT = 4000,  /* of all the guesses at one call */
    SY_TRUSTING_GENERATIONS = 4, /* those in which a wrong guess leaves the frame */
    SY_WRONG_GUESS_LIMIT = 2,    /* after which a call keeps a site */

    /* Costs */
    SY_CALL_COST = 6,
    SY_DYNAMIC_COST = 12,
    SY_LOOP_COST = 8,
    SY_GLOBAL_COST = 2,
    SY_CATCH_COST = 40,
    SY_ERROR_PATH_DISCOUNT = 8, /* divides the cost of a block that ends in an error */

    /* Inlining */
    SY_INLINE_COST = 50,
    SY_MARKED_INLINE_COST = 3000, /* with @inline */
    SY_INLINE_DEPTH = 60,
    SY_RECURSIVE_INLINE_COST = 60,
    SY_RECURSIVE_INLINE_DEPTH = 3,
    SY_RECURSIVE_INLINE_SIZE = 450, /* statements, past which recursion is not unrolled */
    SY_EARLY_COST = 16,             /* of a block of a base case that callers try themselves */
    SY_EARLY_BLOCKS = 32,           /* of a function with such a base case */
    SY_UNIT_FUNCTION_LIMIT = 200,   /* past which callees wait until they are called */

    /* Planning a call */
    SY_CASE_LIMIT = 8,                 /* combinations of union members */
    SY_PRELUDE_MATCH_LIMIT = 4,        /* of the prelude's methods, for abstract arguments */
    SY_GUARD_LIMIT = 4,                /* methods to bind behind guards before the call has run */
    SY_SPREAD_LIMIT = 64,              /* elements of a splatted tuple */
    SY_CONSTANT_STATEMENT_LIMIT = 400, /* of a method that is inferred again for constants */
    SY_CONSTANT_RESULT_LIMIT = 512,    /* such results that one method keeps */

    /* Making inference end */
    SY_INFERENCE_DEPTH_LIMIT = 120,   /* frames */
    SY_INFERENCE_FRAME_LIMIT = 50000, /* in one analysis */
    SY_INPUT_GROWTH_LIMIT = 4,        /* frames of one method whose inputs did not shrink */
    SY_INPUT_SIZE_LIMIT = 5000,       /* of the inputs' types together */
    SY_LOOP_CHANGE_LIMIT = 16,        /* of a loop's head, before what changes becomes Any */
    SY_REVISION_LIMIT = 8             /* passes over a recursion, likewise */
};

/*
 * Whether a method is compiled at its first miss, rather than once it is hot. `is_wanted` says
 * that the call is a host's, through a site or a pointer.
 */
static inline bool sy_policy_compiles_at_once(const sy_thread *thread, const sy_method *method,
                                              bool is_wanted) {
    const sy_settings *settings = &thread->engine->settings;
    if (!settings->jit_level || !method->code || thread->is_loading_prelude ||
        method->code->flags & SY_CODE_NOSPECIALIZE)
        return false;
    return !method->is_prelude && (is_wanted || settings->is_eager);
}

#endif
