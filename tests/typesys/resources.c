/* Limits, memory and threads. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/typesys/fixture.h"
#include "typesys/limits.h"

TestSuite(resources, .init = open_examples, .fini = close_examples);

static const sy_type *repeat(const sy_type *element, int64_t count) {
    sy_query *query = &in->query;
    const sy_type *rest = sy_types_vararg(query, element, sy_types_integer(query, count));
    return sy_types_tuple(query, &rest, 1);
}

static const sy_type *nest(const sy_type *inner, int depth) {
    while (depth-- > 0)
        inner = sy_types_tuple(&in->query, &inner, 1);
    return inner;
}

Test(resources, many_unions_need_not_be_split) {
    const sy_type *left = repeat(type("Union{Int64, Nothing}"), 200);
    static const char *const above[] = {"Tuple{Vararg{Union{Real, Nothing}}}",
                                        "Tuple{Vararg{Union{T, Nothing}}} where T",
                                        "Union{Tuple{Int64, Vararg}, Tuple{Nothing, Vararg}}"};
    for (size_t index = 0; index < COUNT_OF(above); index++)
        cr_expect(sy_types_subtype(&in->query, left, type(above[index])), "%s", above[index]);
    cr_expect_not(sy_types_subtype(&in->query, left, type("Tuple{Vararg{T}} where T")));
    cr_expect_eq(in->query.fault, SY_FAULT_NONE);
}

/* Seating 13 guests at 12 tables puts two together, but only trying every seating shows it. */
Test(resources, an_exploding_question_ends_at_the_work_limit) {
    enum { GUESTS = 13, TABLES = 12 };
    sy_query *query = &in->query;
    const sy_type *tables[TABLES], *crowded = query->known->bottom, *seats[GUESTS];
    for (int table = 0; table < TABLES; table++)
        tables[table] = nest(query->known->int64, table);
    for (int table = 0; table < TABLES; table++)
        for (int pair = 0; pair < GUESTS * GUESTS; pair++) {
            if (pair / GUESTS >= pair % GUESTS) continue;
            for (int seat = 0; seat < GUESTS; seat++)
                seats[seat] = seat == pair / GUESTS || seat == pair % GUESTS ? tables[table]
                                                                             : query->known->any;
            crowded = sy_types_union(
                query, (const sy_type *[]){crowded, sy_types_tuple(query, seats, GUESTS)}, 2);
        }
    cr_assert(crowded);
    cr_expect_not(
        sy_types_subtype(query, repeat(sy_types_union(query, tables, TABLES), GUESTS), crowded));
    cr_expect_eq(query->fault, SY_FAULT_LIMIT);
    cr_expect(strstr(query->message, "work limit"));
    cr_expect(sy_types_subtype(query, type("Box{Int64}"), type("Store{<:Real}")));
}

Test(resources, depth_and_length_are_limited) {
    cr_expect(nest(type("Int64"), SY_TYPE_DEPTH_LIMIT - 1));
    cr_expect_null(nest(type("Int64"), SY_TYPE_DEPTH_LIMIT));
    cr_expect_eq(in->query.fault, SY_FAULT_LIMIT);
    expect_refused("NTuple{9223372036854775807, Int64}", SY_FAULT_LIMIT, "longer than the limit");
}

Test(resources, recursion_respects_the_stack_limit) {
    const sy_type *left = nest(type("Int64"), 1000), *right = nest(type("Real"), 1000);
    cr_expect(sy_types_subtype(&in->query, left, right));
    in->query.stack_limit = (uintptr_t)__builtin_frame_address(0) - 16 * 1024;
    cr_expect_not(sy_types_subtype(&in->query, left, right));
    cr_expect_eq(in->query.fault, SY_FAULT_STACK);
}

/* Forms, relates and prints types large enough to leave the scratch lists' first homes. */
static bool exercise(reader *own) {
    sy_query *query = &own->query;
    const sy_type *left =
        reader_type(own, "Tuple{Box{Store{<:Real}}, Vararg{Union{Box{Int64}, Int64}, 11}}");
    const sy_type *right =
        reader_type(own, "Tuple{Store{S}, Vararg{Union{Store{T}, T}, N}} where {S, T, N}");
    const sy_type *other = reader_type(own, "Tuple{Box, Vararg{T, 11}} where T");
    const sy_type *statics[3];
    if (!sy_types_match(query, left, right, statics) || !sy_types_more_specific(query, left, right))
        return false;
    const sy_type *common = sy_types_intersect(query, left, other);
    const sy_type *joined = sy_types_join(query, common, reader_type(own, "Tuple{Box{Int64}}"));
    return joined &&
           strcmp(reader_show(own, joined), "Tuple{Box, Vararg{Union{Int64, Box{Int64}}}}") == 0 &&
           statics[1] == query->known->int64;
}

typedef struct {
    size_t calls, failing_call, bytes;
} ledger;

static void *reallocate_counting(void *data, void *block, size_t old_size, size_t size) {
    ledger *account = data;
    if (size > 0 && ++account->calls == account->failing_call) return NULL;
    account->bytes += size - old_size;
    if (size > 0) return realloc(block, size);
    free(block);
    return NULL;
}

Test(resources, every_allocation_may_fail) {
    for (size_t failing = 1;; failing++) {
        ledger account = {.failing_call = failing};
        reader *own = reader_open(reallocate_counting, &account);
        if (own && reader_declare(own, reader_examples)) {
            bool done = exercise(own);
            cr_assert_eq(own->query.fault, done ? SY_FAULT_NONE : SY_FAULT_MEMORY, "allocation %zu",
                         failing);
            cr_assert_eq(done, account.calls < failing);
            if (!done) cr_assert(exercise(own), "unusable after allocation %zu", failing);
        }
        reader_close(own);
        cr_assert_eq(account.bytes, 0);
        if (account.calls < failing) break;
    }
}

Test(resources, repeating_a_question_makes_nothing_new) {
    ledger account = {0};
    reader *own = reader_open(reallocate_counting, &account);
    cr_assert(own && reader_declare(own, reader_examples) && exercise(own));
    size_t bytes = account.bytes;
    for (int turn = 0; turn < 500; turn++)
        cr_assert(exercise(own));
    cr_expect_eq(account.bytes, bytes);
    reader_close(own);
}

enum { THREAD_COUNT = 4, TYPES_PER_THREAD = 2000 };

typedef struct {
    reader *own;
    bool respells, exercised;
    const sy_type *made[TYPES_PER_THREAD];
} worker;

static void *make_types(void *data) {
    worker *self = data;
    for (int index = 0; index < TYPES_PER_THREAD; index++) {
        char text[80];
        (void)snprintf(text, sizeof text, "Duo{Val{%d}, %s}", index,
                       self->respells ? "Box{S} where S<:Real" : "Box{<:Real}");
        self->made[index] = reader_type(self->own, text);
    }
    self->exercised = exercise(self->own);
    return NULL;
}

Test(resources, threads_agree_on_interned_types) {
    static worker workers[THREAD_COUNT];
    pthread_t threads[THREAD_COUNT];
    for (int index = 0; index < THREAD_COUNT; index++) {
        workers[index].own = reader_copy(in);
        workers[index].respells = index % 2;
        cr_assert(workers[index].own);
        cr_assert_eq(pthread_create(&threads[index], NULL, make_types, &workers[index]), 0);
    }
    for (int index = 0; index < THREAD_COUNT; index++) {
        cr_assert_eq(pthread_join(threads[index], NULL), 0);
        cr_expect(workers[index].exercised && workers[index].made[0]);
        cr_expect_arr_eq(workers[index].made, workers[0].made, sizeof workers[0].made);
        free(workers[index].own);
    }
}
