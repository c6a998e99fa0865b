/* Trees that are kept to be lowered when the program reaches them: for `@eval` and `module`. */
#ifndef SY_SYNTAX_DESUGAR_QUOTATION_H
#define SY_SYNTAX_DESUGAR_QUOTATION_H

#include "engine/syntax/desugar/desugar.h"

/* The core form that runs `tree`, as it stands, at the top level of the value of `module`. */
const sy_node *sy_quotation_run(sy_builder *builder, const sy_node *module, const sy_node *tree);
/* The same, after filling the tree's `$` holes with values computed in `context`. */
const sy_node *sy_quotation_evaluate(const sy_surroundings *context, const sy_node *module,
                                     const sy_node *tree);

/* The tree that such a form kept, with values in its holes. Gives the builder its source. */
const sy_node *sy_quotation_fill(sy_builder *builder, const void *kept, const sy_any *values,
                                 uint32_t count);

#endif
