/* Opens engines that have this compiler. The engine itself names no function of jit/. */
#ifndef SY_JIT_OPEN_H
#define SY_JIT_OPEN_H

#include "engine/heap/engine.h"
#include "switchyard.h"

/* sy_engine_open(), from the engine's own settings. */
sy_status sy_engine_start(const sy_settings *settings, sy_engine **engine);

#endif
