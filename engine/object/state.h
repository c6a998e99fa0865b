/* What the files of this folder share in an engine. All that changes does so under its lock. */
#ifndef SY_OBJECT_STATE_H
#define SY_OBJECT_STATE_H

#include "engine/map/address_map.h"
#include "engine/map/symbol_map.h"
#include "engine/object/module.h"

typedef struct sy_kept_predicate {
    sy_any value;
    struct sy_kept_predicate *next;
} sy_kept_predicate;

struct sy_objects {
    sy_symbol_map builtins; /* filled in while the engine opens */

    /* Every module, and the constants that may stand for a type when it is printed. */
    sy_module **modules;
    uint32_t module_count, module_capacity;
    sy_binding **aliases;
    uint32_t alias_count, alias_capacity;

    /* One copy of each predicate that a subset holds, so that its address identifies it. */
    sy_address_map predicates; /* links, from a hash to the list of those that have it */

    sy_symbol_map sources; /* by the file names in LineNumberNodes; each starts with a sy_source */
    uint32_t running_generator_count;
    _Atomic uint64_t made_name_count; /* numbers the names from `gensym` and from hygiene */
    struct sy_pool *pool;             /* NULL unless the program may run on several threads */
    atomic_bool field_latch;          /* see foreign/atomic.c */
};

sy_symbol_map *sy_module_bindings(sy_module *module);

/* Whether a name is spelled as those from `gensym` and from hygiene are. */
static inline bool sy_name_is_made(const sy_symbol *name) {
    return name->text[0] == '#';
}

#endif
