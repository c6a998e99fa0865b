/* Worlds: how they advance, which stay callable, transactions, and what is freed. */
#include <stdlib.h>

#include "engine/dispatch/cache/policy.h"
#include "tests/dispatch/support.h"

TestSuite(worlds, .fini = check_leaks);

Test(worlds, each_definition_advances_the_world_by_one) {
    sy_engine *engine = open_engine(SY_JIT_OFF);
    run(engine, "@protocol P");
    const char *const changes[] = {"f(x) = 1", "f(x) = 2", "f(x, y = 1, z = 2; k = 3) = 4",
                                   "Base.delete_method(which(f, (Int,)))", "@implements Int P"};
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
        uint64_t before = statistics_of(engine).world;
        run(engine, "%s", changes[i]);
        cr_expect_eq(statistics_of(engine).world, before + 1, "%s", changes[i]);
    }
    uint64_t before = statistics_of(engine).world;
    run(engine, "sum(sort([3.0, 1.0])) + 1 // 2");
    cr_expect_eq(statistics_of(engine).world, before, "loading the prelude defines nothing new");
    sy_engine_close(engine);
}

static uint64_t memory_after_redefinitions(sy_engine *engine, int count) {
    for (int i = 0; i < count; i++)
        run(engine, "f(x, y = 1) = x + y + %d; g(1) == %d || error(\"stale\")", i, i + 2);
    cr_assert_eq(sy_engine_collect(engine), SY_OK);
    return statistics_of(engine).memory_in_use;
}

static void expect_flat_memory(sy_jit_level jit, int count) {
    sy_engine *engine = open_engine(jit);
    run(engine, "f(x) = -1; g(x) = f(x); seen = Base.get_world_counter()");
    uint64_t warm = memory_after_redefinitions(engine, 300);
    uint64_t later = memory_after_redefinitions(engine, count);
    cr_expect_lt(later, warm + (1 << 20), "grew from %lu to %lu", warm, later);
    expect_text(engine, "Base.invoke_in_world(seen, g, 1)", "-1");
    cr_expect_eq(sy_engine_evaluate(engine, "Base.invoke_in_world(seen + 5, g, 1)", NULL),
                 SY_ERROR_THROWN);
    cr_expect_str_eq(sy_error_last(engine)->type, "ArgumentError");
    sy_engine_close(engine);
}

Test(worlds, interpreted_redefinitions_leave_memory_flat) {
    expect_flat_memory(SY_JIT_OFF, 10000);
}

Test(worlds, compiled_redefinitions_leave_memory_flat) {
    expect_flat_memory(SY_JIT_FULL, 1500);
}

Test(worlds, a_running_frame_keeps_its_methods_through_reclamation) {
    sy_engine *engine = open_engine(SY_JIT_OFF);
    run(engine, "f(x) = 0\n"
                "function churn()\n"
                "    for i in 1:1000; @eval f(x) = $i; Base.invokelatest(f, 1); end\n"
                "    f(\"first called now\")\n"
                "end");
    expect_text(engine, "churn()", "0");
    expect_text(engine, "f(1)", "1000");
    sy_engine_close(engine);
}

static sy_status transact(sy_engine *engine, const char *text) {
    sy_program program = {
        .size = sizeof program, .name = "change", .text = text, .is_transaction = true};
    return sy_engine_load(engine, &program, NULL);
}

Test(worlds, a_failed_transaction_leaves_the_old_definitions) {
    sy_engine *engine = open_engine(SY_JIT_FULL);
    run(engine, "@protocol P; f(x, y = 0) = 1; h(x) = 2; p(x) = 3; p(x::P) = 4\n"
                "all_three() = (f(1), h(1), p(1), 1 isa P)");
    expect_text(engine, "all_three()", "(1, 2, 3, false)");
    cr_expect_eq(transact(engine, "f(x, y = 0) = 10; f(x, y = 0) = 11; h(x::Int) = 12\n"
                                  "Base.delete_method(which(h, (Any,))); @implements Int P\n"
                                  "inside = all_three(); error(\"stop\")"),
                 SY_ERROR_THROWN);
    cr_expect_str_eq(sy_error_last(engine)->message, "stop");
    expect_text(engine, "all_three()", "(1, 2, 3, false)");
    expect_text(engine, "length(methods(h))", "1");
    cr_expect_eq(transact(engine, "f(x, y = 0) = 20; @implements Int P"), SY_OK);
    expect_text(engine, "all_three()", "(20, 2, 4, true)");
    sy_engine_close(engine);
}

Test(worlds, past_its_limit_a_method_gains_no_specializations) {
    sy_engine *engine = open_engine(SY_JIT_OFF);
    run(engine,
        "number(::Val{n}) where {n} = n\n"
        "function total(count); sum = 0; for n in 1:count; sum += number(Val{n}()); end; sum; end\n"
        "kept = [Val{n}() for n in 1:%d]; total(length(kept))",
        SY_SPECIALIZATION_LIMIT + 100);
    uint64_t misses = statistics_of(engine).cache_misses;
    run(engine, "number(Val{1}())");
    cr_expect_eq(statistics_of(engine).cache_misses, misses);
    run(engine, "late = Val{%d}()", SY_SPECIALIZATION_LIMIT + 50);
    misses = statistics_of(engine).cache_misses;
    run(engine, "number(late); number(late)");
    cr_expect_eq(statistics_of(engine).cache_misses, misses + 2);
    expect_text(engine, "total(3000)", "4501500");
    sy_engine_close(engine);
}
