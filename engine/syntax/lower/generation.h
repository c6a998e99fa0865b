/* Runs generators, and lowers what they return. See engine/syntax/desugar/generator.h. */
#ifndef SY_SYNTAX_LOWER_GENERATION_H
#define SY_SYNTAX_LOWER_GENERATION_H

#include "engine/syntax/desugar/generator.h"

/*
 * The body for the stager's arguments of these dispatch types; the generator runs only if it has
 * not yet given one. Needs the engine's lock. NULL on failure.
 */
const sy_code *sy_generator_body(sy_thread *thread, sy_generator *generator,
                                 const sy_type *const *types, uint32_t count);

/* The code that a body was lowered from. No value unless the engine is inspected. Needs the lock.
 */
sy_any sy_generator_result(const sy_generator *generator, const sy_code *body);

/* Throws `message` if this thread is in a generator, where it may not define, wait or compile. */
bool sy_generator_forbid(sy_thread *thread, const char *message);

#endif
