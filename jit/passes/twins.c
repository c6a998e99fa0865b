/*
 * A variable of unknown type goes around a loop both as bits and as a double. Where it turns out
 * always to be computed as a double, this drops the phis of its bits.
 *
 * Must preserve:
 *  - A phi is replaced only if it has its twin's bits on every way in.
 */
#include "jit/passes/passes.h"

enum { PAIR_LIMIT = 32 };

/* Phis that are taken for twins until a way in shows otherwise. */
typedef struct {
    LLVMValueRef bits[PAIR_LIMIT], reals[PAIR_LIMIT];
    unsigned count;
    bool is_computed; /* as a double, on some way */
} pairs;

static bool are_twins(pairs *taken, LLVMValueRef bits, LLVMValueRef real) {
    if (LLVMIsAConstantFP(real)) return LLVMConstBitCast(real, LLVMTypeOf(bits)) == bits;
    if (LLVMIsABitCastInst(bits) && LLVMGetOperand(bits, 0) == real)
        return taken->is_computed = true;
    if (!LLVMIsAPHINode(bits) || !LLVMIsAPHINode(real))
        return LLVMIsABitCastInst(real) && LLVMGetOperand(real, 0) == bits &&
               (!LLVMIsAInstruction(bits) || LLVMIsALoadInst(bits));
    for (unsigned i = 0; i < taken->count; i++)
        if (taken->bits[i] == bits) return taken->reals[i] == real;
    if (taken->count == PAIR_LIMIT ||
        LLVMGetInstructionParent(bits) != LLVMGetInstructionParent(real))
        return false;
    taken->bits[taken->count] = bits;
    taken->reals[taken->count++] = real;
    for (unsigned i = 0; i < LLVMCountIncoming(bits); i++)
        if (LLVMGetIncomingBlock(bits, i) != LLVMGetIncomingBlock(real, i) ||
            !are_twins(taken, LLVMGetIncomingValue(bits, i), LLVMGetIncomingValue(real, i)))
            return false;
    return true;
}

static void replace(const sy_editor *work, LLVMValueRef bits, LLVMValueRef real) {
    LLVMPositionBuilderBefore(work->builder, sy_first_after_phis(LLVMGetInstructionParent(real)));
    LLVMReplaceAllUsesWith(bits, LLVMBuildBitCast(work->builder, real, LLVMTypeOf(bits), ""));
}

/* The emitter puts the double straight after the bits. */
bool sy_drop_twin_phis(const sy_editor *work) {
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(work->function); block;
         block = LLVMGetNextBasicBlock(block))
        for (LLVMValueRef bits = LLVMGetFirstInstruction(block); LLVMIsAPHINode(bits);
             bits = LLVMGetNextInstruction(bits)) {
            LLVMValueRef real = LLVMGetNextInstruction(bits);
            pairs taken = {.count = 0};
            if (LLVMTypeOf(bits) != LLVMInt64TypeInContext(work->context) ||
                LLVMTypeOf(real) != LLVMDoubleTypeInContext(work->context) ||
                !LLVMGetFirstUse(bits) || !are_twins(&taken, bits, real) || !taken.is_computed)
                continue;
            for (unsigned i = 0; i < taken.count; i++)
                replace(work, taken.bits[i], taken.reals[i]);
        }
    return true;
}
