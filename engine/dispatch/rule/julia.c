/* The julia rule: whole signatures are compared, and keywords take no part. */
#include "engine/dispatch/rule/rules.h"

typedef struct {
    const sy_type *a, *b;
} signature_pair;

/* An extension's methods and the outer function's have different callees, which must not count. */
static signature_pair signatures(sy_query *query, const sy_method *a, const sy_method *b) {
    const sy_table *left = a->declaration->table, *right = b->declaration->table;
    if (left == right || (!left->extends && !right->extends))
        return (signature_pair){a->signature, b->signature};
    return (signature_pair){sy_declaration_arguments(query, a->declaration),
                            sy_declaration_arguments(query, b->declaration)};
}

static bool replaces(sy_query *query, const sy_method *later, const sy_method *earlier) {
    signature_pair pair = signatures(query, later, earlier);
    return sy_types_equal(query, pair.a, pair.b);
}

static bool precedes(sy_query *query, const sy_method *a, const sy_method *b) {
    signature_pair pair = signatures(query, a, b);
    if ((a->signature->flags | b->signature->flags) &
        (SY_TYPE_VALUE_DEPENDENT | SY_TYPE_HAS_PROTOCOL))
        return sy_types_subtype(query, pair.a, pair.b) && !sy_types_subtype(query, pair.b, pair.a);
    return sy_types_more_specific(query, pair.a, pair.b);
}

const sy_rule sy_julia_rule = {.name = "julia", .replaces = replaces, .precedes = precedes};
