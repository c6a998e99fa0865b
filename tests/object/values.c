/* Layouts, identity and the builtins that a program can call on anything. */
#include <stddef.h>
#include <stdio.h>
#include <string.h>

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
    "odd = (0, -1, 1, typemax(Int), 2.5, true, :x, \"x\", nothing, (), (:x, :y), (x = 1,), [1], "
    "Ref(1),"
    " Main, sin, tuple, Odd(1, 2), Odd, Odd{Int}, Odd.body, Odd.var, Vague, Any, Union{}, Union,"
    " Tuple, Tuple{Int,Vararg{String}}, Union{Int,Odd}, Vararg, Vararg{Int,2}, Type, Type{Int},"
    " NamedTuple, NamedTuple{(:x,)}, NamedTuple{(:x,),<:Tuple}, (NamedTuple{N,Tuple{Int}} where N),"
    " NTuple, Val{1}, DataType,"
    " Module, String, Within{0:9}, Is{:x}, subset(Int, iseven), Within, Rw, (T where T))";

/* For each builtin: arguments and what they give, then arguments and the error that they raise. */
static const struct {
    const char *name, *arguments, *result, *bad_arguments, *error;
} answers[] = {
    {"identical", "(Odd(1, 2), Odd(1, 2.0))", "false", NULL, NULL},
    {"typeof", "(Odd(1, 2),)", "Odd{Int}", NULL, NULL},
    {"isa", "(Odd(1, 2), Odd)", "true", "(1, 1)", "TypeError"},
    {"typeassert", "(2.5, Real)", "2.5", "(2.5, Int)", "TypeError"},
    {"subtype", "(Odd{Int}, Odd)", "true", "(1, Int)", "TypeError"},
    {"tuple", "(1, :x)", "(1, :x)", NULL, NULL},
    {"getfield", "(Odd(1, 2), :y)", "2", "((1,), 2)", "BoundsError"},
    {"setfield", "(Ref(1), 1, 7)", "7", "(Odd(1, 2), :y, 3)", "ErrorException"},
    {"isdefined", "(Ref{Any}(), 1)", "false", "(Ref(1), 2.5)", "TypeError"},
    {"nfields", "(Odd(1, 2),)", "2", NULL, NULL},
    {"fieldtype", "(Odd{Int8}, :x)", "Int8", "(Odd{Int8}, 3)", "BoundsError"},
    {"throw", NULL, NULL, "(DivideError(),)", "DivideError"},
    {"applicable", "(sin, :x)", "false", NULL, NULL},
    {"apply_type", "(Odd, Int8)", "typeof(Odd(Int8(1), 2))", "(1, Int)", "TypeError"},
    {"ifelse", "(false, 1, :x)", ":x", "(0, 1, 2)", "TypeError"},
    {"type_parameters", "(Array{Int8,2},)", "(Int8, 2)", "(1,)", "TypeError"},
    {"supertype", "(Int,)", "Signed", "(1,)", "TypeError"},
    {"type_name", "(Odd{Int},)", ":Odd", "(Union{Int,Odd},)", "TypeError"},
    {"type_wrapper", "(Odd{Int},)", "Odd", "(Union{},)", "TypeError"},
    {"parent_module", "(Odd,)", "Main", "(1,)", "TypeError"},
    {"field_count", "(Odd,)", "2", "(1,)", "TypeError"},
    {"required_fields", "(Pair{Int,Int},)", "2", NULL, NULL},
    {"is_constant_field", "(Base.RefValue{Int}, 1)", "false", NULL, NULL},
    {"static_parameters", "(Tuple{Int}, Tuple{T} where T)", "(Int,)", "(1, Int)", "TypeError"},
    {"is_exported", "(Base, :sum)", "true", "(Base, 1)", "TypeError"},
    {"binding_module", "(Main, :sum)", "Base", "(1, :sum)", "TypeError"},
    {"field_names", "(Odd,)", "(:x, :y)", "(Vague,)", "ArgumentError"},
    {"union_members", "(Union{},)", "()", "(1,)", "TypeError"},
    {"where_variable", "(Odd,)", "Odd.body.parameters[1]", "(Int,)", "TypeError"},
    {"where_body", "(Odd,)", "Odd{Odd.var}", "(Int,)", "TypeError"},
    {"unwrap", "(Array,)", "Array.body.body", NULL, NULL},
    {"rewrap", "(Odd.body, Odd)", "Odd", NULL, NULL},
    {"variable_parts", "((Odd{S} where S<:Real).var,)", "(:S, Union{}, Real)", "(Int,)",
     "TypeError"},
    {"vararg_parts", "(Vararg{Int,2},)", "(Int, 2)", "(Int,)", "TypeError"},
    {"is_concrete", "(Odd,)", "false", NULL, NULL},
    {"is_dispatch_tuple", "(Tuple{Type{Int}},)", "true", NULL, NULL},
    {"has_free_variables", "(Odd.body,)", "true", NULL, NULL},
    {"is_abstract", "(Vague,)", "true", NULL, NULL},
    {"is_mutable_type", "(Odd,)", "false", NULL, NULL},
    {"is_primitive", "(Char,)", "true", NULL, NULL},
    {"is_struct", "(Odd,)", "true", NULL, NULL},
    {"is_closure_type", "(typeof(x -> x),)", "true", NULL, NULL},
    {"is_bits", "(Odd{Int},)", "false", NULL, NULL},
    {"is_singleton", "(Nothing,)", "true", NULL, NULL},
    {"type_size", "(Tuple{Int8,Int32},)", "8", "(Vague,)", "ErrorException"},
    {"element_size", "(String,)", "8", "(1,)", "TypeError"},
    {"field_offset", "(Tuple{Int8,Int32}, 2)", "4", "(Odd{Int}, 0)", "BoundsError"},
    {"reinterpret", "(UInt32, 1.0f0)", "0x3f800000", "(Int8, 1)", "ArgumentError"},
    {"types_equal", "(Tuple{Real}, Tuple{T} where T<:Real)", "true", "(Int, 1)", "TypeError"},
    {"more_specific", "(Tuple{Real}, Tuple{Int})", "false", "(1, Int)", "TypeError"},
    {"type_join", "(Int, UInt)", "Integer", "(Int, 1)", "TypeError"},
    {"type_intersect", "(Union{Int,Odd}, Real)", "Int", "(Int, 1)", "TypeError"},
    {"dispatch_type", "(Int,)", "Type{Int}", NULL, NULL},
    {"object_id", "(Odd(1, 2),)", "objectid(Odd(1, 2))", NULL, NULL},
    {"type_text", "(Odd{Int8},)", "\"Odd{Int8}\"", "([1],)", "TypeError"},
    {"function_text", "(sin, Main)", "\"sin\"", NULL, NULL},
    {"module_name", "(Main,)", ":Main", "(1,)", "TypeError"},
    {"module_text", "(Main,)", "\"Main\"", "(1,)", "TypeError"},
    {"module_names", "(module Few; export b; a = b = 1; end, false, false)", "(:Few, :b)",
     "(1, true, true)", "TypeError"},
    {"subtypes", "(Vague,)", "()", "(1,)", "TypeError"},
};

static sy_any call_with(sy_thread *thread, const sy_builtin *builtin, const char *tuple) {
    sy_any values = value_of(thread, tuple), arguments[3];
    for (uint32_t i = 0; i < values.type->data.count; i++)
        arguments[i] = sy_any_field(thread, values, i);
    return sy_builtin_call(thread, builtin, arguments, values.type->data.count);
}

static void check_answers(sy_thread *thread, const sy_builtin *builtin) {
    size_t row = 0;
    while (strcmp(answers[row].name, builtin->name) != 0)
        cr_assert_lt(++row, sizeof answers / sizeof *answers, "no answer for %s", builtin->name);
    if (answers[row].arguments) {
        sy_any result = call_with(thread, builtin, answers[row].arguments);
        cr_assert_not_null(result.type, "%s: %s", builtin->name, take_report(thread));
        cr_expect(sy_any_identical(result, value_of(thread, answers[row].result)), "%s%s is not %s",
                  builtin->name, answers[row].arguments, answers[row].result);
    }
    if (answers[row].error) {
        cr_assert_null(call_with(thread, builtin, answers[row].bad_arguments).type, "%s",
                       builtin->name);
        cr_expect_str_eq(sy_catch(thread).type->data.family->name->text, answers[row].error,
                         "%s%s is no %s", builtin->name, answers[row].bad_arguments,
                         answers[row].error);
    }
}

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

static void check_builtin(sy_thread *thread, sy_builtin builtin, sy_any values) {
    sy_any arguments[3];
    check_answers(thread, &builtin);
    if (builtin.id == SY_BUILTIN_TUPLE || builtin.id == SY_BUILTIN_APPLICABLE) builtin.most = 2;
    call_with_all(thread, &builtin, values, arguments, 0);
}

Test(values, builtins_answer_rightly_and_take_any_arguments) {
    extern const sy_builtin sy_type_natives[], sy_name_listing_natives[];
    static const sy_builtin_id reachable[] = {
#define X(constant, name) SY_BUILTIN_##constant,
        SY_PUBLIC_BUILTINS(X)
#undef X
            SY_BUILTIN_APPLY_TYPE,
        SY_BUILTIN_IFELSE};
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    sy_any values = value_of(thread, odd_values);
    for (size_t i = 0; i < sizeof reachable / sizeof *reachable; i++)
        check_builtin(thread, *sy_builtin_get(thread, reachable[i]), values);
    for (const sy_builtin *native = sy_type_natives; native->name; native++)
        check_builtin(thread, *native, values);
    for (const sy_builtin *native = sy_name_listing_natives; native->name; native++)
        check_builtin(thread, *native, values);
    sy_thread_leave(thread);
}

Test(values, builtins_agree_with_each_other_on_any_arguments) {
    static const char laws[] =
        "\nfails(f) = try f(); false catch e; e isa TypeError end\n"
        "closed(t) = t isa Type && t !== Odd.body\n"
        "for (i, a) in enumerate(odd), (j, b) in enumerate(odd)\n"
        "    law(name, holds) = holds || println(name, ' ', i, ' ', j)\n"
        "    law(:identical, (a === b) == (i == j || a === b === Any))\n"
        "    law(:typeof, a isa typeof(a) && isconcretetype(typeof(a)))\n"
        "    pair = tuple(a, b)\n"
        "    law(:tuple, nfields(pair) == 2 && getfield(pair, 1) === a && getfield(pair, 2) === "
        "b)\n"
        "    law(:ifelse, ifelse(i < j, a, b) === odd[min(i, j)])\n"
        "    b isa Type || law(:isa, fails(() -> a isa b) && fails(() -> typeassert(a, b)))\n"
        "    closed(b) || continue\n"
        "    law(:typeassert, a isa b ? typeassert(a, b) === a : fails(() -> typeassert(a, b)))\n"
        "    law(:subtype, !(typeof(a) <: b) || a isa b)\n"
        "    closed(a) || continue\n"
        "    law(:union, a <: Union{a,b} && (Union{a,b} <: b) == (a <: b))\n"
        "    law(:join, a <: typejoin(a, b) && b <: typejoin(a, b))\n"
        "    law(:intersect, !(a <: b) || typeintersect(a, b) == a)\n"
        "end";
    char program[sizeof odd_values + sizeof laws];
    snprintf(program, sizeof program, "%s%s", odd_values, laws);
    expect_output(program, "");
}
