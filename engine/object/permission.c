/* Checks deeds against the engine's settings. */
#include "engine/object/permission.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/object/error.h"
#include "switchyard.h"

bool sy_permission_is_given(const sy_thread *thread, sy_permission permission) {
    switch (permission) {
#define X(constant, option)                                                                        \
    case SY_PERMISSION_##constant: return thread->engine->settings.option;
        SY_PERMISSIONS(X)
#undef X
    }
    return false;
}

bool sy_permission_require(sy_thread *thread, sy_permission permission, const char *deed) {
    static const char *const options[] = {
#define X(constant, option) #option,
        SY_PERMISSIONS(X)
#undef X
    };
    if (sy_permission_is_given(thread, permission)) return true;
    sy_throw_message(thread, "PermissionError", "%s is not allowed: the host's option %s is off",
                     deed, options[permission]);
    return false;
}

/* Where the longest part of a path that exists leads. What follows that part cannot be opened. */
static bool resolve_existing(const char *path, char resolved[PATH_MAX]) {
    char part[PATH_MAX];
    if (snprintf(part, sizeof part, "%s%s", *path == '/' ? "" : "./", path) >= PATH_MAX)
        return false;
    while (!realpath(part, resolved)) {
        char *slash = strrchr(part, '/');
        if (!slash || errno != ENOENT) return false;
        *slash = 0;
    }
    return true;
}

static bool is_below(const char *resolved, const char *folder, size_t length) {
    char given[PATH_MAX], root[PATH_MAX];
    if (snprintf(given, sizeof given, "%.*s", (int)length, folder) >= PATH_MAX ||
        !realpath(given, root))
        return false;
    size_t shared = root[1] ? strlen(root) : 0;
    return strncmp(resolved, root, shared) == 0 && (resolved[shared] == '/' || !resolved[shared]);
}

bool sy_permission_covers_source(const sy_thread *thread, const char *path) {
    const sy_settings *settings = &thread->engine->settings;
    if (settings->include_scope == SY_INCLUDE_ANYWHERE) return true;
    char resolved[PATH_MAX];
    if (settings->include_scope != SY_INCLUDE_LOAD_PATH || !resolve_existing(path, resolved))
        return false;
    for (const char *folder = settings->load_path; folder && *folder;) {
        size_t length = strcspn(folder, ":");
        if (is_below(resolved, folder, length)) return true;
        folder += length + (folder[length] == ':');
    }
    return false;
}

bool sy_permission_require_source(sy_thread *thread, const char *path) {
    if (sy_permission_covers_source(thread, path)) return true;
    bool is_confined = thread->engine->settings.include_scope == SY_INCLUDE_LOAD_PATH;
    sy_throw_message(thread, "PermissionError",
                     "reading \"%s\" is not allowed: the host's option include_scope %s", path,
                     is_confined ? "confines sources to its load path" : "forbids source files");
    return false;
}
