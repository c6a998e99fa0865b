/* When the compiler takes a method on, and when it compiles a function again. */
#ifndef SY_JIT_POLICY_H
#define SY_JIT_POLICY_H

#include "jit/emit/compiled.h"

bool sy_policy_may_specialize(const sy_method *method);
/* The tier for a loop that has no code to run. `has_outlasted`: its frame has left quick code. */
sy_tier sy_policy_loop_tier(sy_analysis *analysis, const sy_inference *loop, bool has_outlasted,
                            bool has_threads);

/* These two count a sample, without the engine's lock. Each says whether new code is due. */
bool sy_policy_count_ticks(sy_thread *thread, sy_compilation *version, bool has_threads);
bool sy_policy_count_sample(const sy_thread *thread, sy_owned_site *site, bool has_threads);

/* Keeps what quick code has shown, for the version that is about to replace it. */
void sy_policy_note_promotion(sy_analysis *analysis, sy_compilation *version);
/* Keeps what a version's sites have seen. Says whether a new version should replace it. */
bool sy_policy_learn(sy_analysis *analysis, sy_compilation *version);

#endif
