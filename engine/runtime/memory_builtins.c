/*
 * The builtins on Memory{T}, which is a bare pointer to elements in their inline
 * form, and on the contents of Strings and Symbols. Indices are the prelude's to check.
 */
#include <string.h>

#include "engine/heap/engine.h"
#include "engine/object/arguments.h"
#include "engine/object/builtin_rules.h"
#include "engine/runtime/builtins.h"

/* A number of elements, or the place of one, in a Memory. */
typedef struct {
    const sy_type *element;
    size_t bytes;
    char *address; /* that far into the Memory */
} extent;

static bool measure(sy_thread *thread, sy_any memory, sy_any elements, extent *found) {
    found->element = sy_memory_element_type(thread->engine, memory.type);
    if (!found->element) {
        sy_throw_type_error(thread, "memory", thread->engine->core.memory, memory);
        return false;
    }
    if (!sy_expect(thread, "memory", elements, thread->known->int64)) return false;
    const sy_layout *layout = sy_layout_of(thread, found->element);
    if (!layout) return false;
    found->bytes = elements.bits * layout->size;
    found->address = (char *)memory.pointer + (ptrdiff_t)found->bytes;
    return true;
}

SY_DEFINE_NATIVE(sy_builtin_memory_new) {
    const sy_type *element = sy_expect_type(thread, "memory_new", arguments[0]);
    if (!element || !sy_expect(thread, "memory_new", arguments[1], thread->known->int64))
        return SY_NO_VALUE;
    const sy_type *type =
        sy_types_apply(sy_thread_query(thread), thread->engine->core.memory, &element, 1);
    if (!type) return sy_throw_fault(thread);
    const sy_layout *layout = sy_memory_layout(thread, element);
    if (!layout || !sy_layout_of(thread, type)) return SY_NO_VALUE;
    int64_t size;
    if (arguments[1].integer < 0 ||
        __builtin_mul_overflow(arguments[1].integer, (int64_t)layout->size, &size))
        return sy_throw_message(thread, "ArgumentError", "invalid Array size");
    sy_any initial;
    if (!sy_any_initial(thread, element, &initial)) return SY_NO_VALUE;
    bool may_be_stale = count == 3 && arguments[2].bits && !layout->has_references;
    void *elements = may_be_stale
                         ? sy_heap_allocate_unzeroed(thread, (size_t)size)
                         : sy_heap_allocate_elements(thread, (size_t)size, layout->has_references);
    for (int64_t i = 0; elements && initial.type && i < arguments[1].integer; i++)
        ((sy_any *)elements)[i] = initial;
    return elements ? (sy_any){type, .pointer = elements} : SY_NO_VALUE;
}

SY_DEFINE_NATIVE(sy_builtin_memory_load) {
    extent place;
    if (!measure(thread, arguments[0], arguments[1], &place)) return SY_NO_VALUE;
    return sy_any_load(thread, place.element, place.address);
}

SY_DEFINE_NATIVE(sy_builtin_memory_store) {
    extent place;
    if (!measure(thread, arguments[0], arguments[1], &place) ||
        !sy_any_check(thread, "arrayset", arguments[2], place.element))
        return SY_NO_VALUE;
    sy_any_store(place.element, place.address, arguments[2]);
    return sy_any_nothing(thread);
}

SY_DEFINE_NATIVE(sy_builtin_memory_is_set) {
    extent place;
    if (!measure(thread, arguments[0], arguments[1], &place)) return SY_NO_VALUE;
    return sy_any_bool(thread, sy_form_is_set(place.element, place.address));
}

SY_DEFINE_NATIVE(sy_builtin_memory_offset) {
    extent place;
    if (!measure(thread, arguments[0], arguments[1], &place)) return SY_NO_VALUE;
    return (sy_any){arguments[0].type, .pointer = place.address};
}

SY_DEFINE_NATIVE(sy_builtin_memory_move) {
    extent size;
    if (!measure(thread, arguments[0], arguments[2], &size) ||
        !sy_expect(thread, "memory_move", arguments[1], arguments[0].type))
        return SY_NO_VALUE;
    if (arguments[2].integer > 0) memmove(arguments[0].pointer, arguments[1].pointer, size.bytes);
    return sy_any_nothing(thread);
}

SY_DEFINE_NATIVE(sy_builtin_memory_clear) {
    extent size;
    if (!measure(thread, arguments[0], arguments[1], &size)) return SY_NO_VALUE;
    if (!sy_memory_layout(thread, size.element)) return SY_NO_VALUE;
    if (arguments[1].integer > 0 && !sy_memory_is_prefilled(size.element))
        memset(arguments[0].pointer, 0, size.bytes);
    return sy_any_nothing(thread);
}

SY_DEFINE_NATIVE(sy_builtin_symbol_hash) {
    if (!sy_expect(thread, "symbol_hash", arguments[0], thread->known->symbol)) return SY_NO_VALUE;
    return (sy_any){thread->known->uint64, .bits = arguments[0].symbol->hash};
}

SY_DEFINE_NATIVE(sy_builtin_string_size) {
    if (!sy_expect(thread, "string_size", arguments[0], thread->known->string)) return SY_NO_VALUE;
    return sy_any_integer(thread, arguments[0].string->length);
}

static sy_any load_text(sy_thread *thread, const char *name, const sy_type *type,
                        const sy_any *arguments) {
    if (!sy_expect(thread, name, arguments[0], thread->known->string) ||
        !sy_expect(thread, name, arguments[1], thread->known->int64))
        return SY_NO_VALUE;
    const char *block = arguments[0].pointer;
    sy_any value = {type, .bits = 0};
    memcpy(&value.bits, block + offsetof(sy_string, text) + arguments[1].integer,
           type->data.family->primitive_size);
    return value;
}

SY_DEFINE_NATIVE(sy_builtin_string_byte) {
    return load_text(thread, "string_byte", thread->known->uint8, arguments);
}

SY_DEFINE_NATIVE(sy_builtin_string_word) {
    return load_text(thread, "string_word", thread->known->uint64, arguments);
}
