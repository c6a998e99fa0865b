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
/* The same for the statements of a line; if `;` separates several, a `toplevel` FORM of them. */
const sy_node *sy_parse_line(sy_lexer *cursor, bool *is_incomplete);
/* The same for just a name, a literal or something in brackets. */
const sy_node *sy_parse_one_atom(sy_lexer *cursor, bool *is_incomplete);

#endif
