/*
 * The syntax tree, and the builder through which every stage makes nodes and
 * reports errors.
 *
 * Invariants:
 *  - A node never changes once it is handed on, so trees share parts, and any
 *    thread may read them.
 *  - A builder keeps its first failure. From then on it may return
 *    `sy_node_failed` in place of any node, so a stage builds without checking
 *    each step and looks at `failed` when it is done.
 */
#ifndef SY_SYNTAX_PARSE_TREE_H
#define SY_SYNTAX_PARSE_TREE_H

#include "engine/map/address_map.h"
#include "engine/object/text.h"

/* Beside each kind, its children. `x?` is ABSENT when left out; `[x]` is then not there. */
typedef enum {
    SY_NODE_FAILED,
    SY_NODE_ABSENT,
    SY_NODE_NAME,   /* none; has `name`, and a `home` if it stands for a GlobalRef */
    SY_NODE_BASE,   /* none; `name` as Base defines it, whatever the program binds */
    SY_NODE_VALUE,  /* none; has `value` */
    SY_NODE_QUOTE,  /* expression */
    SY_NODE_HOLE,   /* the expression after `$` */
    SY_NODE_DATUM,  /* none; its `value` is a statement as data, yet to be expanded */
    SY_NODE_FORM,   /* the arguments of an Expr with no kind of its own; `name` is its head */
    SY_NODE_STRING, /* parts... */

    SY_NODE_CALL,       /* function, arguments..., [PARAMETERS] */
    SY_NODE_BROADCAST,  /* as CALL */
    SY_NODE_PARAMETERS, /* what follows `;`... */
    SY_NODE_KEYWORD,    /* name, value */
    SY_NODE_SPLAT,      /* expression */
    SY_NODE_COMPARISON, /* operand, operator, operand, operator, operand... */
    SY_NODE_FIELD,      /* object, name */
    SY_NODE_INDEX,      /* object, indices... */
    SY_NODE_CURLY,      /* type, parameters... */
    SY_NODE_DECLARE,    /* value?, type */
    SY_NODE_WHERE,      /* body, variables... */
    SY_NODE_MACRO_CALL, /* macro, arguments..., [PARAMETERS] */
    SY_NODE_MACRO,      /* the arguments of a built-in macro; has `name`, without the `@` */

    SY_NODE_TUPLE,         /* elements..., [PARAMETERS] */
    SY_NODE_BRACES,        /* elements... */
    SY_NODE_VECTOR,        /* elements... */
    SY_NODE_CONCATENATION, /* parts...; `number` counts the semicolons between them */
    SY_NODE_COMPREHENSION, /* GENERATOR */
    SY_NODE_TYPED_ARRAY,   /* element type, CONCATENATION or COMPREHENSION */
    SY_NODE_GENERATOR,     /* element, CLAUSE... */
    SY_NODE_CLAUSE,        /* BLOCK of ITERATIONs, condition? */
    SY_NODE_ITERATION,     /* target, collection */

    SY_NODE_ASSIGN, /* target, value */
    SY_NODE_UPDATE, /* target, value, operator */
    SY_NODE_CONST,  /* assignment or field */
    SY_NODE_GLOBAL, /* names, or an assignment or definition */
    SY_NODE_LOCAL,  /* as GLOBAL */

    SY_NODE_BLOCK,  /* statements... */
    SY_NODE_AND,    /* left, right */
    SY_NODE_OR,     /* left, right */
    SY_NODE_IF,     /* condition, body, condition, body..., [otherwise] */
    SY_NODE_WHILE,  /* condition, body */
    SY_NODE_FOR,    /* BLOCK of ITERATIONs, body */
    SY_NODE_LET,    /* BLOCK of bindings, body */
    SY_NODE_TRY,    /* body, variable?, handler?, else?, finally? */
    SY_NODE_RETURN, /* value? */
    SY_NODE_BREAK,
    SY_NODE_CONTINUE,

    SY_NODE_FUNCTION,  /* signature, body; or name, ABSENT */
    SY_NODE_LAMBDA,    /* parameters (see sy_node_as_parameters), body */
    SY_NODE_STRUCT,    /* signature, BLOCK */
    SY_NODE_ABSTRACT,  /* signature */
    SY_NODE_PRIMITIVE, /* signature, bits */
    SY_NODE_MODULE,    /* name, BLOCK */
    SY_NODE_IMPORT,    /* the PATH before `:`?, PATH or RENAME... */
    SY_NODE_USING,     /* as IMPORT */
    SY_NODE_EXPORT,    /* names... */
    SY_NODE_PATH,      /* names...; `number` counts the leading dots */
    SY_NODE_RENAME,    /* PATH, name */

    /* Made by desugaring: see core.h. */
    SY_NODE_TEMPORARY,
    SY_NODE_APPLY,
    SY_NODE_SCOPE,
    SY_NODE_LOOP,
    SY_NODE_LABELED,
    SY_NODE_EXIT,
    SY_NODE_LABEL,
    SY_NODE_GOTO,
    SY_NODE_IS_DEFINED,
    SY_NODE_LOCALS,
    SY_NODE_CHECKING,
    SY_NODE_METHOD,
    SY_NODE_CODE,
    SY_NODE_NEW_FUNCTION,

    /* Made by scope analysis: see scope.h. */
    SY_NODE_VARIABLE,
    SY_NODE_CLOSURE,
    SY_NODE_CLOSURE_TYPE,
    SY_NODE_DEFINE,
    SY_NODE_ONCE
} sy_node_kind;

enum {
    SY_NODE_DOTTED = 1 << 0,       /* NAME, BROADCAST, ASSIGN, UPDATE, AND, OR: a dotted operator */
    SY_NODE_OPERATOR = 1 << 1,     /* CALL, BROADCAST: written with an operator */
    SY_NODE_MUTABLE = 1 << 2,      /* STRUCT */
    SY_NODE_OUTER = 1 << 3,        /* ITERATION */
    SY_NODE_HIDDEN = 1 << 4,       /* NAME: made up, and distinct from every other */
    SY_NODE_MODULE_LEVEL = 1 << 5, /* NAME: the global, whatever locals there are */
    SY_NODE_SOFT = 1 << 6,         /* SCOPE, LET: of a loop or a `try`. CONST, GLOBAL: implied */
    SY_NODE_SIMD = 1 << 7,         /* FOR */
    SY_NODE_INNER = 1 << 8,    /* CONCATENATION: a part of another, without brackets of its own */
    SY_NODE_SHORT = 1 << 9,    /* FUNCTION, LAMBDA, BLOCK: written with `=`, `->` or parentheses */
    SY_NODE_EXTENDS = 1 << 10, /* NEW_FUNCTION: by `@extend` */
    SY_NODE_DO = 1 << 11,      /* CALL, BROADCAST, MACRO_CALL: the first argument is a `do` block */
    SY_NODE_BARE = 1 << 12     /* MODULE */
};

typedef struct sy_node sy_node;
struct sy_node {
    uint8_t kind;
    bool assigns;   /* the tree may assign a variable */
    bool expands;   /* it holds a macro call or a quotation that builds an Expr */
    bool has_label; /* it holds a LABEL of its own function */
    uint16_t flags;
    uint16_t height; /* of the tree below; stops growing at UINT16_MAX */
    uint32_t count;
    sy_position position;
    const sy_node *const *children;
    union {
        struct {
            const sy_symbol *name;
            struct sy_module *home;
        };
        sy_any value;
        uint32_t number;
        const sy_code *code;
        const struct sy_definition *definition;
        struct sy_variable *variable;
        struct sy_scope *scope;
        struct sy_routine *routine;
        struct sy_closure *closure;
    };
};

/* `sy_node_failed` counts no children, yet may be indexed like any node of fixed shape. */
extern const sy_node sy_node_failed, sy_node_absent;

typedef struct sy_builder {
    sy_thread *thread;
    const sy_source *source;
    struct sy_module *module; /* where the code will run; the parser needs none */
    uint32_t temporary_count;
    uint64_t node_count;
    uint64_t data_size; /* the parts of the Exprs that trees were made from */
    bool is_soft;       /* its top-level loops assign globals, as at a prompt */
    bool is_data;       /* the statement is an Expr: its errors are not ParseErrors */
    bool failed;        /* an error has been thrown */

    sy_address_map *origins; /* from an Expr to the node that it was made from, or NULL */
    sy_expansion *expansions;
    uint32_t expansion_count;

    /* A tree as it prints, or NULL on failure. Lowering sets it: printing takes an Expr. */
    const char *(*print)(struct sy_builder *builder, const sy_node *code);
} sy_builder;

/* A position whose column has this bit stands for the builder's expansion with that number. */
#define SY_COLUMN_EXPANDED (UINT32_C(1) << 31)

static inline uint16_t sy_position_expansion(sy_position position) {
    return position.column & SY_COLUMN_EXPANDED ? (uint16_t)position.column : 0;
}

/* The place in the builder's own source that a position stands for. */
sy_position sy_builder_site(const sy_builder *builder, sy_position position);
/* Fails with the exception in flight, and adds the position to its trace. */
const sy_node *sy_builder_blame(sy_builder *builder, sy_position position);

/* Throws a syntax error, unless the builder has failed already. Returns `sy_node_failed`. */
const sy_node *sy_builder_fail(sy_builder *builder, sy_position position, const char *format, ...)
    SY_PRINTF(3, 4);
/* Refuses a construct that is Julia, but not of the subset. */
const sy_node *sy_builder_refuse(sy_builder *builder, sy_position position, const char *construct);
/* Code as Julia prints it; empty after a failure. Not for the parser. */
const char *sy_builder_print(sy_builder *builder, const sy_node *code);
/* Fails with `complaint`, followed by the code in quotes. Not for the parser. */
const sy_node *sy_builder_reject(sy_builder *builder, const char *complaint, const sy_node *code);
/* Whether to go one level deeper: false after a failure, or when the stack is used up. */
bool sy_builder_descend(sy_builder *builder);
void *sy_builder_allocate(sy_builder *builder, size_t size);
/* Returns `items`, or a larger copy, with room for `count` + 1. NULL on failure. */
void *sy_builder_grow(sy_builder *builder, void *items, uint32_t count, size_t item_size);
const sy_symbol *sy_builder_symbol(sy_builder *builder, const char *text, size_t length);

/* Starts zeroed. */
typedef struct {
    const sy_node **items;
    uint32_t count;
} sy_nodes;

void sy_nodes_add(sy_builder *builder, sy_nodes *list, const sy_node *node);
void sy_nodes_add_all(sy_builder *builder, sy_nodes *list, sy_nodes more);
/* Adds the children of `node` from `first` on. */
void sy_nodes_add_children(sy_builder *builder, sy_nodes *list, const sy_node *node,
                           uint32_t first);

/* Makes a node like `model`, with a copy of `children` in place of the model's own. */
const sy_node *sy_node_make(sy_builder *builder, const sy_node *model,
                            const sy_node *const *children, uint32_t count);
const sy_node *sy_node_of(sy_builder *builder, sy_node_kind kind, sy_position position,
                          sy_nodes children);
/* The order in which C evaluates these children is unspecified. */
#define SY_NODES(...)                                                                              \
    ((sy_nodes){(const sy_node *[]){__VA_ARGS__},                                                  \
                sizeof((const sy_node *[]){__VA_ARGS__}) / sizeof(const sy_node *)})
#define SY_NODE(builder, kind, position, ...)                                                      \
    sy_node_of(builder, SY_NODE_##kind, position, SY_NODES(__VA_ARGS__))

/* A copy of `node` with another kind, with more flags, or with another child. */
const sy_node *sy_node_with_kind(sy_builder *builder, const sy_node *node, sy_node_kind kind);
const sy_node *sy_node_with_flags(sy_builder *builder, const sy_node *node, unsigned flags);
const sy_node *sy_node_with_child(sy_builder *builder, const sy_node *node, uint32_t index,
                                  const sy_node *child);
/* `node`, with a plain assignment read as a KEYWORD. */
const sy_node *sy_node_as_keyword(sy_builder *builder, const sy_node *node);
/* The TUPLE of parameters, perhaps under DECLARE and WHERE, that stands before `->`. */
const sy_node *sy_node_as_parameters(sy_builder *builder, const sy_node *head);
/* An operator's NAME without its dot. */
const sy_node *sy_node_undotted(sy_builder *builder, const sy_node *name);
/* `node` with `change` applied to each child, in order. Copies only if a child changes. */
typedef const sy_node *sy_node_change(void *context, const sy_node *node);
const sy_node *sy_node_map(sy_builder *builder, const sy_node *node, sy_node_change *change,
                           void *context);

const sy_node *sy_node_symbol(sy_builder *builder, sy_position position, const sy_symbol *name);
const sy_node *sy_node_name(sy_builder *builder, sy_position position, const char *text);
const sy_node *sy_node_base(sy_builder *builder, sy_position position, const char *text);
const sy_node *sy_node_form(sy_builder *builder, sy_position position, const char *head,
                            sy_nodes children);
/* The name that is `prefix` followed by `suffix`. */
const sy_node *sy_node_joined_name(sy_builder *builder, sy_position position, const char *prefix,
                                   const char *suffix);
/* Fails, with the error already thrown, if `value` is no value. */
const sy_node *sy_node_value(sy_builder *builder, sy_position position, sy_any value);
const sy_node *sy_node_text(sy_builder *builder, sy_position position, sy_text *text);

/* A CALL of `function`; a BROADCAST when that is a dotted operator. */
const sy_node *sy_node_call(sy_builder *builder, const sy_node *function, sy_nodes arguments);

/* A CALL of Base's `function`. */
const sy_node *sy_node_call_base(sy_builder *builder, sy_position position, const char *function,
                                 sy_nodes arguments);
/* `body where {variables...}`. */
const sy_node *sy_node_where(sy_builder *builder, const sy_node *body, sy_nodes variables);

/* The module in which a NAME is a global. */
static inline struct sy_module *sy_node_home(const sy_builder *builder, const sy_node *name) {
    return name->home ? name->home : builder->module;
}

bool sy_node_is_form(const sy_node *node, const char *head);
bool sy_node_is_name(const sy_node *node, const char *text);
/* Whether `node` calls the name `function` with `argument_count` arguments. */
bool sy_node_is_call(const sy_node *node, const char *function, uint32_t argument_count);
/* Whether each member of a call or tuple is one positional value: no splat and no keyword. */
bool sy_node_is_plain_list(const sy_node *node);
uint32_t sy_node_first_line(const sy_node *node);
/* The PARAMETERS that end a call or tuple, or NULL. */
const sy_node *sy_node_parameters(const sy_node *node);
/* Whether `name` stands anywhere in `node`. */
bool sy_node_mentions(sy_builder *builder, const sy_node *node, const sy_symbol *name);
/* What lies below a signature's `where` clauses and return type. */
const sy_node *sy_node_signature_call(const sy_node *signature);

#endif
