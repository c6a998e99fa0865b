/*
 * A survey: the recorded units, regrouped by what a user would call a specialization.
 *
 * That is one inference result. Its code may stand in several versions of its own
 * and inlined in others, and what is known of each call is merged over them all.
 */
#ifndef SY_JIT_SURVEY_H
#define SY_JIT_SURVEY_H

#include "engine/inspect/report.h"
#include "jit/inspect/record.h"

/* A call, over all the copies of its statement. */
typedef struct {
    sy_call_form form;
    bool has_site;
    sy_cache_state state;
    uint32_t guess_count;
    uint64_t hits, misses;
    sy_address_map is_seen;
    const sy_type **seen;
    uint32_t seen_count, seen_capacity;
} sy_surveyed_call;

typedef struct sy_subject {
    const sy_inference *inference;
    uint32_t order; /* in which the survey met it */
    sy_item *id;    /* NULL unless the report lists it */
    const sy_item *method_id;
    sy_surveyed_call **calls; /* by statement */
    struct sy_subject **callers;
    uint32_t caller_count, caller_capacity;
    const sy_compilation *host; /* the newest that holds its body */
} sy_subject;

typedef struct {
    sy_reporter *reporter;
    const sy_compilation **versions; /* oldest first */
    uint32_t version_count, version_capacity;
    sy_subject **subjects;
    uint32_t subject_count, subject_capacity;
    sy_address_map by_inference, by_steps;
    struct sy_measured *measured; /* see profile.h */
} sy_survey;

/* Takes in the recorded units. False if the reporter has failed. */
bool sy_survey_take(sy_survey *survey, sy_reporter *reporter);
/* Made if need be; NULL if the reporter has failed. */
sy_subject *sy_survey_subject(sy_survey *survey, const sy_inference *inference);
/* The subject whose statement a note is about. */
sy_subject *sy_survey_owner(const sy_survey *survey, const sy_call_note *note);
/* The "id" item of an inference result, or NULL. */
const sy_item *sy_survey_id(const sy_survey *survey, const sy_inference *inference);

const char *sy_cache_state_text(sy_cache_state state);
const char *sy_dynamic_reason_text(sy_dynamic_reason reason);
const char *sy_obstacle_text(sy_obstacle obstacle);

/* findings.c and invalidations.c. The subjects have their ids by then, and costs are measured. */
void sy_survey_findings(sy_survey *survey, sy_item *root);
void sy_survey_invalidations(const sy_survey *survey, sy_item *list);

/* Whether values of this type need tests or boxes, beyond a test for `nothing` or `missing`. */
bool sy_type_is_unstable(const sy_known_types *known, const sy_type *type);

#endif
