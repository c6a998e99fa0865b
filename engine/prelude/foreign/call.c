/* Calls a C function through libffi, which is how interpreted code does it. */
#include <ffi.h>
#include <string.h>

#include "engine/object/arguments.h"
#include "engine/prelude/foreign/symbols.h"

static ffi_type *describe_bits(sy_thread *thread, const sy_type *type, uint32_t size) {
    static ffi_type *const integers[2][4] = {
        {&ffi_type_uint8, &ffi_type_uint16, &ffi_type_uint32, &ffi_type_uint64},
        {&ffi_type_sint8, &ffi_type_sint16, &ffi_type_sint32, &ffi_type_sint64}};
    const sy_known_types *known = thread->known;
    if (type == known->float64) return &ffi_type_double;
    if (type == known->float32) return &ffi_type_float;
    return integers[type == known->int8 || type == known->int16 || type == known->int32]
                   [__builtin_ctz(size)];
}

static ffi_type *describe(sy_thread *thread, const sy_type *type) {
    const sy_layout *layout = sy_layout_of(thread, type);
    if (!layout || !sy_thread_check_stack(thread)) return NULL;
    if (layout->storage == SY_STORE_REFERENCE) return &ffi_type_pointer;
    if (layout->storage == SY_STORE_BITS && layout->size <= sizeof(uint64_t))
        return describe_bits(thread, type, layout->size);
    if (layout->storage != SY_STORE_STRUCT || !layout->size) {
        sy_throw_message(thread, "ErrorException", "ccall: a type has no counterpart in C");
        return NULL;
    }
    ffi_type *made =
        sy_heap_allocate(thread, sizeof *made + (layout->field_count + 1) * sizeof(ffi_type *));
    if (!made) return NULL;
    *made = (ffi_type){.type = FFI_TYPE_STRUCT, .elements = (ffi_type **)(made + 1)};
    for (uint32_t i = 0; i < layout->field_count; i++)
        if (!(made->elements[i] = describe(thread, layout->fields[i].type))) return NULL;
    return made;
}

/* (target, result type, number of fixed arguments or -1, arguments...) */
SY_DEFINE_DEEP_NATIVE(foreign_call) {
    union {
        void *address;
        void (*function)(void);
    } target = {sy_foreign_find(thread, arguments[0])};
    const sy_type *type = target.address ? sy_expect_type(thread, "ccall", arguments[1]) : NULL;
    if (!type) return SY_NO_VALUE;
    int64_t fixed = arguments[2].integer;
    arguments += 3, count -= 3;
    bool is_void = type == thread->known->nothing;
    ffi_type *result = is_void ? &ffi_type_void : describe(thread, type);
    ffi_type **types = result ? sy_heap_allocate(thread, (2 * count + 1) * sizeof(void *)) : NULL;
    if (!types) return SY_NO_VALUE;
    const void **values = (const void **)(types + count);
    for (uint32_t i = 0; i < count; i++) {
        if (!(types[i] = describe(thread, arguments[i].type))) return SY_NO_VALUE;
        values[i] =
            types[i] == &ffi_type_pointer ? &arguments[i].bits : sy_any_bytes(&arguments[i]);
    }
    ffi_cif form;
    if (fixed < 0 ? ffi_prep_cif(&form, FFI_DEFAULT_ABI, count, result, types)
                  : ffi_prep_cif_var(&form, FFI_DEFAULT_ABI, (unsigned)fixed, count, result, types))
        return sy_throw_message(thread, "ErrorException", "ccall: C has no such signature");
    void *bytes = sy_heap_allocate(thread, result->size + sizeof(ffi_arg));
    if (!bytes) return SY_NO_VALUE;
    ffi_call(&form, target.function, bytes, (void **)values);
    return is_void ? sy_any_nothing(thread) : sy_any_load(thread, type, bytes);
}

const sy_builtin sy_foreign_call_natives[] = {
    SY_NATIVE("foreign_call", foreign_call, 3, SY_MANY, false), {0}};
