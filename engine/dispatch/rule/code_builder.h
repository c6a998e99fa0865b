/*
 * Builds the code of hidden methods. It has no loops and no handlers.
 *
 * A failure is remembered and makes later steps do nothing, so only the result
 * of sy_builder_finish() needs checking.
 */
#ifndef SY_DISPATCH_RULE_CODE_BUILDER_H
#define SY_DISPATCH_RULE_CODE_BUILDER_H

#include "engine/dispatch/table/method.h"
#include "engine/object/builtin.h"

/* Starts as `{.thread = thread, .code = {...}}`, with the code's name, place and inputs. */
typedef struct {
    sy_thread *thread;
    sy_code code;
    bool failed; /* the thread holds the exception */

    sy_statement *statements;
    sy_any *constants;
    uint32_t statement_capacity, constant_capacity;
    uint32_t local_count, temporary_count;
} sy_builder;

typedef struct {
    sy_operand *items;
    uint32_t count, capacity;
} sy_operands;

/* A place further on. Starts zeroed; `uses` is 0 while nothing jumps to it. */
typedef struct {
    int32_t uses;
} sy_label;

void sy_builder_push(sy_builder *builder, sy_operands *list, sy_operand operand);

/* No value counts as a failure, so the making of one needs no check. */
sy_operand sy_builder_constant(sy_builder *builder, sy_any value);
/* Leaves a variable of an entered method unset. */
sy_operand sy_builder_unset(sy_builder *builder);
sy_operand sy_builder_type(sy_builder *builder, const sy_type *type);
sy_operand sy_builder_builtin(sy_builder *builder, sy_builtin_id id);
sy_operand sy_builder_native(sy_builder *builder, const char *name);
sy_operand sy_builder_base(sy_builder *builder, const char *name);
sy_operand sy_builder_variable(sy_builder *builder);

sy_operand sy_builder_call(sy_builder *builder, const sy_operand *operands, uint32_t count);
#define SY_BUILDER_CALL(builder, ...)                                                              \
    sy_builder_call(builder, (sy_operand[]){__VA_ARGS__},                                          \
                    sizeof((sy_operand[]){__VA_ARGS__}) / sizeof(sy_operand))
sy_operand sy_builder_tuple(sy_builder *builder, const sy_operand *elements, uint32_t count);
/* `key` is a Symbol, or an Int from 1. */
sy_operand sy_builder_field(sy_builder *builder, sy_operand object, sy_any key);
/* A NULL `method` counts as a failure. */
sy_operand sy_builder_enter(sy_builder *builder, sy_method *method, const sy_operands *inputs);
void sy_builder_move(sy_builder *builder, sy_operand variable, sy_operand value);
void sy_builder_return(sy_builder *builder, sy_operand value);

void sy_builder_jump(sy_builder *builder, sy_label *label);
void sy_builder_jump_unless(sy_builder *builder, sy_operand condition, sy_label *label);
/* Makes the jumps to a label lead to the next statement. True if there were any. */
bool sy_builder_place(sy_builder *builder, sy_label *label);

const sy_code *sy_builder_finish(sy_builder *builder);

/* Whether two codes that were built here do the same. */
bool sy_built_codes_agree(const sy_code *a, const sy_code *b);

#endif
