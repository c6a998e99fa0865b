/* Methods written in C, interpreted and compiled. */
#include "tests/api/support.h"

ENGINE_SUITE(methods);

static sy_value add(const char *name, sy_c_method method, const sy_value *types, size_t count) {
    sy_value function, added;
    method.size = sizeof method;
    method.parameters = types;
    method.parameter_count = count;
    OK(sy_generic_declare(engine, name, NULL, &function));
    OK(sy_generic_add_method(engine, function, &method, &added));
    return added;
}

static sy_status give_data(sy_engine *own, void *data, const sy_value *arguments, size_t count,
                           sy_value *result) {
    (void)own, (void)arguments;
    *result = sy_int64(*(const int64_t *)data + (int64_t)count);
    return SY_OK;
}

static void mark_released(void *data) {
    *(int64_t *)data = -1;
}

Test(methods, stand_beside_source_and_are_replaced_and_deleted) {
    static int64_t first = 100, second = 200;
    sy_site *site = open_site("f(x) = 0; f(x::Int8) = 8; x -> f(x)");
    sy_value integer = evaluate("Integer"), method;
    add("f", (sy_c_method){.callback = give_data, .data = &first, .release = mark_released},
        VALUES(integer));
    expect_integer(call(site, VALUES(sy_int64(0))), 101);
    expect_integer(call(site, VALUES({.kind = SY_VALUE_INT8})), 8);

    method = add("f", (sy_c_method){.callback = give_data, .data = &second}, VALUES(integer));
    expect_integer(call(site, VALUES(sy_int64(0))), 201);
    OK(sy_generic_delete_method(engine, method));
    expect_integer(call(site, VALUES(sy_int64(0))), 0);
    OK(sy_generic_find_method(engine, evaluate("f"), VALUES(integer), &method));
    OK(sy_generic_delete_method(engine, method));
    FAILS(SY_ERROR_NO_METHOD, sy_site_call(site, VALUES(sy_int64(0)), NULL));
    close_engine();
    cr_assert_eq(first, -1);
}

Test(methods, take_varargs_and_type_variables) {
    static int64_t base = 0;
    sy_value variable;
    add("many", (sy_c_method){.callback = give_data, .data = &base},
        VALUES(evaluate("Vararg{Any}")));
    expect_integer(evaluate("many(string.(1:12)...)"), 12);
    OK(sy_type_variable(engine, "T", (sy_value){0}, evaluate("Real"), &variable));
    add("same",
        (sy_c_method){
            .callback = give_data, .data = &base, .variables = &variable, .variable_count = 1},
        VALUES(variable, variable));
    expect_integer(evaluate("same(1.0, 2.0)"), 2);
    FAILS(SY_ERROR_NO_METHOD, sy_engine_evaluate(engine, "same(1, 2.0)", NULL));
}

static sy_status apply(sy_engine *own, void *data, const sy_value *arguments, size_t count,
                       sy_value *result) {
    (void)data;
    if (count == 0) return sy_error_raise(own, "nothing to apply");
    return sy_value_call(own, arguments[0], arguments + 1, count - 1, result);
}

static void add_apply(const char *result) {
    add("apply", (sy_c_method){.callback = apply, .result = evaluate(result)},
        VALUES(evaluate("Vararg{Any}")));
}

Test(methods, call_back_and_pass_errors_both_ways) {
    add_apply("Union{Int, String}");
    expect_shown(evaluate("apply(apply, string, 1, [2])"), "\"1[2]\"");
    expect_shown(evaluate("try apply() catch e; e.msg end"), "\"nothing to apply\"");
    expect_shown(evaluate("try apply(sqrt, -1) catch e; typeof(e) end"), "DomainError");
    expect_shown(evaluate("try apply(sqrt, 4) catch e; typeof(e) end"), "TypeError");
    cr_assert_null(sy_error_last(engine));
    FAILS(SY_ERROR_EXIT, sy_engine_evaluate(engine, "try apply(exit) catch end", NULL));
    FAILS(SY_ERROR_STACK, sy_engine_evaluate(engine, "again() = apply(again); again()", NULL));
}

Test(methods, call_back_in_their_own_world) {
    add_apply("Any");
    evaluate("edition() = 1; revise() = (@eval edition() = 2; apply(edition))");
    expect_integer(evaluate("revise()"), 1);
    expect_integer(evaluate("apply(edition)"), 2);
}

Test(methods, may_wait_for_tasks_from_within_a_task) {
    add_apply("Any");
    expect_integer(evaluate("fetch(@async apply(() -> (yield(); fetch(@async 20) + 1)) * 2)"), 42);
}

static double scale(double x, int8_t factor, float offset, void *calls) {
    ++*(int *)calls;
    if (factor == 0) sy_error_raise(engine, "zero factor");
    return x * factor + offset;
}

static int64_t churn(int64_t count, void *site) {
    sy_value result = {0};
    sy_engine_collect(engine);
    sy_site_call(site, VALUES(sy_int64(count)), &result);
    return result.as.int64;
}

Test(methods, plain_ones_take_c_values_and_may_raise_and_call_back) {
    for (sy_jit_level jit = SY_JIT_OFF; jit <= SY_JIT_FULL; jit++) {
        int calls = 0;
        reopen_engine((sy_options){.jit = jit});
        sy_value float64 = evaluate("Float64"), int64 = evaluate("Int");
        add("scale",
            (sy_c_method){.plain = (sy_any_function *)scale, .result = float64, .data = &calls},
            VALUES(float64, evaluate("Int8"), evaluate("Float32")));
        evaluate("use(n) = try scale(2.0, Int8(n), 0.5f0) catch e; e.msg end");
        expect_float(evaluate("use(-3)"), -5.5);
        expect_shown(evaluate("use(0)"), "\"zero factor\"");
        cr_assert_eq(calls, 2);

        sy_site *site = open_site("n -> length([string(i) for i in 1:n])");
        add("churn",
            (sy_c_method){.plain = (sy_any_function *)churn, .result = int64, .data = site},
            VALUES(int64));
        expect_shown(evaluate("(n -> (kept = string(n); string(churn(n), kept)))(999)"),
                     "\"999999\"");
    }
}

Test(methods, plain_ones_need_plain_types) {
    sy_value function = evaluate("function f end"), text = evaluate("String");
    sy_c_method method = {.size = sizeof method, .plain = (sy_any_function *)scale};
    REFUSED(sy_generic_add_method(engine, function, &method, NULL));
    method.result = evaluate("Float64");
    method.parameters = &text;
    method.parameter_count = 1;
    REFUSED(sy_generic_add_method(engine, function, &method, NULL));
}

static bool is_square(int64_t number, void *data) {
    (void)data;
    int64_t root = 0;
    while (root * root < number)
        root++;
    return root * root == number;
}

Test(methods, select_on_values_under_a_chosen_rule) {
    static int64_t tags[] = {10, 20, 30, 40};
    sy_value int64 = evaluate("Int"), predicate, types[4] = {[3] = int64};
    sy_c_method test = {.size = sizeof test,
                        .parameters = &int64,
                        .parameter_count = 1,
                        .result = evaluate("Bool"),
                        .plain = (sy_any_function *)is_square};
    OK(sy_generic_declare(engine, NULL, NULL, &predicate));
    OK(sy_generic_add_method(engine, predicate, &test, NULL));
    OK(sy_type_apply(engine, evaluate("Is"), VALUES(sy_int64(0)), &types[0]));
    OK(sy_type_within(engine, 0, 9, &types[1]));
    OK(sy_type_subset(engine, int64, predicate, &types[2]));

    OK(sy_generic_declare(engine, "tag", "raku", NULL));
    REFUSED(sy_generic_declare(engine, "tag", "pointwise", NULL));
    for (int i = 0; i < 4; i++)
        add("tag", (sy_c_method){.callback = give_data, .data = &tags[i]}, &types[i], 1);
    expect_shown(evaluate("map(tag, (0, 4, 16, 17))"), "(11, 21, 31, 41)");
}
