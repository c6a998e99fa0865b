/*
 * Folds calls on constants that inference alone does not: those with loops that prove harmless, and
 * those of methods marked `@pure`, `@assume_effects :foldable` or `:total`.
 *
 * Must preserve:
 *  - The call has been planned first, so the analysis depends on what it is bound to.
 *  - A call that throws stays as it was planned, and so does one that gives a mutable object.
 */
#include "jit/inference/folding.h"

#include "engine/dispatch/cache/site.h"

static bool can_change(const sy_analysis *analysis, sy_any value) {
    const sy_type *type = value.type;
    return type->data.family->flags & SY_FAMILY_MUTABLE && !(type->flags & SY_TYPE_KIND) &&
           type != analysis->known->symbol && type != analysis->known->string;
}

/* Takes the author's word, and makes the call. */
static sy_any run_marked(sy_analysis *analysis, const sy_step *step) {
    sy_any *values = sy_analysis_allocate(analysis, step->argument_count * sizeof *values);
    if (!values) return SY_NO_VALUE;
    for (uint32_t i = 0; i < step->argument_count; i++) {
        values[i] = step->arguments[i].constant;
        if (can_change(analysis, values[i])) return SY_NO_VALUE;
    }
    /* The compiler cannot be entered twice, so it is interpreted, as the prelude's loading is. */
    sy_thread *thread = analysis->thread;
    bool was_loading = thread->is_loading_prelude;
    thread->is_loading_prelude = true;
    sy_any result = sy_call_any(thread, values, step->argument_count);
    thread->is_loading_prelude = was_loading;
    if (!result.type) sy_analysis_recover(analysis);
    return result.type && !can_change(analysis, result) ? result : SY_NO_VALUE;
}

void sy_fold_call(sy_analysis *analysis, sy_step *step) {
    if (analysis->failed || step->plan != SY_PLAN_TARGETS || step->reason || step->is_invoke ||
        step->target_count != 1 || !step->targets->method->code)
        return;
    for (uint32_t i = 0; i < step->argument_count; i++)
        if (!step->arguments[i].constant.type) return;
    uint32_t flags = step->targets->method->code->flags;
    sy_any result = SY_NO_VALUE;
    if (flags & SY_CODE_FOLDABLE)
        result = run_marked(analysis, step);
    else if (step->hints.loops && !(flags & SY_CODE_NOINLINE) && !sy_is_bottom(step->result.type))
        result = sy_evaluate_call(analysis, step);
    if (!result.type || analysis->failed) return;
    *step = (sy_step){.result = sy_estimate_constant(analysis, result),
                      .plan = SY_PLAN_CONSTANT,
                      .arguments = step->arguments,
                      .argument_count = step->argument_count};
}
