/* Makes MethodErrors. They hold only the call; their text is worked out when it is shown. */
#include "engine/dispatch/rule/method_error.h"

#include <string.h>

#include "engine/object/error.h"
#include "engine/object/module.h"

sy_call_parts sy_call_of(const sy_thread *thread, const sy_any *arguments, uint32_t count) {
    const sy_core *core = &thread->engine->core;
    if (count >= 3 && arguments[0].type == core->keyword_call.type &&
        arguments[1].type->data.family == thread->known->named_tuple_family)
        return (sy_call_parts){arguments[1], arguments + 2, count - 2};
    return (sy_call_parts){core->no_keywords, arguments, count};
}

sy_any sy_method_error_make(sy_thread *thread, sy_call_failure failure, sy_any callee,
                            sy_any keywords, sy_any arguments) {
    sy_any type = arguments.type ? sy_base_get(thread, "MethodError") : SY_NO_VALUE;
    if (!type.type) return SY_NO_VALUE;
    sy_any world = {.type = thread->known->uint64, .bits = thread->world};
    sy_any fields[] = {callee, arguments, world, keywords, sy_any_integer(thread, failure)};
    return sy_any_new(thread, type.as_type, fields, sizeof fields / sizeof *fields);
}

sy_any sy_throw_method_error(sy_thread *thread, sy_call_failure failure, sy_call_parts call) {
    sy_any arguments = sy_any_tuple(thread, call.arguments + 1, call.count - 1);
    sy_any error =
        sy_method_error_make(thread, failure, call.arguments[0], call.keywords, arguments);
    return error.type ? sy_throw(thread, error) : SY_NO_VALUE;
}

bool sy_method_error_is_ambiguous(sy_any error) {
    const sy_layout *layout = error.type->layout;
    int64_t failure;
    memcpy(&failure, (const char *)error.pointer + layout->fields[SY_METHOD_ERROR_FAILURE].offset,
           sizeof failure);
    return sy_failure_is_ambiguous((sy_call_failure)failure);
}
