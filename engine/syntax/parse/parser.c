/* The parser's view of the tokens, its errors, and the top-level statement. */
#include "engine/syntax/parse/parser.h"

#include <string.h>

#include "engine/syntax/parse/grammar.h"
#include "engine/syntax/parse/limits.h"

static const char *token_text(const sy_parser *parser, const sy_token *token) {
    return parser->builder->source->text + token->start;
}

void sy_parser_skip_newlines(sy_parser *parser) {
    while (parser->token.kind == SY_TOKEN_NEWLINE) {
        parser->token = sy_lexer_next(&parser->lexer);
        parser->token.follows_space = true;
    }
}

const sy_token *sy_parser_peek(sy_parser *parser) {
    if (parser->builder->failed) parser->token = (sy_token){.position = parser->token.position};
    if (parser->mode & SY_MODE_NEWLINE_IS_SPACE) sy_parser_skip_newlines(parser);
    return &parser->token;
}

sy_token sy_parser_take(sy_parser *parser) {
    sy_token taken = *sy_parser_peek(parser);
    parser->token = sy_lexer_next(&parser->lexer);
    return taken;
}

sy_token sy_parser_peek_second(sy_parser *parser) {
    sy_parser_peek(parser);
    sy_lexer ahead = parser->lexer;
    sy_token second = sy_lexer_next(&ahead);
    parser->is_incomplete |= ahead.in_open_comment;
    return second;
}

bool sy_parser_at(sy_parser *parser, sy_token_kind kind) {
    return sy_parser_peek(parser)->kind == kind;
}

bool sy_parser_touches(sy_parser *parser, sy_token_kind kind) {
    return sy_parser_at(parser, kind) && !parser->token.follows_space;
}

bool sy_parser_at_string(sy_parser *parser) {
    return sy_parser_at(parser, SY_TOKEN_DOUBLE_QUOTE) ||
           sy_parser_at(parser, SY_TOKEN_TRIPLE_QUOTE);
}

bool sy_parser_at_word(sy_parser *parser, const char *word) {
    return sy_parser_at(parser, SY_TOKEN_NAME) && strcmp(parser->token.name->text, word) == 0;
}

bool sy_parser_accept(sy_parser *parser, sy_token_kind kind) {
    if (!sy_parser_at(parser, kind)) return false;
    sy_parser_take(parser);
    return true;
}

bool sy_parser_is_closer(const sy_parser *parser, const sy_token *token) {
    switch (token->kind) {
    case SY_TOKEN_END_OF_INPUT:
    case SY_TOKEN_NEWLINE:
    case SY_TOKEN_COMMA:
    case SY_TOKEN_SEMICOLON:
    case SY_TOKEN_CLOSE_PARENTHESIS:
    case SY_TOKEN_CLOSE_BRACKET:
    case SY_TOKEN_CLOSE_BRACE:
    case SY_TOKEN_ELSE:
    case SY_TOKEN_ELSEIF:
    case SY_TOKEN_CATCH:
    case SY_TOKEN_FINALLY: return true;
    case SY_TOKEN_END: return !(parser->mode & SY_MODE_INDEXING);
    default: return false;
    }
}

const sy_node *sy_parser_expected(sy_parser *parser, const char *wanted) {
    const sy_token *found = sy_parser_peek(parser);
    if (parser->builder->failed) return &sy_node_failed;
    parser->is_incomplete = found->kind == SY_TOKEN_END_OF_INPUT;
    if (found->kind == SY_TOKEN_END_OF_INPUT || found->kind == SY_TOKEN_NEWLINE)
        return sy_builder_fail(parser->builder, found->position,
                               "expected %s, found the end of the %s", wanted,
                               parser->is_incomplete ? "input" : "line");
    return sy_builder_fail(parser->builder, found->position, "expected %s, found `%.*s`", wanted,
                           (int)(found->end - found->start), token_text(parser, found));
}

void sy_parser_require_closer(sy_parser *parser, const sy_token *opener, sy_token_kind closer) {
    static const char *const spellings[] = {[SY_TOKEN_CLOSE_PARENTHESIS] = "`)`",
                                            [SY_TOKEN_CLOSE_BRACKET] = "`]`",
                                            [SY_TOKEN_CLOSE_BRACE] = "`}`",
                                            [SY_TOKEN_END] = "`end`"};
    if (sy_parser_at(parser, SY_TOKEN_END_OF_INPUT) && !parser->builder->failed) {
        parser->is_incomplete = true;
        sy_builder_fail(parser->builder, opener->position, "this `%.*s` has no closing %s",
                        (int)(opener->end - opener->start), token_text(parser, opener),
                        spellings[closer]);
    } else if (!sy_parser_at(parser, closer)) {
        sy_parser_expected(parser, spellings[closer]);
    }
}

void sy_parser_close(sy_parser *parser, const sy_token *opener, sy_token_kind closer,
                     unsigned outer) {
    sy_parser_require_closer(parser, opener, closer);
    sy_parser_take(parser);
    parser->mode = outer;
}

const sy_node *sy_parser_take_name(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    sy_token token = sy_parser_take(parser);
    if (token.kind != SY_TOKEN_NAME && token.kind != SY_TOKEN_OPERATOR)
        return sy_node_symbol(
            builder, token.position,
            sy_builder_symbol(builder, token_text(parser, &token), token.end - token.start));
    return sy_node_with_flags(builder, sy_node_symbol(builder, token.position, token.name),
                              token.is_dotted ? SY_NODE_DOTTED : 0);
}

static const sy_node *fail_nesting(sy_parser *parser, sy_position position) {
    return sy_builder_fail(parser->builder, position,
                           "expressions are nested more than %d deep, which is the limit",
                           SY_NESTING_LIMIT);
}

const sy_node *sy_parser_nest(sy_parser *parser, sy_parser_rule *rule) {
    if (parser->depth == SY_NESTING_LIMIT) return fail_nesting(parser, parser->token.position);
    if (!sy_builder_descend(parser->builder)) return &sy_node_failed;
    parser->depth++;
    const sy_node *node = rule(parser);
    parser->depth--;
    /* A chain such as `a - b - c` nests without recursion. */
    return node->height > SY_NESTING_LIMIT ? fail_nesting(parser, node->position) : node;
}

/* top_level = separator* documented (separator | end of input) */
const sy_node *sy_parse_next(sy_lexer *cursor, bool *is_incomplete) {
    sy_parser parser = {.builder = cursor->builder, .lexer = *cursor};
    do
        parser.token = sy_lexer_next(&parser.lexer);
    while (parser.token.kind == SY_TOKEN_NEWLINE || parser.token.kind == SY_TOKEN_SEMICOLON);

    const sy_node *statement = &sy_node_absent;
    if (!sy_parser_at(&parser, SY_TOKEN_END_OF_INPUT))
        statement = sy_parser_nest(&parser, sy_parse_documented);
    if (!sy_parser_at(&parser, SY_TOKEN_NEWLINE) && !sy_parser_at(&parser, SY_TOKEN_SEMICOLON) &&
        !sy_parser_at(&parser, SY_TOKEN_END_OF_INPUT))
        sy_parser_expected(&parser, "the end of the statement");
    *cursor = parser.lexer;
    *is_incomplete = parser.is_incomplete || parser.lexer.in_open_comment;
    return parser.builder->failed ? &sy_node_failed : statement;
}

/* Whether the cursor follows a `;`, and another statement follows on that line. */
static bool line_goes_on(sy_lexer *cursor) {
    if (cursor->builder->failed || cursor->builder->source->text[cursor->offset - 1] != ';')
        return false;
    for (sy_lexer ahead = *cursor;; *cursor = ahead) {
        sy_token_kind next = sy_lexer_next(&ahead).kind;
        if (next == SY_TOKEN_SEMICOLON) continue;
        if (next != SY_TOKEN_NEWLINE && next != SY_TOKEN_END_OF_INPUT) return true;
        *cursor = ahead;
        return false;
    }
}

const sy_node *sy_parse_line(sy_lexer *cursor, bool *is_incomplete) {
    sy_builder *builder = cursor->builder;
    const sy_node *first = sy_parse_next(cursor, is_incomplete);
    if (builder->failed || first->kind == SY_NODE_ABSENT ||
        builder->source->text[cursor->offset - 1] != ';')
        return first;
    sy_nodes statements = {0};
    sy_nodes_add(builder, &statements, first);
    while (line_goes_on(cursor))
        sy_nodes_add(builder, &statements, sy_parse_next(cursor, is_incomplete));
    return sy_node_form(builder, first->position, "toplevel", statements);
}

const sy_node *sy_parse_one_atom(sy_lexer *cursor, bool *is_incomplete) {
    sy_parser parser = {.builder = cursor->builder, .lexer = *cursor};
    parser.token = sy_lexer_next(&parser.lexer);
    const sy_node *atom;
    /* What follows a name or a parenthesis need not be source text, so it is not read. */
    if (parser.token.kind == SY_TOKEN_NAME) {
        atom = sy_node_symbol(parser.builder, parser.token.position, parser.token.name);
    } else if (parser.token.kind == SY_TOKEN_OPEN_PARENTHESIS) {
        sy_list list = sy_parse_list_up_to(&parser, SY_TOKEN_CLOSE_PARENTHESIS);
        atom = sy_parser_group(&parser, cursor->position, &list);
    } else {
        bool is_compound = sy_parser_at(&parser, SY_TOKEN_AT) || sy_parser_at_construct(&parser);
        atom = sy_parser_nest(&parser, is_compound ? sy_parse_postfix : sy_parse_atom);
        parser.lexer.offset = parser.token.start;
    }
    *cursor = parser.lexer;
    *is_incomplete = parser.is_incomplete;
    return atom;
}
