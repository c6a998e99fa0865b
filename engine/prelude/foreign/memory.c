/* The natives that reach memory by its address. Knowing an address needs no permission. */
#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/builtin_rules.h"
#include "engine/object/permission.h"

static bool may_use(sy_thread *thread, const char *deed) {
    return sy_permission_require(thread, SY_PERMISSION_NATIVE, deed);
}

/* (T, base, offset) */
static SY_DEFINE_NATIVE(raw_load) {
    const sy_type *type = sy_expect_type(thread, "unsafe_load", arguments[0]);
    if (!type || !may_use(thread, "unsafe_load") || !sy_layout_of(thread, type)) return SY_NO_VALUE;
    return sy_any_load(thread, type, (char *)arguments[1].pointer + arguments[2].integer);
}

/* (base, offset, value) */
static SY_DEFINE_NATIVE(raw_store) {
    if (!may_use(thread, "unsafe_store!")) return SY_NO_VALUE;
    sy_any_store(arguments[2].type, (char *)arguments[0].pointer + arguments[1].integer,
                 arguments[2]);
    return sy_any_nothing(thread);
}

/* (T, address) -> Memory{T} */
static SY_DEFINE_NATIVE(memory_at) {
    const sy_type *element = sy_expect_type(thread, "unsafe_wrap", arguments[0]);
    if (!element || !may_use(thread, "unsafe_wrap")) return SY_NO_VALUE;
    const sy_type *type =
        sy_types_apply(sy_thread_query(thread), thread->engine->core.memory, &element, 1);
    if (!type) return sy_throw_fault(thread);
    if (!sy_memory_layout(thread, element) || !sy_layout_of(thread, type)) return SY_NO_VALUE;
    /* A reference that is null counts as unset, so an empty array at NULL points elsewhere. */
    static char nowhere;
    return (sy_any){type, .pointer = arguments[1].pointer ? arguments[1].pointer : &nowhere};
}

/* (address, size), or (address) for the text up to a NUL */
static SY_DEFINE_NATIVE(string_at) {
    if (!may_use(thread, "unsafe_string")) return SY_NO_VALUE;
    const char *text = arguments[0].pointer;
    return sy_any_string(thread, text, count == 2 ? arguments[1].bits : strlen(text));
}

/* (String or Symbol) -> the address of its text */
static SY_DEFINE_NATIVE(address_of_text) {
    sy_any owner = arguments[0];
    bool is_symbol = owner.type == thread->known->symbol;
    if (!is_symbol && !sy_expect(thread, "pointer", owner, thread->known->string))
        return SY_NO_VALUE;
    return (sy_any){thread->known->uint64,
                    .bits = (uintptr_t)(is_symbol ? owner.symbol->text : owner.string->text)};
}

static SY_DEFINE_NATIVE(keep_alive) {
    return sy_any_nothing(thread);
}

/* (deed::String) */
static SY_DEFINE_NATIVE(require_threads) {
    return sy_permission_require(thread, SY_PERMISSION_THREADS, "Threads.@spawn")
               ? sy_any_nothing(thread)
               : SY_NO_VALUE;
}

const sy_builtin sy_foreign_memory_natives[] = {
    SY_NATIVE("raw_load", raw_load, 3, 3, false),
    SY_NATIVE("raw_store", raw_store, 3, 3, false),
    SY_NATIVE("memory_at", memory_at, 2, 2, false),
    SY_NATIVE("string_at", string_at, 1, 2, false),
    SY_NATIVE("address_of_text", address_of_text, 1, 1, false),
    SY_NATIVE("keep_alive", keep_alive, 1, 1, false),
    SY_NATIVE("require_threads", require_threads, 0, 0, false),
    {0}};
