/*
 * Shortcuts: a code's statements, decoded for the interpreter.
 *
 * Each covers the commonest case of its statement, and gives what the statement would. In any
 * other case it does nothing, and the interpreter runs the statement itself. So dropping the
 * shortcuts changes speed, never results; each reclamation does, to forget what they have seen.
 */
#ifndef SY_RUNTIME_SHORTCUTS_H
#define SY_RUNTIME_SHORTCUTS_H

#include "engine/dispatch/table/method.h"
#include "engine/object/arguments.h"
#include "engine/object/builtin.h"

enum { SY_SHORTCUT_OPERANDS = 4 };

/* Builtins of two numbers of one type. Columns: builtin, operands' type, result's type, result. */
#define SY_ARITHMETIC_SHORTCUTS(X)                                                                 \
    X(ADD, int64, int64, .bits = left.bits + right.bits)                                           \
    X(SUBTRACT, int64, int64, .bits = left.bits - right.bits)                                      \
    X(MULTIPLY, int64, int64, .bits = left.bits * right.bits)                                      \
    X(AND, int64, int64, .bits = left.bits & right.bits)                                           \
    X(EQUAL, int64, boolean, .bits = left.bits == right.bits)                                      \
    X(LESS_SIGNED, int64, boolean, .bits = left.integer < right.integer)                           \
    X(LESS_UNSIGNED, int64, boolean, .bits = left.bits < right.bits)                               \
    X(AT_MOST_SIGNED, int64, boolean, .bits = left.integer <= right.integer)                       \
    X(FLOAT_ADD, float64, float64, .real = left.real + right.real)                                 \
    X(FLOAT_SUBTRACT, float64, float64, .real = left.real - right.real)                            \
    X(FLOAT_MULTIPLY, float64, float64, .real = left.real * right.real)                            \
    X(FLOAT_DIVIDE, float64, float64, .real = left.real / right.real)

/* All the builtins of two arguments that have a shortcut. */
#define SY_PAIR_SHORTCUTS(X)                                                                       \
    X(IDENTICAL, _)                                                                                \
    X(ISA, _) X(TUPLE, _) X(GETFIELD, _) X(MEMORY_LOAD, _) SY_ARITHMETIC_SHORTCUTS(X)

typedef enum {
    SY_SHORTCUT_NONE,
    SY_SHORTCUT_MOVE,
    SY_SHORTCUT_UNSET,
    SY_SHORTCUT_TRUE,
    SY_SHORTCUT_GLOBAL,
    SY_SHORTCUT_JUMP,
    SY_SHORTCUT_BRANCH,
    SY_SHORTCUT_RETURN,
    SY_SHORTCUT_CALL_1, /* by the number of arguments */
    SY_SHORTCUT_CALL_2,
    SY_SHORTCUT_CALL_3,
    SY_SHORTCUT_BUILTIN,
#define X(builtin, ...) SY_SHORTCUT_##builtin,
    SY_PAIR_SHORTCUTS(X)
#undef X
} sy_shortcut_kind;

typedef struct sy_shortcut {
    uint8_t kind, count;
    bool is_private; /* to a specialization or a frame; one that is shared learns next to nothing */
    atomic_bool has_learned;
    /* Offsets in bytes: from the registers, or if negative from the first shortcut. */
    int32_t operands[SY_SHORTCUT_OPERANDS];
    uint32_t target;
    union {
        struct sy_shortcut *destination;
        struct sy_binding *binding;
        const sy_builtin *builtin;
        _Atomic(sy_specialization *) callee; /* of a recent call, on no argument that is a type */
    };
    /*
     * What a builtin met first, set once: the type of a tuple that it made, or of an object or a
     * Memory that holds a `word` at `offset`. For any other field, `offset` is its index.
     */
    _Atomic(const sy_type *) seen;
    const sy_type *word;
    uint32_t offset;
    bool may_be_unset; /* the word, if it is 0 */
} sy_shortcut;

/*
 * One for each statement, after a copy of the constants in reverse. A statement without a target
 * has the register past the last. NULL, and nothing is thrown, if memory ran out.
 */
sy_shortcut *sy_shortcuts_make(sy_thread *thread, const sy_code *code, bool may_learn);

/* The shortcut that a call may take if its method only passes two arguments on to `builtin`. */
sy_shortcut_kind sy_shortcut_for_forwarded(const sy_builtin *builtin);

/* Tells a private shortcut what the builtin of this kind has given. */
void sy_shortcut_learn(sy_thread *thread, sy_shortcut *shortcut, sy_shortcut_kind kind,
                       const sy_any *arguments, sy_any result);

/* A learned field that is no word, unless it is unset or would have to be copied. */
sy_any sy_shortcut_field(const sy_shortcut *shortcut, sy_any object);

/* What a builtin gives for two values, which may be unset; or no value, and no exception. */
static inline __attribute__((__always_inline__)) sy_any
sy_shortcut_compute(sy_thread *thread, const sy_shortcut *shortcut, sy_shortcut_kind kind,
                    sy_any left, sy_any right) {
    const sy_known_types *known = thread->known;
    const sy_type *seen;
    uint64_t word;
    switch (kind) {
#define X(name, operands, result, payload)                                                         \
    case SY_SHORTCUT_##name:                                                                       \
        if (left.type != known->operands || right.type != left.type) return SY_NO_VALUE;           \
        return (sy_any){known->result, payload};
        SY_ARITHMETIC_SHORTCUTS(X)
#undef X
    case SY_SHORTCUT_IDENTICAL:
        if (!left.type || !right.type) return SY_NO_VALUE;
        if (left.type == right.type && left.bits != right.bits) return SY_NO_VALUE;
        return (sy_any){known->boolean, .bits = left.type == right.type};
    case SY_SHORTCUT_ISA:
        if (!left.type || left.type != right.as_type || !right.type || !sy_any_is_type(right))
            return SY_NO_VALUE;
        return (sy_any){known->boolean, .bits = true};
    case SY_SHORTCUT_TUPLE: {
        seen = atomic_load_explicit(&shortcut->seen, memory_order_acquire);
        if (!seen || seen->data.parameters[0] != left.type ||
            seen->data.parameters[1] != right.type)
            return SY_NO_VALUE;
        sy_heap_run *run = &thread->runs[SY_HOLDS_BYTES][0];
        if (run->next == run->end || thread->measurements) return SY_NO_VALUE;
        uint64_t *pair = (uint64_t *)run->next;
        run->next += SY_HEAP_GRANULE;
        pair[0] = left.bits;
        pair[1] = right.bits;
        return (sy_any){seen, .pointer = pair};
    }
    case SY_SHORTCUT_GETFIELD:
        seen = atomic_load_explicit(&shortcut->seen, memory_order_acquire);
        if (!seen || seen != left.type) return SY_NO_VALUE;
        if (!shortcut->word) return sy_shortcut_field(shortcut, left);
        memcpy(&word, (const char *)left.pointer + shortcut->offset, sizeof word);
        break;
    case SY_SHORTCUT_MEMORY_LOAD:
        seen = atomic_load_explicit(&shortcut->seen, memory_order_acquire);
        if (!seen || seen != left.type || right.type != known->int64) return SY_NO_VALUE;
        memcpy(&word, (const char *)left.pointer + right.integer * (int64_t)sizeof word,
               sizeof word);
        break;
    default: return SY_NO_VALUE;
    }
    return word || !shortcut->may_be_unset ? (sy_any){shortcut->word, .bits = word} : SY_NO_VALUE;
}

#endif
