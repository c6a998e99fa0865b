/* The shortest decimal that reads back as a given binary floating-point number. */
#ifndef SY_PRELUDE_NUMBERS_SHORTEST_H
#define SY_PRELUDE_NUMBERS_SHORTEST_H

#include <stdbool.h>
#include <stdint.h>

/* significand * 2^exponent: positive, and within the range and precision of a double. */
typedef struct {
    uint64_t significand;
    int exponent;
    bool starts_binade; /* the next number down is half as far away as the next one up */
} sy_binary;

/* digits * 10^exponent. `digits` does not end with a zero. */
typedef struct {
    uint64_t digits;
    int exponent;
} sy_decimal;

/*
 * Of the shortest decimals that round to `number`, the nearest. If its digits
 * would exceed `most_digits`, such as 999999, the nearest whose digits do not.
 */
sy_decimal sy_decimal_shortest(sy_binary number, uint64_t most_digits);

#endif
