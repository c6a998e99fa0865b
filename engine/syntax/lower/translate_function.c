/*
 * Translates codes and method definitions.
 *
 * A closure's method reads what it captures from its callee. A global method has
 * no such object: its codes start with an empty constant for each variable that
 * it captures, and a copy with those filled in is defined.
 */
#include <string.h>

#include "engine/object/definition.h"
#include "engine/syntax/lower/translate.h"

static uint32_t field_index(const sy_closure *closure, const sy_variable *variable) {
    uint32_t index = 0;
    while (closure->fields.items[index] != variable)
        index++;
    return index;
}

/* The variables of the inputs, with the captured static parameters before the routine's own. */
static void assign_inputs(sy_translator *translator, const sy_routine *routine, sy_code *header) {
    uint32_t own_statics = routine->inputs.count - header->static_count;
    for (uint32_t i = 0; i < own_statics; i++)
        routine->inputs.items[i]->slot =
            sy_assembler_variable(&translator->assembler, routine->inputs.items[i]->name);
    for (uint32_t i = 0; routine->closure && i < routine->closure->fields.count; i++) {
        const sy_variable *field = routine->closure->fields.items[i];
        if (!field->is_static) continue;
        sy_operand slot = sy_assembler_variable(&translator->assembler, field->name);
        header->static_count++;
        for (uint32_t j = 0; j < routine->captured.count; j++)
            if (routine->captured.items[j]->origin == field)
                routine->captured.items[j]->slot = slot;
    }
    for (uint32_t i = own_statics; i < routine->inputs.count; i++)
        routine->inputs.items[i]->slot =
            sy_assembler_variable(&translator->assembler, routine->inputs.items[i]->name);
}

static void load_captures(sy_translator *translator, const sy_routine *routine, sy_position at) {
    const sy_closure *closure = routine->closure;
    const sy_operand callee = 0;
    for (uint32_t i = 0; closure->is_global && i < closure->fields.count; i++)
        sy_assembler_constant(&translator->assembler, SY_NO_VALUE);
    for (uint32_t i = 0; i < routine->captured.count; i++) {
        sy_variable *variable = routine->captured.items[i];
        if (variable->is_static) continue;
        if (closure->knows_itself && variable->origin == closure->variable) {
            variable->slot = callee;
            continue;
        }
        uint32_t index = field_index(closure, variable->origin);
        variable->slot = sy_assembler_variable(&translator->assembler, variable->name);
        if (closure->is_global)
            sy_translate_move(translator, at, ~(sy_operand)index, variable->slot);
        else
            sy_translate_builtin(
                translator, at, SY_BUILTIN_GETFIELD,
                SY_OPERANDS(callee, sy_translate_integer(translator,
                                                         index + 1 + (closure->extended != NULL))),
                variable->slot);
    }
}

/* NULL for an ABSENT node, and on failure. */
static const sy_code *translate_code(sy_builder *builder, const sy_node *node,
                                     sy_operand *temporaries) {
    if (node->kind != SY_NODE_CODE) return NULL;
    const sy_routine *routine = node->routine;
    sy_translator translator = {
        .assembler.builder = builder, .builder = builder, .temporaries = temporaries};
    sy_code header = *routine->header;
    assign_inputs(&translator, routine, &header);
    if (routine->closure) load_captures(&translator, routine, header.position);
    const sy_node *scope = node->children[0];
    if (scope->has_label) {
        sy_translate_open_scope(&translator, scope);
        sy_translate_with_labels(&translator, scope->children[0]);
    } else {
        sy_translate(&translator, scope, SY_RETURNED);
    }
    return sy_assembler_finish(&translator.assembler, &header);
}

const sy_code *sy_translate_top_level(sy_builder *builder, const sy_node *code) {
    sy_operand *temporaries =
        sy_builder_allocate(builder, builder->temporary_count * sizeof *temporaries);
    return temporaries ? translate_code(builder, code, temporaries) : NULL;
}

/* Room for a copy of `model`, whose codes the caller sets. NULL on failure. */
static sy_definition *copy_definition(sy_thread *thread, const sy_definition *model,
                                      const sy_code ***defaults, sy_keyword **keywords) {
    /* An empty array at its very end would keep the next block alive. */
    sy_definition *copy =
        sy_heap_allocate(thread, sizeof *copy + model->optional_count * sizeof **defaults +
                                     model->keyword_count * sizeof **keywords + 1);
    if (!copy) return NULL;
    *copy = *model;
    copy->defaults = *defaults = (const sy_code **)(copy + 1);
    copy->keywords = *keywords = (sy_keyword *)(*defaults + model->optional_count);
    memcpy(*keywords, model->keywords, model->keyword_count * sizeof **keywords);
    return copy;
}

static const sy_definition *translate_codes(sy_translator *translator, const sy_node *node) {
    sy_builder *builder = translator->builder;
    const sy_node *const *codes = node->children[SY_METHOD_CODES]->children;
    const sy_code **defaults;
    sy_keyword *keywords;
    sy_definition *definition =
        copy_definition(builder->thread, node->definition, &defaults, &keywords);
    if (!definition) {
        builder->failed = true;
        return NULL;
    }
    definition->code = translate_code(builder, *codes++, translator->temporaries);
    for (uint32_t i = 0; i < definition->optional_count; i++)
        defaults[i] = translate_code(builder, *codes++, translator->temporaries);
    for (uint32_t i = 0; i < definition->keyword_count; i++)
        keywords[i].fill = translate_code(builder, *codes++, translator->temporaries);
    return definition;
}

/* Replaces `*code`, unless it is NULL, with a copy whose first constants are `values`. */
static bool embed_in_code(sy_thread *thread, const sy_code **code, const sy_any *values,
                          uint32_t count) {
    if (!*code) return true;
    size_t size = (*code)->constant_count * sizeof *values;
    sy_code *copy = sy_heap_allocate(thread, sizeof *copy + size);
    if (!copy) return false;
    *copy = **code;
    copy->constants = memcpy(copy + 1, (*code)->constants, size);
    memcpy(copy + 1, values, count * sizeof *values);
    *code = copy;
    return true;
}

/* (definition, captured...) -> a definition whose codes hold what they capture */
static sy_any embed_captures(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    const sy_definition *model = arguments[0].pointer;
    const sy_code **defaults;
    sy_keyword *keywords;
    sy_definition *copy = copy_definition(thread, model, &defaults, &keywords);
    bool succeeded = copy && embed_in_code(thread, &copy->code, arguments + 1, count - 1);
    for (uint32_t i = 0; succeeded && i < model->optional_count; i++) {
        defaults[i] = model->defaults[i];
        succeeded = embed_in_code(thread, &defaults[i], arguments + 1, count - 1);
    }
    for (uint32_t i = 0; succeeded && i < model->keyword_count; i++)
        succeeded = embed_in_code(thread, &keywords[i].fill, arguments + 1, count - 1);
    return succeeded ? (sy_any){.type = arguments[0].type, .pointer = copy} : SY_NO_VALUE;
}

static const sy_builtin embed_captures_native =
    SY_NATIVE("embed_captures", embed_captures, 2, SY_MANY, false);

static sy_operand translate_embedding(sy_translator *translator, const sy_closure *closure,
                                      sy_position at, sy_operand definition) {
    sy_builder *builder = translator->builder;
    uint32_t count = closure->fields.count + 2;
    sy_operand *operands = sy_builder_allocate(builder, count * sizeof *operands);
    if (!operands) return 0;
    operands[0] = sy_assembler_constant(&translator->assembler,
                                        sy_builtin_value(builder->thread, &embed_captures_native));
    operands[1] = definition;
    for (uint32_t i = 2; i < count; i++)
        operands[i] = closure->fields.items[i - 2]->slot;
    return sy_translate_statement(translator, (sy_statement){.opcode = SY_OP_CALL, .position = at},
                                  (sy_operands){operands, count}, SY_ANYWHERE);
}

sy_operand sy_translate_definition(sy_translator *translator, const sy_node *node,
                                   sy_destination to) {
    sy_builder *builder = translator->builder;
    sy_position at = node->position;
    sy_closure *closure = node->children[SY_METHOD_CODES]->children[0]->routine->closure;
    sy_nodes parts = {0};
    const sy_node *callee_type = closure->is_global
                                     ? node->children[SY_METHOD_CALLEE_TYPE]
                                     : sy_closure_callee_type(builder, closure, at, &parts);
    sy_nodes_add_children(builder, &parts, node->children[SY_METHOD_VARIABLES], 0);
    sy_nodes_add(builder, &parts, callee_type);
    sy_nodes_add_children(builder, &parts, node->children[SY_METHOD_TYPES], 0);

    sy_operand *operands = sy_builder_allocate(builder, (parts.count + 2) * sizeof *operands);
    if (!operands) return 0;
    for (uint32_t i = 0; i < parts.count; i++)
        operands[i + 2] = sy_translate(translator, parts.items[i], SY_ANYWHERE);
    operands[0] =
        sy_translate(translator, sy_core_native(builder, at, "define_method"), SY_ANYWHERE);
    operands[1] = sy_translate(
        translator, sy_core_opaque(builder, at, translate_codes(translator, node)), SY_ANYWHERE);
    if (closure->is_global && closure->fields.count)
        operands[1] = translate_embedding(translator, closure, at, operands[1]);
    return sy_translate_statement(translator, (sy_statement){.opcode = SY_OP_CALL, .position = at},
                                  (sy_operands){operands, parts.count + 2}, to);
}
