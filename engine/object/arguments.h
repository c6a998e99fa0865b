/* Checks of a native's arguments. Each throws a TypeError that names `native` when it fails. */
#ifndef SY_OBJECT_ARGUMENTS_H
#define SY_OBJECT_ARGUMENTS_H

#include <string.h>

#include "engine/object/error.h"

/* Whether a value is a type proper, and not a TypeVar or Vararg. */
static inline bool sy_any_is_type(sy_any value) {
    return value.type->flags & SY_TYPE_KIND;
}

/* The value's type is exactly `type`. */
static inline bool sy_expect(sy_thread *thread, const char *native, sy_any value,
                             const sy_type *type) {
    if (value.type == type) return true;
    sy_throw_type_error(thread, native, type, value);
    return false;
}

/* The type that the value is, or NULL. */
static inline const sy_type *sy_expect_type(sy_thread *thread, const char *native, sy_any value) {
    if (sy_any_is_type(value)) return value.as_type;
    sy_throw_type_error(thread, native, thread->known->type, value);
    return NULL;
}

/* The text of a String that C can take whole, or NULL. */
static inline const char *sy_expect_c_text(sy_thread *thread, const char *deed, sy_any value) {
    if (!sy_expect(thread, deed, value, thread->known->string)) return NULL;
    if (strlen(value.string->text) == (size_t)value.string->length) return value.string->text;
    sy_throw_message(thread, "ArgumentError", "embedded NULs are not allowed in C strings");
    return NULL;
}

/* The binding that a Module and a Symbol name, or NULL. */
struct sy_binding *sy_expect_binding(sy_thread *thread, sy_any module, sy_any name);

#endif
