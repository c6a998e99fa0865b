/*
 * Desugaring: reduces the parser's tree to the core forms of core.h, expanding
 * built-in macros as it meets them. Names are not looked up yet.
 *
 * NAME, BASE, VALUE, TEMPORARY and METHOD desugar to themselves, so a part that has
 * been evaluated may be put back in a tree that is still to be desugared.
 */
#ifndef SY_SYNTAX_DESUGAR_DESUGAR_H
#define SY_SYNTAX_DESUGAR_DESUGAR_H

#include "engine/syntax/desugar/core.h"

/* The function whose body is being desugared. */
typedef struct {
    sy_code code;
    const sy_node *return_type; /* what holds it, or NULL */
    const sy_node *result;      /* the variable for SY_EXIT_RESULT, once that is used */
    const sy_node *chain;       /* the hidden static parameter, once @next_method is used */
    bool may_delegate;
} sy_enclosing_function;

/* The struct whose inner constructors are being desugared. */
typedef struct {
    const sy_node *name;
    uint32_t parameter_count;
    sy_nodes field_types; /* ABSENT where there is none */
    uint32_t fewest_assigned;
    bool has_default_constructors;
} sy_enclosing_struct;

/* What macros ask of the definition that they stand before. */
typedef struct {
    unsigned code_flags;
    bool is_default, is_proto;
    const sy_symbol *name; /* for an anonymous function, or NULL */
    struct sy_generator *generator;
} sy_decorations;

/* What surrounds an expression. A construct that changes it passes on a copy. */
typedef struct {
    sy_builder *builder;
    sy_enclosing_function *function; /* NULL at top level */
    sy_enclosing_struct *structure;
    sy_decorations decorations;
    unsigned call_flags;  /* SY_STATEMENT_*, for every call */
    uint32_t where_depth; /* the type variables in scope */
    bool in_loop, in_try, in_simd_loop;
    const sy_node *indexed, *dimension; /* what `end` refers to; no dimension for a sole index */
    const sy_node *constructed;         /* the callee, in a constructor written `Name{T}(...)` */
    const sy_node *caught;              /* the exception, in a `catch` block */
} sy_surroundings;

typedef const sy_node *sy_desugarer(const sy_surroundings *context, const sy_node *node);

/* desugar.c */
sy_desugarer sy_desugar;
/* The children of `node` from `first` on, any of which may be a SPLAT. */
sy_nodes sy_desugar_arguments(const sy_surroundings *context, const sy_node *node, uint32_t first);
/* A call of parts that are desugared, with the context's flags. */
const sy_node *sy_apply_within(const sy_surroundings *context, sy_position at,
                               const sy_node *function, sy_nodes arguments);
const sy_node *sy_apply_base(const sy_surroundings *context, sy_position at, const char *name,
                             sy_nodes arguments);
/* What a FIELD passes to `getproperty` after its object. */
sy_desugarer sy_desugar_property;
/* Fails unless the context is top-level code. `what` is the construct's keyword. */
bool sy_require_top_level(const sy_surroundings *context, const sy_node *node, const char *what);

/* call.c */
typedef struct {
    sy_nodes steps; /* to run before the rest */
    const sy_node *function;
    sy_nodes positional;
    const sy_node *keywords; /* the NamedTuple; NULL if none is written */
    bool may_lack_keywords;  /* they all come from splats */
} sy_call_parts;

/* `argument` desugars each positional argument. */
sy_call_parts sy_desugar_call_parts(const sy_surroundings *context, const sy_node *call,
                                    sy_desugarer *argument);
sy_desugarer sy_desugar_argument, sy_desugar_call, sy_desugar_comparison, sy_desugar_tuple;
/* Whether a call, an index or a tuple has a keyword or a `;`. */
bool sy_node_has_keywords(const sy_node *node);
/* The `Val` that `literal_pow` takes, if `call` raises to a literal power; otherwise NULL. */
const sy_node *sy_desugar_literal_exponent(const sy_surroundings *context, const sy_node *call);

/* array.c */
/* The object and then the indices of an INDEX, with `begin` and `end` worked out. */
sy_nodes sy_desugar_indices(const sy_surroundings *context, sy_nodes *steps, const sy_node *index);
/* Calls Base's `function` on those. */
const sy_node *sy_desugar_index(const sy_surroundings *context, const sy_node *index,
                                const char *function);
sy_desugarer sy_desugar_array, sy_desugar_generator, sy_desugar_broadcast;
const sy_node *sy_desugar_broadcast_into(const sy_surroundings *context, const sy_node *target,
                                         const sy_node *value);
bool sy_node_is_broadcast(const sy_node *node);

/* assignment.c */
typedef enum { SY_ASSIGN_PLAIN, SY_ASSIGN_LOCAL, SY_ASSIGN_GLOBAL, SY_ASSIGN_CONST } sy_assign_mode;

/* Assigns `value`, which is desugared, to `target`, which is not. */
const sy_node *sy_desugar_store(const sy_surroundings *context, sy_assign_mode mode,
                                const sy_node *target, const sy_node *value);
sy_desugarer sy_desugar_assignment, sy_desugar_update, sy_desugar_declaration;
/* Whether `node` is a name of just underscores, which may be assigned but not read. */
bool sy_node_is_placeholder(const sy_node *node);

/* control.c */
sy_desugarer sy_desugar_while, sy_desugar_for, sy_desugar_let, sy_desugar_try, sy_desugar_return,
    sy_desugar_exit;
/* The body of the enclosing function, which returns its value. */
sy_desugarer sy_desugar_body;

/* function.c */
sy_desugarer sy_desugar_function;
/* The FUNCTION or LAMBDA that `node` is, or that macros in it stand before; otherwise NULL. */
const sy_node *sy_node_definition(const sy_node *node);

/* type.c */
/* Gives the NAME that `T`, `T <: U` or `L <: T <: U` declares, and in `*value` its TypeVar. */
const sy_node *sy_desugar_type_variable(const sy_surroundings *context, const sy_node *declaration,
                                        const sy_node **value);
/* The NAME in such a declaration. */
const sy_node *sy_node_type_variable(sy_builder *builder, const sy_node *declaration);
sy_desugarer sy_desugar_curly, sy_desugar_where, sy_desugar_type_definition, sy_desugar_new;

/* form.c */
sy_desugarer sy_desugar_form, sy_desugar_block;

/* module.c */
sy_desugarer sy_desugar_module, sy_desugar_import, sy_desugar_export;

#endif
