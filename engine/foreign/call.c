/* Calls a C function through libffi, which is how interpreted code does it. */
#include "engine/foreign/foreign.h"

#include <errno.h>
#include <ffi.h>

#include "engine/object/arguments.h"
#include "engine/object/text.h"

enum { FEW_ARGUMENTS = 16, RESULT_WORDS = 4 };

bool sy_foreign_takes(const sy_type *type) {
    if (!(type->flags & SY_TYPE_CONCRETE)) return false;
    const sy_layout *layout = sy_layout_known(type);
    if (layout->storage == SY_STORE_REFERENCE) return type->data.family->flags & SY_FAMILY_MUTABLE;
    if (layout->storage == SY_STORE_BITS)
        return layout->size <= sizeof(__int128) && !(layout->size & (layout->size - 1));
    for (uint32_t i = 0; i < layout->field_count; i++)
        if (sy_layout_of_field(layout->fields[i].type)->has_references ||
            !sy_foreign_takes(layout->fields[i].type))
            return false;
    return layout->size > 0;
}

static ffi_type *describe_bits(const sy_known_types *known, const sy_type *type) {
    static ffi_type *halves[] = {&ffi_type_uint64, &ffi_type_uint64, NULL};
    static ffi_type wide = {sizeof(__int128), _Alignof(__int128), FFI_TYPE_STRUCT, halves};
    static ffi_type *const integers[2][5] = {
        {&ffi_type_uint8, &ffi_type_uint16, &ffi_type_uint32, &ffi_type_uint64, &wide},
        {&ffi_type_sint8, &ffi_type_sint16, &ffi_type_sint32, &ffi_type_sint64, &wide}};
    if (type == known->float64) return &ffi_type_double;
    if (type == known->float32) return &ffi_type_float;
    return integers[type->data.family->super == known->signed_integer]
                   [__builtin_ctz(sy_layout_known(type)->size)];
}

/* The depth is that of a type, which is limited. */
static ffi_type *describe_taken(sy_thread *thread, const sy_type *type) {
    const sy_layout *layout = sy_layout_known(type);
    if (layout->storage == SY_STORE_REFERENCE) return &ffi_type_pointer;
    if (layout->storage == SY_STORE_BITS) return describe_bits(thread->known, type);
    ffi_type *made =
        sy_heap_allocate(thread, sizeof *made + (layout->field_count + 1) * sizeof(void *));
    if (!made) return NULL;
    *made = (ffi_type){.type = FFI_TYPE_STRUCT, .elements = (ffi_type **)(made + 1)};
    for (uint32_t i = 0; i < layout->field_count; i++) {
        made->elements[i] = describe_taken(thread, layout->fields[i].type);
        if (!made->elements[i]) return NULL;
    }
    return made;
}

static ffi_type *describe(sy_thread *thread, const sy_type *type) {
    if (!sy_layout_of(thread, type)) return NULL;
    if (sy_foreign_takes(type)) return describe_taken(thread, type);
    sy_text message = {.thread = thread};
    sy_text_add(&message, "ccall: the type ");
    sy_text_type(&message, type);
    sy_text_add(&message, " has no counterpart in C");
    sy_throw_text(&message, "ErrorException");
    return NULL;
}

static bool prepare(sy_thread *thread, ffi_cif *form, ffi_type **types, const sy_type *result,
                    int64_t fixed, const sy_any *arguments, uint32_t count) {
    ffi_type *given = result == thread->known->nothing ? &ffi_type_void : describe(thread, result);
    if (!given) return false;
    for (uint32_t i = 0; i < count; i++) {
        types[i] = describe(thread, arguments[i].type);
        if (!types[i]) return false;
    }
    ffi_status status =
        fixed < 0 ? ffi_prep_cif(form, FFI_DEFAULT_ABI, count, given, types)
                  : ffi_prep_cif_var(form, FFI_DEFAULT_ABI, (unsigned)fixed, count, given, types);
    if (status == FFI_OK && given != &ffi_type_pointer) return true;
    sy_throw_message(thread, "ErrorException", "ccall: C has no such signature");
    return false;
}

sy_any sy_foreign_call(sy_thread *thread, void *address, const sy_type *result, int64_t fixed,
                       const sy_any *arguments, uint32_t count) {
    const void *few[2 * FEW_ARGUMENTS], **values = few;
    if (count > FEW_ARGUMENTS)
        values = (const void **)sy_heap_allocate(thread, 2 * (size_t)count * sizeof *values);
    ffi_cif form;
    if (!values ||
        !prepare(thread, &form, (ffi_type **)(values + count), result, fixed, arguments, count))
        return SY_NO_VALUE;
    for (uint32_t i = 0; i < count; i++)
        values[i] = form.arg_types[i] == &ffi_type_pointer ? &arguments[i].bits
                                                           : sy_any_bytes(&arguments[i]);
    _Alignas(SY_HEAP_GRANULE) ffi_arg small[RESULT_WORDS];
    void *bytes =
        form.rtype->size > sizeof small ? sy_heap_allocate_bytes(thread, form.rtype->size) : small;
    if (!bytes) return SY_NO_VALUE;
    union {
        void *address;
        void (*function)(void);
    } target = {address};
    ffi_call(&form, target.function, bytes, (void **)values);
    return thread->exception.type ? SY_NO_VALUE : sy_any_load_plain(thread, result, bytes);
}

SY_DEFINE_NATIVE(sy_builtin_foreign_call) {
    int code = errno; /* a program may have cleared it for this call */
    void *address = sy_foreign_find(thread, arguments[0]);
    const sy_type *result = address ? sy_expect_type(thread, "ccall", arguments[1]) : NULL;
    if (!result) return SY_NO_VALUE;
    errno = code;
    return sy_foreign_call(thread, address, result, arguments[2].integer, arguments + 3, count - 3);
}
