/*
 * Makes a loop over an iterator end with its own test.
 *
 * `iterate` tests first, and then computes the next address and state. LLVM would rotate such a
 * loop about the first check in its body, and could then neither count its turns nor vectorize
 * it. With that arithmetic ahead of the test, the loop is in the form that LLVM wants.
 *
 * Must preserve:
 *  - Only what cannot trap and touches no memory is moved, and only to the one block before it.
 */
#include "jit/passes/passes.h"

enum { LENGTH_LIMIT = 6 };

static bool is_cheap(LLVMValueRef at) {
    LLVMOpcode opcode = LLVMGetInstructionOpcode(at);
    return opcode == LLVMAdd || opcode == LLVMSub || opcode == LLVMMul || opcode == LLVMShl ||
           opcode == LLVMGetElementPtr || LLVMIsACastInst(at) || LLVMIsASelectInst(at);
}

static void empty(const sy_editor *work, LLVMBasicBlockRef latch) {
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(latch);
    LLVMUseRef way_in = LLVMGetFirstUse(LLVMBasicBlockAsValue(latch));
    if (LLVMGetNumSuccessors(jump) != 1 || !way_in || LLVMGetNextUse(way_in) ||
        LLVMGetUser(way_in) == jump)
        return;
    unsigned length = 0;
    for (LLVMValueRef at = LLVMGetFirstInstruction(latch); at != jump;
         at = LLVMGetNextInstruction(at))
        if (!is_cheap(at) || ++length > LENGTH_LIMIT) return;
    LLVMPositionBuilderBefore(work->builder, LLVMGetUser(way_in));
    for (LLVMValueRef at; (at = LLVMGetFirstInstruction(latch)) != jump;) {
        LLVMInstructionRemoveFromParent(at);
        LLVMInsertIntoBuilder(work->builder, at);
    }
}

bool sy_empty_latches(const sy_editor *work) {
    sy_block_order order;
    if (!sy_order_blocks(work, &order)) return false;
    for (size_t i = 0; i < order.count; i++)
        if (order.visits[i].is_latch) empty(work, order.visits[i].block);
    return true;
}
