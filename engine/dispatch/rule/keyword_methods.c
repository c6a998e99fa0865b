/* Ranks the methods of `Core.kwcall` against a function's own: see keyword_methods.h. */
#include "engine/dispatch/rule/keyword_methods.h"

#include <string.h>

#include "engine/dispatch/rule/rules.h"

static bool is_keyword_method(const sy_thread *thread, const sy_method *method) {
    return method->declaration->types.parameters[0] == thread->engine->core.keyword_call.type;
}

/* A function's own method counts as `kwcall(::NamedTuple, f, arguments...)`. */
static const sy_type *keyword_signature(sy_selection *selection, const sy_method *method) {
    if (is_keyword_method(selection->thread, method)) return method->signature;
    const sy_declared_types *types = &method->declaration->types;
    const sy_type *elements[SY_PARAMETER_LIMIT + 2] = {
        selection->thread->engine->core.keyword_call.type, selection->query.known->named_tuple};
    memcpy(elements + 2, types->parameters, types->parameter_count * sizeof *elements);
    return sy_declaration_close(
        &selection->query, method->declaration,
        sy_types_tuple(&selection->query, elements, types->parameter_count + 2), NULL);
}

/* Of two with equal signatures, the later replaces the earlier. */
static bool precedes(sy_selection *selection, const sy_method *a, const sy_method *b) {
    const sy_type *left = keyword_signature(selection, a), *right = keyword_signature(selection, b);
    return sy_types_equal(&selection->query, left, right)
               ? a->validity.first > b->validity.first
               : sy_types_more_specific(&selection->query, left, right);
}

static sy_candidate *find_winner(sy_selection *selection) {
    if (selection->count == 0) return NULL;
    sy_candidate *end = selection->candidates + selection->count;
    for (sy_candidate *best = selection->candidates; best < end; best++) {
        const sy_candidate *other = selection->candidates;
        while (other < end && (other == best || precedes(selection, best->method, other->method)))
            other++;
        if (other == end) return best;
    }
    return NULL;
}

bool sy_selection_add_keyword_methods(sy_selection *selection, const sy_type *signature,
                                      bool *intervenes) {
    sy_selection both = *selection;
    both.candidates = NULL;
    both.count = both.capacity = 0;
    sy_call_shape shape = {.count = signature->data.count, .types = signature->data.parameters};
    if (!sy_selection_choose(&both, &shape, NULL)) return false;
    *intervenes = both.count > 0;
    for (uint32_t i = 0; *intervenes && i < selection->count; i++) {
        if (!sy_heap_reserve(both.thread, &both.candidates, both.count, &both.capacity,
                             sizeof *both.candidates))
            return false;
        both.candidates[both.count++] = selection->candidates[i];
    }
    sy_candidate *winner = find_winner(&both);
    if (winner) {
        *intervenes = is_keyword_method(both.thread, winner->method);
        both.candidates = winner;
        both.count = both.capacity = 1;
    }
    if (*intervenes) *selection = both;
    selection->query = both.query;
    selection->watches = both.watches;
    selection->since = both.since;
    return true;
}
