/*
 * The counting in quick code. Its instructions are charged to a countdown in the thread,
 * and the function in which that runs out is sampled.
 *
 * Must preserve:
 *  - Quick code inlines no loop, so the frame of each can be handed to the interpreter.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"

/* Goes on in a cold block, after a sample. Gives what sy_llvm_rejoin() takes. */
static LLVMBasicBlockRef charge(sy_emitter *emitter, uint32_t ticks, LLVMValueRef *answer) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef thread = emitter->thread_pointer;
    LLVMValueRef field = sy_llvm_offset(emitter, thread, offsetof(sy_thread, tick_countdown));
    LLVMValueRef left = LLVMBuildSub(builder, LLVMBuildLoad2(builder, emitter->integer, field, ""),
                                     sy_llvm_integer(emitter, ticks + 1), "");
    LLVMBuildStore(builder, left, field);
    LLVMBasicBlockRef onward = sy_llvm_unless(
        emitter, LLVMBuildICmp(builder, LLVMIntSGT, left, sy_llvm_integer(emitter, 0), ""));
    LLVMTypeRef types[] = {emitter->pointer, emitter->pointer};
    LLVMValueRef arguments[] = {thread, sy_llvm_address(emitter, emitter->version)};
    *answer = LLVMBuildCall2(
        builder, LLVMFunctionType(emitter->pointer, types, 2, false),
        LLVMConstIntToPtr(sy_llvm_word(emitter, (uintptr_t)emitter->sampler), emitter->pointer),
        arguments, 2, "");
    sy_llvm_attribute(*answer, SY_FUNCTION_INDEX, "cold", 0);
    return onward;
}

/* About what it takes to run once through the blocks from `first` on, but for the cold ones. */
static uint32_t ticks_from(LLVMBasicBlockRef first) {
    uint32_t total = 0;
    for (LLVMBasicBlockRef block = first; block; block = LLVMGetNextBasicBlock(block)) {
        uint32_t ticks = 0;
        bool is_cold = false;
        for (LLVMValueRef at = LLVMGetFirstInstruction(block); at;
             at = LLVMGetNextInstruction(at)) {
            bool is_call = LLVMIsACallInst(at) && !LLVMIsAIntrinsicInst(at);
            ticks += is_call ? SY_TICKS_PER_CALL : 1;
            is_cold = is_cold || (is_call && sy_call_is_cold(at));
        }
        total += is_cold ? 0 : ticks;
    }
    return total;
}

void sy_llvm_count_call(sy_emitter *emitter) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef function = emitter->function, successor;
    LLVMBasicBlockRef onward = charge(emitter, ticks_from(emitter->prologue), &successor);
    LLVMBasicBlockRef forward = sy_llvm_block(emitter);
    LLVMBuildCondBr(builder, LLVMBuildIsNull(builder, successor, ""), onward, forward);
    LLVMPositionBuilderAtEnd(builder, forward);
    unsigned count = LLVMCountParams(function);
    LLVMValueRef *arguments = sy_llvm_allocate(emitter, count * sizeof *arguments);
    LLVMGetParams(function, arguments);
    LLVMValueRef call =
        LLVMBuildCall2(builder, LLVMGlobalGetValueType(function), successor, arguments, count, "");
    LLVMSetInstructionCallConv(call, LLVMGetFunctionCallConv(function));
    LLVMBuildRet(builder, call);
    sy_llvm_rejoin(emitter, onward);
}

void sy_llvm_count_turn(sy_emitter *emitter, const sy_block *head, LLVMBasicBlockRef start) {
    const sy_inference *inference = emitter->frame->inference;
    LLVMValueRef unused;
    LLVMBasicBlockRef onward = charge(emitter, ticks_from(start), &unused);
    LLVMBuildBr(emitter->builder, onward);
    sy_llvm_rejoin(emitter, onward);

    bool is_own = inference->is_loop && head == &inference->flow->blocks[inference->first_block];
    sy_urge enough = is_own ? SY_URGE_AT_OWN_HEAD : SY_URGE_ANYWHERE;
    LLVMValueRef urge = sy_llvm_read_shared(
        emitter, emitter->byte, sy_llvm_address(emitter, (const void *)&emitter->version->urge));
    onward = sy_llvm_unless(emitter, LLVMBuildICmp(emitter->builder, LLVMIntULT, urge,
                                                   LLVMConstInt(emitter->byte, enough, false), ""));
    sy_llvm_leave(emitter, head->first);
    sy_llvm_rejoin(emitter, onward);
}
