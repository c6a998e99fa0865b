/*
 * The natives behind BigFloat. Only the typed methods of float.jl call them.
 *
 * An object and its limbs are one block of the engine's heap, which MPFR fills
 * through its custom interface and the collector frees. Each native leaves the
 * thread's MPFR flags and exponent range as it found them. MPFR caches constants
 * for each thread: small ones stay until the thread ends, and large ones go at once.
 */
#include "engine/object/error.h"
#include "engine/prelude/numbers/big/integer.h"

#include <assert.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <mpfr.h>
#include <stdio.h>
#include <string.h>

/* The prelude's fields are those of `number`, whose limbs are `storage`. */
typedef struct {
    mpfr_t number;
    mp_limb_t storage[];
} big_float;

static_assert(sizeof(mpfr_prec_t) == 8 && sizeof(mpfr_sign_t) == 4 && sizeof(mpfr_exp_t) == 8 &&
                  __MPFR_EXP_ZERO == INT64_MIN + 1 && __MPFR_EXP_NAN == INT64_MIN + 2 &&
                  __MPFR_EXP_INF == INT64_MIN + 3,
              "the prelude reads an mpfr_t");

/* What MPFR keeps for each thread, and a host that uses it too may have set. */
typedef struct {
    mpfr_flags_t flags;
    mpfr_exp_t least_exponent, greatest_exponent;
    bool keeps_cache; /* not the host's, but what to do on leaving */
} host_settings;

/* Constants of this many bits take a few kilobytes in all. */
enum { MOST_CACHED_BITS = 1 << 13 };

/*
 * The C library's way to run a function when a thread ends. Unlike a pthread key's destructor, it
 * keeps this library loaded until then.
 */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
extern int __cxa_thread_atexit_impl(void (*run)(void *), void *data, void *library);
extern void *__dso_handle __attribute__((visibility("hidden")));
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static _Thread_local bool frees_cache_at_end;

static void free_cache(void *unused) {
    (void)unused;
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
}

/*
 * For work on at most `bits` bits. MPFR's behaviour is undefined for an operand outside the current
 * range of exponents.
 */
static host_settings enter_mpfr(double bits) {
    if (!frees_cache_at_end)
        frees_cache_at_end = __cxa_thread_atexit_impl(free_cache, NULL, (void *)&__dso_handle) == 0;
    host_settings saved = {mpfr_flags_save(), mpfr_get_emin(), mpfr_get_emax(),
                           frees_cache_at_end && bits <= MOST_CACHED_BITS};
    mpfr_set_emin(MPFR_EMIN_DEFAULT);
    mpfr_set_emax(MPFR_EMAX_DEFAULT);
    return saved;
}

static void leave_mpfr(host_settings saved) {
    if (!saved.keeps_cache) free_cache(NULL);
    mpfr_set_emin(saved.least_exponent);
    mpfr_set_emax(saved.greatest_exponent);
    mpfr_flags_restore(saved.flags, MPFR_FLAGS_ALL);
}

/* A number being computed. */
typedef struct {
    mpfr_ptr number;
    host_settings saved;
} result_in_progress;

#define MODE(index) ((mpfr_rnd_t)(uint32_t)arguments[index].bits)
#define FLOAT(index) ((mpfr_srcptr)arguments[index].pointer)
/* A view of an argument that lasts to the end of the enclosing block. */
#define INTEGER(index) sy_big_integer_view((mpz_t){0}, arguments[index])

/* Reducing an angle takes as many bits of pi as its exponent says. This many take a second. */
enum { ANGLE_EXPONENT_LIMIT = 1 << 22 };

/* The bits that a sine, cosine or tangent needs beyond the precision; negative after throwing. */
static int64_t reduction_bits(sy_thread *thread, sy_any angle) {
    mpfr_srcptr x = angle.pointer;
    int64_t exponent = mpfr_regular_p(x) ? mpfr_get_exp(x) : 0;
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
        if (arguments[i].type == arguments[0].as_type && mpfr_get_prec(FLOAT(i)) > widest)
            widest = mpfr_get_prec(FLOAT(i));
    }
    double bits = (double)widest + (double)more_bits;
    if (more_bits < 0 || !sy_big_check_size(thread, bits, effort) ||
        !sy_layout_of(thread, arguments[0].as_type))
        return false;
    big_float *object =
        sy_heap_allocate_bytes(thread, sizeof *object + mpfr_custom_get_size(precision));
    if (!object) return false;
    mpfr_custom_init(object->storage, precision);
    mpfr_custom_init_set(object->number, MPFR_NAN_KIND, 0, precision, object->storage);
    *result = (result_in_progress){object->number, enter_mpfr(bits)};
    return true;
}

static sy_any finish(const sy_any *arguments, result_in_progress *result) {
    leave_mpfr(result->saved);
    return (sy_any){.type = arguments[0].as_type, .pointer = result->number};
}

/* MPFR would drop the sign of a NaN. */
static void set_float(mpfr_t result, double x, mpfr_rnd_t mode) {
    mpfr_set_d(result, x, mode);
    if (isnan(x)) mpfr_setsign(result, result, signbit(x) != 0, mode);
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
    X(from_float, 1, LINEAR, 0, set_float(result, arguments[3].real, mode))                        \
    X(from_int, 1, LINEAR, 0, mpfr_set_si(result, arguments[3].integer, mode))                     \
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
        mpfr_rnd_t mode = MODE(2);                                                                 \
        call;                                                                                      \
        return finish(arguments, &progress);                                                       \
    }
OPERATIONS(X)
#undef X

/* (BigFloat, precision, mode, text::String, base::Int) -> the number, or nothing */
SY_DEFINE_DEEP_NATIVE(big_float_from_text) {
    result_in_progress progress;
    const sy_string *text = arguments[3].string;
    if (!begin(thread, arguments, count, SY_BIG_ROUNDED, text->length * CHAR_BIT, &progress))
        return SY_NO_VALUE;
    char *end = NULL;
    mpfr_strtofr(progress.number, text->text, &end, (int)arguments[4].integer, MODE(2));
    sy_any result = finish(arguments, &progress);
    /* MPFR would also take the decimal comma of the host's locale. */
    bool is_number = text->length && end == text->text + text->length && !strchr(text->text, ',');
    return is_number ? result : sy_any_nothing(thread);
}

/* (x, y), neither of them NaN */
static SY_DEFINE_NATIVE(big_float_compare) {
    host_settings saved = enter_mpfr(0);
    int order = mpfr_cmp(FLOAT(0), FLOAT(1));
    leave_mpfr(saved);
    return sy_any_integer(thread, order);
}

/* (x, mode) -> Float64 */
static SY_DEFINE_NATIVE(big_float_narrow) {
    host_settings saved = enter_mpfr(0);
    double result = mpfr_get_d(FLOAT(0), MODE(1));
    leave_mpfr(saved);
    return sy_any_float(thread, copysign(result, mpfr_signbit(FLOAT(0)) ? -1 : 1));
}

/* (BigInt, regular x) -> x / 2^(exponent - precision), a whole number */
static SY_DEFINE_NATIVE(big_float_significand) {
    if (!sy_big_check_size(thread, (double)mpfr_get_prec(FLOAT(1)), SY_BIG_LINEAR))
        return SY_NO_VALUE;
    mpz_t result;
    mpz_init(result);
    host_settings saved = enter_mpfr(0);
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

    host_settings saved = enter_mpfr((double)mpfr_get_prec(x));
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
    host_settings saved = enter_mpfr(bits);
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

/* () -> String */
static SY_DEFINE_NATIVE(big_float_version) {
    const char *version = mpfr_get_version();
    return sy_any_string(thread, version, strlen(version));
}

const sy_builtin sy_big_float_natives[] = {
#define X(name, operands, ...)                                                                     \
    SY_NATIVE("big_float_" #name, big_float_##name, 3 + (operands), 3 + (operands), false),
    OPERATIONS(X)
#undef X
        SY_NATIVE("big_float_from_text", big_float_from_text, 5, 5, false),
    SY_NATIVE("big_float_compare", big_float_compare, 2, 2, false),
    SY_NATIVE("big_float_narrow", big_float_narrow, 2, 2, false),
    SY_NATIVE("big_float_significand", big_float_significand, 2, 2, false),
    SY_NATIVE("big_float_digits", big_float_digits, 2, 2, false),
    SY_NATIVE("big_float_version", big_float_version, 0, 0, false),
    SY_NATIVE("big_float_format", big_float_format, 4, 4, false),
    {0},
};
