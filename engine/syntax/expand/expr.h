/*
 * Code as data: the prelude's Expr, QuoteNode, LineNumberNode and GlobalRef, as C sees them.
 *
 * Invariant: a program may hold any Expr, and may have made it cyclic. So whatever comes from a
 * program goes through sy_expr_copy(), and the passes change only that copy, which is a tree.
 */
#ifndef SY_SYNTAX_EXPAND_EXPR_H
#define SY_SYNTAX_EXPAND_EXPR_H

#include "engine/object/builtin.h"
#include "engine/object/module.h"
#include "engine/syntax/parse/tree.h"

typedef struct {
    const sy_symbol *head;
    sy_array_object *arguments; /* a Vector{Any} */
} sy_expr;

/* The heads that a pass looks into. Columns: name, spelling, least and most arguments. */
#define SY_HEADS(X)                                                                                \
    X(CALL, "call", 1, SY_MANY)                                                                    \
    X(BLOCK, "block", 0, SY_MANY)                                                                  \
    X(ASSIGN, "=", 2, 2)                                                                           \
    X(ESCAPE, "escape", 1, 1)                                                                      \
    X(HYGIENE, "hygienic-scope", 2, 3)                                                             \
    X(DOT, ".", 1, 2)                                                                              \
    X(DECLARE, "::", 1, 2)                                                                         \
    X(CURLY, "curly", 1, SY_MANY)                                                                  \
    X(TUPLE, "tuple", 0, SY_MANY)                                                                  \
    X(MACRO_CALL, "macrocall", 2, SY_MANY)                                                         \
    X(QUOTE, "quote", 1, 1)                                                                        \
    X(INERT, "inert", 1, 1)                                                                        \
    X(HOLE, "$", 1, SY_MANY)                                                                       \
    X(SPLAT, "...", 1, 1)                                                                          \
    X(KEYWORD, "kw", 2, 2)                                                                         \
    X(PARAMETERS, "parameters", 0, SY_MANY)                                                        \
    X(INDEX, "ref", 1, SY_MANY)                                                                    \
    X(IF, "if", 2, 3)                                                                              \
    X(ELSEIF, "elseif", 2, 3)                                                                      \
    X(AND, "&&", 0, SY_MANY)                                                                       \
    X(OR, "||", 0, SY_MANY)                                                                        \
    X(DOTTED_AND, ".&&", 2, 2)                                                                     \
    X(DOTTED_OR, ".||", 2, 2)                                                                      \
    X(DOTTED_ASSIGN, ".=", 2, 2)                                                                   \
    X(SUBTYPE, "<:", 1, 2)                                                                         \
    X(SUPERTYPE, ">:", 1, 2)                                                                       \
    X(ADJOINT, "'", 1, 1)                                                                          \
    X(LONG_ARROW, "-->", 2, 2)                                                                     \
    X(COMPARISON, "comparison", 1, SY_MANY)                                                        \
    X(WHERE, "where", 1, SY_MANY)                                                                  \
    X(STRING, "string", 0, SY_MANY)                                                                \
    X(FUNCTION, "function", 1, 2)                                                                  \
    X(MACRO, "macro", 1, 2)                                                                        \
    X(ARROW, "->", 2, 2)                                                                           \
    X(DO, "do", 2, 2)                                                                              \
    X(RETURN, "return", 0, 1)                                                                      \
    X(BREAK, "break", 0, 0)                                                                        \
    X(CONTINUE, "continue", 0, 0)                                                                  \
    X(WHILE, "while", 2, 2)                                                                        \
    X(FOR, "for", 2, 2)                                                                            \
    X(OUTER, "outer", 1, 1)                                                                        \
    X(LET, "let", 2, 2)                                                                            \
    X(TRY, "try", 3, 5)                                                                            \
    X(CONST, "const", 1, 1)                                                                        \
    X(GLOBAL, "global", 1, SY_MANY)                                                                \
    X(LOCAL, "local", 1, SY_MANY)                                                                  \
    X(VECTOR, "vect", 0, SY_MANY)                                                                  \
    X(BRACES, "braces", 0, SY_MANY)                                                                \
    X(HCAT, "hcat", 0, SY_MANY)                                                                    \
    X(VCAT, "vcat", 0, SY_MANY)                                                                    \
    X(NCAT, "ncat", 1, SY_MANY)                                                                    \
    X(ROW, "row", 0, SY_MANY)                                                                      \
    X(NROW, "nrow", 1, SY_MANY)                                                                    \
    X(TYPED_HCAT, "typed_hcat", 1, SY_MANY)                                                        \
    X(TYPED_VCAT, "typed_vcat", 1, SY_MANY)                                                        \
    X(TYPED_NCAT, "typed_ncat", 2, SY_MANY)                                                        \
    X(COMPREHENSION, "comprehension", 1, SY_MANY)                                                  \
    X(TYPED_COMPREHENSION, "typed_comprehension", 2, SY_MANY)                                      \
    X(GENERATOR, "generator", 2, SY_MANY)                                                          \
    X(FILTER, "filter", 2, SY_MANY)                                                                \
    X(FLATTEN, "flatten", 1, 1)                                                                    \
    X(STRUCT, "struct", 3, 3)                                                                      \
    X(ABSTRACT, "abstract", 1, 1)                                                                  \
    X(PRIMITIVE, "primitive", 2, 2)                                                                \
    X(ATOMIC, "atomic", 1, 1)                                                                      \
    X(MODULE, "module", 3, 3)                                                                      \
    X(TOP_LEVEL, "toplevel", 0, SY_MANY)                                                           \
    X(IMPORT, "import", 1, SY_MANY)                                                                \
    X(USING, "using", 1, SY_MANY)                                                                  \
    X(EXPORT, "export", 0, SY_MANY)                                                                \
    X(FROM, ":", 2, SY_MANY)                                                                       \
    X(AS, "as", 2, 2)                                                                              \
    X(META, "meta", 0, SY_MANY)                                                                    \
    X(LINE, "line", 0, SY_MANY)                                                                    \
    X(LOOP_INFO, "loopinfo", 0, SY_MANY)                                                           \
    X(TOP, "top", 1, 1)                                                                            \
    X(CORE, "core", 1, 1)                                                                          \
    X(LABEL, "symboliclabel", 1, 1)                                                                \
    X(GOTO, "symbolicgoto", 1, 1)                                                                  \
    X(GENERATED, "generated", 0, 0)

typedef enum {
    SY_HEAD_NONE,      /* the value is no Expr */
    SY_HEAD_OTHER,     /* one that is not listed */
    SY_HEAD_MALFORMED, /* a listed one, with too few or too many arguments */
#define X(name, ...) SY_HEAD_##name,
    SY_HEADS(X)
#undef X
} sy_head;

/* The work on one statement's Exprs. It fails through its builder. */
typedef struct {
    sy_builder *builder;
    const sy_type *expr, *quote_node, *line_node, *global_ref;
    sy_position position; /* for errors that have no better one */
} sy_syntax;

/* Loads the types. False on failure. */
bool sy_syntax_open(sy_syntax *syntax, sy_builder *builder, sy_position position);
/* Passes a value on, and fails if it is none. */
sy_any sy_syntax_check(sy_syntax *syntax, sy_any value);
/* Fails with a syntax error, and gives no value. */
#define SY_SYNTAX_FAIL(syntax, ...)                                                                \
    (sy_builder_fail((syntax)->builder, (syntax)->position, __VA_ARGS__), SY_NO_VALUE)

/* The constructors give no value once the builder has failed, and may be given none. */
sy_any sy_syntax_symbol(sy_syntax *syntax, const char *text);
sy_any sy_expr_make(sy_syntax *syntax, sy_any head, const sy_any *items, uint32_t count);
sy_any sy_expr_start(sy_syntax *syntax, const char *head);
void sy_expr_add(sy_syntax *syntax, sy_any expr, sy_any item);
sy_any sy_quote_node_make(sy_syntax *syntax, sy_any value);
sy_any sy_global_ref_make(sy_syntax *syntax, sy_module *module, const sy_symbol *name);
/* A line of the builder's source. */
sy_any sy_line_node_make(sy_syntax *syntax, uint32_t line);

sy_head sy_expr_head(const sy_syntax *syntax, sy_any value);

static inline const sy_symbol *sy_expr_symbol(sy_any expr) {
    return ((const sy_expr *)expr.pointer)->head;
}

static inline uint32_t sy_expr_count(sy_any expr) {
    return (uint32_t)((const sy_expr *)expr.pointer)->arguments->length;
}

static inline sy_any *sy_expr_items(sy_any expr) {
    return ((const sy_expr *)expr.pointer)->arguments->data;
}

static inline bool sy_is_symbol(const sy_syntax *syntax, sy_any value) {
    return value.type == syntax->builder->thread->known->symbol;
}

/* A field, from 0, of a QuoteNode, a LineNumberNode, a GlobalRef or a tuple. */
sy_any sy_syntax_field(sy_syntax *syntax, sy_any object, uint32_t index);
/* The `$` that a QuoteNode holds, as it does in `a.$b`; otherwise no value. */
sy_any sy_quote_node_hole(sy_syntax *syntax, sy_any value);

/* A copy that shares no Expr with `value` or within itself. Enforces the limits. */
sy_any sy_expr_copy(sy_syntax *syntax, sy_any value);

/* The node that an Expr was made from, or NULL. That of a macro's result is ABSENT. */
const sy_node *sy_expr_origin(const sy_syntax *syntax, sy_any expr);
void sy_expr_set_origin(sy_syntax *syntax, sy_any expr, const sy_node *origin);

/* Readies a builder for code that is data, with the file that the code names first. Gives a DATUM.
 */
const sy_node *sy_node_datum(sy_builder *builder, sy_any code);

/* The source that a LineNumberNode's file stands for. It has its text if that is known. */
const sy_source *sy_source_named(sy_thread *thread, sy_any file);

#endif
