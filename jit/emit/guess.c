/*
 * Guesses: a dynamic call that has been hot gets a guarded target for each
 * signature that it has seen.
 *
 * Must preserve:
 *  - The function depends on what its guesses used, and tries them only in the
 *    worlds in which they hold.
 *  - Only the outermost frame can be handed to the interpreter over a wrong guess.
 */
#include "jit/emit/emitter.h"

const sy_profile *sy_llvm_hot_profile(const sy_emitter *emitter) {
    const sy_emission *frame = emitter->frame;
    const sy_profile *profile = frame->inference->flow->profiles[frame->statement];
    /* A loop's guesses are best trusted, and that takes a first version to go back to. */
    bool is_first = emitter->version->abi == SY_ABI_DIRECT && !frame->caller &&
                    emitter->version->compiled->generation == 0 && sy_emission_is_in_loop(frame);
    return profile && profile->is_hot && !emitter->sampler && !is_first ? profile : NULL;
}

static bool has_target(const sy_choices *among, const sy_type *signature) {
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

void sy_guesses_add(sy_emitter *emitter, const sy_step *step, const sy_profile *profile,
                    sy_choices *to) {
    sy_analysis *analysis = emitter->analysis;
    sy_validity *own = analysis->dependent;
    sy_validity *guesses = sy_llvm_allocate(emitter, sizeof *guesses);
    sy_validity_start(guesses, SY_FACT_OTHER);
    analysis->dependent = guesses;
    uint32_t cost = 0, before = to->count;
    for (uint32_t i = 0; i < profile->seen_count && cost < SY_GUESS_COST_LIMIT; i++) {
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

bool sy_guesses_are_trusted(const sy_emitter *emitter) {
    const sy_profile *profile = sy_llvm_hot_profile(emitter);
    uint32_t generation = emitter->version->compiled->generation;
    bool can_go_back = emitter->version->abi == SY_ABI_LOOP
                           ? profile->wrong_guesses == 0
                           : generation > 0 && generation <= SY_TRUSTING_GENERATIONS &&
                                 profile->wrong_guesses < SY_WRONG_GUESS_LIMIT;
    return can_go_back && !emitter->frame->caller && sy_emission_is_in_loop(emitter->frame) &&
           profile->seen_count < SY_SEEN_LIMIT;
}
