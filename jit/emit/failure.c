/*
 * Ways out of the ordinary flow: passing an exception on, and handing a frame
 * back to the interpreter.
 *
 * An exception is a status that each call returns. It goes to the nearest
 * handler among the frames inlined here, or else fails the function, recording
 * each frame that it leaves.
 *
 * Must preserve:
 *  - A handler, and the interpreter, find every live register as it was last assigned.
 */
#include "jit/emit/emitter.h"

static const sy_statement *current_statement(const sy_emission *frame) {
    return &frame->inference->code->statements[frame->statement];
}

/* The current statements of the frames from `frame` out to, but without, `stop`. */
static const sy_place *place_below(sy_emitter *emitter, const sy_emission *frame,
                                   const sy_emission *stop) {
    if (frame == stop) return NULL;
    sy_place *place = sy_llvm_allocate(emitter, sizeof *place);
    *place = (sy_place){frame->inference->code, frame->statement,
                        stop ? place_below(emitter, frame->caller, stop) : frame->call_place};
    return place;
}

const sy_place *sy_llvm_place(sy_emitter *emitter) {
    return place_below(emitter, emitter->frame, NULL);
}

static void trace(sy_emitter *emitter, LLVMValueRef place) {
    sy_llvm_support(emitter, SY_SUPPORT_TRACE, (LLVMValueRef[]){emitter->thread_pointer, place});
}

static void spill(sy_emitter *emitter, const sy_emission *frame, LLVMValueRef registers,
                  int32_t number) {
    sy_llvm_store_any(emitter, sy_llvm_offset(emitter, registers, (size_t)number * sizeof(sy_any)),
                      &frame->registers[number]);
}

/* Writes out every register that may be live at a statement. */
static void spill_live(sy_emitter *emitter, const sy_emission *frame, LLVMValueRef registers,
                       uint32_t statement) {
    const sy_flow *flow = frame->inference->flow;
    const sy_block *block = &flow->blocks[flow->block_of[statement]];
    bool skipped = emitter->skips_handlers;
    emitter->skips_handlers = true;
    for (uint32_t i = 0; i < block->live_count; i++)
        spill(emitter, frame, registers, block->live[i]);
    for (uint32_t i = block->first; i < statement; i++) {
        int32_t target = frame->inference->code->statements[i].target;
        if (target != SY_NO_TARGET) spill(emitter, frame, registers, target);
    }
    emitter->skips_handlers = skipped;
}

static void exit_loop(sy_emitter *emitter, uint32_t statement, bool is_paused) {
    LLVMValueRef exit = LLVMGetParam(emitter->function, 2);
    sy_llvm_write(emitter, sy_llvm_integer(emitter, statement), exit,
                  offsetof(sy_loop_exit, statement), SY_ENGINE_REGION);
    sy_llvm_write(emitter, LLVMConstInt(emitter->byte, is_paused, false), exit,
                  offsetof(sy_loop_exit, is_paused), SY_ENGINE_REGION);
    sy_llvm_return(emitter, NULL);
}

static void fail(sy_emitter *emitter) {
    if (!emitter->frame) {
        sy_llvm_return(emitter, NULL);
        return;
    }
    /* LLVM would keep a base for so many addresses in a register, so the paths bring an index. */
    sy_llvm_address(emitter, sy_llvm_place(emitter));
    LLVMValueRef place = sy_llvm_integer(emitter, emitter->unit->root_count - 1);
    LLVMBasicBlockRef from = LLVMGetInsertBlock(emitter->builder);
    if (!emitter->failure_place) {
        LLVMPositionBuilderAtEnd(emitter->builder, sy_llvm_block(emitter));
        emitter->failure_place = LLVMBuildPhi(emitter->builder, emitter->integer, "");
        LLVMValueRef roots =
            sy_llvm_read(emitter, emitter->pointer, sy_llvm_address(emitter, emitter->unit),
                         offsetof(sy_unit, roots), SY_ENGINE_REGION);
        LLVMValueRef root = LLVMBuildGEP2(emitter->builder, emitter->pointer, roots,
                                          &emitter->failure_place, 1, "");
        trace(emitter, sy_llvm_read(emitter, emitter->pointer, root, 0, SY_ENGINE_REGION));
        sy_llvm_return(emitter, NULL);
        LLVMPositionBuilderAtEnd(emitter->builder, from);
    }
    LLVMAddIncoming(emitter->failure_place, &place, &from, 1);
    LLVMBuildBr(emitter->builder, LLVMGetInstructionParent(emitter->failure_place));
}

void sy_llvm_raise(sy_emitter *emitter) {
    sy_emission *frame = emitter->frame;
    int32_t handler = SY_NO_TARGET;
    for (; frame; frame = frame->caller) {
        if (!emitter->skips_handlers) handler = current_statement(frame)->handler;
        if (handler != SY_NO_TARGET || frame->inference->is_loop) break;
    }
    if (!frame) {
        fail(emitter);
        LLVMClearInsertionPosition(emitter->builder);
        return;
    }
    const sy_inference *inference = frame->inference;
    uint32_t block = handler == SY_NO_TARGET ? UINT32_MAX : inference->flow->block_of[handler];
    /* The interpreter records a frame that is handed back to it. */
    const sy_place *place =
        place_below(emitter, emitter->frame, block < inference->end_block ? frame->caller : frame);
    if (place) trace(emitter, sy_llvm_address(emitter, place));
    if (block < inference->end_block) {
        sy_llvm_edge(emitter, frame, block);
        return;
    }
    if (handler != SY_NO_TARGET)
        spill_live(emitter, frame, LLVMGetParam(emitter->function, 1), (uint32_t)handler);
    exit_loop(emitter, frame->statement, false);
}

LLVMBasicBlockRef sy_llvm_unless(sy_emitter *emitter, LLVMValueRef condition) {
    if (sy_known_truth(condition) == 1) return NULL;
    LLVMBasicBlockRef cold = sy_llvm_fork(emitter, condition, 1);
    LLVMBasicBlockRef onward = LLVMGetInsertBlock(emitter->builder);
    LLVMPositionBuilderAtEnd(emitter->builder, cold);
    emitter->cold_depth++;
    return onward;
}

void sy_llvm_rejoin(sy_emitter *emitter, LLVMBasicBlockRef onward) {
    emitter->cold_depth--;
    LLVMPositionBuilderAtEnd(emitter->builder, onward);
}

void sy_llvm_raise_unless(sy_emitter *emitter, LLVMValueRef succeeded) {
    LLVMBasicBlockRef onward = sy_llvm_unless(emitter, succeeded);
    if (!onward) return;
    sy_llvm_raise(emitter);
    sy_llvm_rejoin(emitter, onward);
}

sy_held sy_llvm_outcome(sy_emitter *emitter, LLVMValueRef returned, const sy_estimate *result) {
    if (sy_is_bottom(result->type)) {
        sy_llvm_raise(emitter);
        return SY_NOT_HELD;
    }
    LLVMValueRef type = LLVMBuildExtractValue(emitter->builder, returned, 0, "");
    sy_llvm_raise_unless(emitter, LLVMBuildIsNotNull(emitter->builder, type, ""));
    sy_held pair = sy_hold_pair(emitter, emitter->known->any, type,
                                LLVMBuildExtractValue(emitter->builder, returned, 1, ""));
    return sy_llvm_refine(emitter, &pair, result);
}

void sy_llvm_leave(sy_emitter *emitter, uint32_t statement) {
    sy_emission *frame = emitter->frame;
    if (frame->inference->is_loop) {
        spill_live(emitter, frame, LLVMGetParam(emitter->function, 1), statement);
        exit_loop(emitter, statement, true);
        return;
    }
    const sy_code *code = frame->inference->code;
    LLVMValueRef registers =
        sy_llvm_new_block(emitter, code->register_count * sizeof(sy_any), true);
    spill_live(emitter, frame, registers, statement);
    LLVMValueRef arguments[] = {emitter->thread_pointer, sy_llvm_address(emitter, code), registers,
                                sy_llvm_integer(emitter, statement)};
    LLVMValueRef returned = sy_llvm_support(emitter, SY_SUPPORT_INTERPRET_FROM, arguments);
    /* The interpreter has had this frame's handlers, and has recorded the frame. */
    emitter->frame = NULL;
    sy_held result = sy_llvm_outcome(emitter, returned, &frame->inference->result);
    if (result.type) sy_llvm_return(emitter, &result);
    emitter->frame = frame;
}

void sy_llvm_wrong_guess(sy_emitter *emitter) {
    const sy_emission *frame = emitter->frame;
    sy_profile *profile =
        sy_flow_profile(emitter->thread, frame->inference->flow, frame->statement);
    if (!profile) sy_llvm_abandon(emitter);
    LLVMValueRef arguments[] = {emitter->thread_pointer, sy_llvm_address(emitter, emitter->version),
                                sy_llvm_address(emitter, profile)};
    sy_llvm_support(emitter, SY_SUPPORT_WRONG_GUESS, arguments);
    sy_llvm_leave(emitter, frame->statement);
}
