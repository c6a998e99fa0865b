/* Desugars calls, their keywords, tuples and chained comparisons. */
#include "engine/heap/engine.h"
#include "engine/syntax/desugar/desugar.h"
#include "engine/syntax/desugar/foreign.h"

/* `(xs...)...` spreads each of `xs`. */
static const sy_node *desugar_spread(const sy_surroundings *context, const sy_node *node) {
    if (node->kind != SY_NODE_SPLAT) return sy_desugar(context, node);
    return sy_desugar(context, sy_node_call_base(context->builder, node->position, "spread_each",
                                                 SY_NODES(node)));
}

const sy_node *sy_desugar_argument(const sy_surroundings *context, const sy_node *node) {
    if (node->kind != SY_NODE_SPLAT) return sy_desugar(context, node);
    return SY_NODE(context->builder, SPLAT, node->position,
                   desugar_spread(context, node->children[0]));
}

/* A NamedTuple in the making. Its values are evaluated by `steps`, in the order written. */
typedef struct {
    sy_nodes *steps;
    const sy_node *merged;  /* what came before the run; NULL at first */
    sy_nodes names, values; /* of the current run of named entries */
    sy_nodes all_names;
    const sy_node *callee; /* NULL in a named tuple */
} keyword_list;

static void merge_run(sy_builder *builder, keyword_list *list, sy_position at) {
    const sy_node *run = sy_node_value(builder, at, builder->thread->engine->core.no_keywords);
    if (list->names.count)
        run = SY_CALL_BASE(builder, at, "named_tuple",
                           sy_core_val(builder, sy_core_constant_tuple(builder, at, list->names)),
                           sy_core_apply(builder, at, 0,
                                         sy_core_builtin(builder, at, SY_BUILTIN_TUPLE),
                                         list->values));
    if (!list->merged)
        list->merged = run;
    else if (list->names.count)
        list->merged = SY_CALL_BASE(builder, at, "merge_keywords", list->merged, run);
    list->names = list->values = (sy_nodes){0};
}

/* `entry` is `name = value`, `name`, `object.name`, `key => value` or `pairs...`. */
static void add_keyword(const sy_surroundings *context, keyword_list *list, const sy_node *entry) {
    sy_builder *builder = context->builder;
    sy_position at = entry->position;
    if (entry->kind == SY_NODE_SPLAT || sy_node_is_call(entry, "=>", 2)) {
        const sy_node *source =
            entry->kind == SY_NODE_SPLAT ? entry->children[0] : SY_NODE(builder, TUPLE, at, entry);
        source = sy_core_hold(builder, list->steps, sy_desugar(context, source));
        merge_run(builder, list, at);
        list->merged = SY_CALL_BASE(builder, at, "merge_keywords", list->merged, source);
        return;
    }
    const sy_node *name = entry->kind == SY_NODE_KEYWORD ? entry->children[0]
                          : entry->kind == SY_NODE_FIELD ? entry->children[1]
                                                         : entry;
    if (name->kind != SY_NODE_NAME) {
        if (entry->kind == SY_NODE_KEYWORD)
            sy_builder_reject(builder,
                              list->callee ? "invalid keyword argument name"
                                           : "invalid named tuple field name",
                              name);
        else
            sy_builder_reject(builder,
                              list->callee ? "invalid keyword argument syntax"
                                           : "invalid named tuple element",
                              entry);
        return;
    }
    for (uint32_t i = 0; i < list->all_names.count; i++) {
        if (list->all_names.items[i]->name != name->name) continue;
        if (list->callee)
            sy_builder_fail(builder, at, "keyword argument \"%s\" repeated in call to \"%s\"",
                            name->name->text, sy_builder_print(builder, list->callee));
        else
            sy_builder_fail(builder, at, "field name \"%s\" repeated in named tuple",
                            name->name->text);
    }
    const sy_node *value = entry->kind == SY_NODE_KEYWORD ? entry->children[1] : entry;
    if (value->kind == SY_NODE_SPLAT)
        sy_builder_fail(builder, value->position, "\"...\" expression cannot be used as %s value",
                        list->callee ? "keyword argument" : "named tuple field");
    sy_nodes_add(builder, &list->all_names, name);
    sy_nodes_add(builder, &list->names, sy_core_quote(builder, name));
    sy_nodes_add(builder, &list->values,
                 sy_core_hold(builder, list->steps, sy_desugar(context, value)));
}

bool sy_node_has_keywords(const sy_node *node) {
    for (uint32_t i = 0; i < node->count; i++)
        if (node->children[i]->kind == SY_NODE_KEYWORD) return true;
    return sy_node_parameters(node);
}

sy_call_parts sy_desugar_call_parts(const sy_surroundings *context, const sy_node *call,
                                    sy_desugarer *argument) {
    sy_builder *builder = context->builder;
    sy_call_parts parts = {.function = sy_desugar(context, call->children[0])};
    keyword_list list = {.steps = &parts.steps, .callee = call->children[0]};
    /* Keywords are passed first, so with any, each part is evaluated beforehand. */
    bool holds = sy_node_has_keywords(call);
    if (holds) parts.function = sy_core_share(builder, &parts.steps, parts.function);
    for (uint32_t i = 1; i < call->count; i++) {
        const sy_node *child = call->children[i];
        if (child->kind == SY_NODE_KEYWORD) {
            add_keyword(context, &list, child);
        } else if (child->kind == SY_NODE_PARAMETERS) {
            for (uint32_t j = 0; j < child->count; j++)
                add_keyword(context, &list, child->children[j]);
        } else {
            child = argument(context, child);
            sy_nodes_add(builder, &parts.positional,
                         holds ? sy_core_share(builder, &parts.steps, child) : child);
        }
    }
    if (!list.merged && !list.names.count) return parts;
    merge_run(builder, &list, call->position);
    parts.keywords = sy_core_hold(builder, &parts.steps, list.merged);
    parts.may_lack_keywords = list.all_names.count == 0;
    return parts;
}

static const sy_node *call_with_keywords(const sy_surroundings *context, sy_position at,
                                         const sy_call_parts *parts) {
    sy_builder *builder = context->builder;
    sy_nodes arguments = {0};
    sy_nodes_add(builder, &arguments, parts->keywords);
    sy_nodes_add(builder, &arguments, parts->function);
    sy_nodes_add_all(builder, &arguments, parts->positional);
    const sy_node *call = sy_apply_within(
        context, at, sy_node_value(builder, at, builder->thread->engine->core.keyword_call),
        arguments);
    if (!parts->may_lack_keywords) return call;
    const sy_node *is_empty = SY_CALL_BUILTIN(
        builder, at, IDENTICAL, SY_CALL_BUILTIN(builder, at, NFIELDS, parts->keywords),
        sy_core_integer(builder, at, 0));
    return SY_NODE(builder, IF, at, is_empty,
                   sy_apply_within(context, at, parts->function, parts->positional), call);
}

const sy_node *sy_desugar_literal_exponent(const sy_surroundings *context, const sy_node *call) {
    sy_builder *builder = context->builder;
    if (builder->source->is_prelude || call->count != 3 || !sy_node_is_name(call->children[0], "^"))
        return NULL;
    const sy_node *exponent = call->children[2];
    if (exponent->kind != SY_NODE_VALUE || exponent->value.type != builder->thread->known->int64 ||
        call->children[1]->kind == SY_NODE_SPLAT)
        return NULL;
    return sy_core_val(builder, exponent);
}

/* The calls that are syntax, though written as calls. NULL for any other. */
static const sy_node *desugar_special_call(const sy_surroundings *context, const sy_node *call) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    const sy_node *head = call->children[0];
    const sy_node *name = head->kind == SY_NODE_CURLY ? head->children[0] : head;
    if (context->structure && sy_node_is_name(name, "new")) return sy_desugar_new(context, call);
    if (sy_node_is_name(head, "ccall")) return sy_desugar_ccall(context, call);
    if (sy_node_is_call(call, "'", 1))
        return sy_apply_base(context, at, "adjoint", sy_desugar_arguments(context, call, 1));
    if ((sy_node_is_call(call, "<:", 1) || sy_node_is_call(call, ">:", 1)) &&
        sy_node_is_plain_list(call))
        return sy_builder_fail(builder, at, "`%sT` may stand only between a type's braces",
                               head->name->text);
    /* By now the engine may have handled another exception, so name the one meant. */
    if (context->caught && sy_node_is_call(call, "rethrow", 0))
        return sy_apply_within(context, at, head, SY_NODES(context->caught));
    const sy_node *exponent = sy_desugar_literal_exponent(context, call);
    if (!exponent) return NULL;
    return sy_apply_base(context, at, "literal_pow",
                         SY_NODES(head, sy_desugar(context, call->children[1]), exponent));
}

const sy_node *sy_desugar_call(const sy_surroundings *context, const sy_node *call) {
    const sy_node *special = desugar_special_call(context, call);
    if (special) return special;
    sy_call_parts parts = sy_desugar_call_parts(context, call, sy_desugar_argument);
    return sy_core_after(context->builder, parts.steps,
                         parts.keywords ? call_with_keywords(context, call->position, &parts)
                                        : sy_apply_within(context, call->position, parts.function,
                                                          parts.positional));
}

const sy_node *sy_desugar_tuple(const sy_surroundings *context, const sy_node *tuple) {
    sy_builder *builder = context->builder;
    sy_position at = tuple->position;
    if (!sy_node_has_keywords(tuple))
        return sy_core_apply(builder, at, 0, sy_core_builtin(builder, at, SY_BUILTIN_TUPLE),
                             sy_desugar_arguments(context, tuple, 0));
    if (tuple->count > 1 && sy_node_parameters(tuple))
        return sy_builder_fail(builder, at, "unexpected semicolon in tuple");
    const sy_node *entries =
        tuple->count == 1 && sy_node_parameters(tuple) ? tuple->children[0] : tuple;
    sy_nodes steps = {0};
    keyword_list list = {.steps = &steps};
    for (uint32_t i = 0; i < entries->count; i++)
        add_keyword(context, &list, entries->children[i]);
    merge_run(builder, &list, at);
    return sy_core_after(builder, steps, list.merged);
}

/* `a < b < c` is `a < b && b < c`, with `b` evaluated once and, as in Julia, before `a`. */
static const sy_node *desugar_chain(const sy_surroundings *context, const sy_node *chain,
                                    const sy_node *left, uint32_t next) {
    sy_builder *builder = context->builder;
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    const sy_node *name = sy_desugar(context, chain->children[next]);
    const sy_node *right = sy_desugar(context, chain->children[next + 1]);
    if (next + 2 == chain->count)
        return sy_apply_within(context, name->position, name, SY_NODES(left, right));
    sy_nodes steps = {0};
    right = sy_core_share(builder, &steps, right);
    const sy_node *test = sy_apply_within(context, name->position, name, SY_NODES(left, right));
    return sy_core_after(builder, steps,
                         SY_NODE(builder, AND, name->position, test,
                                 desugar_chain(context, chain, right, next + 2)));
}

const sy_node *sy_desugar_comparison(const sy_surroundings *context, const sy_node *chain) {
    return desugar_chain(context, chain, sy_desugar(context, chain->children[0]), 1);
}
