/* From an LLVM module to machine code in memory. Everything here needs the engine's lock. */
#ifndef SY_JIT_NATIVE_H
#define SY_JIT_NATIVE_H

#include "jit/emit/compiled.h"

#include <llvm-c/Core.h>
#include <llvm-c/Error.h>
#include <llvm-c/TargetMachine.h>

/* An engine's LLVM: its target machines and the memory of its code. */
typedef struct sy_backend sy_backend;

/* Whether the process has the memory for one more unit. NULL stands for what is yet to be made. */
bool sy_backend_has_room(sy_thread *thread, const sy_backend *backend, LLVMModuleRef module);

/* These throw when they fail. */
sy_backend *sy_backend_open(sy_thread *thread);
void sy_backend_close(sy_backend *backend);
/* An empty module for the host's processor, in a context of its own. */
LLVMModuleRef sy_backend_start_module(sy_backend *backend);
void sy_backend_end_module(sy_backend *backend, LLVMModuleRef module);
/* Optimizes, compiles and links the module, and fills in the address of each version. */
bool sy_backend_compile(sy_thread *thread, sy_backend *backend, LLVMModuleRef module,
                        sy_unit *unit);
/* Unmaps a unit's code. A finalizer may call it, without the lock. */
void sy_backend_release(sy_engine *engine, sy_backend *backend, sy_unit *unit);

/* optimize.c. The first sets each version's `is_optimized`, and says whether any is. */
bool sy_choose_effort(LLVMModuleRef module, sy_unit *unit, int level);
LLVMErrorRef sy_optimize(LLVMModuleRef module, LLVMTargetMachineRef machine, const sy_unit *unit);
/* Adds what would have been in the optimizer's way. False if memory ran out. */
bool sy_finish_function(sy_thread *thread, LLVMValueRef function, const sy_compilation *version);

#endif
