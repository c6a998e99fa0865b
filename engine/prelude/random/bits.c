/*
 * Random bits: the operating system's, and whole arrays of a generator's.
 *
 * An array gets the values that generators.jl and samplers.jl would draw one by one.
 */
#include <errno.h>
#include <float.h>
#include <string.h>
#include <sys/random.h>

#include "engine/object/builtin.h"
#include "engine/object/error.h"

/* () -> UInt64 */
static SY_DEFINE_NATIVE(system_entropy) {
    uint64_t bits = 0;
    if (getentropy(&bits, sizeof bits) == 0) return (sy_any){thread->known->uint64, .bits = bits};
    return sy_throw_message(thread, "ErrorException", "the system has no random bits: error %d",
                            errno);
}

/* The fields of a Xoshiro. */
typedef struct {
    uint64_t s0, s1, s2, s3;
} xoshiro;

static inline uint64_t rotate(uint64_t bits, int count) {
    return bits << count | bits >> (64 - count);
}

static inline uint64_t next_bits(xoshiro *state) {
    uint64_t s2 = state->s2 ^ state->s0, s3 = state->s3 ^ state->s1;
    uint64_t output = rotate(state->s0 + state->s3, 23) + state->s0;
    *state = (xoshiro){state->s0 ^ s3, state->s1 ^ s2, s2 ^ state->s1 << 17, rotate(s3, 45)};
    return output;
}

/* Uniform in [0, 1), on a grid of `digits` bits. */
static inline double next_fraction(xoshiro *state, int digits) {
    return (double)(int64_t)(next_bits(state) >> (64 - digits)) / (double)(INT64_C(1) << digits);
}

/* (Xoshiro, Memory{Float64} or Memory{Float32}, count::Int, element size::Int) */
static SY_DEFINE_NATIVE(fill_fractions) {
    xoshiro *generator = arguments[0].pointer, state = *generator;
    int64_t length = arguments[2].integer;
    if (arguments[3].bits == sizeof(double)) {
        double *elements = arguments[1].pointer;
        for (int64_t i = 0; i < length; i++)
            elements[i] = next_fraction(&state, DBL_MANT_DIG);
    } else {
        float *elements = arguments[1].pointer;
        for (int64_t i = 0; i < length; i++)
            elements[i] = (float)next_fraction(&state, FLT_MANT_DIG);
    }
    *generator = state;
    return sy_any_nothing(thread);
}

/*
 * (Xoshiro, Memory of integers of at most 64 bits, count::Int, element size::Int, least::UInt64,
 * span::UInt64): uniform from `least` to `least + span`, by rejection.
 */
static SY_DEFINE_NATIVE(fill_integers) {
    xoshiro *generator = arguments[0].pointer, state = *generator;
    char *elements = arguments[1].pointer;
    size_t length = arguments[2].bits, size = arguments[3].bits;
    uint64_t least = arguments[4].bits, span = arguments[5].bits;
    /* The top bits of a draw of the element's own width, as many as the span has. */
    int width = (int)size * 8, kept = span ? 64 - __builtin_clzll(span) : 0;
    for (size_t i = 0; i < length; i++) {
        uint64_t value = 0;
        do {
            uint64_t bits = next_bits(&state) << (64 - width);
            value = kept ? bits >> (64 - kept) : 0;
        } while (value > span);
        value += least;
        if (size == sizeof value)
            memcpy(elements + i * sizeof value, &value, sizeof value);
        else
            memcpy(elements + i * size, &value, size);
    }
    *generator = state;
    return sy_any_nothing(thread);
}

const sy_builtin sy_random_bits_natives[] = {
    SY_NATIVE("system_entropy", system_entropy, 0, 0, false),
    SY_NATIVE("fill_fractions", fill_fractions, 4, 4, false),
    SY_NATIVE("fill_integers", fill_integers, 6, 6, false),
    {0},
};
