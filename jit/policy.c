/*
 * The compiler's part of the policy, whose thresholds are in engine/dispatch/cache/policy.h.
 * It decides and keeps profiles, but compiles nothing.
 */
#include "jit/policy.h"

bool sy_policy_may_specialize(const sy_method *method) {
    return method->specialization_count < SY_SPECIALIZATION_LIMIT;
}

/* The time that optimizing a function takes, in samples of quick code, with its new guesses. */
static uint32_t optimizing_cost(const sy_compilation *version) {
    uint32_t cost = SY_OPTIMIZING_SAMPLES + version->size;
    for (const sy_owned_site *owned = version->sites; owned; owned = owned->next)
        if (owned->samples > 0) cost += owned->site.seen_count * SY_GUESS_SIZE;
    return cost;
}

bool sy_policy_count_ticks(sy_thread *thread, sy_compilation *version, bool has_threads) {
    bool is_settling = sy_policy_is_settling(thread);
    thread->tick_countdown = SY_TICK_PERIOD;
    thread->tick_samples += !is_settling;
    uint32_t samples = ++version->samples, cost = optimizing_cost(version);
    if (!version->is_superseded)
        return is_settling || samples > (has_threads ? cost / SY_BACKGROUND_DISCOUNT : cost);
    /* Only a long frame is still sampled, and moving that on takes one more compilation. */
    if (samples > cost) version->urge = SY_URGE_ANYWHERE;
    return false;
}

bool sy_policy_count_sample(const sy_thread *thread, sy_owned_site *site, bool has_threads) {
    sy_compilation *version = site->version;
    const sy_settings *settings = &thread->engine->settings;
    if (settings->jit_level < 2 || version->is_superseded) return false;
    site->samples++;
    if (version->unit->tier == SY_TIER_QUICK) return false;
    uint64_t due = (uint64_t)optimizing_cost(version) * SY_SITE_SAMPLES_PER_SAMPLE;
    if (has_threads && version->abi != SY_ABI_LOOP) due /= SY_BACKGROUND_DISCOUNT;
    if (due < SY_SAMPLES_BEFORE_RECOMPILING || settings->is_eager || sy_policy_is_settling(thread))
        due = SY_SAMPLES_BEFORE_RECOMPILING;
    uint32_t samples = ++version->samples;
    /* A site that cannot improve is looked at ever more seldom. */
    return samples >= due << version->compiled->generation &&
           samples / 2 >= version->fruitless_samples;
}

static void note_outlasting(sy_analysis *analysis, const sy_inference *loop) {
    const sy_block *blocks = loop->flow->blocks;
    for (uint32_t i = 0; i <= loop->first_block && !analysis->failed; i++) {
        /* The prelude's loops serve many types, and each keeps the code that it has. */
        if (blocks[i].loop_end <= loop->first_block || (i == loop->first_block && loop->is_kept))
            continue;
        sy_profile *profile = sy_flow_profile(analysis->thread, loop->flow, blocks[i].first);
        if (profile) profile->outlasts_quick_code = true;
        analysis->failed = !profile;
    }
}

/* With threads, a loop that once ran long starts quick again, rather than have its frame wait. */
sy_tier sy_policy_loop_tier(sy_analysis *analysis, const sy_inference *loop, bool has_outlasted,
                            bool has_threads) {
    if (has_outlasted) note_outlasting(analysis, loop);
    const sy_profile *profile = loop->flow->profiles[loop->flow->blocks[loop->first_block].first];
    bool has_had_code = loop->compiled && loop->compiled->versions;
    return has_outlasted || has_had_code || (profile->outlasts_quick_code && !has_threads)
               ? SY_TIER_FINAL
               : sy_policy_first_tier(analysis->thread);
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

static bool learn_from_sites(sy_analysis *analysis, const sy_compilation *version) {
    bool is_new = false;
    for (const sy_owned_site *owned = version->sites; owned; owned = owned->next)
        if (owned->samples > 0) is_new = learn(analysis, owned) || is_new;
    return is_new;
}

void sy_policy_note_promotion(sy_analysis *analysis, sy_compilation *version) {
    sy_compiled *compiled = version->compiled;
    version->samples = 0;
    if (version->abi == SY_ABI_LOOP) note_outlasting(analysis, compiled->inference);
    /* An entry's successor brings one for the function that it calls. */
    for (const sy_compilation *at = compiled->versions; at; at = at->older) {
        if (at->unit->tier != SY_TIER_QUICK || at->is_superseded) continue;
        bool has_guesses = learn_from_sites(analysis, at);
        compiled->generation +=
            has_guesses && at->abi == SY_ABI_DIRECT && compiled->generation < SY_GENERATION_LIMIT;
    }
}

bool sy_policy_learn(sy_analysis *analysis, sy_compilation *version) {
    version->fruitless_samples = version->samples;
    if (!learn_from_sites(analysis, version) || analysis->failed || version->is_superseded)
        return false;
    const sy_compiled *compiled = version->compiled;
    return version->abi == SY_ABI_LOOP ||
           (version->abi == SY_ABI_DIRECT && !version->unit->is_private &&
            compiled->generation < SY_GENERATION_LIMIT &&
            compiled->inference->validity.last == SY_LAST_WORLD);
}
