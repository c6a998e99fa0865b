/*
 * Decides whether a call is replaced by its result or by its callee's body.
 *
 * Must preserve:
 *  - Folding drops the call, so it rests on effects alone, never on hints.
 *  - Inlining ends: nothing recursive or unfinished is chosen here.
 */
#include "jit/inference/inference.h"

bool sy_inference_is_folded(const sy_inference *callee) {
    return callee->status == SY_INFERENCE_DONE && callee->result.constant.type &&
           !callee->effects.is_visible;
}

bool sy_inference_is_inlined(const sy_inference *callee) {
    uint32_t flags = callee->code->flags;
    if (callee->status != SY_INFERENCE_DONE || callee->is_recursive || flags & SY_CODE_NOINLINE ||
        callee->depth >= SY_INLINE_DEPTH)
        return false;
    bool is_marked = flags & (SY_CODE_INLINE | SY_CODE_PROPAGATE_INBOUNDS | SY_CODE_HIDDEN);
    /* A loop with dynamic calls can be replaced while it runs only in a function of its own. */
    bool may_be_replaced = callee->hints.loops && callee->hints.is_dynamic;
    if ((sy_is_bottom(callee->result.type) || may_be_replaced) && !is_marked) return false;
    return callee->cost <= (is_marked ? SY_MARKED_INLINE_COST : SY_INLINE_COST);
}
