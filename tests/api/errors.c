/* Errors as data, and misuse of the interface. */
#include "tests/api/support.h"

#include <string.h>

ENGINE_SUITE(errors);

Test(errors, each_kind_has_its_status) {
    static const struct {
        const char *code, *type;
        sy_status status;
    } cases[] = {
        {"1 +* 2)", "ParseError", SY_ERROR_SYNTAX},
        {"sin(\"x\")", "MethodError", SY_ERROR_NO_METHOD},
        {"g(::Int, y) = 1; g(x, ::Int) = 2; g(0, 0)", "MethodError", SY_ERROR_AMBIGUOUS},
        {"throw(ArgumentError(\"mine\"))", "ArgumentError", SY_ERROR_THROWN},
        {"throw(42)", "Int64", SY_ERROR_THROWN},
        {"deep(n) = deep(n + 1) + 1; deep(0)", "StackOverflowError", SY_ERROR_STACK},
        {"zeros(2^50)", "OutOfMemoryError", SY_ERROR_MEMORY},
        {"exit(7)", "ExitRequest", SY_ERROR_EXIT},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sy_value result = sy_int64(1);
        FAILS(cases[i].status, sy_engine_evaluate(engine, cases[i].code, &result));
        cr_assert_eq(result.kind, SY_VALUE_NONE);
        cr_assert_str_eq(sy_error_last(engine)->type, cases[i].type);
        expect_integer(evaluate("1 + 1"), 2);
    }
    cr_assert_eq(sy_error_last(engine)->exit_code, 7);
    sy_error_clear(engine);
    cr_assert_null(sy_error_last(engine));
}

static const sy_error *fail_to_load(sy_status expected, const char *text) {
    sy_program program = {.size = sizeof program, .name = "model.jl", .text = text};
    FAILS(expected, sy_engine_load(engine, &program, NULL));
    return sy_error_last(engine);
}

Test(errors, a_syntax_error_has_its_place) {
    const sy_error *error = fail_to_load(SY_ERROR_SYNTAX, "x = 1\ny = )\n");
    cr_assert_str_eq(error->file, "model.jl");
    cr_assert(error->line == 2 && error->column == 5, "%u:%u", error->line, error->column);
}

Test(errors, a_trace_names_each_frame) {
    const sy_error *error = fail_to_load(SY_ERROR_THROWN, "inner(x) = sqrt(x)\n"
                                                          "outer(x) = 1 + inner(x)\n"
                                                          "outer(-1.0)\n");
    cr_assert(!strcmp(error->file, "model.jl") && error->line == 1);
    cr_assert_geq(error->frame_count, 3);
    const sy_error_frame *const *last = error->frames + error->frame_count - 3;
    cr_assert(!strcmp(last[0]->function, "inner") && last[0]->line == 1);
    cr_assert(!strcmp(last[1]->function, "outer") && last[1]->line == 2);
    cr_assert_eq(last[2]->line, 3);
    cr_assert(strstr(error->report, "outer(x) = 1 + inner(x)"), "%s", error->report);

    sy_value exception, culprit;
    OK(sy_error_exception(engine, &exception));
    OK(sy_value_field(engine, exception, "val", &culprit));
    expect_float(culprit, -1);
}

Test(errors, a_broken_showerror_still_gives_a_message) {
    evaluate("struct Odd <: Exception end; Base.showerror(::IO, ::Odd) = error(\"worse\")");
    FAILS(SY_ERROR_THROWN, sy_engine_evaluate(engine, "throw(Odd())", NULL));
    expect_in_message("Odd");
    cr_assert_eq(sy_error_last(engine)->status, SY_ERROR_THROWN);
}

Test(errors, null_and_ill_typed_arguments_are_refused) {
    sy_value none = {0}, one = sy_int64(1), function = evaluate("abs"), type = evaluate("Int");
    sy_site *site = open_site("abs");
    sy_pointer *pointer;
    bool answer;
    REFUSED(sy_engine_open(NULL, NULL));
    REFUSED(sy_engine_evaluate(NULL, "1", NULL));
    REFUSED(sy_engine_evaluate(engine, NULL, NULL));
    REFUSED(sy_engine_load(engine, NULL, NULL));
    REFUSED(sy_engine_statistics(engine, NULL));
    REFUSED(sy_global_get(engine, NULL, NULL));
    REFUSED(sy_global_set(engine, "x", none));
    REFUSED(sy_value_string(engine, NULL, 1, NULL));
    REFUSED(sy_value_text(engine, string("x"), NULL, NULL));
    REFUSED(sy_value_from_bytes(engine, type, NULL, 8, NULL));
    REFUSED(sy_value_from_bytes(engine, one, &one, 8, NULL));
    REFUSED(sy_value_to_bytes(engine, one, &answer, sizeof answer));
    REFUSED(sy_value_field(engine, one, NULL, NULL));
    REFUSED(sy_value_isa(engine, one, one, &answer));
    REFUSED(sy_value_isa(engine, one, type, NULL));
    REFUSED(sy_value_call(engine, none, NULL, 0, NULL));
    REFUSED(sy_value_call(engine, function, VALUES({.kind = 99}), NULL));
    REFUSED(sy_site_open(engine, function, NULL, 1, &site));
    REFUSED(sy_site_call(site, &one, 1, &none));
    site = open_site("abs");
    REFUSED(sy_site_call(site, NULL, 1, &none));
    REFUSED(sy_site_call(site, &none, 1, &none));
    REFUSED(sy_site_call(site, &one, SIZE_MAX, &none));
    REFUSED(sy_pin_open(engine, NULL));
    REFUSED(sy_pointer_open(engine, function, NULL, 1, type, &pointer));
    REFUSED(sy_pointer_open(engine, function, NULL, 0, evaluate("String"), &pointer));
    REFUSED(sy_generic_declare(engine, "f", "alphabetical", NULL));
    REFUSED(sy_generic_add_method(engine, function, NULL, NULL));
    REFUSED(sy_generic_add_method(engine, function, &(sy_c_method){sizeof(sy_c_method), .data = 0},
                                  NULL));
    REFUSED(sy_generic_delete_method(engine, function));
    REFUSED(sy_type_declare(engine, NULL, NULL));
    REFUSED(sy_type_variable(engine, "T", none, one, NULL));
    REFUSED(sy_type_where(engine, type, type, NULL));
    REFUSED(sy_type_apply(engine, one, &type, 1, NULL));
    REFUSED(sy_type_union(engine, VALUES(type, one), NULL));
    REFUSED(sy_type_subset(engine, one, function, NULL));
    REFUSED(sy_type_implement(engine, type, type));
    REFUSED(sy_array_access(engine, one, NULL));
    sy_engine_close(NULL);
    sy_engine_cancel(NULL);
    sy_site_close(NULL);
    sy_pin_close(NULL);
    sy_pointer_close(NULL);
    expect_integer(call(site, VALUES(sy_int64(-3))), 3);
}
