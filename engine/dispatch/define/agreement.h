/*
 * Whether a definition in a reloaded text is the one that is there already, but for
 * its place and the types that lowering made up for its closures.
 *
 * Each function needs the engine's lock and a reload. Where the answer is yes, it adds the
 * pairs of codes to the reload's moves. A failure, too, gives no and leaves no exception.
 */
#ifndef SY_DISPATCH_DEFINE_AGREEMENT_H
#define SY_DISPATCH_DEFINE_AGREEMENT_H

#include "engine/dispatch/table/declaration.h"

bool sy_methods_agree(sy_thread *thread, const sy_method *kept, const sy_method *twin);
/* For two values, of which only closures that capture nothing can agree. */
bool sy_closures_agree(sy_thread *thread, sy_any kept, sy_any twin);

#endif
