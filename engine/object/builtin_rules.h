/*
 * What the builtins ask of the types of their operands. The interpreter throws where
 * a rule says no, and the compiler open-codes only where it says yes, so each rule
 * has this one definition.
 */
#ifndef SY_OBJECT_BUILTIN_RULES_H
#define SY_OBJECT_BUILTIN_RULES_H

#include "engine/object/builtin.h"

/* For a literal, this is a comparison or two of words. */
static inline bool sy_family_is_named(const sy_family *family, const char *name) {
    size_t length = __builtin_strlen(name);
    return (size_t)family->name->length == length &&
           !__builtin_memcmp(family->name->text, name, length);
}

static inline bool sy_is_prelude_type(const sy_type *type, const char *name) {
    return type->form == SY_FORM_DATA && type->data.family->flags & SY_FAMILY_PRELUDE &&
           sy_family_is_named(type->data.family, name);
}

/* The index from 0 that an Int or a Symbol selects among `count` fields of `type`, or -1. */
int64_t sy_field_select(const sy_known_types *known, const sy_type *type, uint64_t count,
                        sy_any selector);
/* Whether `setfield!` may change a field of a mutable struct. */
bool sy_field_is_assignable(const sy_family *family, uint32_t index);

/* These two take a type that has its layout. Whether `new` can make a value of it at all. */
bool sy_type_is_made_of_fields(const sy_type *type);
/* How many fields `new` must be given. */
uint32_t sy_type_required_fields(const sy_type *type);

/* T for a Memory{T}, otherwise NULL. */
const sy_type *sy_memory_element_type(const sy_engine *engine, const sy_type *type);
/*
 * Whether an element type is a union of plain types. Such elements and fields are never unset:
 * they start as the zero of the first member, and clearing leaves them. `element` has been
 * through sy_memory_layout().
 */
bool sy_memory_is_prefilled(const sy_type *element);
/* The layout of an element, after that of each member if it is a union; NULL after an error. */
const sy_layout *sy_memory_layout(sy_thread *thread, const sy_type *element);

/* In bits; 0 unless the type is primitive. */
static inline uint32_t sy_primitive_width(const sy_type *type) {
    if (!(type->flags & SY_TYPE_CONCRETE)) return 0;
    const sy_family *family = type->data.family;
    return family->flags & SY_FAMILY_PRIMITIVE ? family->primitive_size * 8 : 0;
}

static inline bool sy_is_machine_float(const sy_known_types *known, const sy_type *type) {
    return type == known->float64 || type == known->float32;
}

static inline bool sy_intrinsic_converts(const sy_known_types *known, sy_builtin_id id,
                                         const sy_type *to, const sy_type *from) {
    if (!to || !sy_primitive_width(to) || !sy_primitive_width(from)) return false;
    switch (id) {
    case SY_BUILTIN_BITCAST: return sy_primitive_width(to) == sy_primitive_width(from);
    case SY_BUILTIN_SIGNED_TO_FLOAT:
    case SY_BUILTIN_UNSIGNED_TO_FLOAT: return sy_is_machine_float(known, to);
    case SY_BUILTIN_FLOAT_TO_SIGNED:
    case SY_BUILTIN_FLOAT_TO_UNSIGNED: return sy_is_machine_float(known, from);
    case SY_BUILTIN_FLOAT_RESIZE:
        return sy_is_machine_float(known, to) && sy_is_machine_float(known, from);
    default: return true;
    }
}

/*
 * Whether an intrinsic takes `count` operands of these types. For a conversion the
 * first is the type to convert to, or NULL if the operand is no type.
 */
static inline bool sy_intrinsic_accepts(const sy_known_types *known, sy_builtin_id id,
                                        sy_shape shape, const sy_type *const *types,
                                        uint32_t count) {
    const sy_type *first = types[0], *last = types[count - 1];
    bool are_alike = last == first && types[count / 2] == first;
    switch (shape) {
    case SY_SHAPE_INTEGER:
    case SY_SHAPE_INTEGER_TEST: return are_alike && sy_primitive_width(first);
    case SY_SHAPE_SHIFT: return last == known->uint64 && sy_primitive_width(first);
    case SY_SHAPE_CONVERT: return sy_intrinsic_converts(known, id, first, last);
    default: return are_alike && sy_is_machine_float(known, first);
    }
}

enum { SY_INTRINSIC_OPERAND_LIMIT = 3 };

#endif
