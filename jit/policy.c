/*
 * The compiler's part of the policy, whose thresholds are in engine/dispatch/cache/policy.h.
 * It decides and keeps profiles, but compiles nothing.
 */
#include "jit/policy.h"

bool sy_policy_may_specialize(const sy_method *method) {
    return method->specialization_count < SY_SPECIALIZATION_LIMIT;
}

uint32_t sy_policy_samples_due(const sy_compiled *compiled) {
    return (uint32_t)SY_SAMPLES_BEFORE_RECOMPILING << compiled->generation;
}

bool sy_policy_count_sample(const sy_thread *thread, sy_owned_site *site) {
    sy_compilation *version = site->version;
    if (thread->engine->settings.jit_level < 2 || version->is_superseded) return false;
    site->samples++;
    /* At each power of two, so that a site which cannot improve is soon left alone. */
    uint32_t samples = ++version->samples;
    return samples >= version->samples_due && !(samples & (samples - 1));
}

/* Moves what a sampled site has seen to its statement's profile. Says whether any of it is new. */
static bool learn(sy_analysis *analysis, const sy_owned_site *owned) {
    sy_profile *profile = sy_flow_profile(analysis->thread, owned->flow, owned->statement);
    if (!profile) analysis->failed = true;
    if (!profile) return false;
    profile->is_hot = true;
    for (uint32_t i = 0; i < owned->site.seen_count && profile->seen_count < SY_SEEN_LIMIT; i++) {
        uint32_t known = 0;
        while (known < profile->seen_count && profile->seen[known] != owned->site.seen[i])
            known++;
        if (known < profile->seen_count) continue;
        if (!sy_heap_reserve(analysis->thread, &profile->seen, profile->seen_count,
                             &profile->seen_capacity, sizeof *profile->seen)) {
            analysis->failed = true;
            return false;
        }
        profile->seen[profile->seen_count++] = owned->site.seen[i];
    }
    return !owned->was_hot || profile->seen_count > owned->seen_count;
}

bool sy_policy_learn(sy_analysis *analysis, const sy_compilation *version) {
    bool is_new = false;
    for (const sy_owned_site *owned = version->sites; owned; owned = owned->next)
        if (owned->samples > 0) is_new = learn(analysis, owned) || is_new;
    if (!is_new || analysis->failed || version->is_superseded) return false;
    const sy_compiled *compiled = version->compiled;
    return version->abi == SY_ABI_LOOP ||
           (version->abi == SY_ABI_DIRECT && compiled->generation < SY_GENERATION_LIMIT &&
            compiled->inference->validity.last == SY_LAST_WORLD);
}
