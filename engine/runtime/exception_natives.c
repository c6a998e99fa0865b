/*
 * The exceptions that the running `catch` blocks handle, and their traces.
 *
 * Lowering brackets each block with `enter_catch` and `leave_catch`,
 * so a `try` that throws nothing pays nothing.
 */
#include <string.h>

#include "engine/object/error.h"
#include "engine/runtime/builtins.h"

typedef struct sy_catching {
    sy_any exception;
    sy_trace *trace;
    /* What was being handled when it was thrown, though that block may have ended since. */
    const struct sy_catching *cause;
} sy_catching;

/* Follows a CATCH. Never fails, so that a program can handle the lack of memory. */
static SY_DEFINE_NATIVE(enter_catch) {
    const sy_catching *outer = thread->catching;
    sy_trace *trace = thread->handled_trace;
    sy_catching *entered = sy_heap_allocate(thread, sizeof *entered);
    if (entered) {
        *entered = (sy_catching){thread->handled, trace, trace ? trace->cause : outer};
        thread->catching = entered;
    }
    thread->exception = SY_NO_VALUE;
    return (sy_any){thread->engine->core.opaque, .pointer = (void *)outer};
}

/* (what `enter_catch` gave) */
static SY_DEFINE_NATIVE(leave_catch) {
    thread->catching = arguments[0].pointer;
    if (!thread->catching) thread->handled = SY_NO_VALUE; /* nothing is left for `rethrow` */
    return sy_any_nothing(thread);
}

/* Gives the exception that `rethrow` means, and has that go on with its trace. */
static SY_DEFINE_NATIVE(resume_handled) {
    if (thread->catching) {
        thread->handled = thread->catching->exception;
        thread->handled_trace = thread->catching->trace;
    }
    return thread->handled.type ? thread->handled : arguments[0];
}

static const sy_catching *catching_at(const sy_thread *thread, uint64_t depth) {
    const sy_catching *found = thread->catching;
    while (found && depth-- > 0)
        found = found->cause;
    return found;
}

/* (depth from 0): (the exception, its number of frames), or nothing */
static SY_DEFINE_NATIVE(caught_exception) {
    const sy_catching *found = catching_at(thread, arguments[0].bits);
    if (!found) return sy_any_nothing(thread);
    sy_any parts[] = {found->exception,
                      sy_any_integer(thread, found->trace ? found->trace->count : 0)};
    return sy_any_tuple(thread, parts, 2);
}

/* (depth, frame from 0), both within range: (function, file, line, whether it was inlined) */
static SY_DEFINE_NATIVE(caught_frame) {
    const sy_frame *frame =
        &catching_at(thread, arguments[0].bits)->trace->frames[arguments[1].bits];
    const sy_code *code = frame->code;
    const char *name =
        code->flags & SY_CODE_TOP_LEVEL || !code->name ? "top-level scope" : code->name->text;
    const char *file = code->source->name;
    sy_any parts[] = {sy_any_symbol(thread, sy_symbol_make(thread, name, strlen(name))),
                      sy_any_symbol(thread, sy_symbol_make(thread, file, strlen(file))),
                      sy_any_integer(thread, frame->position.line),
                      sy_any_bool(thread, frame->is_inlined)};
    return parts[0].type && parts[1].type ? sy_any_tuple(thread, parts, 4) : SY_NO_VALUE;
}

const sy_builtin sy_exception_natives[] = {
    SY_NATIVE("enter_catch", enter_catch, 0, 0, false),
    SY_NATIVE("leave_catch", leave_catch, 1, 1, false),
    SY_NATIVE("resume_handled", resume_handled, 1, 1, false),
    SY_NATIVE("caught_exception", caught_exception, 1, 1, false),
    SY_NATIVE("caught_frame", caught_frame, 2, 2, false),
    {0}};
