/* What calls and definitions cost, read from the engine's counters. */
#include "engine/dispatch/cache/invalidation.h"
#include "tests/dispatch/support.h"

TestSuite(counters, .fini = check_leaks);

/* How many compilations it takes to run `code`. */
static uint64_t compilations_of(sy_engine *engine, const char *code) {
    uint64_t before = statistics_of(engine).compilations;
    run(engine, "%s", code);
    return statistics_of(engine).compilations - before;
}

static uint64_t invalidations_of(sy_engine *engine, const char *code) {
    uint64_t before = statistics_of(engine).invalidations;
    run(engine, "%s", code);
    return statistics_of(engine).invalidations - before;
}

Test(counters, a_second_call_with_the_same_types_compiles_nothing) {
    sy_engine *engine = open_engine(SY_JIT_FULL);
    run(engine, "f(x, y) = 2x + y");
    cr_expect_eq(compilations_of(engine, "f(1, 2)"), 1);
    uint64_t misses = statistics_of(engine).cache_misses;
    cr_expect_eq(compilations_of(engine, "f(3, 4)"), 0);
    cr_expect_eq(statistics_of(engine).cache_misses, misses);
    sy_engine_close(engine);
}

Test(counters, only_what_is_hot_or_asked_for_is_compiled) {
    sy_engine *engine = open_engine(SY_JIT_DEFAULT);
    cr_expect_eq(compilations_of(engine, "f(x, y) = 2x + y; f(1, 2); f(1.5, 2); f(1, 2)"), 0);
    cr_expect_eq(compilations_of(engine, "found = precompile(f, (Int, Float64))"), 1);
    expect_text(engine, "(found, precompile(f, (Int,)), precompile(f, (Real, Int)))",
                "(true, false, false)");
    cr_expect_geq(compilations_of(engine, "for _ in 1:10^6; Base.invokelatest(f, 1, 2); end"), 2);
    run(engine, "precompile(f, (Int, Int))");
    cr_expect_eq(compilations_of(engine, "precompile(f, (Int, Int)); f(1, 2)"), 0);
    sy_engine_close(engine);
}

Test(counters, allocated_tells_what_a_warm_call_costs) {
    sy_engine *engine = open_engine(SY_JIT_DEFAULT);
    run(engine, "triple(x) = (x, 2x, 3x); total(x) = sum(triple(x)); total(1.5); triple(1.5)\n"
                "measure(x) = @allocated triple(x)");
    expect_text(engine, "(@allocated(total(1.5)), measure(1.5), @allocated(zeros(99)) >= 792)",
                "(0, 0, true)");
    sy_engine_close(engine);
}

Test(counters, a_new_tuple_compiles_a_new_specialization) {
    sy_engine *engine = open_engine(SY_JIT_FULL);
    run(engine, "f(x, y) = 2x + y; f(1, 2)");
    cr_expect_eq(compilations_of(engine, "f(1.5, 2)"), 1);
    cr_expect_eq(compilations_of(engine, "f(1, 2); f(1.5, 2)"), 0);
    sy_engine_close(engine);
}

Test(counters, a_site_passes_through_all_three_states) {
    sy_engine *engine = open_engine(SY_JIT_FULL);
    run(engine, "second(x, y) = y");
    sy_value function;
    sy_site *site = NULL;
    cr_assert_eq(sy_global_get(engine, "second", &function), SY_OK);
    cr_assert_eq(sy_site_open(engine, function, NULL, 0, &site), SY_OK);
    sy_site_state state;
    cr_assert_eq(sy_site_inspect(site, &state), SY_OK);
    cr_expect_eq(state, SY_SITE_EMPTY);

    const char *const firsts[] = {"1", "2", "1.5", "true", "Int", "Float64", ":a"};
    const sy_site_state states[] = {SY_SITE_MONOMORPHIC, SY_SITE_MONOMORPHIC, SY_SITE_POLYMORPHIC,
                                    SY_SITE_POLYMORPHIC, SY_SITE_POLYMORPHIC, SY_SITE_MEGAMORPHIC,
                                    SY_SITE_MEGAMORPHIC};
    for (size_t i = 0; i < sizeof states / sizeof *states; i++) {
        sy_value arguments[2] = {[1] = sy_int64(7)}, result;
        cr_assert_eq(sy_engine_evaluate(engine, firsts[i], &arguments[0]), SY_OK);
        cr_assert_eq(sy_site_call(site, arguments, 2, &result), SY_OK);
        sy_statistics before = statistics_of(engine);
        cr_assert_eq(sy_site_call(site, arguments, 2, &result), SY_OK);
        cr_expect_eq(result.as.int64, 7);
        cr_expect_eq(statistics_of(engine).cache_hits, before.cache_hits + 1);
        cr_expect_eq(statistics_of(engine).cache_misses, before.cache_misses);
        cr_assert_eq(sy_site_inspect(site, &state), SY_OK);
        cr_expect_eq(state, states[i], "after %s", firsts[i]);
    }
    sy_site_close(site);
    sy_engine_close(engine);
}

Test(counters, redefining_an_inlined_callee_recompiles_its_callers) {
    sy_engine *engine = open_engine(SY_JIT_FULL);
    run(engine, "inner(x) = x + 1; middle(x) = 2inner(x); outer(x) = middle(x) + 1; other(x) = x\n"
                "outer(1); middle(1); other(1)");
    cr_expect_eq(invalidations_of(engine, "inner(x) = x + 2"), 2);
    cr_expect_eq(compilations_of(engine, "result = outer(1)"), 1);
    cr_expect_eq(compilations_of(engine, "other(1)"), 0);
    expect_text(engine, "result", "7");
    sy_engine_close(engine);
}

Test(counters, a_definition_that_changes_no_answer_recompiles_nothing) {
    sy_engine *engine = open_engine(SY_JIT_FULL);
    run(engine, "@protocol P; struct A end\n"
                "@dispatch raku r; r(x::Is{0}) = 0; r(x::Int) = 1\n"
                "p(x) = 1; p(x::P) = 2\n"
                "f(x::Int) = x + 1; g(x) = f(x) * r(x) + p(x); g(1)");
    const char *const definitions[] = {"h(x) = 1",
                                       "f(x::String) = 0",
                                       "f(x::Real) = 0",
                                       "f(x::Int, y) = 0",
                                       "r(x::String) = 2",
                                       "@implements A P",
                                       "Base.:+(::A, ::A) = 0",
                                       "Base.delete_method(which(f, (String,)))"};
    for (size_t i = 0; i < sizeof definitions / sizeof *definitions; i++) {
        cr_expect_eq(invalidations_of(engine, definitions[i]), 0, "%s", definitions[i]);
        cr_expect_eq(compilations_of(engine, "g(2)"), 0, "after %s", definitions[i]);
    }
    cr_expect_eq(invalidations_of(engine, "@implements Int P"), 1);
    expect_text(engine, "g(2)", "5");
    sy_engine_close(engine);
}

Test(counters, the_log_has_the_cause_and_the_chain_of_an_invalidation) {
    sy_engine *engine = NULL;
    cr_assert_eq(
        sy_engine_open(&(sy_options){.size = sizeof(sy_options), .inspect = true}, &engine), SY_OK);
    run(engine, "inner(x) = 1; outer(x) = inner(x); outer(1); inner(x::Int) = 2");
    uint32_t count = 0;
    const sy_invalidation *log = sy_invalidations(engine, &count);
    cr_assert_eq(count, 1);
    cr_expect_eq(log->cause.kind, SY_CAUSE_DEFINITION);
    cr_expect_str_eq(log->cause.method->name->text, "inner");
    cr_expect_eq(log->world, statistics_of(engine).world);
    cr_expect_str_eq(log->specialization->match->method->name->text, "outer");
    const sy_validity *root = &log->specialization->validity;
    while (root->ended_by)
        root = root->ended_by;
    cr_assert_eq(root->fact, SY_FACT_LOOKUP);
    cr_expect_str_eq(((const sy_lookup *)root)->matches->method->name->text, "inner");
    sy_engine_close(engine);
}
