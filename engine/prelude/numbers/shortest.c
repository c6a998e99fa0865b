/*
 * Shortest decimals, by exact arithmetic and without tables.
 *
 * The number and the midpoints to its two neighbours are divided by a power of
 * ten that leaves each in 64 bits, noting whether anything was lost. Digits are
 * then dropped from all three while a whole number remains between the bounds.
 * Everyday magnitudes need one product and a shift for the division.
 */
#include "engine/prelude/numbers/shortest.h"

#include <assert.h>

__extension__ typedef unsigned __int128 double_limb;

enum {
    LIMB_BITS = 64,
    MOST_LIMBS = 16,    /* a 55-bit number times 5^325, or shifted to meet 5^292 */
    FIVES_PER_LIMB = 27 /* the greatest power of five in a limb */
};

typedef struct {
    uint64_t limbs[MOST_LIMBS]; /* least significant first */
    int count;
    bool is_exact; /* no division has left a remainder */
} long_number;

/* The floor of a quotient, and whether it is the quotient itself. */
typedef struct {
    uint64_t whole;
    bool is_exact;
} quotient;

static void multiply(long_number *number, uint64_t factor) {
    uint64_t carry = 0;
    for (int i = 0; i < number->count; i++) {
        double_limb product = (double_limb)number->limbs[i] * factor + carry;
        number->limbs[i] = (uint64_t)product;
        carry = (uint64_t)(product >> LIMB_BITS);
    }
    if (carry) {
        assert(number->count < MOST_LIMBS && "the number is outside a double's range");
        number->limbs[number->count++] = carry;
    }
}

static void divide(long_number *number, uint64_t divisor) {
    uint64_t remainder = 0;
    for (int i = number->count - 1; i >= 0; i--) {
        double_limb dividend = (double_limb)remainder << LIMB_BITS | number->limbs[i];
        number->limbs[i] = (uint64_t)(dividend / divisor);
        remainder = (uint64_t)dividend - number->limbs[i] * divisor;
    }
    if (number->count > 1 && !number->limbs[number->count - 1]) number->count--;
    number->is_exact &= !remainder;
}

/* These two take from `*count` the greatest power that a limb holds. */
static uint64_t take_fives(int *count) {
    uint64_t power = 1;
    int taken = *count < FIVES_PER_LIMB ? *count : FIVES_PER_LIMB;
    *count -= taken;
    for (uint64_t square = 5; taken; taken /= 2, square *= square)
        power *= taken % 2 ? square : 1;
    return power;
}

static uint64_t take_twos(int *count) {
    int taken = *count < LIMB_BITS ? *count : LIMB_BITS - 1;
    *count -= taken;
    return UINT64_C(1) << taken;
}

/* value * 2^binary / 10^decimal, which must fit in a limb. */
static quotient rescale(uint64_t value, int binary, int decimal) {
    int dropped = decimal - binary;
    if (decimal <= 0 && decimal >= -FIVES_PER_LIMB && dropped >= 0 && dropped < 2 * LIMB_BITS) {
        double_limb product = (double_limb)value * take_fives(&(int){-decimal});
        return (quotient){(uint64_t)(product >> dropped), product >> dropped << dropped == product};
    }
    long_number number = {{value}, 1, true};
    for (int fives = -decimal; fives > 0;)
        multiply(&number, take_fives(&fives));
    for (int twos = binary - decimal; twos > 0;)
        multiply(&number, take_twos(&twos));
    for (int fives = decimal; fives > 0;)
        divide(&number, take_fives(&fives));
    for (int twos = decimal - binary; twos > 0;)
        divide(&number, take_twos(&twos));
    assert(number.count == 1 && "the power of ten is too small");
    return (quotient){number.limbs[0], number.is_exact};
}

/* Divides by `unit`, an even number, to nearest with ties to even. */
static uint64_t round_to_unit(quotient value, uint64_t unit) {
    uint64_t kept = value.whole / unit, dropped = value.whole % unit;
    bool is_tie = dropped == unit / 2 && value.is_exact;
    return kept + (is_tie ? kept & 1 : dropped >= unit / 2);
}

/* floor(log10(2^power)), for any exponent of a double. 78913 / 2^18 is just under log10(2). */
static int decimal_exponent_of(int power) {
    int scaled = power * 78913, unit = 1 << 18;
    return (scaled < 0 ? scaled - unit + 1 : scaled) / unit;
}

sy_decimal sy_decimal_shortest(sy_binary number, uint64_t most_digits) {
    /* In quarters of the last place the midpoints are whole; a quarter becomes 10 to 100 units. */
    uint64_t quarters = 4 * number.significand;
    int binary = number.exponent - 2, exponent = decimal_exponent_of(binary) - 1;
    quotient value = rescale(quarters, binary, exponent);
    quotient below = rescale(quarters - (number.starts_binade ? 1 : 2), binary, exponent);
    quotient above = rescale(quarters + 2, binary, exponent);

    /* A midpoint reads back as whichever neighbour is even. */
    bool owns_midpoints = number.significand % 2 == 0;
    uint64_t least = below.whole + !(below.is_exact && owns_midpoints);
    uint64_t most = above.whole - (above.is_exact && !owns_midpoints);

    uint64_t unit = 1;
    for (; (least + 9) / 10 <= most / 10; unit *= 10, exponent++) {
        least = (least + 9) / 10;
        most /= 10;
    }
    uint64_t digits = round_to_unit(value, unit);
    digits = digits < least ? least : digits > most ? most : digits;

    while (digits > most_digits) {
        unit *= 10;
        exponent++;
        digits = round_to_unit(value, unit);
    }
    for (; digits % 10 == 0; digits /= 10)
        exponent++;
    return (sy_decimal){digits, exponent};
}
