/* Protocols and value-dependent types. */
#include "tests/typesys/fixture.h"

TestSuite(rule_types, .init = open_examples, .fini = close_examples);

static bool implement(const char *member, const char *protocol, sy_age since) {
    return sy_types_implement(&in->query, type(member), type(protocol), since);
}

Test(rule_types, protocols_answer_for_a_world) {
    cr_assert(reader_declare(in, "protocol Sized\nprotocol Solid"));
    cr_assert(implement("Solid", "Sized", 1) &&
              implement("Union{Polygon, Box{<:Real}}", "Solid", 5));
    EXPECT_RELATION(sy_types_subtype, {"Solid", "Sized", true}, {"Square", "Sized", false});
    cr_expect(in->query.used_protocols);
    in->query.world = 5;
    EXPECT_RELATION(sy_types_subtype, {"Square", "Sized", true}, {"Circle", "Sized", false},
                    {"Solid", "Shape", false}, {"Box{<:Integer}", "Solid", true},
                    {"Box", "Solid", false}, {"Box{Square}", "Box{<:Sized}", true});
    expect_shown(sy_types_intersect(&in->query, type("Sized"), type("Circle")), "Union{}");
    expect_shown(sy_types_intersect(&in->query, type("Sized"), type("Shape")), "Shape");
    sy_types_retract(&in->query, 5);
    EXPECT_RELATION(sy_types_subtype, {"Square", "Sized", false}, {"Solid", "Sized", true});
    cr_expect_not(implement("Sized", "Solid", 6), "protocols formed a cycle");
    cr_expect_not(reader_declare(in, "struct Cube <: Solid"));
}

Test(rule_types, ranges_merge) {
    expect_shown(type("Union{Within{5:9}, Is{3}, Within{0:2}, Is{4}}"), "Within{0:9}");
    expect_shown(type("Union{Within{5:9}, Is{3}, Is{:a}}"), "Union{Is{3}, Within{5:9}, Is{:a}}");
    expect_shown(type("Union{Within{5:9}, Signed}"), "Signed");
    expect_shown(sy_types_intersect(&in->query, type("Within{0:5}"), type("Within{3:9}")),
                 "Within{3:5}");
}

Test(rule_types, subtyping) {
    EXPECT_RELATION(sy_types_subtype, {"Is{3}", "Within{0:9}", true},
                    {"Within{0:9}", "Integer", true}, {"Int64", "Within{0:9}", false},
                    {"Is{true}", "Integer", true}, {"Is{2}", "subset(Int64, even)", false},
                    {"subset(Int64, even)", "subset(Real, even)", false},
                    {"subset(subset(Int64, even), small)", "subset(Int64, even)", true},
                    {"subset(Union{Int64, Bool}, even)", "Union{Int64, Bool, String}", true},
                    {"subset(Box{<:Real}, full)", "subset(Box{T} where T<:Real, full)", true},
                    {"Signature{Is{1}, Is{2}}", "Tuple{T, T} where T", true});
}

Test(rule_types, only_strict_subtypes_are_more_specific) {
    EXPECT_RELATION(sy_types_more_specific, {"Signature{Is{1}}", "Signature{Within{0:9}}", true},
                    {"Signature{Union{Is{1}, String}}", "Signature{Real}", false},
                    {"Signature{subset(Int64, even)}", "Signature{subset(Int64, small)}", false});
}

Test(rule_types, nominal_types) {
    expect_shown(sy_types_nominal(&in->query,
                                  type("Signature{Union{Is{:a}, Is{1}}, Vararg{subset(Real, p)}}")),
                 "Tuple{Union{Int64, Symbol}, Vararg{Real}}");
    expect_shown(sy_types_nominal(&in->query, type("Rw{Is{1}}")), "Rw{Int64}");
}

Test(rule_types, refusals) {
    static const char *const rows[] = {"Box{Is{1}}",       "Tuple{Union{Is{1}, String}}",
                                       "Type{Is{:a}}",     "Box{<:Within{0:9}}",
                                       "NTuple{2, Is{1}}", "Ratio{Is{1}}"};
    for (size_t index = 0; index < COUNT_OF(rows); index++)
        expect_refused(rows[index], SY_FAULT_VALUE_DEPENDENT, "value-dependent");
    cr_expect_not(reader_declare(in, "struct Digit; Within{0:9}"));
    cr_expect_eq(in->query.fault, SY_FAULT_VALUE_DEPENDENT);
}
