/* Layouts, identity and the builtins that a program can call on anything. */
#include <stddef.h>

#include "engine/object/builtin.h"
#include "engine/object/error.h"
#include "tests/support/evaluation.h"

TestSuite(values, .init = open_engine, .fini = close_engine);

Test(values, plain_structs_lie_as_in_c) {
    struct inner {
        int16_t low;
        int8_t high;
    };
    struct outer {
        bool flag;
        struct inner inner;
        double real;
        uint8_t last;
    };
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    sy_any value = value_of(thread, "struct Inner; low::Int16; high::Int8; end\n"
                                    "struct Outer; flag::Bool; inner::Inner; real::Float64;"
                                    " last::UInt8; end\n"
                                    "Outer(true, Inner(-2, 3), 1.5, 9)");
    const struct outer *seen = value.pointer;
    cr_expect_eq(sy_layout_known(value.type)->size, sizeof *seen);
    cr_expect(seen->flag && seen->inner.low == -2 && seen->inner.high == 3 && seen->real == 1.5 &&
              seen->last == 9);
    sy_thread_leave(thread);
}

Test(values, a_struct_may_contain_itself) {
    expect_output("struct Wrap{T}; item::T; end\n"
                  "struct Ring; n::Int; next::Wrap{Ring}; Ring(n) = new(n); Ring(n, r) = "
                  "new(n, Wrap(r)); end\n"
                  "r = Ring(1, Ring(2))\n"
                  "print(r.next.item.n, isdefined(r, :next), isdefined(r.next.item, :next),"
                  " isbitstype(Ring), r === Ring(1, Ring(2)), r === Ring(1, Ring(3)))",
                  "2truefalsefalsetruefalse");
    expect_error("r.next.item.next", "UndefRefError", "");
}

Test(values, an_unset_element_differs_from_one_with_unset_fields) {
    expect_output("struct Lazy; name::String; Lazy() = new(); end\n"
                  "v = Vector{Lazy}(undef, 2); v[1] = Lazy()\n"
                  "print(isassigned(v, 1), isassigned(v, 2))",
                  "truefalse");
}

Test(values, an_array_of_a_plain_union_has_no_unset_element) {
    expect_output("print(Vector{Union{Missing,Float64}}(undef, 2),"
                  " isassigned(Vector{Union{Nothing,String}}(undef, 1), 1))",
                  "Union{Missing, Float64}[missing, missing]false");
}

Test(values, identity_looks_through_immutable_values_only) {
    expect_output("mutable struct Cell; x; end; c = Cell(1)\n"
                  "a = (string('a', 'b'), 1.0, c); b = (\"ab\", 1.0, c)\n"
                  "print(a === b, objectid(a) == objectid(b), c === Cell(1), 0.0 === -0.0,"
                  " NaN === NaN)",
                  "truetruefalsefalsetrue");
}

Test(values, types_hash_by_their_spelling) {
    expect_output("inner = (Pair{S,Vector{T} where T} where S).body.parameters[2]\n"
                  "print(inner === Vector, objectid(inner) == objectid(Vector),"
                  " objectid(AbstractSet{Int}) == objectid(AbstractSet{Char}),"
                  " objectid(Is{1}) == objectid(Is{2}))",
                  "truetruefalsefalse");
}

Test(values, identity_survives_deep_values) {
    expect_output("struct Link; item; next; end\n"
                  "chain(grow) = foldl((tail, _) -> grow(tail), 1:200000; init = nothing)\n"
                  "print(chain(t -> Link(1, t)) === chain(t -> Link(1, t)))",
                  "true");
    /* A task's stack has one size, whatever this process was given. */
    expect_output("deep() = try chain(t -> Link(t, 1)) === chain(t -> Link(t, 1)) catch e; e end\n"
                  "print(fetch(@async deep()))",
                  "StackOverflowError()");
}

Test(values, fields_refuse_what_they_cannot_hold) {
    expect_output("mutable struct Point; const id::Int; x::Float64; end; p = Point(1, 2)", "");
    expect_error("p.id = 2", "ErrorException", "const field .id of type Point");
    expect_error("setfield!(p, :x, 1)", "TypeError", "expected Float64");
    expect_error("p.y", "ErrorException", "type Point has no field y");
    expect_error("getfield(p, 3)", "BoundsError", "");
    expect_error("setfield!([1], :length, 100)", "ErrorException", "cannot be changed");
}

Test(values, a_where_around_a_vararg_moves_inside) {
    expect_output("print(Tuple{Vararg{<:Real}}, ' ', Tuple{Vararg{Int,N} where N})",
                  "Tuple{Vararg{Real}} Tuple{Vararg{Int64}}");
    expect_error("Vararg{Val{N},N} where N", "ErrorException", "both its element and its length");
}

Test(values, only_a_concrete_type_has_a_size) {
    expect_error("sizeof(Real)", "ErrorException", "Abstract type Real does not have a definite");
}

static const char odd_values[] =
    "struct Odd{T}; x::T; y; end; abstract type Vague{T} end\n"
    "(0, -1, 1, typemax(Int), 2.5, true, :x, \"x\", nothing, (), (:x, :y), (x = 1,), [1], Ref(1),"
    " Main, sin, tuple, Odd(1, 2), Odd, Odd{Int}, Odd.body, Odd.var, Vague, Any, Union{}, Union,"
    " Tuple, Tuple{Int,Vararg{String}}, Union{Int,Odd}, Vararg, Vararg{Int,2}, Type, Type{Int},"
    " NamedTuple, NamedTuple{(:x,)}, NamedTuple{(:x,),<:Tuple}, (NamedTuple{N,Tuple{Int}} where N),"
    " NTuple, Val{1}, DataType,"
    " Module, String, Within{0:9}, Is{:x}, subset(Int, iseven), Within, Rw, (T where T))";

/* Each call gives a value or throws, and never both. */
static void call_with_all(sy_thread *thread, const sy_builtin *builtin, sy_any values,
                          sy_any *arguments, uint32_t count) {
    if (count >= builtin->least) {
        sy_any result = sy_builtin_call(thread, builtin, arguments, count);
        if (!result.type == !thread->exception.type) cr_assert_fail("%s", builtin->name);
        sy_catch(thread);
    }
    for (uint32_t i = 0; count < 3 && count < builtin->most && i < values.type->data.count; i++) {
        arguments[count] = sy_any_field(thread, values, i);
        call_with_all(thread, builtin, values, arguments, count + 1);
    }
}

Test(values, builtins_take_any_arguments) {
    extern const sy_builtin sy_type_natives[], sy_name_listing_natives[];
    static const sy_builtin_id reachable[] = {
#define X(constant, name) SY_BUILTIN_##constant,
        SY_PUBLIC_BUILTINS(X)
#undef X
            SY_BUILTIN_APPLY_TYPE,
        SY_BUILTIN_IFELSE};
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    sy_any values = value_of(thread, odd_values), arguments[3];
    for (size_t i = 0; i < sizeof reachable / sizeof *reachable; i++) {
        sy_builtin capped = *sy_builtin_get(thread, reachable[i]);
        if (capped.id == SY_BUILTIN_TUPLE || capped.id == SY_BUILTIN_APPLICABLE) capped.most = 2;
        call_with_all(thread, &capped, values, arguments, 0);
    }
    for (const sy_builtin *native = sy_type_natives; native->name; native++)
        call_with_all(thread, native, values, arguments, 0);
    for (const sy_builtin *native = sy_name_listing_natives; native->name; native++)
        call_with_all(thread, native, values, arguments, 0);
    sy_thread_leave(thread);
}
