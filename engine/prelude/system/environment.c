/* The natives under ENV, the time zone, and the names of the system's errors. */
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "engine/object/text.h"
#include "engine/prelude/system/outcome.h"

static const char *expect_name(sy_thread *thread, sy_any name) {
    return sy_permission_require(thread, SY_PERMISSION_ENVIRONMENT, "ENV")
               ? sy_expect_c_text(thread, "ENV", name)
               : NULL;
}

/* (name) -> its value, or nothing */
static SY_DEFINE_NATIVE(variable_get) {
    const char *name = expect_name(thread, arguments[0]);
    if (!name) return SY_NO_VALUE;
    const char *value = getenv(name);
    return value ? sy_system_text(thread, value) : sy_any_nothing(thread);
}

/* (name, value), or (name) to remove it */
static SY_DEFINE_NATIVE(variable_set) {
    const char *name = expect_name(thread, arguments[0]);
    if (!name) return SY_NO_VALUE;
    if (count == 1) return sy_system_status(thread, unsetenv(name));
    const char *value = sy_expect_c_text(thread, "ENV", arguments[1]);
    return value ? sy_system_status(thread, setenv(name, value, 1)) : SY_NO_VALUE;
}

/* () -> each `name=value`, followed by a NUL */
static SY_DEFINE_NATIVE(variable_list) {
    if (!sy_permission_require(thread, SY_PERMISSION_ENVIRONMENT, "ENV")) return SY_NO_VALUE;
    sy_text text = {.thread = thread};
    for (char **each = environ; each && *each; each++)
        sy_text_append(&text, *each, strlen(*each) + 1);
    return sy_text_finish(&text);
}

/* () -> the seconds by which local time is now ahead of UTC */
static SY_DEFINE_NATIVE(local_time_offset) {
    time_t now = time(NULL);
    struct tm parts;
    return sy_any_integer(thread, localtime_r(&now, &parts) ? parts.tm_gmtoff : 0);
}

/* (code::Int32, as_name::Bool) -> "No such file or directory", or "ENOENT" */
static SY_DEFINE_NATIVE(system_error_text) {
    int code = (int)arguments[0].bits;
    const char *text = arguments[1].bits ? strerrorname_np(code) : strerrordesc_np(code);
    return sy_system_text(thread, text ? text : "Unknown error");
}

const sy_builtin sy_environment_natives[] = {
    SY_NATIVE("variable_get", variable_get, 1, 1, false),
    SY_NATIVE("variable_set", variable_set, 1, 2, false),
    SY_NATIVE("variable_list", variable_list, 0, 0, false),
    SY_NATIVE("local_time_offset", local_time_offset, 0, 0, false),
    SY_NATIVE("system_error_text", system_error_text, 2, 2, true),
    {0},
};
