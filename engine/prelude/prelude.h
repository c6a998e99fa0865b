/* The prelude as a whole: Base and the standard modules. */
#ifndef SY_PRELUDE_PRELUDE_H
#define SY_PRELUDE_PRELUDE_H

#include "engine/heap/thread.h"

/* Adds its natives to the builtins, and opens its index. Follows sy_runtime_boot(). */
bool sy_prelude_open(sy_thread *thread);

#endif
