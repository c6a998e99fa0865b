/* Chooses the desugaring of each kind of node, and does that of the simple ones. */
#include "engine/syntax/desugar/desugar.h"

#include "engine/syntax/desugar/macro.h"

const sy_node *sy_apply_within(const sy_surroundings *context, sy_position at,
                               const sy_node *function, sy_nodes arguments) {
    return sy_core_apply(context->builder, at, context->call_flags, function, arguments);
}

const sy_node *sy_apply_base(const sy_surroundings *context, sy_position at, const char *name,
                             sy_nodes arguments) {
    return sy_apply_within(context, at, sy_node_base(context->builder, at, name), arguments);
}

bool sy_require_top_level(const sy_surroundings *context, const sy_node *node, const char *what) {
    if (context->function)
        sy_builder_fail(context->builder, node->position, "\"%s\" expression not at top level",
                        what);
    return !context->function;
}

sy_nodes sy_desugar_arguments(const sy_surroundings *context, const sy_node *node, uint32_t first) {
    sy_nodes arguments = {0};
    for (uint32_t i = first; i < node->count; i++)
        sy_nodes_add(context->builder, &arguments, sy_desugar_argument(context, node->children[i]));
    return arguments;
}

static const sy_node *desugar_child(void *context, const sy_node *node) {
    return sy_desugar(context, node);
}

static const sy_node *desugar_name(const sy_surroundings *context, const sy_node *name) {
    sy_builder *builder = context->builder;
    sy_position at = name->position;
    if (name->flags & SY_NODE_DOTTED)
        return SY_CALL_BASE(builder, at, "BroadcastFunction", sy_node_undotted(builder, name));
    if (sy_node_is_placeholder(name))
        return sy_builder_fail(builder, at, "`%s` may be assigned, but not read", name->name->text);
    bool is_end = sy_node_is_name(name, "end");
    if (!context->indexed || (!is_end && !sy_node_is_name(name, "begin"))) return name;
    return sy_apply_base(context, at, is_end ? "lastindex" : "firstindex",
                         context->dimension ? SY_NODES(context->indexed, context->dimension)
                                            : SY_NODES(context->indexed));
}

/* Expansion leaves only the quotations of names and literals. */
static const sy_node *desugar_quote(const sy_surroundings *context, const sy_node *quote) {
    const sy_node *quoted = quote->children[0];
    return quoted->kind == SY_NODE_VALUE ? quoted : sy_core_quote(context->builder, quoted);
}

const sy_node *sy_desugar_property(const sy_surroundings *context, const sy_node *field) {
    const sy_node *name = field->children[1];
    if (name->kind >= SY_NODE_BRACES && name->kind <= SY_NODE_COMPREHENSION)
        return sy_builder_reject(context->builder, "invalid syntax", field);
    return name->kind == SY_NODE_NAME ? sy_core_quote(context->builder, name)
                                      : sy_desugar(context, name);
}

static const sy_node *desugar_assertion(const sy_surroundings *context, const sy_node *node) {
    if (node->children[0]->kind == SY_NODE_ABSENT)
        return sy_builder_fail(context->builder, node->position,
                               "`::` needs a value before it, except in a signature");
    const sy_node *value = sy_desugar(context, node->children[0]);
    return SY_CALL_BUILTIN(context->builder, node->position, TYPEASSERT, value,
                           sy_desugar(context, node->children[1]));
}

static const sy_node *misplaced(const sy_surroundings *context, const sy_node *node,
                                const char *what) {
    return sy_builder_fail(context->builder, node->position, "%s", what);
}

const sy_node *sy_desugar(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    sy_position at = node->position;
    if (sy_node_is_broadcast(node)) return sy_desugar_broadcast(context, node);
    switch (node->kind) {
    case SY_NODE_NAME: return desugar_name(context, node);
    case SY_NODE_QUOTE: return desugar_quote(context, node);
    case SY_NODE_STRING:
        return sy_apply_base(context, at, "string", sy_desugar_arguments(context, node, 0));
    case SY_NODE_CALL: return sy_desugar_call(context, node);
    case SY_NODE_COMPARISON: return sy_desugar_comparison(context, node);
    case SY_NODE_FIELD:
        return sy_apply_base(
            context, at, "getproperty",
            SY_NODES(sy_desugar(context, node->children[0]), sy_desugar_property(context, node)));
    case SY_NODE_INDEX: return sy_desugar_index(context, node, "getindex");
    case SY_NODE_CURLY: return sy_desugar_curly(context, node);
    case SY_NODE_DECLARE: return desugar_assertion(context, node);
    case SY_NODE_WHERE: return sy_desugar_where(context, node);
    case SY_NODE_MACRO: return sy_macro_expand(context, node);
    case SY_NODE_TUPLE: return sy_desugar_tuple(context, node);
    case SY_NODE_VECTOR:
    case SY_NODE_CONCATENATION:
    case SY_NODE_COMPREHENSION:
    case SY_NODE_TYPED_ARRAY: return sy_desugar_array(context, node);
    case SY_NODE_GENERATOR: return sy_desugar_generator(context, node);
    case SY_NODE_ASSIGN: return sy_desugar_assignment(context, node);
    case SY_NODE_UPDATE: return sy_desugar_update(context, node);
    case SY_NODE_CONST:
    case SY_NODE_GLOBAL:
    case SY_NODE_LOCAL: return sy_desugar_declaration(context, node);
    case SY_NODE_FORM: return sy_desugar_form(context, node);
    case SY_NODE_BLOCK: return sy_desugar_block(context, node);
    case SY_NODE_AND:
    case SY_NODE_OR:
    case SY_NODE_IF: return sy_node_map(builder, node, desugar_child, (void *)context);
    case SY_NODE_WHILE: return sy_desugar_while(context, node);
    case SY_NODE_FOR: return sy_desugar_for(context, node);
    case SY_NODE_LET: return sy_desugar_let(context, node);
    case SY_NODE_TRY: return sy_desugar_try(context, node);
    case SY_NODE_RETURN: return sy_desugar_return(context, node);
    case SY_NODE_BREAK:
    case SY_NODE_CONTINUE: return sy_desugar_exit(context, node);
    case SY_NODE_FUNCTION:
    case SY_NODE_LAMBDA: return sy_desugar_function(context, node);
    case SY_NODE_STRUCT:
    case SY_NODE_ABSTRACT:
    case SY_NODE_PRIMITIVE: return sy_desugar_type_definition(context, node);
    case SY_NODE_MODULE: return sy_desugar_module(context, node);
    case SY_NODE_IMPORT:
    case SY_NODE_USING: return sy_desugar_import(context, node);
    case SY_NODE_EXPORT: return sy_desugar_export(context, node);
    case SY_NODE_HOLE: return misplaced(context, node, "\"$\" expression outside quote");
    case SY_NODE_SPLAT: return misplaced(context, node, "\"...\" expression outside call");
    case SY_NODE_KEYWORD: return misplaced(context, node, "a keyword argument cannot stand here");
    case SY_NODE_PARAMETERS: return misplaced(context, node, "`;` cannot stand here");
    case SY_NODE_BRACES: return misplaced(context, node, "`{` must follow a type or `where`");
    default: return node;
    }
}
