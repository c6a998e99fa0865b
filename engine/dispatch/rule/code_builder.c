/*
 * Appends statements and constants, and numbers the registers at the end.
 *
 * Invariants:
 *  - Until then, temporaries are numbered from TEMPORARY, above any variable.
 *  - The jumps to a label that is not yet placed form a list through their
 *    destinations, each link being a statement's number plus one.
 */
#include "engine/dispatch/rule/code_builder.h"

#include <string.h>

#include "engine/object/module.h"

enum { TEMPORARY = 1 << 30 };

static bool reserve(sy_builder *builder, void *items, uint32_t count, uint32_t *capacity,
                    size_t size) {
    if (!builder->failed)
        builder->failed = !sy_heap_reserve(builder->thread, items, count, capacity, size);
    return !builder->failed;
}

void sy_builder_push(sy_builder *builder, sy_operands *list, sy_operand operand) {
    if (reserve(builder, &list->items, list->count, &list->capacity, sizeof operand))
        list->items[list->count++] = operand;
}

static sy_operand add_constant(sy_builder *builder, sy_any value) {
    uint32_t *count = &builder->code.constant_count;
    if (!reserve(builder, &builder->constants, *count, &builder->constant_capacity, sizeof value))
        return 0;
    builder->constants[*count] = value;
    return ~(sy_operand)(*count)++;
}

sy_operand sy_builder_constant(sy_builder *builder, sy_any value) {
    if (!value.type) builder->failed = true;
    return add_constant(builder, value);
}

sy_operand sy_builder_unset(sy_builder *builder) {
    return add_constant(builder, SY_NO_VALUE);
}

sy_operand sy_builder_type(sy_builder *builder, const sy_type *type) {
    return sy_builder_constant(builder,
                               type ? sy_any_from_type(builder->thread, type) : SY_NO_VALUE);
}

sy_operand sy_builder_builtin(sy_builder *builder, sy_builtin_id id) {
    return sy_builder_constant(
        builder, sy_builtin_value(builder->thread, sy_builtin_get(builder->thread, id)));
}

sy_operand sy_builder_native(sy_builder *builder, const char *name) {
    sy_thread *thread = builder->thread;
    return sy_builder_constant(builder, sy_builtin_value(thread, sy_builtin_find(thread, name)));
}

sy_operand sy_builder_base(sy_builder *builder, const char *name) {
    return builder->failed ? 0 : sy_builder_constant(builder, sy_base_get(builder->thread, name));
}

sy_operand sy_builder_variable(sy_builder *builder) {
    return (sy_operand)(sy_code_input_count(&builder->code) + builder->local_count++);
}

static sy_statement *add_statement(sy_builder *builder, sy_opcode opcode, int32_t target,
                                   const sy_operand *operands, uint32_t count) {
    sy_code *code = &builder->code;
    if (!reserve(builder, &builder->statements, code->statement_count, &builder->statement_capacity,
                 sizeof(sy_statement)))
        return NULL;
    sy_operand *copy = sy_heap_allocate_bytes(builder->thread, (count + 1) * sizeof *copy);
    builder->failed = !copy;
    if (!copy) return NULL;
    if (count) memcpy(copy, operands, count * sizeof *copy);
    sy_statement *statement = &builder->statements[code->statement_count++];
    *statement = (sy_statement){.opcode = opcode,
                                .target = target,
                                .handler = SY_NO_TARGET,
                                .operand_count = count,
                                .operands = copy};
    return statement;
}

static sy_operand new_temporary(sy_builder *builder) {
    return TEMPORARY + (sy_operand)builder->temporary_count++;
}

sy_operand sy_builder_call(sy_builder *builder, const sy_operand *operands, uint32_t count) {
    sy_operand result = new_temporary(builder);
    add_statement(builder, SY_OP_CALL, result, operands, count);
    return result;
}

sy_operand sy_builder_tuple(sy_builder *builder, const sy_operand *elements, uint32_t count) {
    sy_operands call = {0};
    sy_builder_push(builder, &call, sy_builder_builtin(builder, SY_BUILTIN_TUPLE));
    for (uint32_t i = 0; i < count; i++)
        sy_builder_push(builder, &call, elements[i]);
    return sy_builder_call(builder, call.items, call.count);
}

sy_operand sy_builder_field(sy_builder *builder, sy_operand object, sy_any key) {
    sy_operand getfield = sy_builder_builtin(builder, SY_BUILTIN_GETFIELD);
    return SY_BUILDER_CALL(builder, getfield, object, sy_builder_constant(builder, key));
}

sy_operand sy_builder_enter(sy_builder *builder, sy_method *method, const sy_operands *inputs) {
    if (!method) builder->failed = true;
    sy_operand result = new_temporary(builder);
    sy_statement *enter = add_statement(builder, SY_OP_ENTER, result, inputs->items, inputs->count);
    if (enter) enter->method = method;
    return result;
}

void sy_builder_move(sy_builder *builder, sy_operand variable, sy_operand value) {
    add_statement(builder, SY_OP_MOVE, variable, &value, 1);
}

void sy_builder_return(sy_builder *builder, sy_operand value) {
    add_statement(builder, SY_OP_RETURN, SY_NO_TARGET, &value, 1);
}

static void link_jump(const sy_builder *builder, sy_statement *jump, sy_label *label) {
    if (!jump) return;
    jump->destination = label->uses;
    label->uses = (int32_t)builder->code.statement_count;
}

void sy_builder_jump(sy_builder *builder, sy_label *label) {
    link_jump(builder, add_statement(builder, SY_OP_JUMP, SY_NO_TARGET, NULL, 0), label);
}

void sy_builder_jump_unless(sy_builder *builder, sy_operand condition, sy_label *label) {
    link_jump(builder, add_statement(builder, SY_OP_BRANCH, SY_NO_TARGET, &condition, 1), label);
}

bool sy_builder_place(sy_builder *builder, sy_label *label) {
    bool is_used = label->uses != 0;
    while (label->uses) {
        sy_statement *jump = &builder->statements[label->uses - 1];
        label->uses = jump->destination;
        jump->destination = (int32_t)builder->code.statement_count;
    }
    return is_used;
}

static sy_operand renumber(const sy_code *code, sy_operand operand) {
    return operand < TEMPORARY ? operand : operand - TEMPORARY + (sy_operand)code->variable_count;
}

const sy_code *sy_builder_finish(sy_builder *builder) {
    sy_code *code = builder->failed ? NULL : sy_heap_allocate(builder->thread, sizeof *code);
    if (!code) return NULL;
    *code = builder->code;
    code->flags |= SY_CODE_HIDDEN;
    code->variable_count = sy_code_input_count(code) + builder->local_count;
    code->register_count = code->variable_count + builder->temporary_count;
    code->statements = builder->statements;
    code->constants = builder->constants;
    for (uint32_t i = 0; i < code->statement_count; i++) {
        sy_statement *statement = &builder->statements[i];
        statement->position = code->position;
        statement->target = renumber(code, statement->target);
        for (uint32_t k = 0; k < statement->operand_count; k++)
            ((sy_operand *)statement->operands)[k] = renumber(code, statement->operands[k]);
    }
    const sy_symbol **names =
        sy_heap_allocate(builder->thread, code->variable_count * sizeof *names);
    code->variable_names = names;
    return names ? code : NULL;
}

static bool statements_agree(const sy_statement *a, const sy_statement *b) {
    if (a->opcode != b->opcode || a->target != b->target || a->operand_count != b->operand_count ||
        (a->operand_count &&
         memcmp(a->operands, b->operands, a->operand_count * sizeof *a->operands) != 0))
        return false;
    return a->opcode == SY_OP_ENTER ? a->method == b->method : a->destination == b->destination;
}

bool sy_built_codes_agree(const sy_code *a, const sy_code *b) {
    if (a->statement_count != b->statement_count || a->constant_count != b->constant_count)
        return false;
    for (uint32_t i = 0; i < a->statement_count; i++)
        if (!statements_agree(&a->statements[i], &b->statements[i])) return false;
    for (uint32_t i = 0; i < a->constant_count; i++) {
        sy_any left = a->constants[i], right = b->constants[i];
        if (left.type != right.type || (left.type && !sy_any_identical(left, right))) return false;
    }
    return true;
}
