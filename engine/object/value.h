/*
 * Values, and how they lie in memory.
 *
 * A type's *inline form* is what a field or element of that type holds: the
 * bytes of a primitive or plain struct, laid out as C does; a pointer, for a
 * reference type; a whole `sy_any`, for a type that is not concrete.
 *
 * A value's payload is its inline form, zero-extended, if that fits in 8 bytes.
 * Otherwise it points to an inline form on the heap that never changes.
 *
 * Invariants:
 *  - Objects have no header; their type travels beside the pointer.
 *  - Every type that has a value has its layout.
 *  - A value's padding is zero, so plain data compares and hashes by its bytes. Memory that C
 *    or a pointer can write holds anything there, so loading from it clears the slack.
 */
#ifndef SY_OBJECT_VALUE_H
#define SY_OBJECT_VALUE_H

#include "engine/heap/any.h"

typedef struct sy_string {
    int64_t length;
    char text[]; /* followed by a NUL */
} sy_string;

/* An Array{T,N} object, as the prelude declares it. */
typedef struct sy_array_object {
    void *data; /* Memory{T}: on the heap, or the host's */
    int64_t length;
    int64_t capacity; /* elements available at `data`; negative if it may not be resized */
    int64_t dimensions[];
} sy_array_object;

typedef enum {
    SY_STORE_BITS,      /* a primitive: `size` bytes */
    SY_STORE_STRUCT,    /* an immutable struct or tuple, inline; a singleton has size 0 */
    SY_STORE_REFERENCE, /* a pointer, NULL while unset: mutable and self-containing structs,
                           String, Symbol, Memory{T}, the kinds and the engine's own objects */
    SY_STORE_ANY        /* a sy_any */
} sy_storage;

typedef struct {
    const sy_type *type; /* as declared, with the parameters filled in */
    uint32_t offset;
} sy_field;

typedef struct sy_layout {
    sy_storage storage;
    uint32_t size, alignment; /* of the inline form; `size` is also an array's stride */
    uint32_t object_size;     /* what the fields take; equals `size` for an inline struct */
    bool has_references;      /* the inline form is not plain data */
    bool object_has_references;
    bool has_slack;  /* it is plain data with padding or a Bool, so not every bit counts */
    int32_t witness; /* offset of a word of the inline form that is 0 only while unset, or -1 */
    uint32_t field_count;
    sy_field fields[];
} sy_layout;

/* Works for any type; NULL after an error. */
const sy_layout *sy_layout_of(sy_thread *thread, const sy_type *type);

/* The layout of a type that is known to have one, such as the type of a value. */
static inline const sy_layout *sy_layout_known(const sy_type *type) {
    return atomic_load_explicit(&type->layout, memory_order_acquire);
}

/* For a field's type in a layout. Describes a bare pointer where the type has no layout yet. */
const sy_layout *sy_layout_of_field(const sy_type *declared);

/* Where a value's bits or fields lie. */
static inline const void *sy_any_bytes(const sy_any *value) {
    const sy_layout *layout = sy_layout_known(value->type);
    bool is_apart = layout->storage == SY_STORE_REFERENCE || layout->size > sizeof value->bits;
    return is_apart ? value->pointer : (const void *)&value->bits;
}

bool sy_form_is_set(const sy_type *declared, const void *address);
/* An inline form as a value that may point into it. No value, and no exception, if it is unset. */
sy_any sy_form_view(const sy_type *declared, const void *address);
/* Reads an inline form, copying it to the heap if need be. Throws UndefRefError if it is unset. */
sy_any sy_any_load(sy_thread *thread, const sy_type *declared, const void *address);
/* Writes the inline form of a value of type `declared`, whose layout exists. */
void sy_any_store(const sy_type *declared, void *address, sy_any value);
sy_any sy_any_field(sy_thread *thread, sy_any object, uint32_t index);
/*
 * What a field or element starts as: the zero of the first member for a union of plain types,
 * otherwise no value. False after an error.
 */
bool sy_any_initial(sy_thread *thread, const sy_type *declared, sy_any *initial);
/* Checks the types of `fields`; any further fields keep what they start as. */
sy_any sy_any_new(sy_thread *thread, const sy_type *type, const sy_any *fields, uint32_t count);
sy_any sy_any_tuple(sy_thread *thread, const sy_any *elements, uint32_t count);
sy_any sy_any_string(sy_thread *thread, const char *text, size_t length);
sy_any sy_any_symbol(sy_thread *thread, const sy_symbol *symbol);
sy_any sy_any_integer(sy_thread *thread, int64_t value);
sy_any sy_any_float(sy_thread *thread, double value);
sy_any sy_any_bool(sy_thread *thread, bool value);
sy_any sy_any_nothing(sy_thread *thread);
const sy_symbol *sy_symbol_make(sy_thread *thread, const char *text, size_t length);

/*
 * Room for what compiled code would hold in registers, such as a tuple or a call's arguments.
 * It is no object of the program's, so `@allocated` leaves it out where there is no compiler.
 */
void *sy_scratch_allocate(sy_thread *thread, size_t size, bool is_scanned);

/* The singleton of a concrete type without fields. */
sy_any sy_any_singleton(sy_thread *thread, const sy_type *type);
/* The index from 0 of a data type's field, or -1. */
int32_t sy_field_index(const sy_type *type, const sy_symbol *name);
/* The name of a field of a struct or NamedTuple type; NULL for a tuple's. */
const sy_symbol *sy_field_name(const sy_type *type, uint32_t index);

/* A type or parameter as a value (a constant gives its value), and the reverse. */
sy_any sy_any_from_type(sy_thread *thread, const sy_type *type);
const sy_type *sy_any_to_parameter(sy_thread *thread, sy_any value);
/* The answer of the thread's query as a value. Throws the query's fault if that is NULL. */
sy_any sy_any_from_query(sy_thread *thread, const sy_type *type);

/* `===`, as a Bool. It can overflow the stack. */
sy_any sy_any_same(sy_thread *thread, sy_any left, sy_any right);
/* `===` that says no where only a thread could tell, as for deeply nested values. */
bool sy_any_identical(sy_any left, sy_any right);
/* Agrees with both. */
uint64_t sy_any_identity_hash(sy_any value);
/* `isa`, as a Bool. It can fail, since it runs the predicates of subsets. */
sy_any sy_any_isa(sy_thread *thread, sy_any value, const sy_type *type);
/* Throws a TypeError that names `context` unless the value is of the type. */
bool sy_any_check(sy_thread *thread, const char *context, sy_any value, const sy_type *type);

/* The type that dispatch sees: Type{X} for a type X, otherwise the value's own. */
const sy_type *sy_any_dispatch_type(sy_thread *thread, sy_any value);

/* A word that stands for the dispatch type, for caches. */
static inline uintptr_t sy_any_key(sy_any value) {
    return value.type->flags & SY_TYPE_KIND ? value.bits | 1 : (uintptr_t)value.type;
}

#endif
