/* The changes to a function that several passes make. */
#include "jit/passes/passes.h"

#include <llvm-c/DebugInfo.h>

LLVMBasicBlockRef sy_split_before(const sy_editor *work, LLVMValueRef instruction) {
    LLVMBasicBlockRef old = LLVMGetInstructionParent(instruction);
    LLVMBasicBlockRef head = LLVMInsertBasicBlockInContext(work->context, old, "");
    for (LLVMUseRef use; (use = LLVMGetFirstUse(LLVMBasicBlockAsValue(old)));) {
        LLVMValueRef jump = LLVMGetUser(use);
        for (unsigned i = 0; i < LLVMGetNumSuccessors(jump); i++)
            if (LLVMGetSuccessor(jump, i) == old) LLVMSetSuccessor(jump, i, head);
    }
    LLVMPositionBuilderAtEnd(work->builder, head);
    LLVMSetCurrentDebugLocation2(work->builder, NULL);
    for (LLVMValueRef moved; (moved = LLVMGetFirstInstruction(old)) != instruction;) {
        LLVMInstructionRemoveFromParent(moved);
        LLVMInsertIntoBuilder(work->builder, moved);
    }
    LLVMSetCurrentDebugLocation2(work->builder, LLVMInstructionGetDebugLoc(instruction));
    return head;
}

LLVMValueRef sy_byte_offset(const sy_editor *work, LLVMValueRef address, uint64_t offset) {
    LLVMValueRef index = LLVMConstInt(LLVMInt64TypeInContext(work->context), offset, false);
    return LLVMBuildGEP2(work->builder, LLVMInt8TypeInContext(work->context), address, &index, 1,
                         "");
}
