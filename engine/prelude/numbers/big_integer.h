/*
 * BigInt objects, as GMP sees them.
 *
 * An object and its limbs are one block of the engine's heap and never change,
 * so the collector frees them without GMP's help. GMP only reads them; it puts
 * each result in memory of its own, which is copied and freed at once. Its
 * algorithms recurse and keep scratch space on the stack, so they run in deep natives.
 */
#ifndef SY_PRELUDE_NUMBERS_BIG_INTEGER_H
#define SY_PRELUDE_NUMBERS_BIG_INTEGER_H

#include "engine/runtime/builtin.h"

#include <gmp.h>

/* A read-only view of a BigInt, kept in `storage`. It needs no clearing. */
mpz_srcptr sy_big_integer_view(mpz_t storage, sy_any value);

/* Makes a BigInt, whose type is `type`, and clears `number` even if that fails. */
sy_any sy_big_integer_take(sy_thread *thread, const sy_type *type, mpz_t number);

/*
 * GMP aborts when it cannot allocate, so anything that grows a number asks this
 * first. Throws OutOfMemoryError if `bits` is absurd or beyond the memory limit.
 */
bool sy_big_check_size(sy_thread *thread, double bits);

#endif
