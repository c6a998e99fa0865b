/*
 * Loads the prelude lazily, by name.
 *
 * Opening an engine only scans the text for top-level statements. The first use
 * of a name runs its definition, and the first use of a function's or type's
 * methods defines them all, as of the first world.
 *
 * Each function takes the engine's lock, may be entered again while it runs, and
 * after a failure can be called again to go on where it stopped.
 */
#ifndef SY_PRELUDE_LOADER_H
#define SY_PRELUDE_LOADER_H

#include "engine/runtime/module.h"
#include "engine/syntax/source.h"

/* The .jl files below engine/prelude/, embedded by the build. */
extern const sy_source sy_prelude_sources[];
extern const size_t sy_prelude_source_count;

bool sy_prelude_index(sy_thread *thread);

/* Defines a binding of Base, or of a module named by a `public` line, if the prelude has it. */
bool sy_prelude_load_binding(sy_thread *thread, sy_binding *binding);
/* Whether the prelude exports `name` from `module`. Needs the engine's lock. */
bool sy_prelude_exports(sy_thread *thread, const sy_module *module, const sy_symbol *name);

/* Defines a function's methods, or a type's constructors and the methods of its instances. */
bool sy_prelude_load_methods(sy_thread *thread, const sy_family *family);
/* Defines the constructors that are written `(::Type{T})(...)`. */
bool sy_prelude_load_constructors(sy_thread *thread);

/* Calls `visit` with each name that the prelude defines in `module`, until it fails. */
typedef bool sy_name_visitor(sy_thread *thread, const sy_symbol *name, void *data);
bool sy_prelude_each_name(sy_thread *thread, const sy_module *module, sy_name_visitor *visit,
                          void *data);

#endif
