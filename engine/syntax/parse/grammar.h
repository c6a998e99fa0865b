/*
 * What the parts of the parser share: its state, its view of the tokens, and
 * the rules that they call across files.
 *
 * Invariants:
 *  - The lexer stands at the end of `token`, the one token of lookahead.
 *  - After a failure the next token is the end of the input, so every loop ends.
 */
#ifndef SY_SYNTAX_PARSE_GRAMMAR_H
#define SY_SYNTAX_PARSE_GRAMMAR_H

#include "engine/syntax/parse/lexer.h"

/* How the enclosing construct bends the grammar. A block starts again from none. */
enum {
    SY_MODE_NEWLINE_IS_SPACE = 1 << 0, /* in parentheses and lists */
    SY_MODE_SPACE_SEPARATES = 1 << 1,  /* in a matrix row or a macro's arguments */
    SY_MODE_COLON_ENDS = 1 << 2,       /* between `?` and `:` */
    SY_MODE_WHERE_ENDS = 1 << 3,       /* in the bounds of a `where` */
    SY_MODE_FOR_ENDS = 1 << 4,         /* where a generator may follow */
    SY_MODE_INDEXING = 1 << 5          /* `begin` and `end` are names */
};

typedef struct {
    sy_builder *builder;
    sy_lexer lexer;
    sy_token token;
    unsigned mode;
    uint32_t depth;
    bool is_incomplete;
} sy_parser;

/* parser.c */
const sy_token *sy_parser_peek(sy_parser *parser);
sy_token sy_parser_take(sy_parser *parser);
/* The token after the next one. Newlines are not skipped. */
sy_token sy_parser_peek_second(sy_parser *parser);
bool sy_parser_at(sy_parser *parser, sy_token_kind kind);
/* Whether the next token is of this kind, with no space before it. */
bool sy_parser_touches(sy_parser *parser, sy_token_kind kind);
bool sy_parser_at_string(sy_parser *parser);
bool sy_parser_at_word(sy_parser *parser, const char *word);
bool sy_parser_accept(sy_parser *parser, sy_token_kind kind);
void sy_parser_skip_newlines(sy_parser *parser);
/* Whether `token` can only follow an expression, never start one. */
bool sy_parser_is_closer(const sy_parser *parser, const sy_token *token);
/* Fails with "expected <wanted>, found <the next token>". */
const sy_node *sy_parser_expected(sy_parser *parser, const char *wanted);
/* Fails unless the next token is the `closer` of what `opener` began. */
void sy_parser_require_closer(sy_parser *parser, const sy_token *opener, sy_token_kind closer);
/* Takes that closer, and goes back to the mode `outer`. */
void sy_parser_close(sy_parser *parser, const sy_token *opener, sy_token_kind closer,
                     unsigned outer);
/* Takes the next token, and returns its text as a NAME. */
const sy_node *sy_parser_take_name(sy_parser *parser);
typedef const sy_node *sy_parser_rule(sy_parser *parser);
/* Applies a rule that may lead back to itself, within the limit on nesting. */
const sy_node *sy_parser_nest(sy_parser *parser, sy_parser_rule *rule);

/* grammar_operator.c */
const sy_node *sy_parse_statement(sy_parser *parser);
const sy_node *sy_parse_expression(sy_parser *parser);
const sy_node *sy_parse_binary(sy_parser *parser, sy_precedence loosest);
/* The rest of an expression that starts with `target`, of which `value` parses the right side. */
const sy_node *sy_parse_assignment(sy_parser *parser, const sy_node *target, sy_parser_rule *value);
const sy_node *sy_parse_where_clauses(sy_parser *parser, const sy_node *body);
/* `target = value`: an ASSIGN, or a FUNCTION when `target` is a signature. */
const sy_node *sy_parser_assign(sy_parser *parser, const sy_node *target, const sy_node *value);

/* grammar_primary.c */
const sy_node *sy_parse_postfix(sy_parser *parser);
const sy_node *sy_parse_suffixes(sy_parser *parser, const sy_node *node);
const sy_node *sy_parse_atom(sy_parser *parser);
/* What follows `@`, as a NAME that starts with it. */
const sy_node *sy_parse_macro_name(sy_parser *parser);

/* grammar_bracket.c */
typedef struct {
    sy_nodes items; /* the last may be PARAMETERS */
    bool has_comma;
    uint32_t semicolon_count;
} sy_list;

sy_list sy_parse_list(sy_parser *parser, sy_token_kind closer);
/* The same, leaving the closer as the next token: in a string, no token follows it. */
sy_list sy_parse_list_up_to(sy_parser *parser, sy_token_kind closer);
bool sy_list_is_arguments(const sy_list *list);
/* What a list in parentheses means where it is no call's: a tuple, a block or one expression. */
const sy_node *sy_parser_group(sy_parser *parser, sy_position position, const sy_list *list);
/* `node`, with a KEYWORD turned back into the assignment that it was written as. */
const sy_node *sy_parser_unkeyword(sy_parser *parser, const sy_node *node);
/* `[...]`, or `object[...]` when `object` is not NULL. */
const sy_node *sy_parse_array(sy_parser *parser, const sy_node *object);
/* `{...}`. */
const sy_node *sy_parse_braces(sy_parser *parser);
const sy_node *sy_parse_iterations(sy_parser *parser);

/* grammar_block.c */
bool sy_parser_at_construct(sy_parser *parser);
const sy_node *sy_parse_construct(sy_parser *parser);
const sy_node *sy_parse_do(sy_parser *parser);
const sy_node *sy_parse_documented(sy_parser *parser);

/* grammar_string.c */
const sy_node *sy_parse_string(sy_parser *parser);
/* The text of a literal such as raw"..." or `...`, with no escapes or interpolation. */
const sy_node *sy_parse_raw_string(sy_parser *parser);
const sy_node *sy_parse_character(sy_parser *parser);

#endif
