/*
 * Computes from a counter what a loop carries over only because it lags a turn behind one. LLVM
 * makes such phis of an iterator's address and of an index like `i - 1`, and the passes here
 * would not know them for progressions.
 *
 * Must preserve:
 *  - A phi is replaced only if it starts exactly one step before the values that it goes on to
 * take.
 */
#include "jit/passes/loops.h"

/* Takes the constants that were added to a number or an address off it. */
static LLVMValueRef without_constants(const sy_editor *work, LLVMValueRef value, uint64_t *sum) {
    if (LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMPointerTypeKind) {
        sy_address address = sy_take_apart(work, value);
        *sum += address.index ? 0 : (uint64_t)address.offset;
        return address.index ? value : address.array;
    }
    for (;
         LLVMGetInstructionOpcode(value) == LLVMAdd && LLVMIsAConstantInt(LLVMGetOperand(value, 1));
         value = LLVMGetOperand(value, 0))
        *sum += LLVMConstIntGetZExtValue(LLVMGetOperand(value, 1));
    if (!LLVMIsAConstantInt(value)) return value;
    *sum += LLVMConstIntGetZExtValue(value);
    return NULL;
}

/* The step of a phi that lags, or NULL. */
static LLVMValueRef lagging_step(const sy_editor *work, const sy_loop *loop, LLVMValueRef phi) {
    LLVMValueRef next = sy_loop_next_value(loop, phi);
    if (sy_is_progression(loop, phi) || !sy_is_progression(loop, next)) return NULL;
    LLVMPositionBuilderBefore(work->builder, LLVMGetBasicBlockTerminator(loop->before));
    sy_progression later = sy_progression_of(work, loop, next);
    if (!later.step || !LLVMIsAConstantInt(later.step)) return NULL;
    uint64_t own = LLVMConstIntGetZExtValue(later.step), other = 0;
    bool is_alike = without_constants(work, sy_loop_first_value(loop, phi), &own) ==
                    without_constants(work, later.first, &other);
    return is_alike && own == other ? later.step : NULL;
}

/* Counts the turns from 0. */
static LLVMValueRef add_counter(const sy_editor *work, const sy_loop *loop) {
    LLVMTypeRef word = LLVMInt64TypeInContext(work->context);
    LLVMPositionBuilderBefore(work->builder, LLVMGetFirstInstruction(loop->blocks[0]));
    LLVMValueRef counter = LLVMBuildPhi(work->builder, word, "");
    LLVMPositionBuilderBefore(work->builder, sy_loop_back_edge(loop));
    LLVMValueRef values[] = {LLVMConstNull(word), LLVMBuildAdd(work->builder, counter,
                                                               LLVMConstInt(word, 1, false), "")};
    LLVMAddIncoming(counter, values,
                    (LLVMBasicBlockRef[]){loop->before, loop->blocks[loop->block_count - 1]}, 2);
    return counter;
}

static bool replace_one(const sy_editor *work, const sy_loop *loop, LLVMValueRef *counter) {
    for (unsigned i = 0; LLVMIsAPHINode(loop->instructions[i]); i++) {
        LLVMValueRef phi = loop->instructions[i], step = lagging_step(work, loop, phi);
        if (!step) continue;
        if (!*counter) *counter = add_counter(work, loop);
        LLVMPositionBuilderBefore(work->builder, sy_first_after_phis(loop->blocks[0]));
        sy_progression own = {sy_loop_first_value(loop, phi), step};
        LLVMReplaceAllUsesWith(phi, sy_progression_at(work, own, *counter));
        LLVMInstructionEraseFromParent(phi);
        return true;
    }
    return false;
}

bool sy_replace_lagging_phis(const sy_editor *work) {
    sy_block_order order;
    if (!sy_order_blocks(work, &order)) return false;
    sy_loop loop;
    for (LLVMBasicBlockRef latch = LLVMGetFirstBasicBlock(work->function); latch;
         latch = LLVMGetNextBasicBlock(latch)) {
        LLVMValueRef counter = NULL;
        while (sy_find_innermost_loop(&order, latch, &loop) && replace_one(work, &loop, &counter))
            continue;
    }
    return true;
}
