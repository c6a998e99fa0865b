/*
 * Natives for the functions of a Float64 that no intrinsic gives, or that need
 * the extra bits of a long double to round correctly.
 */
#include "engine/object/builtin.h"

#include <math.h>

/* The C library's log10 for doubles can be two units out in the last place. */
static sy_any accurate_log10(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    return sy_any_float(thread, (double)log10l(arguments[0].real));
}

/* (part::Float64, whole::Float64) -> the sine and cosine of pi * part / whole */
static sy_any sincos_of_fraction(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    long double angle = M_PIl * arguments[0].real / arguments[1].real;
    sy_any results[] = {sy_any_float(thread, (double)sinl(angle)),
                        sy_any_float(thread, (double)cosl(angle))};
    return sy_any_tuple(thread, results, 2);
}

/* (x::Float64, side::Int) -> x less whole turns. libm's sine and cosine reduce any x exactly. */
static sy_any reduce_angle(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    long double angle = atan2l(sinl(arguments[0].real), cosl(arguments[0].real));
    long double side = (long double)arguments[1].integer;
    return sy_any_float(thread, (double)(side * angle < 0 ? angle + 2 * side * M_PIl : angle));
}

const sy_builtin sy_float_functions_natives[] = {
    SY_NATIVE("accurate_log10", accurate_log10, 1, 1, true),
    SY_NATIVE("sincos_of_fraction", sincos_of_fraction, 2, 2, true),
    SY_NATIVE("reduce_angle", reduce_angle, 2, 2, true),
    {0},
};
