/* Modules and their global bindings. */
#ifndef SY_RUNTIME_MODULE_H
#define SY_RUNTIME_MODULE_H

#include "engine/dispatch/validity.h"

typedef struct sy_module sy_module;

/* A name in a module. It may stand for another module's binding, its owner. */
typedef struct sy_binding {
    sy_any value;            /* in an owner; no value while undefined */
    const sy_type *declared; /* of a typed global, or NULL */
    const sy_symbol *name;
    sy_module *module;
    _Atomic(struct sy_binding *) owner; /* itself, another, or NULL while unresolved */
    bool is_constant, is_exported, is_imported;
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

/* The module's own entry for a name, made if need be. Resolves nothing. */
sy_binding *sy_module_binding(sy_thread *thread, sy_module *module, const sy_symbol *name);
/*
 * The owner that a read would use now, loading it from the prelude if need be,
 * without committing to it. The binding itself if there is none; NULL on error.
 */
sy_binding *sy_binding_peek(sy_thread *thread, sy_binding *binding);
/* The binding's validity, made if need be. Needs the engine's lock. */
sy_validity *sy_binding_validity(sy_thread *thread, sy_binding *binding);
sy_any sy_binding_get(sy_thread *thread, sy_binding *binding);
bool sy_binding_set(sy_thread *thread, sy_binding *binding, sy_any value);
/* `const name = value`. */
bool sy_binding_define(sy_thread *thread, sy_binding *binding, sy_any value);
/* The value of a name in Base. */
sy_any sy_base_get(sy_thread *thread, const char *name);

#endif
