/* Specificity, where subtyping does not decide. */
#include "tests/typesys/fixture.h"

TestSuite(specificity, .init = open_examples, .fini = close_examples);

Test(specificity, arguments) {
    EXPECT_RELATION(
        sy_types_more_specific, {"Union{Int64, String}", "Real", true},
        {"Dense", "Grid{Int64, 2}", true}, {"Dense{T, 2} where T", "Dense{Int64}", true},
        {"Duo{T, T} where T", "Duo{<:Any, <:Any}", true}, {"Type{<:Real}", "DataType", true},
        {"Real", "Real", false}, {"Box{<:Real}", "Box{<:Union{Int64, String}}", false});
}

Test(specificity, tuples) {
    EXPECT_RELATION(
        sy_types_more_specific, {"Tuple{Real}", "Tuple{Vararg{Real}}", true},
        {"Tuple{Real}", "Tuple{Vararg{Int64}}", false},
        {"Tuple{T, T} where T", "Tuple{Any, Any}", true},
        {"Tuple{Real, Real}", "Tuple{T, T} where T", true},
        {"Tuple{Int64, Real}", "Tuple{Real, Int64}", false},
        {"Tuple{Real, Int64}", "Tuple{Int64, Real}", false},
        {"Tuple{Type{Union{}}, Any}", "Tuple{Type, Int64}", true},
        {"Tuple{Int64, Vararg{String}}", "Tuple{Real, Vararg{Bool}}", true},
        {"Tuple{Dense{T, N}, Vararg{Int64, N}} where {T, N}", "Tuple{Dense, Integer}", true});
}
