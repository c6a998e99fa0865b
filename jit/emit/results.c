/*
 * Lets a dynamic call return a small struct without allocating.
 *
 * A caller that knows the result's type, and will unbox it at once, puts that type and room for
 * a value after its arguments, and names the array as the thread's `lender`. An entry that gets
 * this very array boxes its result there. Any other callee allocates as usual. The type is also
 * known in `f(x)::T`, whose assertion is then made early, on each way that the call may go.
 *
 * Must preserve:
 *  - The lender is withdrawn when the call ends, however it does.
 *  - The caller keeps no address of the result.
 *  - Nothing that can be seen lies between a call and an assertion that is made early.
 */
#include "jit/emit/emitter.h"

uint32_t sy_result_room(sy_emitter *emitter, const sy_estimate *result) {
    if (result->constant.type || !(result->type->flags & SY_TYPE_CONCRETE)) return 0;
    const sy_format *format = sy_format_of(emitter, result->type);
    if (format->kind != SY_FORMAT_FIELDS || sy_wide_lane_count(format)) return 0;
    uint32_t size = result->type->layout->size;
    return size > sizeof(uint64_t) ? 1 + (size + sizeof(sy_any) - 1) / sizeof(sy_any) : 0;
}

static bool is_unseen(const sy_code *code, const sy_statement *statement, const sy_step *step) {
    for (uint32_t i = 0; i < statement->operand_count; i++)
        if (statement->operands[i] >= 0 && (uint32_t)statement->operands[i] < code->variable_count)
            return false;
    return statement->target != SY_NO_TARGET &&
           (uint32_t)statement->target >= code->variable_count && !step->effects.is_visible &&
           step->result.constant.type;
}

/* The statement that asserts a type with room of the current call's vaguer result, or 0. */
static uint32_t assertion_of(sy_emitter *emitter) {
    const sy_inference *inference = emitter->frame->inference;
    const sy_code *code = inference->code;
    uint32_t at = emitter->frame->statement;
    const sy_statement *call = &code->statements[at];
    if (call->opcode != SY_OP_CALL || call->target == SY_NO_TARGET ||
        (uint32_t)call->target < code->variable_count || code->flags & SY_CODE_TOP_LEVEL ||
        inference->steps[at].result.type->flags & SY_TYPE_CONCRETE ||
        sy_is_bottom(inference->steps[at].result.type))
        return 0;
    uint32_t end = inference->flow->blocks[inference->flow->block_of[at]].end;
    do
        at++;
    while (at < end && is_unseen(code, &code->statements[at], &inference->steps[at]));
    const sy_step *step = &inference->steps[at];
    bool asserts = at < end && code->statements[at].opcode == SY_OP_CALL &&
                   step->plan == SY_PLAN_BUILTIN && step->is_open_coded && !step->is_invoke &&
                   step->builtin->id == SY_BUILTIN_TYPEASSERT &&
                   code->statements[at].operands[1] == call->target;
    return asserts && step->result.type == step->arguments[2].constant.as_type &&
                   sy_result_room(emitter, &step->result)
               ? at
               : 0;
}

const sy_estimate *sy_result_asserted(sy_emitter *emitter) {
    uint32_t at = assertion_of(emitter);
    return at ? &emitter->frame->inference->steps[at].result : NULL;
}

static void assert_early(sy_emitter *emitter, const sy_held *result) {
    uint32_t call = emitter->frame->statement, at = assertion_of(emitter);
    if (!at) return;
    const sy_step *step = &emitter->frame->inference->steps[at];
    emitter->frame->statement = at;
    sy_llvm_builtin(emitter, step,
                    (sy_held[]){*result, sy_hold_constant(emitter, step->arguments[2].constant)});
    emitter->frame->statement = call;
}

sy_held sy_llvm_asserted(sy_emitter *emitter, sy_held result) {
    const sy_estimate *asserted = sy_result_asserted(emitter);
    if (!result.type || !asserted) return result;
    assert_early(emitter, &result);
    return sy_llvm_convert(emitter, &result, sy_format_of(emitter, asserted->type));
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
    const sy_type *type = result->type;
    if (result == sy_result_asserted(emitter)) assert_early(emitter, &pair);
    /* The room is used again, so it is not read as immutable, and is no home. */
    return sy_llvm_load(emitter, type, sy_llvm_from_bits(emitter, pair.lanes[1], emitter->pointer),
                        SY_ENGINE_REGION);
}

static bool fits_room(sy_emitter *emitter, const sy_type *type) {
    return sy_result_room(emitter, &(sy_estimate){.type = type}) > 0;
}

LLVMValueRef sy_llvm_has_room(sy_emitter *emitter, const sy_estimate *result) {
    const sy_format *format = sy_format_of(emitter, result->type);
    bool may_fit = sy_result_room(emitter, result);
    for (uint32_t i = 0; format->kind == SY_FORMAT_SPLIT && i < format->part_count; i++)
        may_fit = may_fit || fits_room(emitter, format->parts[i].type);
    if (!may_fit) return NULL;
    LLVMValueRef lender = sy_llvm_read(emitter, emitter->pointer, emitter->thread_pointer,
                                       offsetof(sy_thread, lender), SY_ENGINE_REGION);
    return LLVMBuildICmp(emitter->builder, LLVMIntEQ, lender, LLVMGetParam(emitter->function, 1),
                         "");
}

void sy_llvm_return_in_room(sy_emitter *emitter, LLVMValueRef has_room, uint32_t count,
                            const sy_held *result) {
    const sy_format *format = result->format;
    for (uint32_t i = 0; format && format->kind == SY_FORMAT_SPLIT && i < format->part_count; i++) {
        sy_held member = sy_held_part(emitter, result, i);
        sy_llvm_return_in_room(
            emitter, sy_llvm_and(emitter, has_room, sy_llvm_is_member(emitter, result, i)), count,
            &member);
    }
    if (!format || result->home || !fits_room(emitter, result->type)) return;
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
