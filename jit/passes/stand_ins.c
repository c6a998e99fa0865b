/* Calls that stand for other code while LLVM vectorizes a loop. */
#include "jit/emit/emitter.h"
#include "jit/passes/passes.h"

void sy_call_stand_in(const sy_editor *work, sy_stand_in *made, LLVMValueRef *arguments,
                      unsigned count) {
    for (unsigned variant = 0; variant < SY_STAND_IN_VARIANTS; variant++) {
        LLVMTypeRef types[SY_STAND_IN_ARGUMENTS];
        for (unsigned i = 0; i < count; i++) {
            types[i] = LLVMTypeOf(arguments[i]);
            if (variant) types[i] = LLVMVectorType(types[i], 1U << variant);
        }
        made->variants[variant] = LLVMAddFunction(
            work->module, "stand_in",
            LLVMFunctionType(LLVMVoidTypeInContext(work->context), types, count, false));
        sy_llvm_attribute(made->variants[variant], SY_FUNCTION_INDEX, "nounwind", 0);
        sy_llvm_attribute(made->variants[variant], SY_FUNCTION_INDEX, "willreturn", 0);
    }
    LLVMValueRef call = LLVMBuildCall2(work->builder, LLVMGlobalGetValueType(made->variants[0]),
                                       made->variants[0], arguments, count, "");
    sy_llvm_vector_variants(call, made->variants + 1, SY_STAND_IN_VARIANTS - 1);
}

LLVMValueRef sy_next_stand_in(sy_stand_in *stand_in, unsigned *lanes) {
    for (unsigned variant = 0; variant < SY_STAND_IN_VARIANTS; variant++) {
        if (!stand_in->variants[variant]) continue;
        LLVMUseRef use = LLVMGetFirstUse(stand_in->variants[variant]);
        *lanes = 1U << variant;
        if (use) return LLVMGetUser(use);
        LLVMDeleteFunction(stand_in->variants[variant]);
        stand_in->variants[variant] = NULL;
    }
    return NULL;
}
