/*
 * Seeded property tests: the laws of the relations, over every pair and triple
 * of a pool of random signatures.
 *
 * Each pool varies a few shapes, so that its types are often related. Kinds
 * stay out of it: Julia's `Type{X} <: typeof(X)` is known not to be transitive.
 */
#include <stdio.h>
#include <string.h>

#include "tests/typesys/fixture.h"

#ifndef SEED_COUNT
#define SEED_COUNT 40
#endif

enum { POOL_SIZE = 60 };

typedef struct {
    uint64_t state;
    char text[512];
} generator;

static size_t draw(generator *random, size_t count) {
    random->state = random->state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (size_t)(random->state >> 33) % count;
}

#define DRAW(random, choices) (choices)[draw(random, COUNT_OF(choices))]

/* Appends `pattern`, with a random type for each "?". */
static void expand(generator *random, const char *pattern, int depth, bool has_variables) {
    static const char *const plain[] = {"Int64", "Int64",  "Bool", "Integer",
                                        "Real",  "String", "Any"};
    static const char *const variables[] = {"T", "T", "S"};
    static const char *const compounds[] = {"Box{?}",     "Store{?}",        "Box{<:?}",
                                            "Store{>:?}", "Union{?, ?}",     "Tuple{?, ?}",
                                            "Duo{?, ?}",  "Tuple{Vararg{?}}"};
    for (; *pattern; pattern++) {
        size_t length = strlen(random->text);
        if (*pattern != '?')
            (void)snprintf(random->text + length, sizeof random->text - length, "%c", *pattern);
        else if (depth > 0 && draw(random, 3) == 0)
            expand(random, DRAW(random, compounds), depth - 1, has_variables);
        else
            expand(random,
                   has_variables && draw(random, 2) ? DRAW(random, variables) : DRAW(random, plain),
                   0, false);
    }
}

static struct {
    const sy_type *types[POOL_SIZE];
    generator sources[POOL_SIZE];
    bool below[POOL_SIZE][POOL_SIZE];
} pool;

static void fill_pool(uint64_t seed) {
    static const char *const shapes[] = {"Tuple{?, ?}",        "Tuple{Box{?}, ?}",
                                         "Tuple{Store{?}, ?}", "Tuple{?, Vararg{?}}",
                                         "Tuple{?, ?, ?}",     "Tuple{?, Tuple{?, ?}}"};
    static const char *const clauses[] = {" where {T, S}", " where {T<:Real, S}",
                                          " where {T, S<:Integer}"};
    generator random = {.state = seed};
    const char *common = DRAW(&random, shapes);
    for (int index = 0; index < POOL_SIZE; index++) {
        random.text[0] = '\0';
        expand(&random, draw(&random, 4) ? common : DRAW(&random, shapes), index % 3, index % 2);
        expand(&random, DRAW(&random, clauses), 0, false);
        pool.sources[index] = random;
        pool.types[index] = type(random.text);
    }
    for (int left = 0; left < POOL_SIZE; left++)
        for (int right = 0; right < POOL_SIZE; right++)
            pool.below[left][right] =
                sy_types_subtype(&in->query, pool.types[left], pool.types[right]);
}

/* `check` returns how many cases it examined, so that a pool of unrelated types is noticed. */
static void for_all_pairs(size_t (*check)(int left, int right)) {
    size_t examined = 0;
    for (uint64_t seed = 1; seed <= SEED_COUNT; seed++) {
        fill_pool(seed);
        for (int left = 0; left < POOL_SIZE; left++)
            for (int right = 0; right < POOL_SIZE; right++)
                examined += check(left, right);
        cr_assert_eq(in->query.fault, SY_FAULT_NONE, "%s", in->query.message);
    }
    cr_expect_geq(examined, SEED_COUNT * POOL_SIZE);
}

static void report(const char *law, int first, int second, int third) {
    cr_expect_fail("%s: %s | %s | %s", law, pool.sources[first].text, pool.sources[second].text,
                   pool.sources[third].text);
}

TestSuite(laws, .init = open_examples, .fini = close_examples);

/* A copy with other names, since a type is below itself by its address alone. */
static size_t check_reflexive(int left, int right) {
    if (left != right) return 0;
    generator renamed = pool.sources[left];
    for (char *at = renamed.text; *at; at++)
        if ((*at == 'T' || *at == 'S') && (at[1] < 'a' || at[1] > 'z')) *at = (char)(*at + 2);
    if (!sy_types_equal(&in->query, pool.types[left], type(renamed.text)))
        report("not reflexive", left, left, left);
    return 1;
}

Test(laws, subtyping_is_reflexive) {
    for_all_pairs(check_reflexive);
}

static size_t check_transitive(int left, int right) {
    size_t examined = 0;
    for (int middle = 0; middle < POOL_SIZE; middle++) {
        if (middle == left || middle == right || !pool.below[left][middle] ||
            !pool.below[middle][right])
            continue;
        examined++;
        if (!pool.below[left][right]) report("not transitive", left, middle, right);
    }
    return examined;
}

Test(laws, subtyping_is_transitive) {
    for_all_pairs(check_transitive);
}

static size_t check_intersection(int left, int right) {
    if (pool.below[left][right] || pool.below[right][left]) return 0;
    const sy_type *common = sy_types_intersect(&in->query, pool.types[left], pool.types[right]);
    size_t examined = 0;
    for (int witness = 0; witness < POOL_SIZE; witness++) {
        if (!pool.below[witness][left] || !pool.below[witness][right]) continue;
        examined++;
        if (!sy_types_subtype(&in->query, pool.types[witness], common))
            report("the intersection misses a subtype", left, right, witness);
    }
    return examined;
}

Test(laws, an_intersection_holds_every_common_subtype) {
    for_all_pairs(check_intersection);
}

static size_t check_antisymmetric(int left, int right) {
    if (!sy_types_more_specific(&in->query, pool.types[left], pool.types[right])) return 0;
    if (sy_types_more_specific(&in->query, pool.types[right], pool.types[left]))
        report("each is more specific", left, right, left);
    return 1;
}

Test(laws, specificity_is_antisymmetric) {
    for_all_pairs(check_antisymmetric);
}

static size_t check_join(int left, int right) {
    const sy_type *joined = sy_types_join(&in->query, pool.types[left], pool.types[right]);
    if (!sy_types_subtype(&in->query, pool.types[left], joined) ||
        !sy_types_subtype(&in->query, pool.types[right], joined))
        report("the join misses an operand", left, right, left);
    return 1;
}

Test(laws, a_join_holds_both_operands) {
    for_all_pairs(check_join);
}
