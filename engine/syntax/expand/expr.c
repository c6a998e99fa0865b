/* Making, reading and copying Exprs and their leaves. */
#include "engine/syntax/expand/expr.h"

#include <string.h>

#include "engine/object/state.h"
#include "engine/syntax/parse/limits.h"

static const struct {
    const char *text;
    uint32_t length, least, most;
} heads[] = {
#define X(name, text, least, most) {text, sizeof text - 1, least, most},
    SY_HEADS(X)
#undef X
};

sy_any sy_syntax_check(sy_syntax *syntax, sy_any value) {
    if (!value.type) syntax->builder->failed = true;
    return value;
}

static const sy_type *load_type(sy_syntax *syntax, const char *name) {
    sy_builder *builder = syntax->builder;
    if (builder->failed) return NULL;
    const sy_type *type = sy_base_get(builder->thread, name).as_type;
    builder->failed = !type || !sy_layout_of(builder->thread, type);
    return type;
}

bool sy_syntax_open(sy_syntax *syntax, sy_builder *builder, sy_position position) {
    *syntax = (sy_syntax){.builder = builder, .position = position};
    syntax->expr = load_type(syntax, "Expr");
    syntax->quote_node = load_type(syntax, "QuoteNode");
    syntax->line_node = load_type(syntax, "LineNumberNode");
    syntax->global_ref = load_type(syntax, "GlobalRef");
    if (builder->failed) return false;
    builder->failed = !sy_layout_of(builder->thread, sy_layout_known(syntax->expr)->fields[1].type);
    return !builder->failed;
}

sy_any sy_syntax_symbol(sy_syntax *syntax, const char *text) {
    const sy_symbol *symbol = sy_builder_symbol(syntax->builder, text, strlen(text));
    return symbol ? sy_any_symbol(syntax->builder->thread, symbol) : SY_NO_VALUE;
}

static bool reserve(sy_builder *builder, sy_array_object *array, int64_t capacity) {
    void *data =
        sy_heap_allocate_elements(builder->thread, (size_t)capacity * sizeof(sy_any), true);
    if (!data) {
        builder->failed = true;
        return false;
    }
    if (array->length) memcpy(data, array->data, (size_t)array->length * sizeof(sy_any));
    array->data = data;
    array->capacity = capacity;
    return true;
}

sy_any sy_expr_make(sy_syntax *syntax, sy_any head, const sy_any *items, uint32_t count) {
    sy_builder *builder = syntax->builder;
    sy_expr *expr = sy_builder_allocate(builder, sizeof *expr);
    sy_array_object *array = sy_builder_allocate(builder, sizeof *array + sizeof(int64_t));
    if (!array || !reserve(builder, array, count ? count : 3)) return SY_NO_VALUE;
    if (count) memcpy(array->data, items, count * sizeof *items);
    array->length = count;
    *expr = (sy_expr){head.symbol, array};
    return (sy_any){syntax->expr, .pointer = expr};
}

sy_any sy_expr_start(sy_syntax *syntax, const char *head) {
    return sy_expr_make(syntax, sy_syntax_symbol(syntax, head), NULL, 0);
}

void sy_expr_add(sy_syntax *syntax, sy_any expr, sy_any item) {
    if (syntax->builder->failed) return;
    sy_array_object *array = ((sy_expr *)expr.pointer)->arguments;
    if (array->length < array->capacity || reserve(syntax->builder, array, 2 * array->length + 1))
        ((sy_any *)array->data)[array->length++] = item;
}

static sy_any make_leaf(sy_syntax *syntax, const sy_type *type, const sy_any *fields,
                        uint32_t count) {
    if (syntax->builder->failed) return SY_NO_VALUE;
    return sy_syntax_check(syntax, sy_any_new(syntax->builder->thread, type, fields, count));
}

sy_any sy_quote_node_make(sy_syntax *syntax, sy_any value) {
    return make_leaf(syntax, syntax->quote_node, &value, 1);
}

sy_any sy_global_ref_make(sy_syntax *syntax, sy_module *module, const sy_symbol *name) {
    sy_thread *thread = syntax->builder->thread;
    sy_any fields[] = {sy_module_value(thread, module), sy_any_symbol(thread, name)};
    return make_leaf(syntax, syntax->global_ref, fields, 2);
}

/* A file name in use. If several texts have had it, none of them is shown. */
typedef struct {
    sy_source nameless;
    _Atomic(const sy_source *) known;
} named_source;

static named_source *find_named(sy_thread *thread, const sy_symbol *name, const sy_source *source) {
    sy_symbol_map *sources = &thread->engine->objects->sources;
    named_source *found = sy_symbol_map_find(sources, name);
    if (found) return found;
    sy_thread_lock(thread);
    found = sy_symbol_map_find(sources, name);
    bool is_new = !found;
    if (is_new) found = sy_heap_allocate(thread, sizeof *found);
    if (is_new && found) {
        found->nameless = (sy_source){.name = name->text, .text = ""};
        found->known = source && !source->is_prelude && !source->is_interactive ? source : NULL;
        if (!sy_symbol_map_add(thread, sources, name, found)) found = NULL;
    }
    sy_thread_unlock(thread);
    return found;
}

const sy_source *sy_source_named(sy_thread *thread, sy_any file) {
    static const sy_source none = {.name = "none", .text = ""};
    if (file.type != thread->known->symbol) return &none;
    const named_source *found = find_named(thread, file.symbol, NULL);
    const sy_source *known = found ? found->known : NULL;
    return known || !found ? known : &found->nameless;
}

sy_any sy_line_node_make(sy_syntax *syntax, uint32_t line) {
    sy_builder *builder = syntax->builder;
    sy_any fields[] = {sy_any_integer(builder->thread, line),
                       sy_syntax_symbol(syntax, builder->source->name)};
    named_source *named =
        builder->failed ? NULL : find_named(builder->thread, fields[1].symbol, builder->source);
    if (!named) return sy_syntax_check(syntax, SY_NO_VALUE);
    if (named->known && named->known != builder->source && builder->source->length)
        named->known = NULL;
    return make_leaf(syntax, syntax->line_node, fields, 2);
}

sy_head sy_expr_head(const sy_syntax *syntax, sy_any value) {
    if (value.type != syntax->expr) return SY_HEAD_NONE;
    const sy_symbol *head = sy_expr_symbol(value);
    for (uint32_t i = 0; i < sizeof heads / sizeof *heads; i++) {
        if (heads[i].length != head->length ||
            memcmp(heads[i].text, head->text, heads[i].length) != 0)
            continue;
        uint32_t count = sy_expr_count(value);
        return count < heads[i].least || count > heads[i].most ? SY_HEAD_MALFORMED
                                                               : (sy_head)(SY_HEAD_CALL + i);
    }
    return SY_HEAD_OTHER;
}

sy_any sy_syntax_field(sy_syntax *syntax, sy_any object, uint32_t index) {
    if (syntax->builder->failed) return SY_NO_VALUE;
    return sy_syntax_check(syntax, sy_any_field(syntax->builder->thread, object, index));
}

sy_any sy_quote_node_hole(sy_syntax *syntax, sy_any value) {
    if (value.type != syntax->quote_node) return SY_NO_VALUE;
    sy_any held = sy_syntax_field(syntax, value, 0);
    const sy_expr *expr = held.type == syntax->expr ? held.pointer : NULL;
    return expr && expr->head && expr->arguments && sy_expr_head(syntax, held) == SY_HEAD_HOLE
               ? held
               : SY_NO_VALUE;
}

static sy_any copy(sy_syntax *syntax, sy_any value, uint32_t depth) {
    sy_builder *builder = syntax->builder;
    sy_any hole = sy_quote_node_hole(syntax, value);
    if (hole.type) return sy_quote_node_make(syntax, copy(syntax, hole, depth));
    if (value.type && value.type != syntax->expr) return value;
    const sy_expr *expr = value.pointer;
    if (!value.type || !expr->head || !expr->arguments)
        return SY_SYNTAX_FAIL(syntax, "a part of this expression is undefined");
    if (depth == SY_EXPR_DEPTH_LIMIT)
        return SY_SYNTAX_FAIL(
            syntax,
            "this expression contains itself, or is nested more than %d deep, which is the limit",
            SY_EXPR_DEPTH_LIMIT);
    builder->data_size += 1 + (uint64_t)expr->arguments->length;
    if (builder->data_size > SY_EXPR_SIZE_LIMIT)
        return SY_SYNTAX_FAIL(syntax, "this expression has more than %d parts, which is the limit",
                              SY_EXPR_SIZE_LIMIT);
    if (!sy_builder_descend(builder)) return SY_NO_VALUE;
    sy_any made = sy_expr_make(syntax, sy_any_symbol(builder->thread, expr->head),
                               sy_expr_items(value), sy_expr_count(value));
    sy_expr_set_origin(syntax, made, sy_expr_origin(syntax, value));
    for (uint32_t i = 0; !builder->failed && i < sy_expr_count(made); i++)
        sy_expr_items(made)[i] = copy(syntax, sy_expr_items(made)[i], depth + 1);
    return builder->failed ? SY_NO_VALUE : made;
}

sy_any sy_expr_copy(sy_syntax *syntax, sy_any value) {
    return syntax->builder->failed ? SY_NO_VALUE : copy(syntax, value, 0);
}

const sy_node *sy_expr_origin(const sy_syntax *syntax, sy_any expr) {
    const sy_address_map *origins = syntax->builder->origins;
    return origins && expr.type == syntax->expr ? sy_address_map_get(origins, expr.pointer) : NULL;
}

void sy_expr_set_origin(sy_syntax *syntax, sy_any expr, const sy_node *origin) {
    sy_builder *builder = syntax->builder;
    if (!origin || !builder->origins || builder->failed || expr.type != syntax->expr) return;
    void **place = sy_address_map_place(builder->thread, builder->origins, expr.pointer);
    if (place)
        *place = (void *)origin;
    else
        builder->failed = true;
}

/* Looks at no more than `*budget` parts, since the code may be cyclic. */
static sy_any first_line_node(sy_syntax *syntax, sy_any code, uint32_t *budget) {
    if (code.type == syntax->line_node) return code;
    const sy_expr *expr = code.type == syntax->expr ? code.pointer : NULL;
    for (uint32_t i = 0; expr && expr->arguments && i < sy_expr_count(code) && *budget > 0; i++) {
        --*budget;
        sy_any found = first_line_node(syntax, sy_expr_items(code)[i], budget);
        if (found.type) return found;
    }
    return SY_NO_VALUE;
}

const sy_node *sy_node_datum(sy_builder *builder, sy_any code) {
    sy_node model = {.kind = SY_NODE_DATUM, .position = {1, 1}, .value = code};
    sy_syntax syntax;
    uint32_t budget = 200;
    builder->is_data = true;
    if (!sy_syntax_open(&syntax, builder, model.position)) return &sy_node_failed;
    sy_any line = first_line_node(&syntax, code, &budget), file = SY_NO_VALUE;
    if (line.type) {
        int64_t number = sy_syntax_field(&syntax, line, 0).integer;
        if (number > 0 && number <= INT32_MAX) model.position.line = (uint32_t)number;
        file = sy_syntax_field(&syntax, line, 1);
    }
    builder->source = sy_source_named(builder->thread, file);
    if (!builder->source) builder->failed = true;
    return sy_node_make(builder, &model, NULL, 0);
}
