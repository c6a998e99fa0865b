/*
 * The grammar of operators, from assignment down to `::`. The levels between
 * `=>` and `<<` differ only in their table entries, and share one loop.
 */
#include <string.h>

#include "engine/syntax/parse/grammar.h"
#include "engine/syntax/parse/literal.h"

static const sy_node *parse_juxtaposition(sy_parser *parser);
static const sy_node *parse_exponent(sy_parser *parser);

/* Whether the operator ahead starts the next element of a row, as `-` does in `[a -b]`. */
static bool starts_next_element(sy_parser *parser) {
    const sy_token *token = sy_parser_peek(parser);
    if (!(parser->mode & SY_MODE_SPACE_SEPARATES) || !token->follows_space) return false;
    bool is_prefix = (token->operator_flags & SY_OPERATOR_PREFIX) &&
                     token->precedence != SY_PRECEDENCE_COMPARISON;
    if (!is_prefix && token->kind != SY_TOKEN_COLON && token->kind != SY_TOKEN_DOLLAR) return false;
    int32_t next = sy_lexer_peek(&parser->lexer).code;
    return next != '\n' && !sy_character_is_space(next);
}

/* The precedence of the binary operator ahead, or NONE. */
static sy_precedence precedence_ahead(sy_parser *parser) {
    const sy_token *token = sy_parser_peek(parser);
    if (token->kind == SY_TOKEN_COLON && (parser->mode & SY_MODE_COLON_ENDS))
        return SY_PRECEDENCE_NONE;
    if (token->precedence == SY_PRECEDENCE_NONE || starts_next_element(parser))
        return SY_PRECEDENCE_NONE;
    return token->precedence;
}

/* Takes a binary operator. Its right operand may be on a later line. */
static const sy_node *take_operator(sy_parser *parser) {
    const sy_node *name = sy_parser_take_name(parser);
    sy_parser_skip_newlines(parser);
    return name;
}

static const sy_node *infix(sy_parser *parser, const sy_node *name, sy_nodes operands) {
    return sy_node_with_flags(parser->builder, sy_node_call(parser->builder, name, operands),
                              SY_NODE_OPERATOR);
}

const sy_node *sy_parser_assign(sy_parser *parser, const sy_node *target, const sy_node *value) {
    bool defines = sy_node_signature_call(target)->kind == SY_NODE_CALL;
    sy_node model = {.kind = defines ? SY_NODE_FUNCTION : SY_NODE_ASSIGN,
                     .flags = defines ? SY_NODE_SHORT : 0,
                     .position = target->position};
    return sy_node_make(parser->builder, &model, (const sy_node *[]){target, value}, 2);
}

/* assignment = target (("=" | update | "~") value)? */
const sy_node *sy_parse_assignment(sy_parser *parser, const sy_node *target,
                                   sy_parser_rule *value) {
    sy_builder *builder = parser->builder;
    if (precedence_ahead(parser) != SY_PRECEDENCE_ASSIGNMENT) return target;
    sy_token token = sy_parser_take(parser);
    sy_parser_skip_newlines(parser);
    const sy_node *right = sy_parser_nest(parser, value);
    unsigned flags = token.is_dotted ? SY_NODE_DOTTED : 0;
    if (token.kind == SY_TOKEN_ASSIGN && !token.is_dotted)
        return sy_parser_assign(parser, target, right);
    if (token.kind == SY_TOKEN_ASSIGN)
        return sy_node_with_flags(builder,
                                  SY_NODE(builder, ASSIGN, target->position, target, right), flags);
    const sy_node *name = sy_node_symbol(builder, token.position, token.name);
    if (token.kind == SY_TOKEN_OPERATOR)
        return infix(parser, sy_node_with_flags(builder, name, flags), SY_NODES(target, right));
    return sy_node_with_flags(
        builder, SY_NODE(builder, UPDATE, target->position, target, right, name), flags);
}

/* statement = binary ("," binary?)* assignment */
const sy_node *sy_parse_statement(sy_parser *parser) {
    const sy_node *left = sy_parse_binary(parser, SY_PRECEDENCE_PAIR);
    if (sy_parser_at(parser, SY_TOKEN_COMMA)) {
        sy_nodes elements = {0};
        sy_nodes_add(parser->builder, &elements, left);
        while (sy_parser_accept(parser, SY_TOKEN_COMMA)) {
            sy_parser_skip_newlines(parser);
            if (sy_parser_at(parser, SY_TOKEN_ASSIGN)) break;
            sy_nodes_add(parser->builder, &elements, sy_parse_binary(parser, SY_PRECEDENCE_PAIR));
        }
        left = sy_node_of(parser->builder, SY_NODE_TUPLE, left->position, elements);
    }
    return sy_parse_assignment(parser, left, sy_parse_statement);
}

/* expression = binary assignment */
const sy_node *sy_parse_expression(sy_parser *parser) {
    return sy_parse_assignment(parser, sy_parse_binary(parser, SY_PRECEDENCE_PAIR),
                               sy_parse_expression);
}

/* conditional = condition "?" expression ":" expression */
static const sy_node *parse_conditional(sy_parser *parser, const sy_node *condition) {
    sy_builder *builder = parser->builder;
    if (!parser->token.follows_space)
        return sy_builder_fail(builder, parser->token.position, "`?` needs a space before it");
    take_operator(parser);
    unsigned outer = parser->mode;
    parser->mode |= SY_MODE_COLON_ENDS;
    const sy_node *chosen = sy_parser_nest(parser, sy_parse_expression);
    parser->mode = outer;
    if (!sy_parser_at(parser, SY_TOKEN_COLON))
        return sy_parser_expected(parser, "the `:` of `? :`");
    if (!parser->token.follows_space)
        return sy_builder_fail(builder, parser->token.position,
                               "the `:` of `? :` needs a space before it");
    take_operator(parser);
    const sy_node *otherwise = sy_parser_nest(parser, sy_parse_expression);
    return SY_NODE(builder, IF, condition->position, condition, chosen, otherwise);
}

/* comparison = operand (comparison_operator operand)+ */
static const sy_node *parse_comparison(sy_parser *parser, const sy_node *first) {
    sy_nodes chain = {0};
    sy_nodes_add(parser->builder, &chain, first);
    while (precedence_ahead(parser) == SY_PRECEDENCE_COMPARISON) {
        sy_nodes_add(parser->builder, &chain, take_operator(parser));
        sy_nodes_add(parser->builder, &chain, sy_parse_binary(parser, SY_PRECEDENCE_PIPE_LEFT));
    }
    if (chain.count == 3) return infix(parser, chain.items[1], SY_NODES(first, chain.items[2]));
    return sy_node_of(parser->builder, SY_NODE_COMPARISON, first->position, chain);
}

/* range = start ":" operand (":" operand)? */
static const sy_node *parse_range(sy_parser *parser, const sy_node *start) {
    const sy_node *colon = sy_parser_take_name(parser);
    const sy_node *second = sy_parse_binary(parser, SY_PRECEDENCE_SUM);
    if (!sy_parser_at(parser, SY_TOKEN_COLON) || precedence_ahead(parser) == SY_PRECEDENCE_NONE)
        return infix(parser, colon, SY_NODES(start, second));
    sy_parser_take(parser);
    return infix(parser, colon,
                 SY_NODES(start, second, sy_parse_binary(parser, SY_PRECEDENCE_SUM)));
}

/* right_grouped = left (operator operand)+, where `a => b => c` is `a => (b => c)` */
static const sy_node *parse_right_grouped(sy_parser *parser, const sy_node *left,
                                          sy_precedence precedence) {
    sy_builder *builder = parser->builder;
    sy_nodes pending = {0}; /* left operands, each followed by its operator */
    const sy_node *right = left;
    while (precedence_ahead(parser) == precedence) {
        sy_nodes_add(builder, &pending, right);
        sy_nodes_add(builder, &pending, take_operator(parser));
        right = sy_parse_binary(parser, precedence + 1);
    }
    for (uint32_t i = pending.count; i >= 2 && !builder->failed; i -= 2) {
        const sy_node *operand = pending.items[i - 2], *name = pending.items[i - 1];
        if (precedence != SY_PRECEDENCE_AND && precedence != SY_PRECEDENCE_OR) {
            right = infix(parser, name, SY_NODES(operand, right));
            continue;
        }
        sy_node model = {.kind = precedence == SY_PRECEDENCE_AND ? SY_NODE_AND : SY_NODE_OR,
                         .flags = name->name->text[0] == '.' ? SY_NODE_DOTTED : 0,
                         .position = operand->position};
        right = sy_node_make(builder, &model, (const sy_node *[]){operand, right}, 2);
    }
    return right;
}

/* left_grouped = left operator operand, taking in a run of `+` or `*` */
static const sy_node *parse_left_grouped(sy_parser *parser, const sy_node *left,
                                         sy_precedence precedence) {
    sy_token first = parser->token;
    bool gathers = (first.operator_flags & SY_OPERATOR_GATHERS) && !first.is_dotted;
    const sy_node *name = take_operator(parser);
    sy_nodes operands = {0};
    sy_nodes_add(parser->builder, &operands, left);
    for (;;) {
        sy_nodes_add(parser->builder, &operands, sy_parse_binary(parser, precedence + 1));
        if (!gathers || precedence_ahead(parser) != precedence ||
            parser->token.name != first.name || parser->token.is_dotted)
            return infix(parser, name, operands);
        take_operator(parser);
    }
}

/* where_clauses = body ("where" (braces | comparison))* */
const sy_node *sy_parse_where_clauses(sy_parser *parser, const sy_node *body) {
    sy_builder *builder = parser->builder;
    while (!(parser->mode & SY_MODE_WHERE_ENDS) && sy_parser_at_word(parser, "where")) {
        take_operator(parser);
        sy_nodes parts = {0};
        sy_nodes_add(builder, &parts, body);
        if (sy_parser_at(parser, SY_TOKEN_OPEN_BRACE)) {
            const sy_node *braces = sy_parse_braces(parser);
            if (braces->kind == SY_NODE_BRACES)
                sy_nodes_add_children(builder, &parts, braces, 0);
            else
                sy_nodes_add(builder, &parts, braces);
        } else {
            parser->mode |= SY_MODE_WHERE_ENDS;
            sy_nodes_add(builder, &parts, sy_parse_binary(parser, SY_PRECEDENCE_COMPARISON));
            parser->mode &= ~(unsigned)SY_MODE_WHERE_ENDS;
        }
        body = sy_node_of(builder, SY_NODE_WHERE, body->position, parts);
    }
    return body;
}

/* Whether the operator ahead has nothing to apply to, and so stands for its function. */
static bool operator_stands_alone(sy_parser *parser) {
    sy_token next = sy_parser_peek_second(parser);
    return sy_parser_is_closer(parser, &next) || next.kind == SY_TOKEN_ASSIGN;
}

/* operand = ("<:" | ">:")? juxtaposition where_clauses */
static const sy_node *parse_operand(sy_parser *parser) {
    const sy_token *token = sy_parser_peek(parser);
    bool is_bound = token->precedence == SY_PRECEDENCE_COMPARISON &&
                    (token->operator_flags & SY_OPERATOR_PREFIX);
    if (is_bound && !sy_lexer_looks_at(&parser->lexer, "(") &&
        !sy_lexer_looks_at(&parser->lexer, "{") && !operator_stands_alone(parser)) {
        const sy_node *name = sy_parser_take_name(parser);
        return infix(parser, name, SY_NODES(sy_parser_nest(parser, parse_operand)));
    }
    return sy_parse_where_clauses(parser, parse_juxtaposition(parser));
}

/* binary = operand (operator operand | "...")*, of the operators no looser than `loosest` */
const sy_node *sy_parse_binary(sy_parser *parser, sy_precedence loosest) {
    const sy_node *left = sy_parser_nest(parser, parse_operand);
    for (;;) {
        if (loosest <= SY_PRECEDENCE_RANGE && sy_parser_accept(parser, SY_TOKEN_ELLIPSIS))
            left = SY_NODE(parser->builder, SPLAT, left->position, left);
        sy_precedence precedence = precedence_ahead(parser);
        if (precedence < loosest || precedence > SY_PRECEDENCE_SHIFT) return left;
        if (precedence == SY_PRECEDENCE_CONDITIONAL)
            left = parse_conditional(parser, left);
        else if (precedence == SY_PRECEDENCE_COMPARISON)
            left = parse_comparison(parser, left);
        else if (parser->token.kind == SY_TOKEN_COLON)
            left = parse_range(parser, left);
        else if (sy_precedence_groups_right(precedence))
            left = parse_right_grouped(parser, left, precedence);
        else
            left = parse_left_grouped(parser, left, precedence);
    }
}

static const sy_node *parse_type(sy_parser *parser);

/* bare_type = "::" type */
static const sy_node *parse_bare_type(sy_parser *parser) {
    sy_position at = sy_parser_take(parser).position;
    /* Whoever needs the value that is missing reports it here. */
    const sy_node *value = sy_node_of(parser->builder, SY_NODE_ABSENT, at, (sy_nodes){0});
    return SY_NODE(parser->builder, DECLARE, at, value, sy_parser_nest(parser, parse_type));
}

/* type = bare_type | postfix where_clauses */
static const sy_node *parse_type(sy_parser *parser) {
    if (sy_parser_at(parser, SY_TOKEN_DOUBLE_COLON)) return parse_bare_type(parser);
    return sy_parse_where_clauses(parser, sy_parse_postfix(parser));
}

/* power = base (power_operator exponent)? */
static const sy_node *finish_power(sy_parser *parser, const sy_node *base) {
    if (precedence_ahead(parser) != SY_PRECEDENCE_POWER) return base;
    const sy_node *name = take_operator(parser);
    return infix(parser, name, SY_NODES(base, sy_parser_nest(parser, parse_exponent)));
}

/* exponent = juxtaposition power */
static const sy_node *parse_exponent(sy_parser *parser) {
    return finish_power(parser, parse_juxtaposition(parser));
}

/* factor = base ("::" type)* ("->" expression | power) */
static const sy_node *finish_factor(sy_parser *parser, const sy_node *base) {
    while (sy_parser_at(parser, SY_TOKEN_DOUBLE_COLON)) {
        take_operator(parser);
        base = SY_NODE(parser->builder, DECLARE, base->position, base,
                       sy_parser_nest(parser, parse_type));
    }
    if (sy_parser_at(parser, SY_TOKEN_ARROW)) {
        take_operator(parser);
        if (base->kind == SY_NODE_SPLAT) base = sy_node_as_parameters(parser->builder, base);
        const sy_node *body = sy_parser_nest(parser, sy_parse_expression);
        return sy_node_with_flags(parser->builder,
                                  SY_NODE(parser->builder, LAMBDA, base->position, base, body),
                                  SY_NODE_SHORT);
    }
    return finish_power(parser, base);
}

/* Whether the `-` or `+` ahead is the sign of a decimal number. That of `-2^2` is not. */
static bool at_signed_number(sy_parser *parser) {
    const sy_token *sign = &parser->token;
    if (sign->is_dotted ||
        (strcmp(sign->name->text, "-") != 0 && strcmp(sign->name->text, "+") != 0))
        return false;
    sy_lexer ahead = parser->lexer;
    if (sy_lexer_looks_at(&ahead, "0x") || sy_lexer_looks_at(&ahead, "0o") ||
        sy_lexer_looks_at(&ahead, "0b"))
        return false;
    sy_token number = sy_lexer_next(&ahead);
    if (number.kind != SY_TOKEN_NUMBER || number.follows_space) return false;
    sy_token next = sy_lexer_next(&ahead);
    return next.precedence != SY_PRECEDENCE_POWER &&
           ((next.kind != SY_TOKEN_OPEN_BRACKET && next.kind != SY_TOKEN_OPEN_BRACE) ||
            next.follows_space);
}

/* An operator before `(` is called if a list follows; `-(a)^2` applies it to `(a)^2`. */
static const sy_node *parse_prefixed_parenthesis(sy_parser *parser, const sy_node *name) {
    sy_position position = parser->token.position;
    bool follows_space = parser->token.follows_space;
    sy_list list = sy_parse_list(parser, SY_TOKEN_CLOSE_PARENTHESIS);
    if (sy_list_is_arguments(&list) && !follows_space)
        return finish_factor(
            parser, sy_parse_suffixes(parser, sy_node_call(parser->builder, name, list.items)));
    const sy_node *operand = sy_parse_suffixes(parser, sy_parser_group(parser, position, &list));
    return infix(parser, name, SY_NODES(finish_factor(parser, operand)));
}

/* Whether `&x` lies ahead, which only a macro can give a meaning. */
static bool at_address(sy_parser *parser) {
    const sy_token *token = &parser->token;
    return token->kind == SY_TOKEN_OPERATOR && !token->is_dotted &&
           strcmp(token->name->text, "&") == 0 &&
           (sy_character_starts_name(sy_lexer_peek(&parser->lexer).code) ||
            sy_lexer_looks_at(&parser->lexer, "$"));
}

/* prefixed = sign number | (prefix_operator | "&") prefixed | "::" type | factor */
static const sy_node *parse_prefixed(sy_parser *parser) {
    sy_token token = *sy_parser_peek(parser);
    if (token.kind == SY_TOKEN_DOUBLE_COLON) return finish_factor(parser, parse_bare_type(parser));
    if (at_address(parser)) {
        sy_parser_take(parser);
        return sy_node_form(parser->builder, token.position, "&",
                            SY_NODES(sy_parser_nest(parser, parse_prefixed)));
    }
    if (!(token.operator_flags & SY_OPERATOR_PREFIX) || sy_lexer_looks_at(&parser->lexer, "{") ||
        operator_stands_alone(parser))
        return finish_factor(parser, sy_parse_postfix(parser));
    if (at_signed_number(parser)) {
        sy_parser_take(parser);
        sy_token number = sy_parser_take(parser);
        number.position = token.position;
        return finish_factor(
            parser, sy_literal_number(parser->builder, &number, token.name->text[0] == '-'));
    }
    const sy_node *name = sy_parser_take_name(parser);
    if (sy_parser_at(parser, SY_TOKEN_OPEN_PARENTHESIS))
        return parse_prefixed_parenthesis(parser, name);
    /* An operator that cannot start an operand makes this one a value, as in `- ∘ abs`. */
    const sy_token *next = sy_parser_peek(parser);
    if (next->kind == SY_TOKEN_OPERATOR && next->follows_space &&
        !(next->operator_flags & SY_OPERATOR_PREFIX) && !sy_lexer_looks_at(&parser->lexer, "("))
        return name;
    return infix(parser, name, SY_NODES(sy_parser_nest(parser, parse_prefixed)));
}

/* Whether the next token is a factor of `left`, as in `2x`, `2(x + 1)`, `(x + 1)y` and `2√x`. */
static bool at_juxtaposed(sy_parser *parser) {
    const sy_token *token = sy_parser_peek(parser);
    if (token->follows_space || token->precedence != SY_PRECEDENCE_NONE) return false;
    switch (token->kind) {
    case SY_TOKEN_NAME: return !sy_parser_at_word(parser, "where");
    case SY_TOKEN_OPEN_PARENTHESIS: return true;
    case SY_TOKEN_END: return parser->mode & SY_MODE_INDEXING;
    case SY_TOKEN_OPERATOR: return !token->is_dotted && strstr("√∛∜", token->name->text);
    default: return false;
    }
}

/* juxtaposition = prefixed prefixed*, with no space between them */
static const sy_node *parse_juxtaposition(sy_parser *parser) {
    bool is_string = sy_parser_at_string(parser);
    const sy_node *first = parse_prefixed(parser);
    if (is_string || !at_juxtaposed(parser)) return first;
    sy_nodes factors = {0};
    sy_nodes_add(parser->builder, &factors, first);
    while (at_juxtaposed(parser))
        sy_nodes_add(parser->builder, &factors, sy_parser_nest(parser, parse_prefixed));
    return infix(parser, sy_node_name(parser->builder, first->position, "*"), factors);
}
