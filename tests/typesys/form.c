/* Forming and printing types. */
#include "tests/typesys/fixture.h"

TestSuite(form, .init = open_examples, .fini = close_examples);

static void expect_forms(const char *const rows[][2], size_t count) {
    for (size_t index = 0; index < count; index++)
        expect_shown(type(rows[index][0]), rows[index][1] ? rows[index][1] : rows[index][0]);
}

Test(form, normal_forms) {
    static const char *const rows[][2] = {
        {"Union{Int64, Union{Real, String}, Union{}}", "Union{Real, String}"},
        {"Union{Box, String, Int64, Circle, Nothing}",
         "Union{Nothing, Circle, Int64, String, Box}"},
        {"Union{Box{String}, Box{Int64}, Box{Circle}}",
         "Union{Box{Circle}, Box{Int64}, Box{String}}"},
        {"Union{Type{Int64}, DataType}", "DataType"},
        {"NTuple{2, Int64}", "Tuple{Int64, Int64}"},
        {"Tuple{Int64, Vararg{Union{}}}", "Tuple{Int64}"},
        {"Int64 where T", "Int64"},
        {"T where T<:Real", "Real"},
        {"Box{Tuple{T} where T<:Real}", "Box{Tuple{Real}}"},
        {"Box{Tuple{T, T} where T<:Int64}", "Box{Tuple{Int64, Int64}}"},
        {"Box{Box{T} where Real<:T<:Real}", "Box{Box{Real}}"},
        {"Box{Duo{X, Y} where {Y, X}}", "Box{Duo}"},
        {"Box{NTuple{N, Any} where N}", "Box{Tuple}"},
        {"Dense{N} where N<:Real", "Dense{N} where N<:Real"},
    };
    expect_forms(rows, COUNT_OF(rows));
}

Test(form, printing) {
    static const char *const rows[][2] = {
        {"Box{<:Real}"},
        {"Duo{>:Int64, <:Real}"},
        {"Dense{Int64}"},
        {"Dense{T, 2} where T"},
        {"Ratio{T} where T"},
        {"Ratio{T} where T<:Integer", "Ratio"},
        {"Box{T} where Int64<:T<:Real"},
        {"Duo{T, S} where {T, S<:(Box{<:T})}"},
        {"Tuple{T, T} where T<:Store"},
        {"Tuple{Int64, Vararg{T, N}} where {T, N}"},
        {"Tuple{Bool, Bool, Bool}"},
        {"NTuple{4, Bool}"},
        {"Val{:name}"},
        {"Val{(:a,)}"},
        {"Val{true}"},
        {"Type"},
        {"Type{<:Real}"},
        {"TypeofBottom", "Core.TypeofBottom"},
        {"NamedTuple{(:a, :b), Tuple{Int64, Any}}", "@NamedTuple{a::Int64, b}"},
        {"NamedTuple{(:a, :b)}"},
    };
    expect_forms(rows, COUNT_OF(rows));
}

Test(form, aliases_print_where_they_fit) {
    const struct sy_type_alias aliases[] = {{"Line", type("Dense{T, 1} where T")},
                                            {"Half", type("Ratio{Int8}")}};
    in->printer.aliases = aliases;
    in->printer.alias_count = COUNT_OF(aliases);
    static const char *const rows[][2] = {{"Dense{Ratio{Int8}, 1}", "Line{Half}"},
                                          {"Dense{S, 1} where S", "Line"},
                                          {"Dense{<:Real, 1}", "Line{<:Real}"},
                                          {"Dense{Int64, 2}"}};
    expect_forms(rows, COUNT_OF(rows));
}

Test(form, equal_concrete_types_are_one_object) {
    cr_expect_eq(type("Box{Tuple{Union{Int64, Bool}}}"),
                 type("Box{Union{Tuple{Bool}, Tuple{Int64}}}"));
    cr_expect_eq(type("Box{Store{S} where S<:Real}"), type("Box{Store{<:Real}}"));
    cr_expect_eq(type("Box{Union{Val{1}, Val{2}}}"), type("Box{Union{Val{2}, Val{1}}}"));
    cr_expect_eq(type("Box{Type{Union{}}}"), type("Box{TypeofBottom}"));
    cr_expect_neq(type("Box{Store{<:Real}}"), type("Box{Store{<:Integer}}"));
    uint32_t id = type("Box{Int8}")->id;
    cr_expect_eq(type("Box{Int16}")->id, id + 1);
}

Test(form, identity_ignores_where_a_variable_was_declared) {
    const sy_type *inner =
        type("Duo{S, Box{T} where T<:Real} where S")->where.body->data.parameters[1];
    cr_expect_neq(inner, type("Box{T} where T<:Real"));
    cr_expect(sy_types_identical(&in->query, inner, type("Box{T} where T<:Real")));
    cr_expect_not(sy_types_identical(&in->query, inner, type("Box{S} where S<:Real")));
}

Test(form, substitution_captures_nothing) {
    sy_query *query = &in->query;
    const sy_type *second = type("Duo")->where.body->where.variable;
    const sy_type *applied = sy_types_apply(query, type("Duo"), &second, 1);
    cr_expect(sy_types_equal(query, sy_types_where(query, second, applied), type("Duo")));
    cr_expect_eq(sy_types_apply(query, type("Duo"), &second, 1), applied);
}

Test(form, refusals) {
    expect_refused("Ratio{String}", SY_FAULT_BOUND, "T");
    expect_shown(in->query.expected, "T<:Integer");
    expect_refused("(Ratio{S} where S){String}", SY_FAULT_BOUND, "T");
    expect_refused("Slice{Int64, 1, Dense{Int64, 2}}", SY_FAULT_BOUND, "P");
    expect_refused("Box{Int64, Int64}", SY_FAULT_MALFORMED, "too many parameters");
    expect_refused("Tuple{Vararg{Int64}, Int64}", SY_FAULT_MALFORMED, "non-final");
    expect_refused("NTuple{-1, Int64}", SY_FAULT_MALFORMED, "negative");
    expect_refused("Union{1, Int64}", SY_FAULT_MALFORMED, "must be a type");
    expect_refused("NamedTuple{(:a, :a)}", SY_FAULT_MALFORMED, "not unique");
    expect_refused("NamedTuple{(:a,), Tuple{}}", SY_FAULT_MALFORMED, "matching lengths");
    cr_expect_not(reader_declare(in, "struct Disc <: Circle"));
    cr_expect_not(reader_declare(in, "abstract Loop <: Loop"));
}

Test(form, declarations_may_mention_themselves) {
    cr_assert(reader_declare(in, "struct Tree{T} <: Store{Tree{T}}; Union{Tree{Box{T}}, Nothing}"));
    sy_query *query = &in->query;
    expect_shown(sy_types_super(query, type("Tree{Int64}")), "Store{Tree{Int64}}");
    expect_shown(sy_types_super(query, type("Tree")), "Store{Tree{T}} where T");
    expect_shown(sy_types_field(query, type("Tree{Int64}"), 0), "Union{Nothing, Tree{Box{Int64}}}");
    expect_shown(sy_types_field(query, type("Ratio"), 1), "Integer");
    cr_expect_null(sy_types_field(query, type("Ratio"), 2));
}
