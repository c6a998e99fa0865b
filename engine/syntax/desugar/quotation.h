/* Statements that are kept, to be lowered when the program reaches them: for `module` and
 * `toplevel`. */
#ifndef SY_SYNTAX_DESUGAR_QUOTATION_H
#define SY_SYNTAX_DESUGAR_QUOTATION_H

#include "engine/syntax/desugar/desugar.h"

/* The core form that runs `tree` at the top level of the value of `module`. */
const sy_node *sy_quotation_run(const sy_surroundings *context, const sy_node *module,
                                const sy_node *tree);
/* The tree that such a form kept. Gives the builder its source. */
const sy_node *sy_quotation_open(sy_builder *builder, const void *kept);

#endif
