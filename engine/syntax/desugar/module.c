/* Desugars `module`, `import`, `using` and `export` into calls of the runtime's natives. */
#include "engine/syntax/desugar/desugar.h"
#include "engine/syntax/desugar/quotation.h"

/* Each statement of the body is lowered in its turn, in the new module. `__init__` follows. */
const sy_node *sy_desugar_module(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    sy_position at = node->position;
    if (!sy_require_top_level(context, node, "module")) return &sy_node_failed;
    sy_nodes steps = {0};
    const sy_node *body = node->children[1];
    const sy_node *module =
        sy_core_hold(builder, &steps,
                     SY_CALL_NATIVE(builder, at, "define_module", sy_core_module(builder, at),
                                    sy_core_quote(builder, node->children[0]),
                                    sy_core_bool(builder, at, node->flags & SY_NODE_BARE)));
    for (uint32_t i = 0; i < body->count; i++)
        sy_nodes_add(builder, &steps, sy_quotation_run(context, module, body->children[i]));
    return sy_core_after(builder, steps, SY_CALL_NATIVE(builder, at, "close_module", module));
}

/* The module that the first `length` names of a PATH lead to. */
static const sy_node *find_module(sy_builder *builder, const sy_node *path, uint32_t length) {
    sy_position at = path->position;
    sy_nodes arguments = {0};
    sy_nodes_add(builder, &arguments, sy_core_module(builder, at));
    sy_nodes_add(builder, &arguments, sy_core_integer(builder, at, path->number));
    for (uint32_t i = 0; i < length; i++)
        sy_nodes_add(builder, &arguments, sy_core_quote(builder, path->children[i]));
    return sy_core_apply(builder, at, 0, sy_core_native(builder, at, "find_module"), arguments);
}

static const sy_node *import_item(sy_builder *builder, const sy_node *statement,
                                  const sy_node *item) {
    sy_position at = item->position;
    const sy_node *from = statement->children[0];
    const sy_node *path = item->kind == SY_NODE_RENAME ? item->children[0] : item;
    const sy_node *name = path->children[path->count - 1];
    const sy_node *alias = item->kind == SY_NODE_RENAME ? item->children[1] : name;
    bool is_using = statement->kind == SY_NODE_USING;
    if (name->kind != SY_NODE_NAME || alias->kind != SY_NODE_NAME)
        return sy_builder_fail(builder, at, "expected a name");
    if ((*name->name->text == '@') != (*alias->name->text == '@'))
        return sy_builder_fail(builder, at, "cannot rename %s to %s: only a macro's name has `@`",
                               name->name->text, alias->name->text);
    if (from->kind == SY_NODE_ABSENT && is_using) {
        if (item != path) return sy_builder_fail(builder, at, "`using` cannot rename a module");
        return SY_CALL_NATIVE(builder, at, "using", sy_core_module(builder, at),
                              find_module(builder, path, path->count));
    }
    if (from->kind != SY_NODE_ABSENT) {
        sy_nodes names = {0};
        sy_nodes_add_children(builder, &names, from, 0);
        sy_nodes_add_children(builder, &names, path, 0);
        path = sy_node_make(builder, from, names.items, names.count);
        if (builder->failed) return path;
    }
    /* `import A` takes A from itself, since a module binds its own name. */
    uint32_t length = path->count == 1 && path->number == 0 ? 1 : path->count - 1;
    return SY_CALL_NATIVE(builder, at, "import", sy_core_module(builder, at),
                          find_module(builder, path, length), sy_core_quote(builder, name),
                          sy_core_quote(builder, alias), sy_core_bool(builder, at, !is_using));
}

const sy_node *sy_desugar_import(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    if (!sy_require_top_level(context, node, node->kind == SY_NODE_USING ? "using" : "import"))
        return &sy_node_failed;
    sy_nodes steps = {0};
    for (uint32_t i = 1; i < node->count; i++)
        sy_nodes_add(builder, &steps, import_item(builder, node, node->children[i]));
    return sy_core_after(builder, steps, sy_core_nothing(builder, node->position));
}

const sy_node *sy_desugar_export(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    sy_position at = node->position;
    if (!sy_require_top_level(context, node, "export")) return &sy_node_failed;
    sy_nodes arguments = {0};
    sy_nodes_add(builder, &arguments, sy_core_module(builder, at));
    for (uint32_t i = 0; i < node->count; i++)
        sy_nodes_add(builder, &arguments, sy_core_quote(builder, node->children[i]));
    return sy_core_apply(builder, at, 0, sy_core_native(builder, at, "export"), arguments);
}
