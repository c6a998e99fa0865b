/* A method definition, as lowering hands it to dispatch. */
#ifndef SY_OBJECT_DEFINITION_H
#define SY_OBJECT_DEFINITION_H

#include "engine/object/ir.h"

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
    const struct sy_foreign *foreign;

    /* Each computes a default from the callee, the parameters before it and the static ones. */
    uint32_t optional_count;
    const sy_code *const *defaults;

    uint32_t keyword_count;
    const sy_keyword *keywords;
    bool gathers_keywords; /* kws... */

    /* Uses @next_method: the code has one more static parameter, the last, for the chain. */
    bool delegates;
    bool is_default, is_proto;

    /* Of the hidden method that runs a generated body: see engine/syntax/desugar/generator.h. */
    struct sy_generator *generator;
    struct sy_generator *staged; /* of the method that was written, which calls that one */
} sy_definition;

#endif
