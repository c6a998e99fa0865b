/*
 * The raku rule: all of a function's methods are sorted into tiers by their
 * nominal types, and a call walks its candidates tier by tier.
 */
#include <stdlib.h>

#include "engine/dispatch/rule/rules.h"
#include "engine/dispatch/table/state.h"

/* The tiers of one list of methods. They depend on no call, so the table keeps the latest. */
typedef struct sy_ranking {
    const sy_validity *protocols;
    uint32_t count;
    struct {
        const sy_method *method;
        uint32_t tier;
    } ranks[];
} sy_ranking;

static bool has_constraint(const sy_known_types *known, const sy_declaration *method,
                           uint32_t position) {
    return sy_declaration_parameter(known, method, position)->flags & SY_TYPE_VALUE_DEPENDENT;
}

static bool is_checked(const sy_known_types *known, const sy_declaration *method) {
    for (uint32_t i = 1; i < method->positional_count; i++)
        if (has_constraint(known, method, i)) return true;
    return method->definition->keyword_count ||
           (method->rest && method->rest->vararg.element != known->any);
}

static const sy_type *nominal_type(sy_query *query, const sy_declaration *method,
                                   uint32_t position) {
    const sy_type *declared = sy_declaration_parameter(query->known, method, position);
    if (!(declared->flags & (SY_TYPE_VALUE_DEPENDENT | SY_TYPE_OPEN))) return declared;
    return sy_declaration_close(query, method, sy_types_nominal(query, declared), NULL);
}

typedef enum { LOSES, TIES, WINS } standing;

static standing compare_at(sy_query *query, const sy_declaration *a, const sy_declaration *b,
                           uint32_t position) {
    const sy_known_types *known = query->known;
    const sy_type *left = nominal_type(query, a, position),
                  *right = nominal_type(query, b, position);
    if (!left || !right || (left != right && left->flags & right->flags & SY_TYPE_CONCRETE))
        return TIES;
    bool below = sy_types_subtype(query, left, right), above = sy_types_subtype(query, right, left);
    if (!below || !above) return below ? WINS : above ? LOSES : TIES;
    bool a_constrains = has_constraint(known, a, position);
    bool b_constrains = has_constraint(known, b, position);
    if ((a_constrains && !b_constrains) || (sy_declaration_is_writable(known, a, position) &&
                                            !sy_declaration_is_writable(known, b, position)))
        return WINS;
    return b_constrains && !a_constrains ? LOSES : TIES;
}

static bool is_narrower(sy_query *query, const sy_method *left, const sy_method *right) {
    const sy_declaration *a = left->declaration, *b = right->declaration;
    if (a->positional_count != b->positional_count && a->required_count != b->required_count)
        return b->rest && !a->rest;
    bool wins = false;
    for (uint32_t i = 1; i < a->positional_count && i < b->positional_count; i++) {
        standing here = compare_at(query, a, b, i);
        if (here == LOSES) return false;
        wins |= here == WINS;
    }
    if (wins) return true;
    if (!a->rest != !b->rest) return b->rest != NULL;
    return is_checked(query->known, a) && !is_checked(query->known, b);
}

/* A relation among `count` methods, as a row of bits for each. */
typedef struct {
    uint64_t *bits;
    size_t row_size;
} relation;

static bool relates(relation among, uint32_t a, uint32_t b) {
    return among.bits[a * among.row_size + b / 64] >> b % 64 & 1;
}

static void relate(relation among, uint32_t a, uint32_t b) {
    among.bits[a * among.row_size + b / 64] |= UINT64_C(1) << b % 64;
}

static void close_transitively(relation among, uint32_t count) {
    for (uint32_t via = 0; via < count; via++)
        for (uint32_t from = 0; from < count; from++)
            if (relates(among, from, via))
                for (size_t word = 0; word < among.row_size; word++)
                    among.bits[from * among.row_size + word] |=
                        among.bits[via * among.row_size + word];
}

/* A method's tier is the length of the longest path to it, over relations on no cycle. */
static void assign_tiers(sy_ranking *ranking, relation narrower, relation reaches) {
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t a = 0; a < ranking->count; a++)
            for (uint32_t b = 0; b < ranking->count; b++)
                if (relates(narrower, a, b) && !relates(reaches, b, a) &&
                    ranking->ranks[b].tier <= ranking->ranks[a].tier) {
                    ranking->ranks[b].tier = ranking->ranks[a].tier + 1;
                    changed = true;
                }
    }
}

static sy_ranking *rank(sy_selection *selection) {
    sy_thread *thread = selection->thread;
    uint32_t count = selection->count;
    size_t row_size = count / 64 + 1, size = count * row_size;
    sy_ranking *ranking =
        sy_heap_allocate(thread, sizeof *ranking + count * sizeof *ranking->ranks);
    uint64_t *bits = ranking ? sy_heap_allocate_bytes(thread, 2 * size * sizeof *bits) : NULL;
    if (!bits) return NULL;
    ranking->protocols = sy_protocols_validity(thread);
    ranking->count = count;
    relation narrower = {bits, row_size}, reaches = {bits + size, row_size};
    for (uint32_t a = 0; a < count; a++) {
        const sy_method *method = ranking->ranks[a].method = selection->candidates[a].method;
        for (uint32_t b = 0; b < count; b++)
            if (a != b && is_narrower(&selection->query, method, selection->candidates[b].method)) {
                relate(narrower, a, b);
                relate(reaches, a, b);
            }
    }
    close_transitively(reaches, count);
    assign_tiers(ranking, narrower, reaches);
    return sy_query_check(thread, &selection->query) ? ranking : NULL;
}

static bool is_ranking_of(const sy_ranking *ranking, const sy_selection *selection) {
    if (!ranking || ranking->count != selection->count ||
        ranking->protocols != sy_protocols_validity(selection->thread))
        return false;
    for (uint32_t i = 0; i < ranking->count; i++)
        if (ranking->ranks[i].method != selection->candidates[i].method) return false;
    return true;
}

static int compare_in_chain(const void *left, const void *right) {
    const sy_candidate *a = left, *b = right;
    if (a->tier != b->tier) return a->tier < b->tier ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

/* The one that stands for a tier of several unchecked candidates, or NULL if they are tied. */
static const sy_candidate *break_tie(const sy_candidate *tier, uint32_t count) {
    const sy_candidate *marked = NULL, *fixed = NULL;
    uint32_t marked_count = 0, fixed_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        const sy_declaration *method = tier[i].method->declaration;
        if (method->definition->is_default) {
            marked = &tier[i];
            marked_count++;
        }
        if (!method->rest && method->required_count == method->positional_count) {
            fixed = &tier[i];
            fixed_count++;
        }
    }
    return marked_count == 1 ? marked : fixed_count == 1 ? fixed : NULL;
}

static void settle_tier(const sy_known_types *known, sy_candidate *tier, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (is_checked(known, tier[i].method->declaration)) return;
    const sy_candidate *chosen = count > 1 ? break_tie(tier, count) : tier;
    for (uint32_t i = 0; i < count; i++) {
        tier[i].is_tied = !chosen;
        if (chosen && chosen != &tier[i]) tier[i].misfit.reason = SY_REASON_OUTRANKED;
    }
}

static bool make_chain(sy_selection *selection) {
    if (!selection->count) return true;
    sy_table *table = selection->table;
    if (!is_ranking_of(table->ranking, selection)) table->ranking = rank(selection);
    if (!table->ranking) return false;
    sy_candidate *candidates = selection->candidates;
    for (uint32_t i = 0; i < selection->count; i++)
        candidates[i].tier = table->ranking->ranks[i].tier;
    sy_selection_drop_misfits(selection);
    qsort(candidates, selection->count, sizeof *candidates, compare_in_chain);
    for (uint32_t start = 0, end = 0; start < selection->count; start = end) {
        while (end < selection->count && candidates[end].tier == candidates[start].tier)
            end++;
        settle_tier(selection->query.known, candidates + start, end - start);
    }
    sy_selection_drop_misfits(selection);
    return true;
}

static bool replaces(sy_query *query, const sy_method *later, const sy_method *earlier) {
    return sy_declarations_agree(query, later->declaration, earlier->declaration);
}

const sy_rule sy_raku_rule = {.name = "raku",
                              .selects_by_shape = true,
                              .has_containers = true,
                              .replaces = replaces,
                              .precedes = is_narrower,
                              .make_chain = make_chain};
