/*
 * The text of a MethodError. Its first line is Julia's.
 *
 * Invariant: it holds "no method matching" or "is ambiguous", never both.
 */
#include <inttypes.h>

#include "engine/dispatch/explain/explain.h"
#include "engine/dispatch/explain/reflection.h"
#include "engine/dispatch/rule/rules.h"
#include "engine/object/arguments.h"
#include "engine/object/module.h"
#include "engine/object/world.h"

/* A function with up to FEW methods shows them all; any other shows the CLOSEST. */
enum { FEW = 8, CLOSEST = 3 };

typedef struct {
    sy_text text;
    sy_call_parts call;
    const sy_type *signature, *keywords;
    sy_explanation explanation;
} message;

static sy_any base_value(sy_text *text, const char *name) {
    sy_any value = text->failed ? SY_NO_VALUE : sy_base_get(text->thread, name);
    text->failed = !value.type;
    return value;
}

static bool is_below(sy_text *text, const sy_type *type, const char *name) {
    sy_any bound = base_value(text, name);
    return bound.type && sy_types_subtype(sy_thread_query(text->thread), type, bound.as_type);
}

static void add_not_callable(sy_text *text, const sy_type *type) {
    sy_text_add(text, "objects of type ");
    sy_text_type(text, type);
    sy_text_add(text, " are not callable");
    if (is_below(text, type, "AbstractArray"))
        sy_text_add(text, "\nUse square brackets [] for indexing an Array.");
    else if (is_below(text, type, "Number"))
        sy_text_add(text, "\nMaybe you forgot to use an operator such as *, ^, %, / etc. ?");
}

static bool is_conversion(message *error) {
    const sy_call_parts *call = &error->call;
    return call->count == 3 && !error->keywords && sy_any_is_type(call->arguments[1]) &&
           call->arguments[0].type == base_value(&error->text, "convert").type;
}

/* Types that may look alike go on lines of their own, one above the other. */
static void add_no_conversion(sy_text *text, const sy_type *from, const sy_type *to) {
    bool differ_plainly = to->form == SY_FORM_DATA && to->data.family != from->data.family;
    const char *gap = differ_plainly ? "" : "\n  ";
    sy_text_format(text, "Cannot `convert` an object of type %s", gap);
    sy_text_type(text, from);
    sy_text_format(text, " to an object of type %s", gap);
    sy_text_type(text, to);
}

static void add_no_match(message *error) {
    sy_text *text = &error->text;
    sy_any callee = error->call.arguments[0];
    bool has_methods = error->explanation.count != 0;
    if (is_conversion(error)) {
        add_no_conversion(text, error->signature->data.parameters[2],
                          error->call.arguments[1].as_type);
    } else if (!has_methods && sy_any_is_type(callee) && callee.as_type->form == SY_FORM_DATA &&
               callee.as_type->data.family->flags & SY_FAMILY_ABSTRACT) {
        sy_text_add(text, "no constructors have been defined for ");
        sy_text_type(text, callee.as_type);
    } else if (!has_methods && !sy_any_is_type(callee) &&
               !is_below(text, callee.type, "Function")) {
        add_not_callable(text, callee.type);
    } else {
        sy_text_add(text, "no method matching ");
        sy_text_signature(text, error->signature, error->keywords);
    }
}

static void add_too_new(message *error) {
    sy_thread *thread = error->text.thread;
    for (uint32_t i = 0; i < error->explanation.count; i++) {
        if (error->explanation.verdicts[i].misfit.reason != SY_REASON_TOO_NEW) continue;
        sy_text_format(&error->text,
                       "\nThe applicable method may be too new: running in world age %" PRIu64
                       ", while current world is %" PRIu64
                       ".\nCall it through Base.invokelatest to reach the newest world.",
                       thread->world, sy_world_newest(thread));
        return;
    }
}

/* Higher is closer: the arguments that suit count most, then the arity, then being the user's. */
static uint64_t closeness(const sy_verdict *verdict) {
    return 4 * (uint64_t)verdict->matched + 2 * (verdict->misfit.reason != SY_REASON_ARITY) +
           !verdict->method->is_prelude + 1;
}

static void add_candidate(message *error, const sy_verdict *verdict) {
    sy_text *text = &error->text;
    sy_text_add(text, "\n  ");
    sy_text_method(text, verdict->method, verdict);
    if (verdict->is_too_new)
        sy_text_add(text, " (method too new to be called from this world context.)");
    if (verdict->misfit.reason == SY_REASON_UNKNOWN_KEYWORD)
        sy_text_format(text, " got unsupported keyword argument \"%s\"",
                       verdict->misfit.demand.keyword->text);
    sy_text_add(text, "\n   ");
    sy_text_method_place(text, verdict->method);
    sy_text_add(text, "\n   ");
    sy_text_verdict(text, &error->explanation, verdict);
}

static void add_closest(message *error) {
    sy_explanation *explanation = &error->explanation;
    uint32_t count = explanation->count, shown = count > FEW ? CLOSEST : count;
    if (count) sy_text_add(&error->text, "\n\nClosest candidates are:");
    for (uint32_t turn = 0; turn < shown; turn++) {
        /* Brings the closest of the rest forward, keeping the others in their order. */
        sy_verdict *first = &explanation->verdicts[turn], *best = first;
        for (sy_verdict *other = first + 1; other < explanation->verdicts + count; other++)
            if (closeness(other) > closeness(best)) best = other;
        sy_verdict chosen = *best;
        for (; best > first; best--)
            best[0] = best[-1];
        *first = chosen;
        add_candidate(error, first);
    }
    if (count) sy_text_add(&error->text, shown < count ? "\n  ...\n" : "\n");
}

/* Lists the methods that were passed over for `reason`; unless it is NULL, only those `among`. */
static void add_contestants(message *error, sy_reason reason, const sy_fact_list *among) {
    for (uint32_t i = 0; i < error->explanation.count; i++) {
        const sy_verdict *verdict = &error->explanation.verdicts[i];
        bool is_among = !among;
        for (uint32_t k = 0; among && k < among->count; k++)
            is_among |= among->items[k] == &verdict->method->validity;
        if (verdict->misfit.reason != reason || !is_among) continue;
        sy_text_add(&error->text, "\n  ");
        sy_text_method(&error->text, verdict->method, NULL);
        sy_text_add(&error->text, "\n    ");
        sy_text_method_place(&error->text, verdict->method);
    }
}

static void add_ambiguity(message *error) {
    sy_text *text = &error->text;
    const sy_explanation *explanation = &error->explanation;
    sy_text_signature(text, error->signature, error->keywords);
    sy_text_add(text, " is ambiguous.\n\nCandidates:");
    add_contestants(error, SY_REASON_AMBIGUOUS, NULL);
    /* Julia also lists one that is outranked, but is itself ambiguous with another of those. */
    sy_fact_list involved = {0};
    if (explanation->rule == &sy_julia_rule &&
        !sy_methods_matching(text->thread, error->signature, true, &involved))
        text->failed = true;
    add_contestants(error, SY_REASON_OUTRANKED, &involved);
    if (explanation->settling) {
        sy_text_add(text, "\n\nPossible fix, define\n  ");
        sy_text_signature(text, explanation->settling, NULL);
    } else {
        sy_text_add(
            text, "\n\nTo resolve the ambiguity, try making one of the methods more specific, or "
                  "adding a new method more specific than any of the existing applicable methods.");
    }
    sy_text_add(text, "\n");
}

/* For `invoke` and @next_method, whose choice the arguments alone do not explain. */
static sy_any describe_briefly(message *error, sy_call_failure failure, const char *prefix) {
    sy_text *text = &error->text;
    bool is_ambiguous = sy_failure_is_ambiguous(failure);
    sy_text_format(text, "%s%s", is_ambiguous ? "" : "no method matching ", prefix);
    sy_text_signature(text, error->signature, error->keywords);
    if (is_ambiguous) sy_text_add(text, " is ambiguous.");
    if (failure == SY_FAILURE_NO_NEXT)
        sy_text_add(
            text,
            "\n@next_method found no method left, or these arguments do not suit the next one.");
    if (failure == SY_FAILURE_AMBIGUOUS_NEXT)
        sy_text_add(text,
                    "\n@next_method found several methods left, and none is the most specific.");
    return sy_text_finish(text);
}

static sy_any describe(message *error, sy_call_failure failure) {
    sy_thread *thread = error->text.thread;
    if (failure == SY_FAILURE_NO_NEXT || failure == SY_FAILURE_AMBIGUOUS_NEXT)
        return describe_briefly(error, failure, "");
    if (failure != SY_FAILURE_AMBIGUOUS) failure = SY_FAILURE_NO_MATCH;
    if (!sy_call_explain(thread, error->call, failure, &error->explanation)) return SY_NO_VALUE;
    if (failure == SY_FAILURE_AMBIGUOUS) {
        add_ambiguity(error);
    } else {
        add_no_match(error);
        add_too_new(error);
        add_closest(error);
    }
    return sy_text_finish(&error->text);
}

static bool read_arguments(message *error, sy_any callee, sy_any tuple) {
    sy_thread *thread = error->text.thread;
    if (tuple.type->data.family != thread->known->tuple_family) {
        sy_throw_type_error(thread, "showerror", thread->known->tuple, tuple);
        return false;
    }
    uint32_t count = tuple.type->data.count + 1;
    sy_any *arguments = sy_heap_allocate(thread, count * sizeof *arguments);
    if (!arguments) return false;
    arguments[0] = callee;
    for (uint32_t i = 1; i < count; i++) {
        arguments[i] = sy_any_field(thread, tuple, i - 1);
        if (!arguments[i].type) return false;
    }
    error->call.arguments = arguments;
    error->call.count = count;
    error->signature = sy_signature_of_call(thread, arguments, count);
    return error->signature != NULL;
}

sy_any sy_method_error_text(sy_thread *thread, sy_any error) {
    sy_any fields[SY_METHOD_ERROR_FIELD_COUNT];
    for (uint32_t i = 0; i < SY_METHOD_ERROR_FIELD_COUNT; i++) {
        fields[i] = sy_any_field(thread, error, i);
        if (!fields[i].type) return SY_NO_VALUE;
    }
    message made = {.text = {.thread = thread}, .call.keywords = fields[SY_METHOD_ERROR_KEYWORDS]};
    if (fields[SY_METHOD_ERROR_KEYWORDS].type != thread->engine->core.no_keywords.type)
        made.keywords = fields[SY_METHOD_ERROR_KEYWORDS].type;
    sy_call_failure failure = (sy_call_failure)fields[SY_METHOD_ERROR_FAILURE].integer;
    sy_text_add(&made.text, "MethodError: ");
    if (sy_any_is_type(fields[SY_METHOD_ERROR_ARGUMENTS])) {
        const sy_type *callee = sy_any_dispatch_type(thread, fields[SY_METHOD_ERROR_CALLEE]);
        made.signature = sy_signature_make(thread, callee, fields[SY_METHOD_ERROR_ARGUMENTS]);
        return made.signature ? describe_briefly(&made, failure, "invoke ") : SY_NO_VALUE;
    }
    if (!read_arguments(&made, fields[SY_METHOD_ERROR_CALLEE], fields[SY_METHOD_ERROR_ARGUMENTS]))
        return SY_NO_VALUE;

    /* If that world has been freed since, some candidates are missing; nothing is kept of it. */
    sy_age newest = sy_world_newest(thread), world = fields[SY_METHOD_ERROR_WORLD].bits;
    sy_world_scope scope;
    sy_world_enter(thread, &scope, world && world < newest ? world : newest);
    sy_any text = describe(&made, failure);
    sy_world_leave(thread, &scope);
    return text;
}
