/* Values, handles, globals, arrays and options. */
#include "tests/api/support.h"

#include <string.h>

ENGINE_SUITE(values);

Test(values, numbers_keep_their_kind_and_ignore_unused_bytes) {
    sy_value narrow = {.kind = SY_VALUE_INT8, .as.uint64 = UINT64_MAX};
    narrow.as.int8 = 5;
    sy_value doubled = call(open_site("x -> x === Int8(5) ? x + x : x"), VALUES(narrow));
    cr_assert_eq(doubled.kind, SY_VALUE_INT8);
    cr_assert_eq(doubled.as.int8, 10);
    cr_assert_eq(evaluate("1.5f0").as.float32, 1.5f);
    cr_assert_eq(evaluate("1 < 2").kind, SY_VALUE_BOOL);
    cr_assert_eq(evaluate("nothing").kind, SY_VALUE_NOTHING);
    cr_assert_eq(evaluate("Vector").kind, SY_VALUE_TYPE);
    cr_assert_eq(evaluate("sin").kind, SY_VALUE_SINGLETON);
}

Test(values, handles_keep_objects_through_collections) {
    sy_value kept = evaluate("[string(i) for i in 1:3]"), copy;
    OK(sy_value_retain(engine, kept, &copy));
    sy_value_release(engine, kept);
    evaluate("for i in 1:100000; string(i); end");
    OK(sy_engine_collect(engine));
    evaluate("for i in 1:100000; string(i); end");
    expect_shown(copy, "[\"1\", \"2\", \"3\"]");
}

Test(values, released_and_foreign_handles_are_refused) {
    sy_value stale = string("old");
    sy_value_release(engine, stale);
    sy_value fresh = string("new");
    sy_value_release(engine, stale);
    REFUSED(sy_value_retain(engine, stale, NULL));
    expect_in_message("released");
    expect_shown(fresh, "\"new\"");

    reopen_engine((sy_options){0});
    REFUSED(sy_value_retain(engine, fresh, NULL));
    expect_in_message("another engine");
}

Test(values, text_may_hold_any_bytes) {
    sy_value value;
    const char *text;
    size_t length;
    OK(sy_value_string(engine, "a\0b", 3, &value));
    OK(sy_value_text(engine, value, &text, &length));
    cr_assert(length == 3 && !memcmp(text, "a\0b", 4));
    OK(sy_value_symbol(engine, "name", 4, &value));
    expect_shown(value, ":name");
    REFUSED(sy_value_text(engine, sy_int64(1), &text, &length));
    cr_assert_null(text);
}

Test(values, globals_and_fields) {
    sy_value value;
    OK(sy_global_set(engine, "rate", sy_float64(0.5)));
    evaluate("module Inner; pair = (left = 1, right = 4 * Main.rate); end");
    OK(sy_global_get(engine, "Inner.pair", &value));
    OK(sy_value_field(engine, value, "right", &value));
    expect_float(value, 2);
    OK(sy_value_type(engine, value, &value));
    expect_shown(value, "Float64");
    FAILS(SY_ERROR_THROWN, sy_global_get(engine, "absent", &value));
    cr_assert_str_eq(sy_error_last(engine)->type, "UndefVarError");
    REFUSED(sy_global_get(engine, "rate.digits", &value));
}

Test(values, host_memory_is_an_array_of_any_rank) {
    double cube[2][3][4] = {0};
    sy_value array;
    OK(sy_array_wrap(engine, evaluate("Float64"), cube, (int64_t[]){4, 3, 2}, 3, &array));
    expect_shown(call(open_site("a -> (a[4, 2, 1] = 7; size(a))"), VALUES(array)), "(4, 3, 2)");
    cr_assert_eq(cube[0][1][3], 7);

    OK(sy_array_wrap(engine, evaluate("Float64"), cube, (int64_t[]){24}, 1, &array));
    expect_float(call(open_site("sum"), VALUES(array)), 7);
    FAILS(SY_ERROR_THROWN, sy_site_call(open_site("push!"), VALUES(array, sy_float64(1)), NULL));
    OK(sy_array_wrap(engine, evaluate("Float64"), NULL, (int64_t[]){0}, 1, &array));
    expect_float(call(open_site("sum"), VALUES(array)), 0);
}

Test(values, engine_arrays_are_read_in_place) {
    sy_array_contents contents = {.size = sizeof contents};
    OK(sy_array_access(engine, evaluate("table = Int32[1 2 3; 4 5 6]"), &contents));
    cr_assert(contents.rank == 2 && contents.dimensions[1] == 3 && contents.length == 6);
    expect_shown(contents.element_type, "Int32");
    ((int32_t *)contents.data)[1] = 40;
    expect_integer(evaluate("Int(table[2, 1])"), 40);
    OK(sy_array_access(engine, evaluate("push!([1.0], 2.0)"), &contents));
    cr_assert_eq(contents.dimensions[0], 2);
}

Test(values, unsuitable_arrays_are_refused) {
    double data[2];
    sy_value float64 = evaluate("Float64");
    sy_array_contents contents = {.size = sizeof contents};
    REFUSED(sy_array_wrap(engine, evaluate("String"), data, (int64_t[]){1}, 1, NULL));
    REFUSED(sy_array_wrap(engine, evaluate("Real"), data, (int64_t[]){1}, 1, NULL));
    REFUSED(sy_array_wrap(engine, float64, data, (int64_t[]){-1}, 1, NULL));
    REFUSED(sy_array_wrap(engine, float64, data, (int64_t[]){INT64_MAX / 2, 4}, 2, NULL));
    REFUSED(sy_array_wrap(engine, float64, (char *)data + 1, (int64_t[]){1}, 1, NULL));
    REFUSED(sy_array_wrap(engine, float64, NULL, (int64_t[]){1}, 1, NULL));
    REFUSED(sy_array_access(engine, evaluate("1:3"), &contents));
    REFUSED(sy_array_access(engine, evaluate("Any[1]"), &contents));
}

static void gather(void *buffer, int stream, const char *text, size_t length) {
    if (stream == SY_STDOUT) strncat(buffer, text, length);
}

Test(values, output_goes_to_the_callback) {
    char printed[32] = "";
    reopen_engine((sy_options){.output = gather, .output_data = printed});
    evaluate("println(\"sum \", 1 + 2); print(stderr, \"aside\")");
    cr_assert_str_eq(printed, "sum 3\n");
}

Test(values, options_of_older_and_newer_headers) {
    struct {
        sy_options known;
        uint64_t future;
    } newer = {.known.size = sizeof newer};
    close_engine();
    OK(sy_engine_open(&newer.known, &engine));
    close_engine();
    newer.future = 1;
    REFUSED(sy_engine_open(&newer.known, &engine));
    REFUSED(sy_engine_open(&(sy_options){.size = 0}, &engine));

    sy_options older = {.size = offsetof(sy_options, output), .collect_period = 1};
    OK(sy_engine_open(&older, &engine));
    cr_assert_eq(statistics().collections, 0, "a field beyond `size` was read");
}
