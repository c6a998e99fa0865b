/*
 * The natives behind BigInt. Only the typed methods of integer.jl call
 * them, having ruled out zero divisors and other arguments that GMP refuses.
 */
#include "engine/prelude/numbers/big/integer.h"

#include "engine/heap/engine.h"
#include "engine/object/error.h"

#include <assert.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static_assert(GMP_NUMB_BITS == 64, "the prelude reads limbs as UInt64");

/*
 * The first two fields are the prelude's. It may give an object other limbs, so objects are
 * scanned, and only a few limbs are kept in `storage`.
 */
typedef struct {
    int64_t size; /* the number of limbs, negative for a negative number */
    mp_limb_t *limbs;
    mp_limb_t storage[];
} big_integer;

enum { MOST_INLINE_LIMBS = 6 };

/* Over a billion digits. GMP's own limit is 32 times as much. */
#define MOST_BITS 0x1p32

/* The heap leaves this much of the system's memory, by the way that it maps its regions. */
enum { SPARE_BYTES = 1 << 20 };

bool sy_big_check_size(sy_thread *thread, double bits, sy_big_effort effort) {
    double bytes = bits / CHAR_BIT * effort;
    if (bytes <= SPARE_BYTES) return true;
    size_t limit = thread->engine->settings.memory_limit;
    if (bits <= MOST_BITS && (!limit || bytes <= (double)limit) &&
        sy_heap_has_workspace(thread, (size_t)bytes))
        return true;
    sy_throw_out_of_memory(thread);
    return false;
}

mpz_srcptr sy_big_integer_view(mpz_t storage, sy_any value) {
    const big_integer *object = value.pointer;
    return mpz_roinit_n(storage, object->limbs, object->size);
}

/* A view that lasts to the end of the enclosing block. */
#define VIEW(value) sy_big_integer_view((mpz_t){0}, value)

/* Zero, with room for `count` limbs. It has one too, since GMP and the prelude may read the first.
 */
static big_integer *with_room(sy_thread *thread, size_t count) {
    size_t bytes = (count ? count : 1) * sizeof(mp_limb_t);
    bool is_inline = count <= MOST_INLINE_LIMBS;
    big_integer *object = sy_heap_allocate(thread, sizeof *object + (is_inline ? bytes : 0));
    if (!object) return NULL;
    object->limbs = is_inline ? object->storage : sy_heap_allocate_bytes(thread, bytes);
    return object->limbs ? object : NULL;
}

static sy_any copy_to_heap(sy_thread *thread, const sy_type *type, mpz_srcptr number) {
    size_t count = mpz_size(number);
    big_integer *object = with_room(thread, count);
    if (!object) return SY_NO_VALUE;
    object->size = mpz_sgn(number) * (int64_t)count;
    memcpy(object->limbs, mpz_limbs_read(number), count * sizeof(mp_limb_t));
    return (sy_any){.type = type, .pointer = object};
}

sy_any sy_big_integer_take(sy_thread *thread, const sy_type *type, mpz_t number) {
    bool has_layout = sy_layout_of(thread, type);
    sy_any result = has_layout ? copy_to_heap(thread, type, number) : SY_NO_VALUE;
    mpz_clear(number);
    return result;
}

static double bits_of(sy_any value) {
    return (double)mpz_sizeinbase(VIEW(value), 2);
}

/* An upper bound on log2|value| that stays close when multiplied by a great power. */
static double log2_of(sy_any value) {
    long exponent = 0;
    double fraction = fabs(mpz_get_d_2exp(&exponent, VIEW(value)));
    return fraction > 0 ? (double)exponent + log2(fraction) : 0;
}

static double widest(const sy_any *arguments, uint32_t count) {
    int64_t limbs = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (arguments[i].type != arguments[0].type) continue;
        int64_t own = labs(((const big_integer *)arguments[i].pointer)->size);
        if (own > limbs) limbs = own;
    }
    return (double)limbs * GMP_NUMB_BITS;
}

/*
 * The operations whose result has the type of their first argument. Columns: name, number of
 * arguments, effort, a bound on the bits of a result that may outgrow them, GMP's call.
 */
#define BIG(index) VIEW(arguments[index])
#define WORD(index) arguments[index].bits
#define BITS(index) bits_of(arguments[index])
#define OPERATIONS(X)                                                                              \
    X(negate, 1, LINEAR, 0, mpz_neg(result, BIG(0)))                                               \
    X(divide, 2, PRODUCT, 0, mpz_tdiv_q(result, BIG(0), BIG(1)))                                   \
    X(divide_exactly, 2, PRODUCT, 0, mpz_divexact(result, BIG(0), BIG(1)))                         \
    X(remainder, 2, PRODUCT, 0, mpz_tdiv_r(result, BIG(0), BIG(1)))                                \
    X(and, 2, LINEAR, 0, mpz_and(result, BIG(0), BIG(1)))                                          \
    X(or, 2, LINEAR, 0, mpz_ior(result, BIG(0), BIG(1)))                                           \
    X(xor, 2, LINEAR, 0, mpz_xor(result, BIG(0), BIG(1)))                                          \
    X(shift_left, 2, LINEAR, BITS(0) + (double)WORD(1), mpz_mul_2exp(result, BIG(0), WORD(1)))     \
    X(shift_right, 2, LINEAR, 0, mpz_fdiv_q_2exp(result, BIG(0), WORD(1)))                         \
    X(gcd, 2, PRODUCT, 0, mpz_gcd(result, BIG(0), BIG(1)))                                         \
    X(square_root, 1, PRODUCT, 0, mpz_sqrt(result, BIG(0)))                                        \
    X(power, 2, PRODUCT, log2_of(arguments[0]) * (double)WORD(1),                                  \
      mpz_pow_ui(result, BIG(0), WORD(1)))                                                         \
    X(power_modulo, 3, MODULAR, 0, mpz_powm(result, BIG(0), BIG(1), BIG(2)))                       \
    X(factorial, 1, PRODUCT, exp2(log2_of(arguments[0])) * BITS(0),                                \
      mpz_fac_ui(result, mpz_get_ui(BIG(0))))                                                      \
    X(binomial, 2, PRODUCT, (BITS(0) + log2((double)WORD(1) + 1)) * (double)WORD(1),               \
      mpz_bin_ui(result, BIG(0), WORD(1)))

#define X(name, arity, effort, bits, call)                                                         \
    SY_DEFINE_DEEP_NATIVE(big_##name) {                                                            \
        if (!sy_big_check_size(thread, fmax(bits, widest(arguments, count)), SY_BIG_##effort))     \
            return SY_NO_VALUE;                                                                    \
        mpz_t result;                                                                              \
        mpz_init(result);                                                                          \
        call;                                                                                      \
        return sy_big_integer_take(thread, arguments[0].type, result);                             \
    }
OPERATIONS(X)
#undef X

/*
 * The commonest operations write their limbs straight into the heap. One operand is a BigInt, and
 * the other may be an Int64.
 */

typedef struct {
    const mp_limb_t *limbs;
    mp_size_t count;
    bool is_negative;
    mp_limb_t word;
} operand;

static inline void read_operand(const sy_thread *thread, sy_any value, operand *read) {
    if (value.type == thread->known->int64) {
        *read = (operand){&read->word, value.integer != 0, value.integer < 0,
                          value.integer < 0 ? 0 - value.bits : value.bits};
    } else {
        const big_integer *object = value.pointer;
        *read = (operand){object->limbs, labs(object->size), object->size < 0, 0};
    }
}

/* Finishes an object whose first `count` limbs have been written. */
static big_integer *trimmed(big_integer *object, mp_size_t count, bool is_negative) {
    while (count > 0 && !object->limbs[count - 1])
        count--;
    object->size = is_negative ? -count : count;
    return object;
}

static big_integer *add(sy_thread *thread, operand *x, operand *y) {
    bool differ = x->is_negative != y->is_negative;
    bool is_y_larger = x->count == y->count ? differ && mpn_cmp(x->limbs, y->limbs, x->count) < 0
                                            : x->count < y->count;
    const operand *large = is_y_larger ? y : x, *small = is_y_larger ? x : y;
    big_integer *sum = with_room(thread, (size_t)large->count + !differ);
    if (!sum || !large->count) return sum;
    if (differ)
        mpn_sub(sum->limbs, large->limbs, large->count, small->limbs, small->count);
    else
        sum->limbs[large->count] =
            mpn_add(sum->limbs, large->limbs, large->count, small->limbs, small->count);
    return trimmed(sum, large->count + !differ, large->is_negative);
}

static big_integer *subtract(sy_thread *thread, operand *x, operand *y) {
    y->is_negative = !y->is_negative;
    return add(thread, x, y);
}

static big_integer *multiply(sy_thread *thread, operand *x, operand *y) {
    const operand *large = x->count < y->count ? y : x, *small = x->count < y->count ? x : y;
    mp_size_t count = small->count ? large->count + small->count : 0;
    big_integer *product = with_room(thread, (size_t)count);
    if (!product || !count) return product;
    if (small->count == 1)
        product->limbs[large->count] =
            mpn_mul_1(product->limbs, large->limbs, large->count, small->limbs[0]);
    else if (x->limbs == y->limbs && x->count == y->count)
        mpn_sqr(product->limbs, x->limbs, x->count);
    else
        mpn_mul(product->limbs, large->limbs, large->count, small->limbs, small->count);
    return trimmed(product, count, x->is_negative != y->is_negative);
}

/* These two take a divisor of one limb. */
static big_integer *divide(sy_thread *thread, operand *x, operand *y) {
    big_integer *quotient = with_room(thread, (size_t)x->count);
    if (!quotient || !x->count) return quotient;
    mpn_divrem_1(quotient->limbs, 0, x->limbs, x->count, y->limbs[0]);
    return trimmed(quotient, x->count, x->is_negative != y->is_negative);
}

static big_integer *take_remainder(sy_thread *thread, operand *x, operand *y) {
    big_integer *remainder = with_room(thread, 1);
    if (!remainder) return NULL;
    remainder->limbs[0] =
        x->count == 1 ? x->limbs[0] % y->limbs[0] : mpn_mod_1(x->limbs, x->count, y->limbs[0]);
    return trimmed(remainder, 1, x->is_negative);
}

static inline sy_any operate(sy_thread *thread, const sy_any *arguments, sy_big_effort effort,
                             big_integer *(*operation)(sy_thread *, operand *, operand *)) {
    operand x, y;
    read_operand(thread, arguments[0], &x);
    read_operand(thread, arguments[1], &y);
    mp_size_t limbs = effort == SY_BIG_PRODUCT ? x.count + y.count
                      : x.count > y.count      ? x.count
                                               : y.count;
    if (!sy_big_check_size(thread, (double)limbs * GMP_NUMB_BITS, effort)) return SY_NO_VALUE;
    big_integer *result = operation(thread, &x, &y);
    const sy_type *type = arguments[arguments[0].type == thread->known->int64].type;
    return result ? (sy_any){type, .pointer = result} : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(big_add) {
    return operate(thread, arguments, SY_BIG_LINEAR, add);
}

static SY_DEFINE_NATIVE(big_subtract) {
    return operate(thread, arguments, SY_BIG_LINEAR, subtract);
}

/* The next three are by one limb, which needs no room on the stack. */
static SY_DEFINE_NATIVE(big_short_divide) {
    return operate(thread, arguments, SY_BIG_LINEAR, divide);
}

static SY_DEFINE_NATIVE(big_short_remainder) {
    return operate(thread, arguments, SY_BIG_LINEAR, take_remainder);
}

static SY_DEFINE_NATIVE(big_scale) {
    return operate(thread, arguments, SY_BIG_LINEAR, multiply);
}

SY_DEFINE_DEEP_NATIVE(big_multiply) {
    return operate(thread, arguments, SY_BIG_PRODUCT, multiply);
}

/* (BigInt, negative::Bool, low::UInt64, high::UInt64) */
static SY_DEFINE_NATIVE(big_from_words) {
    if (!sy_layout_of(thread, arguments[0].as_type)) return SY_NO_VALUE;
    mp_limb_t limbs[] = {WORD(2), WORD(3)};
    mpz_t number;
    return copy_to_heap(thread, arguments[0].as_type,
                        mpz_roinit_n(number, limbs, WORD(1) ? -2 : 2));
}

/* (BigInt, text::String, base in 2:62) -> the number, or nothing */
SY_DEFINE_DEEP_NATIVE(big_from_text) {
    const sy_string *text = arguments[1].string;
    if (!sy_big_check_size(thread, (double)text->length * log2((double)WORD(2)), SY_BIG_PRODUCT))
        return SY_NO_VALUE;
    mpz_t result;
    if (mpz_init_set_str(result, text->text, (int)WORD(2)) == 0 &&
        strlen(text->text) == (size_t)text->length)
        return sy_big_integer_take(thread, arguments[0].as_type, result);
    mpz_clear(result);
    return sy_any_nothing(thread);
}

/* (x, base in 2:62) -> the digits of |x| */
SY_DEFINE_DEEP_NATIVE(big_text) {
    const big_integer *object = arguments[0].pointer;
    mpz_t size;
    mpz_roinit_n(size, object->limbs, labs(object->size));
    int base = (int)WORD(1);
    char *text = sy_heap_allocate_bytes(thread, mpz_sizeinbase(size, base) + 2);
    if (!text || !sy_big_check_size(thread, BITS(0), SY_BIG_PRODUCT)) return SY_NO_VALUE;
    mpz_get_str(text, base, size);
    return sy_any_string(thread, text, strlen(text));
}

static SY_DEFINE_NATIVE(big_compare) {
    return sy_any_integer(thread, mpz_cmp(BIG(0), BIG(1)));
}

/* For a number that is not negative. */
static SY_DEFINE_NATIVE(big_count_ones) {
    return sy_any_integer(thread, (int64_t)mpz_popcount(BIG(0)));
}

/* For a number that is not zero. */
static SY_DEFINE_NATIVE(big_trailing_zeros) {
    return sy_any_integer(thread, (int64_t)mpz_scan1(BIG(0), 0));
}

const sy_builtin sy_big_integer_natives[] = {
#define X(name, arity, ...) SY_NATIVE("big_" #name, big_##name, arity, arity, false),
    OPERATIONS(X)
#undef X
        SY_NATIVE("big_from_words", big_from_words, 4, 4, false),
    SY_NATIVE("big_add", big_add, 2, 2, false),
    SY_NATIVE("big_subtract", big_subtract, 2, 2, false),
    SY_NATIVE("big_short_divide", big_short_divide, 2, 2, false),
    SY_NATIVE("big_short_remainder", big_short_remainder, 2, 2, false),
    SY_NATIVE("big_scale", big_scale, 2, 2, false),
    SY_NATIVE("big_multiply", big_multiply, 2, 2, false),
    SY_NATIVE("big_from_text", big_from_text, 3, 3, false),
    SY_NATIVE("big_text", big_text, 2, 2, false),
    SY_NATIVE("big_compare", big_compare, 2, 2, false),
    SY_NATIVE("big_count_ones", big_count_ones, 1, 1, false),
    SY_NATIVE("big_trailing_zeros", big_trailing_zeros, 1, 1, false),
    {0},
};
