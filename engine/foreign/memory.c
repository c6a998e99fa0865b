/* Reaching memory by its address. Knowing an address needs no permission; using one does. */
#include "engine/foreign/foreign.h"

#include <stdlib.h>
#include <string.h>

#include "engine/heap/weak.h"
#include "engine/object/arguments.h"
#include "engine/object/builtin_rules.h"
#include "engine/object/permission.h"

static bool may_use(sy_thread *thread, const char *deed) {
    return sy_permission_require(thread, SY_PERMISSION_NATIVE, deed);
}

static sy_any address_value(const sy_thread *thread, const void *address) {
    return (sy_any){thread->known->uint64, .bits = (uintptr_t)address};
}

/* Copies field by field, which leaves padding zero and every Bool 0 or 1. */
static bool copy_plain(sy_thread *thread, const sy_type *type, char *to, const char *from) {
    const sy_layout *layout = sy_layout_known(type);
    if (type == thread->known->boolean)
        *to = (char)(*from & 1);
    else if (layout->storage == SY_STORE_BITS)
        memcpy(to, from, layout->size);
    for (uint32_t i = 0; layout->size > 0 && i < layout->field_count; i++) {
        uint32_t offset = layout->fields[i].offset;
        if (!sy_thread_check_stack(thread) ||
            !copy_plain(thread, layout->fields[i].type, to + offset, from + offset))
            return false;
    }
    return true;
}

sy_any sy_any_load_plain(sy_thread *thread, const sy_type *type, const void *bytes) {
    sy_any value = {.type = type};
    void *form = &value.bits;
    if (type->layout->size > sizeof value.bits)
        form = value.pointer = sy_heap_allocate_bytes(thread, type->layout->size);
    return form && copy_plain(thread, type, form, bytes) ? value : SY_NO_VALUE;
}

sy_any sy_memory_at(sy_thread *thread, const sy_type *element, void *address) {
    const sy_type *type =
        sy_types_apply(sy_thread_query(thread), thread->engine->core.memory, &element, 1);
    if (!type) return sy_throw_fault(thread);
    if (!sy_memory_layout(thread, element) || !sy_layout_of(thread, type)) return SY_NO_VALUE;
    /* A reference that is null counts as unset, so an empty array at NULL points elsewhere. */
    return (sy_any){type, .pointer = address ? address : thread->engine};
}

/* Loads and stores */

sy_raw_base sy_raw_base_of(const sy_thread *thread, const sy_type *base, const sy_type *moved,
                           bool is_store) {
    if (!(base->flags & SY_TYPE_CONCRETE)) return SY_BASE_REFUSED;
    if (base == thread->known->uint64) return SY_BASE_ADDRESS;
    if (sy_layout_known(moved)->has_references) return SY_BASE_REFUSED;
    if (sy_memory_element_type(thread->engine, base) == moved) return SY_BASE_MEMORY;
    const sy_layout *layout = sy_layout_known(base);
    const sy_family *family = base->data.family;
    bool is_open = family->flags & SY_FAMILY_MUTABLE && !layout->object_has_references &&
                   sy_type_is_made_of_fields(base) &&
                   layout->object_size >= sy_layout_known(moved)->size;
    for (uint32_t i = 0; is_open && is_store && i < layout->field_count; i++)
        is_open = sy_field_is_assignable(family, i);
    return is_open ? SY_BASE_OBJECT : SY_BASE_REFUSED;
}

static char *locate(sy_thread *thread, const char *deed, sy_any base, sy_any offset,
                    const sy_type *moved, bool is_store) {
    if (!sy_expect(thread, deed, offset, thread->known->int64) || !sy_layout_of(thread, moved))
        return NULL;
    sy_raw_base kind = sy_raw_base_of(thread, base.type, moved, is_store);
    bool is_bounded = kind == SY_BASE_MEMORY ||
                      (kind == SY_BASE_OBJECT &&
                       offset.bits <= base.type->layout->object_size - moved->layout->size);
    if (!is_bounded && !may_use(thread, deed)) return NULL;
    char *address = (char *)(uintptr_t)(base.bits + offset.bits);
    if (address && (is_bounded || kind == SY_BASE_ADDRESS)) return address;
    sy_throw_message(thread, "ArgumentError", "%s: the pointer is %s", deed,
                     address ? "outside its object" : "NULL");
    return NULL;
}

static sy_any exposed_object(sy_thread *thread, void *address) {
    const sy_type *type = sy_exposed_type(thread->engine, address);
    if (!type)
        return sy_throw_message(
            thread, "ArgumentError",
            "the pointer is not one that pointer_from_objref gave for a live object");
    return (sy_any){type, .pointer = address};
}

SY_DEFINE_NATIVE(sy_builtin_raw_load) {
    const sy_type *type = sy_expect_type(thread, "unsafe_load", arguments[0]);
    const char *address =
        type ? locate(thread, "unsafe_load", arguments[1], arguments[2], type, false) : NULL;
    if (!address) return SY_NO_VALUE;
    const sy_layout *layout = type->layout;
    if (!layout->has_references) return sy_any_load_plain(thread, type, address);
    if (layout->storage != SY_STORE_REFERENCE || !sy_type_is_made_of_fields(type))
        return sy_any_load(thread, type, address);
    /* The pointer is to the object's fields, as it is in C. */
    void *copy = sy_heap_allocate(thread, layout->object_size);
    return copy ? (sy_any){type, .pointer = memcpy(copy, address, layout->object_size)}
                : SY_NO_VALUE;
}

SY_DEFINE_NATIVE(sy_builtin_raw_store) {
    const sy_type *type = sy_expect_type(thread, "unsafe_store!", arguments[0]);
    char *address =
        type ? locate(thread, "unsafe_store!", arguments[1], arguments[2], type, true) : NULL;
    if (!address || !sy_any_check(thread, "unsafe_store!", arguments[3], type)) return SY_NO_VALUE;
    if (type->layout->storage == SY_STORE_REFERENCE && sy_type_is_made_of_fields(type))
        memmove(address, arguments[3].pointer, type->layout->object_size);
    else
        sy_any_store(type, address, arguments[3]);
    return sy_any_nothing(thread);
}

/* Addresses */

SY_DEFINE_NATIVE(sy_builtin_address_of) {
    return address_value(thread, arguments[0].pointer);
}

SY_DEFINE_NATIVE(sy_builtin_expose) {
    if (arguments[0].type->layout->storage == SY_STORE_REFERENCE)
        sy_object_expose(thread, arguments[0].type, arguments[0].pointer);
    return address_value(thread, arguments[0].pointer);
}

SY_DEFINE_NATIVE(sy_builtin_keep_alive) {
    return sy_any_nothing(thread);
}

/* (address) -> the object */
static SY_DEFINE_NATIVE(object_at) {
    return may_use(thread, "unsafe_pointer_to_objref")
               ? exposed_object(thread, arguments[0].pointer)
               : SY_NO_VALUE;
}

/* (T, address) -> Memory{T}, or (T, address, size) for memory to free() once it is not used */
static SY_DEFINE_NATIVE(memory_at) {
    const sy_type *element = sy_expect_type(thread, "unsafe_wrap", arguments[0]);
    if (!element || !may_use(thread, "unsafe_wrap")) return SY_NO_VALUE;
    char *start = arguments[1].pointer;
    sy_any memory = sy_memory_at(thread, element, start);
    bool is_owned = memory.type && count == 3 && start;
    if (is_owned &&
        !sy_heap_adopt(thread, (sy_heap_range){start, start + arguments[2].bits}, free, start))
        return SY_NO_VALUE;
    return memory;
}

/* (address, size), or (address) for the text up to a NUL */
static SY_DEFINE_NATIVE(string_at) {
    if (!may_use(thread, "unsafe_string")) return SY_NO_VALUE;
    const char *text = arguments[0].pointer;
    return sy_any_string(thread, text, count == 2 ? arguments[1].bits : strlen(text));
}

/* (Symbol) -> the address of its text */
/* C may keep it for good, since in Julia no symbol dies. */
static SY_DEFINE_NATIVE(address_of_name) {
    if (!sy_expect(thread, "pointer", arguments[0], thread->known->symbol)) return SY_NO_VALUE;
    const sy_type *holder = sy_any_to_parameter(thread, arguments[0]);
    if (!holder) return SY_NO_VALUE;
    sy_type_pin(holder);
    return address_value(thread, arguments[0].symbol->text);
}

static SY_DEFINE_NATIVE(allows_native) {
    return sy_any_bool(thread, sy_permission_is_given(thread, SY_PERMISSION_NATIVE));
}

const sy_builtin sy_raw_memory_natives[] = {
    SY_NATIVE("object_at", object_at, 1, 1, false),
    SY_NATIVE("memory_at", memory_at, 2, 3, false),
    SY_NATIVE("string_at", string_at, 1, 2, false),
    SY_NATIVE("address_of_name", address_of_name, 1, 1, true),
    SY_NATIVE("allows_native", allows_native, 0, 0, true),
    {0}};
