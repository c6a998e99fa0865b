/* The natives that ask about, make, move and remove files and folders. Each needs the permission.
 */
#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/object/text.h"
#include "engine/prelude/system/outcome.h"

/* Columns: name, the deed, a call that gives a status for `path` and perhaps a `mode`. */
#define PATH_ACTIONS(X)                                                                            \
    X(make_folder, "mkdir", mkdir(path, mode))                                                     \
    X(remove_path, "rm", remove(path))                                                             \
    X(change_folder, "cd", chdir(path))                                                            \
    X(change_mode, "chmod", chmod(path, mode))                                                     \
    X(touch_path, "touch", utimensat(AT_FDCWD, path, NULL, 0))

#define X(name, deed, call)                                                                        \
    static SY_DEFINE_NATIVE(name) {                                                                \
        const char *path = sy_expect_path(thread, deed, arguments[0]);                             \
        __attribute__((__unused__)) mode_t mode = count > 1 ? (mode_t)arguments[1].bits : 0;       \
        return path ? sy_system_status(thread, call) : SY_NO_VALUE;                                \
    }
PATH_ACTIONS(X)
#undef X

/* Columns: name, the deed, a function of two paths. */
#define PAIR_ACTIONS(X)                                                                            \
    X(rename_path, "mv", rename)                                                                   \
    X(make_soft_link, "symlink", symlink)                                                          \
    X(make_hard_link, "hardlink", link)

#define X(name, deed, function)                                                                    \
    static SY_DEFINE_NATIVE(name) {                                                                \
        const char *from = sy_expect_path(thread, deed, arguments[0]);                             \
        const char *to = from ? sy_expect_path(thread, deed, arguments[1]) : NULL;                 \
        return to ? sy_system_status(thread, function(from, to)) : SY_NO_VALUE;                    \
    }
PAIR_ACTIONS(X)
#undef X

static double seconds_of(struct timespec time) {
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* (path, follows_links::Bool) -> the fields of a StatStruct after its first */
static SY_DEFINE_NATIVE(path_status) {
    const char *path = sy_expect_path(thread, "stat", arguments[0]);
    if (!path) return SY_NO_VALUE;
    struct stat found;
    if (fstatat(AT_FDCWD, path, &found, arguments[1].bits ? 0 : AT_SYMLINK_NOFOLLOW) < 0)
        return sy_system_failure(thread, errno);
#define FIELD(name) sy_any_integer(thread, (int64_t)found.st_##name)
    sy_any fields[] = {FIELD(dev),
                       FIELD(ino),
                       FIELD(mode),
                       FIELD(nlink),
                       FIELD(uid),
                       FIELD(gid),
                       FIELD(rdev),
                       FIELD(size),
                       FIELD(blksize),
                       FIELD(blocks),
                       sy_any_float(thread, seconds_of(found.st_mtim)),
                       sy_any_float(thread, seconds_of(found.st_ctim))};
#undef FIELD
    return sy_any_tuple(thread, fields, sizeof fields / sizeof *fields);
}

/* (path) -> each name in it, followed by a NUL */
static SY_DEFINE_NATIVE(list_folder) {
    const char *path = sy_expect_path(thread, "readdir", arguments[0]);
    if (!path) return SY_NO_VALUE;
    DIR *folder = opendir(path);
    if (!folder) return sy_system_failure(thread, errno);
    sy_text text = {.thread = thread};
    for (const struct dirent *entry; errno = 0, (entry = readdir(folder));) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            sy_text_append(&text, entry->d_name, strlen(entry->d_name) + 1);
    }
    int cause = errno;
    closedir(folder);
    return cause && !text.failed ? sy_system_failure(thread, cause) : sy_text_finish(&text);
}

static SY_DEFINE_NATIVE(real_path) {
    const char *path = sy_expect_path(thread, "realpath", arguments[0]);
    char resolved[PATH_MAX];
    return path ? sy_system_text(thread, realpath(path, resolved)) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(link_target) {
    const char *path = sy_expect_path(thread, "readlink", arguments[0]);
    if (!path) return SY_NO_VALUE;
    char target[PATH_MAX];
    ssize_t length = readlink(path, target, sizeof target);
    return length < 0 ? sy_system_failure(thread, errno)
                      : sy_any_string(thread, target, (size_t)length);
}

static SY_DEFINE_NATIVE(working_folder) {
    if (!sy_permission_require(thread, SY_PERMISSION_FILES, "pwd")) return SY_NO_VALUE;
    char path[PATH_MAX];
    return sy_system_text(thread, getcwd(path, sizeof path));
}

/* Temporary files */

/* () -> the folder for them, which a program may learn without the rest of the environment */
static SY_DEFINE_NATIVE(temporary_folder) {
    if (!sy_permission_require(thread, SY_PERMISSION_FILES, "tempdir")) return SY_NO_VALUE;
    const char *chosen = getenv("TMPDIR");
    return sy_system_text(thread, chosen && *chosen ? chosen : P_tmpdir);
}

/* (pattern that ends in XXXXXX, is_folder::Bool) -> the path of a new one, for its owner alone */
static SY_DEFINE_NATIVE(make_temporary) {
    const char *pattern = sy_expect_path(thread, "mktemp", arguments[0]);
    sy_any made = pattern ? sy_system_text(thread, pattern) : SY_NO_VALUE;
    if (!made.type) return SY_NO_VALUE;
    char *path = ((sy_string *)made.pointer)->text;
    if (arguments[1].bits) return mkdtemp(path) ? made : sy_system_failure(thread, errno);
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor < 0) return sy_system_failure(thread, errno);
    close(descriptor);
    return made;
}

typedef struct {
    pid_t process; /* a forked child leaves its parent's files alone */
    char path[];
} leftover;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    (void)remove(path);
    return 0;
}

static void remove_leftover(sy_engine *engine, void *block) {
    enum { OPEN_FOLDERS = 16 };
    const leftover *left = block;
    (void)engine;
    if (left->process == getpid())
        nftw(left->path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

/* (absolute path) */
static SY_DEFINE_NATIVE(remove_at_close) {
    const char *path = sy_expect_path(thread, "mktemp", arguments[0]);
    size_t size = path ? strlen(path) + 1 : 0;
    leftover *left = path ? sy_heap_allocate_bytes(thread, sizeof *left + size) : NULL;
    if (!left) return SY_NO_VALUE;
    left->process = getpid();
    memcpy(left->path, path, size);
    return sy_heap_keep(thread, left) && sy_heap_on_free(thread, left, remove_leftover)
               ? sy_any_nothing(thread)
               : SY_NO_VALUE;
}

const sy_builtin sy_file_system_natives[] = {
#define X(name, deed, call) SY_NATIVE(#name, name, 1, 2, false),
    PATH_ACTIONS(X)
#undef X
#define X(name, deed, function) SY_NATIVE(#name, name, 2, 2, false),
        PAIR_ACTIONS(X)
#undef X
            SY_NATIVE("path_status", path_status, 2, 2, false),
    SY_NATIVE("list_folder", list_folder, 1, 1, false),
    SY_NATIVE("real_path", real_path, 1, 1, false),
    SY_NATIVE("link_target", link_target, 1, 1, false),
    SY_NATIVE("working_folder", working_folder, 0, 0, false),
    SY_NATIVE("temporary_folder", temporary_folder, 0, 0, false),
    SY_NATIVE("make_temporary", make_temporary, 2, 2, false),
    SY_NATIVE("remove_at_close", remove_at_close, 1, 1, false),
    {0},
};
