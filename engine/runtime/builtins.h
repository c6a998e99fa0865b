/* The functions of the builtins, and the runtime's tables of natives. */
#ifndef SY_RUNTIME_BUILTINS_H
#define SY_RUNTIME_BUILTINS_H

#include "engine/object/builtin.h"

#define X(constant, name, ...) sy_builtin_function sy_builtin_##name;
SY_BUILTINS(X)
SY_INTRINSICS(X)
#undef X

/* By their ids. */
extern const sy_builtin sy_builtins[];

extern const sy_builtin sy_definition_natives[], sy_evaluation_natives[], sy_exception_natives[],
    sy_module_natives[], sy_pool_natives[], sy_system_natives[], sy_task_natives[],
    sy_type_natives[];

#endif
