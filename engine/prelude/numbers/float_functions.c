/* Natives for the functions of a Float64 that no intrinsic gives, or gives accurately enough. */
#include "engine/runtime/builtin.h"

#include <math.h>

/* (x::Float64, power::Int within an Int32) -> x * 2^power */
static sy_any float_scale(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    return sy_any_float(thread, ldexp(arguments[0].real, (int)arguments[1].integer));
}

/* The C library's log10 for doubles can be two units out in the last place. */
static sy_any accurate_log10(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    return sy_any_float(thread, (double)log10l(arguments[0].real));
}

const sy_builtin sy_float_functions_natives[] = {
    SY_NATIVE("float_scale", float_scale, 2, 2, true),
    SY_NATIVE("accurate_log10", accurate_log10, 1, 1, true),
    {0},
};
