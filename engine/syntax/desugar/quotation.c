/*
 * A kept tree is a constant of the code that runs it. Its holes are numbered
 * SLOT nodes, whose values are the further arguments of the native that runs it.
 */
#include "engine/syntax/desugar/quotation.h"

#include "engine/heap/engine.h"

typedef struct {
    const sy_source *source;
    const sy_node *tree;
} quotation;

typedef struct {
    sy_builder *builder;
    const sy_any *values;
} filling;

/* A Symbol stands for the name that it spells, as any other value stands for itself. */
static const sy_node *node_for(sy_builder *builder, sy_position at, sy_any value) {
    if (value.type == builder->thread->known->symbol)
        return sy_node_symbol(builder, at, value.symbol);
    return sy_node_value(builder, at, value);
}

static bool is_list(const sy_node *node) {
    return node->kind == SY_NODE_CALL || node->kind == SY_NODE_TUPLE ||
           node->kind == SY_NODE_VECTOR || node->kind == SY_NODE_CURLY ||
           node->kind == SY_NODE_BLOCK || node->kind == SY_NODE_INDEX ||
           node->kind == SY_NODE_PARAMETERS || node->kind == SY_NODE_EXPORT;
}

static void splice(const filling *state, sy_nodes *list, const sy_node *slot) {
    sy_builder *builder = state->builder;
    sy_any tuple = state->values[slot->number];
    for (uint32_t i = 0; i < tuple.type->data.count && !builder->failed; i++)
        sy_nodes_add(builder, list,
                     node_for(builder, slot->position, sy_any_field(builder->thread, tuple, i)));
}

static const sy_node *fill(const filling *state, const sy_node *node) {
    sy_builder *builder = state->builder;
    if (node->kind == SY_NODE_SLOT) {
        if (node->flags & SY_NODE_SPLICED)
            return sy_builder_fail(builder, node->position, "`$(xs...)` may stand only in a list");
        return node_for(builder, node->position, state->values[node->number]);
    }
    if (node->count == 0 || !sy_builder_descend(builder)) return node;
    /* The first child of these is the function, type or object, and no member of the list. */
    uint32_t first =
        node->kind == SY_NODE_CALL || node->kind == SY_NODE_CURLY || node->kind == SY_NODE_INDEX;
    sy_nodes children = {0};
    for (uint32_t i = 0; i < node->count; i++) {
        const sy_node *child = node->children[i];
        if ((child->flags & SY_NODE_SPLICED) && i >= first && is_list(node))
            splice(state, &children, child);
        else
            sy_nodes_add(builder, &children, fill(state, child));
    }
    return sy_node_make(builder, node, children.items, children.count);
}

const sy_node *sy_quotation_fill(sy_builder *builder, const void *kept, const sy_any *values,
                                 uint32_t count) {
    const quotation *opened = kept;
    builder->source = opened->source;
    return count > 0 ? fill(&(filling){builder, values}, opened->tree) : opened->tree;
}

static const sy_node *run_with(sy_builder *builder, const sy_node *module, const sy_node *tree,
                               sy_nodes values) {
    sy_position at = tree->position;
    quotation *kept = sy_builder_allocate(builder, sizeof *kept);
    if (!kept) return &sy_node_failed;
    *kept = (quotation){builder->source, tree};
    sy_nodes arguments = {0};
    sy_nodes_add_all(builder, &arguments, SY_NODES(module, sy_core_opaque(builder, at, kept)));
    sy_nodes_add_all(builder, &arguments, values);
    const sy_node *native = sy_node_value(
        builder, at,
        sy_builtin_value(builder->thread, sy_builtin_find(builder->thread, "run_quotation")));
    return sy_core_apply(builder, at, 0, native, arguments);
}

const sy_node *sy_quotation_run(sy_builder *builder, const sy_node *module, const sy_node *tree) {
    return run_with(builder, module, tree, (sy_nodes){0});
}

typedef struct {
    const sy_surroundings *context;
    sy_nodes values;
} holes;

/* `QuoteNode(x)` or `Meta.quot(x)`, which in a hole keep a Symbol from becoming a name. */
static bool is_quoting_call(const sy_node *node) {
    if (node->kind != SY_NODE_CALL || node->count != 2) return false;
    const sy_node *function = node->children[0];
    if (function->kind == SY_NODE_FIELD) function = function->children[1];
    return sy_node_is_name(function, "QuoteNode") || sy_node_is_name(function, "quot");
}

static const sy_node *number_holes(void *data, const sy_node *node) {
    holes *found = data;
    sy_builder *builder = found->context->builder;
    sy_position at = node->position;
    /* The hole in `:($x)` belongs to that inner quotation. */
    if (node->kind == SY_NODE_QUOTE && node->children[0]->kind == SY_NODE_HOLE)
        return SY_NODE(builder, QUOTE, at,
                       sy_node_map(builder, node->children[0], number_holes, data));
    if (node->kind != SY_NODE_HOLE) return sy_node_map(builder, node, number_holes, data);

    const sy_node *expression = node->children[0];
    const sy_node *slot =
        sy_core_numbered(builder, SY_NODE_SLOT, at, found->values.count, (sy_nodes){0});
    if (expression->kind == SY_NODE_SPLAT) {
        expression = SY_NODE(builder, TUPLE, at, expression);
        slot = sy_node_with_flags(builder, slot, SY_NODE_SPLICED);
    } else if (is_quoting_call(expression)) {
        expression = expression->children[1];
        slot = SY_NODE(builder, QUOTE, at, slot);
    }
    sy_nodes_add(builder, &found->values, sy_desugar(found->context, expression));
    return slot;
}

const sy_node *sy_quotation_evaluate(const sy_surroundings *context, const sy_node *module,
                                     const sy_node *tree) {
    holes found = {.context = context};
    tree = number_holes(&found, tree);
    return run_with(context->builder, module, tree, found.values);
}
