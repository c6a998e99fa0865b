/*
 * What the host has allowed its programs to do.
 *
 * A program can call or redefine any of the prelude's helpers, so each check stands
 * in the native that does the deed. Permissions never change while an engine is open,
 * so compiled code may rely on a check that was made when it was compiled.
 */
#ifndef SY_OBJECT_PERMISSION_H
#define SY_OBJECT_PERMISSION_H

#include "engine/heap/engine.h"

/* Columns: constant, the option that grants it. */
#define SY_PERMISSIONS(X)                                                                          \
    X(FILES, allow_files)                                                                          \
    X(ENVIRONMENT, allow_environment)                                                              \
    X(NATIVE, allow_native)                                                                        \
    X(THREADS, allow_threads)

typedef enum {
#define X(constant, option) SY_PERMISSION_##constant,
    SY_PERMISSIONS(X)
#undef X
} sy_permission;

bool sy_permission_is_given(const sy_thread *thread, sy_permission permission);

/* Throws a PermissionError that names `deed`, such as "ccall", and the option, unless it is given.
 */
bool sy_permission_require(sy_thread *thread, sy_permission permission, const char *deed);

/* The same for reading a source file or a project file, which `include_scope` governs. */
bool sy_permission_require_source(sy_thread *thread, const char *path);
bool sy_permission_covers_source(const sy_thread *thread, const char *path);

#endif
