/* The grammar of what stands in brackets: lists, tuples, generators and array literals. */
#include "engine/syntax/parse/grammar.h"

/* iteration = "outer"? target ("in" | "∈" | "=") collection */
static const sy_node *parse_iteration(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    unsigned flags = 0;
    if (sy_parser_at_word(parser, "outer") &&
        (sy_parser_peek_second(parser).precedence == SY_PRECEDENCE_NONE ||
         sy_parser_peek_second(parser).kind == SY_TOKEN_DOLLAR)) {
        sy_parser_take(parser);
        flags = SY_NODE_OUTER;
    }
    const sy_node *target = sy_parse_binary(parser, SY_PRECEDENCE_PIPE_LEFT);
    if (!sy_parser_accept(parser, SY_TOKEN_ASSIGN)) {
        if (parser->token.precedence != SY_PRECEDENCE_COMPARISON)
            return sy_parser_expected(parser, "`in` or `=`");
        const sy_node *word = sy_parser_take_name(parser);
        if (!sy_node_is_name(word, "in") && !sy_node_is_name(word, "∈"))
            return sy_builder_fail(builder, word->position, "expected `in` or `=`");
    }
    sy_parser_skip_newlines(parser);
    const sy_node *collection = sy_parse_binary(parser, SY_PRECEDENCE_PAIR);
    return sy_node_with_flags(
        builder, SY_NODE(builder, ITERATION, target->position, target, collection), flags);
}

/* iterations = iteration ("," iteration)* */
const sy_node *sy_parse_iterations(sy_parser *parser) {
    sy_position position = sy_parser_peek(parser)->position;
    sy_nodes iterations = {0};
    do {
        sy_parser_skip_newlines(parser);
        sy_nodes_add(parser->builder, &iterations, parse_iteration(parser));
    } while (sy_parser_accept(parser, SY_TOKEN_COMMA));
    return sy_node_of(parser->builder, SY_NODE_BLOCK, position, iterations);
}

/* generator = element ("for" iterations ("if" binary)?)+ */
static const sy_node *parse_generator(sy_parser *parser, const sy_node *element) {
    sy_builder *builder = parser->builder;
    sy_nodes parts = {0};
    sy_nodes_add(builder, &parts, element);
    while (sy_parser_accept(parser, SY_TOKEN_FOR)) {
        const sy_node *iterations = sy_parse_iterations(parser);
        const sy_node *condition = &sy_node_absent;
        if (sy_parser_accept(parser, SY_TOKEN_IF))
            condition = sy_parse_binary(parser, SY_PRECEDENCE_PAIR);
        sy_nodes_add(builder, &parts,
                     SY_NODE(builder, CLAUSE, iterations->position, iterations, condition));
    }
    return sy_node_of(builder, SY_NODE_GENERATOR, element->position, parts);
}

const sy_node *sy_parser_unkeyword(sy_parser *parser, const sy_node *node) {
    if (node->kind != SY_NODE_KEYWORD) return node;
    return sy_parser_assign(parser, node->children[0], node->children[1]);
}

/* item = (binary "=" expression | expression) generator? */
static const sy_node *parse_item(sy_parser *parser) {
    const sy_node *item = sy_parse_binary(parser, SY_PRECEDENCE_PAIR);
    if (sy_parser_at(parser, SY_TOKEN_ASSIGN) && !parser->token.is_dotted) {
        sy_parser_take(parser);
        item = SY_NODE(parser->builder, KEYWORD, item->position, item, sy_parse_expression(parser));
    } else {
        item = sy_parse_assignment(parser, item, sy_parse_expression);
    }
    if (!sy_parser_at(parser, SY_TOKEN_FOR)) return item;
    return parse_generator(parser, sy_parser_unkeyword(parser, item));
}

static unsigned list_mode(unsigned outer) {
    return (outer & SY_MODE_INDEXING) | SY_MODE_NEWLINE_IS_SPACE | SY_MODE_FOR_ENDS;
}

/* items = (item ("," item)* ","?)? (";" items)? */
static void parse_items(sy_parser *parser, sy_list *list, sy_token_kind closer) {
    sy_builder *builder = parser->builder;
    sy_nodes parameters = {0};
    sy_position first_semicolon = {0};
    while (!sy_parser_at(parser, closer) && !sy_parser_at(parser, SY_TOKEN_END_OF_INPUT)) {
        if (sy_parser_at(parser, SY_TOKEN_SEMICOLON)) {
            if (list->semicolon_count++ == 0) first_semicolon = parser->token.position;
            sy_parser_take(parser);
            continue;
        }
        sy_nodes_add(builder, list->semicolon_count ? &parameters : &list->items,
                     parse_item(parser));
        if (sy_parser_accept(parser, SY_TOKEN_COMMA))
            list->has_comma = true;
        else if (!sy_parser_at(parser, SY_TOKEN_SEMICOLON))
            break;
    }
    if (list->semicolon_count)
        sy_nodes_add(builder, &list->items,
                     sy_node_of(builder, SY_NODE_PARAMETERS, first_semicolon, parameters));
}

sy_list sy_parse_list_up_to(sy_parser *parser, sy_token_kind closer) {
    unsigned outer = parser->mode;
    sy_token opener = sy_parser_take(parser);
    parser->mode = list_mode(outer);
    sy_list list = {0};
    parse_items(parser, &list, closer);
    sy_parser_require_closer(parser, &opener, closer);
    parser->mode = outer;
    return list;
}

/* list = opener items closer */
sy_list sy_parse_list(sy_parser *parser, sy_token_kind closer) {
    sy_list list = sy_parse_list_up_to(parser, closer);
    sy_parser_take(parser);
    return list;
}

bool sy_list_is_arguments(const sy_list *list) {
    if (list->has_comma || list->items.count == 0) return true;
    if (list->semicolon_count > 1 && list->items.items[0]->kind == SY_NODE_PARAMETERS &&
        list->items.items[0]->count == 0)
        return false; /* `(;;)` */
    sy_node_kind first = list->items.items[0]->kind;
    return first == SY_NODE_SPLAT || first == SY_NODE_PARAMETERS;
}

const sy_node *sy_parser_group(sy_parser *parser, sy_position position, const sy_list *list) {
    sy_builder *builder = parser->builder;
    if (builder->failed) return &sy_node_failed;
    const sy_node **items = list->items.items;
    if (list->items.count == 1 && !list->has_comma && !list->semicolon_count)
        return sy_parser_unkeyword(parser, items[0]);
    if (sy_list_is_arguments(list))
        return sy_node_of(builder, SY_NODE_TUPLE, position, list->items);
    sy_nodes statements = {0};
    const sy_node *rest = items[list->items.count - 1];
    if (rest != items[0]) sy_nodes_add(builder, &statements, sy_parser_unkeyword(parser, items[0]));
    for (uint32_t i = 0; i < rest->count; i++)
        sy_nodes_add(builder, &statements, sy_parser_unkeyword(parser, rest->children[i]));
    return sy_node_with_flags(builder, sy_node_of(builder, SY_NODE_BLOCK, position, statements),
                              SY_NODE_SHORT);
}

/* The elements of a concatenation, and how far apart they stand. */
typedef struct {
    sy_nodes elements;
    uint32_t *gaps; /* after each element: its semicolons, 1 for a newline, 0 for a space */
} concatenation;

static bool at_closer(sy_parser *parser) {
    return sy_parser_at(parser, SY_TOKEN_CLOSE_BRACKET) ||
           sy_parser_at(parser, SY_TOKEN_CLOSE_BRACE);
}

/* gap = (newline | ";")*. A gap of just newlines means nothing before the closer. */
static uint32_t parse_gap(sy_parser *parser) {
    bool has_newline = sy_parser_at(parser, SY_TOKEN_NEWLINE);
    sy_parser_skip_newlines(parser);
    uint32_t semicolons = 0;
    while (sy_parser_accept(parser, SY_TOKEN_SEMICOLON))
        semicolons++;
    sy_parser_skip_newlines(parser);
    return semicolons ? semicolons : has_newline && !at_closer(parser);
}

static const sy_node *join(sy_builder *builder, sy_nodes parts, uint32_t gap) {
    sy_node model = {.kind = SY_NODE_CONCATENATION, .number = gap};
    if (parts.count) model.position = parts.items[0]->position;
    return sy_node_make(builder, &model, parts.items, parts.count);
}

/* Groups the elements `first` to `last` at their widest gap, and those groups at narrower ones. */
static const sy_node *group_elements(sy_builder *builder, const concatenation *all, uint32_t first,
                                     uint32_t last) {
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    if (first == last) return all->elements.items[first];
    uint32_t widest = 0;
    for (uint32_t i = first; i < last; i++)
        if (all->gaps[i] > widest) widest = all->gaps[i];
    sy_nodes parts = {0};
    for (uint32_t start = first, i = first; i <= last; i++) {
        if (i < last && all->gaps[i] < widest) continue;
        sy_nodes_add(builder, &parts,
                     sy_node_with_flags(builder, group_elements(builder, all, start, i),
                                        start < i ? SY_NODE_INNER : 0));
        start = i + 1;
    }
    return join(builder, parts, widest);
}

/* concatenation = element (gap element)* gap */
static const sy_node *parse_concatenation(sy_parser *parser, const sy_node *element, uint32_t gap) {
    sy_builder *builder = parser->builder;
    concatenation all = {0};
    bool has_space = false;
    for (;;) {
        /* Within a row, `;;` only continues it on the next line. */
        if (gap == 2 && has_space && !at_closer(parser)) {
            if (parser->token.position.line == element->position.line)
                return sy_builder_fail(builder, parser->token.position,
                                       "spaces and `;;` cannot both separate an array's elements");
            gap = 0;
        }
        has_space |= gap == 0;
        all.gaps = sy_builder_grow(builder, all.gaps, all.elements.count, sizeof *all.gaps);
        if (!all.gaps) return &sy_node_failed;
        all.gaps[all.elements.count] = gap;
        sy_nodes_add(builder, &all.elements, element);
        if (sy_parser_is_closer(parser, sy_parser_peek(parser))) break;
        if (gap == 0 && !parser->token.follows_space)
            return sy_parser_expected(parser, "a space, `,`, `;` or `]`");
        element = sy_parse_expression(parser);
        gap = parse_gap(parser);
    }
    const sy_node *whole = group_elements(builder, &all, 0, all.elements.count - 1);
    /* Semicolons at the end add dimensions: `[1;;]` is a matrix. */
    if (all.elements.count == 1) return join(builder, SY_NODES(whole), gap);
    if (gap <= whole->number) return whole;
    return join(builder, SY_NODES(sy_node_with_flags(builder, whole, SY_NODE_INNER)), gap);
}

/* contents = items | generator | concatenation */
static const sy_node *parse_contents(sy_parser *parser, sy_position position,
                                     sy_token_kind closer) {
    sy_builder *builder = parser->builder;
    sy_list list = {0};
    sy_parser_skip_newlines(parser);
    if (sy_parser_at(parser, SY_TOKEN_SEMICOLON)) {
        sy_node empty = {.kind = SY_NODE_CONCATENATION, .position = position};
        empty.number = parse_gap(parser);
        return sy_node_make(builder, &empty, NULL, 0);
    }
    if (!at_closer(parser)) {
        const sy_node *first = sy_parse_expression(parser);
        uint32_t gap = parse_gap(parser);
        bool is_list = sy_parser_at(parser, SY_TOKEN_COMMA) || (gap == 0 && at_closer(parser));
        if (!is_list && !sy_parser_at(parser, SY_TOKEN_FOR))
            return parse_concatenation(parser, first, gap);
        parser->mode = list_mode(parser->mode);
        if (!is_list)
            return SY_NODE(builder, COMPREHENSION, position, parse_generator(parser, first));
        sy_nodes_add(builder, &list.items, first);
        sy_parser_accept(parser, SY_TOKEN_COMMA);
        parse_items(parser, &list, closer);
    }
    return sy_node_of(builder, SY_NODE_VECTOR, position, list.items);
}

static const sy_node *parse_enclosed(sy_parser *parser, sy_token_kind closer, bool is_index) {
    unsigned outer = parser->mode;
    sy_token opener = sy_parser_take(parser);
    parser->mode = SY_MODE_SPACE_SEPARATES | SY_MODE_FOR_ENDS |
                   (is_index ? SY_MODE_INDEXING : outer & SY_MODE_INDEXING);
    const sy_node *contents = parse_contents(parser, opener.position, closer);
    sy_parser_close(parser, &opener, closer, outer);
    return contents;
}

/* braces = "{" contents "}" */
const sy_node *sy_parse_braces(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    const sy_node *contents = parse_enclosed(parser, SY_TOKEN_CLOSE_BRACE, false);
    if (contents->kind != SY_NODE_CONCATENATION)
        return sy_node_with_kind(builder, contents, SY_NODE_BRACES);
    sy_nodes rows = {0};
    if (contents->number == 1)
        sy_nodes_add_children(builder, &rows, contents, 0);
    else
        sy_nodes_add(builder, &rows, sy_node_with_flags(builder, contents, SY_NODE_INNER));
    return sy_node_form(builder, contents->position, "bracescat", rows);
}

/* array = "[" contents "]" */
const sy_node *sy_parse_array(sy_parser *parser, const sy_node *object) {
    sy_builder *builder = parser->builder;
    const sy_node *contents = parse_enclosed(parser, SY_TOKEN_CLOSE_BRACKET, object != NULL);
    if (!object) return contents;
    if (contents->kind != SY_NODE_VECTOR)
        return SY_NODE(builder, TYPED_ARRAY, object->position, object, contents);
    sy_nodes parts = {0};
    sy_nodes_add(builder, &parts, object);
    for (uint32_t i = 0; i < contents->count; i++)
        sy_nodes_add(builder, &parts, sy_node_as_keyword(builder, contents->children[i]));
    return sy_node_of(builder, SY_NODE_INDEX, object->position, parts);
}
