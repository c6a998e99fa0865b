/* The parser's entry point. The grammar is in the grammar_*.c files, which share grammar.h. */
#ifndef SY_SYNTAX_PARSE_PARSER_H
#define SY_SYNTAX_PARSE_PARSER_H

#include "engine/syntax/parse/lexer.h"

/*
 * Parses the top-level statement at `cursor`, and moves the cursor past it.
 * Returns an ABSENT node if only space and comments are left. When the cursor's
 * builder fails, `*is_incomplete` tells whether more input could mend the error.
 */
const sy_node *sy_parse_next(sy_lexer *cursor, bool *is_incomplete);

#endif
