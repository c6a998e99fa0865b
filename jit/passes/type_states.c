/*
 * Spares a loop the test of a type that its last turn has just found out: that of a variable, or
 * of the element before. Each way into the latch that knows the type gets its own copy of the
 * latch and the head, which goes straight on to that type's code.
 *
 * Must preserve:
 *  - A copy does all that the latch and the head do, but for the head's choice.
 *  - An element is taken to have kept its type only if nothing in the loop could change it.
 *
 * The values that cross the copied blocks go through slots, which LLVM turns back into registers.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/loops.h"

enum { STATE_LIMIT = 4, COPIED_LENGTH = 32 };

static LLVMValueRef tested_by(LLVMBasicBlockRef block) {
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(block);
    LLVMValueRef tested = LLVMIsASwitchInst(jump) ? LLVMGetOperand(jump, 0) : NULL;
    return tested && LLVMIsAPtrToIntInst(tested) ? LLVMGetOperand(tested, 0) : NULL;
}

static bool may_change(LLVMValueRef at, LLVMValueRef load) {
    if (sy_is_plain_access(at)) return LLVMIsAStoreInst(at) && sy_accesses_may_overlap(at, load);
    return !sy_is_arithmetic(at) && !LLVMIsAPHINode(at) && !LLVMIsATerminatorInst(at);
}

/* What a turn has in hand that the head of the next will test, or NULL. */
static LLVMValueRef next_tested(const sy_editor *work, const sy_loop *loop) {
    LLVMValueRef tested = tested_by(loop->blocks[0]), next = NULL;
    if (!tested || sy_loop_place(loop, tested) < 0) return NULL;
    if (sy_loop_carries(loop, tested)) return sy_loop_next_value(loop, tested);
    if (!sy_is_plain_access(tested) || !sy_is_progression(loop, LLVMGetOperand(tested, 0)))
        return NULL;
    LLVMPositionBuilderBefore(work->builder, LLVMGetBasicBlockTerminator(loop->before));
    LLVMValueRef step = sy_progression_of(work, loop, LLVMGetOperand(tested, 0)).step;
    if (!step || !LLVMIsAConstantInt(step)) return NULL;
    sy_address own = sy_address_of(work, tested);
    own.offset += LLVMConstIntGetSExtValue(step);
    for (unsigned i = 0; i < loop->length; i++) {
        LLVMValueRef at = loop->instructions[i];
        if (may_change(at, tested)) return NULL;
        if (!LLVMIsALoadInst(at) || LLVMTypeOf(at) != LLVMTypeOf(tested)) continue;
        sy_address other = sy_address_of(work, at);
        if (sy_share_a_base(own, other) && own.offset == other.offset) next = at;
    }
    return next;
}

/* The one case of a switch that leads to a block, or NULL. */
static LLVMValueRef case_for(LLVMValueRef choice, LLVMBasicBlockRef block) {
    LLVMValueRef found = NULL;
    for (unsigned i = 0; i < LLVMGetNumSuccessors(choice); i++) {
        if (LLVMGetSuccessor(choice, i) != block) continue;
        if (i == 0 || found) return NULL;
        found = LLVMGetOperand(choice, 2 * i);
    }
    return found;
}

/* Where the head will go after a turn that reaches the latch from a block, or NULL. */
static LLVMBasicBlockRef next_way(const sy_editor *work, const sy_loop *loop, LLVMValueRef next,
                                  LLVMBasicBlockRef from) {
    LLVMBasicBlockRef to = loop->blocks[loop->block_count - 1];
    LLVMValueRef known = NULL, choice = LLVMGetBasicBlockTerminator(loop->blocks[0]);
    if (LLVMIsAPHINode(next) && LLVMGetInstructionParent(next) == to)
        next = sy_incoming_value(next, from);
    if (LLVMIsAConstant(next))
        known = LLVMConstPtrToInt(next, LLVMInt64TypeInContext(work->context));
    for (; from && !known; to = from, from = sy_only_predecessor(from))
        if (tested_by(from) == next) known = case_for(LLVMGetBasicBlockTerminator(from), to);
    for (unsigned i = 1; known && i < LLVMGetNumSuccessors(choice); i++)
        if (LLVMGetOperand(choice, 2 * i) == known) return LLVMGetSuccessor(choice, i);
    return NULL;
}

static void spill_phis(const sy_editor *work, LLVMBasicBlockRef block) {
    LLVMValueRef first = sy_first_after_phis(block);
    for (LLVMValueRef phi; LLVMIsAPHINode(phi = LLVMGetFirstInstruction(block));) {
        LLVMValueRef slot = sy_add_local(work, LLVMTypeOf(phi));
        for (unsigned i = 0; i < LLVMCountIncoming(phi); i++) {
            LLVMPositionBuilderBefore(work->builder,
                                      LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(phi, i)));
            LLVMBuildStore(work->builder, LLVMGetIncomingValue(phi, i), slot);
        }
        LLVMPositionBuilderBefore(work->builder, first);
        LLVMReplaceAllUsesWith(phi, LLVMBuildLoad2(work->builder, LLVMTypeOf(phi), slot, ""));
        LLVMInstructionEraseFromParent(phi);
    }
}

static void spill_value(const sy_editor *work, LLVMValueRef value) {
    LLVMValueRef slot = NULL;
    for (LLVMUseRef use = LLVMGetFirstUse(value), after; use; use = after) {
        after = LLVMGetNextUse(use);
        LLVMValueRef user = LLVMGetUser(use);
        if (LLVMGetInstructionParent(user) == LLVMGetInstructionParent(value)) continue;
        if (!slot) slot = sy_add_local(work, LLVMTypeOf(value));
        unsigned i = 0;
        while (LLVMGetOperandUse(user, i) != use)
            i++;
        LLVMPositionBuilderBefore(work->builder,
                                  LLVMIsAPHINode(user)
                                      ? LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(user, i))
                                      : user);
        LLVMSetOperand(user, i, LLVMBuildLoad2(work->builder, LLVMTypeOf(value), slot, ""));
    }
    if (!slot) return;
    LLVMPositionBuilderBefore(work->builder, LLVMGetNextInstruction(value));
    LLVMBuildStore(work->builder, value, slot);
}

/* Afterwards the head and the latch have no phis, feed none, and keep their values to themselves.
 */
static void isolate(const sy_editor *work, const sy_loop *ends) {
    for (unsigned i = 0; i < ends->block_count; i++) {
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(ends->blocks[i]);
        spill_phis(work, ends->blocks[i]);
        for (unsigned j = 0; j < LLVMGetNumSuccessors(jump); j++)
            spill_phis(work, LLVMGetSuccessor(jump, j));
    }
    for (unsigned i = 0; i < ends->block_count; i++)
        for (LLVMValueRef at = LLVMGetFirstInstruction(ends->blocks[i]); at;
             at = LLVMGetNextInstruction(at))
            spill_value(work, at);
}

/* Gives the copy of the latch. */
static LLVMBasicBlockRef copy_ends(const sy_editor *work, const sy_loop *ends,
                                   LLVMBasicBlockRef way) {
    LLVMValueRef copies[SY_LOOP_LENGTH], jump = NULL;
    LLVMBasicBlockRef latch = LLVMInsertBasicBlockInContext(work->context, way, "");
    LLVMBasicBlockRef head = LLVMInsertBasicBlockInContext(work->context, way, "");
    LLVMPositionBuilderAtEnd(work->builder, head);
    for (unsigned i = 0; i < ends->length; i++) {
        if (LLVMIsASwitchInst(ends->instructions[i])) {
            LLVMBuildBr(work->builder, way);
            LLVMPositionBuilderAtEnd(work->builder, latch);
        } else {
            jump = copies[i] = sy_loop_copy(work, ends, copies, ends->instructions[i]);
        }
    }
    sy_redirect(jump, ends->blocks[0], head);
    /* LLVM will see no loop here, and so would not expect another turn. */
    if (LLVMIsConditional(jump)) sy_llvm_weights(jump, LLVMGetSuccessor(jump, 0) == head);
    return latch;
}

static unsigned length_of(LLVMBasicBlockRef block) {
    unsigned length = 0;
    for (LLVMValueRef at = LLVMGetFirstInstruction(block); at; at = LLVMGetNextInstruction(at))
        length += 1 + (LLVMIsACallInst(at) && !LLVMIsAIntrinsicInst(at) ? COPIED_LENGTH : 0);
    return length;
}

static void add_states(const sy_editor *work, const sy_loop *loop) {
    LLVMBasicBlockRef head = loop->blocks[0], latch = loop->blocks[loop->block_count - 1];
    LLVMValueRef next = next_tested(work, loop), choice = LLVMGetBasicBlockTerminator(head);
    if (!next || LLVMGetNumSuccessors(choice) > STATE_LIMIT + 1 ||
        !LLVMIsABranchInst(sy_loop_back_edge(loop)) ||
        length_of(head) + length_of(latch) > COPIED_LENGTH)
        return;
    LLVMBasicBlockRef ways[SY_LOOP_BLOCKS] = {0}, latches[SY_LOOP_BLOCKS];
    bool knows_any = false;
    for (LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(latch)); use;
         use = LLVMGetNextUse(use)) {
        int from = sy_loop_block(loop, LLVMGetInstructionParent(LLVMGetUser(use)));
        if (from == 0) return;
        ways[from] = next_way(work, loop, next, loop->blocks[from]);
        knows_any = knows_any || ways[from];
    }
    if (!knows_any) return;
    sy_loop ends = {.blocks = {head, latch}, .block_count = 2};
    isolate(work, &ends);
    if (!sy_complete_loop(&ends)) return;
    for (unsigned i = 0; i < loop->block_count; i++) {
        if (!ways[i]) continue;
        unsigned first = 0;
        while (ways[first] != ways[i])
            first++;
        latches[i] = first < i ? latches[first] : copy_ends(work, &ends, ways[i]);
        sy_redirect(LLVMGetBasicBlockTerminator(loop->blocks[i]), latch, latches[i]);
    }
}

bool sy_follow_type_states(const sy_editor *work) {
    sy_block_order order;
    if (!sy_order_blocks(work, &order)) return false;
    sy_loop loop;
    for (LLVMBasicBlockRef latch = LLVMGetFirstBasicBlock(work->function); latch;
         latch = LLVMGetNextBasicBlock(latch))
        if (sy_find_innermost_loop(&order, latch, &loop)) add_states(work, &loop);
    return true;
}
