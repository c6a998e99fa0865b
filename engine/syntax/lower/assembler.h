/*
 * Builds one sy_code: numbers its registers and constants, and joins jumps to
 * their labels. Statements that nothing can reach are left out.
 */
#ifndef SY_SYNTAX_LOWER_ASSEMBLER_H
#define SY_SYNTAX_LOWER_ASSEMBLER_H

#include "engine/syntax/parse/tree.h"

/* Starts as `{.builder = builder}`. */
typedef struct {
    sy_builder *builder;
    sy_statement *statements;
    sy_any *constants;
    const sy_symbol **variable_names;
    uint32_t statement_count, constant_count, variable_count, temporary_count;
    uint32_t last_label; /* where a label was placed last */
    bool is_unreachable;
} sy_assembler;

/* A place to jump forward to. Starts zeroed. */
typedef struct {
    uint32_t
        last_jump; /* its index + 1; until placed, each jump's destination names the one before */
} sy_label;

typedef struct {
    const sy_operand *items;
    uint32_t count;
} sy_operands;

#define SY_OPERANDS(...)                                                                           \
    ((sy_operands){(sy_operand[]){__VA_ARGS__},                                                    \
                   sizeof((sy_operand[]){__VA_ARGS__}) / sizeof(sy_operand)})

sy_operand sy_assembler_constant(sy_assembler *assembler, sy_any value);
/* `name` is NULL or empty for one that the program does not name. */
sy_operand sy_assembler_variable(sy_assembler *assembler, const sy_symbol *name);
sy_operand sy_assembler_temporary(sy_assembler *assembler);
bool sy_operand_is_variable(sy_operand operand);

/* Adds `statement` with a copy of `operands`, and no handler. */
void sy_assembler_add(sy_assembler *assembler, sy_statement statement, sy_operands operands);
/* A JUMP to `label`, or a BRANCH if there is an operand. */
void sy_assembler_jump(sy_assembler *assembler, sy_label *label, sy_position position,
                       sy_operands condition);
void sy_assembler_place(sy_assembler *assembler, sy_label *label);
/* Marks the next statement as a place to come back to, and returns its index. */
uint32_t sy_assembler_mark(sy_assembler *assembler);
/* Sends the jumps to `label` to a marked statement. */
void sy_assembler_place_at(sy_assembler *assembler, sy_label *label, uint32_t index);
/* Makes the next statement the handler of those from `first` up to `end` that have none. */
void sy_assembler_guard(sy_assembler *assembler, uint32_t first, uint32_t end);

/* `header` with the statements, registers and constants filled in. NULL on failure. */
sy_code *sy_assembler_finish(sy_assembler *assembler, const sy_code *header);

#endif
