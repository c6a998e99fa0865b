/*
 * Emits calls of methods, in the forms that call_form.c chooses.
 *
 * Must preserve:
 *  - A call that no target takes is still made, or is handed to the interpreter.
 *  - `opaque_calls` counts each call that may start a new world and return.
 */
#include "jit/emit/c_abi.h"
#include "jit/emit/emitter.h"

sy_call_note *sy_llvm_note(sy_emitter *emitter, const sy_step *step, sy_call_form form) {
    if (!emitter->thread->engine->settings.inspect) return NULL;
    sy_call_note *note = sy_llvm_allocate(emitter, sizeof *note);
    *note = (sy_call_note){sy_llvm_place(emitter), step, form, .next = emitter->version->notes};
    return emitter->version->notes = note;
}

static sy_held call_dynamically(sy_emitter *emitter, const sy_held *arguments, uint32_t count,
                                const sy_estimate *result, sy_call_note *note, bool is_seldom) {
    emitter->opaque_calls += !sy_is_bottom(result->type);
    if (emitter->cold_depth || sy_is_bottom(result->type))
        return sy_llvm_boxed_call(emitter, NULL, NULL, arguments, count, result, true);
    sy_owned_site *owned = sy_llvm_allocate(emitter, sizeof *owned);
    *owned = (sy_owned_site){.site.owner = owned,
                             .version = emitter->version,
                             .flow = emitter->frame->inference->flow,
                             .statement = emitter->frame->statement,
                             .next = emitter->version->sites};
    const sy_profile *profile = sy_llvm_hot_profile(emitter);
    owned->was_hot = profile != NULL;
    owned->seen_count = profile ? profile->seen_count : 0;
    emitter->version->sites = owned;
    emitter->calls_methods = true;
    if (note) note->site = &owned->site;
    return sy_llvm_boxed_call(emitter, NULL, &owned->site, arguments, count, result, is_seldom);
}

static sy_held call_plain(sy_emitter *emitter, const sy_foreign *foreign, const sy_held *arguments,
                          uint32_t count) {
    sy_held *values = sy_llvm_allocate(emitter, count * sizeof *values);
    for (uint32_t i = 1; i < count; i++)
        values[i - 1] = arguments[i];
    values[count - 1] = sy_hold_scalar(emitter, emitter->known->uint64,
                                       sy_llvm_word(emitter, (uintptr_t)foreign->data));
    sy_llvm_address(emitter, foreign);
    LLVMValueRef function =
        LLVMConstIntToPtr(sy_llvm_word(emitter, (uintptr_t)foreign->plain), emitter->pointer);
    return sy_llvm_c_call(emitter, function, foreign->result, values, count, -1);
}

sy_held *sy_llvm_inputs(sy_emitter *emitter, const sy_inference *callee, const sy_held *arguments,
                        uint32_t count) {
    const sy_code *code = callee->code;
    const sy_core *core = &emitter->thread->engine->core;
    sy_held *inputs = sy_llvm_allocate(emitter, sy_code_input_count(code) * sizeof *inputs);
    sy_held keywords = sy_hold_constant(emitter, core->no_keywords);
    if (code->has_keywords && arguments[0].type == core->keyword_call.type) {
        keywords = arguments[1];
        arguments += 2;
        count -= 2;
    }
    uint32_t fixed = code->parameter_count - code->has_rest, next = 0;
    for (; next < fixed; next++)
        inputs[next] = arguments[next];
    if (code->has_rest) {
        inputs[next] =
            sy_llvm_tuple(emitter, arguments + fixed, count - fixed, &callee->inputs[next].value);
        next++;
    }
    if (code->has_keywords) inputs[next++] = keywords;
    for (; next < sy_code_input_count(code); next++)
        if (callee->inputs[next].value.constant.type)
            inputs[next] = sy_hold_constant(emitter, callee->inputs[next].value.constant);
    return inputs;
}

/* Most calls in a recursion are to its base case, so that part is tried here first. */
static sy_held call_directly(sy_emitter *emitter, sy_inference *callee, const sy_held *inputs) {
    if (!callee->is_recursive || !callee->returns_early || callee->code->flags & SY_CODE_NOINLINE ||
        !emitter->version->compiled->inference->is_recursive || emitter->sampler)
        return sy_llvm_direct_call(emitter, callee, inputs);
    sy_merge results = {0}, rest = {0};
    sy_held result = sy_llvm_body(emitter, callee, inputs, &rest);
    if (result.type) sy_merge_add(emitter, &results, &result, 1);
    if (sy_merge_finish(emitter, &rest, NULL, 0, &result)) {
        result = sy_llvm_direct_call(emitter, callee, inputs);
        if (result.type) sy_merge_add(emitter, &results, &result, 1);
    }
    return sy_merge_value(emitter, &results, &callee->result);
}

static sy_held run_callee(sy_emitter *emitter, const sy_target *target, sy_call_form form,
                          const sy_held *inputs) {
    if (form == SY_CALL_FOLDED) return sy_hold_constant(emitter, target->callee->result.constant);
    sy_held result = form == SY_CALL_INLINED ? sy_llvm_body(emitter, target->callee, inputs, NULL)
                                             : call_directly(emitter, target->callee, inputs);
    if (!result.type) return result;
    if (sy_is_bottom(target->result.type)) {
        LLVMBuildUnreachable(emitter->builder);
        return SY_NOT_HELD;
    }
    return sy_llvm_refine(emitter, &result, &target->result);
}

static sy_held emit_target(sy_emitter *emitter, const sy_target *target, const sy_held *given,
                           uint32_t count, sy_call_note *note) {
    sy_call_form form = sy_call_form_of(emitter, target);
    if (note && note->form < form) note->form = form;
    if (form == SY_CALL_DEFERRED)
        return call_dynamically(emitter, given, count, &target->result, note,
                                target->callee != NULL);
    sy_held *arguments = sy_llvm_allocate(emitter, count * sizeof *arguments);
    for (uint32_t i = 0; i < count; i++) {
        sy_estimate guard = sy_estimate_type(emitter->analysis, target->guards[i]);
        arguments[i] = sy_llvm_refine(emitter, &given[i], &guard);
    }
    if (!target->callee) return call_plain(emitter, target->method->foreign, arguments, count);
    return run_callee(emitter, target, form,
                      sy_llvm_inputs(emitter, target->callee, arguments, count));
}

static sy_held emit_choices(sy_emitter *emitter, const sy_step *step, const sy_held *arguments,
                            const sy_choices *among, sy_call_note *note) {
    uint32_t count = step->argument_count;
    sy_merge results = {0}, guarded = {0}, others = {0};
    const sy_estimate *asserted = sy_result_asserted(emitter);
    sy_estimate joined = {.type = emitter->known->bottom};
    if (among->first_world) {
        LLVMValueRef world = sy_llvm_read(emitter, emitter->word, emitter->thread_pointer,
                                          offsetof(sy_thread, world), SY_ENGINE_REGION);
        LLVMBasicBlockRef onward =
            sy_llvm_unless(emitter, LLVMBuildICmp(emitter->builder, LLVMIntUGE, world,
                                                  sy_llvm_word(emitter, among->first_world), ""));
        sy_merge_add(emitter, &others, arguments, 0);
        sy_llvm_rejoin(emitter, onward);
    }
    LLVMBasicBlockRef *blocks = sy_llvm_allocate(emitter, among->count * sizeof *blocks);
    LLVMBasicBlockRef rest = sy_llvm_choice(emitter, arguments, count, among->targets, among->count,
                                            !step->reason, blocks);
    for (uint32_t t = 0; t < among->count; t++) {
        if (!blocks[t]) continue;
        LLVMPositionBuilderAtEnd(emitter->builder, blocks[t]);
        sy_held result = sy_llvm_asserted(
            emitter, emit_target(emitter, &among->targets[t], arguments, count, note));
        if (!result.type) continue;
        sy_merge_add(emitter, &guarded, &result, 1);
        joined = sy_estimate_join(emitter->analysis, &joined, &among->targets[t].result);
    }
    /* The targets meet first, in their own type, so that a test of it can skip the general case. */
    sy_held result = sy_merge_value(emitter, &guarded, asserted ? asserted : &joined);
    if (result.type) sy_merge_add(emitter, &results, &result, 1);
    if (rest) {
        LLVMPositionBuilderAtEnd(emitter->builder, rest);
        sy_merge_add(emitter, &others, arguments, 0);
    }
    bool has_others = sy_merge_finish(emitter, &others, NULL, 0, &result);
    if (has_others && among->count > step->target_count && sy_guesses_are_trusted(emitter)) {
        emitter->cold_depth++;
        sy_llvm_wrong_guess(emitter);
        emitter->cold_depth--;
    } else if (has_others) {
        sy_estimate failure = {.type = emitter->known->bottom};
        bool fails = step->reason && !step->others_return;
        emitter->learning_sites +=
            !fails && !emitter->cold_depth &&
            (!sy_llvm_hot_profile(emitter) || emitter->version->compiled->generation == 0);
        result =
            call_dynamically(emitter, arguments, count, fails ? &failure : &step->result, note,
                             among->count > step->target_count && among->count < SY_SEEN_LIMIT / 2);
        result = sy_llvm_asserted(emitter, result);
        if (result.type) sy_merge_add(emitter, &results, &result, 1);
    }
    return sy_merge_value(emitter, &results, asserted ? asserted : &step->result);
}

/* The arguments of the call that `invoke(keywords, f, types, arguments...)` makes. */
static const sy_held *invoked_arguments(sy_emitter *emitter, const sy_step *step,
                                        const sy_held *given, uint32_t count) {
    sy_held *arguments = sy_llvm_allocate(emitter, step->argument_count * sizeof *arguments);
    uint32_t positional = count - 4, callee = step->argument_count - positional - 1;
    arguments[0] = sy_hold_constant(emitter, emitter->thread->engine->core.keyword_call);
    if (callee > 0) arguments[1] = given[1];
    arguments[callee] = given[2];
    for (uint32_t i = 0; i < positional; i++)
        arguments[callee + 1 + i] = given[4 + i];
    return arguments;
}

sy_held sy_llvm_call(sy_emitter *emitter, const sy_step *step, const sy_held *given,
                     uint32_t count) {
    if (!step->arguments) {
        LLVMBuildUnreachable(emitter->builder);
        return SY_NOT_HELD;
    }
    if (step->is_invoke) given = invoked_arguments(emitter, step, given, count);
    count = step->argument_count;
    sy_held *arguments = sy_llvm_allocate(emitter, count * sizeof *arguments);
    for (uint32_t i = 0; i < count; i++)
        arguments[i] = sy_llvm_refine(emitter, &given[i], &step->arguments[i]);
    if (step->plan == SY_PLAN_BUILTIN) return sy_llvm_builtin(emitter, step, arguments + 1);

    bool is_dynamic = step->reason && step->reason != SY_DYNAMIC_NO_METHOD && !emitter->cold_depth;
    const sy_profile *profile =
        is_dynamic && step->others_return ? sy_llvm_hot_profile(emitter) : NULL;
    uint32_t room = step->target_count + (profile ? profile->seen_count : 0);
    sy_choices among = {sy_llvm_allocate(emitter, room * sizeof(sy_target)), step->target_count, 0};
    for (uint32_t i = 0; i < step->target_count; i++)
        among.targets[i] = step->targets[i];
    if (profile) sy_guesses_add(emitter, step, profile, &among);

    sy_call_note *note = sy_llvm_note(emitter, step,
                                      step->reason && (is_dynamic || !among.count) ? SY_CALL_DYNAMIC
                                      : among.count > 1 || step->reason            ? SY_CALL_SPLIT
                                                                        : SY_CALL_FOLDED);
    if (note) note->guess_count = among.count - step->target_count;
    return emit_choices(emitter, step, arguments, &among, note);
}

sy_held sy_llvm_entry(sy_emitter *emitter, const sy_step *step, const sy_statement *statement,
                      const sy_held *inputs) {
    if (step->target_count > 0) {
        sy_call_form form = sy_call_form_of(emitter, step->targets);
        sy_llvm_note(emitter, step, form);
        return run_callee(emitter, step->targets, form, inputs);
    }
    LLVMValueRef arguments[] = {emitter->thread_pointer,
                                sy_llvm_address(emitter, statement->method->code),
                                sy_llvm_arguments(emitter, inputs, statement->operand_count)};
    emitter->opaque_calls++;
    return sy_llvm_outcome(emitter, sy_llvm_support(emitter, SY_SUPPORT_INTERPRET, arguments),
                           &step->result);
}
