/* The values of number literals. */
#ifndef SY_SYNTAX_PARSE_LITERAL_H
#define SY_SYNTAX_PARSE_LITERAL_H

#include "engine/syntax/parse/lexer.h"

/* A VALUE; for an integer that no machine type holds, the call of the macro `big_str`. */
const sy_node *sy_literal_number(sy_builder *builder, const sy_token *token, bool is_negative);
/* Whether `node` is something that sy_literal_number() makes. */
bool sy_literal_is_number(const sy_builder *builder, const sy_node *node);

#endif
