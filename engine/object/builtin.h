/*
 * Builtins: functions written in C that have no methods.
 *
 * The prelude and lowering reach each as `__name`. Those listed here are the
 * ones that the compiler understands. Any other is a *native*: it stands in a
 * table of its subject, and the compiler calls it without looking inside.
 */
#ifndef SY_OBJECT_BUILTIN_H
#define SY_OBJECT_BUILTIN_H

#include "engine/heap/engine.h"
#include "engine/object/intrinsic.h"
#include "engine/object/value.h"

#define SY_MANY UINT32_MAX

/*
 * Columns: constant, name, least and most arguments, whether it is pure. A field
 * is given by Symbol or by Int from 1; a memory index counts from 0, unchecked.
 * An atomic order may follow a field, and to getfield a Bool, which changes nothing.
 */
#define SY_BUILTINS(X)                                                                             \
    X(IDENTICAL, identical, 2, 2, true) /* === */                                                  \
    X(TYPEOF, typeof, 1, 1, true)                                                                  \
    X(ISA, isa, 2, 2, false)                                                                       \
    X(TYPEASSERT, typeassert, 2, 2, false)                                                         \
    X(SUBTYPE, subtype, 2, 2, true)             /* <: */                                           \
    X(APPLY_TYPE, apply_type, 1, SY_MANY, true) /* A{B, C}; Union, Tuple and Vararg too */         \
    X(TUPLE, tuple, 0, SY_MANY, true)                                                              \
    X(NEW, new, 1, SY_MANY, false)           /* (type, fields...), not converted */                \
    X(GETFIELD, getfield, 2, 4, false)       /* on a Module, reads a global */                     \
    X(SETFIELD, setfield, 3, 4, false)       /* refuses const fields, and Array's */               \
    X(STORE_FIELD, store_field, 3, 3, false) /* setfield without those refusals */                 \
    X(ISDEFINED, isdefined, 2, 3, false)                                                           \
    X(NFIELDS, nfields, 1, 1, true)                                                                \
    X(FIELDTYPE, fieldtype, 2, 2, true)                                                            \
    X(IFELSE, ifelse, 3, 3, true)                                                                  \
    X(THROW, throw, 1, 1, false)                                                                   \
    X(RETHROW, rethrow, 1, 1, false)     /* throw, keeping the handled trace */                    \
    X(INVOKE, invoke, 3, SY_MANY, false) /* (keywords, f, types, arguments...) */                  \
    X(APPLICABLE, applicable, 1, SY_MANY, false)                                                   \
    X(RETURN_TYPE, return_type, 1, 1, false)     /* inferred, for a signature */                   \
    X(MEMORY_NEW, memory_new, 2, 3, false)       /* (T, count[, may be stale]) -> Memory{T} */     \
    X(MEMORY_LOAD, memory_load, 2, 2, false)     /* (memory, index) */                             \
    X(MEMORY_STORE, memory_store, 3, 3, false)   /* (memory, index, value::T) -> nothing */        \
    X(MEMORY_IS_SET, memory_is_set, 2, 2, false) /* (memory, index) */                             \
    X(MEMORY_OFFSET, memory_offset, 2, 2, false) /* (memory, index) -> Memory{T} from there on */  \
    X(MEMORY_MOVE, memory_move, 3, 3, false)     /* (to, from, count) -> nothing; may overlap */   \
    X(MEMORY_CLEAR, memory_clear, 2, 2, false)   /* (memory, count) -> nothing */                  \
    X(FOREIGN_CALL, foreign_call, 3, SY_MANY, false) /* (target, result type, fixed, values...) */ \
    X(RAW_LOAD, raw_load, 3, 3, false)               /* (T, base, bytes): see foreign/foreign.h */ \
    X(RAW_STORE, raw_store, 4, 4, false)             /* (T, base, bytes, value::T) -> nothing */   \
    X(ADDRESS_OF, address_of, 1, 1, false)           /* (reference) -> UInt64 */                   \
    X(EXPOSE, expose, 1, 1, false)             /* the same, and the address leads back to it */    \
    X(KEEP_ALIVE, keep_alive, 1, 1, false)     /* (value) -> nothing */                            \
    X(ATOMIC_FIELD, atomic_field, 2, 4, false) /* (x, field[, expected, new]) -> what it held */   \
    X(SYMBOL_HASH, symbol_hash, 1, 1, true)                                                        \
    X(STRING_SIZE, string_size, 1, 1, true)                                                        \
    X(STRING_BYTE, string_byte, 2, 2, false) /* (string, index from 0) -> UInt8, unchecked */      \
    X(STRING_WORD, string_word, 2, 2, false) /* the same for a UInt64; the index may be from -8 */

/* The builtins that Base exports. Columns: constant, name. */
#define SY_PUBLIC_BUILTINS(X)                                                                      \
    X(IDENTICAL, "===")                                                                            \
    X(TYPEOF, "typeof")                                                                            \
    X(ISA, "isa")                                                                                  \
    X(TYPEASSERT, "typeassert")                                                                    \
    X(SUBTYPE, "<:")                                                                               \
    X(TUPLE, "tuple")                                                                              \
    X(GETFIELD, "getfield")                                                                        \
    X(SETFIELD, "setfield!")                                                                       \
    X(ISDEFINED, "isdefined")                                                                      \
    X(NFIELDS, "nfields")                                                                          \
    X(FIELDTYPE, "fieldtype")                                                                      \
    X(THROW, "throw")                                                                              \
    X(APPLICABLE, "applicable")

typedef enum {
#define X(constant, ...) SY_BUILTIN_##constant,
    SY_BUILTINS(X) SY_INTRINSICS(X)
#undef X
        SY_BUILTIN_NATIVE
} sy_builtin_id;

/* `count` is within the builtin's range. */
typedef sy_any sy_builtin_function(sy_thread *thread, const sy_any *arguments, uint32_t count);

/* The head of such a function, which need not use all its parameters. */
#define SY_DEFINE_NATIVE(name)                                                                     \
    sy_any name(sy_thread *thread, __attribute__((__unused__)) const sy_any *arguments,            \
                __attribute__((__unused__)) uint32_t count)

/*
 * The head of a static native that calls a library whose use of the stack can
 * exceed the margin that a stack check leaves. It runs on a stack with room.
 */
#define SY_DEFINE_DEEP_NATIVE(name)                                                                \
    static sy_builtin_function name##_with_room;                                                   \
    static SY_DEFINE_NATIVE(name) {                                                                \
        return sy_native_call_with_room(thread, name##_with_room, arguments, count);               \
    }                                                                                              \
    static SY_DEFINE_NATIVE(name##_with_room)

sy_any sy_native_call_with_room(sy_thread *thread, sy_builtin_function *function,
                                const sy_any *arguments, uint32_t count);

typedef struct sy_builtin {
    const char *name;
    sy_builtin_function *function;
    uint32_t least, most;
    bool is_pure; /* has no effect, and always gives identical results for identical arguments */
    sy_builtin_id id;
} sy_builtin;

/* A row of a table of natives. The table ends with a row of zeros. */
#define SY_NATIVE(name, function, least, most, is_pure)                                            \
    {name, function, least, most, is_pure, SY_BUILTIN_NATIVE}

/* Lets sy_builtin_find() find the rows of a table. Only while the engine opens. */
bool sy_builtins_add(sy_thread *thread, const sy_builtin *table);

/* Any but SY_BUILTIN_NATIVE. */
static inline const sy_builtin *sy_builtin_get(const sy_thread *thread, sy_builtin_id id) {
    return &thread->engine->core.builtins[id];
}

/* A builtin or native, by its name without the underscores; NULL if there is none. */
const sy_builtin *sy_builtin_find(sy_thread *thread, const char *name);
/* The value of `__name`. */
sy_any sy_builtin_value(sy_thread *thread, const sy_builtin *builtin);

static inline bool sy_is_builtin_type(const sy_thread *thread, const sy_type *type) {
    return type == thread->engine->core.hidden_builtin ||
           (type->form == SY_FORM_DATA && type->data.family->builtin);
}

/* NULL for any other value, or for none. */
static inline const sy_builtin *sy_builtin_of(const sy_thread *thread, sy_any value) {
    if (value.type == thread->engine->core.hidden_builtin) return value.pointer;
    return value.type ? value.type->data.family->builtin : NULL;
}

/* The name that a program knows it by. */
const char *sy_builtin_public_name(const sy_builtin *builtin);
/* Checks the count, and calls. */
sy_any sy_builtin_call(sy_thread *thread, const sy_builtin *builtin, const sy_any *arguments,
                       uint32_t count);

#endif
