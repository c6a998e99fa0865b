/* Desugars indexing, array literals, generators and broadcasting. */
#include <string.h>

#include "engine/syntax/desugar/desugar.h"

/* Whether `begin` or `end` in `node` could refer to the object that `node` indexes. */
static bool mentions_limit(sy_builder *builder, const sy_node *node) {
    if (node->kind == SY_NODE_NAME)
        return sy_node_is_name(node, "end") || sy_node_is_name(node, "begin");
    uint32_t count = node->kind == SY_NODE_INDEX ? 1 : node->count;
    for (uint32_t i = 0; i < count && sy_builder_descend(builder); i++)
        if (mentions_limit(builder, node->children[i])) return true;
    return false;
}

/* A closure among the indices may need the value, so a temporary would not do. */
static const sy_node *keep(sy_builder *builder, sy_nodes *steps, const sy_node *value) {
    if (value->kind == SY_NODE_NAME) return value;
    const sy_node *name = sy_core_hidden(builder, value->position);
    sy_nodes_add(builder, steps, SY_NODE(builder, ASSIGN, value->position, name, value));
    return name;
}

sy_nodes sy_desugar_indices(const sy_surroundings *context, sy_nodes *steps, const sy_node *index) {
    sy_builder *builder = context->builder;
    sy_position at = index->position;
    bool has_limit = false;
    for (uint32_t i = 1; i < index->count && !has_limit; i++)
        has_limit = mentions_limit(builder, index->children[i]);
    if (!has_limit) return sy_desugar_arguments(context, index, 0);

    sy_surroundings inner = *context;
    inner.indexed = keep(builder, steps, sy_desugar(context, index->children[0]));
    sy_nodes parts = {0};
    sy_nodes_add(builder, &parts, inner.indexed);
    int64_t plain_count = 0;
    const sy_node *spread_count = NULL; /* of the indices that splats gave so far */
    for (uint32_t i = 1; i < index->count; i++) {
        inner.dimension = index->count == 2 ? NULL : sy_core_integer(builder, at, plain_count + 1);
        if (spread_count)
            inner.dimension = SY_CALL_BASE(builder, at, "+", spread_count, inner.dimension);
        const sy_node *part = sy_desugar_argument(&inner, index->children[i]);
        if (part->kind == SY_NODE_SPLAT) {
            const sy_node *spread = keep(builder, steps, part->children[0]);
            const sy_node *length = SY_CALL_BASE(builder, at, "length", spread);
            spread_count =
                spread_count ? SY_CALL_BASE(builder, at, "+", spread_count, length) : length;
            part = SY_NODE(builder, SPLAT, at, spread);
        } else {
            plain_count++;
        }
        sy_nodes_add(builder, &parts, part);
    }
    return parts;
}

const sy_node *sy_desugar_index(const sy_surroundings *context, const sy_node *index,
                                const char *function) {
    sy_nodes steps = {0}, parts = {0};
    if (sy_node_has_keywords(index)) {
        sy_nodes_add_children(context->builder, &parts, index, 0);
        return sy_desugar(context,
                          sy_node_call_base(context->builder, index->position, function, parts));
    }
    parts = sy_desugar_indices(context, &steps, index);
    return sy_core_after(context->builder, steps,
                         sy_apply_base(context, index->position, function, parts));
}

static bool is_group(const sy_node *node) {
    return node->flags & SY_NODE_INNER;
}

/* `[a;; b]` and beyond: `cat` along the dimension that the semicolons count. */
static const sy_node *desugar_cat(const sy_surroundings *context, const sy_node *type,
                                  const sy_node *node) {
    sy_builder *builder = context->builder;
    sy_position at = node->position;
    sy_nodes call = {0};
    sy_nodes_add(builder, &call, sy_node_base(builder, at, "cat"));
    sy_nodes_add_children(builder, &call, node, 0);
    sy_nodes_add(builder, &call,
                 SY_NODE(builder, KEYWORD, at, sy_node_name(builder, at, "dims"),
                         sy_core_integer(builder, at, node->number)));
    const sy_node *array = sy_desugar(context, sy_node_of(builder, SY_NODE_CALL, at, call));
    if (!type) return array;
    return SY_CALL_BASE(
        builder, at, "convert",
        SY_CALL_BUILTIN(builder, at, APPLY_TYPE, sy_node_base(builder, at, "Array"), type), array);
}

/* The lengths of the rows, for `hvcat`; their elements are added to `elements`. */
static const sy_node *desugar_rows(const sy_surroundings *context, const sy_node *node,
                                   sy_nodes *elements) {
    sy_builder *builder = context->builder;
    sy_nodes lengths = {0};
    for (uint32_t i = 0; i < node->count; i++) {
        const sy_node *row = node->children[i];
        if (!is_group(row)) row = SY_NODE(builder, VECTOR, row->position, row);
        sy_nodes_add(builder, &lengths, sy_core_integer(builder, row->position, row->count));
        for (uint32_t j = 0; j < row->count; j++)
            sy_nodes_add(builder, elements, sy_desugar(context, row->children[j]));
    }
    return sy_core_constant_tuple(builder, node->position, lengths);
}

static bool has_rows(const sy_node *node) {
    for (uint32_t i = 0; i < node->count; i++)
        if (is_group(node->children[i])) return true;
    return false;
}

/* Whether a splat hides a row's length. */
static bool has_splat(const sy_node *node) {
    for (uint32_t i = 0; i < node->count; i++) {
        const sy_node *part = node->children[i];
        if (part->kind == SY_NODE_SPLAT || (is_group(part) && !sy_node_is_plain_list(part)))
            return true;
    }
    return false;
}

static const sy_node *row_as_tuple(sy_builder *builder, const sy_node *row) {
    return is_group(row) ? sy_node_with_kind(builder, row, SY_NODE_TUPLE)
                         : SY_NODE(builder, TUPLE, row->position, row);
}

static const sy_node *desugar_concatenation(const sy_surroundings *context, const sy_node *type,
                                            const sy_node *node) {
    sy_builder *builder = context->builder;
    if (node->number > 0 && node->count == 0)
        return SY_CALL_BASE(
            builder, node->position, "empty_literal",
            type ? type : sy_node_base(builder, node->position, "Any"),
            sy_core_val(builder, sy_core_integer(builder, node->position, node->number)));
    if (node->number > 1) return desugar_cat(context, type, node);
    sy_nodes arguments = {0}, elements = {0};
    if (type) sy_nodes_add(builder, &arguments, type);
    const char *function = node->number == 0 ? "typed_hcat" : "typed_vcat";
    if (has_rows(node) && has_splat(node)) {
        function = "typed_hvcat_rows";
        for (uint32_t i = 0; i < node->count; i++)
            sy_nodes_add(builder, &elements,
                         sy_desugar(context, row_as_tuple(builder, node->children[i])));
    } else if (has_rows(node)) {
        function = "typed_hvcat";
        sy_nodes_add(builder, &arguments, desugar_rows(context, node, &elements));
    } else {
        elements = sy_desugar_arguments(context, node, 0);
    }
    sy_nodes_add_all(builder, &arguments, elements);
    return sy_apply_base(context, node->position, type ? function : function + strlen("typed_"),
                         arguments);
}

const sy_node *sy_desugar_array(const sy_surroundings *context, const sy_node *node) {
    sy_position at = node->position;
    const sy_node *type = NULL;
    if (node->kind == SY_NODE_TYPED_ARRAY) {
        type = sy_desugar(context, node->children[0]);
        node = node->children[1];
    }
    if (node->kind == SY_NODE_CONCATENATION) return desugar_concatenation(context, type, node);
    if (node->kind == SY_NODE_VECTOR) {
        for (uint32_t i = 0; i < node->count; i++)
            if (node->children[i]->kind == SY_NODE_ASSIGN)
                return sy_builder_reject(context->builder, "misplaced assignment statement in",
                                         node);
        return sy_apply_base(context, at, "vect", sy_desugar_arguments(context, node, 0));
    }
    const sy_node *generator = sy_desugar(context, node->children[0]);
    return type ? SY_CALL_BASE(context->builder, at, "collect", type, generator)
                : SY_CALL_BASE(context->builder, at, "collect", generator);
}

/* The function that takes one item of a clause, and gives `body`. */
static const sy_node *item_function(sy_builder *builder, const sy_node *target,
                                    const sy_node *body) {
    sy_position at = body->position;
    /* Reductions know what `identity` does to an empty collection. */
    if (target->kind == SY_NODE_NAME && body->kind == SY_NODE_NAME && target->name == body->name)
        return sy_node_base(builder, at, "identity");
    if (target->kind == SY_NODE_DECLARE) {
        /* The annotation converts the item; on a parameter it would select. */
        const sy_node *item = sy_core_hidden(builder, at);
        const sy_node *binding = SY_NODE(builder, ASSIGN, at, target, item);
        body = SY_NODE(builder, LET, at, SY_NODE(builder, BLOCK, at, binding), body);
        target = item;
    }
    return SY_NODE(builder, LAMBDA, at, SY_NODE(builder, TUPLE, at, target), body);
}

static const sy_node *clause_generator(sy_builder *builder, const sy_node *clause,
                                       const sy_node *element) {
    sy_position at = clause->position;
    const sy_node *iterations = clause->children[0], *condition = clause->children[1];
    const sy_node *target = iterations->children[0]->children[0];
    const sy_node *items = iterations->children[0]->children[1];
    if (iterations->count > 1) {
        sy_nodes targets = {0}, collections = {0};
        for (uint32_t i = 0; i < iterations->count; i++) {
            sy_nodes_add(builder, &targets, iterations->children[i]->children[0]);
            sy_nodes_add(builder, &collections, iterations->children[i]->children[1]);
        }
        target = sy_node_of(builder, SY_NODE_TUPLE, at, targets);
        items = sy_node_call_base(builder, at, "product", collections);
    }
    if (condition->kind != SY_NODE_ABSENT)
        items = sy_node_call_base(builder, at, "Filter",
                                  SY_NODES(item_function(builder, target, condition), items));
    return sy_node_call_base(builder, at, "Generator",
                             SY_NODES(item_function(builder, target, element), items));
}

static bool has_return(sy_builder *builder, const sy_node *node) {
    if (node->kind == SY_NODE_FUNCTION || node->kind == SY_NODE_LAMBDA) return false;
    for (uint32_t i = 0; i < node->count && sy_builder_descend(builder); i++)
        if (has_return(builder, node->children[i])) return true;
    return node->kind == SY_NODE_RETURN;
}

static const sy_node *with_copy(sy_builder *builder, const sy_node *name, const sy_node *element) {
    sy_position at = element->position;
    if (name->kind != SY_NODE_NAME || sy_node_is_placeholder(name) || element->count == 0 ||
        !sy_node_mentions(builder, element, name->name))
        return element;
    return SY_NODE(builder, LET, at,
                   SY_NODE(builder, BLOCK, at, SY_NODE(builder, ASSIGN, at, name, name)), element);
}

const sy_node *sy_desugar_generator(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    const sy_node *generator = node->children[0];
    if (has_return(builder, generator))
        return sy_builder_fail(builder, generator->position,
                               "\"return\" not allowed inside comprehension or generator");
    /* Each element has its own copies of the outer clauses' variables. */
    for (uint32_t i = 1; i + 1 < node->count; i++)
        for (uint32_t k = 0; k < node->children[i]->children[0]->count; k++)
            generator = with_copy(builder, node->children[i]->children[0]->children[k]->children[0],
                                  generator);
    for (uint32_t i = node->count - 1; i >= 1; i--) {
        generator = clause_generator(builder, node->children[i], generator);
        if (i < node->count - 1)
            generator = sy_node_call_base(builder, node->position, "Flatten", SY_NODES(generator));
    }
    return sy_desugar(context, generator);
}

bool sy_node_is_broadcast(const sy_node *node) {
    switch (node->kind) {
    case SY_NODE_BROADCAST: return true;
    case SY_NODE_AND:
    case SY_NODE_OR: return node->flags & SY_NODE_DOTTED;
    case SY_NODE_COMPARISON:
        for (uint32_t i = 1; i < node->count; i += 2)
            if (node->children[i]->flags & SY_NODE_DOTTED) return true;
        return false;
    default: return false;
    }
}

/* `a .< b .< c` is `(a .< b) .& (b .< c)`, with `b` evaluated once. */
static const sy_node *unchain(const sy_surroundings *context, sy_nodes *steps,
                              const sy_node *chain) {
    sy_builder *builder = context->builder;
    const sy_node *left = sy_core_share(builder, steps, sy_desugar(context, chain->children[0]));
    const sy_node *all = NULL;
    for (uint32_t i = 1; i < chain->count; i += 2) {
        const sy_node *name = chain->children[i];
        const sy_node *right =
            sy_core_share(builder, steps, sy_desugar(context, chain->children[i + 1]));
        const sy_node *test = sy_node_call(builder, name, SY_NODES(left, right));
        all = !all ? test
                   : SY_NODE(builder, BROADCAST, name->position,
                             sy_node_base(builder, name->position, "&"), all, test);
        left = right;
    }
    return all ? all : left;
}

/* Desugars an operand of a broadcast. One that is a broadcast itself stays lazy, and so fuses. */
static const sy_node *desugar_fused(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    sy_position at = node->position;
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    if (!sy_node_is_broadcast(node)) return sy_desugar_argument(context, node);
    if (node->kind == SY_NODE_COMPARISON) {
        sy_nodes steps = {0};
        const sy_node *tests = desugar_fused(context, unchain(context, &steps, node));
        return sy_core_after(builder, steps, tests);
    }
    if (node->kind != SY_NODE_BROADCAST) {
        const char *function = node->kind == SY_NODE_AND ? "both_hold" : "either_holds";
        node = SY_NODE(builder, BROADCAST, at, sy_node_base(builder, at, function),
                       node->children[0], node->children[1]);
    }
    const sy_node *exponent = sy_desugar_literal_exponent(context, node);
    if (exponent)
        return SY_CALL_BASE(builder, at, "broadcasted", sy_node_base(builder, at, "literal_pow"),
                            node->children[0], desugar_fused(context, node->children[1]), exponent);
    sy_call_parts parts = sy_desugar_call_parts(context, node, desugar_fused);
    sy_nodes arguments = {0};
    sy_nodes_add(builder, &arguments,
                 parts.keywords
                     ? SY_CALL_BASE(builder, at, "with_keywords", parts.function, parts.keywords)
                     : parts.function);
    sy_nodes_add_all(builder, &arguments, parts.positional);
    return sy_core_after(builder, parts.steps,
                         sy_apply_base(context, at, "broadcasted", arguments));
}

const sy_node *sy_desugar_broadcast(const sy_surroundings *context, const sy_node *node) {
    return sy_apply_base(context, node->position, "materialize",
                         SY_NODES(desugar_fused(context, node)));
}

const sy_node *sy_desugar_broadcast_into(const sy_surroundings *context, const sy_node *target,
                                         const sy_node *value) {
    sy_builder *builder = context->builder;
    sy_position at = target->position;
    const sy_node *destination =
        target->kind == SY_NODE_INDEX ? sy_desugar_index(context, target, "dotview")
        : target->kind == SY_NODE_FIELD
            ? SY_CALL_BASE(builder, at, "dotgetproperty", sy_desugar(context, target->children[0]),
                           sy_desugar_property(context, target))
            : sy_desugar(context, target);
    if (!sy_node_is_broadcast(value))
        value = SY_NODE(builder, BROADCAST, at, sy_node_base(builder, at, "identity"), value);
    return sy_apply_base(context, at, "materialize!",
                         SY_NODES(destination, desugar_fused(context, value)));
}
