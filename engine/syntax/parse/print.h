/* Prints an expression as Julia does, for the messages of @show, @assert and @test. */
#ifndef SY_SYNTAX_PARSE_PRINT_H
#define SY_SYNTAX_PARSE_PRINT_H

#include "engine/syntax/parse/tree.h"

/* The text of a tree that the parser made, as a VALUE that holds a String. */
const sy_node *sy_node_print(sy_builder *builder, const sy_node *node);

#endif
