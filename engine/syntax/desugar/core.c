/* Constants, calls and temporaries in the core forms. */
#include "engine/syntax/desugar/core.h"

#include <string.h>

#include "engine/heap/engine.h"
#include "engine/object/module.h"

const sy_node *sy_core_nothing(sy_builder *builder, sy_position at) {
    return sy_node_value(builder, at, sy_any_nothing(builder->thread));
}

const sy_node *sy_core_bool(sy_builder *builder, sy_position at, bool value) {
    return sy_node_value(builder, at, sy_any_bool(builder->thread, value));
}

const sy_node *sy_core_integer(sy_builder *builder, sy_position at, int64_t value) {
    return sy_node_value(builder, at, sy_any_integer(builder->thread, value));
}

const sy_node *sy_core_string(sy_builder *builder, sy_position at, const char *text) {
    if (builder->failed) return &sy_node_failed;
    return sy_node_value(builder, at, sy_any_string(builder->thread, text, strlen(text)));
}

const sy_node *sy_core_type(sy_builder *builder, sy_position at, const sy_type *type) {
    if (builder->failed) return &sy_node_failed;
    sy_thread *thread = builder->thread;
    return sy_node_value(builder, at,
                         type ? sy_any_from_type(thread, type) : sy_throw_fault(thread));
}

const sy_node *sy_core_module(sy_builder *builder, sy_position at) {
    return sy_node_value(builder, at, sy_module_value(builder->thread, builder->module));
}

const sy_node *sy_core_home(sy_builder *builder, const sy_node *name) {
    return sy_node_value(builder, name->position,
                         sy_module_value(builder->thread, sy_node_home(builder, name)));
}

const sy_node *sy_core_opaque(sy_builder *builder, sy_position at, const void *pointer) {
    sy_any value = {.type = builder->thread->engine->core.opaque, .pointer = (void *)pointer};
    return sy_node_value(builder, at, value);
}

const sy_node *sy_core_quote(sy_builder *builder, const sy_node *name) {
    if (name->kind != SY_NODE_NAME || (name->flags & SY_NODE_HIDDEN))
        return sy_builder_fail(builder, name->position, "expected a name");
    return sy_node_value(builder, name->position, sy_any_symbol(builder->thread, name->name));
}

const sy_node *sy_core_constant_tuple(sy_builder *builder, sy_position at, sy_nodes values) {
    sy_any *elements = sy_builder_allocate(builder, values.count * sizeof *elements);
    if (!elements) return &sy_node_failed;
    for (uint32_t i = 0; i < values.count; i++)
        elements[i] = values.items[i]->value;
    return sy_node_value(builder, at, sy_any_tuple(builder->thread, elements, values.count));
}

const sy_node *sy_core_builtin(sy_builder *builder, sy_position at, sy_builtin_id id) {
    return sy_node_value(builder, at,
                         sy_builtin_value(builder->thread, sy_builtin_get(builder->thread, id)));
}

const sy_node *sy_core_native(sy_builder *builder, sy_position at, const char *name) {
    const sy_builtin *native = sy_builtin_find(builder->thread, name);
    if (!native) return sy_builder_fail(builder, at, "there is no builtin `__%s`", name);
    return sy_node_value(builder, at, sy_builtin_value(builder->thread, native));
}

const sy_node *sy_core_numbered(sy_builder *builder, sy_node_kind kind, sy_position at,
                                uint32_t number, sy_nodes children) {
    sy_node model = {.kind = kind, .position = at, .number = number};
    return sy_node_make(builder, &model, children.items, children.count);
}

const sy_node *sy_core_apply(sy_builder *builder, sy_position at, unsigned flags,
                             const sy_node *function, sy_nodes arguments) {
    const sy_node *few[8] = {function}, **parts = few;
    if (arguments.count >= sizeof few / sizeof *few) {
        parts = sy_builder_allocate(builder, (arguments.count + (size_t)1) * sizeof *parts);
        if (!parts) return &sy_node_failed;
        parts[0] = function;
    }
    for (uint32_t i = 0; i < arguments.count; i++)
        parts[i + 1] = arguments.items[i];
    return sy_core_numbered(builder, SY_NODE_APPLY, at, flags,
                            (sy_nodes){parts, arguments.count + 1});
}

const sy_node *sy_core_val_type(sy_builder *builder, const sy_node *parameter) {
    sy_position at = parameter->position;
    return SY_CALL_BUILTIN(builder, at, APPLY_TYPE, sy_node_base(builder, at, "Val"), parameter);
}

const sy_node *sy_core_val(sy_builder *builder, const sy_node *parameter) {
    return SY_CALL_BUILTIN(builder, parameter->position, NEW, sy_core_val_type(builder, parameter));
}

const sy_node *sy_core_field(sy_builder *builder, const sy_node *object, int64_t number) {
    sy_position at = object->position;
    return SY_CALL_BUILTIN(builder, at, GETFIELD, object, sy_core_integer(builder, at, number));
}

const sy_node *sy_core_temporary(sy_builder *builder, sy_position at) {
    return sy_core_numbered(builder, SY_NODE_TEMPORARY, at, builder->temporary_count++,
                            (sy_nodes){0});
}

/* Names are compared by address, so an empty symbol that is not interned equals no other. */
const sy_node *sy_core_hidden(sy_builder *builder, sy_position at) {
    sy_node model = {.kind = SY_NODE_NAME, .flags = SY_NODE_HIDDEN, .position = at};
    model.name = sy_builder_allocate(builder, sizeof(sy_symbol) + 1);
    return sy_node_make(builder, &model, NULL, 0);
}

const sy_node *sy_core_hold(sy_builder *builder, sy_nodes *steps, const sy_node *value) {
    if (value->kind == SY_NODE_VALUE || value->kind == SY_NODE_TEMPORARY) return value;
    if (value->kind == SY_NODE_SPLAT)
        return SY_NODE(builder, SPLAT, value->position,
                       sy_core_hold(builder, steps, value->children[0]));
    const sy_node *temporary = sy_core_temporary(builder, value->position);
    sy_nodes_add(builder, steps, SY_NODE(builder, ASSIGN, value->position, temporary, value));
    return temporary;
}

const sy_node *sy_core_share(sy_builder *builder, sy_nodes *steps, const sy_node *value) {
    return value->kind == SY_NODE_NAME ? value : sy_core_hold(builder, steps, value);
}

const sy_node *sy_core_after(sy_builder *builder, sy_nodes steps, const sy_node *result) {
    if (steps.count == 0) return result;
    sy_nodes_add(builder, &steps, result);
    return sy_node_of(builder, SY_NODE_BLOCK, result->position, steps);
}

const sy_node *sy_core_convert(sy_builder *builder, const sy_node *type, const sy_node *value) {
    sy_position at = value->position;
    sy_nodes steps = {0};
    value = sy_core_share(builder, &steps, value);
    type = sy_core_hold(builder, &steps, type);
    const sy_node *converted =
        SY_NODE(builder, IF, at, SY_CALL_BUILTIN(builder, at, ISA, value, type), value,
                SY_CALL_BASE(builder, at, "convert", type, value));
    return sy_core_after(builder, steps, SY_CALL_BUILTIN(builder, at, TYPEASSERT, converted, type));
}
