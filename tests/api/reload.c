/* sy_engine_reload(): what follows an edit, what stays, and what a broken one leaves. */
#include "tests/api/support.h"

#include <string.h>

ENGINE_SUITE(reload);

static sy_status reload(const char *text) {
    return sy_engine_reload(
        engine, &(sy_program){.size = sizeof(sy_program), .name = "model.jl", .text = text}, NULL);
}

static void expect_value(const char *code, const char *shown) {
    expect_shown(evaluate(code), shown);
}

static void expect_undefined(const char *code) {
    FAILS(SY_ERROR_THROWN, sy_engine_evaluate(engine, code, NULL));
    expect_in_message("not defined");
}

Test(reload, needs_a_name) {
    REFUSED(sy_engine_reload(engine, &(sy_program){.size = sizeof(sy_program), .text = "1"}, NULL));
}

Test(reload, removes_what_is_gone_and_nothing_else) {
    OK(sy_engine_load(
        engine,
        &(sy_program){.size = sizeof(sy_program),
                      .name = "model.jl",
                      .text =
                          "f(x) = 1\nf(x::Int) = 2\ng(a, b = 1) = a + b\nconst K = 3\nsum(x) = 0\n"
                          "for T in (Bool, Char); @eval f(::$T) = 3; end\ncount_so_far = 5"},
        NULL));
    evaluate("f(x::String) = 4");
    OK(reload("f(x) = 1\ng(a, b) = a + b\nseen = f(1)\nfor T in (Bool,); @eval f(::$T) = 3; end"));
    expect_value(
        "(seen, f(1), f(true), f('c'), f(\"\"), applicable(g, 1), sum([1, 2]), count_so_far)",
        "(1, 1, 3, 1, 4, false, 3, 5)");
    expect_undefined("K");
}

Test(reload, a_changed_struct_is_a_new_type) {
    OK(reload("struct P; x::Int; end\nstruct Q; p::P; end\nstruct R end\nsize_of(p::P) = p.x"));
    evaluate("old, old_r = Q(P(1)), R(); nothing");
    OK(reload("struct P; x::Int; y::Int; end\nstruct Q; p::P; end\nstruct R end\nsize_of(p::P) = "
              "p.x * p.y"));
    expect_value("(size_of(P(2, 3)), old.p.x, old isa Q, old_r isa R, length(methods(size_of)))",
                 "(6, 1, false, true, 1)");
    FAILS(SY_ERROR_THROWN, sy_engine_evaluate(engine, "struct P end", NULL));
}

Test(reload, a_running_frame_finishes_in_its_world) {
    OK(reload("struct P; x::Int; end\nconst K = 1\nread_k(p::P) = p.x + K\nwork(go) = (wait(go); "
              "read_k(P(1)))"));
    evaluate("go = Condition(); task = @async work(go); yield()");
    OK(reload("struct P; x::String; end\nconst K = \"k\"\nread_k(p::P) = p.x * K"));
    expect_value("notify(go); (fetch(task), read_k(P(\"o\")))", "(2, \"ok\")");
}

Test(reload, a_name_may_change_its_kind) {
    OK(reload("const a = 1\nb = 2\nc(x) = 3\nd::Int = 4\nstruct E end\nabs(x) = 0"));
    OK(reload(
        "a = 1.5; a += 1\nconst b = \"b\"\nconst c = 3\nd = 4.5\nE(x) = x\nimport Base: abs"));
    expect_value("(a, b, c, d, E(5), abs(-6))", "(2.5, \"b\", 3, 4.5, 5, 6)");
}

Test(reload, sites_and_pointers_follow_a_module) {
    OK(reload("module M\nconst K = 1.0\nf(x) = K * x\ngone() = 1\nend"));
    sy_site *site = open_site("M.f");
    expect_float(call(site, VALUES(sy_float64(2))), 2);
    OK(reload("module M\nconst K = 3.0\nf(x) = K * x\nend"));
    expect_float(call(site, VALUES(sy_float64(2))), 6);
    expect_value("(isempty(methods(M.gone)), M.eval(:K))", "(true, 3.0)");
    OK(reload("module M\nend"));
    FAILS(SY_ERROR_NO_METHOD, sy_site_call(site, VALUES(sy_float64(2)), NULL));
    OK(reload("module M\nf(x) = -x\nend"));
    expect_float(call(site, VALUES(sy_float64(2))), -2);
}

#define MODEL                                                                                      \
    "module M\n"                                                                                   \
    "struct P{T}; x::T; end\n"                                                                     \
    "macro twice(e); :(t = $(esc(e)); t + t); end\n"                                               \
    "const K = 2\n"                                                                                \
    "const shift = x -> x + 1\n"                                                                   \
    "scale(p::P, by = K; plus = 0) = @twice(p.x * by) + plus\n"                                    \
    "function f(n)\n"                                                                              \
    "    @assert n >= 0\n"                                                                         \
    "    n == 13 && error(\"unlucky\")\n"                                                          \
    "    sum(scale(P(shift(i) + n)) for i in 1:3)\n"                                               \
    "end\n"                                                                                        \
    "end\n"

Test(reload, what_did_not_change_is_not_compiled_again) {
    OK(reload(MODEL "other() = 1"));
    sy_site *site = open_site("M.f");
    expect_integer(call(site, VALUES(sy_int64(1))), 48);
    sy_statistics before = statistics();
    cr_assert_gt(before.compilations, 0);
    OK(reload("# two lines\n# further down\n" MODEL "other() = 2"));
    expect_integer(call(site, VALUES(sy_int64(1))), 48);
    cr_expect_eq(statistics().invalidations, before.invalidations);
    cr_expect_eq(statistics().compilations, before.compilations);
    FAILS(SY_ERROR_THROWN, sy_site_call(site, VALUES(sy_int64(13)), NULL));
    cr_expect_not_null(strstr(sy_error_last(engine)->report, "model.jl:11:"), "%s",
                       sy_error_last(engine)->report);
    expect_value("(other(), Int(which(M.f, (Int,)).line))", "(2, 9)");
}

Test(reload, a_changed_closure_changes_its_method) {
    OK(reload("function f(n)\n  map(x -> x + n, [1])\nend\nconst g = x -> 1"));
    evaluate("kept = g; f(1); nothing");
    OK(reload("function f(n)\n  map(x -> x - n, [1])\nend\nconst g = x -> 2"));
    expect_value("(f(1), g(0), kept(0))", "([0], 2, 1)");
}

Test(reload, keeps_the_order_of_the_text_where_a_rule_reads_it) {
    OK(reload("@dispatch raku f\nf(::Within{0:9}) = 1\nf(::Within{5:20}) = 2"));
    expect_value("f(7)", "1");
    OK(reload("@dispatch raku f\nf(::Within{5:20}) = 2\nf(::Within{0:9}) = 1"));
    expect_value("f(7)", "2");
}

Test(reload, a_broken_edit_changes_nothing) {
    OK(reload(
        "struct P; x::Int; end\nstate = P(1)\nmodule M; g() = 1; end\nf() = state.x + M.g()"));
    evaluate("hosts = 1");
    const char *edit = "struct P; y::Int; end\nstate = P(5)\nhosts = 2\nmodule M; g() = 2; "
                       "end\nconst N = 1\nf() = (";
    FAILS(SY_ERROR_SYNTAX, reload(edit));
    expect_value("(f(), state isa P, hosts)", "(2, true, 1)");
    expect_undefined("N");
    OK(reload("f() = 7"));
    expect_value("f()", "7");
    expect_undefined("M");
}
