/* The changes to a function that several passes make, and their scratch memory. */
#include "jit/passes/passes.h"

#include <llvm-c/DebugInfo.h>
#include <stdlib.h>

struct sy_scratch {
    struct sy_scratch *next;
    max_align_t bytes[];
};

void *sy_editor_allocate(const sy_editor *work, size_t size) {
    struct sy_scratch *block = calloc(1, sizeof *block + size);
    if (!block) return NULL;
    block->next = *work->scratch;
    *work->scratch = block;
    return block->bytes;
}

void sy_editor_free_scratch(const sy_editor *work) {
    while (*work->scratch) {
        struct sy_scratch *block = *work->scratch;
        *work->scratch = block->next;
        free(block);
    }
}

void sy_redirect(LLVMValueRef jump, LLVMBasicBlockRef from, LLVMBasicBlockRef to) {
    for (unsigned i = 0; i < LLVMGetNumSuccessors(jump); i++)
        if (LLVMGetSuccessor(jump, i) == from) LLVMSetSuccessor(jump, i, to);
}

LLVMBasicBlockRef sy_split_before(const sy_editor *work, LLVMValueRef instruction) {
    LLVMBasicBlockRef old = LLVMGetInstructionParent(instruction);
    LLVMBasicBlockRef head = LLVMInsertBasicBlockInContext(work->context, old, "");
    for (LLVMUseRef use; (use = LLVMGetFirstUse(LLVMBasicBlockAsValue(old)));)
        sy_redirect(LLVMGetUser(use), old, head);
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

LLVMValueRef sy_add_local(const sy_editor *work, LLVMTypeRef type) {
    LLVMBasicBlockRef entry = LLVMGetEntryBasicBlock(work->function);
    LLVMPositionBuilder(work->builder, entry, LLVMGetFirstInstruction(entry));
    return LLVMBuildAlloca(work->builder, type, "");
}

LLVMBasicBlockRef sy_add_failure(const sy_editor *work) {
    LLVMBasicBlockRef failure = LLVMAppendBasicBlockInContext(work->context, work->function, "");
    LLVMPositionBuilderAtEnd(work->builder, failure);
    LLVMBuildRet(work->builder,
                 LLVMConstNull(LLVMGetReturnType(LLVMGlobalGetValueType(work->function))));
    return failure;
}

LLVMValueRef sy_first_after_phis(LLVMBasicBlockRef block) {
    LLVMValueRef first = LLVMGetFirstInstruction(block);
    while (LLVMIsAPHINode(first))
        first = LLVMGetNextInstruction(first);
    return first;
}
