/*
 * Has a function's polls call the runtime through a routine that keeps every register. Otherwise
 * LLVM would keep a loop's floats in memory for the sake of a call that is hardly ever made.
 *
 * Must preserve:
 *  - The routine saves the registers on the stack, where the collector finds them.
 *  - It does not end with the `vzeroupper` that LLVM would put after it has restored them.
 *    That is known to suffice on x86-64, and elsewhere this does nothing.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/passes.h"

#include <llvm-c/DebugInfo.h>
#include <stdio.h>
#include <string.h>

static LLVMValueRef sparing_routine(const sy_editor *work, LLVMValueRef callee,
                                    const char *features) {
    static const char name[] = "poll";
    LLVMValueRef routine = LLVMGetNamedFunction(work->module, name);
    if (routine) return routine;
    size_t size = strlen(features) + sizeof ",-vzeroupper";
    char *own_features = sy_editor_allocate(work, size);
    if (!own_features) return NULL;
    snprintf(own_features, size, "%s,-vzeroupper", features);
    LLVMTypeRef type = LLVMGlobalGetValueType(callee);
    routine = LLVMAddFunction(work->module, name, type);
    LLVMSetLinkage(routine, LLVMInternalLinkage);
    LLVMSetFunctionCallConv(routine, LLVMPreserveAllCallConv);
    sy_llvm_attribute(routine, SY_FUNCTION_INDEX, "nounwind", 0);
    LLVMAddTargetDependentFunctionAttr(routine, "target-features", own_features);
    LLVMPositionBuilderAtEnd(work->builder,
                             LLVMAppendBasicBlockInContext(work->context, routine, ""));
    LLVMSetCurrentDebugLocation2(work->builder, NULL);
    if (strstr(own_features, "+avx,")) {
        static const char clearing[] = "llvm.x86.avx.vzeroupper";
        LLVMValueRef clear = LLVMGetIntrinsicDeclaration(
            work->module, LLVMLookupIntrinsicID(clearing, sizeof clearing - 1), NULL, 0);
        LLVMBuildCall2(work->builder, LLVMGlobalGetValueType(clear), clear, NULL, 0, "");
    }
    LLVMValueRef thread = LLVMGetParam(routine, 0);
    LLVMBuildRet(work->builder, LLVMBuildCall2(work->builder, type, callee, &thread, 1, ""));
    return routine;
}

bool sy_spare_registers(const sy_editor *work, sy_support attend, const char *features) {
    if (strncmp(LLVMGetTarget(work->module), "x86_64", strlen("x86_64")) != 0) return true;
    for (LLVMValueRef at = sy_first_instruction(work->function); at; at = sy_next_instruction(at)) {
        if (!LLVMIsACallInst(at) || !sy_call_is_to(at, sy_support_symbols[attend].name)) continue;
        LLVMValueRef routine = sparing_routine(work, LLVMGetCalledValue(at), features);
        if (!routine) return false;
        LLVMSetOperand(at, LLVMGetNumArgOperands(at), routine);
        LLVMSetInstructionCallConv(at, LLVMPreserveAllCallConv);
        sy_llvm_attribute(at, SY_FUNCTION_INDEX, "cold", 0);
    }
    return true;
}
