/*
 * Emits calls of methods: inlined, direct, or through a call site.
 *
 * A dynamic call that has been hot also gets *guesses*: a guarded target for
 * each signature that it has seen. The function then depends on those too.
 */
#include "jit/emit/emitter.h"

enum {
    GUESS_COST_LIMIT = 4000, /* of all the guesses at one call */
    TRUSTING_GENERATIONS = 4,
    RECURSIVE_INLINE_COST = 60,
    RECURSIVE_INLINE_DEPTH = 3,
    RECURSIVE_INLINE_SIZE =
        450,             /* statements in a function, past which recursion is not unrolled */
    FUNCTION_LIMIT = 200 /* in a unit, past which callees wait until they are called */
};

sy_call_note *sy_llvm_note(sy_emitter *emitter, const sy_step *step, sy_call_form form) {
    if (!emitter->thread->engine->settings.inspect) return NULL;
    sy_call_note *note = sy_llvm_allocate(emitter, sizeof *note);
    *note = (sy_call_note){sy_llvm_place(emitter), step, form, .next = emitter->version->notes};
    return emitter->version->notes = note;
}

static const sy_profile *hot_profile(const sy_emitter *emitter) {
    const sy_emission *frame = emitter->frame;
    const sy_profile *profile = frame->inference->flow->profiles[frame->statement];
    return profile && profile->is_hot ? profile : NULL;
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
    const sy_profile *profile = hot_profile(emitter);
    owned->was_hot = profile != NULL;
    owned->seen_count = profile ? profile->seen_count : 0;
    emitter->version->sites = owned;
    emitter->calls_methods = true;
    if (note) note->site = &owned->site;
    return sy_llvm_boxed_call(emitter, NULL, &owned->site, arguments, count, result, is_seldom);
}

static sy_held call_plain(sy_emitter *emitter, const sy_foreign *foreign, const sy_held *arguments,
                          uint32_t count) {
    LLVMValueRef *values = sy_llvm_allocate(emitter, count * sizeof *values);
    LLVMTypeRef *types = sy_llvm_allocate(emitter, count * sizeof *types);
    for (uint32_t i = 0; i < count; i++) {
        values[i] = i + 1 < count ? sy_llvm_scalar(emitter, &arguments[i + 1])
                                  : sy_llvm_address(emitter, foreign->data);
        types[i] = LLVMTypeOf(values[i]);
    }
    const sy_format *format = sy_format_of(emitter, foreign->result);
    LLVMTypeRef result =
        format->lane_count ? format->lanes[0] : LLVMVoidTypeInContext(emitter->context);
    LLVMValueRef function =
        LLVMConstIntToPtr(sy_llvm_word(emitter, (uintptr_t)foreign->plain), emitter->pointer);
    LLVMValueRef call =
        LLVMBuildCall2(emitter->builder, LLVMFunctionType(result, types, count, false), function,
                       values, count, "");
    for (uint32_t i = 1; i < count; i++)
        sy_llvm_extension(emitter, call, i, arguments[i].type);
    sy_llvm_address(emitter, foreign);
    emitter->calls_methods = true;
    emitter->opaque_calls++;
    LLVMValueRef thrown = sy_llvm_read(emitter, emitter->pointer, emitter->thread_pointer,
                                       offsetof(sy_thread, exception), SY_ENGINE_REGION);
    sy_llvm_raise_unless(emitter, LLVMBuildIsNull(emitter->builder, thrown, ""));
    return sy_hold_scalar(emitter, foreign->result, call);
}

sy_held *sy_llvm_inputs(sy_emitter *emitter, const sy_inference *callee, const sy_held *arguments,
                        uint32_t count) {
    const sy_code *code = callee->code;
    const sy_core *core = &emitter->thread->engine->core;
    sy_held *inputs = sy_llvm_allocate(emitter, sy_code_input_count(code) * sizeof *inputs);
    sy_held keywords = sy_hold_constant(emitter, core->no_keywords);
    if (arguments[0].type == core->keyword_call.type) {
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

/* A loop's poll fails in a way that a C function cannot. */
bool sy_llvm_can_inline(const sy_emitter *emitter, const sy_inference *callee) {
    return emitter->version->abi != SY_ABI_C || !callee->has_loop;
}

/* A small recursive function is unrolled into itself, which saves most of its calls. */
static bool should_inline(const sy_emitter *emitter, const sy_inference *callee) {
    if (sy_inference_is_inlined(callee)) return true;
    if (!callee->is_recursive || callee->code->flags & SY_CODE_NOINLINE || emitter->cold_depth)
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
    return depth < RECURSIVE_INLINE_DEPTH && callee->cost <= RECURSIVE_INLINE_COST &&
           emitter->size < RECURSIVE_INLINE_SIZE && own->inference->is_recursive && is_settled;
}

static bool is_in_loop(const sy_emission *frame) {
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
    if (hot_profile(emitter)) return false;
    if (emitter->function_count >= FUNCTION_LIMIT) return true;
    if (!target->method->is_prelude) return false;
    bool is_heavy = sy_hints_are_heavy(callee->hints);
    /* Beside the making of an array, a call through a site costs little. */
    return callee->hints.allocates ||
           (is_heavy && (callee->code->flags & SY_CODE_NOINLINE || !is_in_loop(emitter->frame)));
}

static sy_call_form form_of(const sy_emitter *emitter, const sy_target *target) {
    const sy_inference *callee = target->callee;
    if (!callee) return target->method->foreign->plain ? SY_CALL_DIRECT : SY_CALL_DEFERRED;
    if (sy_inference_is_folded(callee)) return SY_CALL_FOLDED;
    if (sy_llvm_can_inline(emitter, callee) && should_inline(emitter, callee))
        return SY_CALL_INLINED;
    return should_defer(emitter, target) ? SY_CALL_DEFERRED : SY_CALL_DIRECT;
}

/* Most calls in a recursion are to its base case, so that part is tried here first. */
static sy_held call_directly(sy_emitter *emitter, sy_inference *callee, const sy_held *inputs) {
    if (!callee->is_recursive || !callee->returns_early || callee->code->flags & SY_CODE_NOINLINE ||
        !emitter->version->compiled->inference->is_recursive)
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
    sy_call_form form = form_of(emitter, target);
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

typedef struct {
    sy_target *targets;
    uint32_t count;
    sy_age first_world; /* the guesses hold from here on */
} choices;

static bool has_target(const choices *among, const sy_type *signature) {
    for (uint32_t i = 0; i < among->count; i++)
        if (among->targets[i].lookup && among->targets[i].lookup->signature == signature)
            return true;
    return false;
}

/* Plans the call for a signature that it has seen, if its arguments can have those types. */
static bool plan_guess(sy_emitter *emitter, const sy_step *step, const sy_type *signature,
                       sy_step *planned) {
    sy_analysis *analysis = emitter->analysis;
    if (signature->data.count != step->argument_count) return false;
    sy_estimate *arguments = sy_llvm_allocate(emitter, step->argument_count * sizeof *arguments);
    for (uint32_t i = 0; i < step->argument_count; i++) {
        const sy_type *type = signature->data.parameters[i];
        if (!sy_is_below(analysis, type, step->arguments[i].type)) return false;
        arguments[i] = sy_estimate_meet(analysis, &step->arguments[i], type);
        if (arguments[i].type != type) return false;
    }
    sy_infer_call(analysis, arguments, step->argument_count, planned, NULL);
    return planned->plan != SY_PLAN_BUILTIN && !planned->reason && planned->target_count == 1;
}

static void add_guesses(sy_emitter *emitter, const sy_step *step, const sy_profile *profile,
                        choices *to) {
    sy_analysis *analysis = emitter->analysis;
    sy_validity *own = analysis->dependent;
    sy_validity *guesses = sy_llvm_allocate(emitter, sizeof *guesses);
    sy_validity_start(guesses, SY_FACT_OTHER);
    analysis->dependent = guesses;
    uint32_t cost = 0, before = to->count;
    for (uint32_t i = 0; i < profile->seen_count && cost < GUESS_COST_LIMIT; i++) {
        sy_step planned;
        if (has_target(to, profile->seen[i]) ||
            !plan_guess(emitter, step, profile->seen[i], &planned))
            continue;
        to->targets[to->count++] = planned.targets[0];
        cost += planned.cost + 1;
    }
    analysis->dependent = own;
    if (analysis->failed) sy_llvm_abandon(emitter);
    if (guesses->last < own->last) {
        to->count = before;
        return;
    }
    /* The function may already serve earlier worlds than the guesses hold in. */
    sy_age first = own->first;
    sy_analysis_depend(analysis, guesses);
    own->first = first;
    if (guesses->first > first) to->first_world = guesses->first;
    if (!sy_validity_depend(emitter->thread, guesses, own)) sy_llvm_abandon(emitter);
}

/*
 * Whether any other call should leave the frame to the interpreter. The loop then
 * holds no unknown call, so LLVM can settle its types and hoist its loads.
 */
static bool trusts_guesses(const sy_emitter *emitter) {
    const sy_profile *profile = hot_profile(emitter);
    uint32_t generation = emitter->version->compiled->generation;
    bool can_go_back =
        emitter->version->abi == SY_ABI_LOOP
            ? profile->wrong_guesses == 0
            : generation > 0 && generation <= TRUSTING_GENERATIONS && profile->wrong_guesses < 2;
    return can_go_back && !emitter->frame->caller && is_in_loop(emitter->frame) &&
           profile->seen_count < SY_SEEN_LIMIT;
}

static sy_held emit_choices(sy_emitter *emitter, const sy_step *step, const sy_held *arguments,
                            const choices *among, sy_call_note *note) {
    uint32_t count = step->argument_count;
    sy_merge results = {0}, guarded = {0}, others = {0};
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
        sy_held result = emit_target(emitter, &among->targets[t], arguments, count, note);
        if (!result.type) continue;
        sy_merge_add(emitter, &guarded, &result, 1);
        joined = sy_estimate_join(emitter->analysis, &joined, &among->targets[t].result);
    }
    /* The targets meet first, in their own type, so that a test of it can skip the general case. */
    sy_held result = sy_merge_value(emitter, &guarded, &joined);
    if (result.type) sy_merge_add(emitter, &results, &result, 1);
    if (rest) {
        LLVMPositionBuilderAtEnd(emitter->builder, rest);
        sy_merge_add(emitter, &others, arguments, 0);
    }
    bool has_others = sy_merge_finish(emitter, &others, NULL, 0, &result);
    if (has_others && among->count > step->target_count && trusts_guesses(emitter)) {
        emitter->cold_depth++;
        sy_llvm_wrong_guess(emitter);
        emitter->cold_depth--;
    } else if (has_others) {
        sy_estimate failure = {.type = emitter->known->bottom};
        bool fails = step->reason == SY_DYNAMIC_NO_METHOD;
        emitter->learning_sites +=
            !fails && !emitter->cold_depth &&
            (!hot_profile(emitter) || emitter->version->compiled->generation == 0);
        result =
            call_dynamically(emitter, arguments, count, fails ? &failure : &step->result, note,
                             among->count > step->target_count && among->count < SY_SEEN_LIMIT / 2);
        if (result.type) sy_merge_add(emitter, &results, &result, 1);
    }
    return sy_merge_value(emitter, &results, &step->result);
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
    const sy_profile *profile = is_dynamic ? hot_profile(emitter) : NULL;
    uint32_t room = step->target_count + (profile ? profile->seen_count : 0);
    choices among = {sy_llvm_allocate(emitter, room * sizeof(sy_target)), step->target_count, 0};
    for (uint32_t i = 0; i < step->target_count; i++)
        among.targets[i] = step->targets[i];
    if (profile) add_guesses(emitter, step, profile, &among);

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
        sy_call_form form = form_of(emitter, step->targets);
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
