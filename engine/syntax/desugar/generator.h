/*
 * Generated functions.
 *
 * A generated method is an ordinary one under any rule. It binds its keywords and defaults, and
 * then passes all that it has to a hidden function, its *stager*:
 *
 *     stager(Val{statics}()..., callee, keywords..., positional...)
 *
 * An exact lookup of the stager answers with the code that the generator gives for those types, so
 * that code is inferred, inlined and invalidated like any method's. If the generator throws, the
 * lookup answers with the stager's own method, which throws when it is called.
 */
#ifndef SY_SYNTAX_DESUGAR_GENERATOR_H
#define SY_SYNTAX_DESUGAR_GENERATOR_H

#include "engine/map/address_map.h"
#include "engine/object/ir.h"

/* What changes does so under the engine's lock. */
typedef struct sy_generator {
    sy_code header; /* the name, place, module and flags of each body, and whether it has a rest */
    /* What the body calls the stager's arguments. A made-up name is empty. */
    const sy_symbol *const *names;
    uint32_t name_count, static_count;

    /* Set once the method is defined. The function takes a type or static value for each name. */
    sy_any function;
    sy_age world;
    sy_address_map outcomes; /* links, by the tuple of argument types */
} sy_generator;

#endif
