/*
 * Puts a poll in each loop, for cancellation and other threads' collections. Any
 * earlier, it would keep LLVM from hoisting and vectorizing.
 *
 * Must preserve:
 *  - No cycle turns more than a bounded number of times without a poll. LLVM's marks
 *    exempt none: the remainder of a vector loop makes every turn if a check ahead fails.
 *  - A poll that fails returns zero, which is how each function that takes the
 *    thread first says that it has thrown. Only those may have loops.
 *
 * A loop that LLVM has made a memset or memcpy is one operation on one array, and
 * runs to its end as the builtins for those do. So does one that jam.c has marked as
 * indivisible, whose turns it has bounded.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/passes.h"

static void poll(const sy_editor *work, LLVMBasicBlockRef latch, LLVMBasicBlockRef failure) {
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef thread = LLVMGetParam(work->function, 0);
    /* The branch stays with its comparison, so that the two can be fused. */
    LLVMValueRef split = LLVMGetBasicBlockTerminator(latch),
                 before = LLVMGetPreviousInstruction(split);
    if (before && LLVMIsACmpInst(before)) split = before;
    sy_split_before(work, split);
    LLVMBasicBlockRef attend = LLVMAppendBasicBlockInContext(work->context, work->function, "");
    LLVMTypeRef word = LLVMInt64TypeInContext(work->context);
    /* Not volatile, so that it joins the comparison. The call below keeps it in the loop. */
    LLVMValueRef limit = LLVMBuildLoad2(
        builder, word, sy_byte_offset(work, thread, offsetof(sy_thread, stack_limit)), "");
    LLVMValueRef is_calm = LLVMBuildICmp(builder, LLVMIntNE, limit, LLVMConstAllOnes(word), "");
    sy_llvm_weights(LLVMBuildCondBr(builder, is_calm, latch, attend), true);
    LLVMPositionBuilderAtEnd(builder, attend);
    LLVMValueRef callee = sy_support_declare(work->module, SY_SUPPORT_ATTEND);
    LLVMValueRef goes_on =
        LLVMBuildCall2(builder, LLVMGlobalGetValueType(callee), callee, &thread, 1, "");
    LLVMBuildCondBr(builder, goes_on, latch, failure);
}

static bool is_indivisible(LLVMBasicBlockRef latch) {
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(latch);
    return sy_loop_is_marked(jump, SY_LOOP_IS_INDIVISIBLE) && LLVMGetNumSuccessors(jump) == 2 &&
           (LLVMGetSuccessor(jump, 0) == latch) != (LLVMGetSuccessor(jump, 1) == latch);
}

bool sy_poll_loops(const sy_editor *work) {
    sy_block_order order;
    if (!sy_order_blocks(work, &order)) return false;
    LLVMBasicBlockRef failure = NULL;
    for (LLVMBasicBlockRef block = LLVMGetEntryBasicBlock(work->function); block;
         block = LLVMGetNextBasicBlock(block)) {
        const sy_block_visit *visit = sy_block_visit_of(&order, block);
        if (!visit || !visit->is_latch || is_indivisible(block)) continue;
        if (!failure) failure = sy_add_failure(work);
        poll(work, sy_cut_into_strips(work, &order, block), failure);
    }
    return true;
}
