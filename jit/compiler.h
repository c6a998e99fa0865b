/* The compiler's entry points. sy_compiler_hooks describes each. */
#ifndef SY_JIT_COMPILER_H
#define SY_JIT_COMPILER_H

#include "engine/dispatch/cache/c_function.h"

bool sy_compiler_specialize(sy_thread *thread, sy_lookup *lookup, sy_tier tier,
                            sy_specialization **made);
sy_resume_outcome sy_compiler_resume(sy_thread *thread, const sy_code *code, sy_any *registers,
                                     uint32_t *statement, sy_any *result);
void sy_compiler_site_sampled(sy_thread *thread, sy_call_site *site);
bool sy_compiler_infer_method(sy_thread *thread, struct sy_inferred *question);
const sy_type *sy_compiler_return_type(sy_thread *thread, const sy_type *signature);
void *sy_compiler_c_function(sy_thread *thread, sy_c_function *function);
bool sy_compiler_c_body(sy_thread *thread, sy_c_function *function);

#endif
