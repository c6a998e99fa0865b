/*
 * Writes out the quick path of each small allocation. Until now it was a call,
 * which LLVM could remove.
 *
 * Must preserve:
 *  - The cell is the one that the allocator would take from the thread's run. The
 *    call remains for a run that is used up.
 *  - Nothing can collect between reading the run and advancing it.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/passes.h"

static void inline_allocation(const sy_editor *work, LLVMValueRef call, bool is_scanned) {
    LLVMValueRef size = LLVMGetOperand(call, 1);
    if (!LLVMIsAConstantInt(size) || LLVMConstIntGetZExtValue(size) > SY_HEAP_SMALL ||
        sy_call_is_cold(call))
        return;
    uint64_t size_class = (LLVMConstIntGetZExtValue(size) - 1) / SY_HEAP_GRANULE;
    size_t run = offsetof(sy_thread, runs) +
                 ((size_t)is_scanned * SY_HEAP_CLASSES + size_class) * sizeof(sy_heap_run);
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef thread = LLVMGetOperand(call, 0);
    LLVMTypeRef pointer = LLVMTypeOf(call);
    LLVMBasicBlockRef onward = LLVMGetInstructionParent(call);
    LLVMBasicBlockRef head = sy_split_before(work, call);
    LLVMBasicBlockRef ways[] = {LLVMInsertBasicBlockInContext(work->context, onward, ""),
                                LLVMAppendBasicBlockInContext(work->context, work->function, "")};

    LLVMPositionBuilderAtEnd(builder, head);
    LLVMValueRef next_field = sy_byte_offset(work, thread, run + offsetof(sy_heap_run, next));
    LLVMValueRef end_field = sy_byte_offset(work, thread, run + offsetof(sy_heap_run, end));
    LLVMValueRef cell = LLVMBuildLoad2(builder, pointer, next_field, "");
    LLVMValueRef after = sy_byte_offset(work, cell, (size_class + 1) * SY_HEAP_GRANULE);
    LLVMValueRef fits = LLVMBuildICmp(builder, LLVMIntULE, after,
                                      LLVMBuildLoad2(builder, pointer, end_field, ""), "");
    sy_llvm_weights(LLVMBuildCondBr(builder, fits, ways[0], ways[1]), true);
    LLVMPositionBuilderAtEnd(builder, ways[0]);
    LLVMBuildStore(builder, after, next_field);
    LLVMBuildBr(builder, onward);

    LLVMPositionBuilderBefore(builder, call);
    LLVMValueRef block = LLVMBuildPhi(builder, pointer, "");
    LLVMReplaceAllUsesWith(call, block);
    LLVMAddIncoming(block, (LLVMValueRef[]){cell, call}, ways, 2);
    LLVMInstructionRemoveFromParent(call);
    LLVMPositionBuilderAtEnd(builder, ways[1]);
    LLVMInsertIntoBuilder(builder, call);
    sy_llvm_attribute(call, SY_FUNCTION_INDEX, "cold", 0);
    LLVMBuildBr(builder, onward);
}

static void inline_calls_of(const sy_editor *work, sy_support allocator) {
    LLVMValueRef function = LLVMGetNamedFunction(work->module, sy_support_symbols[allocator].name);
    for (LLVMUseRef use = function ? LLVMGetFirstUse(function) : NULL; use;
         use = LLVMGetNextUse(use)) {
        LLVMValueRef call = LLVMGetUser(use);
        if (LLVMGetBasicBlockParent(LLVMGetInstructionParent(call)) == work->function)
            inline_allocation(work, call, allocator == SY_SUPPORT_ALLOCATE);
    }
}

void sy_inline_allocations(const sy_editor *work) {
    inline_calls_of(work, SY_SUPPORT_ALLOCATE);
    inline_calls_of(work, SY_SUPPORT_ALLOCATE_BYTES);
}
