/*
 * The natives behind BigFloat. Only the typed methods of big_float.jl call them.
 *
 * An object and its limbs are one block of the engine's heap, which MPFR fills
 * through its custom interface and the collector frees. Each native leaves the
 * thread's MPFR flags and exponent range as it found them, and leaves no cached
 * constant behind.
 */
#include "engine/object/error.h"
#include "engine/prelude/numbers/big_integer.h"

#include <limits.h>
#include <locale.h>
#include <math.h>
#include <mpfr.h>
#include <stdio.h>
#include <string.h>

/* All but `storage` are the prelude's fields. */
typedef struct {
    int64_t precision;
    int64_t kind;     /* MPFR's: 0 NaN, 1 infinite, 2 zero, 3 regular; negative if the number is */
    int64_t exponent; /* of a regular number, whose significand is in [1/2, 1) */
    mp_limb_t *limbs;
    mp_limb_t storage[];
} big_float;

/* What MPFR keeps for each thread, and a host that uses it too may have set. */
typedef struct {
    mpfr_flags_t flags;
    mpfr_exp_t least_exponent, greatest_exponent;
} host_settings;

/* MPFR's behaviour is undefined for an operand outside the current range of exponents. */
static host_settings enter_mpfr(void) {
    host_settings saved = {mpfr_flags_save(), mpfr_get_emin(), mpfr_get_emax()};
    mpfr_set_emin(MPFR_EMIN_DEFAULT);
    mpfr_set_emax(MPFR_EMAX_DEFAULT);
    return saved;
}

static void leave_mpfr(host_settings saved) {
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    mpfr_set_emin(saved.least_exponent);
    mpfr_set_emax(saved.greatest_exponent);
    mpfr_flags_restore(saved.flags, MPFR_FLAGS_ALL);
}

/* A number being computed. */
typedef struct {
    big_float *object;
    mpfr_t number;
    host_settings saved;
} result_in_progress;

static mpfr_srcptr view(mpfr_t storage, sy_any value) {
    const big_float *object = value.pointer;
    mpfr_custom_init_set(storage, (int)object->kind, object->exponent, object->precision,
                         object->limbs);
    return storage;
}

/* A view of an argument that lasts to the end of the enclosing block. */
#define FLOAT(index) view((mpfr_t){0}, arguments[index])
#define INTEGER(index) sy_big_integer_view((mpz_t){0}, arguments[index])

/* Reducing an angle takes as many bits of pi as its exponent says. This many take a second. */
enum { ANGLE_EXPONENT_LIMIT = 1 << 22 };

/* The bits that a sine, cosine or tangent needs beyond the precision; negative after throwing. */
static int64_t reduction_bits(sy_thread *thread, sy_any angle) {
    int64_t exponent = ((const big_float *)angle.pointer)->exponent;
    if (exponent <= ANGLE_EXPONENT_LIMIT) return exponent > 0 ? exponent : 0;
    sy_throw_message(thread, "ArgumentError", "the angle is larger than the limit of 2^%d",
                     ANGLE_EXPONENT_LIMIT);
    return -1;
}

/* The arguments are BigFloat, a positive precision, a rounding mode, and operands. */
static bool begin(sy_thread *thread, const sy_any *arguments, uint32_t count, sy_big_effort effort,
                  int64_t more_bits, result_in_progress *result) {
    int64_t precision = arguments[1].integer, widest = precision;
    for (uint32_t i = 3; i < count; i++) {
        const big_float *operand = arguments[i].pointer;
        if (arguments[i].type == arguments[0].as_type && operand->precision > widest)
            widest = operand->precision;
    }
    if (more_bits < 0 || !sy_big_check_size(thread, (double)widest + (double)more_bits, effort) ||
        !sy_layout_of(thread, arguments[0].as_type))
        return false;
    big_float *object =
        sy_heap_allocate_bytes(thread, sizeof *object + mpfr_custom_get_size(precision));
    if (!object) return false;
    object->precision = precision;
    object->limbs = object->storage;
    mpfr_custom_init(object->limbs, precision);
    mpfr_custom_init_set(result->number, MPFR_NAN_KIND, 0, precision, object->limbs);
    result->object = object;
    result->saved = enter_mpfr();
    return true;
}

static sy_any finish(const sy_any *arguments, result_in_progress *result) {
    result->object->kind = mpfr_custom_get_kind(result->number);
    result->object->exponent = mpfr_regular_p(result->number) ? mpfr_get_exp(result->number) : 0;
    leave_mpfr(result->saved);
    return (sy_any){.type = arguments[0].as_type, .pointer = result->object};
}

static void set_euler_number(mpfr_t result, mpfr_rnd_t mode) {
    mpfr_set_ui(result, 1, mode);
    mpfr_exp(result, result, mode);
}

static void set_golden_ratio(mpfr_t result, mpfr_rnd_t mode) {
    /* The root of five and the sum both lie between 2 and 4, so only the root is rounded. */
    mpfr_sqrt_ui(result, 5, mode);
    mpfr_add_ui(result, result, 1, mode);
    mpfr_div_2ui(result, result, 1, mode);
}

static void set_neighbour(mpfr_t result, mpfr_srcptr x, bool upward) {
    mpfr_set(result, x, MPFR_RNDN);
    (upward ? mpfr_nextabove : mpfr_nextbelow)(result);
}

/*
 * The operations that give a BigFloat. Each takes BigFloat, the precision of the
 * result and MPFR's number for the rounding mode, and then its operands.
 * Columns: name, number of operands, effort, further bits that it works with, MPFR's call.
 */
#define UNARY(X, effort, name) X(name, 1, effort, 0, mpfr_##name(result, FLOAT(3), mode))
#define BINARY(X, effort, name) X(name, 2, effort, 0, mpfr_##name(result, FLOAT(3), FLOAT(4), mode))
#define PERIODIC(X, name)                                                                          \
    X(name, 1, SERIES, reduction_bits(thread, arguments[3]), mpfr_##name(result, FLOAT(3), mode))
/* clang-format off */
#define OPERATIONS(X)                                                                              \
    X(from_float, 1, LINEAR, 0, mpfr_set_d(result, arguments[3].real, mode))                       \
    X(from_integer, 1, LINEAR, 0, mpfr_set_z(result, INTEGER(3), mode))                            \
    X(pi, 0, ROUNDED, 0, mpfr_const_pi(result, mode))                                              \
    X(euler_gamma, 0, CONSTANT, 0, mpfr_const_euler(result, mode))                                 \
    X(catalan, 0, CONSTANT, 0, mpfr_const_catalan(result, mode))                                   \
    X(golden_ratio, 0, ROUNDED, 0, set_golden_ratio(result, mode))                                 \
    X(euler_number, 0, SERIES, 0, set_euler_number(result, mode))                                  \
    X(neighbour, 2, LINEAR, 0, ((void)mode, set_neighbour(result, FLOAT(3), arguments[4].bits)))   \
    X(scale, 2, LINEAR, 0, mpfr_mul_2si(result, FLOAT(3), arguments[4].integer, mode))             \
    X(fma, 3, ROUNDED, 0, mpfr_fma(result, FLOAT(3), FLOAT(4), FLOAT(5), mode))                    \
    UNARY(X, LINEAR, set) UNARY(X, LINEAR, neg) UNARY(X, LINEAR, rint)                             \
    BINARY(X, LINEAR, add) BINARY(X, LINEAR, sub) BINARY(X, ROUNDED, mul) BINARY(X, ROUNDED, div)  \
    BINARY(X, ROUNDED, fmod) BINARY(X, ROUNDED, remainder)                                         \
    UNARY(X, ROUNDED, sqrt) UNARY(X, ROUNDED, cbrt) BINARY(X, ROUNDED, hypot)                      \
    UNARY(X, SERIES, exp) UNARY(X, SERIES, exp2) UNARY(X, SERIES, exp10) UNARY(X, SERIES, expm1)   \
    UNARY(X, SERIES, log) UNARY(X, SERIES, log2) UNARY(X, SERIES, log10) UNARY(X, SERIES, log1p)   \
    PERIODIC(X, sin) PERIODIC(X, cos) PERIODIC(X, tan) BINARY(X, SERIES, pow)                      \
    UNARY(X, SERIES, asin) UNARY(X, SERIES, acos) UNARY(X, SERIES, atan) BINARY(X, SERIES, atan2)  \
    UNARY(X, SERIES, sinh) UNARY(X, SERIES, cosh) UNARY(X, SERIES, tanh)                           \
    UNARY(X, SERIES, asinh) UNARY(X, SERIES, acosh) UNARY(X, SERIES, atanh)
/* clang-format on */

#define X(name, operands, effort, more_bits, call)                                                 \
    SY_DEFINE_DEEP_NATIVE(big_float_##name) {                                                      \
        result_in_progress progress;                                                               \
        if (!begin(thread, arguments, count, SY_BIG_##effort, more_bits, &progress))               \
            return SY_NO_VALUE;                                                                    \
        mpfr_ptr result = progress.number;                                                         \
        mpfr_rnd_t mode = (mpfr_rnd_t)arguments[2].integer;                                        \
        call;                                                                                      \
        return finish(arguments, &progress);                                                       \
    }
OPERATIONS(X)
#undef X

/* (BigFloat, precision, mode, text::String) -> the number, or nothing */
SY_DEFINE_DEEP_NATIVE(big_float_from_text) {
    result_in_progress progress;
    const sy_string *text = arguments[3].string;
    if (!begin(thread, arguments, count, SY_BIG_ROUNDED, text->length * CHAR_BIT, &progress))
        return SY_NO_VALUE;
    char *end = NULL;
    mpfr_strtofr(progress.number, text->text, &end, 0, (mpfr_rnd_t)arguments[2].integer);
    sy_any result = finish(arguments, &progress);
    /* MPFR would also take the decimal comma of the host's locale. */
    bool is_number = text->length && end == text->text + text->length && !strchr(text->text, ',');
    return is_number ? result : sy_any_nothing(thread);
}

/* (x, y), neither of them NaN */
static SY_DEFINE_NATIVE(big_float_compare) {
    host_settings saved = enter_mpfr();
    int order = mpfr_cmp(FLOAT(0), FLOAT(1));
    leave_mpfr(saved);
    return sy_any_integer(thread, order);
}

/* (x, mode) -> Float64 */
static SY_DEFINE_NATIVE(big_float_narrow) {
    host_settings saved = enter_mpfr();
    double result = mpfr_get_d(FLOAT(0), (mpfr_rnd_t)arguments[1].integer);
    leave_mpfr(saved);
    return sy_any_float(thread, result);
}

/* (BigInt, regular x) -> x / 2^(exponent - precision), a whole number */
static SY_DEFINE_NATIVE(big_float_significand) {
    if (!sy_big_check_size(thread, (double)mpfr_get_prec(FLOAT(1)), SY_BIG_LINEAR))
        return SY_NO_VALUE;
    mpz_t result;
    mpz_init(result);
    host_settings saved = enter_mpfr();
    mpfr_get_z_2exp(result, FLOAT(1));
    leave_mpfr(saved);
    return sy_big_integer_take(thread, arguments[0].as_type, result);
}

/*
 * (finite x, count::Int) -> (digits::String, the power of ten of the first).
 * A count of 0 asks for as many digits as it takes to read the number back.
 */
SY_DEFINE_DEEP_NATIVE(big_float_digits) {
    mpfr_srcptr x = FLOAT(0);
    size_t wanted = arguments[1].bits;
    if (!wanted) wanted = mpfr_get_str_ndigits(10, mpfr_get_prec(x));
    if (!sy_big_check_size(thread, (double)wanted * log2(10), SY_BIG_ROUNDED)) return SY_NO_VALUE;
    char *text = sy_heap_allocate_bytes(thread, wanted + sizeof "-@Inf@");
    if (!text) return SY_NO_VALUE;

    host_settings saved = enter_mpfr();
    mpfr_exp_t point = 0;
    mpfr_get_str(text, &point, 10, wanted, x, MPFR_RNDN);
    leave_mpfr(saved);
    sy_any results[] = {sy_any_string(thread, text + (*text == '-'), wanted),
                        sy_any_integer(thread, mpfr_zero_p(x) ? 0 : point - 1)};
    return results[0].type ? sy_any_tuple(thread, results, 2) : SY_NO_VALUE;
}

/* (letter::Char among printf's for floats, digits::Int or -1, alternate::Bool, x) -> String */
SY_DEFINE_DEEP_NATIVE(big_float_format) {
    mpfr_srcptr x = FLOAT(3);
    int64_t digits = arguments[1].integer;
    char letter = (char)(arguments[0].bits >> 24);
    bool is_positional = (letter == 'f' || letter == 'F') && mpfr_regular_p(x);
    double bits = (double)mpfr_get_prec(x) + (double)digits * CHAR_BIT +
                  (is_positional ? fmax((double)mpfr_get_exp(x), 0) : 0);
    if (!sy_big_check_size(thread, bits, SY_BIG_ROUNDED)) return SY_NO_VALUE;
    char format[sizeof "%#.*Rf"];
    (void)snprintf(format, sizeof format, "%%%s.*R%c", arguments[2].bits ? "#" : "", letter);

    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) return sy_throw_out_of_memory(thread);
    locale_t previous = uselocale(plain);
    host_settings saved = enter_mpfr();
    char *text = NULL;
    int length = mpfr_asprintf(&text, format, (int)digits, x);
    leave_mpfr(saved);
    uselocale(previous);
    freelocale(plain);

    if (length < 0) return sy_throw_out_of_memory(thread);
    sy_any result = sy_any_string(thread, text, (size_t)length);
    mpfr_free_str(text);
    return result;
}

const sy_builtin sy_big_float_natives[] = {
#define X(name, operands, ...)                                                                     \
    SY_NATIVE("big_float_" #name, big_float_##name, 3 + (operands), 3 + (operands), false),
    OPERATIONS(X)
#undef X
        SY_NATIVE("big_float_from_text", big_float_from_text, 4, 4, false),
    SY_NATIVE("big_float_compare", big_float_compare, 2, 2, false),
    SY_NATIVE("big_float_narrow", big_float_narrow, 2, 2, false),
    SY_NATIVE("big_float_significand", big_float_significand, 2, 2, false),
    SY_NATIVE("big_float_digits", big_float_digits, 2, 2, false),
    SY_NATIVE("big_float_format", big_float_format, 4, 4, false),
    {0},
};
