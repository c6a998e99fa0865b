/* Modules and their global bindings. */
#ifndef SY_OBJECT_MODULE_H
#define SY_OBJECT_MODULE_H

#include "engine/object/validity.h"

typedef struct sy_module sy_module;

/* A name in a module. It may stand for another module's binding, its owner. */
typedef struct sy_binding {
    sy_any value;                      /* in an owner; no value while undefined */
    _Atomic(const sy_type *) declared; /* of a typed global, or NULL */
    const sy_symbol *name;
    sy_module *module;
    _Atomic(struct sy_binding *) owner; /* itself, another, or NULL while unresolved */
    _Atomic bool is_constant;
    bool is_exported, is_imported, is_being_resolved;
    _Atomic uint32_t version; /* odd while the type of `value` changes */
    _Atomic sy_age since;     /* the first world of a redefined constant's value, otherwise 0 */
    struct sy_earlier_value *earlier;
    const struct sy_load *origin; /* that gave it its meaning, or NULL */
    /*
     * Code that relied on the owner, the declared type or the constant value
     * depends on this. Changing any of them advances the world and ends it.
     */
    sy_validity *validity;
} sy_binding;

/* A module bound to `name` in itself, which uses Base. `parent` is NULL for an outermost one. */
sy_module *sy_module_make(sy_thread *thread, sy_module *parent, const sy_symbol *name);
sy_any sy_module_value(sy_thread *thread, sy_module *module);
const sy_symbol *sy_module_name(const sy_module *module);
/* An outermost module is its own parent. */
sy_module *sy_module_parent(const sy_module *module);

/*
 * Mark the start and end of a module's body, under the engine's lock. Closing gives the first of
 * the modules whose `__init__` is now due, which is none while the parent's body still runs.
 */
void sy_module_open(sy_module *module);
sy_module *sy_module_close(sy_module *module);
sy_module *sy_module_next_closed(const sy_module *module);

/* Makes a new module a `baremodule`, which uses Core in place of Base. */
bool sy_module_strip(sy_thread *thread, sy_module *module);
/* Makes a new module use no other. */
void sy_module_isolate(sy_module *module);
/* Whether the binding is the one that a module within its own was defined by. */
bool sy_binding_names_submodule(const sy_thread *thread, const sy_binding *binding);

/* `using source`. */
bool sy_module_use(sy_thread *thread, sy_module *module, sy_module *source);
/* Each binding in turn, then NULL. `*cursor` starts at 0. Needs the engine's lock. */
sy_binding *sy_module_next(const sy_module *module, uint32_t *cursor);

/* The module's own entry for a name, made if need be. Resolves nothing. */
sy_binding *sy_module_binding(sy_thread *thread, sy_module *module, const sy_symbol *name);
/*
 * The owner that a read would use now, loading it from the prelude if need be,
 * without committing to it. The binding itself if there is none; NULL on error.
 */
sy_binding *sy_binding_peek(sy_thread *thread, sy_binding *binding);
sy_binding *sy_module_peek(sy_thread *thread, sy_module *module, const sy_symbol *name);
/* These two need the engine's lock. The validity is that of the thread's world. */
bool sy_binding_is_exported(sy_thread *thread, const sy_binding *binding);
sy_validity *sy_binding_validity(sy_thread *thread, sy_binding *binding);
sy_any sy_binding_get(sy_thread *thread, sy_binding *binding);
bool sy_binding_set(sy_thread *thread, sy_binding *binding, sy_any value);
/* `const name = value`. */
bool sy_binding_define(sy_thread *thread, sy_binding *binding, sy_any value);
sy_any sy_module_get(sy_thread *thread, sy_module *module, const sy_symbol *name);
/* The value of a name in Base. */
sy_any sy_base_get(sy_thread *thread, const char *name);

#endif
