/*
 * Types: their representation, and the ways to form them.
 *
 * A universe (`sy_types`) owns its symbols, families and types, and frees them
 * together, unless a collector looks after them: see lifetime.h. Any thread may
 * use it; each brings its own `sy_query`.
 *
 * Invariants:
 *  - Types are immutable and interned. Two concrete types are equal exactly
 *    when their pointers are, so parameters that are equal but spelled
 *    differently give one type.
 *  - A failed operation records a fault in its query and returns NULL or
 *    false. A NULL operand fails without replacing the fault, so calls nest.
 */
#ifndef SY_TYPESYS_TYPE_H
#define SY_TYPESYS_TYPE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct sy_types sy_types;
typedef struct sy_type sy_type;
typedef struct sy_family sy_family;
typedef uint64_t sy_age; /* a world's number */

/* An interned name. `text` ends with a NUL. */
typedef struct sy_symbol {
    uint64_t hash;
    int64_t length;
    char text[];
} sy_symbol;

typedef enum {
    SY_FORM_BOTTOM,   /* Union{} */
    SY_FORM_DATA,     /* a family with parameters: Any, Tuple{...} and Type{...} too */
    SY_FORM_UNION,    /* two or more members, flat, in printing order */
    SY_FORM_WHERE,    /* UnionAll */
    SY_FORM_VARIABLE, /* TypeVar */
    SY_FORM_VARARG,   /* only as a tuple's last parameter */
    SY_FORM_CONSTANT, /* a value used as a parameter: 3, :name, (1, :a) */
    SY_FORM_WITHIN,   /* Within{low:high}, and Is{v} for an Int64 */
    SY_FORM_IS,       /* Is{v} for a String, Symbol, Char or Bool */
    SY_FORM_SUBSET    /* subset(base, predicate) */
} sy_form;

enum {
    SY_TYPE_CONCRETE = 1 << 0, /* some value could have exactly this type */
    SY_TYPE_OPEN = 1 << 1,     /* has a free variable */
    SY_TYPE_KIND = 1 << 2,     /* DataType, UnionAll, Union or typeof(Union{}) */
    SY_TYPE_DISPATCH =
        1 << 3, /* a tuple whose elements are each concrete and no kind, or Type{closed} */
    SY_TYPE_VALUE_DEPENDENT = 1 << 4, /* is or holds Within, Is or a subset */
    SY_TYPE_HAS_PROTOCOL = 1 << 5     /* is or holds a protocol */
};

struct sy_type {
    uint32_t id; /* concrete types are numbered from 1 as they are made; others have 0 */
    uint8_t form;
    uint8_t flags;
    uint16_t depth;
    uint64_t hash;
    _Atomic(const struct sy_layout *) layout; /* set by the runtime */
    union {
        struct {
            sy_family *family;
            uint32_t count;
            const sy_type *const *parameters;
        } data;
        struct {
            uint32_t count;
            const sy_type *const *members;
        } join;
        struct {
            const sy_type *variable, *body;
            uint32_t usage; /* how the body uses the variable: SY_USE_* */
        } where;
        struct {
            const sy_symbol *name;
            const sy_type *lower, *upper;
            uint32_t level;
        } variable;
        struct {
            const sy_type *element, *length; /* `length` is NULL when unstated */
        } vararg;
        struct {
            const sy_type *type; /* of the value */
            uint32_t size;
            const void *bytes; /* its inline form, padding zeroed; a String's text */
        } constant;            /* SY_FORM_CONSTANT and SY_FORM_IS */
        struct {
            int64_t low, high;
        } within;
        struct {
            const sy_type *base;
            const void *predicate; /* the runtime's token, compared by address */
        } subset;
    };

    /* The type system's own: see universe.h. */
    uint8_t traits;
    _Atomic(uint8_t) storage;
    _Atomic uint8_t pin; /* a sy_pin_state: see lifetime.h */
    uint32_t weight;     /* how many parts hold a variable, counting repeats */
    uint32_t free_count;
    const sy_type *const *free; /* the free variables */
    _Atomic(const sy_type *) type_of;
    /* A data type's supertype; a `where` type's or a union's form as a parameter. */
    _Atomic(const sy_type *) derived;
    _Atomic(const sy_type *) renamed; /* a `where` type over another variable */
};

enum {
    SY_FAMILY_ABSTRACT = 1 << 0,
    SY_FAMILY_MUTABLE = 1 << 1,
    SY_FAMILY_PRIMITIVE = 1 << 2,
    SY_FAMILY_PROTOCOL = 1 << 3,
    SY_FAMILY_FUNCTION = 1 << 4, /* of a named function; `name` is the function's */
    SY_FAMILY_CLOSURE = 1 << 5,  /* of a local or anonymous function */
    SY_FAMILY_PRELUDE = 1 << 6,  /* built in, or declared by the prelude */
    SY_FAMILY_KNOWN = 1 << 16,   /* one of sy_known_types */
    SY_FAMILY_KIND = 1 << 17,    /* of a kind */
    SY_FAMILY_WRITABLE = 1 << 18 /* Rw, whose parameter may be value-dependent */
};

/* A type name without its parameters. */
struct sy_family {
    const sy_symbol *name;
    const sy_symbol *home; /* the name of its module, unless it is built in or the prelude's */
    uint32_t flags;
    uint32_t primitive_size; /* in bytes */
    uint32_t parameter_count;
    const sy_type *const *parameters; /* variables with their declared bounds */
    const sy_type *wrapper;           /* the bare name: Array is `Array{T,N} where {T,N}` */
    const sy_type *super;             /* may mention `parameters` */
    uint32_t field_count;
    const sy_symbol *const *field_names;
    const sy_type *const *field_types; /* may mention `parameters` */

    /* The type system's own. */
    uint64_t hash;
    bool fields_known;
    _Atomic(struct sy_membership *) memberships;

    /* Kept for the engine, which alone reads them. */
    uint32_t assigned_fields; /* leading fields that every constructor sets */
    const bool *constant_fields;
    struct sy_module *module;
    _Atomic(struct sy_table *) table;
    const struct sy_builtin *builtin; /* what the function of this type is, if it has no methods */
};

/* The types that every universe starts with. Columns: field, name, supertype's field. */
#define SY_BASIC_TYPES(X)                                                                          \
    X(number, "Number", any)                                                                       \
    X(real, "Real", number)                                                                        \
    X(abstract_float, "AbstractFloat", real)                                                       \
    X(integer, "Integer", real)                                                                    \
    X(signed_integer, "Signed", integer)                                                           \
    X(unsigned_integer, "Unsigned", integer)                                                       \
    X(abstract_char, "AbstractChar", any)                                                          \
    X(abstract_string, "AbstractString", any)                                                      \
    X(function, "Function", any)

/* Columns: field, name, supertype's field, size in bytes. */
#define SY_PRIMITIVE_TYPES(X)                                                                      \
    X(boolean, "Bool", integer, 1)                                                                 \
    X(int8, "Int8", signed_integer, 1)                                                             \
    X(int16, "Int16", signed_integer, 2)                                                           \
    X(int32, "Int32", signed_integer, 4)                                                           \
    X(int64, "Int64", signed_integer, 8)                                                           \
    X(int128, "Int128", signed_integer, 16)                                                        \
    X(uint8, "UInt8", unsigned_integer, 1)                                                         \
    X(uint16, "UInt16", unsigned_integer, 2)                                                       \
    X(uint32, "UInt32", unsigned_integer, 4)                                                       \
    X(uint64, "UInt64", unsigned_integer, 8)                                                       \
    X(uint128, "UInt128", unsigned_integer, 16)                                                    \
    X(float16, "Float16", abstract_float, 2)                                                       \
    X(float32, "Float32", abstract_float, 4)                                                       \
    X(float64, "Float64", abstract_float, 8)                                                       \
    X(character, "Char", abstract_char, 4)

/* The fields of sy_known_types whose names a program may use. */
/* clang-format off */
#define SY_NAMED_TYPES(X)                                                                          \
    SY_BASIC_TYPES(X) SY_PRIMITIVE_TYPES(X) X(any) X(string) X(symbol) X(nothing) X(tuple)         \
    X(named_tuple) X(type) X(data_kind) X(where_kind) X(union_kind) X(variable_kind) X(writable)
/* clang-format on */

typedef struct {
    const sy_type *any, *bottom;
#define X(field, ...) const sy_type *field;
    SY_BASIC_TYPES(X)
    SY_PRIMITIVE_TYPES(X)
#undef X
    const sy_type *string, *symbol, *nothing;           /* the first two are mutable families */
    const sy_type *tuple, *empty_tuple;                 /* Tuple and Tuple{} */
    const sy_type *named_tuple;                         /* NamedTuple{names, T<:Tuple} */
    const sy_type *type;                                /* Type{T} where T */
    const sy_type *data_kind, *where_kind, *union_kind; /* DataType, UnionAll, Union */
    const sy_type *bottom_kind;                         /* typeof(Union{}) */
    const sy_type *variable_kind, *vararg_kind;         /* TypeVar, typeof(Vararg) */
    const sy_type *writable;                            /* Rw{T} where T */
    sy_family *tuple_family, *named_tuple_family, *type_family;
} sy_known_types;

typedef enum {
    SY_FAULT_NONE,
    SY_FAULT_MEMORY,
    SY_FAULT_LIMIT,          /* work, depth or length; `message` says which */
    SY_FAULT_STACK,          /* the stack reached the query's `stack_limit` */
    SY_FAULT_BOUND,          /* `got` lies outside the bounds of the variable `expected` */
    SY_FAULT_MALFORMED,      /* too many parameters, a misplaced Vararg and the like */
    SY_FAULT_VALUE_DEPENDENT /* such a type where only a plain one may stand */
} sy_fault;

/* One thread's handle on a universe. */
typedef struct {
    sy_types *types;
    const sy_known_types *known;
    sy_age world;        /* protocols answer for this world */
    bool used_protocols; /* set when an answer could differ in another world */
    sy_fault fault;
    const sy_type *context, *expected, *got; /* details of a fault, or NULL */
    char message[160];
    uintptr_t stack_limit; /* the lowest address that the stack may reach, or 0 */

    /* The type system's own: the state of the outermost operation in progress. */
    uintptr_t stack_floor;
    uint32_t nesting, work;
    bool halted, ignores_protocols;
} sy_query;

/* Allocates, resizes (`size` > 0) or frees. NULL means that memory ran out. */
typedef void *sy_reallocate(void *data, void *block, size_t old_size, size_t size);

/* Any thread may call `reallocate`; NULL stands for the C library's. Returns NULL if it fails. */
sy_types *sy_types_open(sy_reallocate *reallocate, void *data);
void sy_types_close(sy_types *types);
sy_query sy_types_query(sy_types *types, sy_age world);

/* Zeroed memory, aligned to 16 bytes, for a family or a type to point to. */
void *sy_types_allocate(sy_query *query, size_t size);
const sy_symbol *sy_types_symbol(sy_query *query, const char *text, size_t length);

/*
 * Declares a family in steps, since its supertype and fields may mention it.
 * The arrays are copied.
 */
sy_family *sy_types_declare(sy_query *query, const sy_symbol *name, uint32_t flags,
                            const sy_type *const *parameters, uint32_t count);
bool sy_types_set_super(sy_query *query, sy_family *family, const sy_type *super);
bool sy_types_set_fields(sy_query *query, sy_family *family, const sy_symbol *const *names,
                         const sy_type *const *types, uint32_t count);

/* Puts `type`, which may be a protocol, and its subtypes below `protocol` from world `since`. */
bool sy_types_implement(sy_query *query, const sy_type *type, const sy_type *protocol,
                        sy_age since);
/* Undoes every sy_types_implement() made with this `since`. */
void sy_types_retract(sy_query *query, sy_age since);
/* Whether `family` is `ancestor`, or has it among its declared supertypes. */
bool sy_types_descends(const sy_family *family, const sy_family *ancestor);

/*
 * A variable. `level` is the number of `where` variables in scope at its
 * declaration; the same arguments give the same variable, so that evaluating a
 * type expression again makes nothing new.
 */
const sy_type *sy_types_variable(sy_query *query, const sy_symbol *name, const sy_type *lower,
                                 const sy_type *upper, uint32_t level);
/* A variable that differs from all others, whatever their names and bounds. */
const sy_type *sy_types_new_variable(sy_query *query, const sy_symbol *name, const sy_type *lower,
                                     const sy_type *upper);
const sy_type *sy_types_where(sy_query *query, const sy_type *variable, const sy_type *body);
const sy_type *sy_types_union(sy_query *query, const sy_type *const *members, uint32_t count);
/* Union{} if an element is. Unlike `Tuple{...}` in a program, it may be value-dependent. */
const sy_type *sy_types_tuple(sy_query *query, const sy_type *const *elements, uint32_t count);
const sy_type *sy_types_vararg(sy_query *query, const sy_type *element, const sy_type *length);
const sy_type *sy_types_constant(sy_query *query, const sy_type *type, const void *bytes,
                                 uint32_t size);
const sy_type *sy_types_integer(sy_query *query, int64_t value);
const sy_type *sy_types_within(sy_query *query, int64_t low, int64_t high);
const sy_type *sy_types_is(sy_query *query, const sy_type *type, const void *bytes, uint32_t size);
const sy_type *sy_types_subset(sy_query *query, const sy_type *base, const void *predicate);

/* `head{parameters...}`, with bounds checked. `head` is a `where` type, Tuple, Union or Vararg. */
const sy_type *sy_types_apply(sy_query *query, const sy_type *head,
                              const sy_type *const *parameters, uint32_t count);
/* Type{type}. Takes no lock once it has been made. */
const sy_type *sy_types_type_of(sy_query *query, const sy_type *type);
/* typeof(type). */
const sy_type *sy_types_kind(const sy_known_types *known, const sy_type *type);
const sy_type *sy_types_substitute(sy_query *query, const sy_type *type,
                                   const sy_type *const *variables, const sy_type *const *values,
                                   uint32_t count);
/* Whether `variable` is free in `type`. */
bool sy_types_mentions(const sy_type *type, const sy_type *variable);
/* The body below all of a type's outer `where`s, and `body` put back under those it needs. */
const sy_type *sy_types_unwrap(const sy_type *type);
const sy_type *sy_types_rewrap(sy_query *query, const sy_type *body, const sy_type *wrapped);
/* The declared supertype, and a field's declared type, of a data or `where` type. */
const sy_type *sy_types_super(sy_query *query, const sy_type *type);
const sy_type *sy_types_field(sy_query *query, const sy_type *type, uint32_t index);

/* Symbol `index` of a constant that is a Symbol or a tuple of them. */
const sy_symbol *sy_type_symbol(const sy_type *constant, uint32_t index);

#endif
