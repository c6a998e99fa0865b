/*
 * The natives under IOStream: a file descriptor with one buffer, for reading or for writing.
 *
 * Invariants:
 *  - Only stream_open makes a stream, and it needs the permission.
 *  - The bytes from `start` to `end` are unread, or, while `is_writing`, unwritten.
 *  - One call at a time uses a stream. Collections go ahead while it waits for the system.
 */
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <unistd.h>

#include "engine/object/text.h"
#include "engine/prelude/system/outcome.h"
#include "engine/prelude/text/span.h"

enum { BUFFER_SIZE = 16000, PATIENCE_MILLISECONDS = 20 };

typedef struct {
    const char *tag; /* tells a stream from other opaque values */
    int descriptor;  /* -1 once it is closed */
    int cause;       /* the `errno` of the present call */
    atomic_bool is_busy;
    bool is_writing, is_drained;
    size_t start, end;
    char bytes[BUFFER_SIZE];
} stream;

static const char stream_tag[] = "stream";

/* Waiting */

/* Waits only briefly, so that a cancellation is soon noticed. */
static void transfer(void *data) {
    stream *file = data;
    struct pollfd wanted = {file->descriptor, file->is_writing ? POLLOUT : POLLIN, 0};
    if (poll(&wanted, 1, PATIENCE_MILLISECONDS) <= 0) return;
    ssize_t done = file->is_writing
                       ? write(file->descriptor, file->bytes + file->start, file->end - file->start)
                       : read(file->descriptor, file->bytes, BUFFER_SIZE);
    if (done >= 0) *(file->is_writing ? &file->start : &file->end) += (size_t)done;
    if (done < 0 && errno != EINTR && errno != EAGAIN) file->cause = errno;
    file->is_drained = done == 0;
}

/* These give false after an exception, or with a `cause`. */

static bool advance(sy_thread *thread, stream *file) {
    sy_thread_outside_heap(thread, transfer, file);
    return sy_thread_check_stack(thread) && !file->cause;
}

/* Empties the buffer, and leaves the descriptor where the program takes it to be. */
static bool settle(sy_thread *thread, stream *file) {
    while (file->is_writing && file->start < file->end) {
        if (!advance(thread, file)) return false;
    }
    if (file->start < file->end &&
        lseek(file->descriptor, -(off_t)(file->end - file->start), SEEK_CUR) < 0) {
        file->cause = errno;
        return false;
    }
    file->start = file->end = 0;
    file->is_writing = false;
    return true;
}

/* Leaves the buffer empty only at the end of the file. */
static bool fill(sy_thread *thread, stream *file) {
    if (!file->is_writing && file->start < file->end) return true;
    if (!settle(thread, file)) return false;
    for (file->is_drained = false; !file->end && !file->is_drained;) {
        if (!advance(thread, file)) return false;
    }
    return true;
}

/* Calls */

typedef sy_any operation(sy_thread *thread, stream *file, const sy_any *arguments);

static sy_any operate(sy_thread *thread, const sy_any *arguments, operation *work) {
    stream *file = arguments[0].pointer;
    if (arguments[0].type != thread->engine->core.opaque || file->tag != stream_tag)
        return sy_throw_message(thread, "ArgumentError", "expected a stream");
    while (atomic_exchange_explicit(&file->is_busy, true, memory_order_acquire)) {
        if (!sy_thread_check_stack(thread)) return SY_NO_VALUE;
        sched_yield();
    }
    file->cause = file->descriptor < 0 ? EBADF : 0;
    sy_any result = file->cause ? SY_NO_VALUE : work(thread, file, arguments + 1);
    if (file->cause && !thread->exception.type) result = sy_system_failure(thread, file->cause);
    atomic_store_explicit(&file->is_busy, false, memory_order_release);
    return result;
}

/* The head of a native whose first argument is a stream. `arguments` are the others. */
#define DEFINE_OPERATION(name)                                                                     \
    static operation name##_claimed;                                                               \
    static SY_DEFINE_NATIVE(name) {                                                                \
        return operate(thread, arguments, name##_claimed);                                         \
    }                                                                                              \
    static sy_any name##_claimed(sy_thread *thread, stream *file,                                  \
                                 __attribute__((__unused__)) const sy_any *arguments)

/* (text) -> its size */
DEFINE_OPERATION(stream_write) {
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    for (size_t done = 0; done < span.length;) {
        if ((!file->is_writing || file->end == BUFFER_SIZE) && !settle(thread, file))
            return SY_NO_VALUE;
        size_t room = BUFFER_SIZE - file->end;
        size_t part = span.length - done < room ? span.length - done : room;
        memcpy(file->bytes + file->end, span.bytes + done, part);
        file->is_writing = true;
        file->end += part;
        done += part;
    }
    return sy_any_integer(thread, (int64_t)span.length);
}

/* (most, delimiter) -> a String that ends after that byte, if it is not negative */
DEFINE_OPERATION(stream_read) {
    sy_text text = {.thread = thread};
    int64_t wanted = arguments[0].integer, delimiter = arguments[1].integer;
    while (wanted > 0 && !text.failed) {
        if (!fill(thread, file)) return SY_NO_VALUE;
        const char *bytes = file->bytes + file->start;
        size_t part = file->end - file->start;
        if ((uint64_t)wanted < part) part = (size_t)wanted;
        const char *found = delimiter < 0 ? NULL : memchr(bytes, (int)delimiter, part);
        if (found) part = (size_t)(found + 1 - bytes);
        file->start += part;
        wanted = found || !part ? 0 : wanted - (int64_t)part;
        if (!wanted && !text.length) return sy_any_string(thread, bytes, part);
        sy_text_append(&text, bytes, part);
    }
    return sy_text_finish(&text);
}

/* (takes::Bool) -> the next byte as an Int64, or -1 at the end */
DEFINE_OPERATION(stream_next) {
    if (!fill(thread, file)) return SY_NO_VALUE;
    if (file->start == file->end) return sy_any_integer(thread, -1);
    unsigned char byte = (unsigned char)file->bytes[file->start];
    file->start += arguments[0].bits != 0;
    return sy_any_integer(thread, byte);
}

/* () -> the number of bytes that can be read without waiting */
DEFINE_OPERATION(stream_available) {
    return sy_any_integer(thread, file->is_writing ? 0 : (int64_t)(file->end - file->start));
}

/* (offset, whence) -> the new position */
DEFINE_OPERATION(stream_seek) {
    int whence = (int)arguments[1].bits;
    bool only_asks = whence == SEEK_CUR && arguments[0].integer == 0 && !file->is_writing;
    if (!only_asks && !settle(thread, file)) return SY_NO_VALUE;
    off_t position = lseek(file->descriptor, arguments[0].integer, whence);
    if (position < 0) return sy_system_failure(thread, errno);
    return sy_any_integer(thread, position - (off_t)(file->end - file->start));
}

/* (size) */
DEFINE_OPERATION(stream_truncate) {
    if (!settle(thread, file)) return SY_NO_VALUE;
    return sy_system_status(thread, ftruncate(file->descriptor, arguments[0].integer));
}

DEFINE_OPERATION(stream_flush) {
    return !file->is_writing || settle(thread, file) ? sy_any_nothing(thread) : SY_NO_VALUE;
}

DEFINE_OPERATION(stream_close) {
    sy_any result = stream_flush_claimed(thread, file, arguments);
    if (close(file->descriptor) < 0 && !file->cause && errno != EINTR) file->cause = errno;
    file->descriptor = -1;
    return result;
}

/* Opening */

/* What a dead stream has buffered is written, unless that would mean waiting. */
static void free_stream(sy_engine *engine, void *block) {
    stream *file = block;
    (void)engine;
    if (file->descriptor < 0) return;
    if (file->is_writing) transfer(file);
    close(file->descriptor);
}

typedef struct {
    const char *path; /* NULL for standard input */
    int flags;
    stream *file;
} request;

static void open_descriptor(void *data) {
    enum { ANYONE = 0666 };
    const request *wanted = data;
    wanted->file->descriptor = wanted->path ? open(wanted->path, wanted->flags | O_CLOEXEC, ANYONE)
                                            : fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    wanted->file->cause = errno;
}

/* (path, read, write, create, truncate, append) -> a stream; () -> one for standard input */
static SY_DEFINE_NATIVE(stream_open) {
    if (!sy_permission_require(thread, SY_PERMISSION_FILES, count ? "open" : "stdin"))
        return SY_NO_VALUE;
    request wanted = {.file = sy_heap_allocate_bytes(thread, sizeof(stream))};
    if (!wanted.file) return SY_NO_VALUE;
    if (count == 6) {
        wanted.path = sy_expect_c_text(thread, "open", arguments[0]);
        if (!wanted.path) return SY_NO_VALUE;
        wanted.flags = (!arguments[2].bits  ? O_RDONLY
                        : arguments[1].bits ? O_RDWR
                                            : O_WRONLY) |
                       (arguments[3].bits ? O_CREAT : 0) | (arguments[4].bits ? O_TRUNC : 0) |
                       (arguments[5].bits ? O_APPEND : 0);
    }
    wanted.file->tag = stream_tag;
    wanted.file->descriptor = -1;
    if (!sy_heap_on_free(thread, wanted.file, free_stream)) return SY_NO_VALUE;
    sy_thread_outside_heap(thread, open_descriptor, &wanted);
    if (wanted.file->descriptor < 0 && wanted.file->cause == EMFILE) {
        sy_heap_collect(thread); /* which closes the streams that nothing can reach */
        sy_thread_outside_heap(thread, open_descriptor, &wanted);
    }
    if (wanted.file->descriptor < 0) return sy_system_failure(thread, wanted.file->cause);
    return (sy_any){thread->engine->core.opaque, .pointer = wanted.file};
}

const sy_builtin sy_stream_natives[] = {
    SY_NATIVE("stream_open", stream_open, 0, 6, false),
    SY_NATIVE("stream_write", stream_write, 2, 2, false),
    SY_NATIVE("stream_read", stream_read, 3, 3, false),
    SY_NATIVE("stream_next", stream_next, 2, 2, false),
    SY_NATIVE("stream_available", stream_available, 1, 1, false),
    SY_NATIVE("stream_seek", stream_seek, 3, 3, false),
    SY_NATIVE("stream_truncate", stream_truncate, 2, 2, false),
    SY_NATIVE("stream_flush", stream_flush, 1, 1, false),
    SY_NATIVE("stream_close", stream_close, 1, 1, false),
    {0},
};
