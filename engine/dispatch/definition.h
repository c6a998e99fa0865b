/*
 * Defining and deleting methods, and declaring rules and protocols.
 *
 * Each function takes the engine's lock. One that changes what calls do advances
 * the world by one, unless it defines a method of the prelude.
 */
#ifndef SY_DISPATCH_DEFINITION_H
#define SY_DISPATCH_DEFINITION_H

#include "engine/dispatch/method.h"

typedef struct {
    const sy_symbol *name;
    bool is_required;
    /*
     * Computes the default from the callee, every positional parameter (a rest
     * parameter as one tuple), the keywords before this one and the static
     * parameters. NULL if there is none, and throughout the prelude.
     */
    const sy_code *fill;
} sy_keyword;

/* What lowering knows of a method before the types in its signature have been evaluated. */
typedef struct sy_definition {
    /* Takes every positional parameter, optional ones too. NULL for a method written in C. */
    const sy_code *code;
    const sy_foreign *foreign;

    /* Each computes a default from the callee, the parameters before it and the static ones. */
    uint32_t optional_count;
    const sy_code *const *defaults;

    uint32_t keyword_count;
    const sy_keyword *keywords;
    bool gathers_keywords; /* kws... */

    /* Uses @next_method: the code has one more static parameter, the last, for the chain. */
    bool delegates;
    bool is_default, is_proto;
} sy_definition;

/* The evaluated types of a definition. */
typedef struct {
    uint32_t variable_count, parameter_count;
    const sy_type *const *variables;  /* of `where`, outermost first */
    const sy_type *const *parameters; /* from the callee's type on; a rest parameter is a Vararg */
    const sy_type *const *keywords;   /* one for each keyword */
} sy_declared_types;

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
