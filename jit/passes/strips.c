/*
 * Cuts a vector loop, or a tight scalar one, into strips, so that it can be polled between them.
 *
 * Must preserve:
 *  - The loop gains no instruction: its one comparison is with the end of the strip. That lies
 *    no further than the loop's own end, whose test follows each strip.
 *  - A strip ends within STRIP_TURNS, whatever the step, since the counter then gets to its end.
 *  - The turns and their order. Every phi passes from strip to strip, so a sum
 *    rounds as it did in one piece.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/loops.h"

enum { STRIP_TURNS = 4096, TIGHT_LENGTH = 24 };

/* LLVM's mark is also on the remainder of a vector loop, which is mostly short. */
static bool gains(const sy_loop *loop) {
    bool has_vectors = false;
    for (unsigned i = 0; i < loop->length; i++) {
        LLVMValueRef at = loop->instructions[i];
        if (LLVMIsACallInst(at) && !sy_call_touches_no_memory(at) &&
            (!LLVMIsAIntrinsicInst(at) || LLVMIsAMemIntrinsic(at)))
            return false;
        has_vectors = has_vectors ||
                      LLVMGetTypeKind(LLVMTypeOf(LLVMIsAStoreInst(at) ? LLVMGetOperand(at, 0)
                                                                      : at)) == LLVMVectorTypeKind;
    }
    return sy_loop_is_marked(sy_loop_back_edge(loop), SY_LOOP_IS_VECTORIZED)
               ? has_vectors
               : loop->length <= TIGHT_LENGTH;
}

/* A relation to the bound in which the loop surely goes on, as its counter moves; or equality. */
static LLVMIntPredicate short_of(LLVMIntPredicate leaves, bool falls) {
    switch (leaves) {
    case LLVMIntEQ: return falls ? LLVMIntSGT : LLVMIntSLT;
    case LLVMIntSGE: return falls ? LLVMIntEQ : LLVMIntSLT;
    case LLVMIntUGE: return falls ? LLVMIntEQ : LLVMIntULT;
    case LLVMIntSLE: return falls ? LLVMIntSGT : LLVMIntEQ;
    case LLVMIntULE: return falls ? LLVMIntUGT : LLVMIntEQ;
    default: return LLVMIntEQ;
    }
}

/* A strip begins at `start`, turns from `body` to `end`, and is followed by `again` or is the last.
 */
typedef struct {
    LLVMBasicBlockRef before, start, body, end, again;
} strip;

/* Replaces a phi of the loop by one for the turns and one for the strips. */
static void carry(const sy_editor *work, LLVMValueRef phi, const strip *blocks) {
    unsigned way_in = LLVMGetIncomingBlock(phi, 0) != blocks->before;
    LLVMValueRef values[] = {LLVMGetIncomingValue(phi, way_in), LLVMGetIncomingValue(phi, !way_in)};
    LLVMPositionBuilderAtEnd(work->builder, blocks->start);
    LLVMValueRef outer = LLVMBuildPhi(work->builder, LLVMTypeOf(phi), "");
    LLVMAddIncoming(outer, values, (LLVMBasicBlockRef[]){blocks->before, blocks->again}, 2);
    LLVMPositionBuilderBefore(work->builder, phi);
    LLVMValueRef inner = LLVMBuildPhi(work->builder, LLVMTypeOf(phi), "");
    values[0] = outer;
    LLVMAddIncoming(inner, values, (LLVMBasicBlockRef[]){blocks->start, blocks->end}, 2);
    LLVMReplaceAllUsesWith(phi, inner);
    LLVMInstructionEraseFromParent(phi);
}

/* Gives the branch that closes a turn, which has yet to get its condition. */
static LLVMValueRef add_strips(const sy_editor *work, sy_loop *loop, strip *blocks) {
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef jump = sy_loop_back_edge(loop), test = LLVMGetCondition(jump);
    LLVMBasicBlockRef latch = LLVMGetInstructionParent(jump);
    blocks->end = loop->blocks[loop->block_count - 1] = sy_split_before(work, jump);
    blocks->body = loop->blocks[0];
    blocks->before = loop->before;
    blocks->start = LLVMInsertBasicBlockInContext(work->context, blocks->body, "");
    blocks->again = LLVMAppendBasicBlockInContext(work->context, work->function, "");
    LLVMValueRef turn = LLVMBuildCondBr(builder, test, blocks->body, latch);
    sy_redirect(LLVMGetBasicBlockTerminator(blocks->before), blocks->body, blocks->start);
    sy_redirect(jump, blocks->body, blocks->again);
    sy_llvm_weights(jump, LLVMGetSuccessor(jump, 0) != blocks->again);
    for (LLVMValueRef phi = LLVMGetFirstInstruction(blocks->body), after; LLVMIsAPHINode(phi);
         phi = after) {
        after = LLVMGetNextInstruction(phi);
        carry(work, phi, blocks);
    }
    LLVMPositionBuilderAtEnd(builder, blocks->again);
    LLVMBuildBr(builder, blocks->start);
    LLVMPositionBuilderAtEnd(builder, blocks->start);
    LLVMBuildBr(builder, blocks->body);
    LLVMPositionBuilderBefore(builder, jump);
    LLVMValueRef later_test = LLVMInstructionClone(test);
    LLVMInsertIntoBuilder(builder, later_test);
    LLVMSetCondition(jump, later_test);
    sy_complete_loop(loop);
    return turn;
}

LLVMBasicBlockRef sy_cut_into_strips(const sy_editor *work, const sy_block_order *order,
                                     LLVMBasicBlockRef latch) {
    LLVMBuilderRef builder = work->builder;
    sy_loop loop;
    sy_comparison leaves;
    if (!sy_find_innermost_loop(order, latch, &loop) || !gains(&loop) ||
        !sy_read_count(&loop, loop.block_count - 1, &leaves))
        return latch;
    LLVMPositionBuilderBefore(builder, LLVMGetBasicBlockTerminator(loop.before));
    LLVMValueRef step = sy_progression_of(work, &loop, leaves.moving).step;
    bool falls = LLVMIsAConstantInt(step) && LLVMConstIntGetSExtValue(step) < 0;
    LLVMIntPredicate goes_on = short_of(leaves.relation, falls);
    if (goes_on == LLVMIntEQ) return latch;

    strip blocks;
    LLVMValueRef turn = add_strips(work, &loop, &blocks);
    /* The counter may have been a phi, which is a new one now. */
    LLVMValueRef test = LLVMGetCondition(turn);
    LLVMValueRef counter = LLVMGetOperand(test, LLVMGetOperand(test, 0) == leaves.bound);
    LLVMPositionBuilderBefore(builder, LLVMGetBasicBlockTerminator(blocks.start));
    LLVMTypeRef word = LLVMTypeOf(step);
    sy_progression counts = sy_progression_of(work, &loop, counter);
    LLVMValueRef full = sy_progression_at(work, counts, LLVMConstInt(word, STRIP_TURNS, false));
    LLVMValueRef is_short = LLVMBuildICmp(builder, goes_on, full, leaves.bound, "");
    /* An index that counts down is mostly less than a strip from 0, where it would wrap around. */
    if (goes_on == LLVMIntUGT && step == LLVMConstAllOnes(word))
        is_short = LLVMBuildAnd(builder, is_short,
                                LLVMBuildICmp(builder, goes_on, counts.first, full, ""), "");
    LLVMValueRef stop = LLVMBuildSelect(builder, is_short, full, leaves.bound, "");
    LLVMPositionBuilderBefore(builder, turn);
    LLVMSetCondition(turn, LLVMBuildICmp(builder, goes_on, counter, stop, ""));
    if (!LLVMGetFirstUse(test)) LLVMInstructionEraseFromParent(test);
    return blocks.again;
}
