/* Intersection and typejoin. */
#include "tests/typesys/fixture.h"

TestSuite(lattice, .init = open_examples, .fini = close_examples);

static void expect_results(const sy_type *(*operation)(sy_query *, const sy_type *,
                                                       const sy_type *),
                           const char *const rows[][3], size_t count) {
    for (size_t index = 0; index < count; index++) {
        const sy_type *left = type(rows[index][0]), *right = type(rows[index][1]);
        expect_shown(operation(&in->query, left, right), rows[index][2]);
        const sy_type *swapped = operation(&in->query, right, left);
        cr_expect(sy_types_equal(&in->query, swapped, type(rows[index][2])), "swapped: %s for %s",
                  reader_show(in, swapped), rows[index][2]);
    }
}

Test(lattice, intersections) {
    static const char *const rows[][3] = {
        {"Tuple{Int64, Real}", "Tuple{Real, Int64}", "Tuple{Int64, Int64}"},
        {"Union{Int64, String}", "Real", "Int64"},
        {"Tuple{Box{Int64}, Any}", "Tuple{Box{T}, T} where T", "Tuple{Box{Int64}, Int64}"},
        {"Tuple{T, T} where T", "Tuple{Int64, Real}", "Tuple{Int64, Int64}"},
        {"Tuple{T, T} where T", "Tuple{Integer, Real}", "Tuple{T, T} where T<:Integer"},
        {"Tuple{S, T} where {T, S<:T}", "Tuple{Any, Real}", "Tuple{Any, Real}"},
        {"Dense", "Store{Int64}", "Dense{Int64}"},
        {"Dense{Int64}", "Dense{<:Real, 2}", "Dense{Int64, 2}"},
        {"Span", "Store{<:Integer}", "Span{T} where T<:Integer"},
        {"Box{<:Real}", "Box{<:String}", "Box{Union{}}"},
        {"Tuple{Vararg{Symbol}}", "Tuple{Vararg{Char}}", "Tuple{}"},
        {"Tuple{Int64, Vararg{Any}}", "Tuple{Vararg{Real}}", "Tuple{Int64, Vararg{Real}}"},
        {"Tuple{Val{N}, Vararg{Real, N}} where N", "Tuple{Val{1}, Vararg{Any}}",
         "Tuple{Val{1}, Real}"},
        {"Tuple{Type{T}, Box{T}} where T", "Tuple{DataType, Box{Bool}}",
         "Tuple{Type{Bool}, Box{Bool}}"},
        {"Tuple{T, T} where T", "Tuple{Int64, String}", "Union{}"},
        {"Duo{T, T} where T", "Duo{S, Box{S}} where S", "Union{}"},
        {"Tuple{Box{T}, T} where T", "Tuple{Box{<:Real}, String}", "Union{}"},
        {"Duo{Union{T, String}, T} where T", "Duo{Real, Real}", "Union{}"},
        {"Tuple{Box{S}, S} where {T<:Real, S<:T}", "Tuple{Box{<:Shape}, Any}", "Union{}"},
        {"Box{Box}", "Box{Box{T}} where T", "Union{}"},
    };
    expect_results(sy_types_intersect, rows, COUNT_OF(rows));
}

Test(lattice, joins) {
    static const char *const rows[][3] = {
        {"Int64", "Float64", "Real"},
        {"Circle", "Int64", "Any"},
        {"Union{}", "Circle", "Circle"},
        {"Union{Circle, Square}", "Polygon", "Shape"},
        {"Dense{Int64, 1}", "Dense{Int64, 2}", "Dense{Int64}"},
        {"Dense{Bool, 1}", "Span{Int64}", "Grid{T, 1} where T"},
        {"Type{Int64}", "Type{Bool}", "Type"},
        {"Tuple{Int64, Bool}", "Tuple{Bool, Bool}", "Tuple{Integer, Bool}"},
        {"Tuple{Int64}", "Tuple{Int64, Int64}", "Tuple{Int64, Vararg{Int64}}"},
    };
    expect_results(sy_types_join, rows, COUNT_OF(rows));
}
