/* Entering the engine from a public function, and leaving it with a status. */
#include "engine/api/boundary.h"

#include "engine/dispatch/cache/site.h"
#include "engine/dispatch/rule/method_error.h"
#include "engine/foreign/foreign.h"
#include "engine/object/module.h"

#include <string.h>

sy_status sy_api_enter(sy_engine *engine, uintptr_t frame, sy_thread **thread) {
    if (!engine) return SY_ERROR_ARGUMENT;
    *thread = sy_thread_enter(engine, frame);
    if (!*thread) return SY_ERROR_MEMORY;
    return sy_thread_check_stack(*thread) ? SY_OK : sy_api_leave(*thread, false);
}

/* What an exception wraps, in its last field, or else the exception. Allocates nothing. */
static sy_any cause_of(sy_any exception) {
    while (exception.type && (sy_is_prelude_type(exception.type, "LoadError") ||
                              sy_is_prelude_type(exception.type, "InitError"))) {
        const sy_layout *layout = sy_layout_known(exception.type);
        const sy_field *last = &layout->fields[layout->field_count - 1];
        exception = sy_form_view(last->type, (const char *)sy_any_bytes(&exception) + last->offset);
    }
    return exception;
}

static sy_status status_of(sy_thread *thread) {
    const sy_type *type = thread->exception.type;
    if (thread->cancelled)
        return sy_is_prelude_type(type, "ExitRequest") ? SY_ERROR_EXIT : SY_ERROR_CANCELLED;
    const sy_type *cause = cause_of(thread->exception).type;
    if (!cause || sy_is_prelude_type(cause, "OutOfMemoryError")) return SY_ERROR_MEMORY;
    if (sy_is_prelude_type(cause, "StackOverflowError")) return SY_ERROR_STACK;
    if (sy_is_prelude_type(type, "ParseError")) return SY_ERROR_SYNTAX;
    if (sy_is_prelude_type(type, "MethodError"))
        return sy_method_error_is_ambiguous(thread->exception) ? SY_ERROR_AMBIGUOUS
                                                               : SY_ERROR_NO_METHOD;
    bool is_refusal =
        sy_is_prelude_type(type, "ArgumentError") || sy_is_prelude_type(type, "TypeError");
    bool left_a_frame = thread->trace && thread->trace->count;
    return is_refusal && !left_a_frame ? SY_ERROR_ARGUMENT : SY_ERROR_THROWN;
}

sy_status sy_api_leave(sy_thread *thread, bool succeeded) {
    sy_status status = succeeded ? SY_OK : status_of(thread);
    if (!succeeded) {
        thread->failure = (sy_failure){(int)status, thread->exception, thread->trace, NULL};
        /* A C method that ignores a cancellation must not save its callers from it. */
        if (thread->cancelled && sy_thread_is_nested(thread)) sy_thread_cancel(thread);
        thread->exception = SY_NO_VALUE;
        thread->trace = NULL;
        if (!sy_thread_is_nested(thread)) thread->catching = NULL; /* a cancellation leaves it */
        thread->cancelled = false;
    }
    sy_thread_leave(thread);
    return status;
}

sy_status sy_api_return(sy_thread *thread, sy_any value, sy_value *result) {
    return sy_api_leave(thread, value.type && (!result || sy_api_export(thread, value, result)));
}

sy_any sy_api_rethrow(sy_thread *thread) {
    sy_failure failure = thread->failure;
    if (!failure.exception.type)
        return sy_throw_message(thread, "ErrorException", "a C method failed without an error");
    thread->failure = (sy_failure){0};
    sy_throw(thread, failure.exception);
    thread->trace = failure.trace;
    thread->cancelled = failure.status == SY_ERROR_CANCELLED || failure.status == SY_ERROR_EXIT;
    return SY_NO_VALUE;
}

static size_t stated_size(const void *hosts) {
    enum { LARGEST = 4096 }; /* anything more is a field that was never set */
    size_t size = hosts ? *(const size_t *)hosts : 0;
    return size < sizeof size || size > LARGEST ? 0 : size;
}

bool sy_api_read_sized(void *ours, size_t size, const void *hosts) {
    size_t stated = stated_size(hosts);
    memset(ours, 0, size);
    if (!stated) return false;
    memcpy(ours, hosts, stated < size ? stated : size);
    for (size_t i = size; i < stated; i++)
        if (((const char *)hosts)[i]) return false;
    return true;
}

bool sy_api_write_sized(const void *ours, size_t size, void *hosts) {
    size_t stated = stated_size(hosts);
    if (!stated) return false;
    memset(hosts, 0, stated);
    memcpy(hosts, ours, stated < size ? stated : size);
    memcpy(hosts, &stated, sizeof stated);
    return true;
}

const sy_symbol *sy_api_import_name(sy_thread *thread, const char *name) {
    if (!sy_api_require(thread, name && *name, "a name is NULL or empty")) return NULL;
    return sy_symbol_make(thread, name, strlen(name));
}

sy_any sy_api_call_base(sy_thread *thread, const char *name, sy_any first, sy_any second) {
    if (!first.type || !second.type) return SY_NO_VALUE;
    sy_any call[] = {sy_base_get(thread, name), first, second};
    return call[0].type ? sy_call_any(thread, call, 3) : SY_NO_VALUE;
}

sy_binding *sy_api_find_binding(sy_thread *thread, const char *path) {
    if (!sy_api_require(thread, path && *path, "a name is NULL or empty")) return NULL;
    for (sy_module *module = thread->engine->main;;) {
        /* A dot at either end belongs to an operator's name. */
        const char *dot = strchr(path + 1, '.');
        size_t length = dot && dot[1] ? (size_t)(dot - path) : strlen(path);
        const sy_symbol *name = sy_symbol_make(thread, path, length);
        sy_binding *binding = name ? sy_module_binding(thread, module, name) : NULL;
        if (!binding || !path[length]) return binding;
        sy_any inner = sy_binding_get(thread, binding);
        if (!inner.type || !sy_api_require(thread, inner.type == thread->engine->core.module,
                                           "a name before a dot is not that of a module"))
            return NULL;
        module = inner.pointer;
        path += length + 1;
    }
}
