/* The part of a report that is about specializations, and the engine's way in to the rest. */
#include "engine/dispatch/cache/state.h"
#include "engine/object/world.h"
#include "jit/inspect/inspection.h"
#include "jit/inspect/profile.h"
#include "jit/inspect/typed.h"

#include <stdlib.h>

/* A builtin that is compiled in line is no call. */
static const char *form_text(const sy_surveyed_call *call, const sy_step *step) {
    static const char *const texts[] = {
        [SY_CALL_FOLDED] = "folded", [SY_CALL_INLINED] = "inlined",
        [SY_CALL_DIRECT] = "direct", [SY_CALL_DEFERRED] = "deferred",
        [SY_CALL_SPLIT] = "split",   [SY_CALL_DYNAMIC] = "dynamic",
        [SY_CALL_OPAQUE] = "dynamic"};
    bool is_builtin = step->arguments && step->plan == SY_PLAN_CONSTANT && !step->target_count;
    return call && !is_builtin && (step->arguments || step->operands || step->target_count)
               ? texts[call->form]
               : NULL;
}

static void add_cache(sy_reporter *reporter, sy_item *record, const sy_surveyed_call *call) {
    sy_item *cache =
        sy_report_add(reporter, record, "cache", call->has_site ? SY_ITEM_RECORD : SY_ITEM_NULL);
    if (!call->has_site) return;
    sy_report_string(reporter, cache, "state", sy_cache_state_text(call->state));
    sy_report_number(reporter, cache, "hits", call->hits);
    sy_report_number(reporter, cache, "misses", call->misses);
    sy_report_number(reporter, cache, "guesses", call->guess_count);
    sy_item *seen = sy_report_add(reporter, cache, "seen", SY_ITEM_LIST);
    for (uint32_t i = 0; i < call->seen_count; i++) {
        sy_text signature = {.thread = reporter->thread};
        sy_text_seen(reporter, &signature, call->seen[i]);
        sy_report_text(reporter, seen, NULL, &signature);
    }
}

static void add_call(sy_reporter *reporter, sy_item *list, const sy_subject *subject,
                     uint32_t index, const char *form) {
    const sy_step *step = &subject->inference->steps[index];
    const sy_surveyed_call *call = subject->calls[index];
    sy_position position = subject->inference->code->statements[index].position;
    sy_item *record = sy_report_add(reporter, list, NULL, SY_ITEM_RECORD);
    sy_text callee = {.thread = reporter->thread}, signature = callee;
    sy_text_callee(reporter, &callee, step);
    sy_text_call(reporter, &signature, step);
    sy_report_number(reporter, record, "line", position.line);
    sy_report_number(reporter, record, "column", position.column);
    sy_report_text(reporter, record, "callee", &callee);
    sy_report_text(reporter, record, "signature", &signature);
    sy_report_string(reporter, record, "result", sy_report_type(reporter, step->result.type));
    sy_report_string(reporter, record, "form", form);
    sy_report_string(reporter, record, "reason",
                     call->form >= SY_CALL_DYNAMIC ? sy_dynamic_reason_text(step->reason) : NULL);
    add_cache(reporter, record, call);
}

static void add_variable(sy_reporter *reporter, sy_item *list, const char *name, uint32_t line,
                         const sy_type *type) {
    if (!name || sy_is_bottom(type)) return;
    sy_item *record = sy_report_add(reporter, list, NULL, SY_ITEM_RECORD);
    sy_report_string(reporter, record, "name", name);
    sy_report_number(reporter, record, "line", line);
    sy_report_string(reporter, record, "type", sy_report_type(reporter, type));
    sy_report_bool(reporter, record, "is_stable",
                   !sy_type_is_unstable(reporter->thread->known, type));
}

/* Adds "variables" and "calls", and gives the form of each statement's call. */
static const char **add_statements(sy_reporter *reporter, sy_item *record,
                                   const sy_subject *subject) {
    const sy_inference *inference = subject->inference;
    const sy_code *code = inference->code;
    sy_item *variables = sy_report_add(reporter, record, "variables", SY_ITEM_LIST);
    sy_item *calls = sy_report_add(reporter, record, "calls", SY_ITEM_LIST);
    const char **forms = sy_report_allocate(reporter, code->statement_count * sizeof *forms);
    for (uint32_t i = 1; !inference->is_loop && i < code->parameter_count; i++)
        add_variable(reporter, variables, sy_variable_name(code, (sy_operand)i),
                     code->position.line, inference->inputs[i].value.type);
    for (uint32_t b = inference->first_block; forms && b < inference->end_block; b++)
        for (uint32_t i = inference->flow->blocks[b].first, end = sy_inferred_end(inference, b);
             i < end; i++) {
            const sy_statement *statement = &code->statements[i];
            if (statement->opcode != SY_OP_UNSET)
                add_variable(reporter, variables, sy_variable_name(code, statement->target),
                             statement->position.line, inference->steps[i].result.type);
            forms[i] = form_text(subject->calls[i], &inference->steps[i]);
            if (forms[i]) add_call(reporter, calls, subject, i, forms[i]);
        }
    return forms;
}

/* The version that calls run now, or ran last. NULL if the code is only inlined. */
static const sy_compilation *current_version(const sy_inference *inference) {
    const sy_compiled *compiled = inference->compiled;
    if (!compiled) return NULL;
    for (const sy_compilation *at = compiled->versions; at; at = at->older)
        if (at->address == compiled->direct) return at;
    return compiled->versions;
}

/* LLVM compiles a unit as a whole, so each function gets its share by size. */
static uint64_t share_of_time(const sy_compilation *version) {
    if (!version->record) return 0;
    uint64_t total = 1;
    for (const sy_compilation *at = version->unit->versions; at; at = at->next_in_unit)
        total += at->record->code_size;
    return version->unit->nanoseconds / total * version->record->code_size;
}

static void add_costs(sy_reporter *reporter, sy_item *record, const sy_inference *inference) {
    const sy_compilation *current = current_version(inference);
    uint64_t nanoseconds = 0;
    for (const sy_compilation *at = current ? inference->compiled->versions : NULL; at;
         at = at->older)
        nanoseconds += share_of_time(at);
    sy_report_number(reporter, record, "compilations",
                     current ? inference->compiled->generation + 1 : 0);
    sy_report_number(reporter, record, "compile_nanoseconds", nanoseconds);
    sy_report_number(reporter, record, "code_size", current ? current->record->code_size : 0);
}

/* The loops on its own lines, which include those of the prelude that were inlined there. */
static void add_loops(sy_reporter *reporter, sy_item *list, const sy_subject *subject,
                      const sy_compilation *version) {
    for (const sy_loop_record *loop = version ? version->record->loops : NULL; loop;
         loop = loop->next) {
        if (loop->mark.body->inference != subject->inference) continue;
        sy_item *record = sy_report_add(reporter, list, NULL, SY_ITEM_RECORD);
        sy_report_number(reporter, record, "line", loop->mark.position.line);
        sy_report_bool(reporter, record, "is_vectorized", !loop->obstacle);
        sy_report_string(reporter, record, "obstacle", sy_obstacle_text(loop->obstacle));
        sy_report_number(reporter, record, "turns", loop->turns);
    }
}

static void describe(sy_reporter *reporter, sy_item *record, const sy_subject *subject) {
    const sy_inference *inference = subject->inference;
    const sy_compilation *version = current_version(inference);
    sy_text signature = {.thread = reporter->thread};
    sy_text_inference(reporter, &signature, inference);
    sy_report_text(reporter, record, "signature", &signature);
    sy_report_string(reporter, record, "result", sy_report_type(reporter, inference->result.type));
    sy_report_id(reporter, record, "method", subject->method_id);
    sy_report_place(reporter, record, inference->code->source, sy_inference_position(inference));
    sy_report_worlds(reporter, record, &inference->validity);
    add_costs(reporter, record, inference);
    const char **forms = add_statements(reporter, record, subject);
    add_loops(reporter, sy_report_add(reporter, record, "loops", SY_ITEM_LIST), subject,
              version ? version : subject->host);
    if (reporter->parts & SY_REPORT_TYPED && forms) {
        sy_text typed = sy_typed_listing(reporter, inference, forms);
        sy_report_text(reporter, record, "typed", &typed);
    }
    if (reporter->parts & SY_REPORT_LLVM)
        sy_report_string(reporter, record, "llvm", version ? version->record->llvm : NULL);
    if (reporter->parts & SY_REPORT_ASSEMBLY)
        sy_report_string(reporter, record, "asm", version ? version->record->assembly : NULL);
}

static int by_method(const void *left, const void *right) {
    const sy_subject *a = *(const sy_subject *const *)left, *b = *(const sy_subject *const *)right;
    uint64_t first = a->method_id ? a->method_id->number : UINT64_MAX;
    uint64_t second = b->method_id ? b->method_id->number : UINT64_MAX;
    if (first != second) return first > second ? 1 : -1;
    return (a->order > b->order) - (a->order < b->order);
}

static void add_callers(sy_reporter *reporter, sy_item *list, const sy_subject *subject) {
    if (subject->caller_count)
        qsort(subject->callers, subject->caller_count, sizeof *subject->callers, by_method);
    for (uint32_t i = 0; i < subject->caller_count; i++)
        if (subject->callers[i]->id && (!i || subject->callers[i - 1] != subject->callers[i]))
            sy_report_id(reporter, list, NULL, subject->callers[i]->id);
}

static void number_subjects(sy_survey *survey) {
    if (survey->subject_count)
        qsort(survey->subjects, survey->subject_count, sizeof *survey->subjects, by_method);
    for (uint32_t i = 0, next = 0; i < survey->subject_count; i++) {
        sy_subject *subject = survey->subjects[i];
        if (!sy_report_covers(survey->reporter, subject->inference->code)) continue;
        subject->id = sy_report_item(survey->reporter, SY_ITEM_NUMBER);
        if (subject->id) subject->id->number = next++;
    }
}

void sy_inspect_program(sy_reporter *reporter, sy_item *root) {
    sy_survey survey;
    if (!sy_survey_take(&survey, reporter)) return;
    number_subjects(&survey);
    sy_survey_profile(&survey, root);
    sy_survey_findings(&survey, root);
    sy_item *list = sy_report_add(reporter, root, "specializations", SY_ITEM_LIST);
    for (uint32_t i = 0; i < survey.subject_count && !reporter->failed; i++) {
        const sy_subject *subject = survey.subjects[i];
        if (!subject->id) continue;
        sy_item *record = sy_report_add(reporter, list, NULL, SY_ITEM_RECORD);
        sy_report_id(reporter, record, "id", subject->id);
        describe(reporter, record, subject);
        add_callers(reporter, sy_report_add(reporter, record, "callers", SY_ITEM_LIST), subject);
    }
    sy_survey_invalidations(&survey, sy_report_add(reporter, root, "invalidations", SY_ITEM_LIST));
}

void sy_inspect_specialization(sy_reporter *reporter, sy_item *record,
                               const sy_specialization *specialization) {
    const sy_compilation *version = current_version(specialization->compiled->inference);
    if (!version || !version->record || !version->record->llvm) {
        sy_throw_message(reporter->thread, "ArgumentError",
                         "this call was compiled earlier, and code is kept only in the REPL, under "
                         "`switchyard inspect`, and in an engine that was opened with `inspect`");
        reporter->failed = true;
        return;
    }
    sy_survey survey;
    if (!sy_survey_take(&survey, reporter)) return;
    const sy_subject *subject = sy_survey_subject(&survey, specialization->compiled->inference);
    if (subject) describe(reporter, record, subject);
}

bool sy_inspect_count_runs(sy_thread *thread) {
    sy_inspection *inspection = sy_inspection_of(thread);
    if (inspection) inspection->counts_runs = true;
    return inspection != NULL;
}

/* No definition ends this code, so the log of invalidations leaves it out. */
bool sy_inspect_keep_trails(sy_thread *thread, bool is_on) {
    sy_engine *engine = thread->engine;
    sy_inspection *inspection = sy_inspection_of(thread);
    if (!inspection || engine->keeps_trails == is_on) return inspection != NULL;
    sy_age last = sy_world_newest(thread);
    void **is_retired = sy_address_map_place(thread, &inspection->retired, (void *)(uintptr_t)last);
    if (!is_retired) return false;
    engine->keeps_trails = is_on;
    if (!inspection->unit_count) return true;
    *is_retired = inspection;
    uint32_t logged = engine->caches->log_count;
    for (uint32_t i = 0; i < inspection->unit_count; i++)
        for (const sy_compilation *at = inspection->units[i]->versions; at; at = at->next_in_unit)
            if (at->compiled) sy_validity_end(thread, &at->compiled->inference->validity, last);
    engine->caches->log_count = logged;
    sy_world_advance(thread);
    return true;
}
