/*
 * Translation: turns a resolved tree into IR. translate.c has expressions and
 * variables; jumps, closures and definitions each have a file.
 */
#ifndef SY_SYNTAX_LOWER_TRANSLATE_H
#define SY_SYNTAX_LOWER_TRANSLATE_H

#include "engine/syntax/lower/assembler.h"
#include "engine/syntax/lower/scope.h"

/* Where a value is wanted: in the variable of that number, or as one of these. */
typedef int32_t sy_destination;
enum { SY_DISCARDED = SY_NO_TARGET, SY_ANYWHERE = -2, SY_RETURNED = -3 };

typedef struct {
    sy_assembler assembler;
    sy_builder *builder;
    sy_operand *temporaries; /* what each TEMPORARY stands for */
    struct sy_enclosure *enclosure;
    struct sy_labels *labels; /* NULL in a function that has none */
    uint32_t loop_depth;
} sy_translator;

/* Translates a top-level statement's CODE, once its captures are analyzed. NULL on failure. */
const sy_code *sy_translate_top_level(sy_builder *builder, const sy_node *code);

/* The result of each of these means something only for SY_ANYWHERE and for a variable. */
typedef sy_operand sy_translator_function(sy_translator *translator, const sy_node *node,
                                          sy_destination to);

/* translate.c */
sy_translator_function sy_translate;
sy_operand sy_translate_move(sy_translator *translator, sy_position at, sy_operand value,
                             sy_destination to);
sy_operand sy_translate_constant(sy_translator *translator, sy_position at, sy_any value,
                                 sy_destination to);
/* Adds a statement that computes a value. */
sy_operand sy_translate_statement(sy_translator *translator, sy_statement statement,
                                  sy_operands operands, sy_destination to);
sy_operand sy_translate_builtin(sy_translator *translator, sy_position at, sy_builtin_id id,
                                sy_operands arguments, sy_destination to);
/* What holds the value that `operand` has now, for later statements. */
sy_operand sy_translate_freeze(sy_translator *translator, sy_position at, sy_operand operand);
/* Gives a SCOPE its variables. */
void sy_translate_open_scope(sy_translator *translator, const sy_node *scope);
sy_operand sy_translate_integer(sy_translator *translator, int64_t value);

/* translate_control.c */
sy_translator_function sy_translate_conditional, sy_translate_loop, sy_translate_labeled,
    sy_translate_try, sy_translate_once;
/* Leaves the enclosing loop, turn or function, through any `finally` on the way. */
void sy_translate_exit(sy_translator *translator, sy_position at, sy_exit exit,
                       sy_operand returned);
/* Takes that many of the enclosing `catch` blocks off the exception stack, before a jump out. */
void sy_translate_leave_catches(sy_translator *translator, sy_position at, uint32_t count);

/* translate_goto.c */
/* Translates a function's whole body, which has a label. */
void sy_translate_with_labels(sy_translator *translator, const sy_node *body);
/* Starts a LOOP, or for NULL the function's own. Returns the index of its head. */
uint32_t sy_translate_head(sy_translator *translator, const sy_node *loop, sy_position at);
sy_translator_function sy_translate_label;
void sy_translate_goto(sy_translator *translator, const sy_node *node);

/* translate_closure.c */
sy_translator_function sy_translate_closure, sy_translate_closure_type;
/* The callee type of a closure's methods. Adds a TypeVar for each static parameter that it
 * captures. */
const sy_node *sy_closure_callee_type(sy_builder *builder, sy_closure *closure, sy_position at,
                                      sy_nodes *variables);

/* translate_function.c */
sy_translator_function sy_translate_definition;

#endif
