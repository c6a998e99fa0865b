/*
 * What the passes over loops share. They take loops in LLVM's canonical form: one way in, one
 * latch, and a phi at the edge for each value that is used outside.
 */
#ifndef SY_JIT_PASSES_LOOPS_H
#define SY_JIT_PASSES_LOOPS_H

#include "jit/passes/passes.h"

enum { SY_LOOP_BLOCKS = 64, SY_LOOP_LENGTH = 512 };

/* Blocks from the head to the latch, each after all that lead to it, and their instructions. */
typedef struct {
    LLVMBasicBlockRef before, blocks[SY_LOOP_BLOCKS];
    LLVMValueRef instructions[SY_LOOP_LENGTH];
    unsigned block_count, length;
} sy_loop;

/* loops.c. False if `latch` closes no loop, or a fallback, or one too large or not innermost. */
bool sy_find_innermost_loop(const sy_block_order *order, LLVMBasicBlockRef latch, sy_loop *loop);
/* Fills in the rest, given the blocks. False if there is too much, or no single way in. */
bool sy_complete_loop(sy_loop *loop);
/* These two give an index, or -1 for what lies outside. */
int sy_loop_block(const sy_loop *loop, LLVMBasicBlockRef block);
int sy_loop_place(const sy_loop *loop, LLVMValueRef value);
/* Whether each turn that reaches the latch passes through the block with this index. */
bool sy_loop_always_passes(const sy_loop *loop, unsigned block);
/* Whether it only computes, loads and stores, and each branch but the last leaves for an error. */
bool sy_loop_is_straight(const sy_loop *loop);
bool sy_loop_stores(const sy_loop *loop);
/* The branch at the end of the latch. */
LLVMValueRef sy_loop_back_edge(const sy_loop *loop);
bool sy_loop_carries(const sy_loop *loop, LLVMValueRef value);
/* What a phi of the head has at first, and what a turn leaves in it for the next. */
LLVMValueRef sy_loop_first_value(const sy_loop *loop, LLVMValueRef phi);
LLVMValueRef sy_loop_next_value(const sy_loop *loop, LLVMValueRef phi);
/* The block outside to which a conditional branch leads if its condition is `*when`, or NULL. */
LLVMBasicBlockRef sy_loop_way_out(const sy_loop *loop, LLVMValueRef jump, bool *when);

/* `copies` has an entry for each instruction. What lies outside is its own copy. */
LLVMValueRef sy_loop_copy_of(const sy_loop *loop, const LLVMValueRef *copies, LLVMValueRef value);
/* Builds an instruction again, on the copies of its operands. */
LLVMValueRef sy_loop_copy(const sy_editor *work, const sy_loop *loop, const LLVMValueRef *copies,
                          LLVMValueRef instruction);
/* Has the phis of `to`, or their copies, take from `copy` what they take from a block's original.
 */
void sy_loop_copy_edge(const sy_loop *loop, const LLVMValueRef *copies, unsigned from,
                       LLVMBasicBlockRef copy, LLVMBasicBlockRef to);
/* Gives a loop one property in place of all that it had. */
void sy_mark_loop(const sy_editor *work, LLVMValueRef back_edge, const char *property);

LLVMValueRef sy_incoming_value(LLVMValueRef phi, LLVMBasicBlockRef from);
/* NULL unless just one edge leads to the block. */
LLVMBasicBlockRef sy_only_predecessor(LLVMBasicBlockRef block);
/* An error is made by a cold call or met again in a fallback loop, perhaps a few jumps away. */
bool sy_leads_to_error(LLVMBasicBlockRef block);
/* Whether an instruction computes a value from its operands alone, and cannot trap. */
bool sy_is_arithmetic(LLVMValueRef instruction);
bool sy_is_float(LLVMValueRef value);
/* Whether the program lets LLVM reorder an operation with those around it. */
bool sy_may_be_reordered(LLVMValueRef instruction);
/* Whether it is a load or a store, and neither atomic nor volatile. */
bool sy_is_plain_access(LLVMValueRef instruction);

/* Where a load or store goes: `offset` bytes past `array + index * scale`. */
typedef struct {
    LLVMValueRef whole, array, index; /* the last may be NULL */
    int64_t scale, offset;
} sy_address;

sy_address sy_take_apart(const sy_editor *work, LLVMValueRef whole);
sy_address sy_address_of(const sy_editor *work, LLVMValueRef access);
/* Whether two addresses differ only in their offsets. */
bool sy_share_a_base(sy_address one, sy_address other);

/*
 * progressions.c. A *progression* is an Int64 or an address that changes by the same step in each
 * turn, modulo 2^64. The functions that take `work` build ahead of the loop, where it stands.
 */
typedef struct {
    LLVMValueRef first, step; /* the step of an address is in bytes; it is NULL for none */
} sy_progression;

bool sy_is_progression(const sy_loop *loop, LLVMValueRef value);
sy_progression sy_progression_of(const sy_editor *work, const sy_loop *loop, LLVMValueRef value);
/* Its value in a turn, counted from 0. */
LLVMValueRef sy_progression_at(const sy_editor *work, sy_progression of, LLVMValueRef turn);

/* That a progression stands in some relation to a value that stays. */
typedef struct {
    LLVMValueRef moving, bound;
    LLVMIntPredicate relation;
} sy_comparison;

/* On what a block that every turn passes leaves the loop, if that is a count and no error. */
bool sy_read_count(const sy_loop *loop, unsigned block, sy_comparison *found);
/* The index of a block that every turn passes, and that leaves by a count; or -1. */
int sy_counting_block(const sy_loop *loop);
/* A turn past which that block lets none go on, if `*holds`; which also says it is below `limit`.
 */
LLVMValueRef sy_last_turn(const sy_editor *work, const sy_loop *loop, uint64_t limit,
                          LLVMValueRef *holds);
/* Whether the next function can tell that a condition has the value `wanted`. */
bool sy_is_foreseeable(const sy_loop *loop, LLVMValueRef condition, bool wanted);
/* True only if it has, in each turn up to `last`. That must be below SY_TURN_LIMIT. */
LLVMValueRef sy_holds_throughout(const sy_editor *work, const sy_loop *loop, LLVMValueRef condition,
                                 bool wanted, LLVMValueRef last);

#define SY_TURN_LIMIT (UINT64_C(1) << 32)

#endif
