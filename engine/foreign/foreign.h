/*
 * Calls of C functions, raw memory and finalizers. The builtins are defined here, and the
 * compiler open-codes them where the rules below accept their operands.
 */
#ifndef SY_FOREIGN_FOREIGN_H
#define SY_FOREIGN_FOREIGN_H

#include "engine/object/builtin_rules.h"

/* Calls */

/* The payload of a HostFunction: C that the host has given its programs, and needs no permission.
 */
typedef struct {
    void *address;
} sy_host_function;

/*
 * The address of a Ptr, a HostFunction, a name, or a tuple of a name and a library. It checks the
 * permission. NULL after an error.
 */
void *sy_foreign_find(sy_thread *thread, sy_any target);

/* Whether C can take a value of this type, which has its layout: plain data, or an address. */
bool sy_foreign_takes(const sy_type *type);

/* Whether a value that C takes is passed by the rules for structs. */
static inline bool sy_is_c_aggregate(const sy_layout *layout) {
    return layout->storage == SY_STORE_STRUCT || layout->size > sizeof(uint64_t);
}

/* Whether the compiler knows those rules for this processor. */
#ifdef __x86_64__
#define SY_KNOWS_C_AGGREGATES true
#else
#define SY_KNOWS_C_AGGREGATES false
#endif

/*
 * Calls through libffi. `fixed` counts the arguments before the variadic ones, or is -1. The
 * function has failed if it leaves an exception in flight, as a callback does.
 */
sy_any sy_foreign_call(sy_thread *thread, void *address, const sy_type *result, int64_t fixed,
                       const sy_any *arguments, uint32_t count);

/* Memory */

/* What the offset of a raw load or store counts from. */
typedef enum {
    SY_BASE_REFUSED,
    SY_BASE_ADDRESS, /* a UInt64, which needs the permission */
    SY_BASE_MEMORY,  /* a Memory of the type that is moved, whose bounds the prelude checks */
    SY_BASE_OBJECT   /* a mutable struct of plain data, within which the offset must stay */
} sy_raw_base;

/* For moving a value of type `moved`. Both types have their layouts. */
sy_raw_base sy_raw_base_of(const sy_thread *thread, const sy_type *base, const sy_type *moved,
                           bool is_store);

/* Whether one instruction can read or exchange a field of this type, and compare it as `===` does.
 */
bool sy_is_atomic_word(const sy_known_types *known, const sy_type *declared);

/* The Memory{element} that starts at `address`. */
sy_any sy_memory_at(sy_thread *thread, const sy_type *element, void *address);
/* A value of a plain type from its C form, whatever the padding holds. */
sy_any sy_any_load_plain(sy_thread *thread, const sy_type *type, const void *bytes);

/* Runs the finalizers that are due. Only where a program's code may run. False on a cancellation.
 */
bool sy_finalizers_run(sy_thread *thread);

#endif
