/* Passes most of the prelude's methods over by their rows in the index, without loading them. */
#ifndef SY_PRELUDE_LOADER_METHOD_FILTER_H
#define SY_PRELUDE_LOADER_METHOD_FILTER_H

#include "engine/prelude/loader/catalog.h"

/* False only if the method takes no call within `signature`. Needs the lock, and never fails. */
bool sy_indexed_method_may_take(const sy_thread *thread, const sy_indexed_statement *method,
                                const sy_type *signature);

/*
 * Whether many of the prelude's methods each take a part of an argument of which nothing is known.
 * Then no short list answers the call, and finding that out would load them all.
 */
bool sy_prelude_branches_widely(const sy_thread *thread, const sy_type *signature);

#endif
