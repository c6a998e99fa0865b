/*
 * Defining and deleting methods, and declaring rules and protocols.
 *
 * Each function takes the engine's lock. One that changes what calls do advances
 * the world by one, unless it defines a method of the prelude.
 */
#ifndef SY_DISPATCH_DEFINE_DEFINE_H
#define SY_DISPATCH_DEFINE_DEFINE_H

#include "engine/dispatch/table/declaration.h"

/* Makes the engine's tables and caches. Follows sy_worlds_open(). */
bool sy_dispatch_open(sy_thread *thread);

/* Keeps `definition`, which must lie on the heap, and copies `types`. */
sy_method *sy_method_define(sy_thread *thread, const sy_definition *definition,
                            const sy_declared_types *types);
bool sy_method_delete(sy_thread *thread, sy_method *method);

/* `@dispatch rule name`: gives the function, which is made if the module has none of that name. */
sy_any sy_function_declare_rule(sy_thread *thread, struct sy_module *module, const sy_symbol *name,
                                const char *rule);

/* `@protocol name <: (supers...)` and `@implements type protocols...`. */
const sy_type *sy_protocol_define(sy_thread *thread, struct sy_module *module,
                                  const sy_symbol *name, const sy_type *const *supers,
                                  uint32_t count);
bool sy_protocol_implement(sy_thread *thread, const sy_type *type, const sy_type *const *protocols,
                           uint32_t count);

#endif
