/* Intrinsics against C's own arithmetic. */
#include <math.h>
#include <string.h>

#include "engine/object/builtin.h"
#include "engine/object/module.h"
#include "tests/support/evaluation.h"

TestSuite(intrinsics, .init = open_engine, .fini = close_engine);

static sy_any apply(sy_thread *thread, sy_builtin_id id, sy_any left, sy_any right) {
    const sy_builtin *builtin = sy_builtin_get(thread, id);
    return sy_builtin_call(thread, builtin, (sy_any[]){left, right}, builtin->least);
}

static void check_bytes(sy_thread *thread, uint8_t left, uint8_t right) {
    int a = left, b = right, x = a - 2 * (a & 128), y = b - 2 * (b & 128);
    const struct {
        sy_builtin_id id;
        int expected;
    } rows[] = {{SY_BUILTIN_ADD, a + b},
                {SY_BUILTIN_SUBTRACT, a - b},
                {SY_BUILTIN_MULTIPLY, a * b},
                {SY_BUILTIN_DIVIDE_SIGNED, y ? x / y : -x},
                {SY_BUILTIN_REMAINDER_SIGNED, y ? x % y : 0},
                {SY_BUILTIN_DIVIDE_UNSIGNED, b ? a / b : 0},
                {SY_BUILTIN_LESS_SIGNED, x < y},
                {SY_BUILTIN_AT_MOST_UNSIGNED, a <= b},
                {SY_BUILTIN_LEADING_ZEROS, a ? __builtin_clz(left) - 24 : 8},
                {SY_BUILTIN_TRAILING_ZEROS, a ? __builtin_ctz(left) : 8},
                {SY_BUILTIN_ADD_OVERFLOWS_SIGNED, x + y < -128 || x + y > 127},
                {SY_BUILTIN_ADD_OVERFLOWS_UNSIGNED, a + b > 255},
                {SY_BUILTIN_SUBTRACT_OVERFLOWS_SIGNED, x - y < -128 || x - y > 127},
                {SY_BUILTIN_SUBTRACT_OVERFLOWS_UNSIGNED, a < b},
                {SY_BUILTIN_MULTIPLY_OVERFLOWS_SIGNED, x * y < -128 || x * y > 127},
                {SY_BUILTIN_MULTIPLY_OVERFLOWS_UNSIGNED, a * b > 255}};
    const sy_type *type = thread->known->int8;
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        sy_any got =
            apply(thread, rows[i].id, (sy_any){type, .bits = left}, (sy_any){type, .bits = right});
        if (got.bits != (uint8_t)rows[i].expected)
            cr_assert_fail("%s(%d, %d)", sy_builtin_get(thread, rows[i].id)->name, a, b);
    }
}

Test(intrinsics, agree_with_c_on_every_pair_of_bytes) {
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    for (int pair = 0; pair <= UINT16_MAX; pair++)
        check_bytes(thread, (uint8_t)(pair >> 8), (uint8_t)pair);
    sy_thread_leave(thread);
}

Test(intrinsics, reach_the_edges_of_128_bits) {
    expect_output("print(typemax(Int128) + 1 == typemin(Int128), ' ', typemin(Int128) >> 200, ' ',"
                  "UInt128(1) << 128, ' ', leading_zeros(Int128(1) << 64), ' ',"
                  "bswap(UInt128(1)) == UInt128(1) << 120, ' ', Int128(-2.0^127))",
                  "true -1 0 63 true -170141183460469231731687303715884105728");
    expect_error("Base.checked_mul(typemin(Int128), Int128(-1))", "OverflowError", "");
    expect_output("print(Base.checked_mul(Int128(1) << 126, Int128(-2)) == typemin(Int128))",
                  "true");
}

Test(intrinsics, round_an_integer_to_float32_once) {
    /* Through a Float64, the last 1 would be lost and the tie would go down. */
    expect_output("print(Float32(2^60 + 2^36 + 1) == nextfloat(Float32(2^60)))", "true");
}

Test(intrinsics, refuse_operands_of_other_types) {
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    sy_any one = sy_any_integer(thread, 1), text = sy_any_string(thread, "1", 1);
    cr_expect_null(apply(thread, SY_BUILTIN_ADD, one, text).type);
    cr_expect_not_null(strstr(take_report(thread), "add"));
    cr_expect_null(apply(thread, SY_BUILTIN_FLOAT_ADD, one, one).type);
    cr_expect_not_null(strstr(take_report(thread), "float_add"));
    sy_thread_leave(thread);
}
