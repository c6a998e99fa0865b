/*
 * Translates the making of closures.
 *
 * A closure is an object of a type declared for it here, with a field and a type
 * parameter for each variable that it captures. A captured static parameter T
 * is the field `Val{T}()`, so that the closure's methods find T by dispatch and
 * have it as a static parameter of their own.
 */
#include <stdio.h>

#include "engine/object/module.h"
#include "engine/syntax/lower/translate.h"

/* A made-up variable's field is named by its number. */
static sy_any field_name(sy_builder *builder, const sy_variable *variable, uint32_t number) {
    if (variable && variable->name->length) return sy_any_symbol(builder->thread, variable->name);
    char text[16];
    size_t length = (size_t)snprintf(text, sizeof text, "#%u", number);
    return sy_any_symbol(builder->thread, sy_builder_symbol(builder, text, length));
}

/* The closure's type without parameters, declared on first use. NULL on failure. */
static const sy_type *closure_type(sy_builder *builder, sy_closure *closure) {
    if (closure->type) return closure->type;
    sy_thread *thread = builder->thread;
    sy_any *arguments =
        sy_builder_allocate(builder, (closure->fields.count + 3) * sizeof *arguments);
    if (!arguments) return NULL;
    uint32_t count = 0;
    arguments[count++] = sy_module_value(thread, builder->module);
    arguments[count++] = sy_any_symbol(thread, closure->name);
    if (closure->extended) arguments[count++] = field_name(builder, NULL, 0);
    for (uint32_t i = 0; i < closure->fields.count; i++)
        arguments[count++] = field_name(builder, closure->fields.items[i], i + 1);
    if (builder->failed) return NULL;
    sy_any type =
        sy_builtin_call(thread, sy_builtin_find(thread, "declare_closure"), arguments, count);
    builder->failed = !type.type;
    closure->type = type.as_type;
    return closure->type;
}

sy_operand sy_translate_closure_type(sy_translator *translator, const sy_node *node,
                                     sy_destination to) {
    sy_builder *builder = translator->builder;
    return sy_translate(translator,
                        sy_core_type(builder, node->position, closure_type(builder, node->closure)),
                        to);
}

/* What a closure keeps of a variable: its value or, if it has one, its box. */
static sy_operand translate_field(sy_translator *translator, sy_variable *variable,
                                  sy_position at) {
    sy_builder *builder = translator->builder;
    if (!variable->is_static) return variable->slot;
    sy_node model = {.kind = SY_NODE_VARIABLE, .position = at, .variable = variable};
    return sy_translate(translator, sy_core_val(builder, sy_node_make(builder, &model, NULL, 0)),
                        SY_ANYWHERE);
}

sy_operand sy_translate_closure(sy_translator *translator, const sy_node *node, sy_destination to) {
    const sy_closure *closure = node->closure;
    sy_position at = node->position;
    uint32_t first = 1 + (closure->extended != NULL), count = first + closure->fields.count;
    sy_operand *values =
        sy_builder_allocate(translator->builder, 2 * (size_t)count * sizeof *values);
    if (!values) return 0;
    sy_operand *types = values + count;
    if (closure->extended) values[1] = sy_translate(translator, closure->extended, SY_ANYWHERE);
    for (uint32_t i = first; i < count; i++)
        values[i] = translate_field(translator, closure->fields.items[i - first], at);
    types[0] = sy_translate_closure_type(translator, node, SY_ANYWHERE);
    for (uint32_t i = 1; i < count; i++) {
        /* So a captured type stays known to the closure's methods. */
        const sy_node *function = sy_node_base(translator->builder, at, "Typeof");
        sy_operands call = SY_OPERANDS(sy_translate(translator, function, SY_ANYWHERE), values[i]);
        types[i] = sy_translate_statement(
            translator, (sy_statement){.opcode = SY_OP_CALL, .position = at}, call, SY_ANYWHERE);
    }
    values[0] = count == 1 ? types[0]
                           : sy_translate_builtin(translator, at, SY_BUILTIN_APPLY_TYPE,
                                                  (sy_operands){types, count}, SY_ANYWHERE);
    return sy_translate_builtin(translator, at, SY_BUILTIN_NEW, (sy_operands){values, count}, to);
}

const sy_node *sy_closure_callee_type(sy_builder *builder, sy_closure *closure, sy_position at,
                                      sy_nodes *variables) {
    const sy_type *wrapper = closure_type(builder, closure);
    if (!wrapper) return &sy_node_failed;
    const sy_family *family = sy_types_unwrap(wrapper)->data.family;
    uint32_t first = closure->extended != NULL;
    sy_nodes parts = {0}, free_variables = {0};
    sy_nodes_add(builder, &parts, sy_core_type(builder, at, wrapper));
    for (uint32_t i = 0; i < family->parameter_count; i++) {
        const sy_variable *field = i >= first ? closure->fields.items[i - first] : NULL;
        bool is_static = field && field->is_static;
        const sy_node *variable = sy_core_type(
            builder, at, is_static ? sy_variable_stand_in(builder, field) : family->parameters[i]);
        sy_nodes_add(builder, is_static ? variables : &free_variables, variable);
        sy_nodes_add(builder, &parts, is_static ? sy_core_val_type(builder, variable) : variable);
    }
    if (variables->count == 0) return sy_core_type(builder, at, wrapper);
    const sy_node *type =
        sy_core_apply(builder, at, 0, sy_core_builtin(builder, at, SY_BUILTIN_APPLY_TYPE), parts);
    for (uint32_t i = free_variables.count; i-- > 0;)
        type = SY_CALL_NATIVE(builder, at, "where", free_variables.items[i], type);
    return type;
}
