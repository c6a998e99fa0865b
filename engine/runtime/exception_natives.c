/*
 * The exceptions that the running `catch` blocks handle, their traces, and that of the running
 * code.
 *
 * Lowering brackets each block with `enter_catch` and `leave_catch`,
 * so a `try` that throws nothing pays nothing.
 */
#include <string.h>

#include "engine/object/error.h"
#include "engine/runtime/builtins.h"
#include "engine/runtime/interpreter.h"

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

static const sy_catching *catching_at(const sy_catching *found, uint64_t depth) {
    while (found && depth-- > 0)
        found = found->cause;
    return found;
}

static sy_any trace_value(const sy_thread *thread, sy_trace *trace) {
    return (sy_any){thread->engine->core.opaque, .pointer = trace};
}

static SY_DEFINE_NATIVE(exception_stack) {
    return (sy_any){thread->engine->core.opaque, .pointer = (void *)thread->catching};
}

/* (what `exception_stack` gave, depth from 0): (the exception, its trace), or nothing */
static SY_DEFINE_NATIVE(caught_exception) {
    const sy_catching *found = catching_at(arguments[0].pointer, arguments[1].bits);
    if (!found) return sy_any_nothing(thread);
    return sy_any_tuple(thread, (sy_any[]){found->exception, trace_value(thread, found->trace)}, 2);
}

/* The trace that an exception would gather in the interpreted frames, if none caught it. */
static SY_DEFINE_NATIVE(running_trace) {
    sy_trace *earlier = thread->trace;
    thread->trace = NULL;
    for (const sy_running_frame *frame = thread->frame; frame; frame = frame->caller)
        sy_trace_add(thread, &(sy_place){frame->code, frame->next, NULL});
    sy_any gathered = trace_value(thread, thread->trace);
    thread->trace = earlier;
    return gathered;
}

/* (trace, frame from 0): (function, file, line, whether it was inlined, repeats), or nothing */
static SY_DEFINE_NATIVE(trace_frame) {
    const sy_trace *trace = arguments[0].pointer;
    if (!trace || arguments[1].bits >= trace->count) return sy_any_nothing(thread);
    const sy_frame *frame = &trace->frames[arguments[1].bits];
    const sy_code *code = frame->code;
    const char *name =
        code->flags & SY_CODE_TOP_LEVEL || !code->name ? "top-level scope" : code->name->text;
    const char *file = code->source->name;
    sy_any parts[] = {sy_any_symbol(thread, sy_symbol_make(thread, name, strlen(name))),
                      sy_any_symbol(thread, sy_symbol_make(thread, file, strlen(file))),
                      sy_any_integer(thread, frame->position.line),
                      sy_any_bool(thread, frame->is_inlined),
                      sy_any_integer(thread, frame->repeats)};
    return parts[0].type && parts[1].type ? sy_any_tuple(thread, parts, 5) : SY_NO_VALUE;
}

const sy_builtin sy_exception_natives[] = {
    SY_NATIVE("enter_catch", enter_catch, 0, 0, false),
    SY_NATIVE("leave_catch", leave_catch, 1, 1, false),
    SY_NATIVE("resume_handled", resume_handled, 1, 1, false),
    SY_NATIVE("exception_stack", exception_stack, 0, 0, false),
    SY_NATIVE("caught_exception", caught_exception, 2, 2, false),
    SY_NATIVE("running_trace", running_trace, 0, 0, false),
    SY_NATIVE("trace_frame", trace_frame, 2, 2, false),
    {0}};
