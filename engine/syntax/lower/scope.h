/*
 * Scope analysis: finds the variable that each name means, and what each inner
 * function captures.
 *
 * In the tree that results, a NAME is a global, and LET, CONST, LOCAL, GLOBAL,
 * DECLARE, METHOD and NEW_FUNCTION are gone. It has these forms besides:
 *
 *   VARIABLE      a local `variable`
 *   SCOPE         body; has its `scope`
 *   CODE          body; has its `routine`
 *   CLOSURE       makes an object of a `closure`
 *   CLOSURE_TYPE  the type of those objects, without parameters
 *   DEFINE        as METHOD, with TypeVars for variables; no callee type for a closure's method
 *   ONCE          body, which runs only the first time that it is reached
 *
 * Invariant: every DEFINE is in top-level code. That of a closure's method is
 * moved out to just before the top-level definition or closure that holds it.
 */
#ifndef SY_SYNTAX_LOWER_SCOPE_H
#define SY_SYNTAX_LOWER_SCOPE_H

#include "engine/syntax/desugar/core.h"

typedef struct sy_variable sy_variable;
typedef struct sy_scope sy_scope;
typedef struct sy_routine sy_routine;
typedef struct sy_closure sy_closure;

typedef struct {
    sy_variable **items;
    uint32_t count;
} sy_variables;

struct sy_variable {
    const sy_symbol *name; /* empty for a hidden one */
    sy_routine *routine;
    sy_variable *origin; /* for a captured one, the enclosing routine's variable; otherwise NULL */
    bool is_input, is_static;
    uint32_t level;               /* of a static parameter: how many others are in scope */
    const sy_node *asserted_type; /* its declared type, if that is just a global's name */

    /* Known to scope.c alone. */
    bool is_global;
    sy_scope *scope;
    sy_variable *next_in_bucket;
    const sy_node *type;
    sy_closure *closure; /* of the local function that it names */
    uint32_t assignment_count;

    /* Settled by capture.c, for a variable without an origin. */
    bool is_boxed, may_be_unset;
    bool is_definite, is_captured;
    uint32_t loop_depth, assigned_at;
    sy_variable *next_definite;

    sy_operand slot; /* set by translation: holds the value, or its box */
};

struct sy_scope {
    sy_scope *parent;
    sy_routine *routine;
    uint32_t depth;
    bool is_soft; /* it and all around it are loops and `try` blocks at top level */
    sy_variables variables;
};

/* What becomes one sy_code. */
struct sy_routine {
    sy_routine *parent; /* NULL for top-level code */
    sy_closure *closure;
    const sy_code *header;
    sy_variables inputs, captured;
    uint32_t static_depth; /* its static parameters, with those of the routines around it */
};

/* The methods that share captured variables: those of a local function, or one global method. */
struct sy_closure {
    const sy_symbol *name;
    sy_routine *maker;       /* the routine that defines it, whose variables it captures */
    bool is_global;          /* its codes hold what it captures as constants */
    sy_variables fields;     /* what it captures */
    sy_variable *variable;   /* that names it, or NULL */
    bool knows_itself;       /* `variable` holds nothing else, so its methods use their callee */
    const sy_node *extended; /* under @extend, the outer function, which is an extra first field */
    sy_closure *next;
    const sy_type *type; /* set by translation */
};

/* Resolves a top-level statement in the core forms. Returns a CODE. */
const sy_node *sy_scope_resolve(sy_builder *builder, const sy_node *statement);
/* Resolves a generated body's CODE, which stands in no statement. */
const sy_node *sy_scope_resolve_alone(sy_builder *builder, const sy_node *code);

/* The TypeVar that stands for a captured static parameter in a closure's signatures. */
const sy_type *sy_variable_stand_in(sy_builder *builder, const sy_variable *variable);
/* The variable that `variable` is a capture of, however far out; NULL if that is the callee. */
const sy_variable *sy_variable_root(const sy_variable *variable);

#endif
