/*
 * The natives under the loading of packages.
 *
 * Loading needs no permission for files. So these tell only of what `include` could
 * read, and give the text of no file but a project's own.
 */
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/dispatch/cache/site.h"
#include "engine/object/module.h"
#include "engine/object/standard_source.h"
#include "engine/object/text.h"
#include "engine/object/world.h"
#include "engine/prelude/system/outcome.h"
#include "engine/syntax/parse/limits.h"

static SY_DEFINE_NATIVE(host_load_path) {
    const char *folders = thread->engine->settings.load_path;
    return sy_system_text(thread, folders ? folders : "");
}

static bool is_source(const sy_thread *thread, const char *path) {
    struct stat status;
    return sy_permission_covers_source(thread, path) && stat(path, &status) == 0 &&
           S_ISREG(status.st_mode);
}

/* (path) -> that path from the root, if it is a file that may be included; otherwise nothing */
static SY_DEFINE_NATIVE(find_source) {
    const char *path = sy_expect_c_text(thread, "using", arguments[0]);
    if (!path) return SY_NO_VALUE;
    if (sy_standard_source(path)) return arguments[0];
    if (!is_source(thread, path)) return sy_any_nothing(thread);
    char folder[PATH_MAX];
    if (*path == '/' || !getcwd(folder, sizeof folder)) return arguments[0];
    sy_text text = {.thread = thread};
    sy_text_format(&text, "%s/%s", folder, path);
    return sy_text_finish(&text);
}

/* (path): throws unless sources may be read there. */
static SY_DEFINE_NATIVE(require_source) {
    const char *path = sy_expect_c_text(thread, "using", arguments[0]);
    return path && sy_permission_require_source(thread, path) ? sy_any_nothing(thread)
                                                              : SY_NO_VALUE;
}

static bool is_project_file(const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    if (strncmp(name, "Julia", strlen("Julia")) == 0) name += strlen("Julia");
    return strcmp(name, "Project.toml") == 0 || strcmp(name, "Manifest.toml") == 0 ||
           strcmp(name, "LocalPreferences.toml") == 0;
}

/* (path) -> its text, or nothing if it is no project file that may be read */
static SY_DEFINE_NATIVE(read_project_file) {
    const char *path = sy_expect_c_text(thread, "using", arguments[0]);
    if (!path) return SY_NO_VALUE;
    if (!is_project_file(path) || !is_source(thread, path)) return sy_any_nothing(thread);
    FILE *file = fopen(path, "re");
    if (!file) return sy_system_failure(thread, errno);
    sy_text text = {.thread = thread};
    char chunk[1024];
    while (!feof(file) && !ferror(file) && !text.failed && text.length <= SY_SOURCE_SIZE_LIMIT)
        sy_text_append(&text, chunk, fread(chunk, 1, sizeof chunk, file));
    int cause = feof(file) || text.failed ? 0 : ferror(file) ? errno : EFBIG;
    (void)fclose(file);
    return cause ? sy_system_failure(thread, cause) : sy_text_finish(&text);
}

/* (name) -> an outermost module that is bound nowhere else */
static SY_DEFINE_NATIVE(outermost_module) {
    if (!sy_expect(thread, "Module", arguments[0], thread->known->symbol)) return SY_NO_VALUE;
    return sy_module_value(thread, sy_module_make(thread, NULL, arguments[0].symbol));
}

/*
 * (function, arguments...) -> the result of the call, whose definitions stay all or not at
 * all. Once made they outlast the failure of an outer transaction, as the prelude's do, and no
 * reload removes them.
 */
static SY_DEFINE_NATIVE(define_whole) {
    sy_transaction transaction;
    sy_transaction_begin(thread, &transaction);
    struct sy_load *load = thread->load;
    thread->load = NULL;
    sy_any result = sy_call_any(thread, arguments, count);
    thread->load = load;
    if (result.type) thread->engine->worlds->undo = transaction.mark;
    sy_transaction_end(thread, &transaction, result.type);
    return result;
}

const sy_builtin sy_package_natives[] = {
    SY_NATIVE("host_load_path", host_load_path, 0, 0, false),
    SY_NATIVE("find_source", find_source, 1, 1, false),
    SY_NATIVE("require_source", require_source, 1, 1, false),
    SY_NATIVE("read_project_file", read_project_file, 1, 1, false),
    SY_NATIVE("outermost_module", outermost_module, 1, 1, false),
    SY_NATIVE("define_whole", define_whole, 1, SY_MANY, false),
    {0},
};
