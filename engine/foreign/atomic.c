/*
 * Reads and exchanges a field so that no other thread that does the same sees half of it.
 *
 * A field of up to a word takes one instruction, as in compiled code. A wider one takes the
 * engine's latch, under which nothing can stop for a collection.
 */
#include "engine/foreign/foreign.h"

#include <sched.h>
#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/builtin_rules.h"
#include "engine/object/state.h"

#define WORD_SIZES(X) X(uint8_t) X(uint16_t) X(uint32_t) X(uint64_t)

static bool is_word(const sy_layout *layout) {
    return layout->size == layout->alignment && layout->size <= sizeof(uint64_t);
}

bool sy_is_atomic_word(const sy_known_types *known, const sy_type *declared) {
    const sy_layout *layout = sy_layout_of_field(declared);
    if (!is_word(layout) || layout->storage == SY_STORE_STRUCT) return false;
    return layout->storage == SY_STORE_BITS ||
           (declared != known->string && !(declared->flags & SY_TYPE_KIND) &&
            declared->data.family->flags & SY_FAMILY_MUTABLE);
}

/* Stores `new`, unless that is NULL or the field differs from `old`; then reads it into `old`. */
static bool exchange(sy_engine *engine, const sy_layout *layout, void *field, void *old,
                     const void *new) {
#define X(word)                                                                                    \
    if (is_word(layout) && layout->size == sizeof(word)) {                                         \
        _Atomic(word) *place = field;                                                              \
        if (new) return atomic_compare_exchange_strong(place, (word *)old, *(const word *)new);    \
        *(word *)old = *place;                                                                     \
        return false;                                                                              \
    }
    WORD_SIZES(X)
#undef X
    while (atomic_exchange(&engine->objects->field_latch, true))
        sched_yield();
    bool stores = new && memcmp(field, old, layout->size) == 0;
    memcpy(stores ? field : old, stores ? new : field, layout->size);
    engine->objects->field_latch = false;
    return stores;
}

SY_DEFINE_NATIVE(sy_builtin_atomic_field) {
    sy_any object = arguments[0];
    const sy_family *family = object.type->data.family;
    const sy_layout *whole = sy_layout_known(object.type);
    int64_t index = sy_field_select(thread->known, object.type, whole->field_count, arguments[1]);
    bool is_plain = index < 0 || !(family->flags & SY_FAMILY_MUTABLE) ||
                    !sy_field_is_assignable(family, (uint32_t)index);
    /* Such a field never changes, or is not there. The usual builtins read it, or say so. */
    if (is_plain)
        return sy_builtin_call(
            thread, sy_builtin_get(thread, count < 4 ? SY_BUILTIN_GETFIELD : SY_BUILTIN_SETFIELD),
            (sy_any[]){object, arguments[1], arguments[count - 1]}, count < 4 ? 2 : 3);
    const sy_field *field = &whole->fields[index];
    const sy_layout *layout = sy_layout_of(thread, field->type);
    if (!layout ||
        (count == 4 && !sy_any_check(thread, "replacefield!", arguments[3], field->type)))
        return SY_NO_VALUE;
    sy_any few[2] = {0};
    char *old = layout->size > sizeof *few ? sy_heap_allocate(thread, 2 * (size_t)layout->size)
                                           : (char *)few;
    if (!old) return SY_NO_VALUE;
    char *address = (char *)object.pointer + field->offset, *new = old + layout->size;
    if (count == 4) sy_any_store(field->type, new, arguments[3]);
    exchange(thread->engine, layout, address, old, NULL);
    for (;;) {
        sy_any held = sy_any_load(thread, field->type, old);
        if (!held.type || count < 4) return held;
        sy_any is_expected = sy_any_same(thread, held, arguments[2]);
        if (!is_expected.type) return SY_NO_VALUE;
        if (!is_expected.bits || exchange(thread->engine, layout, address, old, new)) return held;
    }
}
