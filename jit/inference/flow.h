/*
 * The control flow of a piece of code: its blocks, its loops and the registers
 * live at each block. It is worked out once and kept with the code, along with
 * what the compiler learns about that code from running it.
 */
#ifndef SY_JIT_FLOW_H
#define SY_JIT_FLOW_H

#include "engine/dispatch/cache/policy.h"
#include "engine/dispatch/cache/site.h"

typedef struct {
    uint32_t first, end; /* statements */
    uint32_t loop_end;   /* for a loop's head, the block after the loop; otherwise 0 */
    uint32_t loop_depth;
    bool is_doomed; /* every path from here seems to throw; a hint, since it goes by names */
    uint32_t live_count, live_capacity;
    int32_t *live;
} sy_block;

/* What running a statement has shown. */
typedef struct {
    const sy_type **seen; /* exact signatures, once the call has been hot */
    uint32_t seen_count, seen_capacity;
    bool is_hot;
    bool outlasts_quick_code;       /* the loop that starts here has, or one within it */
    struct sy_inference *loop;      /* the last one kept for the loop that starts here */
    _Atomic uint32_t wrong_guesses; /* times that a frame was left over an unexpected type */
} sy_profile;

typedef struct sy_flow {
    bool is_too_large;  /* for anything in it to be compiled */
    bool is_compilable; /* as a whole */
    uint32_t block_count;
    sy_block *blocks;
    uint32_t *block_of;                /* by statement */
    sy_profile **profiles;             /* by statement; NULL until there is one */
    struct sy_packed_call *remembered; /* the emitter's */

    /* Inference results: a hash table of links, by their inputs, at most half full. */
    struct sy_inference **results;
    uint32_t capacity, used, constant_count;
    uint64_t census; /* the last whose gaps in the table have been closed */
} sy_flow;

sy_flow *sy_flow_of(sy_thread *thread, const sy_code *code);
/* Made if need be. */
sy_profile *sy_flow_profile(sy_thread *thread, sy_flow *flow, uint32_t statement);

/* liveness.c. The first fills in each block's live registers, or marks the flow as too large. */
bool sy_flow_find_live(sy_thread *thread, const sy_code *code, sy_flow *flow);
bool sy_block_reads(const sy_block *block, int32_t variable);

/* Whether the statements from `first` up to `end` are within the limits. */
bool sy_is_compilable(const sy_code *code, uint32_t first, uint32_t end);

/* Whether a CALL's callee is the global `throw` or `error`, or the builtin behind them. */
bool sy_statement_throws(const sy_thread *thread, const sy_code *code, uint32_t index);

static inline bool sy_statement_jumps(const sy_statement *statement) {
    return statement->opcode == SY_OP_JUMP || statement->opcode == SY_OP_BRANCH;
}

static inline bool sy_statement_falls_through(const sy_statement *statement) {
    return statement->opcode != SY_OP_JUMP && statement->opcode != SY_OP_RETURN;
}

#endif
