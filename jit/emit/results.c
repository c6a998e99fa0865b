/*
 * Lets a dynamic call return a small struct without allocating.
 *
 * A caller that knows the result's type, and will unbox it at once, puts that type and room for
 * a value after its arguments, and names the array as the thread's `lender`. An entry that gets
 * this very array boxes its result there. Any other callee allocates as usual.
 *
 * Must preserve:
 *  - The lender is withdrawn when the call ends, however it does.
 *  - The caller keeps no address of the result.
 */
#include "jit/emit/emitter.h"

uint32_t sy_result_room(sy_emitter *emitter, const sy_estimate *result) {
    if (result->constant.type || !(result->type->flags & SY_TYPE_CONCRETE)) return 0;
    const sy_format *format = sy_format_of(emitter, result->type);
    if (format->kind != SY_FORMAT_FIELDS || sy_wide_lane_count(format)) return 0;
    uint32_t size = result->type->layout->size;
    return size > sizeof(uint64_t) ? 1 + (size + sizeof(sy_any) - 1) / sizeof(sy_any) : 0;
}

static void set_lender(sy_emitter *emitter, LLVMValueRef array) {
    sy_llvm_write(emitter, array, emitter->thread_pointer, offsetof(sy_thread, lender),
                  SY_ENGINE_REGION);
}

void sy_llvm_lend_room(sy_emitter *emitter, LLVMValueRef array, uint32_t count,
                       const sy_type *type) {
    sy_llvm_write(emitter, sy_llvm_type_address(emitter, type), array, count * sizeof(sy_any),
                  SY_ENGINE_REGION);
    set_lender(emitter, array);
}

sy_held sy_llvm_lent_outcome(sy_emitter *emitter, LLVMValueRef returned,
                             const sy_estimate *result) {
    set_lender(emitter, LLVMConstNull(emitter->pointer));
    sy_held pair = sy_llvm_outcome(emitter, returned, &(sy_estimate){.type = emitter->known->any});
    /* The room is used again, so it is not read as immutable, and is no home. */
    return sy_llvm_load(emitter, result->type,
                        sy_llvm_from_bits(emitter, pair.lanes[1], emitter->pointer),
                        SY_ENGINE_REGION);
}

LLVMValueRef sy_llvm_has_room(sy_emitter *emitter) {
    LLVMValueRef lender = sy_llvm_read(emitter, emitter->pointer, emitter->thread_pointer,
                                       offsetof(sy_thread, lender), SY_ENGINE_REGION);
    return LLVMBuildICmp(emitter->builder, LLVMIntEQ, lender, LLVMGetParam(emitter->function, 1),
                         "");
}

void sy_llvm_return_in_room(sy_emitter *emitter, LLVMValueRef has_room, uint32_t count,
                            const sy_held *result) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef array = LLVMGetParam(emitter->function, 1);
    LLVMValueRef type = sy_llvm_type_address(emitter, result->type);
    LLVMBasicBlockRef without = sy_llvm_fork(emitter, has_room, 0);
    LLVMValueRef wanted =
        sy_llvm_read(emitter, emitter->pointer, array, count * sizeof(sy_any), SY_ENGINE_REGION);
    LLVMBasicBlockRef other =
        sy_llvm_fork(emitter, LLVMBuildICmp(builder, LLVMIntEQ, wanted, type, ""), 1);
    LLVMValueRef room = sy_llvm_offset(emitter, array, (count + 1) * sizeof(sy_any));
    sy_llvm_store(emitter, result->type, room, result, SY_ENGINE_REGION);
    sy_held pair = sy_hold_pair(emitter, result->type, type, sy_llvm_bits(emitter, room));
    sy_llvm_return(emitter, &pair);
    LLVMPositionBuilderAtEnd(builder, other);
    LLVMBuildBr(builder, without);
    LLVMPositionBuilderAtEnd(builder, without);
}
