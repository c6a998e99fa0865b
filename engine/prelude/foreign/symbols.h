/* What the first argument of `ccall` stands for. */
#ifndef SY_PRELUDE_FOREIGN_SYMBOLS_H
#define SY_PRELUDE_FOREIGN_SYMBOLS_H

#include "engine/object/builtin.h"

/* The address of a Ptr, of a name, or of a tuple of a name and a library. NULL after an error. */
void *sy_foreign_find(sy_thread *thread, sy_any target);

#endif
