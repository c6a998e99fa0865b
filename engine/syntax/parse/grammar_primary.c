/* The grammar of atoms and of what follows them without a space: calls, indices and fields. */
#include "engine/syntax/parse/grammar.h"
#include "engine/syntax/parse/literal.h"

/* arguments = "(" list ")" do_block? */
static sy_nodes parse_arguments(sy_parser *parser) {
    sy_nodes arguments = sy_parse_list(parser, SY_TOKEN_CLOSE_PARENTHESIS).items;
    if (!sy_parser_at(parser, SY_TOKEN_DO)) return arguments;
    sy_nodes all = {0};
    sy_nodes_add(parser->builder, &all, sy_parse_do(parser));
    sy_nodes_add_all(parser->builder, &all, arguments);
    return all;
}

/* macro_name = "@" ("." | (name ".")* name). Macros are built in, so the module is ignored. */
static const sy_node *parse_macro_name(sy_parser *parser) {
    sy_parser_take(parser);
    if (sy_parser_touches(parser, SY_TOKEN_DOT)) return sy_parser_take_name(parser);
    for (;;) {
        if (!sy_parser_touches(parser, SY_TOKEN_NAME))
            return sy_parser_expected(parser, "a macro's name");
        const sy_node *name = sy_parser_take_name(parser);
        if (!sy_parser_touches(parser, SY_TOKEN_DOT)) return name;
        sy_parser_take(parser);
    }
}

static const sy_node *make_macro(sy_parser *parser, sy_position position, const sy_node *name,
                                 sy_nodes arguments) {
    sy_node model = {.kind = SY_NODE_MACRO, .position = position, .name = name->name};
    return sy_node_make(parser->builder, &model, arguments.items, arguments.count);
}

/* macro = macro_name (arguments suffixes | (array | braces) suffixes | statement*) */
static const sy_node *parse_macro(sy_parser *parser, sy_position position) {
    const sy_node *name = parse_macro_name(parser);
    if (parser->token.kind == SY_TOKEN_OPEN_PARENTHESIS && !parser->token.follows_space) {
        sy_nodes arguments = parse_arguments(parser);
        for (uint32_t i = 0; i < arguments.count; i++)
            arguments.items[i] = sy_parser_unkeyword(parser, arguments.items[i]);
        return sy_parse_suffixes(parser, make_macro(parser, position, name, arguments));
    }
    if ((parser->token.kind == SY_TOKEN_OPEN_BRACKET ||
         parser->token.kind == SY_TOKEN_OPEN_BRACE) &&
        !parser->token.follows_space)
        return sy_parse_suffixes(
            parser, make_macro(parser, position, name, SY_NODES(sy_parse_atom(parser))));

    unsigned outer = parser->mode;
    parser->mode = (outer | SY_MODE_SPACE_SEPARATES) & ~(unsigned)SY_MODE_NEWLINE_IS_SPACE;
    sy_nodes arguments = {0};
    while (!sy_parser_is_closer(parser, sy_parser_peek(parser))) {
        bool ends_element = (outer & SY_MODE_FOR_ENDS) && arguments.count > 0;
        if (ends_element && sy_parser_at(parser, SY_TOKEN_FOR)) break;
        if ((outer & SY_MODE_COLON_ENDS) && sy_parser_at(parser, SY_TOKEN_COLON) &&
            sy_character_is_space(sy_lexer_peek(&parser->lexer).code))
            break;
        sy_nodes_add(parser->builder, &arguments, sy_parse_statement(parser));
    }
    parser->mode = outer;
    return make_macro(parser, position, name, arguments);
}

static bool is_spelled_operator(const sy_token *token) {
    return token->precedence != SY_PRECEDENCE_NONE || token->kind == SY_TOKEN_OPERATOR ||
           token->kind == SY_TOKEN_DOT || token->kind == SY_TOKEN_ELLIPSIS ||
           token->kind == SY_TOKEN_ARROW;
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
    return (is_spelled_operator(&inner) || inner.kind == SY_TOKEN_DOLLAR) &&
           sy_lexer_next(&ahead).kind == SY_TOKEN_CLOSE_PARENTHESIS;
}

/* colon = ":" (word | operator | "(" operator ")" | atom)? */
static const sy_node *parse_colon(sy_parser *parser) {
    const sy_node *colon = sy_parser_take_name(parser);
    const sy_token *next = &parser->token;
    bool is_word =
        sy_token_is_reserved(next) && next->kind != SY_TOKEN_TRUE && next->kind != SY_TOKEN_FALSE;
    if (next->follows_space || (sy_parser_is_closer(parser, next) && !is_word)) return colon;
    const sy_node *quoted;
    if (is_word || next->kind == SY_TOKEN_NAME || is_spelled_operator(next)) {
        quoted = take_spelling(parser);
    } else if (at_parenthesized_operator(parser)) {
        sy_parser_take(parser);
        quoted = take_spelling(parser);
        sy_parser_take(parser);
    } else {
        quoted = sy_parser_nest(parser, sy_parse_atom);
    }
    return SY_NODE(parser->builder, QUOTE, colon->position, quoted);
}

/* word = name (string name?)?; the string makes it a macro call, as in big"1", or any name: var"a
 * b" */
static const sy_node *parse_word(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    const sy_node *name = sy_parser_take_name(parser);
    const sy_token *next = &parser->token;
    if (!sy_parser_at_string(parser) || next->follows_space) return name;
    const sy_node *string = sy_parse_raw_string(parser);
    if (!builder->failed && sy_node_is_name(name, "var")) {
        const sy_string *text = string->value.string;
        return sy_node_symbol(builder, name->position,
                              sy_character_normalize(builder, text->text, (size_t)text->length));
    }
    sy_nodes arguments = {0};
    sy_nodes_add(builder, &arguments, string);
    if (next->kind == SY_TOKEN_NAME && !next->follows_space)
        sy_nodes_add(builder, &arguments, sy_parser_take_name(parser));
    const sy_node *macro = sy_node_joined_name(builder, name->position, name->name->text, "_str");
    return make_macro(parser, name->position, macro, arguments);
}

/* atom = word | literal | operator | colon | "$" atom | "(" list ")" | array | "{" list "}" */
const sy_node *sy_parse_atom(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    sy_token token = *sy_parser_peek(parser);
    switch (token.kind) {
    case SY_TOKEN_NAME: return parse_word(parser);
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
    case SY_TOKEN_DOLLAR:
        sy_parser_take(parser);
        return SY_NODE(builder, HOLE, token.position, sy_parser_nest(parser, sy_parse_atom));
    case SY_TOKEN_OPEN_PARENTHESIS: {
        sy_list list = sy_parse_list(parser, SY_TOKEN_CLOSE_PARENTHESIS);
        return sy_parser_group(parser, token.position, &list);
    }
    case SY_TOKEN_OPEN_BRACKET: return sy_parse_array(parser, NULL);
    case SY_TOKEN_OPEN_BRACE:
        return sy_node_of(builder, SY_NODE_BRACES, token.position,
                          sy_parse_list(parser, SY_TOKEN_CLOSE_BRACE).items);
    case SY_TOKEN_BACKTICK:
        return sy_builder_refuse(builder, token.position, "a command in backticks");
    case SY_TOKEN_BEGIN:
    case SY_TOKEN_END:
        if (parser->mode & SY_MODE_INDEXING) return sy_parser_take_name(parser);
        break;
    default: break;
    }
    return sy_parser_expected(parser, "an expression");
}

/* member = "." (word | "$" atom | colon | arguments | macro) */
static const sy_node *parse_member(sy_parser *parser, const sy_node *object) {
    sy_builder *builder = parser->builder;
    sy_parser_take(parser);
    const sy_token *token = sy_parser_peek(parser);
    const sy_node *name;
    if (token->kind == SY_TOKEN_OPEN_PARENTHESIS) {
        return sy_node_with_kind(builder, sy_node_call(builder, object, parse_arguments(parser)),
                                 SY_NODE_BROADCAST);
    } else if (token->kind == SY_TOKEN_AT) {
        return parse_macro(parser, object->position);
    } else if (token->kind == SY_TOKEN_NAME || sy_token_is_reserved(token)) {
        name = sy_parser_take_name(parser);
    } else if (token->kind == SY_TOKEN_DOLLAR || token->kind == SY_TOKEN_COLON) {
        name = sy_parse_atom(parser);
        if (name->kind == SY_NODE_QUOTE) name = name->children[0];
    } else {
        return sy_parser_expected(parser, "a name after `.`");
    }
    return SY_NODE(builder, FIELD, object->position, object, name);
}

/* suffixes = (arguments | array | "{" list "}" | member | "'")* */
const sy_node *sy_parse_suffixes(sy_parser *parser, const sy_node *node) {
    sy_builder *builder = parser->builder;
    while (!sy_parser_peek(parser)->follows_space) {
        switch (parser->token.kind) {
        case SY_TOKEN_OPEN_PARENTHESIS:
            if (sy_literal_is_number(builder, node)) return node;
            node = sy_node_call(builder, node, parse_arguments(parser));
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
    if (sy_parser_at(parser, SY_TOKEN_AT)) return parse_macro(parser, parser->token.position);
    return sy_parse_suffixes(parser, sy_parse_atom(parser));
}
