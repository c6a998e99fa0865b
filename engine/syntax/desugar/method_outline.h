/* A method's definition, taken apart for desugaring. */
#ifndef SY_SYNTAX_DESUGAR_METHOD_OUTLINE_H
#define SY_SYNTAX_DESUGAR_METHOD_OUTLINE_H

#include "engine/syntax/desugar/desugar.h"

typedef struct {
    const sy_node *name;            /* hidden if none is written */
    const sy_node *pattern;         /* the tuple that the argument is unpacked into, or NULL */
    const sy_node *type, *fallback; /* NULL when there is none */
    bool is_rest;
    bool is_checked_later; /* a keyword whose type an inner function tests */
} sy_parameter;

typedef struct {
    sy_parameter *items;
    uint32_t count;
} sy_parameter_list;

/* Nothing in it is desugared but `generator`. */
typedef struct {
    sy_position position;
    const sy_symbol *name;
    const sy_node *callee;       /* as written; NULL for an anonymous function */
    const sy_node *self;         /* the variable that holds it */
    const sy_node *self_pattern; /* the tuple of `((a, b)::T)(x)`, or NULL */
    sy_parameter_list positional, keywords;
    const sy_node *gathered; /* the name of `kws...`, or NULL */
    sy_nodes variables;      /* the declarations after `where`, outermost first */
    const sy_node *return_type, *body;
    unsigned code_flags;
    struct sy_generator *staged;
    const sy_node *generator; /* what makes the generator known, once the method is defined */
} sy_method_outline;

/* Makes a `generated` body a call of its stager: see generator.h. */
void sy_outline_stage(const sy_surroundings *context, sy_method_outline *method);

#endif
