/* What nothing reaches dies: types, modules, code and replaced data. What the host has stays. */
#include "engine/heap/sanitizers.h"
#include "tests/api/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

ENGINE_SUITE(lifetime);

enum { TEXT_SIZE = 2048, NOISE_BYTES = 1 << 20, ARRAY_BYTES = 8000000 };

/* `pattern` with the round's number for each `?`, and its last digit for each `~`. */
static sy_program edition(char text[TEXT_SIZE], const char *pattern, int round) {
    char *end = text;
    for (const char *at = pattern; *at; at++)
        end += *at == '?' || *at == '~' ? sprintf(end, "%d", *at == '?' ? round : round % 10)
                                        : sprintf(end, "%c", *at);
    return (sy_program){.size = sizeof(sy_program), .name = "model.jl", .text = text};
}

static void load_rounds(const char *pattern, int first, int end) {
    char text[TEXT_SIZE];
    for (int round = first; round < end; round++) {
        sy_program program = edition(text, pattern, round);
        OK(sy_engine_load(engine, &program, NULL));
    }
}

static int64_t memory_in_use(void) {
    OK(sy_engine_collect(engine));
    return (int64_t)statistics().memory_in_use;
}

static const char model[] =
    "struct Point; x::Float64; field~::Int; end\n"
    "Base.show(io::IO, p::Point) = print(io, p.x)\n"
    "macro twice(body); :(let once = $(esc(body)); once + once end); end\n"
    "macro remembered(body); :(last_value = $(esc(body))); end\n"
    "module Shapes\n"
    "struct Box{T}; side~::T; end\n"
    "const table = fill(?, 100)\n"
    "area(box::Box) = getfield(box, 1)^2 * table[1]\n"
    "end\n"
    "scaled(points) = sum(p -> @twice(p.x * ?), points)\n"
    "total(n) = scaled([Point(i, i) for i in 1:n]) + Shapes.area(Shapes.Box(2.0))\n"
    "@remembered total(2)\n";

/* With SWITCHYARD_EXHAUSTIVE set it makes 100,000, and prints the memory and time of each tenth. */
Test(lifetime, reloads_leave_memory_flat) {
    bool is_long = getenv("SWITCHYARD_EXHAUSTIVE");
    const int tenth = is_long ? 10000 : 100;
    char text[TEXT_SIZE];
    sy_site *site = NULL;
    int64_t memory[10];
    for (int part = 0, round = 1; part < 10; part++) {
        clock_t start = clock();
        for (int end = round + tenth; round < end; round++) {
            sy_program program = edition(text, model, round);
            OK(sy_engine_reload(engine, &program, NULL));
            if (!site) site = open_site("total");
            if (round % 100 == 1) expect_float(call(site, VALUES(sy_int64(3))), 16.0 * round);
        }
        double each = (double)(clock() - start) / CLOCKS_PER_SEC / tenth;
        memory[part] = memory_in_use();
        if (is_long)
            printf("%d: %ld KiB, %.3f ms each\n", round - 1, memory[part] >> 10, each * 1e3);
    }
    cr_assert_lt(memory[9] - memory[4], NOISE_BYTES);
}

typedef sy_status loader(sy_engine *engine, const sy_program *program, sy_value *result);

/*
 * Some memory is taken once, as for the first compilation, and not always at the same time. A leak
 * shows in every batch, so the third counts, or failing that the fourth.
 */
static void expect_flat(loader *load, const char *pattern) {
    enum { ROUNDS = 400, MOST_GROWTH = NOISE_BYTES / 6 };
    char text[TEXT_SIZE];
    int64_t in_use = memory_in_use(), growth = 0;
    for (int batch = 0; batch < 3 || (batch == 3 && growth >= MOST_GROWTH); batch++) {
        for (int round = batch * ROUNDS; round < (batch + 1) * ROUNDS; round++) {
            sy_program program = edition(text, pattern, round);
            OK(load(engine, &program, NULL));
        }
        growth = memory_in_use() - in_use;
        in_use += growth;
    }
    cr_assert_lt(growth, MOST_GROWTH, "%s grew by %ld", pattern, growth);
    reopen_engine((sy_options){0});
}

Test(lifetime, throwaway_types_and_modules_die) {
    expect_flat(sy_engine_load, "sum(x -> ? * x, (1.0, 2.0))");
    expect_flat(sy_engine_load,
                "module M; struct S end; Base.length(::S) = ?; g() = length(S()); end; M.g()");
    expect_flat(sy_engine_load,
                "name(::Val{n}) where {n} = n; for i in 1:4; name(Val(1000 + 4 * ? + i)); end");
    expect_flat(sy_engine_load, "module M; @enum Color red green; string(green); end");
    expect_flat(sy_engine_load, "module M\n\"text ?\"\nf(x; scale = ?) = x; f(1; scale = 2); end");
}

Test(lifetime, symbols_die) {
    expect_flat(sy_engine_load, "for _ in 1:50; gensym(:temporary); end");
    expect_flat(sy_engine_load, "for i in 1:50; Symbol(\"name?_\", i); end");
    expect_flat(sy_engine_load, "f(; rest...) = length(rest); f(key? = 1)");
    expect_flat(sy_engine_load, "macro m(x); x; end; "
                                "include_string(Main, \"@m ?\" * ' '^1000, \"file?.jl\")");
}

Test(lifetime, generators_keep_no_old_worlds_or_types) {
    expect_flat(sy_engine_reload, "const table = fill(?, 100); struct P; a~::Int; end\n"
                                  "@generated f(x) = :(getfield(x, 1) + ?)\n"
                                  "@generated g(x) = f(P(1)); g(P(2))");
    expect_flat(sy_engine_load, "@isdefined(g) || @eval @generated g(f) = :(f(1)); g(x -> x + ?)");
}

Test(lifetime, a_generator_keeps_its_world_and_runs_once) {
    evaluate("const runs = Ref(0); helper() = 1; @generated g(x) = (runs[] += 1; helper())");
    evaluate("g(1); helper() = 2; GC.gc(); GC.gc()");
    expect_shown(evaluate("g(::Nothing) = 0; (g(1), g(1.0), runs[])"), "(1, 1, 2)");
}

Test(lifetime, subsets_and_the_members_of_protocols_die) {
    expect_flat(sy_engine_reload, "const Big = subset(Int, x -> x > ?); f(::Big) = 1; f(10^6)");
    expect_flat(sy_engine_reload,
                "@protocol P\nstruct D; a~::Int; end\n@implements D P\nf(::P) = ?; f(D(1))");
    expect_flat(sy_engine_load, "module M\n@protocol P\nstruct D end\n@implements D P\nend");
}

Test(lifetime, the_librarys_state_stays_flat_under_reloads) {
    expect_flat(sy_engine_reload, "const R = r\"a?(b*)\"; match(R, \"a?bb\")\n"
                                  "const T = Dict(i => string(i) for i in 1:20); T[3]\n"
                                  "for op in (:a, gensym()); @eval $op(x) = x + ?; end; a(1)");
    expect_flat(sy_engine_reload,
                "fetch(@async (yield(); ?)); c = Channel(0); @async take!(c); yield()");
}

/* The host's formula stays, as a type and a method. Its machine code is many times that. */
Test(lifetime, the_code_of_an_idle_formula_dies) {
    enum { FORMULAS = 60 };
    reopen_engine((sy_options){.jit = SY_JIT_QUICK});
    char text[TEXT_SIZE];
    sy_value first = evaluate("x -> x + 1");
    expect_integer(call(open_site("x -> x"), VALUES(sy_int64(1))), 1);
    int64_t before = 0;
    for (int round = 0; round < 2 * FORMULAS; round++) {
        if (round == FORMULAS) before = memory_in_use(); /* with the first half's code */
        sy_site *site = open_site(edition(text, "x -> ? * x", round).text);
        expect_integer(call(site, VALUES(sy_int64(1))), round);
        sy_site_close(site);
    }
    OK(sy_engine_collect(engine));
    cr_assert_lt(memory_in_use(), before);
    sy_value result;
    OK(sy_value_call(engine, first, VALUES(sy_int64(1)), &result));
    expect_integer(result, 2);
}

Test(lifetime, machine_code_dies_without_being_asked) {
    reopen_engine((sy_options){.size = sizeof(sy_options), .jit = SY_JIT_QUICK});
    load_rounds("(x -> ? * x)(2.0)", 0, 10);
    size_t limit = (size_t)memory_in_use() + (3 << 20);
    reopen_engine(
        (sy_options){.size = sizeof(sy_options), .jit = SY_JIT_QUICK, .memory_limit = limit});
    load_rounds("(x -> ? * x)(2.0)", 0, 400);
    cr_assert_geq(statistics().compilations, 400);
    cr_assert_eq(statistics().refused_compilations, 0);
}

Test(lifetime, replaced_data_dies) {
    const char *const patterns[] = {
        "const fixed = fill(?.0, 10^6); first_fixed() = fixed[1]; first_fixed()",
        "let captured = zeros(10^6); global first_captured() = captured[1]; end; first_captured()",
        "module Holder; held = zeros(10^6); end",
        "t? = zeros(10^6); s = 0.0; for i in 1:10^4; global s += t?[i]; end; t? = nothing"};
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        int64_t before = memory_in_use();
        load_rounds(patterns[i], 0, 8);
        /* The newest, and what a stale word on the stack may keep. */
        cr_assert_lt(memory_in_use() - before, 4 * ARRAY_BYTES, "%s", patterns[i]);
    }
}

Test(lifetime, what_the_host_was_given_stays) {
    reopen_engine((sy_options){.size = sizeof(sy_options), .collect_period = 100000});
    sy_value closure = evaluate("x -> 3x");
    sy_value type = evaluate("module M; struct S; n::Int; end; end; M.S");
    evaluate("module M end; nothing");
    for (int i = 0; i < 3; i++)
        OK(sy_engine_collect(engine));
    OK(sy_global_set(engine, "triple", closure));
    OK(sy_global_set(engine, "T", type));
    expect_integer(evaluate("triple(T(4).n)"), 12);
}

Test(lifetime, a_compiler_without_room_is_counted, .disabled = SY_ADDRESS_SANITIZER) {
    evaluate("twice(x) = 2x; twice(1); GC.gc()");
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    cr_assert(file && fgets(line, sizeof line, file) && !fclose(file));
    struct rlimit usual;
    cr_assert_eq(getrlimit(RLIMIT_AS, &usual), 0);
    rlim_t mapped = strtoul(line, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE);
    cr_assert_eq(setrlimit(RLIMIT_AS, &(struct rlimit){mapped + (20 << 20), usual.rlim_max}), 0);
    expect_integer(call(open_site("twice"), VALUES(sy_int64(4))), 8);
    cr_assert_eq(setrlimit(RLIMIT_AS, &usual), 0);
    cr_assert_gt(statistics().refused_compilations, 0);
    cr_assert_eq(statistics().compilations, 0);
}
