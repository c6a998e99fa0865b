/* The part of a report that says which definitions ended which compiled code, and through what. */
#include "engine/dispatch/cache/invalidation.h"
#include "engine/dispatch/explain/explain.h"
#include "jit/inspect/survey.h"
#include "jit/inspect/typed.h"

static void add_cause(sy_reporter *reporter, sy_item *record, const sy_cause *cause) {
    static const struct {
        const char *kind, *phrase;
    } words[] = {
        [SY_CAUSE_BINDING] = {"binding", "a global changed its constant value, type or owner"},
        [SY_CAUSE_DEFINITION] = {"definition", "the definition of "},
        [SY_CAUSE_DELETION] = {"deletion", "the deletion of "},
        [SY_CAUSE_IMPLEMENTATION] = {"implementation", "a protocol's implementation by "}};
    sy_text text = {.thread = reporter->thread};
    sy_text_add(&text, words[cause->kind].phrase);
    if (cause->method)
        sy_text_method(&text, cause->method, NULL);
    else if (cause->type)
        sy_text_type(&text, cause->type);
    const sy_code *code = cause->method ? cause->method->code : NULL;
    sy_report_string(reporter, record, "kind", words[cause->kind].kind);
    sy_report_text(reporter, record, "text", &text);
    sy_report_place(reporter, record, code ? code->source : NULL,
                    code ? code->position : (sy_position){0});
}

/* Whether a call was planned on the strength of a fact. */
static bool relies_on(const sy_step *step, const sy_validity *fact) {
    for (uint32_t i = 0; i < step->target_count; i++) {
        const sy_target *target = &step->targets[i];
        if ((const void *)target->callee == fact || (const void *)target->lookup == fact)
            return true;
    }
    if (fact->fact != SY_FACT_LOOKUP || !step->arguments) return false;
    const sy_type *signature = ((const sy_lookup *)fact)->signature;
    bool is_same = signature->form == SY_FORM_DATA && signature->data.count == step->argument_count;
    for (uint32_t i = 0; is_same && i < step->argument_count; i++)
        is_same = signature->data.parameters[i] == step->arguments[i].type;
    return is_same;
}

/* The call through which an inference result was ended, or else the start of its code. */
static sy_position position_of_end(const sy_inference *inference) {
    const sy_validity *cause = inference->validity.ended_by;
    for (uint32_t b = inference->first_block; cause && b < inference->end_block; b++)
        for (uint32_t i = inference->flow->blocks[b].first, end = sy_inferred_end(inference, b);
             i < end; i++)
            if (relies_on(&inference->steps[i], cause))
                return inference->code->statements[i].position;
    return inference->code->position;
}

static void reverse(sy_item *list) {
    for (uint32_t low = 0, high = list->members.count; low + 1 < high; low++, high--) {
        sy_item *moved = list->members.items[low];
        list->members.items[low] = list->members.items[high - 1];
        list->members.items[high - 1] = moved;
    }
}

/*
 * From what the cause ended first to the caller `last`. A chain stops at a link that
 * an earlier one has shown, so that many callers of one long chain do not repeat it.
 */
static sy_item *make_chain(const sy_survey *survey, const sy_validity *last,
                           sy_address_map *shown) {
    sy_reporter *reporter = survey->reporter;
    sy_item *chain = sy_report_item(reporter, SY_ITEM_LIST);
    for (const sy_validity *at = last; at; at = at->ended_by) {
        const sy_inference *inference = (const sy_inference *)at;
        if (at->fact != SY_FACT_INFERENCE || !sy_report_covers(reporter, inference->code)) continue;
        void **is_shown = sy_report_slot(reporter, shown, at);
        if (!is_shown || (*is_shown && !sy_item_count(chain))) return NULL;
        sy_item *link = sy_report_add(reporter, chain, NULL, SY_ITEM_RECORD);
        sy_text signature = {.thread = reporter->thread};
        sy_text_inference(reporter, &signature, inference);
        sy_report_text(reporter, link, "signature", &signature);
        sy_report_id(reporter, link, "specialization", sy_survey_id(survey, inference));
        sy_report_place(reporter, link, inference->code->source, position_of_end(inference));
        if (*is_shown) break;
        *is_shown = chain;
    }
    if (!sy_item_count(chain)) return NULL;
    reverse(chain);
    return chain;
}

void sy_survey_invalidations(const sy_survey *survey, sy_item *list) {
    sy_reporter *reporter = survey->reporter;
    uint32_t count;
    const sy_invalidation *log = sy_invalidations(reporter->thread->engine, &count);
    sy_address_map shown = {0};
    for (uint32_t first = 0, end = 0; first < count && !reporter->failed; first = end) {
        while (end < count && log[end].world == log[first].world)
            end++;
        sy_item *chains = NULL;
        /* The farthest callers are logged last, and their chains hold the nearer ones. */
        for (uint32_t i = end; i-- > first;) {
            const sy_validity *ended = &log[i].specialization->compiled->inference->validity;
            sy_item *chain =
                sy_validity_has_ended(ended) ? make_chain(survey, ended, &shown) : NULL;
            if (!chain) continue;
            if (!chains) {
                sy_item *record = sy_report_add(reporter, list, NULL, SY_ITEM_RECORD);
                sy_report_number(reporter, record, "world", log[i].world);
                add_cause(reporter, sy_report_add(reporter, record, "cause", SY_ITEM_RECORD),
                          &log[i].cause);
                chains = sy_report_add(reporter, record, "chains", SY_ITEM_LIST);
            }
            sy_report_attach(reporter, chains, chain);
        }
    }
}
