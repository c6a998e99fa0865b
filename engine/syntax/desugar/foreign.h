/* `ccall`, and the blocks that keep objects alive for the sake of raw pointers. */
#ifndef SY_SYNTAX_DESUGAR_FOREIGN_H
#define SY_SYNTAX_DESUGAR_FOREIGN_H

#include "engine/syntax/desugar/desugar.h"

sy_desugarer sy_desugar_ccall;

/* `GC.@preserve kept... body` */
const sy_node *sy_desugar_preserving(const sy_surroundings *context, const sy_node *body,
                                     const sy_node *const *kept, uint32_t count);

#endif
