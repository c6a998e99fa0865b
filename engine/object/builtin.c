/* Finds builtins by name, and calls them. */
#include "engine/object/builtin.h"

#include <assert.h>
#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/state.h"

bool sy_builtins_add(sy_thread *thread, const sy_builtin *table) {
    sy_symbol_map *index = &thread->engine->objects->builtins;
    for (const sy_builtin *row = table; row->name; row++) {
        const sy_symbol *name = sy_symbol_make(thread, row->name, strlen(row->name));
        if (!name) return false;
        assert(!sy_symbol_map_find(index, name) && "two natives have one name");
        if (!sy_symbol_map_add(thread, index, name, (void *)row)) return false;
    }
    return true;
}

const sy_builtin *sy_builtin_find(sy_thread *thread, const char *name) {
    /* A name that exists was interned at boot, so a failure here means that there is none. */
    const sy_symbol *symbol = sy_types_symbol(sy_thread_query(thread), name, strlen(name));
    return symbol ? sy_symbol_map_find(&thread->engine->objects->builtins, symbol) : NULL;
}

sy_any sy_builtin_value(sy_thread *thread, const sy_builtin *builtin) {
    return (sy_any){thread->engine->core.hidden_builtin, .pointer = (void *)builtin};
}

const char *sy_builtin_public_name(const sy_builtin *builtin) {
    switch (builtin->id) {
#define X(constant, name)                                                                          \
    case SY_BUILTIN_##constant: return name;
        SY_PUBLIC_BUILTINS(X)
#undef X
    default: return builtin->name;
    }
}

sy_any sy_builtin_call(sy_thread *thread, const sy_builtin *builtin, const sy_any *arguments,
                       uint32_t count) {
    if (builtin->least <= count && count <= builtin->most)
        return builtin->function(thread, arguments, count);
    bool is_few = count < builtin->least;
    return sy_throw_message(thread, "ArgumentError", "%s: too %s arguments (expected %u)",
                            sy_builtin_public_name(builtin), is_few ? "few" : "many",
                            is_few ? builtin->least : builtin->most);
}

typedef struct {
    sy_builtin_function *function;
    const sy_any *arguments;
    uint32_t count;
    sy_any result;
} native_call;

static void run_native(sy_thread *thread, void *data) {
    native_call *call = data;
    call->result = call->function(thread, call->arguments, call->count);
}

sy_any sy_native_call_with_room(sy_thread *thread, sy_builtin_function *function,
                                const sy_any *arguments, uint32_t count) {
    native_call call = {function, arguments, count, SY_NO_VALUE};
    return sy_thread_with_room(thread, run_native, &call) ? call.result : SY_NO_VALUE;
}
