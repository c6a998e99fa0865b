/* The parts of a report that are about one call: why it runs a method, and that method's code. */
#include "engine/dispatch/cache/site.h"
#include "engine/dispatch/explain/explain.h"
#include "engine/dispatch/rule/rules.h"
#include "engine/inspect/report.h"
#include "engine/object/builtin.h"
#include "engine/object/module.h"
#include "engine/object/world.h"
#include "engine/runtime/interpreter.h"
#include "engine/syntax/lower/lower.h"
#include "engine/syntax/parse/decode.h"
#include "engine/syntax/parse/parser.h"

#include <string.h>

/* A call as the caches see it: with the keywords' two arguments in front, if it has any. */
typedef struct {
    sy_any *arguments;
    uint32_t count;
} question;

/* Lowers `f(x; k)` as `call_arguments(f, x; k)`, which gives the question as a tuple. */
static const sy_code *lower_question(sy_thread *thread, const char *text) {
    const sy_source *source = sy_source_decode(thread, "call", text, strlen(text));
    if (!source) return NULL;
    sy_builder builder = {.thread = thread, .source = source, .module = thread->engine->main};
    sy_lexer cursor = {.builder = &builder, .position = {1, 1}};
    bool is_incomplete;
    const sy_node *call = sy_parse_next(&cursor, &is_incomplete);
    if (call->kind != SY_NODE_CALL ||
        sy_parse_next(&cursor, &is_incomplete)->kind != SY_NODE_ABSENT)
        sy_builder_fail(&builder, (sy_position){1, 1}, "expected one call, such as f(1, 2.0)");
    if (builder.failed) return NULL;
    sy_nodes parts = {0};
    sy_nodes_add_children(&builder, &parts, call, 0);
    const sy_code *code = sy_lower_tree(
        &builder, sy_node_call_base(&builder, call->position, "call_arguments", parts));
    return builder.failed ? NULL : code;
}

/* Throws the exception in flight again, with the nearest names if it is about an unknown one. */
static void suggest_names(sy_thread *thread) {
    if (strcmp(thread->exception.type->data.family->name->text, "UndefVarError") != 0) return;
    sy_any error = sy_catch(thread);
    sy_any call[] = {error.type ? sy_base_get(thread, "with_nearest_names") : error, error};
    sy_any improved = call[0].type ? sy_call_any(thread, call, 2) : SY_NO_VALUE;
    if (improved.type) sy_throw(thread, improved);
}

static bool read_question(sy_reporter *reporter, const char *text, question *asked) {
    sy_thread *thread = reporter->thread;
    if (reporter->failed) return false;
    const sy_code *code = lower_question(thread, text);
    sy_any tuple = code ? sy_run_top_level(thread, code) : SY_NO_VALUE;
    reporter->failed = !tuple.type;
    if (!tuple.type) {
        suggest_names(thread);
        return false;
    }
    asked->count = tuple.type->data.count;
    asked->arguments = sy_report_allocate(reporter, asked->count * sizeof(sy_any));
    for (uint32_t i = 0; i < asked->count && !reporter->failed; i++) {
        asked->arguments[i] = sy_any_field(thread, tuple, i);
        reporter->failed = !asked->arguments[i].type;
    }
    return !reporter->failed;
}

static const char *standing_of(const sy_explanation *explanation, const sy_verdict *verdict) {
    switch (verdict->misfit.reason) {
    case SY_REASON_NONE: return verdict->method == explanation->choice.method ? "runs" : "applies";
    case SY_REASON_OUTRANKED: return "applies";
    case SY_REASON_AMBIGUOUS: return "ambiguous";
    default: return "does not apply";
    }
}

static void add_explanation(sy_reporter *reporter, sy_item *record,
                            const sy_explanation *explanation) {
    bool is_ambiguous = sy_failure_is_ambiguous(explanation->choice.failure);
    sy_report_string(reporter, record, "rule", explanation->rule->name);
    sy_report_string(reporter, record, "outcome",
                     explanation->choice.method ? "runs"
                     : is_ambiguous             ? "ambiguous"
                                                : "no method");
    sy_item *methods = sy_report_add(reporter, record, "methods", SY_ITEM_LIST);
    for (uint32_t i = 0; i < explanation->count && !reporter->failed; i++) {
        const sy_verdict *verdict = &explanation->verdicts[i];
        sy_item *method = sy_report_add(reporter, methods, NULL, SY_ITEM_RECORD);
        sy_text reason = {.thread = reporter->thread};
        sy_text_verdict(&reason, explanation, verdict);
        sy_report_text(reporter, method, "reason", &reason);
        sy_report_string(reporter, method, "standing", standing_of(explanation, verdict));
        sy_report_method(reporter, method, verdict->method);
    }
    sy_item *settled_by = sy_report_add(reporter, record, "settled_by", SY_ITEM_LIST);
    if (!explanation->settling || reporter->failed) return;
    sy_text settling = {.thread = reporter->thread};
    sy_text_signature(&settling, explanation->settling, NULL);
    sy_report_text(reporter, settled_by, NULL, &settling);
}

static bool is_generic(sy_reporter *reporter, const sy_type *callee) {
    if (!sy_is_builtin_type(reporter->thread, callee)) return true;
    sy_throw_message(reporter->thread, "ArgumentError", "a builtin function has no methods");
    reporter->failed = true;
    return false;
}

void sy_report_why(sy_reporter *reporter, sy_item *root, const char *call) {
    sy_thread *thread = reporter->thread;
    question asked;
    if (!read_question(reporter, call, &asked)) return;
    sy_call_parts parts = sy_call_of(thread, asked.arguments, asked.count);
    if (!is_generic(reporter, parts.arguments[0].type)) return;
    sy_world_scope scope;
    sy_world_enter(thread, &scope, sy_world_newest(thread));
    sy_explanation explanation;
    const sy_type *signature = sy_signature_of_call(thread, parts.arguments, parts.count);
    reporter->failed = !signature || !sy_call_explain(thread, parts, SY_FAILURE_NONE, &explanation);
    sy_world_leave(thread, &scope);
    if (reporter->failed) return;
    sy_text text = {.thread = thread};
    sy_text_signature(&text, signature, parts.count < asked.count ? parts.keywords.type : NULL);
    sy_item *record = sy_report_add(reporter, root, "why", SY_ITEM_RECORD);
    sy_report_text(reporter, record, "signature", &text);
    add_explanation(reporter, record, &explanation);
}

static void refuse(sy_thread *thread, const sy_type *signature, const char *complaint) {
    sy_text message = {.thread = thread};
    sy_text_add(&message, "there is no code for ");
    sy_text_signature(&message, signature, NULL);
    sy_text_format(&message, ": %s", complaint);
    sy_throw_text(&message, "ArgumentError");
}

static const sy_specialization *compiled_for(sy_thread *thread, const sy_type *signature) {
    sy_lookup *lookup = sy_lookup_signature(thread, signature);
    if (!lookup) return NULL;
    const char *complaint = !lookup->is_exact                ? "an argument's type is not concrete"
                            : lookup->is_ambiguous           ? "the call is ambiguous"
                            : !lookup->match_count           ? "no method applies"
                            : !lookup->matches->method->code ? "its method is written in C"
                            : !thread->engine->settings.jit_level ? "the compiler is off"
                                                                  : NULL;
    sy_specialization *made = NULL;
    if (!complaint &&
        !sy_hooks_of(thread)->compiler.specialize(thread, lookup, SY_TIER_FINAL, &made))
        return NULL;
    if (!made) refuse(thread, signature, complaint ? complaint : "it is left to the interpreter");
    return made;
}

void sy_report_signature(sy_reporter *reporter, sy_item *record, const sy_type *signature) {
    sy_thread *thread = reporter->thread;
    if (reporter->failed || !is_generic(reporter, sy_types_unwrap(signature)->data.parameters[0]))
        return;
    sy_world_scope scope;
    sy_thread_lock(thread);
    sy_world_enter(thread, &scope, sy_world_newest(thread));
    const sy_specialization *specialization = compiled_for(thread, signature);
    reporter->failed = !specialization;
    if (specialization)
        sy_hooks_of(reporter->thread)
            ->compiler.report_specialization(reporter, record, specialization);
    sy_world_leave(thread, &scope);
    sy_thread_unlock(thread);
}

void sy_report_call(sy_reporter *reporter, sy_item *root, const char *call) {
    question asked;
    if (!read_question(reporter, call, &asked)) return;
    const sy_type *signature = sy_signature_of_call(reporter->thread, asked.arguments, asked.count);
    reporter->failed = !signature;
    sy_report_signature(reporter, sy_report_add(reporter, root, "call", SY_ITEM_RECORD), signature);
}
