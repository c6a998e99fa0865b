/*
 * Abstract interpretation of one frame's blocks.
 *
 * Blocks are visited in order, which puts each after its predecessors except
 * along a loop's back edge. When a back edge changes the state at a loop's head,
 * the loop is visited again. A head that keeps changing is widened to Any.
 *
 * Must preserve:
 *  - A slot covers every value that its register can hold there, and a block that can
 *    run is reached. The emitter checks neither.
 *  - A step's effects hold on every run; effects.h says what they may leave out.
 */
#include "engine/object/binding.h"
#include "jit/inference/folding.h"
#include "jit/inference/inference.h"

typedef struct {
    sy_condition condition; /* its subject is a register */
    uint32_t statement;
} test;

typedef struct {
    sy_analysis *analysis;
    sy_inference *inference;
    const sy_code *code;
    const sy_flow *flow;
    sy_slot *registers;
    test *tests;     /* by register */
    bool *is_moving; /* by block: a loop head whose state has changed */
    uint32_t block;
} walk;

static bool merge_slot(sy_analysis *analysis, sy_slot *into, const sy_slot *from, bool widen) {
    sy_slot merged = {sy_estimate_join(analysis, &into->value, &from->value),
                      into->may_be_unset || from->may_be_unset};
    bool grew = !sy_estimate_equal(&merged.value, &into->value);
    if (grew && widen) merged.value = (sy_estimate){.type = analysis->known->any};
    grew = grew || merged.may_be_unset != into->may_be_unset;
    *into = merged;
    return grew;
}

static void flow_to(walk *at, uint32_t index) {
    sy_inference *inference = at->inference;
    if (index < inference->first_block || index >= inference->end_block) return;
    const sy_block *block = &at->flow->blocks[index];
    sy_state *state = &inference->states[index];
    /* A loop's head keeps what earlier visits found; another block starts afresh. */
    bool is_first = !state->slots || (!state->is_reached && !block->loop_end), changed = false;
    if (!state->slots)
        state->slots = sy_analysis_allocate(at->analysis, block->live_count * sizeof(sy_slot));
    if (!state->slots) return;
    for (uint32_t i = 0; i < block->live_count; i++) {
        const sy_slot *from = &at->registers[block->live[i]];
        if (is_first)
            state->slots[i] = *from;
        else
            changed |= merge_slot(at->analysis, &state->slots[i], from,
                                  state->changes > SY_LOOP_CHANGE_LIMIT);
    }
    state->is_reached = true;
    if (changed && index <= at->block) {
        at->is_moving[index] = true;
        state->changes++;
    }
}

static sy_estimate read_operand(walk *at, sy_operand operand, sy_effects *effects) {
    if (operand < 0) return sy_estimate_constant(at->analysis, at->code->constants[~operand]);
    sy_slot *slot = &at->registers[operand];
    if (slot->may_be_unset) effects->is_visible = true;
    slot->may_be_unset = false;
    return slot->value;
}

/* The condition that a register holds at `statement`, if its subject is still the same. */
static const sy_condition *condition_of(const walk *at, sy_operand operand, uint32_t statement) {
    if (operand < 0) return NULL;
    const test *made = &at->tests[operand];
    if (!made->condition.if_true || made->statement < at->flow->blocks[at->block].first ||
        made->statement >= statement)
        return NULL;
    for (uint32_t i = made->statement; i < statement; i++)
        if (at->code->statements[i].target == made->condition.subject) return NULL;
    return &made->condition;
}

/* A function of one Bool, such as `!`, passes a condition on if it maps constants to constants. */
static void carry_condition(walk *at, const sy_step *step, const sy_condition *from,
                            sy_condition *to) {
    bool results[2];
    for (int value = 0; value < 2; value++) {
        sy_estimate *arguments = sy_analysis_allocate(at->analysis, 2 * sizeof *arguments);
        if (!arguments) return;
        arguments[0] = step->arguments[0];
        arguments[1] = sy_estimate_bool(at->analysis, value);
        sy_step trial;
        sy_infer_call(at->analysis, arguments, 2, &trial, NULL);
        if (trial.result.constant.type != at->analysis->known->boolean) return;
        results[value] = trial.result.constant.bits;
    }
    if (results[0] == results[1]) return;
    *to = results[1] ? *from : (sy_condition){from->subject, from->if_false, from->if_true};
}

static void infer_call(walk *at, uint32_t index, sy_step *step, sy_condition *condition) {
    sy_analysis *analysis = at->analysis;
    const sy_statement *statement = &at->code->statements[index];
    uint32_t count = statement->operand_count;
    sy_effects effects = {0};
    sy_estimate *arguments = sy_analysis_allocate(analysis, count * sizeof *arguments);
    for (uint32_t i = 0; arguments && i < count; i++) {
        arguments[i] = read_operand(at, statement->operands[i], &effects);
        if (sy_is_bottom(arguments[i].type)) arguments = NULL;
    }
    if (!arguments) {
        step->effects = effects;
        return;
    }
    bool is_spread = statement->opcode == SY_OP_SPLAT_CALL;
    const sy_estimate *operands = arguments;
    sy_unrolling *unrolled =
        is_spread ? sy_analysis_allocate(analysis, count * sizeof *unrolled) : NULL;
    if (is_spread) arguments = sy_spread_operands(analysis, statement, arguments, &count, unrolled);
    if (!arguments) {
        sy_plan_dynamic(analysis, step, SY_DYNAMIC_UNKNOWN_LENGTH);
        uint32_t leading = 0;
        while (leading < statement->operand_count && !statement->spread[leading])
            leading++;
        sy_infer_open_result(analysis, operands, leading, step);
    } else if (at->flow->blocks[at->block].is_doomed && !at->flow->blocks[at->block].loop_depth &&
               !sy_is_builtin_type(analysis->thread, arguments[0].type) &&
               (at->block > 0 || at->code->source->is_prelude) &&
               !sy_statement_throws(analysis->thread, at->code, index)) {
        step->arguments = arguments;
        step->argument_count = count;
        sy_plan_dynamic(analysis, step, SY_DYNAMIC_ERROR_PATH);
    } else {
        sy_infer_call(analysis, arguments, count, step, is_spread ? NULL : condition);
        sy_fold_call(analysis, step);
    }
    sy_effects_add(&step->effects, effects);
    step->operands = operands;
    if (unrolled && arguments) sy_step_add_unrolled(step, unrolled, statement->operand_count);
    if (condition->if_true) condition->subject = statement->operands[condition->subject];
    if (is_spread || count != 2 || step->result.type != analysis->known->boolean) return;
    const sy_condition *given = condition_of(at, statement->operands[1], index);
    if (given) carry_condition(at, step, given, condition);
}

static void infer_entry(walk *at, const sy_statement *statement, sy_step *step) {
    sy_slot *inputs = sy_analysis_allocate(at->analysis, statement->operand_count * sizeof *inputs);
    sy_effects effects = {0};
    for (uint32_t i = 0; inputs && i < statement->operand_count; i++) {
        sy_operand operand = statement->operands[i];
        inputs[i].may_be_unset = operand < 0 && !at->code->constants[~operand].type;
        inputs[i].value =
            inputs[i].may_be_unset ? step->result : read_operand(at, operand, &effects);
        if (!inputs[i].may_be_unset && sy_is_bottom(inputs[i].value.type)) inputs = NULL;
    }
    if (inputs) sy_infer_entry(at->analysis, statement->method, inputs, step);
    sy_effects_add(&step->effects, effects);
}

sy_binding *sy_infer_owner(sy_analysis *analysis, sy_binding *binding, bool for_reading) {
    sy_thread *thread = analysis->thread;
    sy_binding *owner = for_reading ? sy_binding_peek(thread, binding) : binding->owner;
    if (!owner && for_reading) sy_analysis_recover(analysis);
    if (!owner || !sy_binding_read(thread, owner).type || (!for_reading && owner != binding))
        return NULL;
    sy_validity *bases[] = {sy_binding_validity(thread, binding),
                            sy_binding_validity(thread, owner)};
    if (!bases[0] || !bases[1]) analysis->failed = true;
    if (analysis->failed || !sy_validity_holds(bases[0], thread->world) ||
        !sy_validity_holds(bases[1], thread->world))
        return NULL;
    sy_analysis_depend(analysis, bases[0]);
    if (owner != binding) sy_analysis_depend(analysis, bases[1]);
    return owner;
}

static void infer_global(walk *at, uint32_t index, sy_step *step) {
    sy_analysis *analysis = at->analysis;
    sy_binding *owner = sy_infer_owner(analysis, at->code->statements[index].binding, true);
    const sy_profile *profile = at->flow->profiles[index];
    step->owner = owner;
    if (owner && owner->is_constant) {
        step->plan = SY_PLAN_CONSTANT;
        step->result = sy_estimate_constant(analysis, sy_binding_read(analysis->thread, owner));
        return;
    }
    const sy_type *type = owner && owner->declared ? owner->declared : analysis->known->any;
    if (owner && at->inference->is_loop && !at->inference->is_kept &&
        !(profile && profile->wrong_guesses)) {
        step->plan = SY_PLAN_GUESS;
        type = owner->value.type;
    }
    step->result = sy_estimate_type(analysis, type);
    step->effects.is_visible = true;
    step->cost = SY_GLOBAL_COST;
}

static void infer_branch(walk *at, uint32_t index, sy_step *step) {
    sy_analysis *analysis = at->analysis;
    const sy_statement *statement = &at->code->statements[index];
    sy_estimate value = read_operand(at, statement->operands[0], &step->effects);
    if (value.type != analysis->known->boolean) step->effects.is_visible = true;
    step->result = sy_estimate_meet(analysis, &value, analysis->known->boolean);
    if (sy_is_bottom(step->result.type)) return;
    step->cost = !value.constant.type;
    const sy_condition *condition = condition_of(at, statement->operands[0], index);
    if (condition && condition->subject < 0) condition = NULL;
    sy_estimate *subject = condition ? &at->registers[condition->subject].value : NULL;
    sy_estimate before = subject ? *subject : value;
    for (uint64_t outcome = 0; outcome < 2; outcome++) {
        if (value.constant.type && value.constant.bits != outcome) continue;
        if (subject) {
            *subject = sy_estimate_meet(analysis, &before,
                                        outcome ? condition->if_true : condition->if_false);
            if (sy_is_bottom(subject->type)) *subject = before;
        }
        flow_to(at, outcome ? at->block + 1 : at->flow->block_of[statement->destination]);
    }
}

/* Whether the statement can complete. */
static bool infer_statement(walk *at, uint32_t index) {
    sy_analysis *analysis = at->analysis;
    const sy_statement *statement = &at->code->statements[index];
    sy_step *step = &at->inference->steps[index];
    sy_estimate nothing = sy_estimate_type(analysis, analysis->known->nothing);
    sy_condition condition = {0};
    *step = (sy_step){.result.type = analysis->known->bottom};
    switch ((sy_opcode)statement->opcode) {
    case SY_OP_MOVE: {
        const sy_condition *moved = condition_of(at, statement->operands[0], index);
        if (moved) condition = *moved;
        step->result = read_operand(at, statement->operands[0], &step->effects);
        break;
    }
    case SY_OP_CALL:
    case SY_OP_SPLAT_CALL: infer_call(at, index, step, &condition); break;
    case SY_OP_ENTER: infer_entry(at, statement, step); break;
    case SY_OP_GET_GLOBAL: infer_global(at, index, step); break;
    case SY_OP_SET_GLOBAL:
        step->result = read_operand(at, statement->operands[0], &step->effects);
        step->owner = sy_infer_owner(analysis, statement->binding, false);
        step->effects = SY_ANY_EFFECTS;
        step->effects.may_define = !step->owner || step->owner->is_constant;
        step->cost = SY_GLOBAL_COST;
        break;
    case SY_OP_UNSET:
        at->registers[statement->target] = (sy_slot){step->result, true};
        at->tests[statement->target] = (test){0};
        step->result = nothing;
        return true;
    case SY_OP_IS_SET: {
        const sy_slot *slot = &at->registers[statement->operands[0]];
        step->result = !slot->may_be_unset || sy_is_bottom(slot->value.type)
                           ? sy_estimate_bool(analysis, !slot->may_be_unset)
                           : sy_estimate_type(analysis, analysis->known->boolean);
        break;
    }
    case SY_OP_CHECKING: step->result.type = analysis->known->boolean; break;
    case SY_OP_CATCH:
        step->result.type = analysis->known->any;
        /* It goes on after error paths, whose effects no summary holds. */
        step->effects = SY_ANY_EFFECTS;
        step->cost = SY_CATCH_COST;
        break;
    case SY_OP_JUMP:
        step->result = nothing;
        flow_to(at, at->flow->block_of[statement->destination]);
        return false;
    case SY_OP_BRANCH: infer_branch(at, index, step); return false;
    case SY_OP_RETURN:
        step->result = read_operand(at, statement->operands[0], &step->effects);
        return false;
    }
    if (sy_is_bottom(step->result.type)) return false;
    if (statement->target != SY_NO_TARGET) {
        at->registers[statement->target] = (sy_slot){step->result, false};
        at->tests[statement->target] = (test){condition, index};
    }
    return true;
}

static void infer_block(walk *at) {
    const sy_block *block = &at->flow->blocks[at->block];
    for (uint32_t i = 0; i < block->live_count; i++)
        at->registers[block->live[i]] = at->inference->states[at->block].slots[i];
    int32_t handler = at->code->statements[block->first].handler;
    for (uint32_t i = block->first; i < block->end; i++) {
        bool has_assigned = i == block->first ||
                            (uint32_t)at->code->statements[i - 1].target < at->code->variable_count;
        if (handler != SY_NO_TARGET && has_assigned) flow_to(at, at->flow->block_of[handler]);
        if (!infer_statement(at, i) || at->analysis->failed) return;
    }
    flow_to(at, at->block + 1);
}

/* The head of the innermost loop that ends with the current block and has to be visited again. */
static int64_t loop_to_repeat(const walk *at, const uint32_t *open_loops, uint32_t *open_count) {
    for (; *open_count > 0; --*open_count) {
        uint32_t head = open_loops[*open_count - 1];
        if (at->flow->blocks[head].loop_end != at->block + 1) break;
        if (at->is_moving[head]) return open_loops[--*open_count];
    }
    return -1;
}

static void forget_loop(walk *at, uint32_t head) {
    at->is_moving[head] = false;
    for (uint32_t b = head + 1; b < at->flow->blocks[head].loop_end; b++)
        at->inference->states[b].is_reached = false;
}

static void set_inputs(walk *at) {
    const sy_inference *inference = at->inference;
    const sy_block *entry = &at->flow->blocks[inference->first_block];
    for (uint32_t i = 0; i < entry->live_count; i++) {
        uint32_t live = (uint32_t)entry->live[i];
        if (inference->is_loop)
            at->registers[live] = inference->inputs[i];
        else if (live < sy_code_input_count(at->code))
            at->registers[live] = inference->inputs[live];
        else
            at->registers[live] = (sy_slot){{.type = at->analysis->known->bottom}, true};
    }
}

void sy_infer_blocks(sy_analysis *analysis, sy_inference *inference) {
    const sy_code *code = inference->code;
    const sy_flow *flow = inference->flow;
    walk at = {analysis,
               inference,
               code,
               flow,
               .registers = sy_analysis_allocate(analysis, code->register_count * sizeof(sy_slot)),
               .tests = sy_analysis_allocate(analysis, code->register_count * sizeof(test)),
               .is_moving = sy_analysis_allocate(analysis, flow->block_count)};
    uint32_t *open_loops = sy_analysis_allocate(analysis, flow->block_count * sizeof *open_loops);
    uint32_t open_count = 0;
    inference->states = sy_analysis_allocate(analysis, flow->block_count * sizeof(sy_state));
    inference->steps = sy_analysis_allocate(analysis, code->statement_count * sizeof(sy_step));
    if (analysis->failed) return;
    set_inputs(&at);
    flow_to(&at, inference->first_block);
    for (at.block = inference->first_block; at.block < inference->end_block && !analysis->failed;) {
        if (flow->blocks[at.block].loop_end) open_loops[open_count++] = at.block;
        if (inference->states[at.block].is_reached) infer_block(&at);
        int64_t head = loop_to_repeat(&at, open_loops, &open_count);
        if (head >= 0) forget_loop(&at, (uint32_t)head);
        at.block = head >= 0 ? (uint32_t)head : at.block + 1;
    }
}
