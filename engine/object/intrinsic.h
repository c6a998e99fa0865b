/*
 * Intrinsics: the operations on primitive values from which the prelude builds
 * numbers. The prelude calls `add` as `__add`.
 *
 * Integer intrinsics take any primitive type by its size; float ones take
 * Float32 and Float64. The operands have one type, except for a shift's count.
 * None throws on well-typed operands, and none is undefined but as noted.
 */
#ifndef SY_OBJECT_INTRINSIC_H
#define SY_OBJECT_INTRINSIC_H

typedef enum {
    SY_SHAPE_INTEGER,      /* (T...) -> T */
    SY_SHAPE_INTEGER_TEST, /* (T, T) -> Bool */
    SY_SHAPE_SHIFT,        /* (T, UInt64) -> T; a count past the width shifts everything out */
    SY_SHAPE_FLOAT,        /* (T...) -> T */
    SY_SHAPE_FLOAT_TEST,   /* (T, T) -> Bool */
    SY_SHAPE_CONVERT,      /* (Type{R}, T) -> R */
    SY_SHAPE_LIBM          /* (T...) -> T, by the C function of that name, or its `f` twin */
} sy_shape;

/*
 * Columns: constant, name, shape, number of operands.
 *
 * The prelude rules out a zero divisor, and typemin divided by -1, before it
 * divides. `resize_*` extend or truncate. `float_to_*` truncate, and give an
 * arbitrary value when out of range. On a Bool, `not` flips only the low bit.
 */
#define SY_INTRINSICS(X)                                                                           \
    X(ADD, add, INTEGER, 2)                                                                        \
    X(SUBTRACT, subtract, INTEGER, 2)                                                              \
    X(MULTIPLY, multiply, INTEGER, 2)                                                              \
    X(DIVIDE_SIGNED, divide_signed, INTEGER, 2)                                                    \
    X(DIVIDE_UNSIGNED, divide_unsigned, INTEGER, 2)                                                \
    X(REMAINDER_SIGNED, remainder_signed, INTEGER, 2)                                              \
    X(REMAINDER_UNSIGNED, remainder_unsigned, INTEGER, 2)                                          \
    X(AND, and, INTEGER, 2)                                                                        \
    X(OR, or, INTEGER, 2)                                                                          \
    X(XOR, xor, INTEGER, 2)                                                                        \
    X(NOT, not, INTEGER, 1)                                                                        \
    X(COUNT_ONES, count_ones, INTEGER, 1)                                                          \
    X(LEADING_ZEROS, leading_zeros, INTEGER, 1)                                                    \
    X(TRAILING_ZEROS, trailing_zeros, INTEGER, 1)                                                  \
    X(SWAP_BYTES, swap_bytes, INTEGER, 1)                                                          \
    X(EQUAL, equal, INTEGER_TEST, 2)                                                               \
    X(LESS_SIGNED, less_signed, INTEGER_TEST, 2)                                                   \
    X(LESS_UNSIGNED, less_unsigned, INTEGER_TEST, 2)                                               \
    X(AT_MOST_SIGNED, at_most_signed, INTEGER_TEST, 2)                                             \
    X(AT_MOST_UNSIGNED, at_most_unsigned, INTEGER_TEST, 2)                                         \
    X(ADD_OVERFLOWS_SIGNED, add_overflows_signed, INTEGER_TEST, 2)                                 \
    X(ADD_OVERFLOWS_UNSIGNED, add_overflows_unsigned, INTEGER_TEST, 2)                             \
    X(SUBTRACT_OVERFLOWS_SIGNED, subtract_overflows_signed, INTEGER_TEST, 2)                       \
    X(SUBTRACT_OVERFLOWS_UNSIGNED, subtract_overflows_unsigned, INTEGER_TEST, 2)                   \
    X(MULTIPLY_OVERFLOWS_SIGNED, multiply_overflows_signed, INTEGER_TEST, 2)                       \
    X(MULTIPLY_OVERFLOWS_UNSIGNED, multiply_overflows_unsigned, INTEGER_TEST, 2)                   \
    X(SHIFT_LEFT, shift_left, SHIFT, 2)                                                            \
    X(SHIFT_RIGHT_SIGNED, shift_right_signed, SHIFT, 2)                                            \
    X(SHIFT_RIGHT_UNSIGNED, shift_right_unsigned, SHIFT, 2)                                        \
    X(FLOAT_ADD, float_add, FLOAT, 2)                                                              \
    X(FLOAT_SUBTRACT, float_subtract, FLOAT, 2)                                                    \
    X(FLOAT_MULTIPLY, float_multiply, FLOAT, 2)                                                    \
    X(FLOAT_DIVIDE, float_divide, FLOAT, 2)                                                        \
    X(FLOAT_NEGATE, float_negate, FLOAT, 1)                                                        \
    X(FLOAT_ABS, float_abs, FLOAT, 1)                                                              \
    X(FLOAT_COPYSIGN, float_copysign, FLOAT, 2)                                                    \
    X(FLOAT_SQRT, float_sqrt, FLOAT, 1)                                                            \
    X(FLOAT_FLOOR, float_floor, FLOAT, 1)                                                          \
    X(FLOAT_CEIL, float_ceil, FLOAT, 1)                                                            \
    X(FLOAT_TRUNC, float_trunc, FLOAT, 1)                                                          \
    X(FLOAT_ROUND_EVEN, float_round_even, FLOAT, 1)                                                \
    X(FLOAT_FMA, float_fma, FLOAT, 3)                                                              \
    X(FLOAT_EQUAL, float_equal, FLOAT_TEST, 2)                                                     \
    X(FLOAT_LESS, float_less, FLOAT_TEST, 2)                                                       \
    X(FLOAT_AT_MOST, float_at_most, FLOAT_TEST, 2)                                                 \
    X(BITCAST, bitcast, CONVERT, 2)                                                                \
    X(RESIZE_SIGNED, resize_signed, CONVERT, 2)                                                    \
    X(RESIZE_UNSIGNED, resize_unsigned, CONVERT, 2)                                                \
    X(SIGNED_TO_FLOAT, signed_to_float, CONVERT, 2)                                                \
    X(UNSIGNED_TO_FLOAT, unsigned_to_float, CONVERT, 2)                                            \
    X(FLOAT_TO_SIGNED, float_to_signed, CONVERT, 2)                                                \
    X(FLOAT_TO_UNSIGNED, float_to_unsigned, CONVERT, 2)                                            \
    X(FLOAT_RESIZE, float_resize, CONVERT, 2)                                                      \
    SY_LIBM_INTRINSICS(X)

#define SY_LIBM_INTRINSICS(X)                                                                      \
    X(SIN, sin, LIBM, 1)                                                                           \
    X(COS, cos, LIBM, 1)                                                                           \
    X(TAN, tan, LIBM, 1)                                                                           \
    X(ASIN, asin, LIBM, 1)                                                                         \
    X(ACOS, acos, LIBM, 1)                                                                         \
    X(ATAN, atan, LIBM, 1)                                                                         \
    X(SINH, sinh, LIBM, 1)                                                                         \
    X(COSH, cosh, LIBM, 1)                                                                         \
    X(TANH, tanh, LIBM, 1)                                                                         \
    X(ASINH, asinh, LIBM, 1)                                                                       \
    X(ACOSH, acosh, LIBM, 1)                                                                       \
    X(ATANH, atanh, LIBM, 1)                                                                       \
    X(EXP, exp, LIBM, 1)                                                                           \
    X(EXP2, exp2, LIBM, 1)                                                                         \
    X(EXP10, exp10, LIBM, 1)                                                                       \
    X(EXPM1, expm1, LIBM, 1)                                                                       \
    X(LOG, log, LIBM, 1)                                                                           \
    X(LOG2, log2, LIBM, 1)                                                                         \
    X(LOG10, log10, LIBM, 1)                                                                       \
    X(LOG1P, log1p, LIBM, 1)                                                                       \
    X(CBRT, cbrt, LIBM, 1)                                                                         \
    X(ATAN2, atan2, LIBM, 2)                                                                       \
    X(HYPOT, hypot, LIBM, 2)                                                                       \
    X(POW, pow, LIBM, 2)                                                                           \
    X(FMOD, fmod, LIBM, 2)                                                                         \
    X(REMAINDER, remainder, LIBM, 2)

#endif
