/* The builtins of engine/foreign, where inference has marked them as open-coded. */
#ifndef SY_JIT_EMIT_FOREIGN_H
#define SY_JIT_EMIT_FOREIGN_H

#include "jit/emit/emitter.h"

sy_held sy_llvm_foreign(sy_emitter *emitter, const sy_step *step, const sy_held *arguments,
                        uint32_t count);

#endif
