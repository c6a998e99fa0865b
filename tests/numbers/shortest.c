/* Shortest decimals, checked against the C library's exact reading and writing of doubles. */
#include "engine/prelude/numbers/shortest.h"

#include <criterion/criterion.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { LEAST_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG, TEXT_SIZE = 48 };

static sy_decimal shortest_of(double x, uint64_t most_digits) {
    int exponent = ilogb(x) - (DBL_MANT_DIG - 1);
    if (exponent < LEAST_EXPONENT) exponent = LEAST_EXPONENT;
    uint64_t significand = (uint64_t)scalbn(x, -exponent);
    bool starts_binade = significand == UINT64_C(1) << (DBL_MANT_DIG - 1) && x > DBL_MIN;
    return sy_decimal_shortest((sy_binary){significand, exponent, starts_binade}, most_digits);
}

static double read_back(uint64_t digits, int exponent) {
    char text[TEXT_SIZE];
    (void)snprintf(text, sizeof text, "%" PRIu64 "e%d", digits, exponent);
    return strtod(text, NULL);
}

static void check(double x) {
    sy_decimal decimal = shortest_of(x, UINT64_MAX);
    uint64_t shorter = decimal.digits / 10;
    if (read_back(decimal.digits, decimal.exponent) != x) cr_assert_fail("%a changes", x);
    if (read_back(shorter, decimal.exponent + 1) == x ||
        read_back(shorter + 1, decimal.exponent + 1) == x)
        cr_assert_fail("%a has a shorter form", x);
}

static void expect(double x, uint64_t most_digits, uint64_t digits, int exponent) {
    sy_decimal decimal = shortest_of(x, most_digits);
    cr_expect(decimal.digits == digits && decimal.exponent == exponent, "%a gave %" PRIu64 "e%d", x,
              decimal.digits, decimal.exponent);
}

Test(shortest, reads_back_around_every_power_of_two) {
    for (int exponent = LEAST_EXPONENT + 1; exponent < DBL_MAX_EXP; exponent++) {
        double power = scalbn(1, exponent);
        check(nextafter(power, 0));
        check(power);
        check(nextafter(power, INFINITY));
    }
}

Test(shortest, reads_back_across_the_range) {
    double x = DBL_MIN / 0x1p40;
    while (isfinite(x)) {
        check(x);
        x *= 1.0471;
    }
}

Test(shortest, picks_the_nearest) {
    expect(0.1 + 0.2, UINT64_MAX, 30000000000000004, -17);
    expect(1e23, UINT64_MAX, 1, 23);
    expect(DBL_TRUE_MIN, UINT64_MAX, 5, -324);
    expect(DBL_MAX, UINT64_MAX, 17976931348623157, 292);
}

Test(shortest, rounds_once_to_a_limit) {
    expect(2.0 / 3, 999999, 666667, -6);
    expect(0.1015625, 999999, 101562, -6);
    expect(999999.5, 999999, 1, 6);
    expect(1.5, 999999, 15, -1);
}
