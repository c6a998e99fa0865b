/*
 * Building units: emission under the engine's lock, LLVM without it, and publication.
 *
 * A unit is *pending* from its emission until it is published. Definitions made meanwhile
 * narrow the validity of what it was built on, as they would afterwards, and it is
 * published for just that range of worlds.
 */
#ifndef SY_JIT_BUILD_H
#define SY_JIT_BUILD_H

#include "jit/emit/unit.h"

/*
 * Calls `work` with an analysis, under the lock and on a stack with room for LLVM, after
 * publishing what other threads have finished. False if it failed, or was cancelled.
 *
 * Inference can load the prelude, and so run code that asks for the compiler in turn.
 * `work` is then not called.
 */
bool sy_build_perform(sy_thread *thread, void (*work)(sy_analysis *, void *), void *data);

/* These three are for such work, and may let go of the lock for a while. */

/* Builds and publishes. NULL if the analysis has failed, or the code is to stay as it is. */
sy_compilation *sy_build_now(sy_analysis *analysis, const sy_request *request);
/* The same, but where the host allows it the caller goes on while LLVM works. */
void sy_build_soon(sy_analysis *analysis, const sy_request *request);
/* Waits while a unit for this result is pending, if it can. False if it is cancelled. */
bool sy_build_await(sy_analysis *analysis, const sy_inference *inference);

/* Whether LLVM may work on a thread of its own. */
bool sy_build_has_threads(const sy_thread *thread);
/*
 * Publishes what has been finished, and says whether sy_build_soon() could start at once.
 * It waits for no other thread, and never fails.
 */
bool sy_build_tend(sy_thread *thread);

/* The published specialization of a lookup for the thread's world, if it is compiled. */
sy_specialization *sy_build_specialization_of(const sy_thread *thread, const sy_lookup *lookup);

void sy_build_close(sy_engine *engine);

#endif
