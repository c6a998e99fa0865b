/*
 * Emission: turns a resolved tree into IR. emit.c has expressions and variables,
 * emit_control.c the jumps, and emit_function.c codes, closures and definitions.
 */
#ifndef SY_SYNTAX_EMIT_H
#define SY_SYNTAX_EMIT_H

#include "engine/syntax/assembler.h"
#include "engine/syntax/scope.h"

/* Where a value is wanted: in the variable of that number, or as one of these. */
typedef int32_t sy_destination;
enum { SY_DISCARDED = SY_NO_TARGET, SY_ANYWHERE = -2, SY_RETURNED = -3 };

typedef struct {
    sy_assembler assembler;
    sy_builder *builder;
    sy_operand *temporaries; /* what each TEMPORARY stands for */
    struct sy_enclosure *enclosure;
    uint32_t loop_depth;
} sy_emitter;

/* Emits a top-level statement's CODE, once its captures are analyzed. NULL on failure. */
const sy_code *sy_emit_top_level(sy_builder *builder, const sy_node *code);

/* The result of each of these means something only for SY_ANYWHERE and for a variable. */
typedef sy_operand sy_emitter_function(sy_emitter *emitter, const sy_node *node, sy_destination to);

/* emit.c */
sy_emitter_function sy_emit;
sy_operand sy_emit_move(sy_emitter *emitter, sy_position at, sy_operand value, sy_destination to);
sy_operand sy_emit_constant(sy_emitter *emitter, sy_position at, sy_any value, sy_destination to);
/* Adds a statement that computes a value. */
sy_operand sy_emit_statement(sy_emitter *emitter, sy_statement statement, sy_operands operands,
                             sy_destination to);
sy_operand sy_emit_builtin(sy_emitter *emitter, sy_position at, sy_builtin_id id,
                           sy_operands arguments, sy_destination to);
sy_operand sy_emit_integer(sy_emitter *emitter, int64_t value);

/* emit_control.c */
sy_emitter_function sy_emit_conditional, sy_emit_loop, sy_emit_labeled, sy_emit_try, sy_emit_once;
/* Leaves the enclosing loop, turn or function, through any `finally` on the way. */
void sy_emit_exit(sy_emitter *emitter, sy_position at, sy_exit exit, sy_operand returned);

/* emit_function.c */
sy_emitter_function sy_emit_closure, sy_emit_closure_type, sy_emit_definition;

#endif
