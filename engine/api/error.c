/*
 * Errors as data. A failure costs only a few stores; its text is made when the
 * host asks, and if that fails too, fixed words stand in for it.
 */
#include "engine/api/boundary.h"

#include "engine/object/world.h"
#include "engine/runtime/error_report.h"

#define BARE(kind, name, text)                                                                     \
    [kind] = {                                                                                     \
        .status = kind, .type = name, .message = text, .report = "ERROR: " text "\n", .file = ""}

static const sy_error bare_errors[] = {
    BARE(SY_OK, "", "no error"),
    BARE(SY_ERROR_ARGUMENT, "ArgumentError", "invalid argument"),
    BARE(SY_ERROR_SYNTAX, "ParseError", "syntax error"),
    BARE(SY_ERROR_NO_METHOD, "MethodError", "no method matches a call"),
    BARE(SY_ERROR_AMBIGUOUS, "MethodError", "a call is ambiguous"),
    BARE(SY_ERROR_THROWN, "Exception", "uncaught exception"),
    BARE(SY_ERROR_STACK, "StackOverflowError", "stack overflow"),
    BARE(SY_ERROR_MEMORY, "OutOfMemoryError", "out of memory"),
    BARE(SY_ERROR_CANCELLED, "InterruptException", "cancelled"),
    BARE(SY_ERROR_EXIT, "ExitRequest", "the program called exit()"),
};

const char *sy_status_text(sy_status status) {
    bool is_known = (size_t)status < sizeof bare_errors / sizeof *bare_errors;
    return is_known ? bare_errors[status].message : "unknown status";
}

/* The error's own place is that of the innermost frame outside the prelude. */
static bool describe_trace(sy_thread *thread, const sy_trace *trace, sy_error *error) {
    if (!trace) return true;
    sy_error_frame *frames = sy_heap_allocate(thread, trace->count * sizeof *frames);
    const sy_error_frame **list =
        frames ? sy_heap_allocate(thread, trace->count * sizeof *list) : NULL;
    if (!list) return false;
    for (uint32_t i = 0; i < trace->count; i++) {
        const sy_frame *frame = &trace->frames[i];
        const sy_code *code = frame->code;
        frames[i] = (sy_error_frame){code->name->text, code->source->name, frame->position.line,
                                     frame->position.column, frame->is_inlined};
        list[i] = &frames[i];
        if (error->line || code->source->is_prelude) continue;
        error->file = frames[i].file;
        error->line = frames[i].line;
        error->column = frames[i].column;
    }
    error->frames = list;
    error->frame_count = trace->count;
    return true;
}

static const sy_error *describe(sy_thread *thread, sy_failure failure) {
    sy_error *error = failure.exception.type ? sy_heap_allocate(thread, sizeof *error) : NULL;
    if (!error) return NULL;
    *error = bare_errors[failure.status];
    if (failure.status == SY_ERROR_EXIT) {
        error->exit_code = (int)failure.exception.integer;
        return error;
    }
    error->type = failure.exception.type->data.family->name->text;
    sy_position position;
    if (sy_report_syntax_place(thread, failure.exception, &error->file, &position)) {
        error->line = position.line;
        error->column = position.column;
    }
    if (!describe_trace(thread, failure.trace, error)) return NULL;

    sy_text message = {.thread = thread}, report = {.thread = thread};
    sy_report_message(&message, failure.exception);
    if (message.failed) return error;
    error->message = message.bytes ? message.bytes : "";
    sy_report_error(&report, failure.exception, failure.trace);
    if (!report.failed) error->report = report.bytes;
    return error;
}

/* Leaves the thread as it was, since a plain C method may ask with an exception in flight. */
static void add_details(sy_thread *thread) {
    sy_failure failure = thread->failure;
    sy_any in_flight = thread->exception;
    sy_trace *trace = thread->trace;
    thread->exception = SY_NO_VALUE;
    sy_world_scope scope;
    sy_world_enter(thread, &scope, sy_world_newest(thread));
    failure.details = describe(thread, failure);
    sy_world_leave(thread, &scope);
    if (thread->cancelled && sy_thread_is_nested(thread)) sy_thread_cancel(thread);
    thread->cancelled = false;
    thread->exception = in_flight;
    thread->trace = trace;
    thread->failure = failure;
}

const sy_error *sy_error_last(sy_engine *engine) {
    if (!engine) return &bare_errors[SY_ERROR_ARGUMENT];
    SY_USUAL_FLOAT_MODES();
    sy_thread *thread = sy_thread_enter(engine, SY_FRAME_TOP());
    if (!thread) return &bare_errors[SY_ERROR_MEMORY];
    const sy_failure *failure = &thread->failure;
    const sy_error *error = NULL;
    if (failure->status != SY_OK) {
        if (!failure->details) add_details(thread);
        error = failure->details ? failure->details : &bare_errors[failure->status];
    }
    sy_thread_leave(thread);
    return error;
}

void sy_error_clear(sy_engine *engine) {
    sy_thread *thread = engine ? sy_thread_enter(engine, SY_FRAME_TOP()) : NULL;
    if (!thread) return;
    thread->failure = (sy_failure){0};
    sy_thread_leave(thread);
}

sy_status sy_error_exception(sy_engine *engine, sy_value *exception) {
    sy_api_clear(exception);
    SY_API_ENTER(thread, engine);
    sy_any thrown = thread->failure.exception;
    sy_api_require(thread, thrown.type, "the thread has had no error");
    return sy_api_return(thread, thrown, exception);
}

/* A plain C method has no status to return, so for one the exception stays in flight. */
static sy_status leave_raising(sy_thread *thread) {
    bool is_in_plain_method = thread->nesting;
    sy_status status = sy_api_leave(thread, false);
    if (is_in_plain_method) sy_api_rethrow(thread);
    return status;
}

sy_status sy_error_raise(sy_engine *engine, const char *message) {
    if (!engine) return SY_ERROR_ARGUMENT;
    sy_thread *thread = sy_thread_enter(engine, SY_FRAME_TOP());
    if (!thread) return SY_ERROR_MEMORY;
    if (sy_api_require(thread, message, "the message is NULL"))
        sy_throw_message(thread, "ErrorException", "%s", message);
    return leave_raising(thread);
}

sy_status sy_error_throw(sy_engine *engine, sy_value exception) {
    if (!engine) return SY_ERROR_ARGUMENT;
    sy_thread *thread = sy_thread_enter(engine, SY_FRAME_TOP());
    if (!thread) return SY_ERROR_MEMORY;
    sy_any thrown = sy_api_import(thread, exception);
    if (thrown.type) sy_throw(thread, thrown);
    return leave_raising(thread);
}
