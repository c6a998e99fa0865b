/* Runs `invoke`, and asks a call's dispatcher which method it would enter. */
#include "engine/dispatch/cache/invoke.h"

#include <string.h>

#include "engine/dispatch/cache/lookup.h"
#include "engine/dispatch/cache/site.h"
#include "engine/dispatch/cache/state.h"
#include "engine/object/arguments.h"
#include "engine/object/builtin.h"
#include "engine/object/module.h"

/* The tuple type that `types` is or lists, or NULL. */
static const sy_type *tuple_type_of(sy_thread *thread, sy_any types) {
    const sy_known_types *known = thread->known;
    if (sy_any_is_type(types)) {
        const sy_type *body = sy_types_unwrap(types.as_type);
        if (body->form == SY_FORM_DATA && body->data.family == known->tuple_family)
            return types.as_type;
    } else if (types.type->data.family == known->tuple_family) {
        uint32_t count = types.type->data.count;
        const sy_type **elements = sy_heap_allocate(thread, (count + 1) * sizeof *elements);
        if (!elements) return NULL;
        for (uint32_t i = 0; i < count; i++) {
            sy_any element = sy_any_field(thread, types, i);
            if (!element.type) return NULL;
            elements[i] = element.type == known->vararg_kind
                              ? element.as_type
                              : sy_expect_type(thread, "signature", element);
            if (!elements[i]) return NULL;
        }
        const sy_type *tuple = sy_types_tuple(sy_thread_query(thread), elements, count);
        if (!tuple) sy_throw_fault(thread);
        return tuple;
    }
    sy_throw_message(thread, "ArgumentError", "expected a tuple type or a tuple of types");
    return NULL;
}

const sy_type *sy_signature_make(sy_thread *thread, const sy_type *callee, sy_any types) {
    const sy_type *whole = callee ? tuple_type_of(thread, types) : NULL;
    if (!whole) return NULL;
    const sy_type *tuple = sy_types_unwrap(whole);
    uint32_t count = tuple->form == SY_FORM_DATA ? tuple->data.count : 0;
    const sy_type **elements = sy_heap_allocate(thread, (count + 1) * sizeof *elements);
    if (!elements) return NULL;
    elements[0] = callee;
    if (count) memcpy(elements + 1, tuple->data.parameters, count * sizeof *elements);
    sy_query *query = sy_thread_query(thread);
    const sy_type *signature =
        sy_types_rewrap(query, sy_types_tuple(query, elements, count + 1), whole);
    if (!signature) sy_throw_fault(thread);
    return signature;
}

/* The arguments of the ordinary call that has these parts. */
static const sy_any *join_call(sy_thread *thread, sy_call_parts call, uint32_t *count) {
    const sy_core *core = &thread->engine->core;
    *count = call.count;
    if (call.keywords.type == core->no_keywords.type) return call.arguments;
    *count += 2;
    sy_any *joined = sy_heap_allocate(thread, *count * sizeof *joined);
    if (!joined) return NULL;
    joined[0] = core->keyword_call;
    joined[1] = call.keywords;
    memcpy(joined + 2, call.arguments, call.count * sizeof *joined);
    return joined;
}

static bool check_within(sy_thread *thread, sy_call_parts call, const sy_type *as) {
    const sy_type *signature = sy_signature_of_call(thread, call.arguments, call.count);
    if (!signature) return false;
    sy_query *query = sy_thread_query(thread);
    if (sy_types_subtype(query, signature, sy_types_nominal(query, as))) return true;
    if (sy_query_check(thread, query))
        sy_throw_message(thread, "ErrorException", "invoke: argument type error");
    return false;
}

static sy_specialization *find_invoked(sy_thread *thread, sy_call_parts call, sy_any types,
                                       const sy_type *signature, const sy_type *as) {
    if (!check_within(thread, call, as)) return NULL;
    bool is_kept;
    sy_lookup *lookup = sy_lookup_call(thread, signature, as, &is_kept);
    if (!lookup) return NULL;
    if (lookup->match_count)
        return (is_kept ? sy_specialization_obtain : sy_specialization_make)(thread, lookup);
    const sy_type *asked = tuple_type_of(thread, types);
    sy_any error =
        sy_method_error_make(thread, sy_failure_of(lookup), call.arguments[0], call.keywords,
                             asked ? sy_any_from_type(thread, asked) : SY_NO_VALUE);
    if (error.type) sy_throw(thread, error);
    return NULL;
}

sy_any sy_call_invoke(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    sy_any keywords = arguments[0], callee = arguments[1], types = arguments[2];
    if (keywords.type->data.family != thread->known->named_tuple_family)
        return sy_throw_type_error(thread, "invoke", thread->known->named_tuple, keywords);
    const sy_type *as = sy_signature_make(thread, sy_any_dispatch_type(thread, callee), types);
    sy_any *positional = as ? sy_heap_allocate(thread, (count - 2) * sizeof *positional) : NULL;
    if (!positional || !sy_thread_check_stack(thread)) return SY_NO_VALUE;
    positional[0] = callee;
    memcpy(positional + 1, arguments + 3, (count - 3) * sizeof *positional);

    sy_call_parts call = {keywords, positional, count - 2};
    const sy_any *joined = join_call(thread, call, &count);
    if (!joined) return SY_NO_VALUE;
    if (sy_builtin_of(thread, callee)) return sy_call_any(thread, joined, count);
    const sy_type *signature = sy_signature_of_call(thread, joined, count);
    if (!signature) return SY_NO_VALUE;
    sy_thread_lock(thread);
    sy_specialization *found = find_invoked(thread, call, types, signature, as);
    sy_thread_unlock(thread);
    return found ? sy_specialization_call(thread, found, joined, count) : SY_NO_VALUE;
}

/* Where values decide, the dispatcher's own tests do. */
static bool ask_dispatcher(sy_thread *thread, sy_call_parts call, sy_choice *choice) {
    sy_any *question = sy_heap_allocate(thread, (call.count + 2) * sizeof *question);
    if (!question) return false;
    question[0] = sy_base_get(thread, "chosen_method");
    if (!question[0].type) return false;
    question[1] = call.keywords;
    memcpy(question + 2, call.arguments, call.count * sizeof *question);
    sy_any answer = sy_call_any(thread, question, call.count + 2);
    *choice = answer.type == thread->engine->core.method
                  ? (sy_choice){answer.pointer, SY_FAILURE_NONE}
                  : (sy_choice){NULL, (sy_call_failure)answer.integer};
    return answer.type != NULL;
}

bool sy_call_choose(sy_thread *thread, sy_call_parts call, sy_choice *choice) {
    uint32_t count;
    const sy_any *joined = join_call(thread, call, &count);
    const sy_type *signature = joined ? sy_signature_of_call(thread, joined, count) : NULL;
    if (!signature) return false;
    bool is_kept;
    sy_thread_lock(thread);
    const sy_lookup *lookup = sy_lookup_call(thread, signature, NULL, &is_kept);
    sy_thread_unlock(thread);
    if (!lookup) return false;
    sy_method *method = lookup->match_count ? lookup->matches->method : NULL;
    if (method && method->is_dispatcher) return ask_dispatcher(thread, call, choice);
    *choice = (sy_choice){method, method ? SY_FAILURE_NONE : sy_failure_of(lookup)};
    return true;
}

sy_any sy_call_applicable(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    if (sy_builtin_of(thread, arguments[0])) return sy_any_bool(thread, true);
    sy_choice choice;
    if (!sy_call_choose(thread, sy_call_of(thread, arguments, count), &choice)) return SY_NO_VALUE;
    return sy_any_bool(thread, choice.method != NULL);
}

struct sy_module *sy_call_defining_module(sy_thread *thread, const sy_any *arguments,
                                          uint32_t count) {
    sy_choice choice;
    if (!sy_call_choose(thread, sy_call_of(thread, arguments, count), &choice)) return NULL;
    return choice.method && choice.method->code ? choice.method->code->module
                                                : thread->engine->main;
}
