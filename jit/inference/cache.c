/*
 * Finds or makes the inference result for some inputs, and makes recursion end.
 *
 * A call that comes back to a running frame uses that frame's result so far.
 * Everything in such a cycle stays provisional, and the outermost frame starts
 * over until no result that was used has changed. Recursion on types that keep
 * growing is cut off instead, and the call stays dynamic.
 *
 * Must preserve:
 *  - A result is DONE only when all that it used is, and it ends when any of that ends.
 *  - Each member of a cycle has the effects of all of them.
 */
#include "jit/inference/inference.h"

/* Adds up a type's parts, and the magnitudes of its integers, so that counting down is shrinking.
 */
static void measure(const sy_known_types *known, const sy_type *type, sy_inference_frame *frame) {
    frame->input_size++;
    frame->input_weight++;
    if (type->form == SY_FORM_CONSTANT && type->constant.type == known->int64) {
        uint64_t value = *(const uint64_t *)type->constant.bytes;
        frame->input_weight +=
            value < SY_COMPILED_OPERAND_LIMIT ? value : SY_COMPILED_OPERAND_LIMIT;
    }
    if (type->form == SY_FORM_WHERE) measure(known, type->where.body, frame);
    uint32_t count = 0;
    const sy_type *const *parts = NULL;
    if (type->form == SY_FORM_DATA) parts = type->data.parameters, count = type->data.count;
    if (type->form == SY_FORM_UNION) parts = type->join.members, count = type->join.count;
    for (uint32_t i = 0; i < count && frame->input_size <= SY_INPUT_SIZE_LIMIT; i++)
        measure(known, parts[i], frame);
}

static bool same_inputs(const sy_slot *left, const sy_slot *right, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (left[i].may_be_unset != right[i].may_be_unset ||
            !sy_estimate_equal(&left[i].value, &right[i].value))
            return false;
    return true;
}

static bool same_types(const sy_slot *left, const sy_slot *right, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (left[i].value.type != right[i].value.type) return false;
    return true;
}

static bool would_not_end(const sy_analysis *analysis, const sy_inference_frame *frame,
                          const sy_code *code, const sy_slot *inputs) {
    if (frame->depth > SY_INFERENCE_DEPTH_LIMIT || frame->input_size > SY_INPUT_SIZE_LIMIT ||
        analysis->started > SY_INFERENCE_FRAME_LIMIT)
        return true;
    uint32_t growths = 0;
    uint64_t weight = frame->input_weight;
    for (const sy_inference_frame *outer = frame->caller; outer; outer = outer->caller) {
        const sy_inference *running = outer->inference;
        if (running->code != code || running->is_loop) continue;
        /* Following constants through a recursion would run the program. */
        if (frame->has_constants && same_types(running->inputs, inputs, sy_code_input_count(code)))
            return true;
        growths += weight >= outer->input_weight;
        weight = outer->input_weight;
    }
    return growths >= SY_INPUT_GROWTH_LIMIT;
}

static bool serves(const sy_analysis *analysis, const sy_inference *known) {
    return known->status == SY_INFERENCE_RUNNING || known->status == SY_INFERENCE_PROVISIONAL ||
           sy_validity_holds(&known->validity, analysis->thread->world);
}

static bool is_worth_keeping(const sy_analysis *analysis, const sy_inference *known) {
    return known && (serves(analysis, known) || !sy_validity_has_ended(&known->validity));
}

static uint32_t first_slot(const sy_flow *flow, uint64_t hash) {
    return (uint32_t)(sy_address_mix(0, hash) >> 32) & (flow->capacity - 1);
}

static void insert(sy_flow *flow, sy_inference *inference) {
    uint32_t slot = first_slot(flow, inference->hash);
    while (flow->results[slot])
        slot = (slot + 1) & (flow->capacity - 1);
    flow->results[slot] = inference;
    flow->used++;
}

static bool rebuild_table(sy_analysis *analysis, sy_flow *flow) {
    sy_inference **old = flow->results;
    uint32_t old_capacity = flow->capacity, count = 0, capacity = 2;
    for (uint32_t i = 0; i < old_capacity; i++)
        count += is_worth_keeping(analysis, old[i]);
    while (capacity < 3 * count + 2)
        capacity *= 2;
    sy_inference **results = sy_heap_allocate_links(analysis->thread, capacity);
    if (!results) {
        analysis->failed = true;
        return false;
    }
    flow->results = results;
    flow->capacity = capacity;
    flow->used = 0;
    flow->census = analysis->thread->engine->counters.censuses;
    for (uint32_t i = 0; i < old_capacity; i++)
        if (is_worth_keeping(analysis, old[i])) insert(flow, old[i]);
    return true;
}

static sy_inference *find(sy_analysis *analysis, sy_flow *flow, uint64_t hash,
                          const sy_slot *inputs) {
    if (!flow->capacity || (flow->census != analysis->thread->engine->counters.censuses &&
                            !rebuild_table(analysis, flow)))
        return NULL;
    for (uint32_t slot = first_slot(flow, hash);; slot = (slot + 1) & (flow->capacity - 1)) {
        sy_inference *known = flow->results[slot];
        if (!known || (known->hash == hash && serves(analysis, known) &&
                       same_inputs(known->inputs, inputs, sy_code_input_count(known->code))))
            return known;
    }
}

static void remember(sy_analysis *analysis, sy_flow *flow, sy_inference *inference) {
    if (2 * flow->used < flow->capacity || rebuild_table(analysis, flow)) insert(flow, inference);
}

static sy_inference *make(sy_analysis *analysis, const sy_code *code, const sy_slot *inputs) {
    sy_inference *made = sy_analysis_allocate(analysis, sizeof *made);
    if (!made) return NULL;
    *made = (sy_inference){.code = code,
                           .flow = code->flow,
                           .inputs = inputs,
                           .end_block = code->flow->block_count,
                           .result.type = analysis->known->bottom};
    sy_validity_start(&made->validity, SY_FACT_INFERENCE);
    return made;
}

/* Gives a status to the provisional results that were made since `mark`. */
static void close_cycle(sy_analysis *analysis, sy_inference *head, const sy_inference *mark,
                        sy_inference_status status) {
    /* Each member may reach any other, also one that the head calls only on its way to an error. */
    for (const sy_inference *member = analysis->provisional;
         status == SY_INFERENCE_DONE && member != mark; member = member->next_provisional)
        sy_effects_add(&head->effects, member->effects);
    for (; analysis->provisional != mark;
         analysis->provisional = analysis->provisional->next_provisional) {
        sy_inference *member = analysis->provisional;
        if (status == SY_INFERENCE_DONE) {
            member->effects = head->effects;
            sy_hints_add(&member->hints, head->hints);
            if (!sy_validity_depend(analysis->thread, &member->validity, &head->validity))
                analysis->failed = true;
        }
        member->status = analysis->failed ? SY_INFERENCE_STALE : status;
    }
}

static void run(sy_analysis *analysis, sy_inference_frame *frame) {
    sy_inference *inference = frame->inference;
    sy_validity *outer = analysis->dependent;
    const sy_inference *mark = analysis->provisional;
    analysis->frame = frame;
    analysis->dependent = &inference->validity;
    inference->status = SY_INFERENCE_RUNNING;
    inference->order = ++analysis->started;
    for (;;) {
        uint32_t revisions = analysis->revisions;
        sy_estimate before = inference->result;
        inference->lowest = UINT32_MAX;
        sy_infer_blocks(analysis, inference);
        if (!analysis->failed) sy_infer_summary(analysis, inference);
        if (inference->is_consumed && !sy_estimate_equal(&before, &inference->result)) {
            analysis->revisions++;
            if (++inference->revisions > SY_REVISION_LIMIT)
                inference->result = (sy_estimate){.type = analysis->known->any};
        }
        if (analysis->failed || inference->lowest != inference->order ||
            revisions == analysis->revisions)
            break;
        close_cycle(analysis, inference, mark, SY_INFERENCE_STALE);
    }
    inference->is_recursive = inference->lowest <= inference->order;
    if (inference->lowest < inference->order && !analysis->failed) {
        inference->status = SY_INFERENCE_PROVISIONAL;
        inference->next_provisional = analysis->provisional;
        analysis->provisional = inference;
    } else {
        close_cycle(analysis, inference, mark, SY_INFERENCE_DONE);
        inference->status = analysis->failed ? SY_INFERENCE_STALE : SY_INFERENCE_DONE;
    }
    /* Much of the prelude folds away, and then only the result is ever read. */
    if (sy_inference_is_folded(inference) && inference->code->source->is_prelude) {
        inference->states = NULL;
        inference->steps = NULL;
    }
    analysis->frame = frame->caller;
    analysis->dependent = outer;
}

static sy_flow *flow_of(sy_analysis *analysis, const sy_code *code) {
    sy_flow *flow = analysis->failed ? NULL : sy_flow_of(analysis->thread, code);
    if (!flow) analysis->failed = true;
    return flow && !flow->is_too_large ? flow : NULL;
}

static sy_inference *start(sy_analysis *analysis, sy_method *method,
                           const sy_inference_frame *frame, const sy_slot *inputs, uint64_t hash) {
    sy_flow *flow = method->code->flow;
    sy_inference *made = make(analysis, method->code, inputs);
    if (!made) return NULL;
    made->hash = hash;
    /* Constants are endless, so past a limit a result lasts only as long as its caller's. */
    bool is_kept = !frame->has_constants || flow->constant_count < SY_CONSTANT_RESULT_LIMIT;
    flow->constant_count += is_kept && frame->has_constants;
    if (!sy_validity_depend(analysis->thread, &made->validity, &method->validity) ||
        (!is_kept && !sy_validity_depend(analysis->thread, &made->validity, analysis->dependent)))
        analysis->failed = true;
    if (is_kept && !analysis->failed) remember(analysis, flow, made);
    return analysis->failed ? NULL : made;
}

sy_inference *sy_infer_code(sy_analysis *analysis, sy_method *method, const sy_slot *inputs) {
    const sy_code *code = method->code;
    sy_flow *flow = flow_of(analysis, code);
    if (!flow || !flow->is_compilable) return NULL;
    uint32_t count = sy_code_input_count(code);
    uint64_t hash = 0;
    for (uint32_t i = 0; i < count; i++)
        hash = hash * 0x100000001b3 + sy_estimate_hash(&inputs[i].value);

    sy_inference *inference = find(analysis, flow, hash, inputs);
    if (!inference || inference->status == SY_INFERENCE_STALE) {
        sy_inference_frame frame = {.caller = analysis->frame,
                                    .depth = analysis->frame ? analysis->frame->depth + 1 : 0};
        for (uint32_t i = 0; i < count; i++) {
            measure(analysis->known, inputs[i].value.type, &frame);
            frame.has_constants |= i < count - code->static_count &&
                                   sy_estimate_is_refined(analysis, &inputs[i].value);
        }
        if (would_not_end(analysis, &frame, code, inputs)) return NULL;
        frame.inference = inference ? inference : start(analysis, method, &frame, inputs, hash);
        if (!frame.inference) return NULL;
        run(analysis, &frame);
        inference = frame.inference;
    }
    if (analysis->failed) return NULL;
    if (inference->status != SY_INFERENCE_DONE) {
        sy_inference *caller = analysis->frame->inference;
        uint32_t reach =
            inference->status == SY_INFERENCE_RUNNING ? inference->order : inference->lowest;
        if (reach < caller->lowest) caller->lowest = reach;
        inference->is_consumed = true;
    }
    sy_analysis_depend(analysis, &inference->validity);
    return inference;
}

static sy_slot *loop_inputs(sy_analysis *analysis, const sy_block *head, const sy_any *registers) {
    sy_slot *inputs = sy_analysis_allocate(analysis, head->live_count * sizeof *inputs);
    for (uint32_t i = 0; inputs && i < head->live_count; i++) {
        sy_any value = registers[head->live[i]];
        inputs[i] = (sy_slot){{.type = analysis->known->bottom}, .may_be_unset = true};
        if (!value.type) continue;
        inputs[i] = (sy_slot){sy_estimate_constant(analysis, value), false};
        if (value.type != analysis->thread->engine->core.hidden_builtin)
            inputs[i].value = sy_estimate_type(analysis, inputs[i].value.type);
    }
    return inputs;
}

sy_inference *sy_infer_loop(sy_analysis *analysis, const sy_code *code, uint32_t head,
                            const sy_any *registers, sy_inference *left) {
    sy_flow *flow = flow_of(analysis, code);
    if (!flow) return NULL;
    const sy_block *block = &flow->blocks[flow->block_of[head]];
    if (!sy_is_compilable(code, head, flow->blocks[block->loop_end - 1].end)) return NULL;
    sy_profile *profile = sy_flow_profile(analysis->thread, flow, head);
    analysis->failed = analysis->failed || !profile;
    const sy_slot *inputs = loop_inputs(analysis, block, registers);
    if (!profile || !inputs) return NULL;
    if (left && left->first_block == flow->block_of[head] &&
        same_inputs(left->inputs, inputs, block->live_count))
        return left;
    sy_inference *last = profile->loop;
    if (last && sy_validity_holds(&last->validity, analysis->thread->world) &&
        same_inputs(last->inputs, inputs, block->live_count))
        return last;

    sy_inference_frame frame = {.inference = make(analysis, code, inputs)};
    sy_inference *made = frame.inference;
    if (!made) return NULL;
    made->is_loop = true;
    /* Other code is compiled whole once it has looped, or runs only once. */
    made->is_kept =
        !(code->flags & SY_CODE_TOP_LEVEL) && (code->source->is_prelude || !flow->is_compilable);
    made->first_block = flow->block_of[head];
    made->end_block = block->loop_end;
    run(analysis, &frame);
    if (made->is_kept && !analysis->failed) {
        if (last) sy_validity_end(analysis->thread, &last->validity, 0);
        profile->loop = made;
    }
    return made;
}
