/*
 * The policy: when code is compiled, and how far the compiler goes with it.
 *
 * At the default level code climbs three steps, each when the time that it has spent
 * on one is about what the next costs. It is interpreted; then compiled quickly, at a
 * tenth of the cost of optimizing; then optimized, on another thread if that is allowed.
 * A call that took long and is made twice more will likely be made often. Its third run
 * is *settling*: whatever it reaches gets its final code without further counting.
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
    SY_HOT_TURNS = 500,  /* of loops, after which a frame moves to machine code */
    SY_HOT_WORK = 15000, /* the heat at which a method that waited is compiled */
    SY_HOT_STEP = 1000,
    SY_LOADING_PATIENCE =
        64,                  /* multiplies turns and heat in a transaction, which loads code once */
    SY_LOOPING_TURNS = 16,   /* past which a call adds all of its work */
    SY_SETTLING_WORK = 1000, /* the heat at which a settling call compiles the prelude's methods */

    /* Leaving quick code. A tick is one of its instructions, about a quarter of a nanosecond. */
    SY_TICK_PERIOD = 400 * 1000, /* ticks, for each sample */
    SY_TICKS_PER_CALL = 24,
    SY_OPTIMIZING_SAMPLES = 30, /* what optimizing a function takes, and one for each instruction */
    SY_BACKGROUND_DISCOUNT = 32, /* divides that time where another thread can spend it */
    SY_LONG_CALL_SAMPLES = 50,   /* after which a call's third run is settling */
    SY_BACKGROUND_SIZE = 400,    /* instructions, past which a waiting caller uses a thread */

    /* Staying in the interpreter */
    SY_SPECIALIZATION_LIMIT = 2048,      /* of one method; nothing is kept of further ones */
    SY_COMPILED_STATEMENT_LIMIT = 20000, /* of a function or a loop */
    SY_COMPILED_OPERAND_LIMIT = 256,     /* of one call */
    SY_LIVE_LIMIT = 4 * 1000 * 1000,     /* live registers, summed over the blocks */

    /* Compiling again */
    SY_SAMPLE_PERIOD = 1021,            /* calls through sites, for each one that is sampled */
    SY_SAMPLES_BEFORE_RECOMPILING = 32, /* at least; each generation takes twice as many */
    SY_SITE_SAMPLES_PER_SAMPLE = 8,     /* whose guesses would save the time of one of quick code */
    SY_GENERATION_LIMIT = 8,

    /* Guessing */
    SY_SEEN_LIMIT = 256,         /* signatures that a call remembers */
    SY_GUESS_COST_LIMIT = 4000,  /* of all the guesses at one call */
    SY_GUESS_SIZE = 60,          /* the instructions that a guess is expected to add */
    SY_GUESSED_WAY_LIMIT = 4,    /* guesses, past which one with dynamic calls is not inlined */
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
    SY_LANE_COST = 6,             /* more in optimized code, for each lane that a call would pass */
    SY_LOOP_INLINE_COST = 50,     /* more again in a loop */
    SY_GENEROUS_INLINE_SIZE = 20000, /* statements, past which those two no longer count */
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
    SY_UNROLLED_LIMIT = 64,            /* elements of a splatted iterator */
    SY_EVALUATION_STEPS = 2000,        /* statements that a call on constants is followed for */
    SY_EVALUATION_DEPTH = 40,          /* of the calls within it */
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

/* The prelude's methods, and those marked @nospecialize, are compiled only when they are hot. */
static inline bool sy_policy_may_compile_at_once(const sy_thread *thread, const sy_method *method) {
    return thread->engine->settings.jit_level > 0 && method->code && !method->is_prelude &&
           !(method->code->flags & SY_CODE_NOSPECIALIZE) && !thread->is_loading_prelude;
}

/* The heat at which an interpreted method is compiled now. */
static inline uint32_t sy_policy_hot_work(const sy_thread *thread) {
    if (thread->is_settling) return SY_SETTLING_WORK;
    return thread->transaction_world ? SY_HOT_WORK * SY_LOADING_PATIENCE : SY_HOT_WORK;
}

/* `@allocated` must see the code that a warm call runs. */
static inline bool sy_policy_is_settling(const sy_thread *thread) {
    return thread->is_settling || thread->measurements;
}

/* The tier for code that leaves the interpreter now. */
static inline sy_tier sy_policy_first_tier(const sy_thread *thread) {
    return thread->engine->settings.is_eager || sy_policy_is_settling(thread) ? SY_TIER_FINAL
                                                                              : SY_TIER_QUICK;
}

#endif
