/* What the natives that ask the operating system share. */
#ifndef SY_ENGINE_PRELUDE_SYSTEM_OUTCOME_H
#define SY_ENGINE_PRELUDE_SYSTEM_OUTCOME_H

#include <errno.h>
#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/builtin.h"
#include "engine/object/permission.h"

/* A path that the program may use, or NULL. */
static inline const char *sy_expect_path(sy_thread *thread, const char *deed, sy_any value) {
    return sy_permission_require(thread, SY_PERMISSION_FILES, deed)
               ? sy_expect_c_text(thread, deed, value)
               : NULL;
}

/* A failure is given to the prelude as `errno`, an Int32, which no success is. */
static inline sy_any sy_system_failure(const sy_thread *thread, int code) {
    return (sy_any){thread->known->int32, .bits = (uint32_t)code};
}

static inline sy_any sy_system_status(sy_thread *thread, int status) {
    return status < 0 ? sy_system_failure(thread, errno) : sy_any_nothing(thread);
}

static inline sy_any sy_system_text(sy_thread *thread, const char *text) {
    return text ? sy_any_string(thread, text, strlen(text)) : sy_system_failure(thread, errno);
}

#endif
