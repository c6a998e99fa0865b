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

/* Lists, once each, the registers that may be live at a statement. */
static uint32_t list_live(sy_emitter *emitter, const sy_emission *frame, uint32_t statement,
                          int32_t **live) {
    const sy_flow *flow = frame->inference->flow;
    const sy_block *block = &flow->blocks[flow->block_of[statement]];
    *live =
        sy_llvm_allocate(emitter, (block->live_count + statement - block->first) * sizeof **live);
    uint32_t count = 0;
    for (; count < block->live_count; count++)
        (*live)[count] = block->live[count];
    for (uint32_t i = block->first; i < statement; i++) {
        int32_t target = frame->inference->code->statements[i].target;
        uint32_t known = 0;
        while (known < count && (*live)[known] != target)
            known++;
        if (target != SY_NO_TARGET && known == count) (*live)[count++] = target;
    }
    return count;
}

static void note_exit(sy_emitter *emitter, uint32_t statement, bool is_paused) {
    LLVMValueRef exit = LLVMGetParam(emitter->function, 2);
    sy_llvm_write(emitter, sy_llvm_integer(emitter, statement), exit,
                  offsetof(sy_loop_exit, statement), SY_ENGINE_REGION);
    sy_llvm_write(emitter, LLVMConstInt(emitter->byte, is_paused, false), exit,
                  offsetof(sy_loop_exit, is_paused), SY_ENGINE_REGION);
}

/*
 * A block that writes one register out and goes on to the one below; the lowest returns. A loop has
 * a way out after each opaque call, and they share these for the values that have not changed.
 */
typedef struct sy_spill {
    int32_t number;
    sy_held value;
    LLVMBasicBlockRef block;
    const struct sy_spill *below;
} spill_link;

static void go_on_to(sy_emitter *emitter, const spill_link *link) {
    if (link)
        LLVMBuildBr(emitter->builder, link->block);
    else
        sy_llvm_return(emitter, NULL);
}

static const spill_link *push_spill(sy_emitter *emitter, const sy_emission *frame,
                                    const spill_link *below, int32_t number) {
    spill_link *link = sy_llvm_allocate(emitter, sizeof *link);
    *link = (spill_link){number, frame->registers[number], sy_llvm_block(emitter), below};
    LLVMPositionBuilderAtEnd(emitter->builder, link->block);
    spill(emitter, frame, LLVMGetParam(emitter->function, 1), number);
    go_on_to(emitter, below);
    return link;
}

/* The links of `chain` that still hold, in their order. It takes their registers out of `live`. */
static const spill_link *keep_spills(sy_emitter *emitter, const sy_emission *frame,
                                     const spill_link *chain, int32_t *live, uint32_t *count) {
    if (!chain) return NULL;
    const spill_link *below = keep_spills(emitter, frame, chain->below, live, count);
    uint32_t index = 0;
    while (index < *count && live[index] != chain->number)
        index++;
    if (index == *count || sy_held_differs(&chain->value, &frame->registers[chain->number]))
        return below;
    live[index] = live[--*count];
    return below == chain->below ? chain : push_spill(emitter, frame, below, chain->number);
}

/* Returns from a loop's function, having written out what is live at `statement`. */
static void leave_loop(sy_emitter *emitter, const sy_emission *frame, uint32_t statement,
                       const spill_link **latest) {
    int32_t *live;
    uint32_t count = list_live(emitter, frame, statement, &live);
    LLVMBasicBlockRef from = LLVMGetInsertBlock(emitter->builder);
    bool skipped = emitter->skips_handlers;
    emitter->skips_handlers = true;
    const spill_link *chain = keep_spills(emitter, frame, *latest, live, &count);
    for (uint32_t i = 0; i < count; i++)
        chain = push_spill(emitter, frame, chain, live[i]);
    emitter->skips_handlers = skipped;
    *latest = chain;
    LLVMPositionBuilderAtEnd(emitter->builder, from);
    go_on_to(emitter, chain);
    LLVMClearInsertionPosition(emitter->builder);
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
    note_exit(emitter, frame->statement, false);
    if (handler != SY_NO_TARGET)
        leave_loop(emitter, frame, (uint32_t)handler, &frame->raising_spills);
    else
        sy_llvm_return(emitter, NULL);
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
        note_exit(emitter, statement, true);
        leave_loop(emitter, frame, statement, &frame->pausing_spills);
        return;
    }
    const sy_code *code = frame->inference->code;
    LLVMValueRef registers =
        sy_llvm_new_block(emitter, code->register_count * sizeof(sy_any), true);
    int32_t *live;
    uint32_t count = list_live(emitter, frame, statement, &live);
    bool skipped = emitter->skips_handlers;
    emitter->skips_handlers = true;
    for (uint32_t i = 0; i < count; i++)
        spill(emitter, frame, registers, live[i]);
    emitter->skips_handlers = skipped;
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
