/* Throws without allocating, and sets exceptions aside. */
#include "engine/heap/throw.h"

#include "engine/heap/thread_control.h"

sy_any sy_throw(sy_thread *thread, sy_any exception) {
    thread->exception = exception;
    thread->trace = NULL;
    return SY_NO_VALUE;
}

sy_any sy_throw_out_of_memory(sy_thread *thread) {
    return sy_throw(thread, thread->engine->core.out_of_memory);
}

sy_any sy_throw_stack_overflow(sy_thread *thread) {
    return sy_throw(thread, thread->engine->core.stack_overflow);
}

sy_any sy_throw_cancellation(sy_thread *thread) {
    thread->cancelled = true;
    return sy_throw(thread, thread->engine->core.interrupt);
}

sy_quiet sy_quiet_begin(sy_thread *thread) {
    sy_quiet quiet = {thread->exception, thread->trace, thread->cancelled};
    thread->exception = SY_NO_VALUE;
    thread->cancelled = false;
    return quiet;
}

void sy_quiet_end(sy_thread *thread, sy_quiet quiet) {
    if (thread->cancelled) sy_thread_cancel(thread);
    thread->exception = quiet.exception;
    thread->trace = quiet.trace;
    thread->cancelled = quiet.cancelled;
}
