/*
 * Cuts a vector loop into strips, so that it can be polled between them.
 *
 * Must preserve:
 *  - The loop gains no instruction: its one comparison is with the end of the strip.
 *  - The turns and their order. Every phi passes from strip to strip, so a sum
 *    rounds as it did in one piece.
 *  - Only the shape that is checked here matters for that. LLVM's mark merely says
 *    where strips pay, and any other loop is polled at each turn.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/passes.h"

enum { STRIP_TURNS = 4096, STEP_LIMIT = 1 << 20 };

/* One block, which counts in 64 bits from 0 and leaves when `next` equals `end`. */
typedef struct {
    LLVMValueRef counter, next, end;
    uint64_t step;
    unsigned way_in; /* among the counter's two incoming values */
} counted_loop;

static bool is_counted(LLVMBasicBlockRef block, counted_loop *loop) {
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(block);
    if (!LLVMIsABranchInst(jump) || !LLVMIsConditional(jump)) return false;
    LLVMValueRef test = LLVMGetCondition(jump);
    if (!LLVMIsAICmpInst(test) || LLVMGetICmpPredicate(test) != LLVMIntEQ ||
        LLVMGetSuccessor(jump, 0) == block || LLVMGetSuccessor(jump, 1) != block)
        return false;
    LLVMValueRef next = LLVMGetOperand(test, 0), end = LLVMGetOperand(test, 1);
    if (!LLVMIsAInstruction(next) || LLVMGetInstructionOpcode(next) != LLVMAdd ||
        (LLVMIsAInstruction(end) && LLVMGetInstructionParent(end) == block))
        return false;
    LLVMValueRef counter = LLVMGetOperand(next, 0), step = LLVMGetOperand(next, 1);
    if (!LLVMIsAPHINode(counter) || LLVMGetInstructionParent(counter) != block ||
        LLVMCountIncoming(counter) != 2 || !LLVMIsAConstantInt(step) ||
        LLVMGetIntTypeWidth(LLVMTypeOf(step)) != 64)
        return false;
    unsigned way_in = LLVMGetIncomingBlock(counter, 0) == block;
    *loop = (counted_loop){counter, next, end, LLVMConstIntGetZExtValue(step), way_in};
    return LLVMIsNull(LLVMGetIncomingValue(counter, way_in)) &&
           LLVMGetIncomingValue(counter, !way_in) == next && loop->step > 1 &&
           loop->step < STEP_LIMIT;
}

/* A strip begins at `start`, turns in `body`, and is followed by `again` unless it was the last. */
typedef struct {
    LLVMBasicBlockRef before, start, body, again;
} strip;

/* Replaces a phi of the loop by one for the turns and one for the strips, and gives the latter. */
static LLVMValueRef carry(const sy_editor *work, LLVMValueRef phi, const strip *blocks) {
    unsigned way_in = LLVMGetIncomingBlock(phi, 0) != blocks->before;
    LLVMValueRef values[] = {LLVMGetIncomingValue(phi, way_in), LLVMGetIncomingValue(phi, !way_in)};
    LLVMPositionBuilderAtEnd(work->builder, blocks->start);
    LLVMValueRef outer = LLVMBuildPhi(work->builder, LLVMTypeOf(phi), "");
    LLVMAddIncoming(outer, values, (LLVMBasicBlockRef[]){blocks->before, blocks->again}, 2);
    LLVMPositionBuilderBefore(work->builder, phi);
    LLVMValueRef inner = LLVMBuildPhi(work->builder, LLVMTypeOf(phi), "");
    values[0] = outer;
    LLVMAddIncoming(inner, values, (LLVMBasicBlockRef[]){blocks->start, blocks->body}, 2);
    LLVMReplaceAllUsesWith(phi, inner);
    LLVMInstructionEraseFromParent(phi);
    return outer;
}

/* An end of 0 lies 2^64 away, so the ends are compared by their last turns. */
static LLVMValueRef end_of_strip(LLVMBuilderRef builder, const counted_loop *loop,
                                 LLVMValueRef first) {
    LLVMTypeRef word = LLVMTypeOf(first);
    LLVMValueRef full =
        LLVMBuildAdd(builder, first, LLVMConstInt(word, loop->step * STRIP_TURNS, false), "");
    LLVMValueRef last = LLVMBuildSub(builder, loop->end, LLVMConstInt(word, 1, false), "");
    return LLVMBuildSelect(builder, LLVMBuildICmp(builder, LLVMIntULT, last, full, ""), loop->end,
                           full, "");
}

LLVMBasicBlockRef sy_cut_into_strips(const sy_editor *work, LLVMBasicBlockRef latch) {
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(latch);
    counted_loop loop;
    if (!sy_loop_is_marked(jump, SY_LOOP_IS_VECTORIZED) || !is_counted(latch, &loop)) return latch;

    strip blocks = {.before = LLVMGetIncomingBlock(loop.counter, loop.way_in),
                    .body = sy_split_before(work, jump)};
    blocks.start = LLVMInsertBasicBlockInContext(work->context, blocks.body, "");
    blocks.again = LLVMAppendBasicBlockInContext(work->context, work->function, "");
    LLVMValueRef first = NULL;
    sy_redirect(LLVMGetBasicBlockTerminator(blocks.before), blocks.body, blocks.start);
    LLVMSetSuccessor(jump, 1, blocks.again);
    sy_llvm_weights(jump, true);
    for (LLVMValueRef phi = LLVMGetFirstInstruction(blocks.body), after; LLVMIsAPHINode(phi);
         phi = after) {
        after = LLVMGetNextInstruction(phi);
        bool is_counter = phi == loop.counter;
        LLVMValueRef outer = carry(work, phi, &blocks);
        if (is_counter) first = outer;
    }

    LLVMPositionBuilderAtEnd(builder, blocks.start);
    LLVMValueRef stop = end_of_strip(builder, &loop, first);
    LLVMBuildBr(builder, blocks.body);
    /* Only the loop uses its counter now, or the code generator would keep a second copy. */
    LLVMSetOperand(first, 1, stop);
    LLVMPositionBuilderBefore(builder, jump);
    LLVMValueRef old_test = LLVMGetCondition(jump);
    LLVMSetCondition(jump, LLVMBuildICmp(builder, LLVMIntEQ, stop, loop.end, ""));
    if (!LLVMGetFirstUse(old_test)) LLVMInstructionEraseFromParent(old_test);
    LLVMPositionBuilderAtEnd(builder, blocks.body);
    LLVMBuildCondBr(builder, LLVMBuildICmp(builder, LLVMIntEQ, loop.next, stop, ""), latch,
                    blocks.body);
    LLVMPositionBuilderAtEnd(builder, blocks.again);
    LLVMBuildBr(builder, blocks.start);
    return blocks.again;
}
