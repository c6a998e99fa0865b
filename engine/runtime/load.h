/* Runs a named program, for the first time or in place of what it defined before: see
 * object/load.h. */
#ifndef SY_RUNTIME_LOAD_H
#define SY_RUNTIME_LOAD_H

#include "engine/object/load.h"

typedef sy_any sy_load_work(sy_thread *thread, const void *data);

/* Runs `work` as a load with the name, mode and callback of `model`. A reload is one transaction.
 */
sy_any sy_load_run(sy_thread *thread, const sy_load *model, sy_load_work *work, const void *data);

/*
 * Tells the thread's load, if it has one, of a source that is about to run. A reload
 * deletes the stale methods of that source whose first lines are gone from it, so that
 * the statements of the new text do not call them.
 */
bool sy_load_begin_source(sy_thread *thread, const sy_source *source);

#endif
