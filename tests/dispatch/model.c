/* Seeded programs, whose calls must not depend on caches, the JIT or the order of definition. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/dispatch/support.h"

TestSuite(model, .fini = check_leaks);

#define COUNT_OF(array) (unsigned)(sizeof(array) / sizeof *(array))

enum { FUNCTION_COUNT = 5, STEP_COUNT = 120, LINE_SIZE = 200 };

static const char setting[] =
    "abstract type Shape end; abstract type Polygon <: Shape end\n"
    "struct Square <: Polygon end; struct Triangle <: Polygon end; struct Circle <: Shape end\n"
    "@protocol Drawn\n"
    "const samples = Any[Square(), Triangle(), Circle(), 0, 7]\n"
    "function g0 end; function g1 end; function g2 end\n"
    "@dispatch pointwise g3; @dispatch raku g4\n"
    "g5(x, y) = 0\n"
    "outcome(f, x, y) = try; f(x, y); catch e\n"
    "    e isa MethodError || throw(e)\n"
    "    occursin(\"is ambiguous\", sprint(showerror, e)) ? -1 : -2\n"
    "end\n"
    "function heat(f, x)\n"
    "    usable = [y for y in samples if outcome(f, x, y) >= 0]\n"
    "    for _ in 1:200_000 ÷ max(length(usable), 1), y in usable; f(x, y); end\n"
    "end\n"
    "function remove(f, types)\n"
    "    hasmethod(f, types) && Base.delete_method(which(f, types))\n"
    "end\n";

static const char *const types[] = {"Any",
                                    "Any",
                                    "Any",
                                    "Shape",
                                    "Polygon",
                                    "Square",
                                    "Circle",
                                    "Int",
                                    "Drawn",
                                    "Within{0:3}",
                                    "Union{Int,Triangle}"};
static const char *const concrete[] = {"Square", "Triangle", "Circle", "Int"};

/* A body calls only later functions, so every call ends. */
static void draw_body(uint64_t *seed, unsigned function, unsigned tag, char *body, size_t size) {
    unsigned callee = function + 1 + draw(seed, FUNCTION_COUNT - function);
    const char *const arguments[] = {"x, y", "y, x", "x, samples[2]", "samples[4], y",
                                     "Square(), 7"};
    switch (draw(seed, 5)) {
    case 0: snprintf(body, size, "%u + (x isa Drawn)", tag); break;
    case 1: snprintf(body, size, "%u + (@has_next_method() ? 3 * @next_method() : 0)", tag); break;
    default:
        snprintf(body, size, "%u + 3g%u(%s)", tag, callee,
                 arguments[draw(seed, COUNT_OF(arguments))]);
    }
}

static void draw_change(uint64_t *seed, unsigned step, char *line) {
    unsigned function = draw(seed, FUNCTION_COUNT), kind = draw(seed, 40);
    unsigned first = draw(seed, COUNT_OF(types)), second = draw(seed, COUNT_OF(types));
    if (kind == 0) {
        snprintf(line, LINE_SIZE, "@implements %s Drawn", concrete[first % COUNT_OF(concrete)]);
    } else if (kind < 10) {
        snprintf(line, LINE_SIZE, "remove(g%u, (%s, %s))", function,
                 concrete[first % COUNT_OF(concrete)], concrete[second % COUNT_OF(concrete)]);
    } else {
        char body[LINE_SIZE / 2];
        draw_body(seed, function, step, body, sizeof body);
        snprintf(line, LINE_SIZE, "g%u(x::%s, y::%s) = %s", function, types[first], types[second],
                 body);
    }
}

/* A fresh interpreter that has made the changes and no call, so that it has cached nothing. */
static char *expected_after(char (*changes)[LINE_SIZE], unsigned count, const char *calls) {
    sy_engine *oracle = open_engine(SY_JIT_OFF);
    run(oracle, "%s", setting);
    for (unsigned i = 0; i < count; i++)
        run(oracle, "%s", changes[i]);
    char *text = text_of(oracle, calls);
    sy_engine_close(oracle);
    return text;
}

/* With `heats`, each change meets code that is quick, or that another thread is optimizing. */
static void check_sequence(uint64_t seed, sy_engine *engine, bool heats) {
    run(engine, "%s\nworlds = UInt64[]", setting);
    char changes[STEP_COUNT][LINE_SIZE], calls[2 * LINE_SIZE];
    for (unsigned step = 0; step < (heats ? STEP_COUNT / 2 : STEP_COUNT); step++) {
        draw_change(&seed, step, changes[step]);
        run(engine, "%s\npush!(worlds, Base.get_world_counter())", changes[step]);
        if (step % 8 == 0) cr_assert_eq(sy_engine_collect(engine), SY_OK);
        unsigned function = draw(&seed, FUNCTION_COUNT), sample = 1 + draw(&seed, 5);
        unsigned when = draw(&seed, 4) ? step : draw(&seed, step + 1);
        snprintf(calls, sizeof calls, "[outcome(g%u, samples[%u], y) for y in samples]", function,
                 sample);
        char *expected = expected_after(changes, when + 1, calls);
        snprintf(
            calls, sizeof calls,
            "[Base.invoke_in_world(worlds[%u], outcome, g%u, samples[%u], y) for y in samples]",
            when + 1, function, sample);
        expect_text(engine, calls, expected);
        free(expected);
        if (heats) run(engine, "heat(g%u, samples[%u])", function, sample);
    }
    sy_engine_close(engine);
}

Test(model, cached_calls_agree_with_an_uncached_interpreter) {
    check_sequence(1, open_engine(SY_JIT_OFF), false);
}

Test(model, compiled_calls_agree_with_an_uncached_interpreter) {
    for (uint64_t seed = 2; seed <= 3; seed++)
        check_sequence(seed, open_engine(SY_JIT_FULL), false);
}

Test(model, definitions_may_race_with_the_optimizer) {
    sy_engine *engine = NULL;
    sy_options options = {.size = sizeof options, .allow_threads = true};
    cr_assert_eq(sy_engine_open(&options, &engine), SY_OK);
    check_sequence(4, engine, true);
}

/* Each edit changes one line of a program, which must then act as if it had only been loaded. */
static void check_reloads(uint64_t seed, sy_engine *engine) {
    enum { LINE_COUNT = 12, EDIT_COUNT = 36 };
    run(engine, "%s", setting);
    char lines[LINE_COUNT][LINE_SIZE] = {{0}}, text[LINE_COUNT * LINE_SIZE], calls[LINE_SIZE];
    for (unsigned step = 0; step < EDIT_COUNT; step++) {
        char *edited = lines[step < LINE_COUNT ? step : draw(&seed, LINE_COUNT)];
        draw_change(&seed, step, edited);
        if (edited[0] != 'g') snprintf(edited, LINE_SIZE, "nothing");
        char *end = text;
        for (unsigned i = 0; i < LINE_COUNT; i++)
            end += sprintf(end, "%s\n", lines[i]);
        sy_program program = {.size = sizeof program, .name = "model.jl", .text = text};
        cr_assert_eq(sy_engine_reload(engine, &program, NULL), SY_OK, "%s", text);
        if (step % 2) cr_assert_eq(sy_engine_collect(engine), SY_OK);
        snprintf(calls, sizeof calls, "[outcome(g%u, samples[%u], y) for y in samples]",
                 draw(&seed, FUNCTION_COUNT), 1 + draw(&seed, 5));
        char *expected = expected_after(lines, step < LINE_COUNT ? step + 1 : LINE_COUNT, calls);
        expect_text(engine, calls, expected);
        free(expected);
    }
    sy_engine_close(engine);
}

Test(model, a_reloaded_program_agrees_with_a_fresh_one) {
    check_reloads(6, open_engine(SY_JIT_QUICK));
}

/* Two functions get the same methods, in opposite orders of a shuffled list. */
static void check_orders(sy_engine *engine, uint64_t seed, const char *rule) {
    const char *signatures[] = {"(::Any, ::Any)",
                                "(::Shape, ::Any)",
                                "(::Any, ::Shape)",
                                "(::Polygon, ::Shape)",
                                "(::Square, ::Polygon)",
                                "(::T, ::T) where {T}",
                                "(::T, ::T) where {T<:Shape}",
                                "(::Union{Int,Circle}, ::Any)",
                                "(::Shape...)",
                                "(::Any, ::Int...)",
                                "(::Real, ::Real)",
                                "(::Within{0:3}, ::Real)",
                                "(::Drawn, ::Any)",
                                "(::Triangle, ::Drawn)"};
    const unsigned count = 7, name = (unsigned)seed;
    for (unsigned i = 0; i < count; i++) {
        unsigned other = i + draw(&seed, COUNT_OF(signatures) - i);
        const char *chosen = signatures[other];
        signatures[other] = signatures[i];
        signatures[i] = chosen;
    }
    run(engine, "@dispatch %s a%u; @dispatch %s b%u", rule, name, rule, name);
    for (unsigned i = 0; i < count; i++)
        run(engine, "a%u%s = %u; b%u%s = %u", name, signatures[i], i, name,
            signatures[count - 1 - i], count - 1 - i);
    run(engine,
        "for x in samples, y in samples\n"
        "    outcome(a%u, x, y) == outcome(b%u, x, y) || error(\"they differ on \", (x, y))\n"
        "    push!(outcomes, outcome(a%u, x, y))\n"
        "end",
        name, name, name);
}

Test(model, the_winner_does_not_depend_on_the_order_of_definition) {
    sy_engine *engine = open_engine(SY_JIT_OFF);
    run(engine, "%s\n@implements Polygon Drawn; outcomes = Set{Int}()", setting);
    for (uint64_t seed = 1; seed <= 100; seed++)
        check_orders(engine, seed, seed % 2 ? "julia" : "pointwise");
    expect_text(engine, "sort(collect(outcomes))", "[-2, -1, 0, 1, 2, 3, 4, 5, 6]");
    sy_engine_close(engine);
}
