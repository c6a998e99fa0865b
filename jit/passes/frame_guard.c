/*
 * Checks the stack before a large frame is made.
 *
 * Must preserve:
 *  - Every call, recursive ones too, reaches the guard under the function's symbol
 *    and with its calling convention.
 *  - The bound covers what other passes add, so this one comes last.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/passes.h"

#include <llvm-c/DebugInfo.h>
#include <llvm-c/Target.h>
#include <string.h>

/* A frame of this size fits in the margin that every stack has below its limit. */
enum { UNCHECKED_FRAME = 24 * 1024 };

/* No less than the function's frame: its arrays, a slot for every value, and what it passes on. */
static uint64_t frame_bound(const sy_editor *work) {
    enum { ARGUMENT_SLOT = 16 };
    LLVMTargetDataRef layout = LLVMGetModuleDataLayout(work->module);
    uint64_t size = 0, most_arguments = 0;
    for (LLVMValueRef at = sy_first_instruction(work->function); at; at = sy_next_instruction(at)) {
        LLVMTypeRef type = LLVMIsAAllocaInst(at) ? LLVMGetAllocatedType(at) : LLVMTypeOf(at);
        if (LLVMTypeIsSized(type)) size += LLVMABISizeOfType(layout, type);
        if (LLVMIsACallInst(at) && LLVMGetNumArgOperands(at) > most_arguments)
            most_arguments = LLVMGetNumArgOperands(at);
    }
    return size + (most_arguments + LLVMCountParams(work->function)) * ARGUMENT_SLOT;
}

/* Puts a small function in front of this one, to see that the stack has room for its frame. */
static void guard_frame(const sy_editor *work, const char *symbol, uint64_t size,
                        LLVMValueRef *arguments) {
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef body = work->function;
    LLVMTypeRef type = LLVMGlobalGetValueType(body);
    LLVMSetValueName2(body, "", 0);
    LLVMValueRef guard = LLVMAddFunction(work->module, symbol, type);
    LLVMSetFunctionCallConv(guard, LLVMGetFunctionCallConv(body));
    LLVMSetVisibility(guard, LLVMGetVisibility(body));
    LLVMReplaceAllUsesWith(body, guard);
    LLVMSetValueName2(body, "body", 4);
    LLVMSetVisibility(body, LLVMDefaultVisibility);
    LLVMSetLinkage(body, LLVMInternalLinkage);
    LLVMGetParams(guard, arguments);

    LLVMBasicBlockRef blocks[3];
    for (int i = 0; i < 3; i++)
        blocks[i] = LLVMAppendBasicBlockInContext(work->context, guard, "");
    LLVMSetCurrentDebugLocation2(builder, NULL);
    LLVMPositionBuilderAtEnd(builder, blocks[0]);
    LLVMValueRef check = sy_support_declare(work->module, SY_SUPPORT_ROOM);
    LLVMValueRef asked[] = {arguments[0],
                            LLVMConstInt(LLVMInt64TypeInContext(work->context), size, false)};
    LLVMBuildCondBr(builder,
                    LLVMBuildCall2(builder, LLVMGlobalGetValueType(check), check, asked, 2, ""),
                    blocks[1], blocks[2]);
    LLVMPositionBuilderAtEnd(builder, blocks[1]);
    LLVMValueRef call = LLVMBuildCall2(builder, type, body, arguments, LLVMCountParams(guard), "");
    LLVMSetInstructionCallConv(call, LLVMGetFunctionCallConv(body));
    LLVMBuildRet(builder, call);
    LLVMPositionBuilderAtEnd(builder, blocks[2]);
    LLVMBuildRet(builder, LLVMConstNull(LLVMGetReturnType(type)));
}

bool sy_guard_large_frame(const sy_editor *work) {
    uint64_t size = frame_bound(work);
    if (size <= UNCHECKED_FRAME) return true;
    size_t length;
    const char *name = LLVMGetValueName2(work->function, &length);
    char *symbol = sy_editor_allocate(work, length + 1);
    LLVMValueRef *arguments =
        sy_editor_allocate(work, LLVMCountParams(work->function) * sizeof *arguments);
    if (symbol && arguments) guard_frame(work, memcpy(symbol, name, length), size, arguments);
    return symbol && arguments;
}
