/* The grammar of atoms and of what follows them without a space: calls, indices and fields. */
#include "engine/syntax/parse/grammar.h"
#include "engine/syntax/parse/literal.h"

static bool is_spelled_operator(const sy_token *token) {
    return token->precedence != SY_PRECEDENCE_NONE || token->kind == SY_TOKEN_OPERATOR ||
           token->kind == SY_TOKEN_DOT || token->kind == SY_TOKEN_ELLIPSIS ||
           token->kind == SY_TOKEN_ARROW || token->kind == SY_TOKEN_APOSTROPHE;
}

/* call = callee "(" list ")" do_block? */
static const sy_node *parse_call(sy_parser *parser, const sy_node *callee) {
    sy_builder *builder = parser->builder;
    sy_nodes arguments = sy_parse_list(parser, SY_TOKEN_CLOSE_PARENTHESIS).items;
    if (!sy_parser_at(parser, SY_TOKEN_DO)) return sy_node_call(builder, callee, arguments);
    sy_nodes all = {0};
    sy_nodes_add(builder, &all, sy_parse_do(parser));
    sy_nodes_add_all(builder, &all, arguments);
    return sy_node_with_flags(builder, sy_node_call(builder, callee, all), SY_NODE_DO);
}

/* name = identifier | "var" string */
static const sy_node *parse_name(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    const sy_node *name = sy_parser_take_name(parser);
    if (!sy_node_is_name(name, "var") || !sy_parser_touches(parser, SY_TOKEN_DOUBLE_QUOTE))
        return name;
    const sy_node *string = sy_parse_raw_string(parser);
    if (builder->failed) return string;
    const sy_string *text = string->value.string;
    return sy_node_symbol(builder, name->position,
                          sy_character_normalize(builder, text->text, (size_t)text->length));
}

static const sy_node *with_at_sign(sy_builder *builder, const sy_node *name) {
    if (builder->failed) return &sy_node_failed;
    bool is_dot = sy_node_is_name(name, ".");
    return sy_node_joined_name(builder, name->position, "@", is_dot ? "__dot__" : name->name->text);
}

static const sy_node *parse_macro_word(sy_parser *parser) {
    const sy_token *token = &parser->token;
    if (token->follows_space || (token->kind != SY_TOKEN_NAME && !sy_token_is_reserved(token) &&
                                 !is_spelled_operator(token)))
        return sy_parser_expected(parser, "a macro's name");
    return parse_name(parser);
}

const sy_node *sy_parse_macro_name(sy_parser *parser) {
    return with_at_sign(parser->builder, parse_macro_word(parser));
}

static const sy_node *within(sy_builder *builder, const sy_node *object, const sy_node *name) {
    return object ? SY_NODE(builder, FIELD, object->position, object, name) : name;
}

/* macro_path = "@" (name ".")* (name | operator), in `module` unless that is NULL */
static const sy_node *parse_macro_path(sy_parser *parser, const sy_node *module) {
    sy_parser_take(parser);
    bool is_word = parser->token.kind == SY_TOKEN_NAME;
    const sy_node *name = parse_macro_word(parser);
    while (is_word && sy_parser_touches(parser, SY_TOKEN_DOT)) {
        sy_parser_take(parser);
        module = within(parser->builder, module, name);
        name = parse_macro_word(parser);
    }
    return within(parser->builder, module, with_at_sign(parser->builder, name));
}

/* What `@doc` and its text describe may stand on the next line. */
static bool at_documented_line(sy_parser *parser, const sy_node *macro) {
    if (!sy_node_is_name(macro->kind == SY_NODE_FIELD ? macro->children[1] : macro, "@doc") ||
        !sy_parser_at(parser, SY_TOKEN_NEWLINE))
        return false;
    sy_token next = sy_parser_peek_second(parser);
    return !sy_parser_is_closer(parser, &next);
}

/* Adds the arguments that spaces separate. */
static void parse_spaced_arguments(sy_parser *parser, sy_nodes *parts) {
    unsigned outer = parser->mode;
    parser->mode = (outer | SY_MODE_SPACE_SEPARATES) &
                   ~(unsigned)(SY_MODE_NEWLINE_IS_SPACE | SY_MODE_WHERE_ENDS);
    while (!sy_parser_is_closer(parser, sy_parser_peek(parser))) {
        if ((outer & SY_MODE_FOR_ENDS) && parts->count > 1 && sy_parser_at(parser, SY_TOKEN_FOR))
            break;
        if ((outer & SY_MODE_COLON_ENDS) && sy_parser_at(parser, SY_TOKEN_COLON) &&
            sy_character_is_space(sy_lexer_peek(&parser->lexer).code))
            break;
        sy_nodes_add(parser->builder, parts, sy_parse_statement(parser));
        if (parts->count == 2 && at_documented_line(parser, parts->items[0]))
            sy_parser_take(parser);
    }
    parser->mode = outer;
}

static const sy_node *unkeyword(void *parser, const sy_node *node) {
    return sy_parser_unkeyword(parser, node);
}

/* macro = macro_path ("(" list ")" do_block? suffixes | (array | braces) suffixes | statement*) */
static const sy_node *parse_macro(sy_parser *parser, const sy_node *module) {
    sy_builder *builder = parser->builder;
    sy_position position = module ? module->position : parser->token.position;
    const sy_node *macro = parse_macro_path(parser, module);
    sy_token_kind next = parser->token.follows_space ? SY_TOKEN_NEWLINE : parser->token.kind;
    sy_node model = {.kind = SY_NODE_MACRO_CALL, .position = position};
    sy_nodes parts = {0};
    if (next == SY_TOKEN_OPEN_PARENTHESIS) {
        const sy_node *call = sy_node_map(builder, parse_call(parser, macro), unkeyword, parser);
        model.flags = call->flags;
        return sy_parse_suffixes(parser,
                                 sy_node_make(builder, &model, call->children, call->count));
    }
    sy_nodes_add(builder, &parts, macro);
    if (next != SY_TOKEN_OPEN_BRACKET && next != SY_TOKEN_OPEN_BRACE) {
        parse_spaced_arguments(parser, &parts);
        return sy_node_make(builder, &model, parts.items, parts.count);
    }
    sy_nodes_add(builder, &parts, sy_parse_atom(parser));
    return sy_parse_suffixes(parser, sy_node_make(builder, &model, parts.items, parts.count));
}

/* The symbol that the next token spells, its dot included. */
static const sy_node *take_spelling(sy_parser *parser) {
    const sy_node *name = sy_parser_take_name(parser);
    if (!(name->flags & SY_NODE_DOTTED)) return name;
    return sy_node_joined_name(parser->builder, name->position, ".", name->name->text);
}

/* Whether `(operator)` lies ahead. */
static bool at_parenthesized_operator(sy_parser *parser) {
    if (!sy_parser_at(parser, SY_TOKEN_OPEN_PARENTHESIS)) return false;
    sy_lexer ahead = parser->lexer;
    sy_token inner = sy_lexer_next(&ahead);
    if (inner.kind == SY_TOKEN_APOSTROPHE)
        return sy_lexer_looks_at(&ahead, ")") && !sy_lexer_looks_at(&ahead, ")'");
    return is_spelled_operator(&inner) && !(inner.is_dotted && inner.kind == SY_TOKEN_OPERATOR) &&
           sy_lexer_next(&ahead).kind == SY_TOKEN_CLOSE_PARENTHESIS;
}

/* Whether the `$` or `'` after a colon starts an interpolation or a character. */
static bool at_quoted_operand(sy_parser *parser) {
    sy_lexer ahead = parser->lexer;
    sy_character next = sy_lexer_peek(&ahead);
    if (parser->token.kind == SY_TOKEN_DOLLAR)
        return next.code == '(' || next.code == '$' || sy_character_starts_name(next.code);
    if (parser->token.kind != SY_TOKEN_APOSTROPHE) return false;
    sy_lexer_skip(&ahead, next.length);
    return next.code == '\\' || sy_lexer_looks_at(&ahead, "'");
}

/* colon = ":" (word | operator | "(" operator ")" | atom)? */
static const sy_node *parse_colon(sy_parser *parser) {
    const sy_node *colon = sy_parser_take_name(parser);
    const sy_token *next = &parser->token;
    bool is_word =
        sy_token_is_reserved(next) && next->kind != SY_TOKEN_TRUE && next->kind != SY_TOKEN_FALSE;
    if (next->follows_space || (sy_parser_is_closer(parser, next) && !is_word)) return colon;
    const sy_node *quoted;
    if (next->kind == SY_TOKEN_NAME) {
        quoted = parse_name(parser);
    } else if (is_word || (is_spelled_operator(next) && !at_quoted_operand(parser))) {
        quoted = take_spelling(parser);
    } else if (at_parenthesized_operator(parser)) {
        sy_parser_take(parser);
        quoted = take_spelling(parser);
        sy_parser_take(parser);
    } else {
        /* Quoted code is not a part of the index that it stands in. */
        unsigned indexing = parser->mode & SY_MODE_INDEXING;
        parser->mode &= ~indexing;
        quoted =
            sy_parser_nest(parser, next->kind == SY_TOKEN_AT ? sy_parse_postfix : sy_parse_atom);
        parser->mode |= indexing;
    }
    return SY_NODE(parser->builder, QUOTE, colon->position, quoted);
}

static bool at_command(sy_parser *parser) {
    return sy_parser_at(parser, SY_TOKEN_BACKTICK) ||
           sy_parser_at(parser, SY_TOKEN_TRIPLE_BACKTICK);
}

/* word = name ((string | command) (name | number)?)?, of `object` unless that is NULL */
static const sy_node *parse_word(sy_parser *parser, const sy_node *object) {
    sy_builder *builder = parser->builder;
    const sy_node *name = parse_name(parser);
    const sy_token *next = &parser->token;
    if (next->follows_space || next->kind == SY_TOKEN_NEWLINE ||
        (!sy_parser_at_string(parser) && !at_command(parser)))
        return within(builder, object, name);
    name = sy_node_joined_name(builder, name->position, name->name->text,
                               at_command(parser) ? "_cmd" : "_str");
    const sy_node *macro = within(builder, object, with_at_sign(builder, name));
    const sy_node *text = sy_parse_raw_string(parser);
    bool is_word = next->kind == SY_TOKEN_NAME || sy_token_is_reserved(next);
    if (next->follows_space || (!is_word && next->kind != SY_TOKEN_NUMBER))
        return SY_NODE(builder, MACRO_CALL, macro->position, macro, text);
    sy_token suffix = sy_parser_take(parser);
    return SY_NODE(
        builder, MACRO_CALL, macro->position, macro, text,
        is_word ? sy_node_value(builder, suffix.position,
                                sy_any_string(builder->thread, builder->source->text + suffix.start,
                                              suffix.end - suffix.start))
                : sy_literal_number(builder, &suffix, false));
}

/* hole = "$" (atom | macro). With nothing after it, the `$` is a name. */
static const sy_node *parse_hole(sy_parser *parser) {
    const sy_node *sign = sy_parser_take_name(parser);
    if (sy_parser_is_closer(parser, &parser->token) || sy_parser_at(parser, SY_TOKEN_ASSIGN))
        return sign;
    bool is_compound = sy_parser_at(parser, SY_TOKEN_AT) || sy_parser_at_construct(parser);
    return SY_NODE(parser->builder, HOLE, sign->position,
                   sy_parser_nest(parser, is_compound ? sy_parse_postfix : sy_parse_atom));
}

/* atom = word | literal | operator | colon | hole | "(" list ")" | array | braces */
const sy_node *sy_parse_atom(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    sy_token token = *sy_parser_peek(parser);
    switch (token.kind) {
    case SY_TOKEN_NAME: return parse_word(parser, NULL);
    case SY_TOKEN_OPERATOR: return sy_parser_take_name(parser);
    case SY_TOKEN_NUMBER: sy_parser_take(parser); return sy_literal_number(builder, &token, false);
    case SY_TOKEN_TRUE:
    case SY_TOKEN_FALSE:
        sy_parser_take(parser);
        return sy_node_value(builder, token.position,
                             sy_any_bool(builder->thread, token.kind == SY_TOKEN_TRUE));
    case SY_TOKEN_APOSTROPHE: return sy_parse_character(parser);
    case SY_TOKEN_DOUBLE_QUOTE:
    case SY_TOKEN_TRIPLE_QUOTE: return sy_parse_string(parser);
    case SY_TOKEN_COLON: return parse_colon(parser);
    case SY_TOKEN_DOLLAR: return parse_hole(parser);
    case SY_TOKEN_OPEN_PARENTHESIS: {
        sy_list list = sy_parse_list(parser, SY_TOKEN_CLOSE_PARENTHESIS);
        return sy_parser_group(parser, token.position, &list);
    }
    case SY_TOKEN_OPEN_BRACKET: return sy_parse_array(parser, NULL);
    case SY_TOKEN_OPEN_BRACE: return sy_parse_braces(parser);
    case SY_TOKEN_BACKTICK:
    case SY_TOKEN_TRIPLE_BACKTICK: {
        const sy_node *macro = sy_node_base(builder, token.position, "@cmd");
        return SY_NODE(builder, MACRO_CALL, token.position, macro, sy_parse_raw_string(parser));
    }
    case SY_TOKEN_BEGIN:
    case SY_TOKEN_END:
        if (parser->mode & SY_MODE_INDEXING) return sy_parser_take_name(parser);
        break;
    default: break;
    }
    return sy_parser_expected(parser, "an expression");
}

/* member = "." (word | operator | hole | colon | string | array | braces | "(" list ")" do_block? |
 * macro) */
static const sy_node *parse_member(sy_parser *parser, const sy_node *object) {
    sy_builder *builder = parser->builder;
    sy_parser_take(parser);
    sy_parser_skip_newlines(parser);
    const sy_token *token = &parser->token;
    if (token->kind == SY_TOKEN_OPEN_PARENTHESIS)
        return sy_node_with_kind(builder, parse_call(parser, object), SY_NODE_BROADCAST);
    if (token->kind == SY_TOKEN_AT) return parse_macro(parser, object);
    if (token->kind == SY_TOKEN_NAME || token->kind == SY_TOKEN_OPERATOR ||
        sy_token_is_reserved(token))
        return parse_word(parser, object);
    if (token->kind != SY_TOKEN_DOLLAR && token->kind != SY_TOKEN_COLON &&
        token->kind != SY_TOKEN_OPEN_BRACKET && token->kind != SY_TOKEN_OPEN_BRACE &&
        !sy_parser_at_string(parser))
        return sy_parser_expected(parser, "a name after `.`");
    const sy_node *name = sy_parse_atom(parser);
    if (name->kind == SY_NODE_QUOTE &&
        (name->children[0]->kind == SY_NODE_NAME || name->children[0]->kind == SY_NODE_HOLE))
        name = name->children[0];
    return within(builder, object, name);
}

/* suffixes = (arguments | array | "{" list "}" | member | "'")* */
const sy_node *sy_parse_suffixes(sy_parser *parser, const sy_node *node) {
    sy_builder *builder = parser->builder;
    while (!sy_parser_peek(parser)->follows_space) {
        switch (parser->token.kind) {
        case SY_TOKEN_OPEN_PARENTHESIS:
            if (sy_literal_is_number(builder, node)) return node;
            node = parse_call(parser, node);
            break;
        case SY_TOKEN_OPEN_BRACKET: node = sy_parse_array(parser, node); break;
        case SY_TOKEN_OPEN_BRACE: {
            sy_nodes parameters = sy_parse_list(parser, SY_TOKEN_CLOSE_BRACE).items;
            node =
                sy_node_with_kind(builder, sy_node_call(builder, node, parameters), SY_NODE_CURLY);
            break;
        }
        case SY_TOKEN_DOT: node = parse_member(parser, node); break;
        case SY_TOKEN_APOSTROPHE:
            /* It may have a suffix, as in `A'ᵀ`. */
            while (sy_character_continues_operator(sy_lexer_peek(&parser->lexer).code))
                sy_lexer_skip(&parser->lexer, sy_lexer_peek(&parser->lexer).length);
            parser->token.end = parser->lexer.offset;
            node = sy_node_call(builder, sy_parser_take_name(parser), SY_NODES(node));
            break;
        default: return node;
        }
    }
    return node;
}

/* postfix = construct | macro | atom suffixes */
const sy_node *sy_parse_postfix(sy_parser *parser) {
    if (sy_parser_at_construct(parser)) return sy_parse_construct(parser);
    if (sy_parser_at(parser, SY_TOKEN_AT)) return parse_macro(parser, NULL);
    return sy_parse_suffixes(parser, sy_parse_atom(parser));
}
