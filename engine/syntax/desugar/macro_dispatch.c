/* The macros of the dispatch rules. */
#include "engine/heap/engine.h"
#include "engine/syntax/desugar/macro.h"

/* @dispatch rule name, and @extend name */
SY_EXPANDER(expand_new_function) {
    sy_builder *builder = context->builder;
    const sy_node *name = call->children[call->count - 1];
    if (name->kind != SY_NODE_NAME)
        return sy_builder_fail(builder, name->position, "@%s needs a function's name", macro->name);
    const sy_node *rule =
        call->count == 2 ? sy_core_quote(builder, call->children[0]) : &sy_node_absent;
    return sy_node_with_flags(builder, SY_NODE(builder, NEW_FUNCTION, call->position, name, rule),
                              macro->flags);
}

/* @protocol Name, with `<: Super` or `<: (Supers...)` */
SY_EXPANDER(expand_protocol) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    if (!sy_require_top_level(context, call, "@protocol")) return &sy_node_failed;
    const sy_node *head = call->children[0];
    bool has_supers = sy_node_is_call(head, "<:", 2);
    sy_nodes arguments = {0};
    sy_nodes_add(builder, &arguments, sy_core_module(builder, at));
    sy_nodes_add(builder, &arguments,
                 sy_core_quote(builder, has_supers ? head->children[1] : head));
    if (has_supers && head->children[2]->kind == SY_NODE_TUPLE)
        sy_nodes_add_all(builder, &arguments, sy_desugar_arguments(context, head->children[2], 0));
    else if (has_supers)
        sy_nodes_add(builder, &arguments, sy_desugar(context, head->children[2]));
    return sy_core_apply(builder, at, 0, sy_core_native(builder, at, "define_protocol"), arguments);
}

SY_EXPANDER(expand_implements) {
    sy_builder *builder = context->builder;
    return sy_core_apply(builder, call->position, 0,
                         sy_core_native(builder, call->position, "implement"),
                         sy_desugar_arguments(context, call, 0));
}

enum { MARKS_DEFAULT = 1, MARKS_PROTO };

SY_EXPANDER(expand_marked_method) {
    const sy_node *definition = sy_node_definition(call);
    if (!definition || definition->kind != SY_NODE_FUNCTION)
        return sy_builder_fail(context->builder, call->position, "@%s needs a method definition",
                               macro->name);
    sy_surroundings inner = *context;
    inner.decorations.is_default |= macro->flags == MARKS_DEFAULT;
    inner.decorations.is_proto |= macro->flags == MARKS_PROTO;
    return sy_desugar(&inner, call->children[0]);
}

/* @next_method and @has_next_method, which read the method's hidden static parameter. */
SY_EXPANDER(expand_delegation) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    sy_enclosing_function *function = context->function;
    if (!function || !function->may_delegate)
        return sy_builder_fail(builder, at,
                               "@%s may stand only in a named method's own body, not in a closure",
                               macro->name);
    if (!function->chain) function->chain = sy_core_hidden(builder, at);
    if (call->count == 0) return SY_CALL_BASE(builder, at, macro->name, function->chain);

    sy_nodes written = {0}, arguments = {0};
    for (uint32_t i = 0; i < call->count; i++)
        sy_nodes_add(builder, &written, sy_node_as_keyword(builder, call->children[i]));
    sy_call_parts parts = sy_desugar_call_parts(
        context, sy_node_call_base(builder, at, "next_method_with", written), sy_desugar_argument);
    if (!parts.keywords)
        parts.keywords = sy_node_value(builder, at, builder->thread->engine->core.no_keywords);
    sy_nodes_add_all(builder, &arguments, SY_NODES(function->chain, parts.keywords));
    sy_nodes_add_all(builder, &arguments, parts.positional);
    return sy_core_after(builder, parts.steps,
                         sy_core_apply(builder, at, 0, parts.function, arguments));
}

const sy_macro sy_dispatch_macros[] = {
    {"dispatch", 2, 2, expand_new_function, false, 0},
    {"extend", 1, 1, expand_new_function, false, SY_NODE_EXTENDS},
    {"protocol", 1, 1, expand_protocol, false, 0},
    {"implements", 2, SY_MANY, expand_implements, false, 0},
    {"default", 1, 1, expand_marked_method, false, MARKS_DEFAULT},
    {"proto", 1, 1, expand_marked_method, false, MARKS_PROTO},
    {"next_method", 0, SY_MANY, expand_delegation, false, 0},
    {"has_next_method", 0, 0, expand_delegation, false, 0},
    {0},
};
