/* Temporaries follow the variables, so they are numbered from a high base until the end. */
#include "engine/syntax/lower/assembler.h"

#include <string.h>

enum { TEMPORARY_BASE = 1 << 30 };

sy_operand sy_assembler_constant(sy_assembler *assembler, sy_any value) {
    sy_any *constants = sy_builder_grow(assembler->builder, assembler->constants,
                                        assembler->constant_count, sizeof *constants);
    if (!constants) return ~0;
    assembler->constants = constants;
    constants[assembler->constant_count] = value;
    return ~(sy_operand)assembler->constant_count++;
}

sy_operand sy_assembler_variable(sy_assembler *assembler, const sy_symbol *name) {
    const sy_symbol **names = sy_builder_grow(assembler->builder, assembler->variable_names,
                                              assembler->variable_count, sizeof *names);
    if (!names) return 0;
    assembler->variable_names = names;
    names[assembler->variable_count] = name && name->length ? name : NULL;
    return (sy_operand)assembler->variable_count++;
}

sy_operand sy_assembler_temporary(sy_assembler *assembler) {
    return TEMPORARY_BASE + (sy_operand)assembler->temporary_count++;
}

bool sy_operand_is_variable(sy_operand operand) {
    return operand >= 0 && operand < TEMPORARY_BASE;
}

void sy_assembler_add(sy_assembler *assembler, sy_statement statement, sy_operands operands) {
    sy_builder *builder = assembler->builder;
    if (assembler->is_unreachable) return;
    statement.handler = SY_NO_TARGET;
    statement.expansion = sy_position_expansion(statement.position);
    statement.position = sy_builder_site(builder, statement.position);
    statement.operand_count = operands.count;
    if (operands.count) {
        sy_operand *copy = sy_builder_allocate(builder, operands.count * sizeof *copy);
        if (!copy) return;
        statement.operands = memcpy(copy, operands.items, operands.count * sizeof *copy);
    }
    sy_statement *statements = sy_builder_grow(builder, assembler->statements,
                                               assembler->statement_count, sizeof statement);
    if (!statements) return;
    assembler->statements = statements;
    statements[assembler->statement_count++] = statement;
    assembler->is_unreachable = statement.opcode == SY_OP_JUMP || statement.opcode == SY_OP_RETURN;
}

void sy_assembler_jump(sy_assembler *assembler, sy_label *label, sy_position position,
                       sy_operands condition) {
    uint32_t count = assembler->statement_count;
    sy_assembler_add(assembler,
                     (sy_statement){.opcode = condition.count ? SY_OP_BRANCH : SY_OP_JUMP,
                                    .target = SY_NO_TARGET,
                                    .destination = (int32_t)label->last_jump,
                                    .position = position},
                     condition);
    if (assembler->statement_count > count) label->last_jump = assembler->statement_count;
}

uint32_t sy_assembler_mark(sy_assembler *assembler) {
    assembler->last_label = assembler->statement_count;
    return assembler->statement_count;
}

void sy_assembler_place_at(sy_assembler *assembler, sy_label *label, uint32_t index) {
    while (label->last_jump) {
        sy_statement *jump = &assembler->statements[label->last_jump - 1];
        label->last_jump = (uint32_t)jump->destination;
        jump->destination = (int32_t)index;
    }
}

void sy_assembler_place(sy_assembler *assembler, sy_label *label) {
    if (!label->last_jump) return;
    const sy_statement *jump = &assembler->statements[label->last_jump - 1];
    bool jumps_to_next = label->last_jump == assembler->statement_count &&
                         jump->opcode == SY_OP_JUMP && assembler->last_label < label->last_jump;
    if (jumps_to_next) {
        label->last_jump = (uint32_t)jump->destination;
        assembler->statement_count--;
    }
    sy_assembler_place_at(assembler, label, sy_assembler_mark(assembler));
    assembler->is_unreachable = false;
}

void sy_assembler_guard(sy_assembler *assembler, uint32_t first, uint32_t end) {
    uint32_t handler = sy_assembler_mark(assembler);
    for (uint32_t i = first; i < end; i++) {
        if (assembler->statements[i].handler != SY_NO_TARGET) continue;
        assembler->statements[i].handler = (int32_t)handler;
        assembler->is_unreachable = false;
    }
}

static sy_operand renumber(const sy_assembler *assembler, sy_operand operand) {
    if (operand < TEMPORARY_BASE) return operand;
    return operand - TEMPORARY_BASE + (sy_operand)assembler->variable_count;
}

/* A method's code is kept for long, so it gives up the room that its lists had to grow in. */
static const void *fitted(sy_assembler *assembler, const sy_code *header, const void *items,
                          size_t size) {
    if (!size || header->flags & SY_CODE_TOP_LEVEL) return items;
    void *copy = sy_builder_allocate(assembler->builder, size);
    return copy ? memcpy(copy, items, size) : NULL;
}

sy_code *sy_assembler_finish(sy_assembler *assembler, const sy_code *header) {
    sy_code *code = sy_builder_allocate(assembler->builder, sizeof *code);
    if (!code) return NULL;
    for (uint32_t i = 0; i < assembler->statement_count; i++) {
        sy_statement *statement = &assembler->statements[i];
        statement->target = renumber(assembler, statement->target);
        sy_operand *operands = (sy_operand *)statement->operands;
        for (uint32_t j = 0; j < statement->operand_count; j++)
            operands[j] = renumber(assembler, operands[j]);
    }
    *code = *header;
    code->source = assembler->builder->source;
    code->position = sy_builder_site(assembler->builder, header->position);
    code->expansions = assembler->builder->expansions;
    code->module = assembler->builder->module;
    code->variable_count = assembler->variable_count;
    code->register_count = assembler->variable_count + assembler->temporary_count;
    code->variable_names = assembler->variable_names;
    code->statement_count = assembler->statement_count;
    code->statements = fitted(assembler, header, assembler->statements,
                              code->statement_count * sizeof *code->statements);
    code->constant_count = assembler->constant_count;
    code->constants = fitted(assembler, header, assembler->constants,
                             code->constant_count * sizeof *code->constants);
    return assembler->builder->failed ? NULL : code;
}
