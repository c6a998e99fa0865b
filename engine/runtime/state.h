/* What the files of the runtime share in an engine. All that changes does so under its lock. */
#ifndef SY_RUNTIME_STATE_H
#define SY_RUNTIME_STATE_H

#include "engine/dispatch/map.h"
#include "engine/runtime/module.h"
#include "engine/runtime/names.h"

struct sy_runtime {
    /* Made at boot. */
    sy_names builtins;
    sy_any out_of_memory, stack_overflow, interrupt;
    const sy_type *within, *is; /* the heads of Within{...} and Is{...} */

    /* Every module, and the constants that may stand for a type when it is printed. */
    sy_module **modules;
    uint32_t module_count, module_capacity;
    sy_binding **aliases;
    uint32_t alias_count, alias_capacity;

    /* One copy of each predicate that a subset holds, so that its address identifies it. */
    sy_address_map predicates; /* from a hash to the list of those that have it */
};

#endif
