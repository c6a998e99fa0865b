/*
 * Evaluates intrinsics for the interpreter and for constant folding.
 *
 * Integers of every width are widened to 128 bits and cut back afterwards. A
 * Float32 is computed as a double where that rounds alike, which holds for the
 * basic operations but not for `fma`, the C library, or conversion from integers.
 */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/builtin_rules.h"
#include "engine/runtime/builtins.h"

typedef unsigned __int128 wide;
typedef __int128 signed_wide;

enum { WIDE_BITS = 128 };

static sy_any refuse(sy_thread *thread, sy_builtin_id id) {
    return sy_throw_message(thread, "ArgumentError", "the operands do not suit the intrinsic %s",
                            sy_builtin_get(thread, id)->name);
}

/* Integers */

static wide truncate_to(wide value, uint32_t width) {
    return width >= WIDE_BITS ? value : value & (((wide)1 << width) - 1);
}

static signed_wide extend_sign(wide value, uint32_t width) {
    assert(width > 0 && "the operands were checked");
    return (signed_wide)(value << (WIDE_BITS - width)) >> (WIDE_BITS - width);
}

static wide read_integer(sy_any value, uint32_t width) {
    if (width < WIDE_BITS) return value.bits;
    wide result;
    memcpy(&result, value.pointer, sizeof result);
    return result;
}

static sy_any make_integer(sy_thread *thread, const sy_type *type, wide value) {
    uint32_t width = sy_primitive_width(type);
    if (type == thread->known->boolean) return sy_any_bool(thread, value & 1);
    if (width < WIDE_BITS) return (sy_any){type, .bits = (uint64_t)truncate_to(value, width)};
    return sy_any_load(thread, type, &value);
}

static uint32_t leading_zeros(wide value) {
    uint64_t high = (uint64_t)(value >> 64), low = (uint64_t)value;
    if (high) return (uint32_t)__builtin_clzll(high);
    return low ? 64 + (uint32_t)__builtin_clzll(low) : WIDE_BITS;
}

static uint32_t count_ones(wide value) {
    return (uint32_t)(__builtin_popcountll((uint64_t)value) +
                      __builtin_popcountll((uint64_t)(value >> 64)));
}

static wide swap_bytes(wide value) {
    return (wide)__builtin_bswap64((uint64_t)value) << 64 |
           __builtin_bswap64((uint64_t)(value >> 64));
}

/* The divisors that the prelude rules out give some value, so that folding never traps. */
static wide integer_result(sy_builtin_id id, wide left, wide right, uint32_t width) {
    signed_wide dividend = extend_sign(left, width), divisor = extend_sign(right, width);
    bool is_negation = divisor == 0 || divisor == -1;
    switch (id) {
    case SY_BUILTIN_ADD: return left + right;
    case SY_BUILTIN_SUBTRACT: return left - right;
    case SY_BUILTIN_MULTIPLY: return left * right;
    case SY_BUILTIN_DIVIDE_SIGNED: return is_negation ? -left : (wide)(dividend / divisor);
    case SY_BUILTIN_REMAINDER_SIGNED: return is_negation ? 0 : (wide)(dividend % divisor);
    case SY_BUILTIN_DIVIDE_UNSIGNED: return right ? left / right : 0;
    case SY_BUILTIN_REMAINDER_UNSIGNED: return right ? left % right : 0;
    case SY_BUILTIN_AND: return left & right;
    case SY_BUILTIN_OR: return left | right;
    case SY_BUILTIN_XOR: return left ^ right;
    case SY_BUILTIN_NOT: return ~left;
    case SY_BUILTIN_COUNT_ONES: return count_ones(left);
    case SY_BUILTIN_LEADING_ZEROS: return leading_zeros(left) - (WIDE_BITS - width);
    case SY_BUILTIN_TRAILING_ZEROS: return left ? count_ones((left & -left) - 1) : width;
    default: return swap_bytes(left) >> (WIDE_BITS - width);
    }
}

static sy_any run_INTEGER(sy_thread *thread, sy_builtin_id id, const sy_any *operands,
                          uint32_t count) {
    /* The same steps, which the C compiler cuts down to an instruction or two. */
    if (operands[0].type == thread->known->int64)
        return (sy_any){operands[0].type, .bits = (uint64_t)integer_result(
                                              id, operands[0].bits, operands[count - 1].bits, 64)};
    uint32_t width = sy_primitive_width(operands[0].type);
    wide left = read_integer(operands[0], width), right = read_integer(operands[count - 1], width);
    return make_integer(thread, operands[0].type, integer_result(id, left, right, width));
}

/* Whether a * b needs more than `width` bits. */
static bool product_exceeds(wide left, wide right, uint32_t width) {
    wide product;
    return __builtin_mul_overflow(left, right, &product) || truncate_to(product, width) != product;
}

static bool signed_product_overflows(signed_wide left, signed_wide right, uint32_t width) {
    wide left_size = left < 0 ? -(wide)left : (wide)left;
    wide right_size = right < 0 ? -(wide)right : (wide)right;
    wide largest = ((wide)1 << (width - 1)) - ((left < 0) == (right < 0));
    return product_exceeds(left_size, right_size, width) || left_size * right_size > largest;
}

static bool integer_test(sy_builtin_id id, wide left, wide right, uint32_t width) {
    signed_wide signed_left = extend_sign(left, width), signed_right = extend_sign(right, width);
    switch (id) {
    case SY_BUILTIN_EQUAL: return left == right;
    case SY_BUILTIN_LESS_SIGNED: return signed_left < signed_right;
    case SY_BUILTIN_LESS_UNSIGNED:
    case SY_BUILTIN_SUBTRACT_OVERFLOWS_UNSIGNED: return left < right;
    case SY_BUILTIN_AT_MOST_SIGNED: return signed_left <= signed_right;
    case SY_BUILTIN_AT_MOST_UNSIGNED: return left <= right;
    case SY_BUILTIN_ADD_OVERFLOWS_SIGNED:
        return (extend_sign(left + right, width) < signed_left) != (signed_right < 0);
    case SY_BUILTIN_SUBTRACT_OVERFLOWS_SIGNED:
        return (extend_sign(left - right, width) > signed_left) != (signed_right < 0);
    case SY_BUILTIN_ADD_OVERFLOWS_UNSIGNED: return truncate_to(left + right, width) < left;
    case SY_BUILTIN_MULTIPLY_OVERFLOWS_SIGNED:
        return signed_product_overflows(signed_left, signed_right, width);
    default: return product_exceeds(left, right, width);
    }
}

static sy_any run_INTEGER_TEST(sy_thread *thread, sy_builtin_id id, const sy_any *operands,
                               uint32_t count) {
    if (operands[0].type == thread->known->int64)
        return sy_any_bool(thread,
                           integer_test(id, operands[0].bits, operands[count - 1].bits, 64));
    uint32_t width = sy_primitive_width(operands[0].type);
    wide left = read_integer(operands[0], width), right = read_integer(operands[count - 1], width);
    return sy_any_bool(thread, integer_test(id, left, right, width));
}

static sy_any run_SHIFT(sy_thread *thread, sy_builtin_id id, const sy_any *operands,
                        uint32_t count) {
    uint32_t width = sy_primitive_width(operands[0].type);
    wide value = read_integer(operands[0], width);
    uint64_t distance = operands[count - 1].bits;
    if (id == SY_BUILTIN_SHIFT_RIGHT_SIGNED)
        value = (wide)(extend_sign(value, width) >> (distance < width ? distance : width - 1));
    else if (distance >= width)
        value = 0;
    else
        value = id == SY_BUILTIN_SHIFT_LEFT ? value << distance : value >> distance;
    return make_integer(thread, operands[0].type, value);
}

/* Floats */

static float read_single(sy_any value) {
    float result;
    memcpy(&result, &value.bits, sizeof result);
    return result;
}

static sy_any make_single(const sy_thread *thread, float value) {
    sy_any result = {.type = thread->known->float32};
    memcpy(&result.bits, &value, sizeof value);
    return result;
}

static double read_float(const sy_thread *thread, sy_any value) {
    return value.type == thread->known->float64 ? value.real : read_single(value);
}

static sy_any make_float(sy_thread *thread, const sy_type *type, double value) {
    return type == thread->known->float64 ? sy_any_float(thread, value)
                                          : make_single(thread, (float)value);
}

static double float_result(sy_builtin_id id, double left, double right) {
    switch (id) {
    case SY_BUILTIN_FLOAT_ADD: return left + right;
    case SY_BUILTIN_FLOAT_SUBTRACT: return left - right;
    case SY_BUILTIN_FLOAT_MULTIPLY: return left * right;
    case SY_BUILTIN_FLOAT_DIVIDE: return left / right;
    case SY_BUILTIN_FLOAT_NEGATE: return -left;
    case SY_BUILTIN_FLOAT_ABS: return fabs(left);
    case SY_BUILTIN_FLOAT_COPYSIGN: return copysign(left, right);
    case SY_BUILTIN_FLOAT_SQRT: return sqrt(left);
    case SY_BUILTIN_FLOAT_FLOOR: return floor(left);
    case SY_BUILTIN_FLOAT_CEIL: return ceil(left);
    case SY_BUILTIN_FLOAT_TRUNC: return trunc(left);
    default: return roundeven(left);
    }
}

static sy_any run_FLOAT(sy_thread *thread, sy_builtin_id id, const sy_any *operands,
                        uint32_t count) {
    const sy_type *type = operands[0].type;
    if (id != SY_BUILTIN_FLOAT_FMA)
        return make_float(thread, type,
                          float_result(id, read_float(thread, operands[0]),
                                       read_float(thread, operands[count - 1])));
    if (type == thread->known->float64)
        return sy_any_float(thread, fma(operands[0].real, operands[1].real, operands[2].real));
    return make_single(
        thread, fmaf(read_single(operands[0]), read_single(operands[1]), read_single(operands[2])));
}

static sy_any run_FLOAT_TEST(sy_thread *thread, sy_builtin_id id, const sy_any *operands,
                             uint32_t count) {
    double left = read_float(thread, operands[0]), right = read_float(thread, operands[count - 1]);
    if (id == SY_BUILTIN_FLOAT_EQUAL) return sy_any_bool(thread, left == right);
    return sy_any_bool(thread, id == SY_BUILTIN_FLOAT_LESS ? left < right : left <= right);
}

#define OPERANDS_1(left, right) left
#define OPERANDS_2(left, right) left, right

static sy_any run_LIBM(sy_thread *thread, sy_builtin_id id, const sy_any *operands,
                       uint32_t count) {
    sy_any left = operands[0], right = operands[count - 1];
    switch (id) {
#define X(constant, name, shape, arity)                                                            \
    case SY_BUILTIN_##constant:                                                                    \
        if (left.type == thread->known->float64)                                                   \
            return sy_any_float(thread, name(OPERANDS_##arity(left.real, right.real)));            \
        return make_single(thread,                                                                 \
                           name##f(OPERANDS_##arity(read_single(left), read_single(right))));
        SY_LIBM_INTRINSICS(X)
#undef X
    default: return refuse(thread, id);
    }
}

/* Conversions */

static sy_any integer_to_float(sy_thread *thread, const sy_type *type, wide value, bool is_signed) {
    if (type == thread->known->float64)
        return sy_any_float(thread, is_signed ? (double)(signed_wide)value : (double)value);
    return make_single(thread, is_signed ? (float)(signed_wide)value : (float)value);
}

static wide float_to_integer(double value) {
    if (!(fabs(value) < 0x1p128)) return 0;
    return value < 0 ? -(wide)-value : (wide)value;
}

static sy_any run_CONVERT(sy_thread *thread, sy_builtin_id id, const sy_any *operands,
                          uint32_t count) {
    sy_any from = operands[count - 1];
    uint32_t width = sy_primitive_width(from.type);
    const sy_type *to = operands[0].as_type;
    if (!sy_layout_of(thread, to)) return SY_NO_VALUE;
    wide bits = read_integer(from, width);
    switch (id) {
    case SY_BUILTIN_RESIZE_SIGNED: return make_integer(thread, to, (wide)extend_sign(bits, width));
    case SY_BUILTIN_BITCAST:
    case SY_BUILTIN_RESIZE_UNSIGNED: return make_integer(thread, to, bits);
    case SY_BUILTIN_SIGNED_TO_FLOAT:
        return integer_to_float(thread, to, (wide)extend_sign(bits, width), true);
    case SY_BUILTIN_UNSIGNED_TO_FLOAT: return integer_to_float(thread, to, bits, false);
    case SY_BUILTIN_FLOAT_RESIZE: return make_float(thread, to, read_float(thread, from));
    default: return make_integer(thread, to, float_to_integer(read_float(thread, from)));
    }
}

static inline bool accepts(const sy_thread *thread, sy_builtin_id id, sy_shape shape,
                           const sy_any *operands, uint32_t count) {
    const sy_type *types[SY_INTRINSIC_OPERAND_LIMIT];
    for (uint32_t i = 0; i < count; i++)
        types[i] = operands[i].type;
    if (shape == SY_SHAPE_CONVERT)
        types[0] = sy_any_is_type(operands[0]) ? operands[0].as_type : NULL;
    return sy_intrinsic_accepts(thread->known, id, shape, types, count);
}

#define X(constant, name, shape, arity)                                                            \
    __attribute__((__flatten__)) SY_DEFINE_NATIVE(sy_builtin_##name) {                             \
        const sy_any *operands = arguments;                                                        \
        if (!accepts(thread, SY_BUILTIN_##constant, SY_SHAPE_##shape, operands, arity))            \
            return refuse(thread, SY_BUILTIN_##constant);                                          \
        return run_##shape(thread, SY_BUILTIN_##constant, operands, arity);                        \
    }
SY_INTRINSICS(X)
#undef X
