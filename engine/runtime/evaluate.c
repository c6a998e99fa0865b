/* Evaluates source text and files, one top-level statement after another. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/dispatch/cache/site.h"
#include "engine/foreign/foreign.h"
#include "engine/object/module.h"
#include "engine/object/permission.h"
#include "engine/object/standard_source.h"
#include "engine/object/text.h"
#include "engine/runtime/interpreter.h"
#include "engine/runtime/load.h"
#include "engine/syntax/lower/lower.h"
#include "engine/syntax/parse/decode.h"
#include "engine/syntax/parse/limits.h"

/* A file that is being evaluated. It lies on the heap, since a task may outlive the evaluation. */
typedef struct sy_evaluation {
    const char *path;
    dev_t device;
    ino_t inode;
    const struct sy_evaluation *outer;
} evaluation;

sy_any sy_evaluate(sy_thread *thread, struct sy_module *module, const sy_source *source) {
    SY_USUAL_FLOAT_MODES();
    sy_reader reader = {source, 0, {1, 1}};
    sy_any result = sy_load_begin_source(thread, source) ? sy_any_nothing(thread) : SY_NO_VALUE;
    while (result.type) {
        const sy_code *code;
        if (!sy_lower_next(thread, module, &reader, &code)) return SY_NO_VALUE;
        if (!code) break;
        result = sy_run_top_level(thread, code);
        if (result.type && !sy_finalizers_run(thread)) return SY_NO_VALUE;
    }
    return result;
}

/* Hands the whole text to the prelude, which passes each statement through `mapping`. */
static sy_any evaluate_mapped(sy_thread *thread, struct sy_module *module, const sy_source *source,
                              sy_any mapping) {
    sy_any call[] = {sy_base_get(thread, "evaluate_text"), mapping, sy_module_value(thread, module),
                     sy_any_string(thread, source->text, source->length),
                     sy_any_string(thread, source->name, strlen(source->name))};
    return call[0].type && call[3].type && call[4].type ? sy_call_any(thread, call, 5)
                                                        : SY_NO_VALUE;
}

static void throw_unreadable(sy_thread *thread, const char *path, int cause) {
    const char *reason = strerrordesc_np(cause);
    sy_throw_message(thread, "ErrorException", "could not read file \"%s\": %s", path,
                     reason ? reason : "unknown error");
}

/* Reading may block, on a pipe for one, so collections go ahead meanwhile. */
typedef struct {
    int descriptor, cause;
    ssize_t length;
    char bytes[4096];
} chunk;

static void read_chunk(void *data) {
    chunk *next = data;
    next->length = read(next->descriptor, next->bytes, sizeof next->bytes);
    next->cause = next->length < 0 ? errno : 0;
}

static bool read_all(sy_text *text, int descriptor, const char *path) {
    chunk next = {.descriptor = descriptor};
    while (!text->failed && sy_thread_check_stack(text->thread)) {
        sy_thread_outside_heap(text->thread, read_chunk, &next);
        if (next.length == 0) return true;
        if (next.length > 0) sy_text_append(text, next.bytes, (size_t)next.length);
        if (next.cause == 0 && text->length > SY_SOURCE_SIZE_LIMIT) next.cause = EFBIG;
        if (next.cause != 0 && next.cause != EINTR) {
            throw_unreadable(text->thread, path, next.cause);
            break;
        }
    }
    return false;
}

static bool is_being_evaluated(const evaluation *file) {
    for (const evaluation *outer = file->outer; outer; outer = outer->outer) {
        if (outer->device == file->device && outer->inode == file->inode) return true;
    }
    return false;
}

static const sy_source *read_source(sy_thread *thread, evaluation *file) {
    struct stat status;
    int descriptor = open(file->path, O_RDONLY | O_CLOEXEC);
    sy_text text = {.thread = thread};
    bool done = false;
    if (descriptor < 0 || fstat(descriptor, &status) != 0) {
        throw_unreadable(thread, file->path, errno);
    } else {
        file->device = status.st_dev;
        file->inode = status.st_ino;
        if (is_being_evaluated(file))
            sy_throw_message(thread, "ErrorException", "include cycle: \"%s\" includes itself",
                             file->path);
        else
            done = read_all(&text, descriptor, file->path);
    }
    if (descriptor >= 0) close(descriptor);
    return done ? sy_source_decode(thread, file->path, text.bytes ? text.bytes : "", text.length)
                : NULL;
}

static sy_any evaluate_file(sy_thread *thread, struct sy_module *module, const char *path,
                            sy_any mapping, bool is_hosts) {
    const evaluation *outer = thread->evaluation;
    bool is_relative = path[0] != '/' && !sy_standard_source(path);
    const char *slash = outer && is_relative ? strrchr(outer->path, '/') : NULL;
    sy_text whole = {.thread = thread};
    if (slash) sy_text_append(&whole, outer->path, (size_t)(slash + 1 - outer->path));
    sy_text_add(&whole, path);
    evaluation *file = whole.failed ? NULL : sy_heap_allocate(thread, sizeof *file);
    if (!file) return SY_NO_VALUE;
    *file = (evaluation){.path = whole.bytes ? whole.bytes : "", .outer = outer};
    const sy_source *source = sy_standard_source(file->path);
    if (!source && (is_hosts || sy_permission_require_source(thread, file->path))) {
        const sy_load *load = thread->load;
        if (load && load->note_file) load->note_file(load->note_data, file->path);
        source = read_source(thread, file);
    }
    if (!source) return SY_NO_VALUE;
    thread->evaluation = file;
    sy_any result = mapping.type ? evaluate_mapped(thread, module, source, mapping)
                                 : sy_evaluate(thread, module, source);
    thread->evaluation = outer;
    return result;
}

sy_any sy_evaluate_file(sy_thread *thread, struct sy_module *module, const char *path,
                        sy_any mapping) {
    return evaluate_file(thread, module, path, mapping, false);
}

sy_any sy_evaluate_host_file(sy_thread *thread, struct sy_module *module, const char *path) {
    return evaluate_file(thread, module, path, SY_NO_VALUE, true);
}
