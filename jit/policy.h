/* When the compiler takes a method on, and when it compiles a function again. */
#ifndef SY_JIT_POLICY_H
#define SY_JIT_POLICY_H

#include "jit/emit/compiled.h"

bool sy_policy_may_specialize(const sy_method *method);
/* The samples that its newest version takes before it is looked at again. */
uint32_t sy_policy_samples_due(const sy_compiled *compiled);
/* Counts a sample, without the engine's lock. Says whether sy_policy_learn() is due. */
bool sy_policy_count_sample(const sy_thread *thread, sy_owned_site *site);
/* Keeps what a version's sites have seen. Says whether a new version should replace it. */
bool sy_policy_learn(sy_analysis *analysis, const sy_compilation *version);

#endif
