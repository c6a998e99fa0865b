/*
 * Keeps code that is not optimized within what LLVM's fast instruction selector knows.
 *
 * That selector works up from the end of each block. At the first instruction that it does not
 * know, it leaves the rest to the general one, which takes several times as long. It knows no
 * return of a struct and no atomic load of a pointer, and an assumption costs it as much.
 *
 * Must preserve: what the function does. A load that is made volatile was only monotonic.
 */
#include "jit/native/quick_selection.h"

#include "jit/emit/reading.h"

/* Past this, the copies into the one return cost more than they save. */
enum { FIELD_LIMIT = 8 };

/* One block that returns for all the others. */
typedef struct {
    LLVMBasicBlockRef block;
    LLVMValueRef fields[FIELD_LIMIT];
    unsigned count;
} way_out;

static void open_way_out(const sy_editor *work, LLVMTypeRef type, way_out *out) {
    out->block = LLVMAppendBasicBlockInContext(work->context, work->function, "");
    LLVMPositionBuilderAtEnd(work->builder, out->block);
    for (unsigned i = 0; i < out->count; i++)
        out->fields[i] = LLVMBuildPhi(work->builder, LLVMStructGetTypeAtIndex(type, i), "");
    LLVMBuildAggregateRet(work->builder, out->fields, out->count);
}

static LLVMValueRef field_of(const sy_editor *work, LLVMValueRef whole, unsigned index) {
    for (; LLVMIsAInsertValueInst(whole) && LLVMGetNumIndices(whole) == 1;
         whole = LLVMGetOperand(whole, 0))
        if (*LLVMGetIndices(whole) == index) return LLVMGetOperand(whole, 1);
    return LLVMBuildExtractValue(work->builder, whole, index, "");
}

static void redirect(const sy_editor *work, LLVMValueRef exit, way_out *out) {
    LLVMBasicBlockRef block = LLVMGetInstructionParent(exit);
    LLVMValueRef whole = LLVMGetOperand(exit, 0);
    LLVMPositionBuilderBefore(work->builder, exit);
    for (unsigned i = 0; i < out->count; i++)
        LLVMAddIncoming(out->fields[i], (LLVMValueRef[]){field_of(work, whole, i)}, &block, 1);
    LLVMBuildBr(work->builder, out->block);
    LLVMInstructionEraseFromParent(exit);
    while (LLVMIsAInsertValueInst(whole) && !LLVMGetFirstUse(whole)) {
        LLVMValueRef rest = LLVMGetOperand(whole, 0);
        LLVMInstructionEraseFromParent(whole);
        whole = rest;
    }
}

static void unite_returns(const sy_editor *work) {
    LLVMTypeRef type = LLVMGetReturnType(LLVMGlobalGetValueType(work->function));
    if (LLVMGetTypeKind(type) != LLVMStructTypeKind) return;
    way_out out = {.count = LLVMCountStructElementTypes(type)};
    if (out.count > FIELD_LIMIT) return;
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(work->function); block != out.block;
         block = LLVMGetNextBasicBlock(block)) {
        LLVMValueRef exit = LLVMGetBasicBlockTerminator(block);
        if (!LLVMIsAReturnInst(exit)) continue;
        if (!out.block) open_way_out(work, type, &out);
        redirect(work, exit, &out);
    }
}

void sy_suit_quick_selection(const sy_editor *work) {
    for (LLVMValueRef at = sy_first_instruction(work->function), next; at; at = next) {
        next = sy_next_instruction(at);
        if (LLVMIsACallInst(at) && sy_call_is_to(at, "llvm.assume")) {
            LLVMInstructionEraseFromParent(at);
        } else if (LLVMIsALoadInst(at) && LLVMGetOrdering(at) == LLVMAtomicOrderingMonotonic) {
            LLVMSetOrdering(at, LLVMAtomicOrderingNotAtomic);
            LLVMSetVolatile(at, true);
        }
    }
    unite_returns(work);
}
