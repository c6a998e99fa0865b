/*
 * Sums up an inferred frame for its callers: result, effects, hints and cost.
 *
 * Must preserve:
 *  - An effect is left out only if no run that has it can return, and the frame
 *    is then visible. That is decided from inferred types, never from `is_doomed`.
 *  - An early block has no effect, since the emitter may run it twice.
 */
#include "jit/inference/inference.h"

/* Later blocks are summed up first. A back edge, or a way out of a lone loop, may lead anywhere. */
static bool may_return_through(const sy_inference *inference, uint32_t from, uint32_t to) {
    return to <= from || to >= inference->end_block || inference->states[to].may_return;
}

/* For a block whose statements can all complete. */
static bool may_return_after(const sy_inference *inference, uint32_t index) {
    const sy_flow *flow = inference->flow;
    const sy_statement *last = &inference->code->statements[flow->blocks[index].end - 1];
    return last->opcode == SY_OP_RETURN ||
           (sy_statement_falls_through(last) && may_return_through(inference, index, index + 1)) ||
           (sy_statement_jumps(last) &&
            may_return_through(inference, index, flow->block_of[last->destination]));
}

static void note_depth(sy_inference *inference, const sy_step *step) {
    for (uint32_t t = 0; t < step->target_count; t++) {
        const sy_inference *callee = step->targets[t].callee;
        if (callee && sy_inference_is_inlined(callee) && callee->depth >= inference->depth)
            inference->depth = callee->depth + 1;
    }
}

static void note_unrolled_depth(sy_inference *inference, const sy_unrolling *unrolled) {
    for (uint32_t i = 0; unrolled->calls && i <= unrolled->length; i++)
        note_depth(inference, &unrolled->calls[i]);
}

static void add_block(sy_inference *inference, uint32_t index) {
    const sy_block *block = &inference->flow->blocks[index];
    sy_state *state = &inference->states[index];
    bool is_head = block->loop_end != 0, completes = true;
    sy_effects effects = {.is_visible = is_head};
    sy_hints hints = {.loops = is_head};
    uint32_t cost = is_head ? SY_LOOP_COST : 0;
    for (uint32_t i = block->first; i < block->end && completes; i++) {
        const sy_step *step = &inference->steps[i];
        sy_effects_add(&effects, step->effects);
        sy_hints_add(&hints, step->hints);
        cost += step->cost;
        note_depth(inference, step);
        for (uint32_t k = 0; step->unrolled && k < inference->code->statements[i].operand_count;
             k++)
            note_unrolled_depth(inference, &step->unrolled[k]);
        completes = !sy_is_bottom(step->result.type);
    }
    state->is_early = completes && !effects.is_visible && cost <= SY_EARLY_COST;
    state->may_return = completes && may_return_after(inference, index);
    inference->has_loop |= is_head;
    sy_effects_add(&inference->effects,
                   state->may_return ? effects : (sy_effects){.is_visible = true});
    /* What happens on the way to an error is not what the code is like. */
    if (completes) sy_hints_add(&inference->hints, hints);
    inference->cost += completes ? cost : 1 + cost / SY_ERROR_PATH_DISCOUNT;
}

/* Whether a return can be reached from a block through early blocks alone. */
static bool returns_early(const sy_inference *inference, uint32_t index) {
    const sy_state *state = &inference->states[index];
    if (!state->is_reached || !state->is_early) return false;
    const sy_statement *last = &inference->code->statements[inference->flow->blocks[index].end - 1];
    return last->opcode == SY_OP_RETURN ||
           (sy_statement_falls_through(last) && returns_early(inference, index + 1)) ||
           (sy_statement_jumps(last) &&
            returns_early(inference, inference->flow->block_of[last->destination]));
}

void sy_infer_summary(sy_analysis *analysis, sy_inference *inference) {
    inference->effects = (sy_effects){0};
    inference->hints = (sy_hints){0};
    inference->cost = inference->depth = 0;
    inference->has_loop = false;
    for (uint32_t b = inference->end_block; b-- > inference->first_block;)
        if (inference->states[b].is_reached) add_block(inference, b);
    for (uint32_t b = inference->first_block; b < inference->end_block; b++) {
        uint32_t last = inference->flow->blocks[b].end - 1;
        if (inference->states[b].may_return &&
            inference->code->statements[last].opcode == SY_OP_RETURN)
            inference->result =
                sy_estimate_join(analysis, &inference->result, &inference->steps[last].result);
    }
    inference->returns_early = inference->lowest != UINT32_MAX &&
                               inference->flow->block_count <= SY_EARLY_BLOCKS &&
                               returns_early(inference, 0);
}
