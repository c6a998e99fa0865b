/* Declares families of types, functions, each of which has a family of its own, and subsets. */
#ifndef SY_OBJECT_FAMILY_H
#define SY_OBJECT_FAMILY_H

#include "engine/object/module.h"

/* A family's `assigned_fields` while its definition runs. */
#define SY_FAMILY_UNFINISHED UINT32_MAX

static inline bool sy_field_is_constant(const sy_family *family, uint32_t index) {
    return family->constant_fields && family->constant_fields[index];
}

/* A family of `module`, below Any and without fields so far. `flags` are SY_FAMILY_*. */
sy_family *sy_family_declare(sy_thread *thread, sy_module *module, const sy_symbol *name,
                             uint32_t flags, const sy_type *const *parameters, uint32_t count);
/* Refuses a supertype that may not be declared. */
bool sy_family_set_super(sy_thread *thread, sy_family *family, const sy_type *super);
/*
 * Binds a finished family's name in its module. Gives the type that is bound:
 * an earlier one, if that was declared identically.
 */
const sy_type *sy_family_bind(sy_thread *thread, sy_family *family);

/* A new function that no name is bound to. */
sy_any sy_function_make(sy_thread *thread, sy_module *module, const sy_symbol *name);
/* Whether the binding is the one that a function was declared by. */
bool sy_binding_names_function(const sy_binding *binding);
/* What a method definition of `name` in `module` extends: a new function, if there is nothing. */
sy_any sy_function_declare(sy_thread *thread, sy_module *module, const sy_symbol *name);

/* `subset(base, predicate)`, and the predicate of such a type. */
const sy_type *sy_subset_make(sy_thread *thread, const sy_type *base, sy_any predicate);
sy_any sy_subset_predicate(const sy_type *subset);

#endif
