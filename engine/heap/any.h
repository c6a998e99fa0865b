/* A value as the collector and a thread's state hold it. object/value.h says what it means. */
#ifndef SY_HEAP_ANY_H
#define SY_HEAP_ANY_H

#include "typesys/type.h"

typedef struct sy_engine sy_engine;
typedef struct sy_thread sy_thread;

/*
 * A value of any type. Without a type it is no value: an unset variable or, as
 * a result, the sign that an error was thrown.
 *
 * `pointer` is a `sy_type *` for a type, TypeVar or Vararg, a `sy_symbol *` for
 * a Symbol, a `sy_string *` for a String, and a `sy_module *` for a Module. A
 * Char is its UTF-8 bytes from the top of 32 bits down, as in Julia.
 */
typedef struct sy_any {
    const sy_type *type;
    union {
        uint64_t bits;
        int64_t integer;
        double real;
        void *pointer;
        const sy_type *as_type;
        const sy_symbol *symbol;
        const struct sy_string *string;
    };
} sy_any;

#define SY_NO_VALUE ((sy_any){0})

#endif
