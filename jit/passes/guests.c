/*
 * Lets a pointer's code run beside a collection, as a guest: see engine/heap/thread.c.
 * The emitter has seen to it that the code stores no reference.
 *
 * Must preserve:
 *  - A guest gives way before it calls the runtime, which only its cold paths do.
 *  - Code polls as a guest only if all of its unit may, since its callers' frames count too.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/passes.h"

#include <string.h>

/* Which of SY_SUPPORT a call is to, or -1. */
static int support_called(LLVMValueRef call) {
    size_t length;
    const char *name = LLVMGetValueName2(LLVMGetCalledValue(call), &length);
    for (int i = 0; sy_support_symbols[i].signature; i++)
        if (!strcmp(name, sy_support_symbols[i].name)) return i;
    return -1;
}

bool sy_suits_a_guest(LLVMValueRef function, sy_abi abi) {
    for (LLVMValueRef at = sy_first_instruction(function); at; at = sy_next_instruction(at)) {
        if (!LLVMIsACallInst(at)) continue;
        /* The routine that finishes a body's failed call gives way itself. */
        bool is_routine =
            abi == SY_ABI_C_BODY && sy_call_is_cold(at) && LLVMIsAConstant(LLVMGetCalledValue(at));
        if (!LLVMIsAFunction(LLVMGetCalledValue(at)) && !is_routine) return false;
        int support = support_called(at);
        bool is_rare = support == SY_SUPPORT_ATTEND || support == SY_SUPPORT_TRACE ||
                       support == SY_SUPPORT_CALL_COLD || sy_call_is_cold(at);
        if (support >= 0 && !is_rare) return false;
    }
    return true;
}

void sy_adapt_to_guests(const sy_editor *work) {
    for (LLVMValueRef at = sy_first_instruction(work->function); at; at = sy_next_instruction(at)) {
        int support = LLVMIsACallInst(at) ? support_called(at) : -1;
        if (support == SY_SUPPORT_ATTEND) {
            LLVMSetOperand(at, LLVMGetNumArgOperands(at),
                           sy_support_declare(work->module, SY_SUPPORT_ATTEND_AS_GUEST));
        } else if (support >= 0) {
            LLVMValueRef give_way = sy_support_declare(work->module, SY_SUPPORT_GIVE_WAY);
            LLVMValueRef thread = LLVMGetOperand(at, 0);
            LLVMPositionBuilderBefore(work->builder, at);
            LLVMBuildCall2(work->builder, LLVMGlobalGetValueType(give_way), give_way, &thread, 1,
                           "");
        }
    }
}
