/*
 * The pointwise rule of PLOT: parameters are compared in pairs, and a pair of
 * unrelated types is no obstacle. The order is not transitive.
 */
#include "engine/dispatch/rule/rules.h"

typedef struct {
    sy_query *query;
    const sy_declaration *a, *b;
    bool wins, loses;
} comparison;

static void compare(comparison *pairs, const sy_type *in_a, const sy_type *in_b) {
    sy_query *query = pairs->query;
    const sy_type *a = sy_declaration_close(query, pairs->a, in_a, NULL);
    const sy_type *b = sy_declaration_close(query, pairs->b, in_b, NULL);
    bool below = sy_types_subtype(query, a, b), above = sy_types_subtype(query, b, a);
    pairs->wins |= below && !above;
    pairs->loses |= above && !below;
}

/* A parameter that a method lacks counts as Any. */
static const sy_type *positional(const sy_type *any, const sy_declaration *method, uint32_t index) {
    return index < method->positional_count ? method->types.parameters[index] : any;
}

static const sy_type *rest(const sy_type *any, const sy_declaration *method) {
    return method->rest ? method->rest->vararg.element : any;
}

static const sy_type *keyword(const sy_type *any, const sy_declaration *method,
                              const sy_symbol *name) {
    int32_t index = sy_declaration_keyword(method, name);
    return index < 0 ? any : method->types.keywords[index];
}

static void compare_keywords(comparison *pairs, const sy_definition *names) {
    const sy_type *any = pairs->query->known->any;
    for (uint32_t i = 0; i < names->keyword_count; i++) {
        const sy_symbol *name = names->keywords[i].name;
        compare(pairs, keyword(any, pairs->a, name), keyword(any, pairs->b, name));
    }
}

static bool precedes(sy_query *query, const sy_method *left, const sy_method *right) {
    const sy_declaration *a = left->declaration, *b = right->declaration;
    const sy_type *any = query->known->any;
    comparison pairs = {.query = query, .a = a, .b = b};
    for (uint32_t i = 1; i < a->positional_count || i < b->positional_count; i++)
        compare(&pairs, positional(any, a, i), positional(any, b, i));
    compare(&pairs, rest(any, a), rest(any, b));
    compare_keywords(&pairs, a->definition);
    compare_keywords(&pairs, b->definition);
    return pairs.wins && !pairs.loses;
}

static bool replaces(sy_query *query, const sy_method *later, const sy_method *earlier) {
    return sy_declarations_agree(query, later->declaration, earlier->declaration);
}

const sy_rule sy_pointwise_rule = {
    .name = "pointwise", .selects_by_shape = true, .replaces = replaces, .precedes = precedes};
