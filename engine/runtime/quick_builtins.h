/*
 * The commonest cases of the commonest builtins, in line for the interpreter.
 * Each gives what the builtin would, and leaves every other case to it.
 */
#ifndef SY_RUNTIME_QUICK_BUILTINS_H
#define SY_RUNTIME_QUICK_BUILTINS_H

#include "engine/object/builtin.h"

/* Of a field that is one word, and set. */
static inline __attribute__((__always_inline__)) sy_any sy_quick_field(const sy_known_types *known,
                                                                       sy_any object,
                                                                       sy_any selector) {
    const sy_layout *layout = sy_layout_known(object.type);
    const sy_family *family = object.type->data.family;
    uint64_t index = selector.type == known->int64 ? selector.bits - 1 : UINT64_MAX;
    if (selector.type == known->symbol)
        for (uint32_t i = 0; i < family->field_count && index == UINT64_MAX; i++)
            if (family->field_names[i] == selector.symbol) index = i;
    if (index >= layout->field_count) return SY_NO_VALUE;
    const sy_field *field = &layout->fields[index];
    const sy_layout *form = sy_layout_known(field->type);
    if (!form || form->size != sizeof object.bits) return SY_NO_VALUE;
    bool is_apart = layout->storage == SY_STORE_REFERENCE || layout->size > sizeof object.bits;
    uint64_t bits = object.bits;
    if (is_apart)
        __builtin_memcpy(&bits, (const char *)object.pointer + field->offset, sizeof bits);
    return bits || form->witness < 0 ? (sy_any){field->type, .bits = bits} : SY_NO_VALUE;
}

/* No value, and no exception, if it is no such case. */
static inline __attribute__((__always_inline__)) sy_any
sy_quick_builtin(const sy_known_types *known, sy_builtin_id id, sy_any left, sy_any right) {
    const sy_type *type = left.type == right.type ? left.type : NULL, *truth = known->boolean;
    if (type == known->int64) {
        switch (id) {
        case SY_BUILTIN_ADD: return (sy_any){type, .bits = left.bits + right.bits};
        case SY_BUILTIN_SUBTRACT: return (sy_any){type, .bits = left.bits - right.bits};
        case SY_BUILTIN_MULTIPLY: return (sy_any){type, .bits = left.bits * right.bits};
        case SY_BUILTIN_EQUAL: return (sy_any){truth, .bits = left.bits == right.bits};
        case SY_BUILTIN_LESS_SIGNED: return (sy_any){truth, .bits = left.integer < right.integer};
        case SY_BUILTIN_LESS_UNSIGNED: return (sy_any){truth, .bits = left.bits < right.bits};
        default: return SY_NO_VALUE;
        }
    }
    if (type == known->float64) {
        switch (id) {
        case SY_BUILTIN_FLOAT_ADD: return (sy_any){type, .real = left.real + right.real};
        case SY_BUILTIN_FLOAT_SUBTRACT: return (sy_any){type, .real = left.real - right.real};
        case SY_BUILTIN_FLOAT_MULTIPLY: return (sy_any){type, .real = left.real * right.real};
        default: return SY_NO_VALUE;
        }
    }
    return id == SY_BUILTIN_GETFIELD ? sy_quick_field(known, left, right) : SY_NO_VALUE;
}

#endif
