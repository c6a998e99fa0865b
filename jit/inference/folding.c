/*
 * Folds the calls of methods marked `@pure`, `@assume_effects :foldable` or `:total`.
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

void sy_fold_call(sy_analysis *analysis, sy_step *step) {
    if (analysis->failed || step->plan != SY_PLAN_TARGETS || step->reason || step->is_invoke ||
        step->target_count != 1)
        return;
    const sy_code *code = step->targets->method->code;
    if (!code || !(code->flags & SY_CODE_FOLDABLE)) return;
    sy_any *values = sy_analysis_allocate(analysis, step->argument_count * sizeof *values);
    for (uint32_t i = 0; values && i < step->argument_count; i++) {
        values[i] = step->arguments[i].constant;
        if (!values[i].type || can_change(analysis, values[i])) return;
    }
    if (!values) return;

    /* The compiler cannot be entered twice, so the call is interpreted, as the prelude's loading
     * is. */
    sy_thread *thread = analysis->thread;
    bool was_loading = thread->is_loading_prelude;
    thread->is_loading_prelude = true;
    sy_any result = sy_call_any(thread, values, step->argument_count);
    thread->is_loading_prelude = was_loading;
    if (!result.type) sy_analysis_recover(analysis);
    if (!result.type || can_change(analysis, result)) return;
    *step = (sy_step){.result = sy_estimate_constant(analysis, result),
                      .plan = SY_PLAN_CONSTANT,
                      .arguments = step->arguments,
                      .argument_count = step->argument_count};
}
