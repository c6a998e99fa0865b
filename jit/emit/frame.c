/*
 * Emits the blocks and statements of one frame, in order.
 *
 * Only blocks that some emitted path reaches are visited, so a branch that folds
 * here, such as a bounds check under @inbounds, leaves nothing behind.
 *
 * Must preserve:
 *  - Statements keep their order, and throw what the interpreter would.
 *  - Top-level code goes no further in an old world than the statement that ended it.
 */
#include "jit/emit/emitter.h"

/* A loop whose head has been emitted. */
typedef struct sy_open_loop {
    LLVMBasicBlockRef head;
    sy_held *phis; /* by live register; no value for one that the loop does not assign */
    uint32_t learning_sites;
    LLVMValueRef **carriers; /* of each phi's wide values */
} open_loop;

static sy_held *live_values(sy_emitter *emitter, const sy_emission *frame, const sy_block *block) {
    sy_held *values = sy_llvm_allocate(emitter, block->live_count * sizeof *values);
    for (uint32_t i = 0; i < block->live_count; i++)
        values[i] = frame->registers[block->live[i]];
    return values;
}

static void enter_loop(sy_emitter *emitter, const sy_emission *frame, uint32_t index) {
    const sy_block *block = &frame->inference->flow->blocks[index];
    const sy_slot *slots = frame->inference->states[index].slots;
    const open_loop *loop = &frame->loops[index];
    sy_held *inputs = live_values(emitter, frame, block);
    for (uint32_t i = 0; i < block->live_count; i++)
        if (loop->phis[i].type) inputs[i] = sy_phi_input(emitter, &inputs[i], &slots[i]);
    for (uint32_t i = 0; i < block->live_count; i++)
        if (loop->carriers[i]) sy_wide_hand_over(emitter, loop->carriers[i], &inputs[i]);
    for (uint32_t i = 0; i < block->live_count; i++)
        sy_phi_add(&loop->phis[i], &inputs[i], LLVMGetInsertBlock(emitter->builder));
    LLVMBuildBr(emitter->builder, loop->head);
    LLVMClearInsertionPosition(emitter->builder);
}

static void start_loop(sy_emitter *emitter, sy_emission *frame, uint32_t index) {
    const sy_inference *inference = frame->inference;
    const sy_block *block = &inference->flow->blocks[index];
    bool *is_assigned = sy_llvm_allocate(emitter, inference->code->register_count);
    bool *is_read = sy_llvm_allocate(emitter, inference->code->register_count);
    for (uint32_t i = block->first; i < inference->flow->blocks[block->loop_end - 1].end; i++) {
        const sy_statement *statement = &inference->code->statements[i];
        if (statement->target != SY_NO_TARGET) is_assigned[statement->target] = true;
        for (uint32_t j = 0; j < statement->operand_count; j++)
            if (statement->operands[j] >= 0) is_read[statement->operands[j]] = true;
    }
    for (uint32_t i = 0; i < block->live_count; i++)
        if (is_read[block->live[i]] && !is_assigned[block->live[i]])
            sy_llvm_preload(emitter, &frame->registers[block->live[i]],
                            &inference->states[index].slots[i]);

    LLVMBasicBlockRef before = LLVMGetInsertBlock(emitter->builder);
    open_loop *loop = &frame->loops[index];
    *loop = (open_loop){sy_llvm_block(emitter),
                        sy_llvm_allocate(emitter, block->live_count * sizeof(sy_held)),
                        emitter->learning_sites,
                        sy_llvm_allocate(emitter, block->live_count * sizeof *loop->carriers)};
    LLVMPositionBuilderAtEnd(emitter->builder, loop->head);
    for (uint32_t i = 0; i < block->live_count; i++)
        if (is_assigned[block->live[i]])
            loop->phis[i] = sy_phi_make(emitter, &inference->states[index].slots[i]);
    for (uint32_t i = 0; i < block->live_count; i++)
        loop->carriers[i] = sy_wide_carriers(emitter, &loop->phis[i]);
    LLVMPositionBuilderAtEnd(emitter->builder, before);
    enter_loop(emitter, frame, index);
    LLVMPositionBuilderAtEnd(emitter->builder, loop->head);
    for (uint32_t i = 0; i < block->live_count; i++) {
        sy_held *held = &frame->registers[block->live[i]];
        if (is_assigned[block->live[i]]) *held = loop->phis[i];
        if (loop->carriers[i]) sy_wide_take_over(emitter, loop->carriers[i], held);
    }
}

/* Lets a loop with dynamic calls move to the version that was compiled for what they have seen. */
static void leave_if_superseded(sy_emitter *emitter, uint32_t statement) {
    LLVMValueRef flag = sy_llvm_read_shared(
        emitter, emitter->byte, sy_llvm_address(emitter, &emitter->version->is_superseded));
    LLVMBasicBlockRef onward = sy_llvm_unless(emitter, LLVMBuildIsNull(emitter->builder, flag, ""));
    sy_llvm_leave(emitter, statement);
    sy_llvm_rejoin(emitter, onward);
}

void sy_llvm_edge(sy_emitter *emitter, sy_emission *frame, uint32_t index) {
    const sy_inference *inference = frame->inference;
    const sy_block *block = &inference->flow->blocks[index];
    if (index < inference->first_block || index >= inference->end_block) {
        sy_llvm_leave(emitter, block->first);
    } else if (!inference->states[index].is_reached) {
        LLVMBuildUnreachable(emitter->builder);
        LLVMClearInsertionPosition(emitter->builder);
    } else if (frame->rest && !inference->states[index].is_early) {
        sy_merge_add(emitter, frame->rest, frame->registers, 0);
    } else if (frame->loops[index].head) {
        if (emitter->sampler)
            sy_llvm_count_turn(emitter, block, frame->loops[index].head);
        else if (!frame->caller && emitter->learning_sites > frame->loops[index].learning_sites)
            leave_if_superseded(emitter, block->first);
        emitter->has_loop = true;
        enter_loop(emitter, frame, index);
    } else {
        sy_merge_add(emitter, &frame->entries[index], live_values(emitter, frame, block),
                     block->live_count);
    }
}

static void throw_undefined(sy_emitter *emitter, const sy_code *code, sy_operand variable) {
    const sy_symbol *name = code->variable_names[variable];
    LLVMValueRef arguments[] = {emitter->thread_pointer,
                                sy_llvm_address(emitter, name ? name : code->name)};
    sy_llvm_support(emitter, SY_SUPPORT_THROW_UNDEFINED, arguments);
    sy_llvm_raise(emitter);
}

static sy_held read_operand(sy_emitter *emitter, sy_operand operand) {
    const sy_code *code = emitter->frame->inference->code;
    if (operand < 0) return sy_hold_constant(emitter, code->constants[~operand]);
    sy_held *held = &emitter->frame->registers[operand];
    if (!held->type) {
        throw_undefined(emitter, code, operand);
        return SY_NOT_HELD;
    }
    LLVMBasicBlockRef onward = held->is_set ? sy_llvm_unless(emitter, held->is_set) : NULL;
    if (onward) {
        throw_undefined(emitter, code, operand);
        sy_llvm_rejoin(emitter, onward);
    }
    held->is_set = NULL;
    return *held;
}

/* NULL if reading one always throws. */
static sy_held *read_operands(sy_emitter *emitter, const sy_statement *statement) {
    const sy_code *code = emitter->frame->inference->code;
    sy_held *values = sy_llvm_allocate(emitter, statement->operand_count * sizeof *values);
    for (uint32_t i = 0; i < statement->operand_count; i++) {
        sy_operand operand = statement->operands[i];
        if (operand < 0 && !code->constants[~operand].type) continue;
        values[i] = read_operand(emitter, operand);
        if (!values[i].type) return NULL;
    }
    return values;
}

/* Makes the calls of `iterate`, and gives their elements. False if one always throws. */
static bool emit_unrolled(sy_emitter *emitter, const sy_unrolling *unrolled,
                          const sy_held *collection, sy_held *elements) {
    sy_held arguments[3] = {sy_hold_constant(emitter, unrolled->calls->arguments->constant),
                            *collection};
    for (uint32_t i = 0; i <= unrolled->length; i++) {
        const sy_step *call = &unrolled->calls[i];
        sy_held next = call->plan == SY_PLAN_CONSTANT
                           ? sy_hold_constant(emitter, call->result.constant)
                           : sy_llvm_call(emitter, call, arguments, call->argument_count);
        if (!next.type) return false;
        if (i == unrolled->length) break;
        next = sy_llvm_refine(emitter, &next, &call->result);
        elements[i] = sy_llvm_field(emitter, &next, 0);
        arguments[2] = sy_llvm_field(emitter, &next, 1);
    }
    return true;
}

static sy_held emit_spread_call(sy_emitter *emitter, const sy_statement *statement,
                                const sy_step *step, const sy_held *parts) {
    if (!step->arguments) {
        LLVMValueRef arguments[] = {emitter->thread_pointer,
                                    sy_llvm_arguments(emitter, parts, statement->operand_count),
                                    sy_llvm_address(emitter, statement->spread),
                                    sy_llvm_integer(emitter, statement->operand_count)};
        emitter->calls_methods = true;
        emitter->opaque_calls++;
        sy_llvm_note(emitter, step, SY_CALL_DYNAMIC);
        return sy_llvm_outcome(emitter, sy_llvm_support(emitter, SY_SUPPORT_CALL_SPREAD, arguments),
                               &step->result);
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < statement->operand_count; i++)
        count += !statement->spread[i] ? 1
                 : step->unrolled[i].calls
                     ? step->unrolled[i].length
                     : (uint32_t)sy_spread_length(emitter->known, step->operands[i].type);
    sy_held *values = sy_llvm_allocate(emitter, count * sizeof *values), *next = values;
    for (uint32_t i = 0; i < statement->operand_count; i++) {
        sy_held part = sy_llvm_refine(emitter, &parts[i], &step->operands[i]);
        const sy_type *type = step->operands[i].type;
        if (!statement->spread[i] || sy_spreads_as_itself(type)) {
            *next++ = part;
        } else if (step->unrolled[i].calls) {
            if (!emit_unrolled(emitter, &step->unrolled[i], &part, next)) return SY_NOT_HELD;
            next += step->unrolled[i].length;
        } else {
            for (int32_t j = 0; j < sy_spread_length(emitter->known, type); j++)
                *next++ = sy_llvm_field(emitter, &part, (uint32_t)j);
        }
    }
    if (step->plan == SY_PLAN_CONSTANT) return sy_hold_constant(emitter, step->result.constant);
    return sy_llvm_call(emitter, step, values, count);
}

static sy_held hold_bool(sy_emitter *emitter, LLVMValueRef truth) {
    return sy_hold_scalar(emitter, emitter->known->boolean, truth);
}

static void emit_branch(sy_emitter *emitter, const sy_statement *statement, const sy_step *step,
                        const sy_held *value) {
    sy_emission *frame = emitter->frame;
    const sy_flow *flow = frame->inference->flow;
    bool never_fits = sy_is_bottom(step->result.type);
    LLVMBasicBlockRef onward =
        never_fits ? NULL
                   : sy_llvm_unless(emitter, sy_llvm_isa(emitter, value, emitter->known->boolean));
    if (onward || never_fits) {
        sy_held pair = sy_llvm_box(emitter, value);
        LLVMValueRef arguments[] = {emitter->thread_pointer, sy_llvm_address(emitter, "if"),
                                    sy_llvm_type_address(emitter, emitter->known->boolean),
                                    pair.lanes[0], pair.lanes[1]};
        sy_llvm_support(emitter, SY_SUPPORT_THROW_TYPE_ERROR, arguments);
        sy_llvm_raise(emitter);
        if (never_fits) return;
        sy_llvm_rejoin(emitter, onward);
    }
    sy_held refined = sy_llvm_refine(emitter, value, &step->result);
    LLVMValueRef condition = sy_llvm_scalar(emitter, &refined);
    uint32_t yes = flow->block_of[frame->statement] + 1,
             no = flow->block_of[statement->destination];
    int known = sy_known_truth(condition);
    if (known < 0) {
        LLVMBasicBlockRef otherwise = sy_llvm_fork(
            emitter, condition, flow->blocks[no].is_doomed - flow->blocks[yes].is_doomed);
        sy_llvm_edge(emitter, frame, yes);
        LLVMPositionBuilderAtEnd(emitter->builder, otherwise);
    }
    sy_llvm_edge(emitter, frame, known == 1 ? yes : no);
}

/* The statement's result, or no value if it ends its block. */
static sy_held emit_statement(sy_emitter *emitter, const sy_statement *statement,
                              const sy_step *step) {
    sy_emission *frame = emitter->frame;
    if (statement->opcode == SY_OP_IS_SET) {
        const sy_held *held = &frame->registers[statement->operands[0]];
        return hold_bool(emitter, held->type && held->is_set ? held->is_set
                                                             : sy_llvm_truth(emitter, held->type));
    }
    const sy_held *operands = read_operands(emitter, statement);
    if (!operands) return SY_NOT_HELD;
    /* The iteration that leads to a folded call may still have effects. */
    if (step->plan == SY_PLAN_CONSTANT && statement->opcode != SY_OP_GET_GLOBAL &&
        !(step->unrolled && step->effects.is_visible)) {
        sy_llvm_note(emitter, step, SY_CALL_FOLDED);
        return sy_hold_constant(emitter, step->result.constant);
    }
    switch ((sy_opcode)statement->opcode) {
    case SY_OP_CALL: return sy_llvm_call(emitter, step, operands, statement->operand_count);
    case SY_OP_SPLAT_CALL: return emit_spread_call(emitter, statement, step, operands);
    case SY_OP_ENTER: return sy_llvm_entry(emitter, step, statement, operands);
    case SY_OP_GET_GLOBAL: return sy_llvm_get_global(emitter, statement, step);
    case SY_OP_SET_GLOBAL:
        sy_llvm_set_global(emitter, statement, step, operands);
        return operands[0];
    case SY_OP_CHECKING:
        return hold_bool(emitter, sy_llvm_truth(emitter, !(frame->flags & SY_STATEMENT_INBOUNDS)));
    case SY_OP_CATCH: {
        /* A cancellation passes every handler. */
        emitter->skips_handlers = true;
        sy_held caught = sy_llvm_outcome(
            emitter, sy_llvm_support(emitter, SY_SUPPORT_CATCH, &emitter->thread_pointer),
            &step->result);
        emitter->skips_handlers = false;
        emitter->opaque_calls++;
        return caught;
    }
    case SY_OP_JUMP:
        sy_llvm_edge(emitter, frame, frame->inference->flow->block_of[statement->destination]);
        return SY_NOT_HELD;
    case SY_OP_BRANCH: emit_branch(emitter, statement, step, operands); return SY_NOT_HELD;
    case SY_OP_RETURN: sy_merge_add(emitter, &frame->returns, operands, 1); return SY_NOT_HELD;
    default: return operands[0];
    }
}

/* Top-level code runs each statement in the newest world, so it stops when there is a newer one. */
static void leave_if_outdated(sy_emitter *emitter, uint32_t statement) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef thread = emitter->thread_pointer;
    LLVMValueRef own =
        sy_llvm_read(emitter, emitter->word, thread, offsetof(sy_thread, world), SY_ENGINE_REGION);
    LLVMValueRef worlds[] = {
        sy_llvm_read_shared(emitter, emitter->word,
                            sy_llvm_address(emitter, &emitter->thread->engine->world)),
        sy_llvm_read(emitter, emitter->word, thread, offsetof(sy_thread, transaction_world),
                     SY_ENGINE_REGION)};
    LLVMValueRef newest = sy_llvm_named_intrinsic(emitter, "llvm.umax", emitter->word, worlds, 2);
    LLVMBasicBlockRef onward =
        sy_llvm_unless(emitter, LLVMBuildICmp(builder, LLVMIntULE, newest, own, ""));
    sy_llvm_leave(emitter, statement);
    sy_llvm_rejoin(emitter, onward);
}

static void emit_block(sy_emitter *emitter, sy_emission *frame, uint32_t index) {
    const sy_inference *inference = frame->inference;
    const sy_block *block = &inference->flow->blocks[index];
    sy_held *values = sy_llvm_allocate(emitter, block->live_count * sizeof *values);
    frame->statement = block->first;
    if (!sy_merge_finish(emitter, &frame->entries[index], inference->states[index].slots,
                         block->live_count, values))
        return;
    for (uint32_t i = 0; i < block->live_count; i++)
        frame->registers[block->live[i]] = values[i];
    if (block->loop_end) start_loop(emitter, frame, index);

    for (uint32_t i = block->first; i < block->end; i++) {
        const sy_statement *statement = &inference->code->statements[i];
        const sy_step *step = &inference->steps[i];
        uint32_t opaque_calls = emitter->opaque_calls;
        frame->statement = i;
        emitter->size++;
        sy_lines_mark(emitter);
        sy_held result = SY_NOT_HELD;
        if (statement->opcode != SY_OP_UNSET) {
            const struct sy_float_operation *earlier = emitter->float_operations;
            result = emit_statement(emitter, statement, step);
            if (!result.type) return;
            if (statement->flags & SY_STATEMENT_REDUCTION) sy_annotate_reduction(emitter, earlier);
            if (sy_is_bottom(step->result.type)) {
                LLVMBuildUnreachable(emitter->builder);
                return;
            }
            if (step->result.constant.type)
                result = sy_llvm_refine(emitter, &result, &step->result);
        }
        if (statement->target != SY_NO_TARGET) frame->registers[statement->target] = result;
        if (inference->code->flags & SY_CODE_TOP_LEVEL && emitter->opaque_calls > opaque_calls)
            leave_if_outdated(emitter, i + 1);
    }
    sy_llvm_edge(emitter, frame, index + 1);
}

/*
 * The interpreter's registers would keep what they held at a loop's entry for as long as it runs,
 * such as the first node of a queue and so all later ones. Each way out writes those that are live.
 */
static void forget_registers(sy_emitter *emitter, const sy_code *code) {
    LLVMBuildMemSet(emitter->builder, LLVMGetParam(emitter->function, 1),
                    LLVMConstNull(emitter->byte),
                    sy_llvm_word(emitter, code->register_count * sizeof(sy_any)), _Alignof(sy_any));
}

sy_held sy_llvm_body(sy_emitter *emitter, const sy_inference *inference, const sy_held *inputs,
                     sy_merge *rest) {
    const sy_code *code = inference->code;
    const sy_flow *flow = inference->flow;
    sy_emission frame = {.inference = inference,
                         .caller = emitter->frame,
                         .rest = rest,
                         .call_place = emitter->frame ? sy_llvm_place(emitter) : NULL,
                         .statement = flow->blocks[inference->first_block].first,
                         .flags = sy_annotations_inherited(emitter->frame, code),
                         .registers =
                             sy_llvm_allocate(emitter, code->register_count * sizeof(sy_held)),
                         .entries = sy_llvm_allocate(emitter, flow->block_count * sizeof(sy_merge)),
                         .loops = sy_llvm_allocate(emitter, flow->block_count * sizeof(open_loop))};
    uint32_t input_count = inference->is_loop ? code->register_count : sy_code_input_count(code);
    for (uint32_t i = 0; i < input_count; i++)
        frame.registers[i] = inputs[i];
    if (inference->is_loop) forget_registers(emitter, code);
    sy_lines_enter(emitter, &frame);
    emitter->frame = &frame;
    sy_llvm_edge(emitter, &frame, inference->first_block);
    for (uint32_t index = inference->first_block; index < inference->end_block; index++) {
        bool is_cold = flow->blocks[index].is_doomed && !flow->blocks[index].loop_depth;
        emitter->cold_depth += is_cold;
        uint32_t opaque_calls = emitter->opaque_calls;
        emit_block(emitter, &frame, index);
        /* What ran on the way to an error is counted by the handler that catches it. */
        if (!inference->states[index].may_return) emitter->opaque_calls = opaque_calls;
        emitter->cold_depth -= is_cold;
    }
    sy_held result = sy_merge_value(emitter, &frame.returns, &inference->result);
    emitter->frame = frame.caller;
    if (frame.caller) sy_lines_mark(emitter);
    return result;
}
