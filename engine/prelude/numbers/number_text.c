/*
 * Natives that write primitive numbers as text and read floats from it, the
 * same in every locale. Only the prelude's typed methods call them.
 */
#include "engine/object/builtin.h"
#include "engine/object/error.h"
#include "engine/prelude/numbers/shortest.h"

#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 widest_unsigned;

enum {
    MOST_INTEGER_DIGITS = 128,
    MOST_FLOAT_TEXT = 32,
    MOST_COMPACT_DIGITS = 999999,
    MOST_LEADING_ZEROS = 3 /* 0.0001 is written out, and 1.0e-5 is not */
};

/* Writes digits backward, the last just before `end`. Returns the first. */
static char *write_digits(char *end, widest_unsigned value, unsigned base) {
    const char *alphabet = base <= 36
                               ? "0123456789abcdefghijklmnopqrstuvwxyz"
                               : "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    for (; value > UINT64_MAX; value /= base)
        *--end = alphabet[value % base];
    uint64_t rest = (uint64_t)value;
    /* Division by a constant is several times quicker. */
    for (; rest && base == 10; rest /= 10)
        *--end = alphabet[rest % 10];
    for (; rest; rest /= base)
        *--end = alphabet[rest % base];
    return end;
}

/* (n::BitInteger, base in 2:62, least number of digits) */
static sy_any integer_text(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    const sy_family *family = arguments[0].type->data.family;
    widest_unsigned magnitude = arguments[0].bits;
    if (family->primitive_size == sizeof magnitude)
        memcpy(&magnitude, arguments[0].pointer, sizeof magnitude);
    widest_unsigned top_bit = (widest_unsigned)1 << (family->primitive_size * CHAR_BIT - 1);
    size_t sign = family->super == thread->known->signed_integer && magnitude >= top_bit;
    if (sign) magnitude = 2 * top_bit - magnitude;

    char buffer[MOST_INTEGER_DIGITS], *end = buffer + sizeof buffer;
    const char *digits = write_digits(end, magnitude, (unsigned)arguments[1].integer);
    int64_t digit_count = end - digits, least = arguments[2].integer;
    size_t zeros = least > digit_count ? (size_t)(least - digit_count) : 0;
    size_t length = sign + zeros + (size_t)digit_count;
    if (length > PTRDIFF_MAX / 2) return sy_throw_out_of_memory(thread);
    sy_string *string = sy_heap_allocate_bytes(thread, sizeof *string + length + 1);
    if (!string) return SY_NO_VALUE;
    string->length = (int64_t)length;
    memset(string->text, '-', sign);
    memset(string->text + sign, '0', zeros);
    memcpy(string->text + sign + zeros, digits, (size_t)digit_count);
    return (sy_any){.type = thread->known->string, .string = string};
}

typedef struct {
    int fraction_bits, exponent_bits;
    int most_whole_digits; /* before the text takes an exponent */
} float_format;

static float_format format_of(const sy_thread *thread, const sy_type *type) {
    if (type == thread->known->float16) return (float_format){10, 5, 3};
    if (type == thread->known->float32) return (float_format){23, 8, 6};
    return (float_format){52, 11, 6};
}

static char *append(char *end, const char *text, int length) {
    memcpy(end, text, (size_t)length);
    return end + length;
}

static char *append_zeros(char *end, int count) {
    memset(end, '0', (size_t)count);
    return end + count;
}

/* Writes the digits with a point after `point` of them, and at least one digit on either side. */
static char *append_positional(char *end, const char *digits, int count, int point) {
    if (point <= 0) return append(append_zeros(append(end, "0.", 2), -point), digits, count);
    if (point >= count)
        return append(append_zeros(append(end, digits, count), point - count), ".0", 2);
    return append(append(append(end, digits, point), ".", 1), digits + point, count - point);
}

static char *append_exponent(char *end, char marker, int exponent) {
    *end++ = marker;
    if (exponent < 0) *end++ = '-';
    char buffer[MOST_FLOAT_TEXT], *buffer_end = buffer + sizeof buffer;
    const char *digits = write_digits(buffer_end, (unsigned)abs(exponent), 10);
    return append(end, digits, (int)(buffer_end - digits));
}

static char *append_finite(char *end, sy_binary number, int most_whole_digits, bool compact,
                           char marker) {
    sy_decimal decimal = sy_decimal_shortest(number, compact ? MOST_COMPACT_DIGITS : UINT64_MAX);
    char buffer[MOST_FLOAT_TEXT], *buffer_end = buffer + sizeof buffer;
    const char *digits = write_digits(buffer_end, decimal.digits, 10);
    int count = (int)(buffer_end - digits), point = count + decimal.exponent;

    bool is_positional = point >= -MOST_LEADING_ZEROS && point <= most_whole_digits;
    if (is_positional && compact && decimal.exponent >= 0) {
        /* The ".0" after a rounded whole number must be a true digit. */
        double shown = (double)decimal.digits * pow(10, decimal.exponent);
        is_positional = fabs(ldexp((double)number.significand, number.exponent) - shown) <= 0.05;
    }
    if (is_positional) return append_positional(end, digits, count, point);
    return append_exponent(append_positional(end, digits, count, 1), marker, point - 1);
}

/* (x::IEEEFloat, compact::Bool, whether `f` and not `e` marks an exponent) */
static sy_any float_text(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    float_format format = format_of(thread, arguments[0].type);
    uint64_t bits = arguments[0].bits, implied = UINT64_C(1) << format.fraction_bits;
    uint64_t fraction = bits & (implied - 1);
    int special = (1 << format.exponent_bits) - 1;
    int biased = (int)(bits >> format.fraction_bits) & special;
    if (biased == special && fraction) return sy_any_string(thread, "NaN", 3);

    char text[MOST_FLOAT_TEXT], *end = text;
    if (bits >> (format.fraction_bits + format.exponent_bits)) *end++ = '-';
    if (biased == special) {
        end = append(end, "Inf", 3);
    } else if (!biased && !fraction) {
        end = append(end, "0.0", 3);
    } else {
        sy_binary number = {
            .significand = biased ? implied | fraction : fraction,
            .exponent = (biased ? biased : 1) - special / 2 - format.fraction_bits,
            .starts_binade = !fraction && biased > 1,
        };
        end = append_finite(end, number, format.most_whole_digits, arguments[1].bits,
                            arguments[2].bits ? 'f' : 'e');
    }
    return sy_any_string(thread, text, (size_t)(end - text));
}

/* Of 15 digits or fewer, with a point among them: both they and their scale are then exact. */
static bool read_short_decimal(const sy_string *string, double *value) {
    enum { MOST_EXACT_DIGITS = 15 };
    const char *next = string->text + (string->text[0] == '-'),
               *end = string->text + string->length;
    if (end - next > MOST_EXACT_DIGITS + 1) return false;
    int64_t whole = 0, scale = 1, digit_count = 0;
    for (bool is_fraction = false; next < end; next++) {
        if (*next == '.' && !is_fraction) {
            is_fraction = true;
        } else if (*next >= '0' && *next <= '9') {
            whole = 10 * whole + (*next - '0');
            scale *= is_fraction ? 10 : 1;
            digit_count++;
        } else {
            return false;
        }
    }
    *value = (string->text[0] == '-' ? -(double)whole : (double)whole) / (double)scale;
    return digit_count > 0 && digit_count <= MOST_EXACT_DIGITS;
}

/*
 * (Float32 or Float64, text::String) -> the nearest such float, or nothing if
 * the text is not one number, or is one that overflows or vanishes.
 */
static sy_any float_from_text(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    const sy_string *string = arguments[1].string;
    bool is_single = arguments[0].as_type == thread->known->float32;
    double value = 0;
    if (!is_single && read_short_decimal(string, &value)) return sy_any_float(thread, value);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) return sy_throw_out_of_memory(thread);
    char *end = NULL;
    errno = 0;
    value = is_single ? strtof_l(string->text, &end, plain) : strtod_l(string->text, &end, plain);
    bool is_lost = errno == ERANGE && (value == 0 || isinf(value));
    freelocale(plain);

    if (is_lost || end == string->text ||
        end + strspn(end, " \t\n\v\f\r") != string->text + string->length)
        return sy_any_nothing(thread);
    if (!is_single) return sy_any_float(thread, value);
    float single = (float)value;
    return sy_any_load(thread, thread->known->float32, &single);
}

const sy_builtin sy_number_text_natives[] = {
    SY_NATIVE("integer_text", integer_text, 3, 3, true),
    SY_NATIVE("float_text", float_text, 3, 3, true),
    SY_NATIVE("float_from_text", float_from_text, 2, 2, true),
    {0},
};
