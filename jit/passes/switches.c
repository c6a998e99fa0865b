/*
 * Has switches with few ways out compiled as trees of tests, and not as jump tables.
 *
 * A processor learns far longer patterns of conditional branches than of indirect ones, and a
 * program mostly meets its types in the same order again. Where the order is random, a tree of
 * this depth loses little. Any earlier, this would also keep LLVM from making tables of values.
 */
#include "jit/passes/passes.h"

/* Six levels of tests, and the default. */
enum { WAY_LIMIT = 65 };

static bool has_few_ways(LLVMValueRef jump) {
    LLVMBasicBlockRef ways[WAY_LIMIT];
    unsigned count = 0;
    for (unsigned i = 0; i < LLVMGetNumSuccessors(jump); i++) {
        unsigned known = 0;
        while (known < count && ways[known] != LLVMGetSuccessor(jump, i))
            known++;
        if (known == WAY_LIMIT) return false;
        if (known == count) ways[count++] = LLVMGetSuccessor(jump, i);
    }
    return true;
}

/* LLVM takes the choice only for a whole function. */
void sy_prefer_branches(const sy_editor *work) {
    bool has_switch = false;
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(work->function); block;
         block = LLVMGetNextBasicBlock(block)) {
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(block);
        if (!LLVMIsASwitchInst(jump)) continue;
        if (!has_few_ways(jump)) return;
        has_switch = true;
    }
    if (has_switch) LLVMAddTargetDependentFunctionAttr(work->function, "no-jump-tables", "true");
}
