/* The grammar of the constructs that a reserved word begins. */
#include <string.h>

#include "engine/syntax/parse/grammar.h"

static bool at_separator(sy_parser *parser) {
    return sy_parser_at(parser, SY_TOKEN_NEWLINE) || sy_parser_at(parser, SY_TOKEN_SEMICOLON);
}

static void skip_separators(sy_parser *parser) {
    while (at_separator(parser))
        sy_parser_take(parser);
}

static bool at_closer(sy_parser *parser) {
    return sy_parser_is_closer(parser, sy_parser_peek(parser));
}

/* statements = separator* (statement (separator+ statement)*)? separator* */
static const sy_node *parse_statements(sy_parser *parser, sy_parser_rule *statement) {
    sy_position position = sy_parser_peek(parser)->position;
    sy_nodes statements = {0};
    for (skip_separators(parser); !at_closer(parser); skip_separators(parser)) {
        sy_nodes_add(parser->builder, &statements, statement(parser));
        if (!at_closer(parser)) sy_parser_expected(parser, "the end of the statement");
    }
    return sy_node_of(parser->builder, SY_NODE_BLOCK, position, statements);
}

static const sy_node *parse_block(sy_parser *parser) {
    return parse_statements(parser, sy_parse_statement);
}

/* documented = (string newline?)? statement. The prelude's docstrings are dropped. */
const sy_node *sy_parse_documented(sy_parser *parser) {
    bool is_string = sy_parser_at_string(parser);
    const sy_node *first = sy_parse_statement(parser);
    if (!is_string || (first->kind != SY_NODE_VALUE && first->kind != SY_NODE_STRING)) return first;
    if (sy_parser_at(parser, SY_TOKEN_NEWLINE)) {
        sy_token next = sy_parser_peek_second(parser);
        if (sy_parser_is_closer(parser, &next)) return first;
        sy_parser_take(parser);
    } else if (at_closer(parser) || !parser->token.follows_space) {
        return first;
    }
    const sy_node *subject = sy_parse_statement(parser);
    sy_builder *builder = parser->builder;
    if (builder->source->is_prelude) return subject;
    return SY_NODE(builder, MACRO_CALL, first->position,
                   sy_node_base(builder, first->position, "@doc"), first, subject);
}

/* if = "if" binary block ("elseif" binary block)* ("else" block)? "end" */
static const sy_node *parse_if(sy_parser *parser, sy_position position) {
    sy_nodes parts = {0};
    do {
        sy_nodes_add(parser->builder, &parts, sy_parse_binary(parser, SY_PRECEDENCE_PAIR));
        sy_nodes_add(parser->builder, &parts, parse_block(parser));
    } while (sy_parser_accept(parser, SY_TOKEN_ELSEIF));
    if (sy_parser_accept(parser, SY_TOKEN_ELSE)) {
        if (sy_parser_at(parser, SY_TOKEN_IF))
            return sy_builder_fail(parser->builder, parser->token.position,
                                   "use `elseif` instead of `else if`");
        sy_nodes_add(parser->builder, &parts, parse_block(parser));
    }
    return sy_node_of(parser->builder, SY_NODE_IF, position, parts);
}

/* while = "while" binary block "end" */
static const sy_node *parse_while(sy_parser *parser, sy_position position) {
    const sy_node *condition = sy_parse_binary(parser, SY_PRECEDENCE_PAIR);
    return SY_NODE(parser->builder, WHILE, position, condition, parse_block(parser));
}

/* for = "for" iterations block "end" */
static const sy_node *parse_for(sy_parser *parser, sy_position position) {
    const sy_node *iterations = sy_parse_iterations(parser);
    return SY_NODE(parser->builder, FOR, position, iterations, parse_block(parser));
}

/* expressions = (expression ("," expression)*)? */
static sy_nodes parse_expressions(sy_parser *parser) {
    sy_nodes expressions = {0};
    if (at_closer(parser)) return expressions;
    do {
        sy_parser_skip_newlines(parser);
        sy_nodes_add(parser->builder, &expressions, sy_parse_expression(parser));
    } while (sy_parser_accept(parser, SY_TOKEN_COMMA));
    return expressions;
}

/* let = "let" expressions (separator block)? "end" */
static const sy_node *parse_let(sy_parser *parser, sy_position position) {
    const sy_node *bindings =
        sy_node_of(parser->builder, SY_NODE_BLOCK, position, parse_expressions(parser));
    if (!at_closer(parser))
        return sy_parser_expected(parser, "`;` or a new line after the bindings");
    return SY_NODE(parser->builder, LET, position, bindings, parse_block(parser));
}

/* try = "try" block finally? ("catch" name? block ("else" block)?)? finally? "end" */
static const sy_node *parse_try(sy_parser *parser, sy_position position) {
    const sy_node *body = parse_block(parser);
    const sy_node *variable = &sy_node_absent, *handler = &sy_node_absent;
    const sy_node *otherwise = &sy_node_absent, *cleanup = &sy_node_absent;
    if (sy_parser_accept(parser, SY_TOKEN_FINALLY)) cleanup = parse_block(parser);
    if (sy_parser_accept(parser, SY_TOKEN_CATCH)) {
        if (!at_closer(parser)) {
            variable = sy_parse_expression(parser);
            if (variable->kind != SY_NODE_NAME && variable->kind != SY_NODE_HOLE)
                return sy_builder_fail(parser->builder, variable->position,
                                       "expected a name, `;` or a new line after `catch`");
        }
        handler = parse_block(parser);
        if (sy_parser_accept(parser, SY_TOKEN_ELSE)) otherwise = parse_block(parser);
    }
    if (cleanup == &sy_node_absent && sy_parser_accept(parser, SY_TOKEN_FINALLY))
        cleanup = parse_block(parser);
    if (cleanup == &sy_node_absent && handler == &sy_node_absent)
        return sy_parser_expected(parser, "`catch` or `finally`");
    return SY_NODE(parser->builder, TRY, position, body, variable, handler, otherwise, cleanup);
}

/* function = "function" (name | postfix ("::" postfix)? where_clauses block) "end" */
static const sy_node *parse_function(sy_parser *parser, sy_position position) {
    sy_builder *builder = parser->builder;
    bool is_parenthesized = sy_parser_at(parser, SY_TOKEN_OPEN_PARENTHESIS);
    const sy_node *head =
        sy_parser_at(parser, SY_TOKEN_AT) ? sy_parse_postfix(parser) : sy_parse_atom(parser);
    const sy_node *signature = sy_parse_suffixes(parser, head);
    bool is_call = sy_node_signature_call(signature)->kind == SY_NODE_CALL;
    bool is_anonymous = is_parenthesized && signature == head && !is_call;
    if (is_anonymous) signature = sy_node_as_parameters(builder, head);
    if (!is_anonymous && !is_call && !sy_parser_at(parser, SY_TOKEN_DOUBLE_COLON) &&
        !sy_parser_at_word(parser, "where")) {
        skip_separators(parser);
        if (at_closer(parser))
            return SY_NODE(builder, FUNCTION, position, signature, &sy_node_absent);
    }
    if (!is_anonymous && !is_call && signature->kind != SY_NODE_HOLE &&
        signature->kind != SY_NODE_MACRO_CALL)
        return sy_parser_expected(parser, "`(` right after the function's name");
    if (sy_parser_accept(parser, SY_TOKEN_DOUBLE_COLON))
        signature =
            SY_NODE(builder, DECLARE, signature->position, signature, sy_parse_postfix(parser));
    signature = sy_parse_where_clauses(parser, signature);
    return sy_node_of(builder, is_anonymous ? SY_NODE_LAMBDA : SY_NODE_FUNCTION, position,
                      SY_NODES(signature, parse_block(parser)));
}

/* macro = "macro", and then as a function */
static const sy_node *parse_macro(sy_parser *parser, sy_position position) {
    const sy_node *function = parse_function(parser, position);
    const sy_node *parts[] = {function->children[0], function->children[1]};
    return sy_node_form(parser->builder, position, "macro",
                        (sy_nodes){parts, parts[1]->kind == SY_NODE_ABSENT ? 1 : 2});
}

/* do_block = "do" expressions block "end" */
const sy_node *sy_parse_do(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    unsigned outer = parser->mode;
    sy_token opener = sy_parser_take(parser);
    parser->mode = 0;
    const sy_node *parameters =
        sy_node_of(builder, SY_NODE_TUPLE, opener.position, parse_expressions(parser));
    const sy_node *body = parse_block(parser);
    sy_parser_close(parser, &opener, SY_TOKEN_END, outer);
    return SY_NODE(builder, LAMBDA, opener.position, parameters, body);
}

/* struct = "mutable"? "struct" comparison block "end" */
static const sy_node *parse_struct(sy_parser *parser, sy_position position) {
    const sy_node *signature = sy_parse_binary(parser, SY_PRECEDENCE_COMPARISON);
    return SY_NODE(parser->builder, STRUCT, position, signature, parse_block(parser));
}

/*
 * two_words = "mutable" struct | "abstract" "type" comparison "end"
 *           | "primitive" "type" comparison comparison "end"
 */
static const sy_node *parse_two_words(sy_parser *parser, const sy_token *first) {
    sy_builder *builder = parser->builder;
    if (sy_parser_take(parser).kind == SY_TOKEN_STRUCT)
        return sy_node_with_flags(builder, parse_struct(parser, first->position), SY_NODE_MUTABLE);
    parser->mode |= SY_MODE_SPACE_SEPARATES;
    const sy_node *signature = sy_parse_binary(parser, SY_PRECEDENCE_COMPARISON);
    const sy_node *node = strcmp(first->name->text, "abstract") == 0
                              ? SY_NODE(builder, ABSTRACT, first->position, signature)
                              : SY_NODE(builder, PRIMITIVE, first->position, signature,
                                        sy_parse_binary(parser, SY_PRECEDENCE_COMPARISON));
    skip_separators(parser);
    return node;
}

/* module = "module" atom documented* "end" */
static const sy_node *parse_module(sy_parser *parser, sy_position position) {
    const sy_node *name = sy_parse_atom(parser);
    return SY_NODE(parser->builder, MODULE, position, name,
                   parse_statements(parser, sy_parse_documented));
}

/* listed_name = name | operator | "@" name | ":"? "(" operator ")" | ":" operator | "$" atom */
static const sy_node *parse_listed_name(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    if (sy_parser_accept(parser, SY_TOKEN_AT)) return sy_parse_macro_name(parser);
    const sy_node *name = sy_parse_atom(parser);
    if (name->kind == SY_NODE_QUOTE) name = name->children[0];
    if (name->kind == SY_NODE_NAME || name->kind == SY_NODE_HOLE) return name;
    return sy_builder_fail(builder, name->position, "expected a name");
}

/* path = "."* listed_name ("." listed_name)* ("as" name)? */
static const sy_node *parse_path(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    sy_parser_skip_newlines(parser);
    sy_node model = {.kind = SY_NODE_PATH, .position = parser->token.position};
    while (builder->source->text[sy_parser_peek(parser)->start] == '.' && !at_closer(parser) &&
           !parser->token.is_dotted && parser->token.kind != SY_TOKEN_NUMBER) {
        sy_token dots = sy_parser_take(parser);
        model.number += dots.end - dots.start;
    }
    sy_nodes names = {0};
    /* In `Base.+` the dot was read as part of the operator. */
    do
        sy_nodes_add(builder, &names, parse_listed_name(parser));
    while (sy_parser_accept(parser, SY_TOKEN_DOT) ||
           (sy_parser_touches(parser, SY_TOKEN_OPERATOR) && parser->token.is_dotted));
    const sy_node *path = sy_node_make(builder, &model, names.items, names.count);
    if (!sy_parser_at_word(parser, "as")) return path;
    sy_parser_take(parser);
    return SY_NODE(builder, RENAME, path->position, path, parse_listed_name(parser));
}

/* import = ("import" | "using") (path ":")? path ("," path)* */
static const sy_node *parse_import(sy_parser *parser, sy_node_kind kind, sy_position position) {
    sy_builder *builder = parser->builder;
    sy_nodes parts = {0};
    const sy_node *first = parse_path(parser);
    if (first->kind == SY_NODE_PATH && sy_parser_accept(parser, SY_TOKEN_COLON)) {
        sy_nodes_add(builder, &parts, first);
        first = parse_path(parser);
    } else {
        sy_nodes_add(builder, &parts, &sy_node_absent);
    }
    sy_nodes_add(builder, &parts, first);
    while (sy_parser_accept(parser, SY_TOKEN_COMMA))
        sy_nodes_add(builder, &parts, parse_path(parser));
    return sy_node_of(builder, kind, position, parts);
}

/* export = "export" listed_name ("," listed_name)* */
static const sy_node *parse_export(sy_parser *parser, sy_position position) {
    sy_nodes names = {0};
    do {
        sy_parser_skip_newlines(parser);
        sy_nodes_add(parser->builder, &names, parse_listed_name(parser));
    } while (sy_parser_accept(parser, SY_TOKEN_COMMA));
    return sy_node_of(parser->builder, SY_NODE_EXPORT, position, names);
}

/* return = "return" statement? */
static const sy_node *parse_return(sy_parser *parser, sy_position position) {
    bool is_bare = at_closer(parser) || (sy_parser_at(parser, SY_TOKEN_COLON) &&
                                         sy_parser_peek_second(parser).follows_space);
    return SY_NODE(parser->builder, RETURN, position,
                   is_bare ? &sy_node_absent : sy_parse_statement(parser));
}

/* The constructs that no `end` closes. NULL if `word` begins another. */
static const sy_node *parse_open_construct(sy_parser *parser, const sy_token *word) {
    sy_builder *builder = parser->builder;
    sy_position at = word->position;
    switch (word->kind) {
    case SY_TOKEN_RETURN: return parse_return(parser, at);
    case SY_TOKEN_BREAK: return sy_node_of(builder, SY_NODE_BREAK, at, (sy_nodes){0});
    case SY_TOKEN_CONTINUE: return sy_node_of(builder, SY_NODE_CONTINUE, at, (sy_nodes){0});
    case SY_TOKEN_CONST: return SY_NODE(builder, CONST, at, sy_parse_statement(parser));
    case SY_TOKEN_GLOBAL: return SY_NODE(builder, GLOBAL, at, sy_parse_statement(parser));
    case SY_TOKEN_LOCAL: return SY_NODE(builder, LOCAL, at, sy_parse_statement(parser));
    case SY_TOKEN_IMPORT: return parse_import(parser, SY_NODE_IMPORT, at);
    case SY_TOKEN_USING: return parse_import(parser, SY_NODE_USING, at);
    case SY_TOKEN_EXPORT: return parse_export(parser, at);
    default: return NULL;
    }
}

/* What lies between `word` and its `end`. */
static const sy_node *parse_closed_construct(sy_parser *parser, const sy_token *word) {
    sy_builder *builder = parser->builder;
    sy_position at = word->position;
    switch (word->kind) {
    case SY_TOKEN_BEGIN: return parse_statements(parser, sy_parse_documented);
    case SY_TOKEN_QUOTE:
        return SY_NODE(builder, QUOTE, at, parse_statements(parser, sy_parse_documented));
    case SY_TOKEN_IF: return parse_if(parser, at);
    case SY_TOKEN_WHILE: return parse_while(parser, at);
    case SY_TOKEN_FOR: return parse_for(parser, at);
    case SY_TOKEN_LET: return parse_let(parser, at);
    case SY_TOKEN_TRY: return parse_try(parser, at);
    case SY_TOKEN_FUNCTION: return parse_function(parser, at);
    case SY_TOKEN_STRUCT: return parse_struct(parser, at);
    case SY_TOKEN_NAME: return parse_two_words(parser, word);
    case SY_TOKEN_MODULE: return parse_module(parser, at);
    case SY_TOKEN_BAREMODULE:
        return sy_node_with_flags(builder, parse_module(parser, at), SY_NODE_BARE);
    case SY_TOKEN_MACRO: return parse_macro(parser, at);
    default: return sy_builder_fail(builder, at, "`do` must follow a call");
    }
}

bool sy_parser_at_construct(sy_parser *parser) {
    const sy_token *token = sy_parser_peek(parser);
    switch (token->kind) {
    case SY_TOKEN_TRUE:
    case SY_TOKEN_FALSE:
    case SY_TOKEN_END: return false;
    case SY_TOKEN_BEGIN: return !(parser->mode & SY_MODE_INDEXING);
    case SY_TOKEN_NAME: break;
    default: return sy_token_is_reserved(token) && !at_closer(parser);
    }
    if (sy_parser_at_word(parser, "mutable"))
        return sy_parser_peek_second(parser).kind == SY_TOKEN_STRUCT;
    if (!sy_parser_at_word(parser, "abstract") && !sy_parser_at_word(parser, "primitive"))
        return false;
    sy_token second = sy_parser_peek_second(parser);
    return second.kind == SY_TOKEN_NAME && strcmp(second.name->text, "type") == 0;
}

const sy_node *sy_parse_construct(sy_parser *parser) {
    unsigned outer = parser->mode;
    sy_token word = sy_parser_take(parser);
    parser->mode = outer & SY_MODE_COLON_ENDS;
    const sy_node *node = parse_open_construct(parser, &word);
    if (node) {
        parser->mode = outer;
        return node;
    }
    parser->mode = 0;
    node = parse_closed_construct(parser, &word);
    sy_parser_close(parser, &word, SY_TOKEN_END, outer);
    return node;
}
