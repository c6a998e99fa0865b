/* Runs generators, and lowers what they return. See engine/syntax/desugar/generator.h. */
#ifndef SY_SYNTAX_LOWER_GENERATION_H
#define SY_SYNTAX_LOWER_GENERATION_H

#include "engine/syntax/desugar/generator.h"

/*
 * The body for the stager's arguments of these dispatch types; the generator runs only if it has
 * not yet given one. Needs the engine's lock.
 *
 * NULL on failure. A lookup must not throw, so unless `is_called` the error is kept for the call.
 */
const sy_code *sy_generator_body(sy_thread *thread, sy_generator *generator,
                                 const sy_type *const *types, uint32_t count, bool is_called);

/* The code that a body was lowered from. No value unless the engine is inspected. Needs the lock.
 */
sy_any sy_generator_result(const sy_generator *generator, const sy_code *body);

/* Whether this thread is in a generator, where it holds the lock and may not define or wait. */
bool sy_generator_is_running(const sy_thread *thread);

#endif
