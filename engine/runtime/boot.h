/* The first steps of an engine. */
#ifndef SY_RUNTIME_BOOT_H
#define SY_RUNTIME_BOOT_H

#include "engine/heap/thread.h"

/* Given a heap and a universe, makes the first world, the core types, modules and builtins. */
bool sy_runtime_boot(sy_thread *thread);

#endif
