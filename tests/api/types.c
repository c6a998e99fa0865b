/* Types that are made from C. */
#include "tests/api/support.h"

#include <string.h>

ENGINE_SUITE(types);

static sy_status declare(sy_type_declaration declaration, sy_value *type) {
    declaration.size = sizeof declaration;
    return sy_type_declare(engine, &declaration, type);
}

static bool is_subtype(sy_value left, sy_value right) {
    bool answer;
    OK(sy_type_is_subtype(engine, left, right, &answer));
    return answer;
}

typedef struct {
    int8_t flag;
    double weight;
} sample;

Test(types, a_struct_mirrors_one_of_c) {
    sy_type_field fields[] = {{"flag", evaluate("Int8"), offsetof(sample, flag)},
                              {"weight", evaluate("Float64"), offsetof(sample, weight)}};
    sy_type_declaration declaration = {
        .name = "Sample", .fields = fields, .field_count = 2, .mirrored_size = sizeof(sample)};
    sy_value type, value;
    OK(declare(declaration, &type));

    sample own;
    memset(&own, 0xFF, sizeof own);
    own.weight = 2.5;
    OK(sy_value_from_bytes(engine, type, &own, sizeof own, &value));
    cr_assert(call(open_site("s -> s === Sample(-1, 2.5)"), VALUES(value)).as.boolean);
    OK(sy_value_to_bytes(engine, evaluate("Sample(3, 4)"), &own, sizeof own));
    cr_assert(own.flag == 3 && own.weight == 4);

    declaration.name = "Packed";
    fields[1].offset = 1;
    REFUSED(declare(declaration, &type));
    expect_in_message("Packed.weight lies at offset 8, but at 1 in C");
    cr_assert_not(evaluate("@isdefined Packed").as.boolean);
}

Test(types, parametric_hierarchies) {
    sy_value none = {0}, variable, shape, super, box, applied;
    OK(sy_type_variable(engine, "T", none, evaluate("Real"), &variable));
    OK(declare((sy_type_declaration){.name = "Shape",
                                     .as = SY_DECLARE_ABSTRACT,
                                     .variables = &variable,
                                     .variable_count = 1},
               &shape));
    OK(sy_type_apply(engine, shape, &variable, 1, &super));
    OK(declare((sy_type_declaration){.name = "Square",
                                     .as = SY_DECLARE_MUTABLE_STRUCT,
                                     .super = super,
                                     .variables = &variable,
                                     .variable_count = 1,
                                     .fields = &(sy_type_field){.name = "side", .type = variable},
                                     .field_count = 1},
               &box));
    expect_shown(evaluate("s = Square(1); s.side = 2; s, Square{Float64}(3)"),
                 "(Square{Int64}(2), Square{Float64}(3.0))");
    OK(sy_type_apply(engine, box, VALUES(evaluate("Int")), &applied));
    cr_assert(is_subtype(applied, evaluate("Shape{Int}")));
    cr_assert_not(is_subtype(applied, evaluate("Shape{Real}")));
    REFUSED(sy_type_apply(engine, box, VALUES(evaluate("String")), NULL));
}

Test(types, unions_tuples_and_where) {
    sy_value none = {0}, either, variable, pair, diagonal;
    OK(sy_type_union(engine, VALUES(evaluate("Int"), evaluate("String")), &either));
    bool answer;
    OK(sy_value_isa(engine, string("x"), either, &answer));
    cr_assert(answer);
    OK(sy_value_isa(engine, sy_float64(1), either, &answer));
    cr_assert_not(answer);

    OK(sy_type_variable(engine, "T", none, either, &variable));
    OK(sy_type_tuple(engine, VALUES(variable, variable), &pair));
    OK(sy_type_where(engine, pair, variable, &diagonal));
    cr_assert(is_subtype(evaluate("Tuple{Int, Int}"), diagonal));
    cr_assert_not(is_subtype(evaluate("Tuple{Int, String}"), diagonal));
}

Test(types, protocols) {
    sy_value sized, countable, text = evaluate("String");
    OK(sy_type_protocol(engine, "Sized", NULL, 0, &sized));
    OK(sy_type_protocol(engine, "Countable", &sized, 1, &countable));
    sy_site *site = open_site("f(::Sized) = 1; f(x) = 0; f");
    expect_integer(call(site, VALUES(string("x"))), 0);
    OK(sy_type_implement(engine, text, countable));
    cr_assert(is_subtype(text, sized));
    expect_integer(call(site, VALUES(string("x"))), 1);
}

Test(types, malformed_declarations_are_refused) {
    sy_value none = {0}, stray, any = evaluate("Any");
    OK(sy_type_variable(engine, "S", none, none, &stray));
    const sy_type_field twins[] = {{"x", any, 0}, {"x", any, 0}};
    const sy_type_field unbound = {"x", stray, 0}, number = {"x", sy_int64(1), 0};
    const sy_type_field constrained = {"x", evaluate("Within{1:2}"), 0};
    const sy_type_declaration wrong[] = {
        {.name = NULL},
        {.name = "A", .fields = twins, .field_count = 2},
        {.name = "B", .fields = &unbound, .field_count = 1},
        {.name = "C", .fields = &number, .field_count = 1},
        {.name = "D", .fields = &constrained, .field_count = 1},
        {.name = "E", .fields = twins, .field_count = 1, .as = SY_DECLARE_ABSTRACT},
        {.name = "F", .fields = twins, .field_count = 1, .mirrored_size = 16},
        {.name = "G", .variables = &any, .variable_count = 1},
        {.name = "H", .super = evaluate("Int")},
        {.name = "I", .super = stray},
    };
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        cr_expect_neq(declare(wrong[i], NULL), SY_OK, "declaration %zu was taken", i);
}
