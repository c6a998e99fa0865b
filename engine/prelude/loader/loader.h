/*
 * Loads the prelude lazily, by name.
 *
 * Opening an engine reads none of its text. The first use
 * of a name runs its definition, and the first use of a function's or type's
 * methods defines them, as of the first world.
 *
 * Loading happens under the engine's lock. It may be entered again while it runs,
 * and after a failure can be asked for again, to go on where it stopped.
 */
#ifndef SY_PRELUDE_LOADER_LOADER_H
#define SY_PRELUDE_LOADER_LOADER_H

#include "engine/object/module.h"

/*
 * Defines a function's methods, or a type's constructors and the methods of its
 * instances; or for a NULL family, the constructors written `(::Type{T})(...)`. Unless
 * `signature` is NULL, methods that plainly take no call within it are left out.
 */
bool sy_prelude_load_methods(sy_thread *thread, const sy_family *family, const sy_type *signature);

/* The module where Julia keeps a name that is Base's here: Base, or that of a `public` line. */
sy_module *sy_prelude_home(sy_thread *thread, const sy_symbol *name);

/* The rest need the engine's lock. The prelude's modules are Base and those of `public` lines. */

/* Gives an unresolved binding its meaning, if the prelude has one for it. */
bool sy_prelude_load_binding(sy_thread *thread, sy_binding *binding);
bool sy_prelude_defines(const sy_thread *thread, const sy_binding *binding);
bool sy_prelude_exports(sy_thread *thread, const sy_module *module, const sy_symbol *name);
/* Makes a binding, still unresolved, for each name that the prelude has in `module`. */
bool sy_prelude_declare_names(sy_thread *thread, sy_module *module);
/* Defines every type, or every exported alias of a type with parameters. */
bool sy_prelude_load_types(sy_thread *thread);
bool sy_prelude_load_aliases(sy_thread *thread);

#endif
