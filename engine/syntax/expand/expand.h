/*
 * Expansion: replaces macro calls by what the macros return, and quotations by code that builds
 * them.
 *
 * A statement that has neither, or only built-in macros, stays a tree. Any other becomes an Expr
 * (to_expr.c), has its macros called (expand.c) and its names made hygienic (hygiene.c), and
 * becomes a tree again (from_expr.c). Positions go along beside the Exprs, as their origins.
 */
#ifndef SY_SYNTAX_EXPAND_EXPAND_H
#define SY_SYNTAX_EXPAND_EXPAND_H

#include "engine/syntax/expand/expr.h"

/* expand.c */

/* A statement, ready to be desugared. */
const sy_node *sy_expand_statement(sy_builder *builder, const sy_node *statement);
/* `macroexpand`, in the builder's module. Unless `is_recursive`, the results are left as they are.
 */
sy_any sy_expand_data(sy_syntax *syntax, sy_any code, bool is_recursive);
/* Whether an Expr is the call of a built-in macro, as expansion leaves it. */
bool sy_expr_is_built_in_call(sy_syntax *syntax, sy_any expr);

/* to_expr.c and from_expr.c */

sy_any sy_node_to_expr(sy_syntax *syntax, const sy_node *node);
/* `code` is a copy, and may be changed. */
const sy_node *sy_node_from_expr(sy_syntax *syntax, sy_any code);

/* hygiene.c */

/*
 * Gives each name in a macro's result its meaning, and removes the marks of scopes and escapes.
 * With `is_final` the code is about to be lowered, so its locals need differ only from each other.
 */
sy_any sy_hygiene_resolve(sy_syntax *syntax, sy_any code, bool is_final);

/* quotation.c */

/* Replaces each expression that is interpolated into a quotation, whose copy is `quoted`. */
typedef sy_any sy_hole_change(void *context, sy_any expression);
void sy_quotation_visit(sy_syntax *syntax, sy_any quoted, sy_hole_change *change, void *context);
/* (quoted, values...): a fresh copy, with a value for each interpolation; a Vector{Any} for a
 * splat. */
extern const sy_builtin sy_interpolate_native;

#endif
