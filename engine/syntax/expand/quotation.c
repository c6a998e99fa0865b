/*
 * The holes of a quotation. A `$` belongs to the innermost quotation around it that no other `$`
 * has left, so both walks count levels, and they meet the holes in the same order.
 */
#include "engine/syntax/expand/expand.h"

typedef struct {
    sy_syntax *syntax;
    sy_hole_change *change;
    void *context;
} visitor;

static uint32_t level_within(sy_head head, uint32_t level) {
    return level + (head == SY_HEAD_QUOTE) - (head == SY_HEAD_HOLE);
}

static void visit(const visitor *state, sy_any value, uint32_t level) {
    sy_syntax *syntax = state->syntax;
    if (value.type == syntax->quote_node) value = sy_quote_node_hole(syntax, value);
    sy_head head = sy_expr_head(syntax, value);
    if (head == SY_HEAD_NONE) return;
    sy_any *items = sy_expr_items(value);
    for (uint32_t i = 0; i < sy_expr_count(value) && sy_builder_descend(syntax->builder); i++) {
        if (head == SY_HEAD_HOLE && level == 0)
            items[i] = state->change(state->context, items[i]);
        else
            visit(state, items[i], level_within(head, level));
    }
}

void sy_quotation_visit(sy_syntax *syntax, sy_any quoted, sy_hole_change *change, void *context) {
    visit(&(visitor){syntax, change, context}, quoted, 0);
}

typedef struct {
    sy_syntax syntax;
    const sy_any *values;
} filling;

static void splice(filling *state, sy_any list, sy_any hole) {
    sy_syntax *syntax = &state->syntax;
    for (uint32_t i = 0; i < sy_expr_count(hole); i++) {
        sy_any value = *state->values++;
        if (sy_expr_head(syntax, sy_expr_items(hole)[i]) != SY_HEAD_SPLAT) {
            sy_expr_add(syntax, list, value);
            continue;
        }
        const sy_array_object *spread = value.pointer;
        for (int64_t k = 0; k < spread->length; k++)
            sy_expr_add(syntax, list, ((const sy_any *)spread->data)[k]);
    }
}

static sy_any fill(filling *state, sy_any value, uint32_t level);

/* Adds what `item` stands for: itself, filled in, or the values of a hole. */
static void add_filled(filling *state, sy_any list, sy_any item, uint32_t level) {
    if (level == 0 && sy_expr_head(&state->syntax, item) == SY_HEAD_HOLE)
        splice(state, list, item);
    else
        sy_expr_add(&state->syntax, list, fill(state, item, level));
}

/* The same, where just one value may stand. */
static sy_any fill_one(filling *state, sy_any item, uint32_t level) {
    sy_syntax *syntax = &state->syntax;
    if (level > 0 || sy_expr_head(syntax, item) != SY_HEAD_HOLE) return fill(state, item, level);
    sy_any list = sy_expr_start(syntax, "tuple");
    splice(state, list, item);
    if (!syntax->builder->failed && sy_expr_count(list) == 1) return sy_expr_items(list)[0];
    return SY_SYNTAX_FAIL(syntax, "`$(xs...)` may stand only in a list");
}

static sy_any fill(filling *state, sy_any value, uint32_t level) {
    sy_syntax *syntax = &state->syntax;
    sy_any hole = sy_quote_node_hole(syntax, value);
    if (hole.type) return sy_quote_node_make(syntax, fill_one(state, hole, level));
    sy_head head = sy_expr_head(syntax, value);
    if (head == SY_HEAD_NONE) return value;
    sy_any made = sy_expr_make(
        syntax, sy_any_symbol(syntax->builder->thread, sy_expr_symbol(value)), NULL, 0);
    for (uint32_t i = 0; i < sy_expr_count(value) && sy_builder_descend(syntax->builder); i++)
        add_filled(state, made, sy_expr_items(value)[i], level_within(head, level));
    return made;
}

static SY_DEFINE_NATIVE(interpolate) {
    sy_builder builder = {
        .thread = thread, .source = sy_source_named(thread, SY_NO_VALUE), .is_data = true};
    filling state = {.values = arguments + 1};
    if (!sy_syntax_open(&state.syntax, &builder, (sy_position){1, 1})) return SY_NO_VALUE;
    sy_any filled = fill_one(&state, arguments[0], 0);
    return builder.failed ? SY_NO_VALUE : filled;
}

const sy_builtin sy_interpolate_native = SY_NATIVE("interpolate", interpolate, 1, SY_MANY, false);
