/* Call sites, what their calls compile, worlds, and C function pointers. */
#include "tests/api/support.h"

#include <math.h>
#include <stdlib.h>

ENGINE_SUITE(calls);

Test(calls, each_tuple_of_types_is_compiled_once) {
    sy_site *site = open_site("f(x, y) = 2x + y; f");
    uint64_t before = statistics().compilations;
    expect_integer(call(site, VALUES(sy_int64(2), sy_int64(3))), 7);
    sy_statistics first = statistics();
    cr_assert_gt(first.compilations, before);

    expect_integer(call(site, VALUES(sy_int64(5), sy_int64(1))), 11);
    sy_statistics second = statistics();
    cr_assert_eq(second.compilations, first.compilations);
    cr_assert_eq(second.cache_misses, first.cache_misses);
    cr_assert_eq(second.cache_hits, first.cache_hits + 1);

    expect_float(call(site, VALUES(sy_float64(0.25), sy_int64(3))), 3.5);
    cr_assert_gt(statistics().compilations, second.compilations);
}

Test(calls, a_redefinition_recompiles_its_callers_and_nothing_else) {
    sy_site *site = open_site("inner(x::Int) = x + 1; middle(x) = 2inner(x); outer(x) = middle(x)");
    expect_integer(call(site, VALUES(sy_int64(1))), 4);

    evaluate("inner(x::String) = 0; unrelated(x) = x");
    sy_statistics before = statistics();
    expect_integer(call(site, VALUES(sy_int64(1))), 4);
    cr_assert_eq(statistics().compilations, before.compilations);

    evaluate("inner(x::Int) = x + 10");
    cr_assert_gt(statistics().invalidations, before.invalidations);
    before = statistics();
    expect_integer(call(site, VALUES(sy_int64(1))), 22);
    cr_assert_gt(statistics().compilations, before.compilations);
}

static sy_site_state state_of(sy_site *site) {
    sy_site_state state;
    OK(sy_site_inspect(site, &state));
    return state;
}

Test(calls, a_site_passes_through_every_state) {
    sy_site *site = open_site("x -> sizeof(x)");
    cr_assert_eq(state_of(site), SY_SITE_EMPTY);
    expect_integer(call(site, VALUES(sy_int64(0))), 8);
    cr_assert_eq(state_of(site), SY_SITE_MONOMORPHIC);
    expect_integer(call(site, VALUES(sy_bool(true))), 1);
    cr_assert_eq(state_of(site), SY_SITE_POLYMORPHIC);
    for (uint32_t kind = SY_VALUE_INT8; kind <= SY_VALUE_UINT64; kind++)
        expect_integer(call(site, VALUES({.kind = kind})), 1 << (kind - SY_VALUE_INT8) % 4);
    cr_assert_eq(state_of(site), SY_SITE_MEGAMORPHIC);
    sy_site_close(site);
}

Test(calls, numbers_pass_without_allocation) {
    sy_site *site = open_site("(x, y) -> x * y + 1");
    sy_value arguments[] = {sy_float64(0), sy_int64(1)};
    call(site, arguments, 2);
    sy_statistics before = statistics();
    for (int i = 0; i < 100000; i++)
        OK(sy_site_call(site, arguments, 2, &arguments[0]));
    expect_float(arguments[0], 100000);
    cr_assert_eq(statistics().memory_in_use, before.memory_in_use);
}

Test(calls, any_number_of_arguments) {
    sy_site *site = open_site("(xs...) -> length(xs) + sum(xs; init = 0)");
    sy_value ones[20];
    for (int count = 0; count < 20; count++) {
        ones[count] = sy_int64(1);
        expect_integer(call(site, ones, (size_t)count), 2 * count);
    }
}

Test(calls, keywords_follow_the_positional_arguments) {
    sy_value function = evaluate("scale(x; by = 2, plus = 0) = by * x + plus; scale");
    sy_site *site;
    OK(sy_site_open(engine, function, (const char *[]){"plus", "by"}, 2, &site));
    expect_integer(call(site, VALUES(sy_int64(5), sy_int64(1), sy_int64(3))), 16);
    expect_float(call(site, VALUES(sy_int64(5), sy_float64(0.5), sy_int64(3))), 15.5);
    REFUSED(sy_site_call(site, VALUES(sy_int64(5)), NULL));
    OK(sy_site_open(engine, function, (const char *[]){"minus"}, 1, &site));
    FAILS(SY_ERROR_NO_METHOD, sy_site_call(site, VALUES(sy_int64(5), sy_int64(1)), NULL));
    REFUSED(sy_site_open(engine, function, (const char *[]){"by", "by"}, 2, &site));
}

/* Worlds */

Test(calls, a_pinned_world_outlasts_redefinitions) {
    sy_site *site = open_site("rate() = 0; price(x) = x + rate()");
    sy_pin *pin;
    OK(sy_pin_open(engine, &pin));
    evaluate("for i in 1:200; @eval rate() = $i; Base.invokelatest(price, 1); end");
    OK(sy_engine_collect(engine));
    expect_integer(call(site, VALUES(sy_int64(1))), 201);

    OK(sy_pin_select(engine, pin));
    sy_pin_close(pin);
    expect_integer(evaluate("for i in 1:200; @eval rate() = -$i; end; price(1)"), -199);
    OK(sy_engine_collect(engine));
    expect_integer(call(site, VALUES(sy_int64(1))), 1);
    expect_float(call(site, VALUES(sy_float64(1))), 1);

    OK(sy_pin_select(engine, NULL));
    expect_integer(call(site, VALUES(sy_int64(1))), -199);
}

Test(calls, a_failed_transaction_leaves_the_old_definitions) {
    sy_site *site = open_site("base() = 1; total(x) = base() + x");
    sy_program program = {.size = sizeof program,
                          .text = "base() = 100; total(x::Int) = -1; struct Fresh end\n"
                                  "total(1) == -1 && error(\"second thoughts\")",
                          .is_transaction = true};
    FAILS(SY_ERROR_THROWN, sy_engine_load(engine, &program, NULL));
    expect_integer(call(site, VALUES(sy_int64(1))), 2);
    cr_assert_not(evaluate("@isdefined Fresh").as.boolean);

    program.text = "base() = 100; struct Fresh; field; end";
    OK(sy_engine_load(engine, &program, NULL));
    expect_integer(call(site, VALUES(sy_int64(1))), 101);
}

/* Function pointers */

static sy_any_function *open_pointer(const char *function, const char *result,
                                     const sy_pointer_parameter *parameters, size_t count) {
    sy_pointer *pointer;
    OK(sy_pointer_open(engine, evaluate(function), parameters, count, evaluate(result), &pointer));
    return sy_pointer_address(pointer);
}

Test(calls, a_pointer_reports_an_error_that_follows_a_loop) {
    evaluate("figures(n) = (k = 0; while n != 0; n = div(n, 10); k += 1; end; k);"
             "@noinline fail(k) = throw(DomainError(k)); hidden = Any[figures]");
    const char *const functions[] = {
        "n -> (n > 99 && fail(figures(n)); 2n)",
        "n -> (n > 99 && (while n > 0; n = div(n, 3); end; fail(n)); 2n)",
        "n -> (n > 99 && fail(hidden[1](n)); 2n)"};
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        int64_t (*function)(int64_t) = (int64_t (*)(int64_t))open_pointer(
            functions[i], "Int64", &(sy_pointer_parameter){.type = evaluate("Int64")}, 1);
        cr_assert_eq(function(21), 42);
        cr_assert_eq(function(12345), 0);
        cr_assert_str_eq(sy_error_last(engine)->type, "DomainError");
    }
}

static void follow_redefinitions(void) {
    sy_pointer_parameter parameters[] = {{.type = evaluate("Float64")}, {.type = evaluate("Int8")}};
    double (*function)(double, int8_t) =
        (double (*)(double, int8_t))open_pointer("f(x, n) = x * n; f", "Float64", parameters, 2);
    cr_assert_eq(function(1.5, -2), -3);
    evaluate("f(x, n) = n");
    OK(sy_engine_collect(engine));
    cr_assert_eq(function(1.5, -2), -2);
    cr_assert_null(sy_error_last(engine));

    evaluate("f(x, n) = sqrt(x)");
    cr_assert(isnan(function(-1, 0)));
    cr_assert_eq(function(4, 0), 2);
    cr_assert_str_eq(sy_error_last(engine)->type, "DomainError");
    evaluate("f(x, n) = \"text\"");
    cr_assert(isnan(function(4, 0)));
    cr_assert_eq(sy_error_last(engine)->status, SY_ERROR_NO_METHOD);
}

Test(calls, a_pointer_follows_redefinitions_and_reports_errors) {
    follow_redefinitions();
    reopen_engine((sy_options){.jit = SY_JIT_OFF});
    follow_redefinitions();
}

Test(calls, a_pointer_serves_qsort) {
    sy_pointer_parameter element = {evaluate("Float64"), SY_PASS_POINTER};
    int (*compare)(const void *, const void *) = (int (*)(const void *, const void *))open_pointer(
        "(a, b) -> cmp(abs(a), abs(b))", "Int32", (sy_pointer_parameter[]){element, element}, 2);
    double numbers[] = {3, -1, -4, 2};
    qsort(numbers, 4, sizeof *numbers, compare);
    cr_assert(numbers[0] == -1 && numbers[1] == 2 && numbers[2] == 3 && numbers[3] == -4);
    cr_assert_null(sy_error_last(engine));
    cr_assert_eq(compare(NULL, numbers), 0);
    cr_assert_eq(sy_error_last(engine)->status, SY_ERROR_ARGUMENT);
}

Test(calls, a_pointer_may_ignore_arguments_and_return_nothing) {
    sy_pointer_parameter parameters[] = {{.passing = SY_PASS_IGNORED}, {.type = evaluate("Bool")}};
    void (*note)(void *, bool) = (void (*)(void *, bool))open_pointer(
        "const notes = Bool[]; x -> push!(notes, x)", "Nothing", parameters, 2);
    note(NULL, true);
    note(NULL, false);
    expect_shown(evaluate("notes"), "Bool[1, 0]");
}
