/* `ccall` and `@cfunction` against the C compiler's own convention, and without their permission.
 */
#include "tests/api/support.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>

ENGINE_SUITE(native);

/* Columns: name, C's fields, the same in the language, and a value whose `c` is 3. */
// clang-format off
#define SHAPES(X) \
    X(bytes, char a; char b; char c;, "a::Int8; b::Int8; c::Int8", "1, 2, 3") \
    X(floats, float a; float b; float c;, "a::Float32; b::Float32; c::Float32", "1, 2, 3") \
    X(blend, float a; int b; double c;, "a::Float32; b::Int32; c::Float64", "1, 2, 3") \
    X(reverse, double a; short b; float c;, "a::Float64; b::Int16; c::Float32", "1, 2, 3") \
    X(words, long a; long c;, "a::Int; c::Int", "1, 3") \
    X(doubles, double a; double c;, "a::Float64; c::Float64", "1, 3") \
    X(huge, __int128 c;, "c::Int128", "3") \
    X(nested, short a[3]; float c;, "a::NTuple{3,Int16}; c::Float32", "(1, 2, 3), 3") \
    X(large, char a; double b; long c;, "a::Int8; b::Float64; c::Int", "1, 2, 3")
// clang-format on

/* Five of a struct use up the registers, and the scalars after them take what is left. */
#define X(name, fields, ...)                                                                       \
    typedef struct {                                                                               \
        fields                                                                                     \
    } name;                                                                                        \
    typedef name name##_function(signed char, name, name, name, name, name, long, double);         \
    static name add_##name(signed char i, name p, name q, name r, name s, name t, long j,          \
                           double x) {                                                             \
        t.c += i + p.c + q.c + r.c + s.c + j + (int)x;                                             \
        return t;                                                                                  \
    }                                                                                              \
    static name pass_##name(name##_function *function, name p) {                                   \
        return function(-1, p, p, p, p, p, 10, 20);                                                \
    }
SHAPES(X)
#undef X

static const sy_jit_level levels[] = {SY_JIT_OFF, SY_JIT_FULL};

static void set_address(const char *name, sy_any_function *function) {
    char code[100];
    snprintf(code, sizeof code, "%s = Ptr{Cvoid}(%lu)", name, (uintptr_t)function);
    evaluate(code);
}

static void try_shape(const char *name, const char *fields, const char *value, sy_any_function *add,
                      sy_any_function *pass) {
    set_address("add", add);
    set_address("pass", pass);
    char code[1000];
    snprintf(
        code, sizeof code,
        "struct S_%s; %s end; function trial(p::S, add, pass) where {S}\n"
        "direct(i, p, q, r, s, t, j, x) = ccall(add, S, (Int8, S, S, S, S, S, Int, Float64), "
        "i, p, q, r, s, t, j, x)\n"
        "back = @cfunction($direct, S, (Int8, S, S, S, S, S, Int, Float64))\n"
        "one, other = direct(-1, p, p, p, p, p, 10, 20), ccall(pass, S, (Ptr{Cvoid}, S), back, p)\n"
        "one === other && (nfields(p) == 1 || one.a === p.a) ? Int(one.c) : -1 end\n"
        "trial(S_%s(%s), add, pass)",
        name, fields, name, value);
    cr_expect_eq(evaluate(code).as.int64, 44, "%s", name);
}

Test(native, structs_pass_by_value_in_both_directions) {
    for (size_t i = 0; i < sizeof levels / sizeof *levels; i++) {
        reopen_engine((sy_options){.jit = levels[i], .allow_native = true});
#define X(name, c_fields, fields, value)                                                           \
    try_shape(#name, fields, value, (sy_any_function *)add_##name, (sy_any_function *)pass_##name);
        SHAPES(X)
#undef X
    }
}

static double add_all(int count, ...) {
    va_list list;
    va_start(list, count);
    double sum = 0;
    while (count--) {
        sum += va_arg(list, int);
        sum += va_arg(list, doubles).c;
        sum += va_arg(list, double);
    }
    va_end(list);
    return sum;
}

static void *on_own_thread(void *function) {
    return (void *)((intptr_t (*)(intptr_t))function)(20);
}

Test(native, variadic_calls_and_callbacks_that_fail) {
    for (size_t i = 0; i < sizeof levels / sizeof *levels; i++) {
        reopen_engine((sy_options){.jit = levels[i], .allow_native = true});
        set_address("add", (sy_any_function *)add_all);
        expect_float(evaluate("f(add) = @ccall $add(1::Cint; (-1)::Int8, (2im)::ComplexF64, "
                              "0.5::Cfloat)::Cdouble; f(add)"),
                     1.5);
        evaluate("calls = 0; compare(a, b) = (global calls += 1; throw(DomainError(a)));"
                 "sorted(v) = ccall(:qsort, Cvoid, (Ptr{Int}, Csize_t, Csize_t, Ptr{Cvoid}), v, "
                 "length(v), 8,"
                 "@cfunction(compare, Cint, (Ref{Int}, Ref{Int})))");
        expect_shown(evaluate("try sorted(collect(1:9)) catch e; typeof(e), calls end"),
                     "(DomainError, 1)");

        pthread_t thread;
        void *result;
        sy_value address = evaluate("UInt(@cfunction(n -> sum(collect(1:n)), Int, (Int,)))");
        cr_assert(!pthread_create(&thread, NULL, on_own_thread, (void *)address.as.uint64));
        cr_assert(!pthread_join(thread, &result));
        cr_assert_eq((intptr_t)result, 210);
    }
}

/* `p` points to a real number. */
static const char *const deeds[] = {
    "ccall(:labs, Int, (Int,), 1)",
    "@ccall labs(1::Int)::Int",
    "ccall(Ptr{Cvoid}(p), Cvoid, ())",
    "unsafe_load(p)",
    "unsafe_store!(p, 1)",
    "unsafe_load(Base.InnerPointer{Int}(Ref(1), 8))",
    "unsafe_store!(Ptr{Int}(pointer_from_objref(v)), 1)",
    "unsafe_load(Ptr{String}(pointer_from_objref(Ref(1))))",
    "unsafe_load(Base.InnerPointer{Int}(UInt(p), 0))",
    "unsafe_wrap(Array, p, 1)",
    "unsafe_copyto!(p, p, 1)",
    "unsafe_string(Ptr{UInt8}(p))",
    "unsafe_write(IOBuffer(), p, 8)",
    "unsafe_pointer_to_objref(p)",
    "Base.memory_at(p)",
    "cglobal(:environ)",
    "Libc.malloc(8)",
    "Libc.Libdl.dlopen(\"libm\"; throw_error = false)",
    "Libc.Libdl.dlsym(p, :abs)",
    "@cfunction(abs, Int, (Int,))",
};

static void expect_refused(const char *pattern, const char *deed) {
    char code[300];
    snprintf(code, sizeof code, pattern, deed);
    expect_thrown(code, "allow_native");
}

Test(native, no_route_gets_round_the_permission) {
    for (size_t i = 0; i < sizeof levels / sizeof *levels; i++) {
        reopen_engine((sy_options){.jit = levels[i], .allow_files = true, .allow_threads = true});
        evaluate("const v = [1]; const p = pointer(v)");
        for (size_t k = 0; k < sizeof deeds / sizeof *deeds; k++)
            expect_refused("(() -> %s)()", deeds[k]);
        expect_refused("eval(:(%s))", deeds[0]);
        expect_refused("macro m() %s end; @m", deeds[0]);
        expect_refused("@generated g() = %s; g()", deeds[0]);
        expect_refused("fetch(Threads.@spawn %s)", deeds[0]);
        expect_refused("seen = []; finalize(finalizer(_ -> try %s catch e; push!(seen, e) end, "
                       "Ref(1))); throw(seen[1])",
                       deeds[0]);
        expect_thrown("eval(Expr(:new, Base.HostFunction))", "HostFunction");
    }
}

Test(native, an_object_reaches_its_own_plain_data_without_the_permission) {
    evaluate("mutable struct Triple; data::NTuple{3,Float64} end;"
             "at(t) = Base.unsafe_convert(Ptr{Float64}, pointer_from_objref(t));"
             "bump(t, i) = GC.@preserve t unsafe_store!(at(t), unsafe_load(at(t), i) + 1, i);"
             "function bumped(i) t = Triple((1, 2, 3)); bump(t, i); t.data end");
    sy_site *site = open_site("bumped");
    expect_shown(call(site, VALUES(sy_int64(3))), "(1.0, 2.0, 4.0)");
    FAILS(SY_ERROR_THROWN, sy_site_call(site, VALUES(sy_int64(4)), NULL));
    expect_thrown("Threads.@threads for i in 1:0 end", "allow_threads");
}

static void *count_up(void *site) {
    return (void *)(intptr_t)sy_site_call(site, VALUES(sy_int64(2000)), NULL);
}

Test(native, locks_and_atomics_work_between_the_hosts_threads) {
    sy_site *site = open_site(
        "mutable struct Tally; @atomic word::Int; @atomic wide::NTuple{2,Int}; plain::Int end;"
        "const tally, guard = Tally(0, (0, 0), 0), ReentrantLock();"
        "count_to(n) = for _ in 1:n; @atomic tally.word += 1; @lock guard tally.plain += 1;"
        "modifyfield!(tally, :wide, (old, step) -> old .+ step, 1, :monotonic) end");
    pthread_t other;
    void *status;
    cr_assert(!pthread_create(&other, NULL, count_up, site));
    cr_assert_null(count_up(site));
    cr_assert(!pthread_join(other, &status) && !status);
    expect_shown(evaluate("tally"), "Tally(4000, (4000, 4000), 4000)");
}
