/*
 * BigInt objects, as GMP sees them.
 *
 * An object and its limbs lie in the engine's heap, and the limbs never change,
 * so the collector frees them without GMP's help. Sums, products and short quotients are written
 * there; GMP puts any other result in memory of its own, which is copied and freed at once. Its
 * algorithms recurse and keep scratch space on the stack, so they run in deep natives.
 */
#ifndef SY_PRELUDE_NUMBERS_BIG_INTEGER_H
#define SY_PRELUDE_NUMBERS_BIG_INTEGER_H

#include "engine/object/builtin.h"

#include <gmp.h>

/* A read-only view of a BigInt, kept in `storage`. It needs no clearing. */
mpz_srcptr sy_big_integer_view(mpz_t storage, sy_any value);

/* Makes a BigInt, whose type is `type`, and clears `number` even if that fails. */
sy_any sy_big_integer_take(sy_thread *thread, const sy_type *type, mpz_t number);

/*
 * The working memory of an operation, as a multiple of its largest number. These are about
 * twice the peaks of GMP 6.2 and MPFR 4.2 on numbers of a million bits and more.
 */
typedef enum {
    SY_BIG_LINEAR = 3,
    SY_BIG_PRODUCT = 20, /* also quotients, roots and text */
    SY_BIG_ROUNDED = 50, /* the same on floats */
    SY_BIG_SERIES = 200,
    SY_BIG_CONSTANT = 600,
    SY_BIG_MODULAR = 2500 /* keeps a table of powers */
} sy_big_effort;

/*
 * GMP and MPFR abort when they cannot allocate, so each operation asks this first. `bits` bounds
 * its operands and its result. Throws OutOfMemoryError if that is absurd, or if its working memory
 * is more than the memory limit or than the system has.
 */
bool sy_big_check_size(sy_thread *thread, double bits, sy_big_effort effort);

#endif
