/*
 * Optional parameters under the julia rule: `f(a, b = 1)` also defines
 * `f(a) = f(a, 1)`, which dispatches again.
 */
#include <string.h>

#include "engine/dispatch/rule/code_builder.h"
#include "engine/dispatch/rule/rules.h"
#include "engine/dispatch/table/declaration.h"

static bool reads_variable(const sy_code *code, uint32_t variable) {
    for (uint32_t i = 0; i < code->statement_count; i++)
        for (uint32_t k = 0; k < code->statements[i].operand_count; k++)
            if (code->statements[i].operands[k] == (sy_operand)variable) return true;
    return false;
}

/* As in Julia, defaults are supplied all at once unless one of them uses another. */
static uint32_t supplied_count(const sy_declaration *whole, uint32_t count) {
    for (uint32_t later = count + 1; later < whole->positional_count; later++)
        for (uint32_t used = count; used < later; used++)
            if (reads_variable(whole->definition->defaults[later - whole->required_count], used))
                return count + 1;
    return whole->positional_count;
}

static sy_operand build_default(sy_builder *builder, sy_method *shortened, const sy_code *fill,
                                const sy_operands *call) {
    const sy_statement *first = &fill->statements[0];
    if (first->opcode == SY_OP_RETURN && first->operands[0] < 0)
        return sy_builder_constant(builder, fill->constants[~first->operands[0]]);
    sy_operands inputs = {0};
    /* The call so far ends with the callee and the parameters before this one. */
    for (uint32_t i = call->count - fill->parameter_count; i < call->count; i++)
        sy_builder_push(builder, &inputs, call->items[i]);
    /* A static parameter may be undefined here, which matters only if the default reads it. */
    uint32_t own_statics = builder->code.parameter_count + builder->code.has_keywords;
    for (uint32_t i = 0; i < fill->static_count; i++)
        sy_builder_push(builder, &inputs,
                        reads_variable(fill, fill->parameter_count + i)
                            ? (sy_operand)(own_statics + i)
                            : sy_builder_unset(builder));
    return sy_builder_enter(builder, sy_method_part(builder->thread, shortened, fill), &inputs);
}

static const sy_code *build_code(sy_thread *thread, const sy_method *whole, sy_method *shortened) {
    const sy_declaration *declaration = whole->declaration;
    const sy_code *model = whole->code;
    uint32_t count = shortened->declaration->positional_count;
    sy_builder builder = {.thread = thread,
                          .code = {.name = model->name,
                                   .source = model->source,
                                   .module = model->module,
                                   .position = model->position,
                                   .flags = SY_CODE_INLINE | SY_CODE_PROPAGATE_INBOUNDS,
                                   .parameter_count = count,
                                   .has_keywords = model->has_keywords,
                                   .static_count = declaration->types.variable_count}};
    sy_operands call = {0};
    if (model->has_keywords) {
        sy_builder_push(&builder, &call,
                        sy_builder_constant(&builder, thread->engine->core.keyword_call));
        sy_builder_push(&builder, &call, (sy_operand)count);
    }
    uint32_t end = supplied_count(declaration, count);
    for (uint32_t i = 0; i < count; i++)
        sy_builder_push(&builder, &call, (sy_operand)i);
    for (uint32_t i = count; i < end && !builder.failed; i++) {
        const sy_code *fill = declaration->definition->defaults[i - declaration->required_count];
        sy_builder_push(&builder, &call, build_default(&builder, shortened, fill, &call));
    }
    sy_builder_return(&builder, sy_builder_call(&builder, call.items, call.count));

    const sy_code *code = sy_builder_finish(&builder);
    if (!code) return NULL;
    const sy_symbol **names = (const sy_symbol **)code->variable_names;
    memcpy(names, model->variable_names, count * sizeof *names);
    memcpy(names + count + model->has_keywords,
           model->variable_names + model->parameter_count + model->has_keywords,
           code->static_count * sizeof *names);
    return code;
}

sy_method *sy_method_shorten(sy_thread *thread, const sy_method *method, uint32_t count) {
    const sy_declaration *whole = method->declaration;
    sy_definition *definition = sy_heap_allocate(thread, sizeof *definition);
    if (!definition) return NULL;
    *definition = *whole->definition;
    definition->optional_count = 0;
    definition->delegates = false;
    sy_declared_types types = whole->types;
    types.parameter_count = count;
    sy_method *shortened = sy_method_make(thread, whole->table, definition, &types);
    if (!shortened) return NULL;
    shortened->declaration->is_shortened = true;
    shortened->code = definition->code = build_code(thread, method, shortened);
    return shortened->code ? shortened : NULL;
}
