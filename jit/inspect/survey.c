/* Gathers the subjects of a survey, with their calls and callers. */
#include "jit/inspect/survey.h"

#include <string.h>

/* Adds to an array on the heap that is held as `items`, `count` and `capacity`. */
#define APPEND(reporter, items, count, capacity, item)                                             \
    do {                                                                                           \
        (reporter)->failed =                                                                       \
            (reporter)->failed ||                                                                  \
            !sy_heap_reserve((reporter)->thread, &(items), count, &(capacity), sizeof *(items));   \
        if (!(reporter)->failed) (items)[(count)++] = item;                                        \
    } while (0)

const char *sy_cache_state_text(sy_cache_state state) {
    static const char *const texts[] = {[SY_CACHE_EMPTY] = "empty",
                                        [SY_CACHE_MONOMORPHIC] = "monomorphic",
                                        [SY_CACHE_POLYMORPHIC] = "polymorphic",
                                        [SY_CACHE_MEGAMORPHIC] = "megamorphic"};
    return texts[state];
}

#define X(name, text) text,
static const char *const reason_texts[] = {SY_DYNAMIC_REASONS(X)};
static const char *const obstacle_texts[] = {SY_OBSTACLES(X)};
#undef X

const char *sy_dynamic_reason_text(sy_dynamic_reason reason) {
    /* A builtin has no reason of its own, and only this one keeps it from being open-coded. */
    return reason_texts[reason ? reason : SY_DYNAMIC_ABSTRACT_ARGUMENT];
}

const char *sy_obstacle_text(sy_obstacle obstacle) {
    return obstacle_texts[obstacle];
}

bool sy_type_is_unstable(const sy_known_types *known, const sy_type *type) {
    uint32_t count, others = 0;
    const sy_type *const *members = sy_members(&type, &count);
    for (uint32_t i = 0; i < count && !sy_is_bottom(type); i++) {
        if (!sy_is_exact(known, members[i])) return true;
        const sy_family *family = members[i]->data.family;
        bool is_missing =
            family->flags & SY_FAMILY_PRELUDE && strcmp(family->name->text, "Missing") == 0;
        others += members[i] != known->nothing && !is_missing;
    }
    return others > 1;
}

sy_subject *sy_survey_subject(sy_survey *survey, const sy_inference *inference) {
    sy_reporter *reporter = survey->reporter;
    void **slot = sy_report_slot(reporter, &survey->by_inference, inference);
    if (!slot || *slot) return slot ? *slot : NULL;
    sy_subject *subject = sy_report_allocate(reporter, sizeof *subject);
    void *calls = sy_report_allocate(reporter, inference->code->statement_count * sizeof(void *));
    if (!calls) return NULL;
    *subject =
        (sy_subject){inference, survey->subject_count, .calls = calls,
                     .method_id = sy_address_map_get(&reporter->method_ids, inference->code)};
    *slot = subject;
    slot = inference->steps ? sy_report_slot(reporter, &survey->by_steps, inference->steps) : NULL;
    if (slot) *slot = subject;
    APPEND(reporter, survey->subjects, survey->subject_count, survey->subject_capacity, subject);
    return reporter->failed ? NULL : subject;
}

sy_subject *sy_survey_owner(const sy_survey *survey, const sy_call_note *note) {
    return sy_address_map_get(&survey->by_steps, note->step - note->place->statement);
}

const sy_item *sy_survey_id(const sy_survey *survey, const sy_inference *inference) {
    const sy_subject *subject = sy_address_map_get(&survey->by_inference, inference);
    return subject ? subject->id : NULL;
}

static void add_site(sy_reporter *reporter, sy_surveyed_call *call, const sy_call_site *site) {
    sy_cache_state state = sy_call_site_state(site);
    call->has_site = true;
    call->hits += site->hits;
    call->misses += site->misses;
    if (call->state < state) call->state = state;
    for (uint32_t i = 0; i < site->seen_count; i++) {
        void **is_seen = sy_report_slot(reporter, &call->is_seen, site->seen[i]);
        if (!is_seen || *is_seen) continue;
        *is_seen = call;
        APPEND(reporter, call->seen, call->seen_count, call->seen_capacity, site->seen[i]);
    }
}

/* The list may hold repeats, which are dropped once it is sorted. */
static void add_caller(sy_survey *survey, const sy_inference *callee, sy_subject *caller) {
    sy_subject *called = callee && !callee->code->source->is_prelude
                             ? sy_survey_subject(survey, callee)
                         : callee ? sy_address_map_get(&survey->by_inference, callee)
                                  : NULL;
    if (called && (!called->caller_count || called->callers[called->caller_count - 1] != caller))
        APPEND(survey->reporter, called->callers, called->caller_count, called->caller_capacity,
               caller);
}

/* What a call through a site reaches, if that is compiled. */
static const sy_inference *reached(const sy_address_map *entries, const sy_type *signature) {
    const sy_compilation *entry = sy_address_map_get(entries, signature);
    return entry ? entry->compiled->inference : NULL;
}

static void add_note(sy_survey *survey, const sy_address_map *entries,
                     const sy_compilation *version, const sy_call_note *note) {
    sy_subject *owner = sy_survey_owner(survey, note);
    if (!owner) return;
    sy_surveyed_call **call = &owner->calls[note->place->statement];
    if (!*call) *call = sy_report_allocate(survey->reporter, sizeof **call);
    if (!*call) return;
    /* Versions come oldest first, and a deferred call is bound once it is hot. */
    (*call)->form = note->form;
    if ((*call)->guess_count < note->guess_count) (*call)->guess_count = note->guess_count;
    if (note->site) add_site(survey->reporter, *call, note->site);

    const sy_step *step = note->step;
    sy_subject *caller = sy_report_covers(survey->reporter, owner->inference->code)
                             ? owner
                             : sy_survey_subject(survey, version->compiled->inference);
    for (uint32_t i = 0; i < step->target_count; i++)
        add_caller(survey, step->targets[i].callee, caller);
    for (uint32_t i = 0; note->site && i < note->site->seen_count; i++)
        add_caller(survey, reached(entries, note->site->seen[i]), caller);
}

static void add_version(sy_survey *survey, sy_address_map *entries, const sy_compilation *version) {
    sy_reporter *reporter = survey->reporter;
    APPEND(reporter, survey->versions, survey->version_count, survey->version_capacity, version);
    sy_survey_subject(survey, version->compiled->inference);
    for (const sy_body *body = version->bodies; body; body = body->next) {
        sy_subject *subject = sy_survey_subject(survey, body->inference);
        if (subject) subject->host = version;
    }
    void **entry =
        version->lookup ? sy_report_slot(reporter, entries, version->lookup->signature) : NULL;
    if (entry) *entry = (void *)version;
}

bool sy_survey_take(sy_survey *survey, sy_reporter *reporter) {
    *survey = (sy_survey){.reporter = reporter};
    const sy_inspection *inspection = reporter->failed ? NULL : sy_inspection_of(reporter->thread);
    reporter->failed = !inspection;
    sy_address_map entries = {0}; /* the newest for each signature */
    for (uint32_t i = 0; inspection && i < inspection->unit_count; i++)
        for (const sy_compilation *at = inspection->units[i]->versions; at; at = at->next_in_unit)
            if (at->compiled) add_version(survey, &entries, at);
    for (uint32_t i = 0; i < survey->version_count && !reporter->failed; i++)
        for (const sy_call_note *note = survey->versions[i]->notes; note; note = note->next)
            add_note(survey, &entries, survey->versions[i], note);
    return !reporter->failed;
}
