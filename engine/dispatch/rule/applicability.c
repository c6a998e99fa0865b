/*
 * Fits one method to the types of one call: arity, nominal types, containers and
 * keywords. What only values can settle is left as the candidate's tests.
 */
#include <string.h>

#include "engine/dispatch/rule/rules.h"

static bool is_exact(const sy_known_types *known, const sy_type *type) {
    if (type->form == SY_FORM_DATA && type->data.family == known->type_family) return true;
    return type->flags & SY_TYPE_CONCRETE && !(type->flags & SY_TYPE_KIND);
}

sy_certainty sy_certainty_of(sy_query *query, const sy_type *known, const sy_type *expected) {
    if (!known || !expected) return SY_NEVER;
    if (sy_types_subtype(query, known, expected)) return SY_ALWAYS;
    if (!is_exact(query->known, known)) return SY_SOMETIMES;
    bool may_hold = expected->flags & SY_TYPE_VALUE_DEPENDENT &&
                    sy_types_subtype(query, known, sy_types_nominal(query, expected));
    return may_hold ? SY_SOMETIMES : SY_NEVER;
}

bool sy_type_has_predicate(const sy_type *type) {
    type = sy_types_unwrap(type);
    if (type->form != SY_FORM_UNION) return type->form == SY_FORM_SUBSET;
    for (uint32_t i = 0; i < type->join.count; i++)
        if (sy_type_has_predicate(type->join.members[i])) return true;
    return false;
}

const sy_type *sy_candidate_type(sy_query *query, const sy_candidate *candidate,
                                 const sy_type *declared) {
    if (!(declared->flags & SY_TYPE_OPEN)) return declared;
    const sy_declaration *declaration = candidate->method->declaration;
    declared = sy_declaration_close(query, declaration, declared, NULL);
    /* Filling in from the outside keeps the bounds of the variables that stay. */
    for (uint32_t i = 0; declared && candidate->statics && i < declaration->types.variable_count;
         i++)
        if (candidate->statics[i] && declared->form == SY_FORM_WHERE &&
            declared->where.variable->variable.name ==
                declaration->types.variables[i]->variable.name)
            declared = sy_types_substitute(query, declared->where.body, &declared->where.variable,
                                           &candidate->statics[i], 1);
    return declared;
}

typedef struct {
    sy_thread *thread;
    sy_query *query;
    const sy_rule *rule;
    sy_candidate *candidate;
    const sy_declaration *declaration;
    const sy_call_shape *shape;
} fitting;

static bool has_misfit(const fitting *fit) {
    return fit->candidate->misfit.reason != SY_REASON_NONE;
}

static void refuse(const fitting *fit, sy_reason reason, sy_demand demand) {
    if (!has_misfit(fit)) fit->candidate->misfit = (sy_misfit){reason, demand};
}

static void check_arity(const fitting *fit) {
    const sy_declaration *method = fit->declaration;
    uint32_t least =
        fit->rule->selects_by_shape ? method->required_count : method->positional_count;
    if (fit->shape->count < least ||
        (!method->rest && fit->shape->count > method->positional_count))
        refuse(fit, SY_REASON_ARITY, (sy_demand){0});
}

static void check_containers(const fitting *fit) {
    for (uint32_t i = 1; i < fit->shape->count; i++)
        if (sy_declaration_is_writable(fit->query->known, fit->declaration, i) &&
            !(fit->shape->containers && fit->shape->containers[i]))
            refuse(fit, SY_REASON_CONTAINER, (sy_demand){.position = i});
}

/* Under the julia rule, a keyword call sees every method that takes any keywords. */
static void check_keyword_names(const fitting *fit) {
    const sy_type *keywords = fit->shape->keywords;
    if (!fit->rule->selects_by_shape && sy_declaration_takes_keywords(fit->declaration)) return;
    const sy_symbol *unknown = sy_declaration_lacks(fit->declaration, keywords);
    if (unknown) refuse(fit, SY_REASON_UNKNOWN_KEYWORD, (sy_demand){.keyword = unknown});
    const sy_definition *definition = fit->declaration->definition;
    for (uint32_t i = 0; i < definition->keyword_count; i++) {
        const sy_keyword *keyword = &definition->keywords[i];
        if (keyword->is_required && (!keywords || sy_field_index(keywords, keyword->name) < 0))
            refuse(fit, SY_REASON_MISSING_KEYWORD, (sy_demand){.keyword = keyword->name});
    }
}

/* A chain tests the rest only on reaching the method, unless it binds a static parameter. */
static bool defers_rest(const fitting *fit) {
    const sy_type *rest = fit->declaration->rest;
    return fit->rule->make_chain && rest && !(rest->flags & SY_TYPE_OPEN);
}

/* The nominal types of just the parameters that the call supplies. */
static bool supplied_pattern(const fitting *fit, sy_pattern *pattern) {
    const sy_declaration *method = fit->declaration;
    *pattern = method->nominal;
    uint32_t count = method->positional_count;
    if (fit->shape->count >= count && !defers_rest(fit)) return true;
    if (fit->shape->count < count) count = fit->shape->count;

    bool *binds = sy_heap_allocate_bytes(fit->thread, method->types.variable_count + 1);
    const sy_type **elements =
        binds ? sy_heap_allocate(fit->thread, (count + 1) * sizeof *elements) : NULL;
    if (!elements) return false;
    sy_query *query = fit->query;
    for (uint32_t i = 0; i < count; i++)
        elements[i] = sy_types_nominal(query, sy_declaration_parameter(query->known, method, i));
    if (count == method->positional_count)
        elements[count++] = sy_types_vararg(query, query->known->any, method->rest->vararg.length);
    pattern->type =
        sy_declaration_close(query, method, sy_types_tuple(query, elements, count), binds);
    pattern->binds = binds;
    return true;
}

static const sy_type *call_signature(const fitting *fit) {
    const sy_call_shape *shape = fit->shape;
    if (!fit->candidate->depth) return sy_types_tuple(fit->query, shape->types, shape->count);
    const sy_type **types = sy_heap_allocate(fit->thread, shape->count * sizeof *types);
    if (!types) {
        fit->query->fault = SY_FAULT_MEMORY;
        return NULL;
    }
    memcpy(types, shape->types, shape->count * sizeof *types);
    types[0] = fit->candidate->callee;
    return sy_types_tuple(fit->query, types, shape->count);
}

static bool match_types(const fitting *fit) {
    sy_pattern pattern;
    if (!supplied_pattern(fit, &pattern)) return false;
    uint32_t count = fit->declaration->types.variable_count, bound = 0;
    const sy_type **statics = NULL;
    if (count) {
        statics = sy_heap_allocate(fit->thread, count * sizeof *statics);
        if (!statics) return false;
    }
    const sy_type *signature = call_signature(fit);
    if (!(count ? sy_types_match(fit->query, signature, pattern.type, statics)
                : sy_types_subtype(fit->query, signature, pattern.type))) {
        refuse(fit, SY_REASON_TYPE, (sy_demand){0});
        return true;
    }
    /* The match gave one for each variable that the pattern binds; spread them out. */
    for (uint32_t i = 0; i < count; i++)
        bound += pattern.binds[i];
    for (uint32_t i = count; i-- > 0;)
        statics[i] = pattern.binds[i] ? statics[--bound] : NULL;
    fit->candidate->statics = statics;
    return true;
}

/* A test that cannot pass still leaves a method in a chain, where it may keep a tier from a tie. */
static bool add_test(const fitting *fit, sy_demand demand) {
    sy_candidate *candidate = fit->candidate;
    demand.expected = sy_candidate_type(fit->query, candidate, demand.expected);
    if (!demand.expected) return true;
    sy_certainty certainty = sy_certainty_of(fit->query, demand.known, demand.expected);
    if (certainty == SY_ALWAYS) return true;
    if (certainty == SY_NEVER && !fit->rule->make_chain) {
        refuse(fit, SY_REASON_TYPE, demand);
        return true;
    }
    if (!sy_heap_reserve(fit->thread, &candidate->tests, candidate->test_count,
                         &candidate->test_capacity, sizeof demand))
        return false;
    candidate->tests[candidate->test_count++] = demand;
    return true;
}

static bool add_positional_tests(const fitting *fit) {
    for (uint32_t i = 1; i < fit->shape->count; i++) {
        const sy_type *declared = sy_declaration_parameter(fit->query->known, fit->declaration, i);
        bool is_deferred = i >= fit->declaration->positional_count && defers_rest(fit);
        if ((declared->flags & SY_TYPE_VALUE_DEPENDENT || is_deferred) &&
            !add_test(fit, (sy_demand){i, NULL, declared, fit->shape->types[i]}))
            return false;
    }
    return true;
}

static bool add_keyword_tests(const fitting *fit) {
    const sy_type *keywords = fit->shape->keywords;
    if (!keywords || !fit->rule->selects_by_shape) return true;
    const sy_definition *definition = fit->declaration->definition;
    for (uint32_t i = 0; i < definition->keyword_count; i++) {
        const sy_symbol *name = definition->keywords[i].name;
        int32_t field = sy_field_index(keywords, name);
        if (field >= 0 &&
            !add_test(fit, (sy_demand){0, name, fit->declaration->types.keywords[i],
                                       keywords->data.parameters[1]->data.parameters[field]}))
            return false;
    }
    return true;
}

bool sy_selection_fit(sy_selection *selection, sy_candidate *candidate,
                      const sy_call_shape *shape) {
    fitting fit = {selection->thread,
                   &selection->query,
                   selection->rule,
                   candidate,
                   candidate->method->declaration,
                   shape};
    candidate->misfit = (sy_misfit){0};
    candidate->tests = NULL;
    candidate->test_count = candidate->test_capacity = 0;
    check_arity(&fit);
    if (has_misfit(&fit)) return true;
    if (!match_types(&fit)) return false;
    if (has_misfit(&fit)) return true;
    if (fit.rule->has_containers) check_containers(&fit);
    if (has_misfit(&fit)) return true;
    if (!add_positional_tests(&fit) || !add_keyword_tests(&fit)) return false;
    check_keyword_names(&fit);
    return true;
}
