/* Modules, globals, redefinition and `include`. */
#include <pthread.h>

#include "engine/object/module.h"
#include "tests/support/evaluation.h"

TestSuite(modules, .init = open_engine, .fini = close_engine);

Test(modules, a_name_from_using_is_free_until_it_is_read) {
    expect_output("sum = 3; count(x) = 0; print(sum, count(1), length([1]))", "301");
    expect_error("length = 1", "ErrorException", "imported variable Base.length");
    expect_error("length(x::Int) = 1", "ErrorException", "must be explicitly imported");
    expect_output("import Base: length; length(::Nothing) = 7; print(length(nothing))", "7");
}

Test(modules, exports_that_clash_mean_nothing) {
    expect_output("module A; export x, y; x = 1; const y = 5; end\n"
                  "module B; export x, y; x = 2; const y = 5; end\n"
                  "using .A, .B; import .B: x as other; import .A as First\n"
                  "print(y, other, First.x)",
                  "521");
    expect_error("x", "UndefVarError", "x");
}

Test(modules, may_use_each_other) {
    expect_output("module A; export x; end; module B; using ..A; export x; end\n"
                  "@eval A using ..B",
                  "");
    expect_error("A.x", "UndefVarError", "x");
}

Test(modules, a_failed_import_is_reported) {
    expect_output("import Base: no_such_name",
                  "WARNING: ignoring the import of Base.no_such_name into Main: it is not "
                  "defined\n");
    expect_error("using Plots", "ArgumentError", "Package Plots not found");
}

Test(modules, types_print_with_aliases_and_modules) {
    expect_output("module A; struct P{T} end; export Q; struct Q end; end; using .A\n"
                  "struct R{T,N} end; const Row{T} = R{T,1}\n"
                  "print(A.P{Q}, ' ', R{Int,1}, ' ', R{Int,2}, ' ', Array{Array{Int,2},1})",
                  "Main.A.P{Q} Row{Int64} R{Int64, 2} Vector{Matrix{Int64}}");
}

Test(modules, the_preludes_types_print_under_their_public_modules) {
    expect_output(
        "print(Iterators.Take, ' ', typeof([1]'), ' ', Core.Box, ' ', Base.OneTo)",
        "Base.Iterators.Take LinearAlgebra.Adjoint{Int64, Vector{Int64}} Core.Box Base.OneTo");
    expect_output("using LinearAlgebra; print(typeof([1]'))", "Adjoint{Int64, Vector{Int64}}");
}

Test(modules, a_typed_global_converts) {
    expect_output("x::Float64 = 1; x = 2; print(x)", "2.0");
    expect_error("x = \"a\"", "MethodError", "convert");
    expect_error("global x::Int", "ErrorException", "cannot set type for global Main.x");
}

Test(modules, a_constant_may_change_within_its_type) {
    expect_output("const k = 1; f() = k; old = Base.get_world_counter()\n"
                  "const k = 1\n"
                  "print(Base.get_world_counter() == old)\n"
                  "const k = 2\n"
                  "print(f(), Base.invoke_in_world(old, f))",
                  "true21");
    expect_error("const k = 2.0", "ErrorException", "invalid redefinition of constant Main.k");
    expect_error("v = 1; const v = 1", "ErrorException", "already has a value");
}

Test(modules, a_struct_may_be_declared_again_unchanged) {
    const char *node = "struct Node{T<:Real}; x::T; next::Union{Node{T},Nothing}; end";
    expect_output(node, "");
    expect_output("n = Node(1, nothing)", "");
    expect_output(node, "");
    expect_output("print(n isa Node, Node(2, n).next.x)", "true1");
    expect_error("struct Node{T<:Real}; x::T; end", "ErrorException", "invalid redefinition");
    expect_error("struct Sub <: Int end", "ErrorException", "can only subtype abstract types");
    expect_error("struct Early; x::Val{sizeof(Early)}; end", "ErrorException", "not finished");
}

Test(modules, a_failed_transaction_takes_its_constants_back) {
    expect_output("const k = 1", "");
    sy_program program = {.size = sizeof program,
                          .text = "const k = 2; struct S end; gcd(4, 6); error()",
                          .is_transaction = true};
    cr_expect_neq(sy_engine_load(test_engine, &program, NULL), SY_OK);
    expect_output("struct S; x; end; print(k, S(3).x, gcd(4, 6))", "132");
}

Test(modules, include_ends_a_cycle) {
    expect_error("include(\"" SY_TESTS_FOLDER "/runtime/cycle.jl\")", "ErrorException",
                 "include cycle");
    expect_error("include(\"" SY_TESTS_FOLDER "\")", "ErrorException", "Is a directory");
    expect_error("include(\"absent.jl\")", "ErrorException", "No such file");
}

enum { TURNS = 100000 };

static void *flip_type(void *binding) {
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    for (int i = 0; i < TURNS; i++)
        sy_binding_set(thread, binding,
                       i % 2 ? sy_any_integer(thread, 1) : sy_any_float(thread, 1));
    sy_thread_leave(thread);
    return NULL;
}

Test(modules, a_reader_never_sees_half_a_value) {
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    value_of(thread, "x = 1");
    sy_binding *binding =
        sy_module_binding(thread, test_engine->main, sy_symbol_make(thread, "x", 1));
    pthread_t writer;
    cr_assert_eq(pthread_create(&writer, NULL, flip_type, binding), 0);
    int torn = 0;
    for (int i = 0; i < TURNS; i++) {
        sy_any value = sy_binding_get(thread, binding);
        torn += value.type == thread->known->int64 ? value.integer != 1 : value.real != 1;
    }
    sy_thread_leave(thread);
    pthread_join(writer, NULL);
    cr_expect_eq(torn, 0);
}
