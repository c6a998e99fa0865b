/*
 * The core forms, to which desugaring reduces a statement, and the ways to make
 * the common ones. Beside each kind, its children; `x?` may be ABSENT.
 *
 *   NAME, BASE, VALUE, BLOCK, IF, AND, OR, RETURN    as the parser makes them
 *   TEMPORARY     a `number`, assigned once, before its uses and in their function
 *   APPLY         function, arguments... (some SPLAT); `number` has SY_STATEMENT_* flags
 *   ASSIGN        NAME or TEMPORARY, value
 *   CONST         NAME, value
 *   LOCAL, GLOBAL NAME
 *   DECLARE       NAME, the type of that variable
 *   IS_DEFINED    NAME; if marked OUTER, it only requires that to be a local variable
 *   CHECKING      whether bounds are to be checked
 *   SCOPE         body
 *   LET           NAME, value, body: a scope that the value is outside of
 *   LOOP          condition to go on?, body, condition to stop?
 *   LABELED       body, which an EXIT with the same `number` (a sy_exit) leaves
 *   LABEL, GOTO   none; have a `name`
 *   TRY           body, TEMPORARY for the exception?, handler?, else?, finally?
 *   NEW_FUNCTION  NAME, its rule?
 *   METHOD        see sy_method_part; has a `definition` that lacks its codes
 *   CODE          BLOCK of its inputs' NAMEs, body; has a `code` that lacks its statements
 */
#ifndef SY_SYNTAX_DESUGAR_CORE_H
#define SY_SYNTAX_DESUGAR_CORE_H

#include "engine/object/builtin.h"
#include "engine/syntax/parse/tree.h"

typedef enum {
    SY_EXIT_BREAK,
    SY_EXIT_CONTINUE,
    SY_EXIT_RESULT, /* a `return` that leaves a `try`, and then converts to the return type */
    SY_EXIT_RETURN,
    SY_EXIT_COUNT
} sy_exit;

/* A METHOD's children. One with neither a name nor a callee type is anonymous. */
typedef enum {
    SY_METHOD_NAME,
    SY_METHOD_CALLEE_TYPE,
    SY_METHOD_VARIABLES, /* BLOCK of KEYWORD: the name and TypeVar of each `where` variable */
    SY_METHOD_TYPES,     /* BLOCK: of the positional parameters, then of the keywords */
    SY_METHOD_CODES      /* BLOCK of CODE: the body, each optional default, each keyword's (or
                            ABSENT) */
} sy_method_part;

const sy_node *sy_core_nothing(sy_builder *builder, sy_position at);
const sy_node *sy_core_bool(sy_builder *builder, sy_position at, bool value);
const sy_node *sy_core_integer(sy_builder *builder, sy_position at, int64_t value);
const sy_node *sy_core_string(sy_builder *builder, sy_position at, const char *text);
const sy_node *sy_core_type(sy_builder *builder, sy_position at, const sy_type *type);
const sy_node *sy_core_module(sy_builder *builder, sy_position at);
/* The module in which a NAME is a global. */
const sy_node *sy_core_home(sy_builder *builder, const sy_node *name);
const sy_node *sy_core_opaque(sy_builder *builder, sy_position at, const void *pointer);
/* The Symbol that a NAME spells. Fails on any other node. */
const sy_node *sy_core_quote(sy_builder *builder, const sy_node *name);
/* The constant tuple of some VALUEs. */
const sy_node *sy_core_constant_tuple(sy_builder *builder, sy_position at, sy_nodes values);
const sy_node *sy_core_builtin(sy_builder *builder, sy_position at, sy_builtin_id id);
const sy_node *sy_core_native(sy_builder *builder, sy_position at, const char *name);

const sy_node *sy_core_apply(sy_builder *builder, sy_position at, unsigned flags,
                             const sy_node *function, sy_nodes arguments);
#define SY_CALL_BUILTIN(builder, at, id, ...)                                                      \
    sy_core_apply(builder, at, 0, sy_core_builtin(builder, at, SY_BUILTIN_##id),                   \
                  SY_NODES(__VA_ARGS__))
#define SY_CALL_NATIVE(builder, at, name, ...)                                                     \
    sy_core_apply(builder, at, 0, sy_core_native(builder, at, name), SY_NODES(__VA_ARGS__))
#define SY_CALL_BASE(builder, at, name, ...)                                                       \
    sy_core_apply(builder, at, 0, sy_node_base(builder, at, name), SY_NODES(__VA_ARGS__))

/* `Val{parameter}`, and its one value. */
const sy_node *sy_core_val_type(sy_builder *builder, const sy_node *parameter);
const sy_node *sy_core_val(sy_builder *builder, const sy_node *parameter);
/* The field of `object` with that number, from 1. */
const sy_node *sy_core_field(sy_builder *builder, const sy_node *object, int64_t number);

const sy_node *sy_core_numbered(sy_builder *builder, sy_node_kind kind, sy_position at,
                                uint32_t number, sy_nodes children);
const sy_node *sy_core_temporary(sy_builder *builder, sy_position at);
/* A variable that no program can name. Unlike a temporary it may change, or be captured. */
const sy_node *sy_core_hidden(sy_builder *builder, sy_position at);
/* Evaluates `value` at the end of `steps`, and returns what holds the result. */
const sy_node *sy_core_hold(sy_builder *builder, sy_nodes *steps, const sy_node *value);
/* The same, but a name stands for itself. */
const sy_node *sy_core_share(sy_builder *builder, sy_nodes *steps, const sy_node *value);
/* The block of `steps` and then `result`. */
const sy_node *sy_core_after(sy_builder *builder, sy_nodes steps, const sy_node *result);
/* `value`, converted to `type` unless it is of that type already. */
const sy_node *sy_core_convert(sy_builder *builder, const sy_node *type, const sy_node *value);

#endif
