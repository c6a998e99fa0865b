/* Tables scale: the work of defining and calling is counted, not timed. */
#include "engine/dispatch/table/state.h"
#include "tests/dispatch/support.h"

TestSuite(scaling, .fini = check_leaks);

/* Makes `count` methods of a kind and calls each as it comes. `$T` is a new type each time. */
static uint64_t work_for(int count, const char *method, const char *call) {
    sy_engine *engine = open_engine(SY_JIT_OFF);
    run(engine, "struct Wrap{A,B} end; f(x...) = 0");
    uint64_t before = engine->tables->examined;
    for (int i = 1; i <= count; i++)
        run(engine,
            "abstract type A%d end; struct T%d <: A%d end; T = T%d; A = A%d\n"
            "%s = %d\n%s == %d || error(\"wrong method\")",
            i, i, i, i, i, method, i, call, i);
    uint64_t work = engine->tables->examined - before;
    sy_engine_close(engine);
    return work;
}

Test(scaling, ten_times_the_methods_take_ten_times_the_work) {
    const char *const kinds[][2] = {
        {"f(::T)", "f(T())"},
        {"f(::A)", "f(T())"},
        {"f(::Type{T})", "f(T)"},
        {"f(::Type{<:A})", "f(T)"},
        {"f(::Int, ::Any, ::T)", "f(1, 2, T())"},
        {"f(::Val{T})", "f(Val{T}())"},
        {"f(::Wrap{T})", "f(Wrap{T,Int}())"},
        {"f(::Tuple{T,Int})", "f((T(), 1))"},
        {"f(::Union{T,Val{T}})", "f(T())"},
        {"f(::Val{<:A})", "f(Val{T}())"},
        {"f(::Tuple{A,Real})", "f((T(), 1))"},
        {"Wrap{T,T}()", "Wrap{T,T}()"},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        uint64_t few = work_for(100, kinds[i][0], kinds[i][1]);
        uint64_t many = work_for(1000, kinds[i][0], kinds[i][1]);
        cr_expect_leq(many, 11 * few, "%s: %lu, then %lu", kinds[i][0], few, many);
    }
}
