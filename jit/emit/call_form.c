/*
 * Chooses the form of a call whose method is known: folded, inlined, direct or deferred.
 *
 * Must preserve:
 *  - No loop is inlined into a C function or into quick code. All else here steers only cost.
 *  - Only a target with an exact lookup is deferred, since a site must find it again.
 *  - Unrolling a recursion ends, also one that only guesses close.
 */
#include "engine/dispatch/cache/lookup.h"
#include "jit/emit/emitter.h"

/* A loop's poll fails in a way that a C function cannot, and quick code leaves at its loops. */
bool sy_llvm_can_inline(const sy_emitter *emitter, const sy_inference *callee) {
    return !callee->has_loop || (!emitter->version->c_function && !emitter->sampler);
}

static bool is_prelude(const sy_code *code) {
    return code->source && code->source->is_prelude;
}

/* Whether it is the function that a pointer stands for, called by the prelude's adapters alone. */
static bool is_pointers_own(const sy_emitter *emitter, const sy_inference *callee) {
    if (!emitter->version->c_function || is_prelude(callee->code)) return false;
    for (const sy_emission *frame = emitter->frame; frame; frame = frame->caller)
        if (!is_prelude(frame->inference->code)) return false;
    return callee->status == SY_INFERENCE_DONE && !callee->is_recursive && !emitter->cold_depth &&
           !(callee->code->flags & SY_CODE_NOINLINE) && callee->cost <= SY_MARKED_INLINE_COST &&
           !sy_hints_may_improve(callee->hints);
}

/* A wide value often has to be put together just for the call. */
static uint32_t lanes_of(sy_emitter *emitter, const sy_estimate *value) {
    if (value->constant.type) return 0;
    const sy_format *format = sy_format_of(emitter, value->type);
    return format->kind == SY_FORMAT_BOXED ? SY_PLAIN_LANE_LIMIT : format->lane_count;
}

/* Optimized code inlines more where a call costs more: in a loop, or with many lanes to pass. */
static bool is_dear_to_call(sy_emitter *emitter, const sy_inference *callee) {
    if (emitter->sampler || emitter->cold_depth || emitter->size > SY_GENEROUS_INLINE_SIZE ||
        callee->status != SY_INFERENCE_DONE || callee->is_recursive ||
        callee->code->flags & SY_CODE_NOINLINE || sy_hints_may_improve(callee->hints) ||
        sy_is_bottom(callee->result.type))
        return false;
    /* A program's small loop may be jammed with the one around the call. */
    if (callee->has_loop)
        return !is_prelude(callee->code) && sy_emission_is_in_loop(emitter->frame) &&
               callee->cost <= SY_INLINE_COST + SY_LOOP_INLINE_COST;
    uint32_t lanes = lanes_of(emitter, &callee->result);
    for (uint32_t i = 0; i < sy_code_input_count(callee->code); i++)
        lanes += lanes_of(emitter, &callee->inputs[i].value);
    return callee->cost <= SY_INLINE_COST + lanes * SY_LANE_COST +
                               (sy_emission_is_in_loop(emitter->frame) ? SY_LOOP_INLINE_COST : 0);
}

/*
 * Inference does not see where guesses lead. Inlining them into each other could go round in a
 * circle, or multiply their numbers.
 */
static bool would_multiply_guesses(const sy_emitter *emitter, const sy_inference *callee) {
    if (!callee->hints.is_dynamic || callee->is_recursive) return false;
    uint32_t ways = 1;
    bool is_open = false, is_guessed = false;
    for (const sy_emission *frame = emitter->frame; frame && ways <= SY_GUESSED_WAY_LIMIT;
         frame = frame->caller) {
        const sy_profile *profile = frame->inference->flow->profiles[frame->statement];
        is_open = is_open || frame->inference == callee;
        if (!profile || !profile->is_hot) continue;
        is_guessed = true;
        if (profile->seen_count) ways *= profile->seen_count;
    }
    return (is_open && is_guessed) || ways > SY_GUESSED_WAY_LIMIT;
}

/* A small recursive function is unrolled into itself, which saves most of its calls. */
static bool should_inline(sy_emitter *emitter, const sy_inference *callee) {
    if (would_multiply_guesses(emitter, callee)) return false;
    if (sy_inference_is_inlined(callee) || is_pointers_own(emitter, callee) ||
        is_dear_to_call(emitter, callee))
        return true;
    if (!callee->is_recursive || callee->code->flags & SY_CODE_NOINLINE || emitter->cold_depth ||
        emitter->sampler)
        return false;
    uint32_t copies = 0;
    for (const sy_emission *frame = emitter->frame; frame; frame = frame->caller)
        copies += frame->inference == callee;
    if (callee->code->flags & SY_CODE_HIDDEN && copies == 0) return true;
    const sy_compiled *own = emitter->version->compiled;
    uint32_t depth = 0;
    for (const sy_emission *frame = emitter->frame; frame; frame = frame->caller)
        depth +=
            frame->inference->is_recursive && !(frame->inference->code->flags & SY_CODE_HIDDEN);
    /* Dynamic calls are worth copying only once it is known where they go. */
    bool is_settled = !sy_hints_are_heavy(callee->hints) || own->generation > 0;
    return depth < SY_RECURSIVE_INLINE_DEPTH && callee->cost <= SY_RECURSIVE_INLINE_COST &&
           emitter->size < SY_RECURSIVE_INLINE_SIZE && own->inference->is_recursive && is_settled;
}

bool sy_emission_is_in_loop(const sy_emission *frame) {
    for (; frame; frame = frame->caller) {
        const sy_flow *flow = frame->inference->flow;
        if (flow->blocks[flow->block_of[frame->statement]].loop_depth) return true;
    }
    return false;
}

/* Compiling output, error reports and the like along with their callers would only cost time. */
static bool should_defer(const sy_emitter *emitter, const sy_target *target) {
    const sy_inference *callee = target->callee;
    if (!target->lookup || (callee->compiled && callee->compiled->direct)) return false;
    if (emitter->cold_depth || sy_is_bottom(target->result.type)) return true;
    if (sy_llvm_hot_profile(emitter)) return false;
    if (emitter->function_count >= SY_UNIT_FUNCTION_LIMIT) return true;
    if (!target->method->is_prelude) return false;
    bool is_heavy = sy_hints_are_heavy(callee->hints);
    /* Beside the making of an array, a call through a site costs little. */
    return callee->hints.allocates || (is_heavy && (callee->code->flags & SY_CODE_NOINLINE ||
                                                    !sy_emission_is_in_loop(emitter->frame)));
}

/* A generated method does nothing but call its body, so the two make one function. */
static bool is_own_body(const sy_emitter *emitter, const sy_target *target) {
    return !emitter->frame->caller && sy_method_generator(target->method) &&
           target->callee->status == SY_INFERENCE_DONE && !target->callee->is_recursive;
}

sy_call_form sy_call_form_of(sy_emitter *emitter, const sy_target *target) {
    const sy_inference *callee = target->callee;
    if (!callee) return target->method->foreign->plain ? SY_CALL_DIRECT : SY_CALL_DEFERRED;
    if (sy_inference_is_folded(callee)) return SY_CALL_FOLDED;
    if (sy_llvm_can_inline(emitter, callee) &&
        (should_inline(emitter, callee) || is_own_body(emitter, target)))
        return SY_CALL_INLINED;
    return should_defer(emitter, target) ? SY_CALL_DEFERRED : SY_CALL_DIRECT;
}
