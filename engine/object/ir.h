/*
 * The IR that the interpreter runs and the compiler reads: a list of statements
 * over numbered registers. It never changes once lowered.
 *
 * Registers below `variable_count` are variables: they start unset, may be
 * assigned many times, and reading an unset one throws UndefVarError. The rest
 * are temporaries: each has one statement that assigns it, which comes earlier
 * in the list than its uses and dominates them.
 *
 * A method's first variables are the callee, the positional parameters (a rest
 * parameter holds a tuple), the NamedTuple of keywords if it takes any, and then
 * the static parameters, outermost first.
 *
 * Invariants:
 *  - Only a loop jumps backward, and only to its head. A loop is the stretch
 *    from its head to its last backward jump, and is entered at its head.
 *  - A handler lies after the statements that it guards, and starts with CATCH.
 *  - The last statement is a JUMP or a RETURN.
 */
#ifndef SY_OBJECT_IR_H
#define SY_OBJECT_IR_H

#include "engine/object/source.h"

/* A register's number, or `~index` of one of the code's constants. */
typedef int32_t sy_operand;

#define SY_NO_TARGET (-1)

typedef enum {
    SY_OP_MOVE,       /* target = operands[0] */
    SY_OP_CALL,       /* target = operands[0](operands[1], ...) */
    SY_OP_SPLAT_CALL, /* the same, but operand i is spread where `spread[i]` */
    SY_OP_ENTER,      /* target = the result of `method`, with its first variables given one by
                         one as operands; a constant without a type leaves one unset */
    SY_OP_GET_GLOBAL, /* target = binding */
    SY_OP_SET_GLOBAL, /* binding = operands[0], converted to the binding's declared type */
    SY_OP_UNSET,      /* makes the variable `target` unset */
    SY_OP_IS_SET,     /* target = whether the variable operands[0] is set */
    SY_OP_CHECKING,   /* target = true, or false where inlined into a call marked INBOUNDS */
    SY_OP_JUMP,       /* to `destination` */
    SY_OP_BRANCH,     /* to `destination` if operands[0] is false; TypeError if it is no Bool */
    SY_OP_CATCH,      /* target = the exception in flight, which is now handled */
    SY_OP_RETURN      /* operands[0] */
} sy_opcode;

enum {
    SY_STATEMENT_INBOUNDS = 1 << 0,
    SY_STATEMENT_FASTMATH = 1 << 1,
    SY_STATEMENT_REDUCTION = 1 << 2, /* the call in `v = f(v, x)` or `v op= x` in a @simd loop */
    SY_STATEMENT_KEYWORD_CHECK = 1 << 3, /* checks a keyword's type, and has no target */
    SY_STATEMENT_SIMD = 1 << 4           /* a call in the body of a @simd loop */
};

typedef struct sy_statement {
    uint8_t opcode;
    uint8_t flags;
    uint16_t expansion; /* 0, or which of the code's `expansions` it comes from, counting from 1 */
    int32_t target;     /* a register, or SY_NO_TARGET; untouched if the statement throws */
    int32_t handler;    /* the statement where an exception continues, or SY_NO_TARGET */
    uint32_t operand_count;
    const sy_operand *operands;
    union {
        int32_t destination;
        const bool *spread;
        struct sy_binding *binding;
        struct sy_method *method;
    };
    sy_position position;
} sy_statement;

enum {
    SY_CODE_INLINE = 1 << 0,
    SY_CODE_NOINLINE = 1 << 1,
    SY_CODE_PROPAGATE_INBOUNDS = 1 << 2,
    SY_CODE_NOSPECIALIZE = 1 << 3,
    SY_CODE_TOP_LEVEL = 1 << 4, /* each statement runs in the newest world */
    SY_CODE_HIDDEN = 1 << 5,    /* made by the engine; left out of stack traces */
    SY_CODE_FOLDABLE = 1 << 6,  /* its author says that constant arguments give a constant */
    SY_CODE_IMPLICIT = 1 << 7   /* a default constructor, whose costs are its caller's */
};

/* A line of a macro or generator that code comes from, and the place that the code stands in for.
 */
typedef struct {
    const struct sy_code *code; /* has just a name and a source */
    sy_position position, site;
} sy_expansion;

typedef struct sy_code {
    const sy_symbol *name;
    const sy_source *source;
    struct sy_module *module;
    sy_position position;
    uint32_t flags;

    uint32_t parameter_count; /* with the callee and a rest parameter */
    bool has_rest, has_keywords;
    uint32_t static_count;

    uint32_t variable_count, register_count;
    const sy_symbol *const *variable_names; /* NULL for one that lowering made up */
    uint32_t statement_count, constant_count;
    const sy_statement *statements;
    const sy_any *constants;
    const sy_expansion *expansions;

    struct sy_flow *flow;                 /* the compiler's analysis, set under the engine's lock */
    _Atomic(const struct sy_code *) twin; /* see sy_code_as_written() */
    _Atomic(const struct sy_spot *) spots; /* see sy_code_spots() */
    _Atomic(struct sy_shortcut *)
        shortcuts; /* the interpreter's, where no specialization has any */
} sy_code;

/* The code whose source and positions to show: a reload keeps code that has only moved. */
static inline const sy_code *sy_code_as_written(const sy_code *code) {
    const sy_code *twin = code ? atomic_load_explicit(&code->twin, memory_order_acquire) : NULL;
    return twin ? twin : code;
}

/* How many variables a call fills in. */
static inline uint32_t sy_code_input_count(const sy_code *code) {
    return code->parameter_count + code->has_keywords + code->static_count;
}

#endif
