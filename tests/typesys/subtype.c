/* Subtyping and static parameters. */
#include "tests/typesys/fixture.h"

TestSuite(subtype, .init = open_examples, .fini = close_examples);

Test(subtype, families) {
    EXPECT_RELATION(sy_types_subtype, {"Square", "Shape", true}, {"Box{Int64}", "Box{Real}", false},
                    {"Table{Int64, Bool}", "Store{Duo{Int64, Bool}}", true},
                    {"Span", "Grid{<:Real, 1}", true}, {"Ratio{T} where T", "Ratio", false},
                    {"Box{Real}", "Box{>:Int64}", true});
}

Test(subtype, tuples_distribute_over_unions) {
    EXPECT_RELATION(
        sy_types_equal,
        {"Tuple{Union{Int64, Bool}, Circle}", "Union{Tuple{Int64, Circle}, Tuple{Bool, Circle}}",
         true},
        {"Tuple{T} where T<:Union{Int64, Bool}", "Union{Tuple{Int64}, Tuple{Bool}}", true},
        {"Box{Union{Int64, Bool}}", "Union{Box{Int64}, Box{Bool}}", false},
        {"Box{Tuple{Union{Int64, Bool}, T}} where T",
         "Box{Union{Tuple{Int64, T}, Tuple{Bool, T}}} where T", true});
    EXPECT_RELATION(
        sy_types_subtype, {"Tuple{Union{Box{Int64}, Box{Bool}}}", "Tuple{Box{T}} where T", true},
        {"Tuple{Vararg{Union{Box{Int64}, Box{Bool}}}}", "Tuple{Vararg{Box{T}}} where T", false},
        {"Tuple{Box{Int64}, Box{Bool}}", "Tuple{Union{Box{T}, Store{S}}, Box{T}} where {T, S}",
         true});
}

Test(subtype, a_variable_cannot_depend_on_one_inside_a_parameter) {
    EXPECT_RELATION(sy_types_subtype, {"Box{Box}", "Box{Box{T}} where T", false},
                    {"Box{Box{T}} where T", "Box{Box}", false},
                    {"Tuple{Box}", "Tuple{Box{T}} where T", true},
                    {"Tuple{Box, Box}", "Tuple{Box{T}, Box{T}} where T", false},
                    {"Box{Box{<:Real}}", "Box{Box{<:T}} where T", true},
                    {"Duo{T, S} where {T, S}", "Duo{S, T} where {T, S}", true});
}

Test(subtype, diagonal_rule) {
    EXPECT_RELATION(
        sy_types_subtype, {"Tuple{Int64, Int64}", "Tuple{T, T} where T", true},
        {"Tuple{Int64, Bool}", "Tuple{T, T} where T", false},
        {"Tuple{Real, Real}", "Tuple{T, T} where T", false},
        {"Tuple{Int64, Bool}", "Tuple{T, T} where T>:Integer", true},
        {"Tuple{Box{Integer}, Int64, Bool}", "Tuple{Box{T}, T, T} where T", true},
        {"Tuple{Nothing, Real}", "Tuple{Union{Nothing, T}, T} where T", true},
        {"Tuple{Type{Int64}, Type{Bool}}", "Tuple{T, T} where T", true},
        {"Tuple{S, S} where S<:Real", "Tuple{T, T} where T", true},
        {"Tuple{S, S, Box{S}} where S", "Tuple{T, T, Any} where T", false},
        {"Box{S} where {T, S<:Tuple{T, T}}", "Store{S} where {T, S<:Tuple{T, T}}", true},
        {"Tuple{Tuple{Int64, Bool}}", "Tuple{S} where {T, S<:Tuple{T, T}}", false});
}

Test(subtype, lengths) {
    EXPECT_RELATION(sy_types_subtype,
                    {"Tuple{Vararg{Int64}}", "Union{Tuple{}, Tuple{Int64, Vararg{Int64}}}", false},
                    {"Tuple{Vararg{Int64}}", "NTuple{N, Int64} where N", true},
                    {"Tuple{Vararg{Real}}", "Tuple{Vararg{T}} where T", false},
                    {"Tuple{Val{2}, Bool, Bool}", "Tuple{Val{N}, Vararg{Bool, N}} where N", true},
                    {"Tuple{Val{3}, Bool, Bool}", "Tuple{Val{N}, Vararg{Bool, N}} where N", false},
                    {"Tuple{Val{N}, Bool, Vararg{Bool, N}} where N",
                     "Tuple{Val{N}, Vararg{Bool, N}} where N", false},
                    {"Tuple{Tuple{Vararg{Bool}}, Tuple{Vararg{Bool}}}",
                     "Tuple{NTuple{N, Bool}, NTuple{N, Bool}} where N", false});
}

Test(subtype, kinds) {
    EXPECT_RELATION(sy_types_subtype, {"Type{Int64}", "DataType", true},
                    {"Type{Box}", "DataType", false}, {"Type{Int64}", "Type{Real}", false},
                    {"DataType", "Type", true}, {"DataType", "Type{<:Real}", false},
                    {"Type{<:Real}", "DataType", false}, {"TypeofBottom", "Type{<:Real}", true},
                    {"Type{Union{}}", "TypeofBottom", true});
}

Test(subtype, static_parameters) {
    static const char *const rows[][3] = {
        {"Tuple{Int64}", "Tuple{T} where T", "Int64"},
        {"Tuple{Box{Real}, Int64}", "Tuple{Box{T}, T} where T", "Real"},
        {"Tuple{Type{Int64}}", "Tuple{T} where T", "DataType"},
        {"Tuple{Bool, Bool}", "NTuple{N, Bool} where N", "2"},
        {"Tuple{Box{Int64}}", "Tuple{Union{T, Box{T}}} where T", "Int64"},
        {"Tuple{Box{Union{}}}", "Tuple{Box{T}} where T", "Union{}"},
        {"Tuple{}", "Tuple{Vararg{T}} where T", NULL},
        {"Tuple{Nothing}", "Tuple{Union{T, Nothing}} where T", NULL},
        {"Tuple{Box{Real}}", "Tuple{Box{<:T}} where T", NULL},
        {"Tuple{Box}", "Tuple{Box{T}} where T", NULL},
        {"Tuple{Union{Box{Int64}, Box{Bool}}}", "Tuple{Box{T}} where T", NULL},
    };
    for (size_t index = 0; index < COUNT_OF(rows); index++) {
        const sy_type *found;
        cr_assert(sy_types_match(&in->query, type(rows[index][0]), type(rows[index][1]), &found));
        cr_expect_eq(found, rows[index][2] ? type(rows[index][2]) : NULL, "%s", rows[index][0]);
    }
}
