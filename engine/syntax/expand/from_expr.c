/*
 * From an Expr to a tree of the shapes that the parser makes, which desugaring relies on. An Expr
 * that has no such shape is an error here; a head that is not known here becomes a FORM.
 */
#include <string.h>

#include "engine/syntax/expand/expand.h"
#include "engine/syntax/parse/operator.h"

/* Where an Expr stands. Each Expr passes a copy on to its parts. */
typedef struct {
    sy_syntax *syntax;
    sy_position at;
    const sy_node *origin; /* of the Expr, if it was made from the program's text */
    bool is_expansion;     /* its LineNumberNodes are a macro's */
} place;

static const sy_node *convert(place here, sy_any value);

#define BUILDER (here.syntax->builder)
#define HEAD(value) sy_expr_head(here.syntax, value)

static const sy_node *malformed(place here, sy_any expr) {
    return sy_builder_fail(BUILDER, here.at, "malformed `%s` expression",
                           sy_expr_symbol(expr)->text);
}

static place enter(place here, sy_any expr) {
    const sy_node *origin = sy_expr_origin(here.syntax, expr);
    here.origin = origin && origin->kind != SY_NODE_ABSENT ? origin : NULL;
    if (!origin) return here;
    here.is_expansion = !here.origin;
    if (origin->position.line) here.at = origin->position;
    return here;
}

/* A position that stands both for `line` of `source` and for the place that it is expanded at. */
static sy_position expanded_position(place here, const sy_source *source, uint32_t line) {
    sy_builder *builder = BUILDER;
    sy_position site = sy_builder_site(builder, here.at);
    if (builder->expansion_count == UINT16_MAX) return site;
    uint32_t count = builder->expansion_count;
    const sy_code *code = count ? builder->expansions[count - 1].code : NULL;
    if (!code || code->source != source) {
        const sy_symbol *name = sy_syntax_symbol(here.syntax, "macro expansion").symbol;
        sy_code *made = sy_builder_allocate(builder, sizeof *made);
        if (made) *made = (sy_code){.name = name, .source = source, .module = builder->module};
        code = made;
    }
    sy_expansion *all = sy_builder_grow(builder, builder->expansions, count, sizeof *all);
    if (!all || !code) return site;
    builder->expansions = all;
    all[count] = (sy_expansion){code, {line, 1}, site};
    return (sy_position){site.line, SY_COLUMN_EXPANDED | ++builder->expansion_count};
}

/* Moves `*here` to the line that `value` marks. False if it marks none. */
static bool take_line(place *here, sy_any value) {
    sy_syntax *syntax = here->syntax;
    sy_builder *builder = syntax->builder;
    if (value.type != syntax->line_node) return sy_expr_head(syntax, value) == SY_HEAD_LINE;
    int64_t line = sy_syntax_field(syntax, value, 0).integer;
    sy_any file = sy_syntax_field(syntax, value, 1);
    if (builder->failed || line < 1 || line > INT32_MAX) return true;
    bool is_own =
        !sy_is_symbol(syntax, file) || strcmp(file.symbol->text, builder->source->name) == 0;
    if (is_own && line == here->at.line) {
        here->at = sy_builder_site(builder, here->at);
    } else if (is_own && !here->is_expansion) {
        here->at = (sy_position){(uint32_t)line, 1};
    } else {
        const sy_source *source = is_own ? builder->source : sy_source_named(builder->thread, file);
        if (!source) builder->failed = true;
        here->at = expanded_position(*here, source, (uint32_t)line);
    }
    return true;
}

/* A symbol has no origin of its own, so it is looked for among the first parts of its Expr's. */
static sy_position name_position(place here, const sy_symbol *name) {
    enum { SEARCHED = 16 };
    for (uint32_t i = 0; here.origin && i < here.origin->count && i < SEARCHED; i++) {
        const sy_node *child = here.origin->children[i];
        if (child->kind == SY_NODE_NAME && child->name == name) return child->position;
    }
    return here.at;
}

static const sy_node *convert_name(place here, const sy_symbol *name, sy_module *home) {
    if (BUILDER->failed) return &sy_node_failed;
    sy_node model = {.kind = SY_NODE_NAME,
                     .flags = home ? SY_NODE_MODULE_LEVEL : 0,
                     .position = name_position(here, name),
                     .name = name,
                     .home = home};
    size_t rest = (size_t)name->length - 1;
    if (name->text[0] == '.' && name->text[1] != '.' &&
        sy_operator_match(name->text + 1, rest).length) {
        model.flags |= SY_NODE_DOTTED;
        model.name = sy_builder_symbol(BUILDER, name->text + 1, rest);
    }
    return sy_node_make(BUILDER, &model, NULL, 0);
}

static const sy_node *convert_keyword(place here, sy_any expr) {
    here = enter(here, expr);
    const sy_node *name = convert(here, sy_expr_items(expr)[0]);
    return SY_NODE(BUILDER, KEYWORD, here.at, name, convert(here, sy_expr_items(expr)[1]));
}

/* Adds the arguments from `first` on, with any `parameters` last. */
static void add_list(place here, sy_nodes *list, sy_any expr, uint32_t first,
                     bool names_by_assigning) {
    const sy_any *items = sy_expr_items(expr);
    bool has_parameters = first < sy_expr_count(expr) && HEAD(items[first]) == SY_HEAD_PARAMETERS;
    for (uint32_t i = first + has_parameters; i < sy_expr_count(expr); i++)
        sy_nodes_add(BUILDER, list,
                     names_by_assigning && HEAD(items[i]) == SY_HEAD_ASSIGN
                         ? convert_keyword(here, items[i])
                         : convert(here, items[i]));
    if (has_parameters) sy_nodes_add(BUILDER, list, convert(here, items[first]));
}

static sy_nodes parts_of(place here, sy_any expr, uint32_t first) {
    sy_nodes parts = {0};
    for (uint32_t i = first; i < sy_expr_count(expr); i++)
        sy_nodes_add(BUILDER, &parts, convert(here, sy_expr_items(expr)[i]));
    return parts;
}

static const sy_node *plain(place here, sy_node_kind kind, unsigned flags, sy_any expr) {
    sy_nodes parts = parts_of(here, expr, 0);
    sy_node model = {.kind = kind, .flags = (uint16_t)flags, .position = here.at};
    return sy_node_make(BUILDER, &model, parts.items, parts.count);
}

/* A call, a tuple or the like: `leading` arguments, and then a list. */
static const sy_node *listed(place here, sy_node_kind kind, sy_any expr, uint32_t leading) {
    sy_nodes parts = {0};
    if (leading) sy_nodes_add(BUILDER, &parts, convert(here, sy_expr_items(expr)[0]));
    add_list(here, &parts, expr, leading, kind == SY_NODE_TUPLE || kind == SY_NODE_PARAMETERS);
    return sy_node_of(BUILDER, kind, here.at, parts);
}

static const sy_node *convert_call(place here, sy_any expr) {
    const sy_node *callee = convert(here, sy_expr_items(expr)[0]);
    sy_nodes arguments = {0};
    add_list(here, &arguments, expr, 1, false);
    return sy_node_call(BUILDER, callee, arguments);
}

static const sy_node *convert_do(place here, sy_any expr) {
    const sy_node *call = convert(here, sy_expr_items(expr)[0]);
    if (call->kind != SY_NODE_CALL && call->kind != SY_NODE_BROADCAST &&
        call->kind != SY_NODE_MACRO_CALL)
        return malformed(here, expr);
    sy_nodes parts = {0};
    sy_nodes_add_all(BUILDER, &parts,
                     SY_NODES(call->children[0], convert(here, sy_expr_items(expr)[1])));
    sy_nodes_add_children(BUILDER, &parts, call, 1);
    return sy_node_make(BUILDER, call, parts.items, parts.count);
}

/* `.+`, `f.(x)`, `a.b`, or a property that an expression names. */
static const sy_node *convert_dot(place here, sy_any expr) {
    const sy_node *object = convert(here, sy_expr_items(expr)[0]);
    if (sy_expr_count(expr) == 1)
        return object->kind == SY_NODE_NAME ? sy_node_with_flags(BUILDER, object, SY_NODE_DOTTED)
                                            : malformed(here, expr);
    sy_any field = sy_expr_items(expr)[1];
    if (HEAD(field) == SY_HEAD_TUPLE) {
        sy_nodes parts = {0};
        sy_nodes_add(BUILDER, &parts, object);
        add_list(here, &parts, field, 0, false);
        return sy_node_of(BUILDER, SY_NODE_BROADCAST, here.at, parts);
    }
    const sy_node *name = convert(here, field);
    if (name->kind == SY_NODE_VALUE && sy_is_symbol(here.syntax, name->value))
        name = sy_node_symbol(BUILDER, name_position(here, name->value.symbol), name->value.symbol);
    else if (name->kind == SY_NODE_VALUE && name->value.type == here.syntax->expr)
        return sy_builder_fail(BUILDER, here.at, "expected a name after `.`");
    else
        name = SY_NODE(BUILDER, BLOCK, here.at, name);
    return SY_NODE(BUILDER, FIELD, here.at, object, name);
}

typedef struct {
    place here;
    sy_nodes values;
} holes;

static sy_any add_hole(void *context, sy_any expression) {
    holes *found = context;
    place here = found->here;
    const sy_node *value = convert(here, expression);
    if (HEAD(expression) == SY_HEAD_SPLAT && !BUILDER->failed)
        value =
            sy_node_call_base(BUILDER, value->position, "spliced", SY_NODES(value->children[0]));
    sy_nodes_add(BUILDER, &found->values, value);
    /* Filling in needs to know only whether it was a splat. */
    sy_any nothing = sy_any_nothing(BUILDER->thread);
    if (HEAD(expression) != SY_HEAD_SPLAT) return nothing;
    return sy_expr_make(here.syntax, sy_syntax_symbol(here.syntax, "..."), &nothing, 1);
}

static const sy_node *convert_quote(place here, sy_any quoted) {
    sy_builder *builder = BUILDER;
    sy_head head = HEAD(quoted);
    if (head == SY_HEAD_NONE && !sy_quote_node_hole(here.syntax, quoted).type)
        return sy_node_value(builder, here.at, quoted);
    if (head == SY_HEAD_HOLE && sy_expr_count(quoted) == 1)
        return SY_NODE(builder, BLOCK, here.at, convert(here, sy_expr_items(quoted)[0]));
    holes found = {.here = here};
    sy_nodes_add(builder, &found.values, sy_node_value(builder, here.at, quoted));
    sy_quotation_visit(here.syntax, quoted, add_hole, &found);
    sy_any native = sy_builtin_value(builder->thread, &sy_interpolate_native);
    const sy_node *filled =
        sy_node_call(builder, sy_node_value(builder, here.at, native), found.values);
    if (head == SY_HEAD_HOLE) return filled;
    return SY_NODE(builder, DECLARE, here.at, filled,
                   sy_node_value(builder, here.at, sy_any_from_type(builder->thread, quoted.type)));
}

/* With `is_deferred`, each statement is left to be expanded when its turn comes. */
static sy_nodes statements_of(place here, sy_any expr, bool is_deferred) {
    sy_nodes statements = {0};
    for (uint32_t i = 0; i < sy_expr_count(expr); i++) {
        sy_any item = sy_expr_items(expr)[i];
        if (take_line(&here, item)) continue;
        sy_node datum = {
            .kind = SY_NODE_DATUM, .position = sy_builder_site(BUILDER, here.at), .value = item};
        sy_nodes_add(BUILDER, &statements,
                     is_deferred ? sy_node_make(BUILDER, &datum, NULL, 0) : convert(here, item));
    }
    return statements;
}

static const sy_node *as_block(place here, sy_any value) {
    const sy_node *node = convert(here, value);
    return node->kind == SY_NODE_BLOCK ? node : SY_NODE(BUILDER, BLOCK, here.at, node);
}

/* Whether the second branch of an `if @generated` is the mark that `@generated function` leaves. */
static bool lacks_plain_form(place here, sy_any branch) {
    if (HEAD(branch) != SY_HEAD_BLOCK || sy_expr_count(branch) == 0) return false;
    sy_any mark = sy_expr_items(branch)[0];
    return HEAD(mark) == SY_HEAD_META && sy_expr_count(mark) == 1 &&
           sy_expr_items(mark)[0].pointer ==
               sy_syntax_symbol(here.syntax, "generated_only").pointer;
}

/* The code that gives an `if @generated` its code. If the first branch throws, the second serves.
 */
static sy_any generating_code(place here, sy_any choice) {
    const sy_any *items = sy_expr_items(choice);
    if (sy_expr_count(choice) < 3 || lacks_plain_form(here, items[2])) return items[1];
    sy_any parts[] = {items[1], sy_any_bool(BUILDER->thread, false),
                      sy_quote_node_make(here.syntax, items[2])};
    return sy_expr_make(here.syntax, sy_syntax_symbol(here.syntax, "try"), parts, 3);
}

static bool is_short_definition(place here, sy_any code) {
    if (HEAD(code) != SY_HEAD_ASSIGN) return false;
    sy_any target = sy_expr_items(code)[0];
    while (HEAD(target) == SY_HEAD_WHERE || HEAD(target) == SY_HEAD_DECLARE)
        target = sy_expr_items(target)[0];
    return HEAD(target) == SY_HEAD_CALL;
}

/* Turns each `if @generated` of a function's own into a hole with its first branch. */
static bool open_generated_parts(place here, sy_any *value) {
    sy_head head = HEAD(*value);
    if (head == SY_HEAD_NONE || head == SY_HEAD_QUOTE || head == SY_HEAD_FUNCTION ||
        head == SY_HEAD_ARROW || is_short_definition(here, *value) || !sy_builder_descend(BUILDER))
        return false;
    sy_any *items = sy_expr_items(*value);
    if (head == SY_HEAD_IF && HEAD(items[0]) == SY_HEAD_GENERATED) {
        sy_any code = generating_code(here, *value);
        *value = sy_expr_make(here.syntax, sy_syntax_symbol(here.syntax, "$"), &code, 1);
        return true;
    }
    bool found = false;
    for (uint32_t i = 0; i < sy_expr_count(*value); i++)
        found |= open_generated_parts(here, &items[i]);
    return found;
}

/* A generated body is a `generated` FORM of the code that computes it. */
static const sy_node *convert_body(place here, sy_any body) {
    if (!open_generated_parts(here, &body)) return convert(here, body);
    return sy_node_form(BUILDER, here.at, "generated", SY_NODES(convert_quote(here, body)));
}

static bool is_signature(const sy_node *node) {
    return sy_node_signature_call(node)->kind == SY_NODE_CALL;
}

/* A function that a macro put together is at the first line of its body, if that is in this file.
 */
static sy_position definition_position(place here, sy_any body) {
    if (here.origin || HEAD(body) != SY_HEAD_BLOCK || sy_expr_count(body) == 0) return here.at;
    here.is_expansion = false;
    take_line(&here, sy_expr_items(body)[0]);
    return here.at;
}

static const sy_node *convert_function(place here, sy_any expr, sy_head head) {
    const sy_node *first = convert(here, sy_expr_items(expr)[0]);
    if (sy_expr_count(expr) == 1)
        return SY_NODE(BUILDER, FUNCTION, here.at, first, &sy_node_absent);
    sy_any second = sy_expr_items(expr)[1];
    if (head == SY_HEAD_ASSIGN && !is_signature(first))
        return SY_NODE(BUILDER, ASSIGN, here.at, first, convert(here, second));
    bool is_named = head != SY_HEAD_ARROW && is_signature(first);
    if (head == SY_HEAD_FUNCTION && first->kind == SY_NODE_NAME) return malformed(here, expr);
    sy_node model = {.kind = is_named ? SY_NODE_FUNCTION : SY_NODE_LAMBDA,
                     .flags = head == SY_HEAD_FUNCTION ? 0 : SY_NODE_SHORT,
                     .position = definition_position(here, second)};
    return sy_node_make(BUILDER, &model, (const sy_node *[]){first, convert_body(here, second)}, 2);
}

static const sy_node *convert_if(place here, sy_any expr) {
    sy_nodes parts = {0};
    for (;;) {
        const sy_any *items = sy_expr_items(expr);
        sy_nodes_add(BUILDER, &parts, convert(here, items[0]));
        sy_nodes_add(BUILDER, &parts, convert(here, items[1]));
        if (sy_expr_count(expr) == 2) break;
        expr = items[2];
        if (HEAD(expr) == SY_HEAD_ELSEIF) continue;
        sy_nodes_add(BUILDER, &parts, convert(here, expr));
        break;
    }
    return sy_node_of(BUILDER, SY_NODE_IF, here.at, parts);
}

/* `&&` and `||` take any number of operands. */
static const sy_node *convert_connective(place here, sy_node_kind kind, sy_any expr) {
    sy_nodes parts = parts_of(here, expr, 0);
    if (parts.count == 0)
        return sy_node_value(BUILDER, here.at, sy_any_bool(BUILDER->thread, kind == SY_NODE_AND));
    const sy_node *right = parts.items[parts.count - 1];
    for (uint32_t i = parts.count - 1; i-- > 0;)
        right = sy_node_of(BUILDER, kind, here.at, SY_NODES(parts.items[i], right));
    return right;
}

static const sy_node *convert_iterations(place here, const sy_any *items, uint32_t count) {
    sy_nodes iterations = {0};
    for (uint32_t i = 0; i < count; i++) {
        if (take_line(&here, items[i])) continue;
        if (HEAD(items[i]) != SY_HEAD_ASSIGN) {
            iterations.count = 0;
            break;
        }
        place inner = enter(here, items[i]);
        sy_any target = sy_expr_items(items[i])[0];
        bool is_outer = HEAD(target) == SY_HEAD_OUTER;
        const sy_node *parts[] = {convert(inner, is_outer ? sy_expr_items(target)[0] : target),
                                  NULL};
        parts[1] = convert(inner, sy_expr_items(items[i])[1]);
        sy_node model = {
            .kind = SY_NODE_ITERATION, .flags = is_outer ? SY_NODE_OUTER : 0, .position = inner.at};
        sy_nodes_add(BUILDER, &iterations, sy_node_make(BUILDER, &model, parts, 2));
    }
    if (iterations.count == 0)
        return sy_builder_fail(BUILDER, here.at, "a loop needs `variable = collection`");
    return sy_node_of(BUILDER, SY_NODE_BLOCK, here.at, iterations);
}

static const sy_node *convert_for(place here, sy_any expr) {
    const sy_any *items = sy_expr_items(expr);
    const sy_node *iterations =
        HEAD(items[0]) == SY_HEAD_BLOCK
            ? convert_iterations(here, sy_expr_items(items[0]), sy_expr_count(items[0]))
            : convert_iterations(here, items, 1);
    return SY_NODE(BUILDER, FOR, here.at, iterations, convert(here, items[1]));
}

/* The CLAUSE of a generator's arguments after its element. */
static const sy_node *convert_clause(place here, const sy_any *items, uint32_t count) {
    if (count != 1 || HEAD(items[0]) != SY_HEAD_FILTER)
        return SY_NODE(BUILDER, CLAUSE, here.at, convert_iterations(here, items, count),
                       &sy_node_absent);
    const sy_any *filter = sy_expr_items(items[0]);
    const sy_node *iterations = convert_iterations(here, filter + 1, sy_expr_count(items[0]) - 1);
    return SY_NODE(BUILDER, CLAUSE, here.at, iterations, convert(here, filter[0]));
}

/* `items` are a generator's arguments. If `is_flattened`, its element is a generator in turn. */
static const sy_node *convert_generator(place here, const sy_any *items, uint32_t count,
                                        bool is_flattened) {
    const sy_node *element = convert(here, items[0]);
    const sy_node *clause = convert_clause(here, items + 1, count - 1);
    if (is_flattened && element->kind == SY_NODE_GENERATOR) {
        sy_nodes parts = {0};
        sy_nodes_add_all(BUILDER, &parts, SY_NODES(element->children[0], clause));
        sy_nodes_add_children(BUILDER, &parts, element, 1);
        return sy_node_of(BUILDER, SY_NODE_GENERATOR, here.at, parts);
    }
    const sy_node *generator = SY_NODE(BUILDER, GENERATOR, here.at, element, clause);
    return is_flattened ? sy_node_call_base(BUILDER, here.at, "Flatten", SY_NODES(generator))
                        : generator;
}

/* The array that the arguments from `first` on make. */
static const sy_node *convert_array(place here, sy_any expr, sy_head head, uint32_t first) {
    const sy_any *items = sy_expr_items(expr) + first;
    uint32_t count = sy_expr_count(expr) - first;
    if (head == SY_HEAD_COMPREHENSION)
        return SY_NODE(BUILDER, COMPREHENSION, here.at,
                       count == 1 ? convert(here, items[0])
                                  : convert_generator(here, items, count, false));
    sy_node model = {.kind = SY_NODE_CONCATENATION,
                     .flags = head == SY_HEAD_ROW || head == SY_HEAD_NROW ? SY_NODE_INNER : 0,
                     .position = here.at,
                     .number = head == SY_HEAD_VCAT};
    if (head == SY_HEAD_NCAT || head == SY_HEAD_NROW) {
        if (items[0].type != BUILDER->thread->known->int64 || items[0].integer < 1 ||
            items[0].integer > UINT16_MAX)
            return malformed(here, expr);
        model.number = (uint32_t)items[0].integer;
        first++;
    }
    sy_nodes parts = parts_of(here, expr, first);
    return sy_node_make(BUILDER, &model, parts.items, parts.count);
}

static const sy_node *convert_typed_array(place here, sy_any expr, sy_head untyped) {
    const sy_node *type = convert(here, sy_expr_items(expr)[0]);
    return SY_NODE(BUILDER, TYPED_ARRAY, here.at, type, convert_array(here, expr, untyped, 1));
}

static const sy_node *convert_try(place here, sy_any expr) {
    static const uint32_t order[] = {0, 1, 2, 4, 3};
    const sy_node *parts[5];
    for (uint32_t i = 0; i < 5; i++) {
        sy_any item = i < sy_expr_count(expr) ? sy_expr_items(expr)[i] : SY_NO_VALUE;
        bool is_absent =
            !item.type || (i > 0 && item.type == BUILDER->thread->known->boolean && !item.bits);
        parts[order[i]] = is_absent ? &sy_node_absent : convert(here, item);
    }
    if (parts[2]->kind == SY_NODE_ABSENT && parts[3]->kind != SY_NODE_ABSENT)
        return malformed(here, expr);
    return sy_node_of(BUILDER, SY_NODE_TRY, here.at, (sy_nodes){parts, 5});
}

static const sy_node *convert_declarations(place here, sy_node_kind kind, sy_any expr) {
    sy_nodes parts = parts_of(here, expr, 0);
    for (uint32_t i = 0; i < parts.count; i++)
        parts.items[i] = sy_node_of(BUILDER, kind, here.at, SY_NODES(parts.items[i]));
    return parts.count == 1 ? parts.items[0] : sy_node_of(BUILDER, SY_NODE_BLOCK, here.at, parts);
}

/* `struct` and `module`: a Bool, a signature or name, and a block. */
static const sy_node *convert_flagged(place here, sy_node_kind kind, sy_any expr) {
    const sy_any *items = sy_expr_items(expr);
    bool is_module = kind == SY_NODE_MODULE;
    if (items[0].type != BUILDER->thread->known->boolean ||
        (is_module && HEAD(items[2]) != SY_HEAD_BLOCK))
        return malformed(here, expr);
    const sy_node *parts[] = {convert(here, items[1]), NULL};
    parts[1] =
        is_module ? sy_node_of(BUILDER, SY_NODE_BLOCK, here.at, statements_of(here, items[2], true))
                  : as_block(here, items[2]);
    sy_node model = {.kind = kind, .position = here.at};
    if (items[0].bits != is_module) model.flags = is_module ? SY_NODE_BARE : SY_NODE_MUTABLE;
    return sy_node_make(BUILDER, &model, parts, 2);
}

static const sy_node *convert_path(place here, sy_any value, bool may_rename) {
    if (may_rename && HEAD(value) == SY_HEAD_AS) {
        const sy_node *path = convert_path(here, sy_expr_items(value)[0], false);
        return SY_NODE(BUILDER, RENAME, here.at, path, convert(here, sy_expr_items(value)[1]));
    }
    sy_node model = {.kind = SY_NODE_PATH, .position = enter(here, value).at};
    sy_nodes names = {0};
    bool is_path = HEAD(value) != SY_HEAD_NONE && strcmp(sy_expr_symbol(value)->text, ".") == 0;
    for (uint32_t i = 0; is_path && i < sy_expr_count(value); i++) {
        sy_any name = sy_expr_items(value)[i];
        is_path = sy_is_symbol(here.syntax, name);
        if (is_path && names.count == 0 && strcmp(name.symbol->text, ".") == 0)
            model.number++;
        else if (is_path)
            sy_nodes_add(BUILDER, &names, sy_node_symbol(BUILDER, model.position, name.symbol));
    }
    if (!is_path || names.count == 0)
        return sy_builder_fail(BUILDER, here.at, "expected a path of names to import");
    return sy_node_make(BUILDER, &model, names.items, names.count);
}

static const sy_node *convert_import(place here, sy_node_kind kind, sy_any expr) {
    sy_nodes parts = {0};
    bool has_source = sy_expr_count(expr) == 1 && HEAD(sy_expr_items(expr)[0]) == SY_HEAD_FROM;
    if (has_source)
        expr = sy_expr_items(expr)[0];
    else
        sy_nodes_add(BUILDER, &parts, &sy_node_absent);
    for (uint32_t i = 0; i < sy_expr_count(expr); i++)
        sy_nodes_add(BUILDER, &parts, convert_path(here, sy_expr_items(expr)[i], parts.count > 0));
    return sy_node_of(BUILDER, kind, here.at, parts);
}

/* An update such as `+=`, or else a FORM. */
static const sy_node *convert_other(place here, sy_any expr) {
    const sy_symbol *head = sy_expr_symbol(expr);
    sy_nodes parts = parts_of(here, expr, 0);
    bool is_dotted = head->text[0] == '.';
    const char *text = head->text + is_dotted;
    sy_operator found = sy_operator_match(text, (size_t)head->length - is_dotted);
    if (parts.count != 2 || !(found.flags & SY_OPERATOR_UPDATES) ||
        strcmp(text + found.length, "=") != 0)
        return sy_node_form(BUILDER, here.at, head->text, parts);
    const sy_node *name =
        sy_node_symbol(BUILDER, here.at, sy_builder_symbol(BUILDER, text, found.length));
    return sy_node_with_flags(
        BUILDER, SY_NODE(BUILDER, UPDATE, here.at, parts.items[0], parts.items[1], name),
        is_dotted ? SY_NODE_DOTTED : 0);
}

static const sy_node *convert_leaf(place here, sy_any value) {
    sy_syntax *syntax = here.syntax;
    if (sy_is_symbol(syntax, value)) return convert_name(here, value.symbol, NULL);
    if (value.type == syntax->global_ref)
        return convert_name(here, sy_syntax_field(syntax, value, 1).symbol,
                            sy_syntax_field(syntax, value, 0).pointer);
    if (value.type == syntax->quote_node)
        value = sy_syntax_field(syntax, value, 0);
    else if (value.type == syntax->line_node)
        value = sy_any_nothing(BUILDER->thread);
    return sy_node_value(BUILDER, here.at, value);
}

static const sy_node *convert(place here, sy_any value) {
    sy_builder *builder = BUILDER;
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    sy_head head = HEAD(value);
    if (head == SY_HEAD_NONE) return convert_leaf(here, value);
    here = enter(here, value);
    const sy_any *items = sy_expr_items(value);
    uint32_t count = sy_expr_count(value);
    switch (head) {
    case SY_HEAD_MALFORMED: return malformed(here, value);
    case SY_HEAD_CALL: return convert_call(here, value);
    case SY_HEAD_DO: return convert_do(here, value);
    case SY_HEAD_DOT: return convert_dot(here, value);
    case SY_HEAD_SUBTYPE:
    case SY_HEAD_SUPERTYPE:
    case SY_HEAD_ADJOINT:
    case SY_HEAD_LONG_ARROW:
        return sy_node_call(BUILDER, convert_name(here, sy_expr_symbol(value), NULL),
                            parts_of(here, value, 0));
    case SY_HEAD_MACRO_CALL: {
        sy_nodes parts = {0};
        sy_nodes_add(builder, &parts, convert(here, items[0]));
        if (!here.origin) take_line(&here, items[1]);
        add_list(here, &parts, value, 2, false);
        return sy_node_of(builder, SY_NODE_MACRO_CALL, here.at, parts);
    }
    case SY_HEAD_QUOTE: return convert_quote(here, items[0]);
    case SY_HEAD_INERT: return sy_node_value(builder, here.at, items[0]);
    case SY_HEAD_HOLE:
        return count == 1 ? plain(here, SY_NODE_HOLE, 0, value) : malformed(here, value);
    case SY_HEAD_BLOCK:
        return sy_node_of(builder, SY_NODE_BLOCK, here.at, statements_of(here, value, false));
    case SY_HEAD_TOP_LEVEL:
        return sy_node_form(builder, here.at, "toplevel", statements_of(here, value, true));
    case SY_HEAD_LINE: return sy_node_value(builder, here.at, sy_any_nothing(builder->thread));
    case SY_HEAD_ASSIGN:
    case SY_HEAD_FUNCTION:
    case SY_HEAD_ARROW: return convert_function(here, value, head);
    case SY_HEAD_DOTTED_ASSIGN: return plain(here, SY_NODE_ASSIGN, SY_NODE_DOTTED, value);
    case SY_HEAD_DECLARE:
        if (count == 2) return plain(here, SY_NODE_DECLARE, 0, value);
        return SY_NODE(builder, DECLARE, here.at,
                       sy_node_of(builder, SY_NODE_ABSENT, here.at, (sy_nodes){0}),
                       convert(here, items[0]));
    case SY_HEAD_CURLY: return listed(here, SY_NODE_CURLY, value, 1);
    case SY_HEAD_INDEX: return listed(here, SY_NODE_INDEX, value, 1);
    case SY_HEAD_TUPLE: return listed(here, SY_NODE_TUPLE, value, 0);
    case SY_HEAD_PARAMETERS: return listed(here, SY_NODE_PARAMETERS, value, 0);
    case SY_HEAD_VECTOR: return listed(here, SY_NODE_VECTOR, value, 0);
    case SY_HEAD_BRACES: return listed(here, SY_NODE_BRACES, value, 0);
    case SY_HEAD_SPLAT: return plain(here, SY_NODE_SPLAT, 0, value);
    case SY_HEAD_KEYWORD: return plain(here, SY_NODE_KEYWORD, 0, value);
    case SY_HEAD_WHERE: return plain(here, SY_NODE_WHERE, 0, value);
    case SY_HEAD_STRING: return plain(here, SY_NODE_STRING, 0, value);
    case SY_HEAD_COMPARISON:
        if (count % 2 == 0) return malformed(here, value);
        return count == 1 ? convert(here, items[0]) : plain(here, SY_NODE_COMPARISON, 0, value);
    case SY_HEAD_IF:
    case SY_HEAD_ELSEIF: return convert_if(here, value);
    case SY_HEAD_AND: return convert_connective(here, SY_NODE_AND, value);
    case SY_HEAD_OR: return convert_connective(here, SY_NODE_OR, value);
    case SY_HEAD_DOTTED_AND: return plain(here, SY_NODE_AND, SY_NODE_DOTTED, value);
    case SY_HEAD_DOTTED_OR: return plain(here, SY_NODE_OR, SY_NODE_DOTTED, value);
    case SY_HEAD_RETURN:
        return SY_NODE(builder, RETURN, here.at, count ? convert(here, items[0]) : &sy_node_absent);
    case SY_HEAD_BREAK: return plain(here, SY_NODE_BREAK, 0, value);
    case SY_HEAD_CONTINUE: return plain(here, SY_NODE_CONTINUE, 0, value);
    case SY_HEAD_WHILE: return plain(here, SY_NODE_WHILE, 0, value);
    case SY_HEAD_FOR: return convert_for(here, value);
    case SY_HEAD_LET: {
        const sy_node *bindings = as_block(here, items[0]);
        return SY_NODE(builder, LET, here.at, bindings, convert(here, items[1]));
    }
    case SY_HEAD_TRY: return convert_try(here, value);
    case SY_HEAD_CONST: return plain(here, SY_NODE_CONST, 0, value);
    case SY_HEAD_GLOBAL: return convert_declarations(here, SY_NODE_GLOBAL, value);
    case SY_HEAD_LOCAL: return convert_declarations(here, SY_NODE_LOCAL, value);
    case SY_HEAD_HCAT:
    case SY_HEAD_VCAT:
    case SY_HEAD_NCAT:
    case SY_HEAD_ROW:
    case SY_HEAD_NROW:
    case SY_HEAD_COMPREHENSION: return convert_array(here, value, head, 0);
    case SY_HEAD_TYPED_HCAT: return convert_typed_array(here, value, SY_HEAD_HCAT);
    case SY_HEAD_TYPED_VCAT: return convert_typed_array(here, value, SY_HEAD_VCAT);
    case SY_HEAD_TYPED_NCAT: return convert_typed_array(here, value, SY_HEAD_NCAT);
    case SY_HEAD_TYPED_COMPREHENSION:
        return convert_typed_array(here, value, SY_HEAD_COMPREHENSION);
    case SY_HEAD_GENERATOR: return convert_generator(here, items, count, false);
    case SY_HEAD_FLATTEN:
        if (HEAD(items[0]) != SY_HEAD_GENERATOR) return malformed(here, value);
        return convert_generator(here, sy_expr_items(items[0]), sy_expr_count(items[0]), true);
    case SY_HEAD_STRUCT: return convert_flagged(here, SY_NODE_STRUCT, value);
    case SY_HEAD_MODULE: return convert_flagged(here, SY_NODE_MODULE, value);
    case SY_HEAD_ABSTRACT: return plain(here, SY_NODE_ABSTRACT, 0, value);
    case SY_HEAD_PRIMITIVE: return plain(here, SY_NODE_PRIMITIVE, 0, value);
    case SY_HEAD_IMPORT: return convert_import(here, SY_NODE_IMPORT, value);
    case SY_HEAD_USING: return convert_import(here, SY_NODE_USING, value);
    case SY_HEAD_EXPORT: return plain(here, SY_NODE_EXPORT, 0, value);
    case SY_HEAD_TOP:
    case SY_HEAD_CORE:
        if (!sy_is_symbol(here.syntax, items[0])) return malformed(here, value);
        return convert_name(here, items[0].symbol, builder->thread->engine->base);
    default: return convert_other(here, value);
    }
}

const sy_node *sy_node_from_expr(sy_syntax *syntax, sy_any code) {
    return convert((place){.syntax = syntax, .at = syntax->position}, code);
}
