/* Gives each finding its measured cost, and lists them, the costliest first. */
#include "jit/inspect/finding.h"
#include "jit/inspect/typed.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    bool is_hint;
} kinds[] = {
#define X(constant, name, is_hint) {name, is_hint},
    SY_FINDING_KINDS(X)
#undef X
};

enum {
    LONG_MESSAGE = 300, /* bytes */
    LEAST_JUDGED =
        30000000 /* nanoseconds. A shorter run has too few samples to call a cost nothing. */
};

/* A comment that starts so silences the findings of its line. */
static const char silencer[] = "# inspect: ignore";

/* A finding in a package has what arose there, which the program's own lines are charged too. */
static void measure(const sy_survey *survey, sy_finding *found) {
    uint32_t first = found->position.line;
    for (uint32_t line = first; line == first || line <= found->last_line; line++) {
        const sy_account *account =
            sy_measured_line(survey->measured, found->inference->code->source, line);
        if (!account) continue;
        sy_cost cost = account->spot->own == account->spot ? account->charged : account->direct;
        found->cost.nanoseconds += cost.nanoseconds;
        found->cost.bytes += cost.bytes;
    }
}

/* An allocation has its share of its line's cost, by bytes, if the line allocates. */
static void apportion(const sy_survey *survey, sy_finding *found) {
    if (found->kind != SY_FINDING_ALLOCATION || !found->cost.bytes) return;
    uint64_t bytes =
        sy_measured_bytes(survey->measured, found->inference->code->source, found->position);
    double share = (double)bytes / (double)found->cost.bytes;
    if (share < 1)
        found->cost = (sy_cost){(uint64_t)(share * (double)found->cost.nanoseconds), bytes};
}

/* The prelude's lines have no costs of their own, and what is recompiled costs compilations. */
static bool is_negligible(const sy_survey *survey, const sy_finding *found) {
    sy_cost whole = survey->measured->whole;
    return whole.nanoseconds >= LEAST_JUDGED && found->kind != SY_FINDING_RECOMPILED &&
           !found->inference->code->source->is_prelude &&
           found->cost.nanoseconds < whole.nanoseconds / SY_SHARES &&
           (found->cost.bytes < SY_BYTES_NOTED || found->cost.bytes < whole.bytes / SY_SHARES);
}

static bool is_silenced(const sy_finding *found) {
    const sy_source *source = found->inference->code->source;
    const char *start = source->text, *end = start + source->length;
    for (uint32_t line = 1; start < end; line++) {
        const char *stop = memchr(start, '\n', (size_t)(end - start));
        if (!stop) stop = end;
        if (line == found->position.line)
            return memmem(start, (size_t)(stop - start), silencer, sizeof silencer - 1) != NULL;
        start = stop + 1;
    }
    return false;
}

/* Of two that cost the same and are as hot, the likelier cause comes before its effect. */
static int by_cost(const void *left, const void *right) {
    const sy_finding *a = *(const sy_finding *const *)left, *b = *(const sy_finding *const *)right;
    if (a->cost.nanoseconds != b->cost.nanoseconds)
        return a->cost.nanoseconds < b->cost.nanoseconds ? 1 : -1;
    if (a->cost.bytes != b->cost.bytes) return a->cost.bytes < b->cost.bytes ? 1 : -1;
    if (a->heat != b->heat) return a->heat < b->heat ? 1 : -1;
    if (a->kind != b->kind) return a->kind > b->kind ? 1 : -1;
    return (a->order > b->order) - (a->order < b->order);
}

/* Leaves out the parameters of types that lie `depth` deep in braces. */
static sy_text elide(const sy_text *whole, uint32_t depth) {
    sy_text shorter = {.thread = whole->thread};
    uint32_t open = 0;
    for (size_t i = 0; i < whole->length; i++) {
        char byte = whole->bytes[i];
        if (byte == '}' && open) open--;
        if (open < depth) sy_text_append(&shorter, &byte, 1);
        if (byte == '{' && ++open == depth) sy_text_add(&shorter, "…");
    }
    return shorter;
}

/* The type of a broadcast alone can fill a screen. */
static sy_text readable(sy_text message) {
    for (uint32_t depth = 3; depth && message.length > LONG_MESSAGE && !message.failed; depth--)
        message = elide(&message, depth);
    return message;
}

static void add_finding(const sy_survey *survey, sy_item *list, const sy_finding *found) {
    sy_reporter *reporter = survey->reporter;
    sy_item *record = sy_report_add(reporter, list, NULL, SY_ITEM_RECORD);
    sy_text function = {.thread = reporter->thread};
    sy_text_inference(reporter, &function, found->inference);
    sy_report_string(reporter, record, "kind", kinds[found->kind].name);
    sy_report_place(reporter, record, found->inference->code->source, found->position);
    sy_report_text(reporter, record, "function", &function);
    sy_report_id(reporter, record, "specialization", sy_survey_id(survey, found->inference));
    sy_report_number(reporter, record, "heat", found->heat);
    sy_report_number(reporter, record, "nanoseconds", found->cost.nanoseconds);
    sy_report_number(reporter, record, "bytes", found->cost.bytes);
    sy_report_bool(reporter, record, "is_negligible", is_negligible(survey, found));
    sy_text message = readable(found->message);
    sy_report_text(reporter, record, "message", &message);
    sy_report_string(reporter, record, "advice", found->advice);
}

void sy_survey_rank(sy_survey *survey, sy_item *root, sy_finding **all, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        measure(survey, all[i]);
        apportion(survey, all[i]);
    }
    if (count) qsort(all, count, sizeof *all, by_cost);
    sy_item *findings = sy_report_add(survey->reporter, root, "findings", SY_ITEM_LIST);
    sy_item *hints = sy_report_add(survey->reporter, root, "hints", SY_ITEM_LIST);
    sy_item *silenced = sy_report_add(survey->reporter, root, "silenced", SY_ITEM_LIST);
    for (uint32_t i = 0; i < count; i++) {
        const sy_finding *found = all[i];
        sy_item *list = kinds[found->kind].is_hint ? hints : findings;
        add_finding(survey, is_silenced(found) ? silenced : list, found);
    }
}
