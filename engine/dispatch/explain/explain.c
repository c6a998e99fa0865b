/* Gives each method of a callee its verdict on one call. */
#include "engine/dispatch/explain/explain.h"

#include "engine/dispatch/cache/site.h"
#include "engine/dispatch/rule/rules.h"
#include "engine/dispatch/table/state.h"
#include "engine/object/module.h"
#include "engine/object/world.h"

typedef struct {
    sy_thread *thread;
    sy_selection selection;
    sy_call_shape shape;
    sy_any *values; /* the arguments, or the contents of those that are containers */
    sy_any keywords;
    sy_explanation *explanation;
} inquiry;

static sy_any call_base(sy_thread *thread, const char *name, sy_any argument) {
    sy_any call[] = {sy_base_get(thread, name), argument};
    return call[0].type ? sy_call_any(thread, call, 2) : SY_NO_VALUE;
}

static bool read_call(inquiry *asked, sy_call_parts call) {
    sy_thread *thread = asked->thread;
    const sy_type **types = sy_heap_allocate(thread, call.count * sizeof *types);
    bool *containers = sy_heap_allocate_bytes(thread, call.count);
    asked->values = sy_heap_allocate(thread, call.count * sizeof *asked->values);
    if (!types || !containers || !asked->values) return false;
    bool opens = asked->selection.rule->has_containers;
    for (uint32_t i = 0; i < call.count; i++) {
        sy_any given = call.arguments[i];
        sy_any value = opens && i ? call_base(thread, "contents_of", given) : given;
        types[i] = value.type ? sy_any_dispatch_type(thread, value) : NULL;
        if (!types[i]) return false;
        containers[i] = !sy_any_identical(value, given);
        asked->values[i] = value;
    }
    bool has_keywords = call.keywords.type != thread->engine->core.no_keywords.type;
    asked->keywords = opens && has_keywords ? call_base(thread, "keyword_contents", call.keywords)
                                            : call.keywords;
    asked->shape =
        (sy_call_shape){call.count, types, containers, has_keywords ? asked->keywords.type : NULL};
    return asked->keywords.type != NULL;
}

/* Whether the arguments up to `last` suit their parameters together, as in f(::T, ::T). */
static bool prefix_suits(inquiry *asked, const sy_declaration *method, uint32_t last) {
    sy_query *query = &asked->selection.query;
    const sy_type *parameters[SY_PARAMETER_LIMIT];
    uint32_t first = asked->selection.table->extends; /* whose methods have different callees */
    for (uint32_t i = first; i <= last; i++)
        parameters[i] = sy_types_nominal(query, sy_declaration_parameter(query->known, method, i));
    const sy_type *declared = sy_types_tuple(query, parameters + first, last + 1 - first);
    return sy_types_subtype(query,
                            sy_types_tuple(query, asked->shape.types + first, last + 1 - first),
                            sy_declaration_close(query, method, declared, NULL));
}

/* Marks the parameters that get no argument or a wrong one, and blames the first. */
static void mark_mismatches(inquiry *asked, sy_verdict *verdict, bool *mismatched) {
    sy_query *query = &asked->selection.query;
    const sy_declaration *method = verdict->method->declaration;
    uint32_t count = asked->shape.count, blamed = 0, last = method->types.parameter_count - 1;
    for (uint32_t i = count; i < method->required_count; i++)
        mismatched[i] = true;
    for (uint32_t i = 1; i < count && (i <= last || method->rest); i++) {
        const sy_type *declared = sy_declaration_parameter(query->known, method, i);
        const sy_type *alone = sy_declaration_close(query, method, declared, NULL);
        bool suits = sy_certainty_of(query, asked->shape.types[i], alone) != SY_NEVER;
        bool disagrees = suits && !blamed && method->types.variable_count &&
                         i < SY_PARAMETER_LIMIT && !prefix_suits(asked, method, i);
        suits &= !disagrees;
        verdict->matched += suits;
        mismatched[i < last ? i : last] |= !suits;
        if (suits || blamed) continue;
        blamed = i;
        if (verdict->misfit.reason == SY_REASON_TYPE)
            verdict->misfit = (sy_misfit){disagrees ? SY_REASON_DISAGREEMENT : SY_REASON_TYPE,
                                          {i, NULL, declared, asked->shape.types[i]}};
    }
}

static bool judge_types(inquiry *asked, sy_candidate *candidate, sy_verdict *verdict) {
    const sy_declaration *method = candidate->method->declaration;
    bool *mismatched = sy_heap_allocate_bytes(asked->thread, method->types.parameter_count);
    if (!mismatched || !sy_selection_fit(&asked->selection, candidate, &asked->shape)) return false;
    *verdict = (sy_verdict){.method = candidate->method,
                            .misfit = candidate->misfit,
                            .is_too_new = candidate->method->validity.first > asked->thread->world,
                            .mismatched = mismatched};
    mark_mismatches(asked, verdict, mismatched);
    if (verdict->is_too_new && verdict->misfit.reason == SY_REASON_NONE)
        verdict->misfit.reason = SY_REASON_TOO_NEW;
    return true;
}

static bool add_candidate(sy_selection *selection, uint32_t place, const sy_candidate *candidate) {
    if (!sy_heap_reserve(selection->thread, &selection->candidates, selection->count,
                         &selection->capacity, sizeof *candidate))
        return false;
    for (uint32_t i = selection->count++; i > place; i--)
        selection->candidates[i] = selection->candidates[i - 1];
    selection->candidates[place] = *candidate;
    return true;
}

/* The proto, the methods of the thread's world, and those added since. */
static bool gather_all(inquiry *asked, const sy_type *callee) {
    sy_thread *thread = asked->thread;
    sy_selection *selection = &asked->selection, newest;
    sy_selection_start(selection, thread);
    if (!sy_selection_gather(selection, callee, NULL)) return false;
    if (selection->proto.method && !add_candidate(selection, 0, &selection->proto)) return false;

    sy_world_scope scope;
    sy_world_enter(thread, &scope, sy_world_newest(thread));
    sy_selection_start(&newest, thread);
    bool gathered = sy_selection_gather(&newest, callee, NULL);
    sy_world_leave(thread, &scope);
    for (uint32_t i = 0; gathered && i < newest.count; i++)
        if (newest.candidates[i].method->validity.first > thread->world)
            gathered = add_candidate(selection, selection->count, &newest.candidates[i]);
    return gathered;
}

/* Tables above the callee's own also hold methods of other callees. */
static void drop_other_callees(inquiry *asked) {
    sy_selection *selection = &asked->selection;
    for (uint32_t i = 0; i < selection->count; i++) {
        sy_candidate *candidate = &selection->candidates[i];
        const sy_declaration *method = candidate->method->declaration;
        const sy_type *own =
            sy_declaration_close(&selection->query, method, method->types.parameters[0], NULL);
        if (!sy_types_subtype(&selection->query, candidate->callee, own))
            candidate->misfit.reason = SY_REASON_TYPE;
    }
    sy_selection_drop_misfits(selection);
}

static bool judge_all_types(inquiry *asked, sy_call_parts call) {
    const sy_type *callee = sy_any_dispatch_type(asked->thread, call.arguments[0]);
    if (!callee || !gather_all(asked, callee) || !read_call(asked, call)) return false;
    drop_other_callees(asked);
    sy_selection *selection = &asked->selection;
    sy_explanation *explanation = asked->explanation;
    explanation->rule = selection->rule;
    explanation->count = selection->count;
    explanation->verdicts =
        sy_heap_allocate(asked->thread, (selection->count + 1) * sizeof(sy_verdict));
    if (!explanation->verdicts) return false;
    for (uint32_t i = 0; i < selection->count; i++)
        if (!judge_types(asked, &selection->candidates[i], &explanation->verdicts[i])) return false;
    return sy_query_check(asked->thread, &selection->query);
}

/* If predicates may not run, the first is blamed unless some other test fails. */
static bool judge_values(inquiry *asked, const sy_candidate *candidate, sy_verdict *verdict,
                         bool runs_predicates) {
    for (uint32_t i = 0; i < candidate->test_count; i++) {
        const sy_demand *test = &candidate->tests[i];
        bool is_never =
            sy_certainty_of(&asked->selection.query, test->known, test->expected) == SY_NEVER;
        bool has_predicate = !is_never && sy_type_has_predicate(test->expected);
        if (has_predicate && !runs_predicates) {
            if (verdict->misfit.reason == SY_REASON_NONE)
                verdict->misfit = (sy_misfit){SY_REASON_PREDICATE, *test};
            continue;
        }
        sy_any value = asked->values[test->position];
        if (test->keyword)
            value = sy_any_field(asked->thread, asked->keywords,
                                 (uint32_t)sy_field_index(asked->keywords.type, test->keyword));
        sy_any passes = value.type ? sy_any_isa(asked->thread, value, test->expected) : value;
        if (!passes.type) return false;
        if (passes.bits) continue;
        verdict->misfit = (sy_misfit){has_predicate ? SY_REASON_PREDICATE
                                      : is_never    ? SY_REASON_TYPE
                                                    : SY_REASON_VALUE,
                                      *test};
        break;
    }
    return true;
}

static bool is_contestant(const sy_verdict *verdict) {
    sy_reason reason = verdict->misfit.reason;
    return !verdict->method->declaration->definition->is_proto &&
           (reason == SY_REASON_NONE || reason == SY_REASON_OUTRANKED ||
            reason == SY_REASON_AMBIGUOUS);
}

/* The static parameter that the ambiguous methods all have at a place, if it is just `bound`. */
static const sy_type *common_static(const sy_explanation *explanation, const sy_verdict *end,
                                    uint32_t place, const sy_type *bound) {
    const sy_type *found = NULL;
    for (const sy_verdict *own = explanation->verdicts; own < end; own++) {
        if (own->misfit.reason != SY_REASON_AMBIGUOUS) continue;
        const sy_type *tuple = sy_types_unwrap(own->method->signature);
        const sy_type *written = place < tuple->data.count ? tuple->data.parameters[place] : NULL;
        if (!written || written->form != SY_FORM_VARIABLE || written->variable.upper != bound ||
            written->variable.lower->form != SY_FORM_BOTTOM)
            return NULL;
        if (!found) found = written;
    }
    return found;
}

/* An equal signature, which keeps the static parameters that the methods agree on. */
static const sy_type *spelled_as_written(inquiry *asked, const sy_verdict *end,
                                         const sy_type *shared) {
    sy_query *query = &asked->selection.query;
    if (shared->form != SY_FORM_DATA) return shared;
    uint32_t count = shared->data.count;
    const sy_type **parts = sy_heap_allocate(asked->selection.thread, count * sizeof *parts);
    for (uint32_t i = 0; parts && i < count; i++) {
        parts[i] = common_static(asked->explanation, end, i, shared->data.parameters[i]);
        if (!parts[i]) parts[i] = shared->data.parameters[i];
    }
    const sy_type *spelled = parts ? sy_types_tuple(query, parts, count) : NULL;
    for (uint32_t i = count; spelled && i-- > 0;)
        if (parts[i]->form == SY_FORM_VARIABLE) spelled = sy_types_where(query, parts[i], spelled);
    return spelled && sy_types_equal(query, spelled, shared) ? spelled : shared;
}

/* Of the methods that apply, those that no other precedes are the ambiguous ones. */
static void judge_ambiguity(inquiry *asked) {
    sy_explanation *explanation = asked->explanation;
    sy_query *query = &asked->selection.query;
    sy_verdict *end = explanation->verdicts + explanation->count;
    uint32_t unbeaten = 0;
    for (sy_verdict *own = explanation->verdicts; own < end; own++) {
        if (!is_contestant(own)) continue;
        for (const sy_verdict *other = explanation->verdicts; other < end && !own->rival; other++)
            if (other != own && is_contestant(other) &&
                explanation->rule->precedes(query, other->method, own->method))
                own->rival = other->method;
        unbeaten += !own->rival;
    }
    const sy_type *shared = query->known->any;
    for (sy_verdict *own = explanation->verdicts; own < end; own++) {
        if (!is_contestant(own)) continue;
        /* An order that is not transitive can leave fewer than two unbeaten. */
        own->misfit.reason = own->rival && unbeaten > 1 ? SY_REASON_OUTRANKED : SY_REASON_AMBIGUOUS;
        if (own->misfit.reason == SY_REASON_AMBIGUOUS)
            shared = sy_types_intersect(query, shared, own->method->signature);
    }
    bool settles =
        shared && sy_types_unwrap(shared)->form == SY_FORM_DATA && shared != query->known->any;
    for (const sy_verdict *own = explanation->verdicts; settles && own < end; own++)
        settles = own->misfit.reason != SY_REASON_AMBIGUOUS ||
                  !sy_types_subtype(query, own->method->signature, shared);
    if (settles) explanation->settling = spelled_as_written(asked, end, shared);
}

/* What is left to say of a method whose tests pass, given what became of the call. */
static void judge_applicable(const inquiry *asked, sy_verdict *verdict) {
    const sy_explanation *explanation = asked->explanation;
    const sy_declaration *method = verdict->method->declaration;
    const sy_symbol *unknown = sy_declaration_lacks(method, asked->shape.keywords);
    if (explanation->choice.method == verdict->method || method->definition->is_proto) return;
    if (explanation->choice.method) {
        verdict->misfit.reason = SY_REASON_OUTRANKED;
        verdict->rival = explanation->choice.method;
    } else if (unknown) {
        verdict->misfit = (sy_misfit){SY_REASON_UNKNOWN_KEYWORD, {.keyword = unknown}};
    } else if (explanation->choice.failure == SY_FAILURE_NO_MATCH) {
        bool has_defaults =
            asked->shape.count < method->positional_count || method->definition->keyword_count;
        verdict->misfit.reason =
            explanation->rule->make_chain && has_defaults ? SY_REASON_DEFAULT : SY_REASON_OUTRANKED;
    }
}

bool sy_call_explain(sy_thread *thread, sy_call_parts call, sy_call_failure failure,
                     sy_explanation *explanation) {
    *explanation = (sy_explanation){.choice.failure = failure};
    if (failure == SY_FAILURE_NONE && !sy_call_choose(thread, call, &explanation->choice))
        return false;
    inquiry asked = {.thread = thread, .explanation = explanation};
    sy_thread_lock(thread);
    bool judged = judge_all_types(&asked, call);
    sy_thread_unlock(thread);
    if (!judged) return false;

    bool is_ambiguous = explanation->choice.failure == SY_FAILURE_AMBIGUOUS;
    bool runs_predicates =
        failure == SY_FAILURE_NONE || (is_ambiguous && !explanation->rule->make_chain);
    for (uint32_t i = 0; i < explanation->count; i++) {
        sy_verdict *verdict = &explanation->verdicts[i];
        if (verdict->misfit.reason == SY_REASON_NONE &&
            verdict->method != explanation->choice.method &&
            !judge_values(&asked, &asked.selection.candidates[i], verdict, runs_predicates))
            return false;
        if (verdict->misfit.reason == SY_REASON_NONE && !is_ambiguous)
            judge_applicable(&asked, verdict);
    }
    if (is_ambiguous) judge_ambiguity(&asked);
    return sy_query_check(thread, &asked.selection.query);
}
