/* Answers a lookup whose signature is not exact: which methods can calls within it run? */
#include "engine/dispatch/cache/lookup.h"
#include "engine/dispatch/rule/dispatcher.h"
#include "engine/dispatch/rule/rules.h"
#include "engine/object/builtin.h"

/* Methods are compared in pairs, so this bounds the work. */
enum { OVERLAP_LIMIT = 4 * SY_MATCH_LIMIT };

static const sy_type *callee_of(const sy_selection *selection, const sy_type *signature) {
    const sy_thread *thread = selection->thread;
    const sy_type *tuple = sy_types_unwrap(signature);
    if (tuple->form != SY_FORM_DATA || tuple->data.family != thread->known->tuple_family ||
        !tuple->data.count || signature->flags & SY_TYPE_HAS_PROTOCOL)
        return NULL;
    const sy_type *callee = tuple->data.parameters[0];
    bool is_ordinary = !sy_is_builtin_type(thread, callee) &&
                       callee != thread->engine->core.keyword_call.type &&
                       sy_table_is_known(thread, callee);
    return is_ordinary ? callee : NULL;
}

/* Calls of these go through a dispatcher, which needs exact types. */
static bool needs_dispatcher(const sy_method *method) {
    return method->declaration->definition->delegates ||
           method->signature->flags & (SY_TYPE_VALUE_DEPENDENT | SY_TYPE_HAS_PROTOCOL);
}

/* Whether each argument that bears on a static parameter is exact, so that all calls agree. */
static bool settles_statics(sy_query *query, const sy_type *signature,
                            const sy_declaration *declaration) {
    if (signature->form != SY_FORM_DATA) return false;
    for (uint32_t i = 0; i < signature->data.count; i++) {
        const sy_type *const *argument = &signature->data.parameters[i];
        if ((*argument)->form == SY_FORM_VARARG) return false;
        if (!(sy_declaration_parameter(query->known, declaration, i)->flags & SY_TYPE_OPEN))
            continue;
        const sy_type *alone = sy_types_tuple(query, argument, 1);
        if (!alone || !(alone->flags & SY_TYPE_DISPATCH)) return false;
    }
    return true;
}

static bool find_statics(sy_selection *selection, const sy_type *signature, sy_match *match) {
    const sy_declaration *declaration = match->method->declaration;
    uint32_t count = declaration->types.variable_count;
    if (!count) return true;
    match->statics = sy_heap_allocate(selection->thread, count * sizeof *match->statics);
    if (!match->statics) return false;
    if (!sy_types_subtype(&selection->query, signature, match->method->signature) ||
        !settles_statics(&selection->query, signature, declaration))
        return true;
    sy_candidate candidate = {.method = match->method};
    sy_call_shape shape = {.count = signature->data.count, .types = signature->data.parameters};
    if (!sy_selection_fit(selection, &candidate, &shape)) return false;
    if (candidate.statics) match->statics = candidate.statics;
    return true;
}

typedef enum { NEVER_WINS, MAY_WIN, ALWAYS_WINS } prospect;

/* A method never runs if all its calls also go to one that it does not precede. */
static prospect prospect_of(sy_selection *selection, const sy_match *overlaps, uint32_t count,
                            const sy_match *own) {
    sy_query *query = &selection->query;
    prospect outlook = ALWAYS_WINS;
    for (const sy_match *other = overlaps; other < overlaps + count; other++) {
        if (other == own) continue;
        bool covers = sy_types_subtype(query, own->signature, other->method->signature);
        if ((!covers && outlook == MAY_WIN) ||
            selection->rule->precedes(query, own->method, other->method))
            continue;
        if (covers) return NEVER_WINS;
        outlook = MAY_WIN;
    }
    return outlook;
}

static bool list_winners(sy_selection *selection, sy_lookup *lookup, const sy_match *overlaps,
                         uint32_t overlap_count) {
    sy_match *matches = sy_heap_allocate(selection->thread, (overlap_count + 1) * sizeof *matches);
    if (!matches) return false;
    uint32_t count = 0;
    prospect outlook = NEVER_WINS;
    for (uint32_t i = 0; i < overlap_count; i++) {
        prospect own = prospect_of(selection, overlaps, overlap_count, &overlaps[i]);
        if (own == NEVER_WINS) continue;
        if (count == SY_MATCH_LIMIT) return true;
        outlook = own;
        matches[count] = overlaps[i];
        if (!find_statics(selection, lookup->signature, &matches[count++])) return false;
    }
    lookup->is_unknown = false;
    lookup->matches = matches;
    lookup->match_count = count;
    lookup->is_total =
        count == 1 && outlook == ALWAYS_WINS &&
        sy_types_subtype(&selection->query, lookup->signature, matches->method->signature);
    return true;
}

bool sy_resolve_inexact(sy_selection *selection, sy_lookup *lookup) {
    lookup->is_unknown = true;
    const sy_type *signature = lookup->signature, *callee = callee_of(selection, signature);
    if (!callee || lookup->as) return true;
    if (!sy_selection_gather(selection, callee, signature)) return false;
    if (selection->rule != &sy_julia_rule || selection->table->extends ||
        sy_is_chain_position(callee))
        return true;

    uint32_t room = selection->count < OVERLAP_LIMIT ? selection->count : OVERLAP_LIMIT, count = 0;
    sy_match *overlaps = sy_heap_allocate(selection->thread, (room + 1) * sizeof *overlaps);
    if (!overlaps) return false;
    sy_query *query = &selection->query;
    for (uint32_t i = 0; i < selection->count; i++) {
        sy_method *method = selection->candidates[i].method;
        const sy_type *nominal = method->declaration->nominal.type;
        const sy_type *shared = sy_types_subtype(query, signature, nominal)
                                    ? signature
                                    : sy_types_intersect(query, signature, nominal);
        if (shared == query->known->bottom) continue;
        if (!shared || count == OVERLAP_LIMIT || needs_dispatcher(method) ||
            method->declaration->definition->generator)
            return true;
        overlaps[count++] = (sy_match){.method = method, .signature = shared};
    }
    return list_winners(selection, lookup, overlaps, count);
}
