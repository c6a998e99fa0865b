/* Shared arrays: their layouts, loans and owners, and opening the program's views. */
#include "tests/api/support.h"

#include <stdio.h>
#include <stdlib.h>

ENGINE_SUITE(arrays);

#define SHAPE(...)                                                                                 \
    .dimensions = (int64_t[]){__VA_ARGS__},                                                        \
    .rank = sizeof((int64_t[]){__VA_ARGS__}) / sizeof(int64_t)
#define STRIDES(...)                                                                               \
    .strides = (int64_t[]) {                                                                       \
        __VA_ARGS__                                                                                \
    }

static sy_host_array of_doubles(sy_host_array array) {
    array.size = sizeof array;
    array.element_type = evaluate("Float64");
    return array;
}

static void share_as(const char *name, sy_host_array array) {
    sy_value value;
    array = of_doubles(array);
    OK(sy_array_share(engine, &array, &value));
    OK(sy_global_set(engine, name, value));
    sy_value_release(engine, value);
}

Test(arrays, any_order_and_any_strides) {
    double data[12] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
    share_as("a", (sy_host_array){.data = data, SHAPE(2, 3)});
    expect_shown(evaluate("a isa Matrix, a"), "(true, [1.0 3.0 5.0; 2.0 4.0 6.0])");
    share_as("a", (sy_host_array){.data = data, SHAPE(2, 3), .is_row_major = true});
    expect_shown(evaluate("a, a[2], strides(a), a * [1, 1, 1]"),
                 "([1.0 2.0 3.0; 4.0 5.0 6.0], 4.0, (3, 1), [6.0, 15.0])");
    share_as("a", (sy_host_array){.data = data, SHAPE(2, 2), STRIDES(8, 32)});
    expect_shown(evaluate("a, sum(a), deepcopy(a) == a"), "([1.0 5.0; 2.0 6.0], 14.0, true)");
    share_as("a", (sy_host_array){.data = data + 1, SHAPE(2, 2), STRIDES(0, 16)});
    expect_shown(evaluate("a"), "[2.0 4.0; 2.0 4.0]");
    share_as("a", (sy_host_array){.data = data + 11, SHAPE(3), STRIDES(-16)});
    expect_shown(evaluate("sort!(a)"), "[8.0, 10.0, 12.0]");
    cr_assert_eq(data[7], 12);
    expect_thrown("a[4]", "BoundsError");

    /* A field of a struct: its distance is no multiple of its size. */
    struct {
        double weight, parts[2];
    } records[] = {{0, {1, 2}}, {0, {3, 4}}};
    sy_value field;
    sy_host_array array = {sizeof array, evaluate("ComplexF64"), records->parts, SHAPE(2),
                           STRIDES(sizeof *records)};
    OK(sy_array_share(engine, &array, &field));
    expect_shown(call(open_site("sum"), &field, 1), "4.0 + 6.0im");

    array = of_doubles((sy_host_array){.data = data, SHAPE(2), STRIDES(12)});
    REFUSED(sy_array_share(engine, &array, &field));
    array = of_doubles((sy_host_array){.data = data, SHAPE(3), STRIDES(INT64_MAX - 7)});
    REFUSED(sy_array_share(engine, &array, &field));
}

Test(arrays, overlapping_ones_are_copied_before_a_broadcast) {
    double data[] = {1, 2, 3, 4};
    share_as("forward", (sy_host_array){.data = data, SHAPE(4)});
    share_as("backward", (sy_host_array){.data = data + 3, SHAPE(4), STRIDES(-8)});
    expect_shown(evaluate("forward .= 10 .* backward"), "[40.0, 30.0, 20.0, 10.0]");
    expect_shown(evaluate("copyto!(backward, forward); forward"), "[10.0, 20.0, 30.0, 40.0]");
}

static const char *const writes[] = {"a[1] = 0",
                                     "@inbounds a[1] = 0",
                                     "fill!(a, 0)",
                                     "a .= 0",
                                     "view(a, 1:2)[1] = 0",
                                     "copyto!(a, zeros(3))",
                                     "reverse!(a)",
                                     "reshape(a, 1, 3)[1] = 0",
                                     "reinterpret(Int, a)[1] = 0",
                                     "a'[1] = 0",
                                     "map!(abs, a, zeros(3))",
                                     "a[:] = zeros(3)",
                                     "sort!(a; rev=true)",
                                     "using LinearAlgebra; mul!(a, ones(3, 3), ones(3))"};

Test(arrays, a_read_only_one_refuses_every_write) {
    static const double data[] = {1, 2, 3};
    share_as("a", (sy_host_array){.data = (void *)data, SHAPE(3), .is_read_only = true});
    for (size_t i = 0; i < sizeof writes / sizeof *writes; i++)
        expect_thrown(writes[i], "read only");
    expect_shown(evaluate("b = copy(a); b[1] = 0; b, sum(a)"), "([0.0, 2.0, 3.0], 6.0)");
}

Test(arrays, after_a_loan_every_use_is_an_error) {
    double *data = calloc(3, sizeof *data);
    sy_loan *loan;
    OK(sy_loan_open(engine, &loan));
    share_as("a", (sy_host_array){.data = data, SHAPE(3), .loan = loan});
    evaluate(
        "a .= 1:3; part = view(a, 2:3); lazy = Broadcast.broadcasted(+, a, 1); copied = copy(a);"
        "function total(v) s = 0.0; @inbounds for i in 1:3; s += v[i] end; s end; total(a)");
    expect_thrown("resize!(a, 5)", "cannot resize");
    cr_assert_eq(data[2], 3);
    sy_loan_end(loan);
    free(data);

    double other = 7;
    share_as("b", (sy_host_array){.data = &other, SHAPE(1), .loan = loan});
    static const char *const uses[] = {"a[1]",    "total(a)",  "view(a, 1:2)",
                                       "part[1]", "part .= 0", "copy(lazy)",
                                       "repr(a)", "length(a)", "pointer(a)"};
    for (size_t i = 0; i < sizeof uses / sizeof *uses; i++)
        expect_thrown(uses[i], "loan has ended");
    for (size_t i = 0; i < sizeof writes / sizeof *writes; i++)
        expect_thrown(writes[i], "loan has ended");
    expect_thrown("resize!(a, 5)", "cannot resize");
    sy_array_layout layout;
    sy_array_contents contents = {sizeof contents, .layout = &layout};
    REFUSED(sy_array_access(engine, evaluate("a"), &contents));
    FAILS(SY_ERROR_THROWN, sy_array_access(engine, evaluate("part"), &contents));
    expect_shown(evaluate("copied, b"), "([1.0, 2.0, 3.0], [7.0])");
    sy_loan_close(loan);
    expect_thrown("b[1]", "loan has ended");
}

static void count_release(void *count) {
    ++*(int *)count;
}

Test(arrays, an_owner_is_released_once_nothing_points_into_its_memory) {
    enum { COUNT = 100 };
    static double data[COUNT][8];
    int kept = 0, dropped = 0;
    share_as("a",
             (sy_host_array){.data = data, SHAPE(4), .release = count_release, .owner = &kept});
    evaluate("b = reshape(a, 2, 2)");
    for (int i = 1; i < COUNT; i++)
        share_as("a", (sy_host_array){
                          .data = data[i], SHAPE(4), .release = count_release, .owner = &dropped});
    OK(sy_engine_collect(engine));
    cr_assert_eq(kept, 0);
    cr_assert_geq(dropped, COUNT - 10); /* the stack may hold a stale address or two */

    /* The same memory again and again keeps one owner, and not all. */
    for (int i = 0; i < COUNT; i++)
        share_as("a",
                 (sy_host_array){.data = data, SHAPE(4), .release = count_release, .owner = &kept});
    OK(sy_engine_collect(engine));
    cr_assert_eq(kept, COUNT);
    close_engine();
    cr_assert_eq(kept + dropped, 2 * COUNT);
}

static void expect_layout(const char *code, const char *expected) {
    sy_array_layout layout;
    sy_array_contents found = {sizeof found, .layout = &layout};
    OK(sy_array_access(engine, evaluate(code), &found));
    char text[100];
    int length = snprintf(text, sizeof text, "%g", *(double *)found.data);
    for (size_t i = 0; i < found.rank; i++)
        length += snprintf(text + length, sizeof text - (size_t)length, " %ld/%ld",
                           found.dimensions[i], layout.strides[i]);
    cr_expect_str_eq(text, expected, "%s has the layout %s", code, text);
}

Test(arrays, strided_views_open_to_a_host_that_asks_for_strides) {
    expect_layout("m = collect(reshape(1.0:12.0, 3, 4))", "1 3/8 4/24");
    expect_layout("view(m, 2, :)", "2 4/24");
    expect_layout("view(m, 3:-2:1, 2:3)", "6 2/-16 2/24");
    expect_layout("m'", "1 4/24 3/8");
    expect_layout("PermutedDimsArray(view(m, 2:3, :), (2, 1))", "2 4/24 2/8");
    expect_layout("reshape(view(m, :, 3:4), 2, 3)", "7 2/8 3/16");
    expect_layout("reinterpret(Float64, [1.5 + 2im])", "1.5 2/8");

    sy_array_layout layout;
    sy_array_contents contents = {.size = sizeof contents};
    REFUSED(sy_array_access(engine, evaluate("view(m, 2, :)"), &contents));
    contents.layout = &layout;
    REFUSED(sy_array_access(engine, evaluate("view(m, [1, 3], :)"), &contents));
    REFUSED(sy_array_access(engine, evaluate("1:3"), &contents));
    REFUSED(sy_array_access(engine,
                            evaluate("struct Liar end; Base.layout_for_host(::Liar, ::Nothing) = "
                                     "(m, 96, (8,), (1,), Float64); Liar()"),
                            &contents));
    expect_in_message("outside its array");
}

Test(arrays, held_elements_outlast_a_resizing) {
    sy_value array = evaluate("v = fill(2.5, 40)"), storage;
    sy_array_contents contents = {.size = sizeof contents};
    OK(sy_array_access(engine, array, &contents));
    OK(sy_array_hold(engine, array, &storage));
    uintptr_t hidden = ~(uintptr_t)contents.data;
    contents.data = NULL;
    evaluate("resize!(v, 1000); GC.gc(); others = [zeros(40) for _ in 1:1000]");
    cr_assert_eq(((double *)~hidden)[39], 2.5);
}

Test(arrays, one_call_maps_a_function_over_whole_arrays) {
    double x[2][3] = {{1, 2, 3}, {4, 5, 6}}, y = 10, z[2][3];
    sy_host_array inputs[] = {
        of_doubles((sy_host_array){.data = x, SHAPE(2, 3), .is_row_major = true}),
        of_doubles((sy_host_array){.data = &y})};
    sy_host_array output =
        of_doubles((sy_host_array){.data = z, SHAPE(2, 3), .is_row_major = true});
    OK(sy_array_map(engine, evaluate("(x, y) -> 2x + y"), inputs, 2, &output));
    cr_assert(z[0][1] == 14 && z[1][2] == 22);
    output.dimensions = (int64_t[]){3, 2};
    FAILS(SY_ERROR_THROWN, sy_array_map(engine, evaluate("+"), inputs, 2, &output));
    expect_in_message("DimensionMismatch");
    REFUSED(sy_array_map(engine, evaluate("+"), NULL, 2, &output));
}
