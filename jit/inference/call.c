/*
 * Plans calls: which methods they reach, what those return, and whether the
 * call can be bound now or must stay dynamic.
 *
 * Small unions among the arguments are split into cases. A callee is inferred
 * for its argument types, and again with their constants where that can tell
 * more.
 *
 * Must preserve:
 *  - A step without a `reason` has a target for every call that can happen.
 *  - The analysis depends on each lookup that a plan used.
 *  - A call that may reach unknown code and return has every effect.
 */
#include "engine/prelude/loader/method_filter.h"
#include "jit/inference/inference.h"

typedef struct {
    sy_analysis *analysis;
    sy_step *step;
    sy_target *targets;
    uint32_t capacity;
} planner;

void sy_plan_dynamic(sy_analysis *analysis, sy_step *step, sy_dynamic_reason reason) {
    step->plan = SY_PLAN_TARGETS;
    step->reason = reason;
    step->others_return = true;
    step->result = (sy_estimate){.type = analysis->known->any};
    step->effects = SY_ANY_EFFECTS;
    step->hints.is_dynamic = true;
    step->cost += SY_DYNAMIC_COST;
}

/* Leaves some calls to the dynamic path, which gives `result`. */
static void leave_dynamic(planner *plan, sy_dynamic_reason reason, const sy_estimate *result) {
    sy_step *step = plan->step;
    if (!step->reason) step->cost += SY_DYNAMIC_COST;
    if (!step->reason || step->reason == SY_DYNAMIC_NO_METHOD) step->reason = reason;
    step->effects.is_visible = true;
    if (!sy_is_bottom(result->type)) {
        step->others_return = true;
        step->effects = SY_ANY_EFFECTS;
        step->hints.is_dynamic = true;
    }
    step->result = sy_estimate_join(plan->analysis, &step->result, result);
}

static void give_up(planner *plan, sy_dynamic_reason reason) {
    leave_dynamic(plan, reason, &(sy_estimate){.type = plan->analysis->known->any});
}

static void add_target(planner *plan, const sy_target *target) {
    sy_step *step = plan->step;
    if (!sy_heap_reserve(plan->analysis->thread, &plan->targets, step->target_count,
                         &plan->capacity, sizeof *target)) {
        plan->analysis->failed = true;
        return;
    }
    plan->targets[step->target_count++] = *target;
    step->targets = plan->targets;
    step->result = sy_estimate_join(plan->analysis, &step->result, &target->result);
    const sy_inference *callee = target->callee;
    if (callee && sy_inference_is_folded(callee)) return;
    step->cost += callee && sy_inference_is_inlined(callee) ? callee->cost : SY_CALL_COST;
    sy_effects_add(&step->effects, callee ? callee->effects : SY_ANY_EFFECTS);
    if (!callee) return;
    sy_hints hints = callee->hints;
    if (hints.allocates && callee->code->flags & SY_CODE_NOINLINE) {
        hints.allocates = false;
        hints.grows = true;
    }
    sy_hints_add(&step->hints, hints);
    /* The rest of a recursion's effects are added when it has settled. */
    if (callee->status != SY_INFERENCE_DONE) step->effects.is_visible = step->hints.loops = true;
}

/* A constant of this sort chooses types or code, so the types alone would say little. */
static bool steers(const sy_analysis *analysis, const sy_estimate *estimate, uint32_t depth) {
    const sy_type *type = estimate->type;
    if (estimate->fields) {
        for (uint32_t i = 0; depth < 4 && i < estimate->fields->count; i++)
            if (steers(analysis, &estimate->fields->items[i], depth + 1)) return true;
        return false;
    }
    if (!estimate->constant.type) return false;
    if (sy_tuple_length(analysis->known, type) > 0) type = type->data.parameters[0];
    return type == analysis->known->symbol ||
           type == analysis->thread->engine->core.hidden_builtin ||
           type == analysis->thread->engine->core.module || type->flags & SY_TYPE_KIND ||
           (depth > 0 && sy_named_type(analysis->known, type));
}

/* Whether it holds a constant that could become a size, a position or a choice. */
static bool may_steer(const sy_analysis *analysis, const sy_estimate *estimate) {
    for (uint32_t i = 0; estimate->fields && i < estimate->fields->count; i++)
        if (may_steer(analysis, &estimate->fields->items[i])) return true;
    const sy_type *type = estimate->constant.type;
    return type && (type == analysis->known->int64 || type == analysis->known->boolean ||
                    (sy_is_immutable(type) && type->layout->size > 0));
}

/*
 * Whether a small method may hand such a constant on, though other inputs are unknown: as
 * `size(A, 1)` does where the size is in the type. Arithmetic and the built-in containers do not.
 */
static bool may_pass_constant(const sy_analysis *analysis, const sy_inference *general,
                              const sy_slot *inputs, uint32_t count) {
    const sy_type *result = general->result.type;
    bool is_whole = sy_is_immutable(result), has_constant = false;
    if (!sy_inference_is_inlined(general) || general->hints.loops || general->hints.allocates ||
        !(is_whole || result == analysis->known->int64 || result == analysis->known->boolean))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        const sy_estimate *value = &inputs[i].value;
        has_constant |= may_steer(analysis, value);
        if (value->constant.type || value->type->form != SY_FORM_DATA) continue;
        uint32_t flags = value->type->data.family->flags;
        if ((flags & SY_FAMILY_PRELUDE && flags & SY_FAMILY_MUTABLE) ||
            (!is_whole && flags & SY_FAMILY_PRIMITIVE))
            return false;
    }
    return has_constant;
}

/* Infers a method on `inputs`, filling in the target's callee and result. */
static bool infer_target(sy_analysis *analysis, sy_method *method, const sy_slot *inputs,
                         sy_target *target) {
    const sy_code *code = method->code;
    uint32_t count = sy_code_input_count(code);
    sy_slot *widened = sy_analysis_allocate(analysis, count * sizeof *widened);
    if (!widened) return false;
    bool is_refined = false, is_constant = true, is_steered = false;
    for (uint32_t i = 0; i < count; i++) {
        const sy_estimate *value = &inputs[i].value;
        widened[i] = inputs[i];
        is_constant = is_constant && (value->constant.type || sy_is_bottom(value->type));
        if (i >= count - code->static_count || !sy_estimate_is_refined(analysis, value)) continue;
        widened[i].value = sy_estimate_type(analysis, value->type);
        is_refined = true;
        is_steered = is_steered || steers(analysis, value, 0);
    }
    is_refined = is_refined && code->statement_count <= SY_CONSTANT_STATEMENT_LIMIT;
    sy_inference *special =
        is_refined && is_steered ? sy_infer_code(analysis, method, inputs) : NULL;
    bool is_enough =
        special && (sy_inference_is_inlined(special) || sy_inference_is_folded(special));
    sy_inference *general = is_enough ? special : sy_infer_code(analysis, method, widened);
    if (!general) return false;
    if (is_refined && !is_steered && general->status == SY_INFERENCE_DONE &&
        !sy_is_bottom(general->result.type) && !sy_inference_is_folded(general)) {
        bool is_vague =
            !sy_is_exact(analysis->known, general->result.type) || general->hints.is_dynamic;
        bool may_fold = is_constant && !general->hints.loops && !general->hints.calls_native;
        if (is_vague || may_fold ||
            may_pass_constant(analysis, general, inputs, count - code->static_count))
            special = sy_infer_code(analysis, method, inputs);
    }
    target->callee = general;
    target->result = (special ? special : general)->result;
    if (special && (sy_inference_is_inlined(special) || sy_inference_is_folded(special) ||
                    (general->hints.is_dynamic && !special->hints.is_dynamic)))
        target->callee = special;
    return true;
}

sy_slot *sy_bind_arguments(sy_analysis *analysis, const sy_code *code, const sy_estimate *arguments,
                           uint32_t count) {
    const sy_core *core = &analysis->thread->engine->core;
    sy_slot *inputs = sy_analysis_allocate(analysis, sy_code_input_count(code) * sizeof *inputs);
    sy_estimate keywords = sy_estimate_constant(analysis, core->no_keywords);
    if (code->has_keywords && arguments[0].type == core->keyword_call.type) {
        keywords = arguments[1];
        arguments += 2;
        count -= 2;
    }
    uint32_t fixed = code->parameter_count - code->has_rest, next = 0;
    if (!inputs || count < fixed) return NULL;
    for (; next < fixed; next++)
        inputs[next].value = arguments[next];
    if (code->has_rest)
        inputs[next++].value = sy_estimate_tuple(analysis, arguments + fixed, count - fixed);
    if (code->has_keywords) inputs[next].value = keywords;
    return inputs;
}

/* The method's first variables for a call, or NULL. `*is_runnable` is cleared if one is unknown. */
static sy_slot *bind_inputs(sy_analysis *analysis, const sy_match *match, bool is_exact,
                            const sy_estimate *arguments, uint32_t count, bool *is_runnable) {
    const sy_code *code = match->method->code;
    sy_slot *inputs = sy_bind_arguments(analysis, code, arguments, count);
    const sy_flow *flow = inputs ? sy_flow_of(analysis->thread, code) : NULL;
    if (inputs && !flow) analysis->failed = true;
    if (!flow) return NULL;
    uint32_t next = sy_code_input_count(code) - code->static_count;
    for (uint32_t i = 0; i < code->static_count; i++, next++) {
        const sy_type *known = match->statics ? match->statics[i] : NULL;
        if (!known && !is_exact)
            known = sy_settled_static(analysis, match->method, i, arguments, count);
        sy_any value = known ? sy_any_from_type(analysis->thread, known) : SY_NO_VALUE;
        if (known && !value.type) analysis->failed = true;
        inputs[next] = (sy_slot){{.type = analysis->known->bottom}, true};
        if (value.type) inputs[next] = (sy_slot){sy_estimate_constant(analysis, value), false};
        if (known || is_exact || !sy_block_reads(&flow->blocks[0], (int32_t)next)) continue;
        inputs[next].value.type = analysis->known->any;
        *is_runnable = false;
    }
    return inputs;
}

static const sy_type **types_of(sy_analysis *analysis, const sy_estimate *arguments,
                                uint32_t count) {
    const sy_type **types = sy_analysis_allocate(analysis, count * sizeof *types);
    for (uint32_t i = 0; types && i < count; i++)
        types[i] = arguments[i].type;
    return types;
}

/* Plans the calls that reach one method. With `may_bind`, all calls on these arguments do. */
static void plan_match(planner *plan, sy_lookup *lookup, const sy_match *match,
                       const sy_estimate *arguments, uint32_t count, bool may_bind) {
    sy_analysis *analysis = plan->analysis;
    bool is_exact = lookup->signature->flags & SY_TYPE_DISPATCH, is_runnable = true;
    sy_target target = {types_of(analysis, arguments, count), is_exact ? lookup : NULL,
                        match->method, .callee = NULL};
    if (match->method->code) {
        sy_slot *inputs = bind_inputs(analysis, match, is_exact, arguments, count, &is_runnable);
        if (!inputs || !infer_target(analysis, match->method, inputs, &target)) {
            const sy_flow *flow = match->method->code->flow;
            bool is_large = flow && (flow->is_too_large || !flow->is_compilable);
            give_up(plan, is_large ? SY_DYNAMIC_LARGE_CALLEE : SY_DYNAMIC_GROWING_TYPES);
            return;
        }
    } else {
        target.result = sy_estimate_type(analysis, match->method->foreign->result);
    }
    /* With abstract arguments, one dynamic call here beats several inside. */
    const sy_inference *callee = target.callee;
    bool is_worthwhile =
        is_exact || (callee && callee->status == SY_INFERENCE_DONE && !callee->hints.is_dynamic);
    if (may_bind && is_runnable && is_worthwhile)
        add_target(plan, &target);
    else
        leave_dynamic(plan, SY_DYNAMIC_ABSTRACT_ARGUMENT, &target.result);
}

static sy_lookup *look_up(planner *plan, const sy_estimate *arguments, uint32_t count) {
    sy_analysis *analysis = plan->analysis;
    const sy_type **types = types_of(analysis, arguments, count);
    const sy_type *signature = types ? sy_tuple_of(analysis, types, count) : NULL;
    sy_lookup *lookup = NULL;
    if (!analysis->failed && signature && signature != analysis->known->tuple &&
        !sy_prelude_branches_widely(analysis->thread, signature)) {
        lookup = sy_lookup_signature(analysis->thread, signature);
        if (!lookup) sy_analysis_recover(analysis);
    }
    uint32_t of_prelude = 0;
    for (uint32_t i = 0; lookup && i < lookup->match_count; i++)
        of_prelude += lookup->matches[i].method->is_prelude;
    if (!lookup || lookup->is_unknown || of_prelude > SY_PRELUDE_MATCH_LIMIT) {
        give_up(plan, SY_DYNAMIC_MANY_METHODS);
        return NULL;
    }
    sy_analysis_depend(analysis, &lookup->validity);
    if (lookup->match_count == 0)
        leave_dynamic(plan, SY_DYNAMIC_NO_METHOD, &(sy_estimate){.type = analysis->known->bottom});
    return lookup;
}

void sy_infer_open_result(sy_analysis *analysis, const sy_estimate *leading, uint32_t count,
                          sy_step *step) {
    if (count != 2 || !leading[0].constant.type || !sy_constant_type(leading[1].constant) ||
        sy_is_builtin_type(analysis->thread, leading[0].type))
        return;
    const sy_type *more =
        sy_types_vararg(sy_thread_query(analysis->thread), analysis->known->any, NULL);
    sy_step trial = {.result = {.type = analysis->known->bottom}};
    sy_lookup *lookup = more ? look_up(&(planner){analysis, &trial, NULL, 0},
                                       (sy_estimate[]){leading[0], leading[1], {.type = more}}, 3)
                             : NULL;
    if (!lookup || lookup->match_count != 1) return;
    const sy_match *match = lookup->matches;
    const sy_code *code = match->method->code;
    if (!code || !code->has_rest || code->parameter_count != count + 1) return;
    bool is_runnable;
    sy_slot *inputs = bind_inputs(analysis, match, false, leading, count, &is_runnable);
    if (!inputs) return;
    inputs[count].value = sy_estimate_type(analysis, analysis->known->tuple);
    sy_target target = {0};
    if (infer_target(analysis, match->method, inputs, &target))
        step->result = sy_estimate_type(analysis, target.result.type);
}

/* The arguments, narrowed to those that a match can take; NULL if there are none. */
static sy_estimate *narrow(sy_analysis *analysis, const sy_estimate *arguments, uint32_t count,
                           const sy_type *signature) {
    sy_estimate *narrowed = sy_analysis_allocate(analysis, count * sizeof *narrowed);
    const sy_type *body = sy_types_unwrap(signature);
    bool fits = sy_tuple_length(analysis->known, body) == (int32_t)count;
    for (uint32_t i = 0; narrowed && i < count; i++) {
        const sy_type *type = fits ? body->data.parameters[i] : NULL;
        if (type && type->flags & SY_TYPE_OPEN)
            type = sy_types_rewrap(sy_thread_query(analysis->thread), type, signature);
        narrowed[i] = type ? sy_estimate_meet(analysis, &arguments[i], type) : arguments[i];
        if (sy_is_bottom(narrowed[i].type)) return NULL;
    }
    return narrowed;
}

static bool are_exact(const sy_analysis *analysis, const sy_estimate *arguments, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (!sy_is_exact(analysis->known, arguments[i].type)) return false;
    return true;
}

static bool is_known_callee(const sy_analysis *analysis, const sy_estimate *arguments) {
    const sy_core *core = &analysis->thread->engine->core;
    const sy_type *callee = arguments[arguments[0].type == core->keyword_call.type ? 2 : 0].type;
    return sy_is_exact(analysis->known, callee) && !sy_is_builtin_type(analysis->thread, callee);
}

static void plan_case(planner *plan, const sy_estimate *arguments, uint32_t count) {
    sy_analysis *analysis = plan->analysis;
    if (!is_known_callee(analysis, arguments)) {
        give_up(plan, SY_DYNAMIC_UNKNOWN_CALLEE);
        return;
    }
    sy_lookup *lookup = look_up(plan, arguments, count);
    if (!lookup || lookup->match_count == 0) return;
    if (lookup->signature->flags & SY_TYPE_DISPATCH || lookup->is_total) {
        plan_match(plan, lookup, lookup->matches, arguments, count, true);
        return;
    }
    leave_dynamic(plan, SY_DYNAMIC_ABSTRACT_ARGUMENT,
                  &(sy_estimate){.type = analysis->known->bottom});
    for (uint32_t i = 0; i < lookup->match_count; i++) {
        const sy_match *match = &lookup->matches[i];
        const sy_estimate *narrowed = narrow(analysis, arguments, count, match->signature);
        if (!narrowed) continue;
        bool is_guarded = lookup->match_count <= SY_GUARD_LIMIT && !match->method->is_prelude;
        if (!is_guarded && plan->step->result.type == analysis->known->any) {
            give_up(plan, SY_DYNAMIC_ABSTRACT_ARGUMENT);
            continue;
        }
        sy_lookup *exact =
            are_exact(analysis, narrowed, count) ? look_up(plan, narrowed, count) : NULL;
        if (exact && exact->match_count > 0)
            plan_match(plan, exact, exact->matches, narrowed, count, is_guarded);
        else
            plan_match(plan, lookup, match, narrowed, count, false);
    }
}

/* The number of combinations of the arguments' union members, or 1 if they are too many. */
static uint32_t count_cases(const sy_estimate *arguments, uint32_t count) {
    uint32_t cases = 1;
    for (uint32_t i = 0; i < count && cases <= SY_CASE_LIMIT; i++)
        if (arguments[i].type->form == SY_FORM_UNION) cases *= arguments[i].type->join.count;
    return cases <= SY_CASE_LIMIT ? cases : 1;
}

/* If a call was split on one argument and gives a constant Bool in some cases, that is a test. */
static void find_condition(sy_analysis *analysis, const sy_step *step, sy_condition *condition) {
    if (step->reason || step->target_count < 2 || step->result.type != analysis->known->boolean)
        return;
    for (uint32_t i = 0; i < step->argument_count; i++) {
        const sy_type *type = step->arguments[i].type;
        if (type->form != SY_FORM_UNION || type->join.count != step->target_count) continue;
        *condition = (sy_condition){(int32_t)i, type, type};
        for (const sy_target *at = step->targets; at < step->targets + step->target_count; at++) {
            if (!at->result.constant.type) continue;
            const sy_type **other =
                at->result.constant.bits ? &condition->if_false : &condition->if_true;
            *other = sy_without(analysis, *other, at->guards[i]);
        }
    }
}

static void finish(sy_step *step) {
    if (step->result.constant.type && !step->effects.is_visible) {
        step->plan = SY_PLAN_CONSTANT;
        step->hints = (sy_hints){0};
        step->cost = 0;
    }
}

static planner begin(sy_analysis *analysis, sy_step *step, const sy_estimate *arguments,
                     uint32_t count) {
    *step = (sy_step){.result.type = analysis->known->bottom,
                      .plan = SY_PLAN_TARGETS,
                      .arguments = arguments,
                      .argument_count = count};
    return (planner){.analysis = analysis, .step = step};
}

void sy_infer_call(sy_analysis *analysis, const sy_estimate *arguments, uint32_t count,
                   sy_step *step, sy_condition *condition) {
    planner plan = begin(analysis, step, arguments, count);
    sy_condition unused;
    if (!condition) condition = &unused;
    const sy_builtin *builtin = sy_builtin_of(analysis->thread, arguments[0].constant);
    if (builtin) {
        sy_infer_builtin(analysis, builtin, arguments + 1, count - 1, step, condition);
        finish(step);
        return;
    }
    uint32_t cases = count_cases(arguments, count);
    if (cases == 1) plan_case(&plan, arguments, count);
    for (uint32_t number = 0; cases > 1 && number < cases; number++) {
        sy_estimate *picked = sy_analysis_allocate(analysis, count * sizeof *picked);
        if (!picked) return;
        for (uint32_t i = 0, rest = number; i < count; i++) {
            const sy_type *type = arguments[i].type;
            picked[i] = arguments[i];
            if (type->form != SY_FORM_UNION) continue;
            picked[i] = sy_estimate_type(analysis, type->join.members[rest % type->join.count]);
            rest /= type->join.count;
        }
        plan_case(&plan, picked, count);
        step->cost++;
    }
    if (analysis->failed) return;
    find_condition(analysis, step, condition);
    finish(step);
}

void sy_infer_signature(sy_analysis *analysis, const sy_type *signature, sy_step *step) {
    int32_t count = sy_tuple_length(analysis->known, signature);
    sy_estimate *arguments =
        count > 0 ? sy_analysis_allocate(analysis, (size_t)count * sizeof *arguments) : NULL;
    planner plan = begin(analysis, step, NULL, 0);
    if (sy_is_bottom(signature)) return;
    if (!arguments) give_up(&plan, SY_DYNAMIC_UNKNOWN_LENGTH);
    for (int32_t i = 0; arguments && i < count; i++) {
        arguments[i] = sy_estimate_type(analysis, signature->data.parameters[i]);
        if (sy_is_bottom(arguments[i].type)) return;
    }
    if (arguments) sy_infer_call(analysis, arguments, (uint32_t)count, step, NULL);
}

sy_inference *sy_infer_lookup(sy_analysis *analysis, const sy_lookup *lookup) {
    uint32_t count = lookup->signature->data.count;
    if (count > SY_COMPILED_OPERAND_LIMIT) return NULL;
    sy_estimate *arguments = sy_analysis_allocate(analysis, count * sizeof *arguments);
    if (!arguments || !lookup->matches->method->code) return NULL;
    for (uint32_t i = 0; i < count; i++)
        arguments[i] = sy_estimate_type(analysis, lookup->signature->data.parameters[i]);
    bool is_runnable = true;
    sy_slot *inputs = bind_inputs(analysis, lookup->matches, true, arguments, count, &is_runnable);
    return inputs ? sy_infer_code(analysis, lookup->matches->method, inputs) : NULL;
}

sy_inference *sy_infer_method(sy_analysis *analysis, sy_method *method, const sy_type *signature) {
    int32_t count = sy_tuple_length(analysis->known, sy_types_unwrap(signature));
    if (count <= 0 || count > SY_COMPILED_OPERAND_LIMIT || !method->code) return NULL;
    sy_estimate *any = sy_analysis_allocate(analysis, (size_t)count * sizeof *any);
    for (int32_t i = 0; any && i < count; i++)
        any[i].type = analysis->known->any;
    const sy_estimate *arguments = any ? narrow(analysis, any, (uint32_t)count, signature) : NULL;
    if (!arguments) return NULL;
    sy_lookup *lookup = signature->flags & SY_TYPE_DISPATCH
                            ? sy_lookup_invoke(analysis->thread, signature, method->signature)
                            : NULL;
    if (lookup && lookup->match_count == 1) return sy_infer_lookup(analysis, lookup);
    if (!lookup && signature->flags & SY_TYPE_DISPATCH) sy_analysis_recover(analysis);
    bool is_runnable = true;
    sy_slot *inputs = bind_inputs(analysis, &(sy_match){method, signature, NULL}, false, arguments,
                                  (uint32_t)count, &is_runnable);
    return inputs ? sy_infer_code(analysis, method, inputs) : NULL;
}

void sy_infer_entry(sy_analysis *analysis, sy_method *method, const sy_slot *inputs,
                    sy_step *step) {
    planner plan = begin(analysis, step, NULL, 0);
    sy_target target = {.method = method};
    if (infer_target(analysis, method, inputs, &target))
        add_target(&plan, &target);
    else
        give_up(&plan, SY_DYNAMIC_GROWING_TYPES);
    finish(step);
}

/* The one method that takes every call within `as`, among those that such calls run; or NULL. */
static const sy_match *covering_match(sy_analysis *analysis, const sy_lookup *lookup) {
    const sy_match *found = NULL;
    for (uint32_t i = 0; !lookup->is_unknown && i < lookup->match_count; i++) {
        const sy_method *method = lookup->matches[i].method;
        if (method->is_dispatcher) return NULL;
        if (!sy_is_below(analysis, lookup->signature, method->signature)) continue;
        if (found) return NULL;
        found = &lookup->matches[i];
    }
    return found;
}

/* On abstract arguments `invoke` stays a call of the builtin, but its result is known. */
static void infer_invoke_result(sy_analysis *analysis, const sy_estimate *call, uint32_t length,
                                const sy_type *as, sy_step *step) {
    sy_lookup *lookup = as ? sy_lookup_signature(analysis->thread, as) : NULL;
    if (!lookup) sy_analysis_recover(analysis);
    const sy_match *match = lookup ? covering_match(analysis, lookup) : NULL;
    if (!match || !match->method->code) return;
    const sy_code *code = match->method->code;
    if (code->has_rest ? length + 1 < code->parameter_count : length != code->parameter_count)
        return;
    sy_step asked;
    planner plan = begin(analysis, &asked, call, length);
    sy_analysis_depend(analysis, &lookup->validity);
    plan_match(&plan, lookup, match, call, length, false);
    if (!analysis->failed) step->result = asked.result;
}

void sy_infer_invoke(sy_analysis *analysis, const sy_estimate *arguments, uint32_t count,
                     sy_step *step) {
    const sy_core *core = &analysis->thread->engine->core;
    sy_estimate *call = sy_analysis_allocate(analysis, count * sizeof *call);
    if (!call || !arguments[2].constant.type || !are_exact(analysis, arguments, 2)) return;
    uint32_t length = 0;
    if (arguments[0].type != core->no_keywords.type) {
        call[length++] = sy_estimate_constant(analysis, core->keyword_call);
        call[length++] = arguments[0];
    }
    call[length++] = arguments[1];
    for (uint32_t i = 3; i < count; i++)
        call[length++] = arguments[i];
    const sy_type **types = types_of(analysis, call, length);
    if (!types || !is_known_callee(analysis, call)) return;
    const sy_type *as =
        sy_signature_make(analysis->thread, arguments[1].type, arguments[2].constant);
    if (!are_exact(analysis, arguments, count)) {
        if (arguments[0].type == core->no_keywords.type)
            infer_invoke_result(analysis, call, length, as, step);
        return;
    }
    sy_lookup *lookup =
        as ? sy_lookup_invoke(analysis->thread, sy_tuple_of(analysis, types, length), as) : NULL;
    if (!lookup) sy_analysis_recover(analysis);
    if (!lookup || lookup->match_count != 1 || !lookup->matches->method->code) return;

    sy_step bound;
    planner plan = begin(analysis, &bound, call, length);
    sy_analysis_depend(analysis, &lookup->validity);
    plan_match(&plan, lookup, lookup->matches, call, length, true);
    if (bound.reason || analysis->failed) return;
    /* No ordinary call reaches this method, so the target may not be left to a call site. */
    plan.targets->lookup = NULL;
    *step = bound;
    step->is_invoke = true;
}
