/*
 * The natives under tasks: a fiber runs one task on a stack of its own, in the world
 * that was the newest when it started. The prelude decides which one runs next.
 *
 * Invariants:
 *  - A fiber stays on the thread that made it.
 *  - A suspended fiber's stack is scanned only while the fiber is reachable, so a
 *    task that nothing can wake is collected.
 */
#include "engine/dispatch/cache/site.h"
#include "engine/heap/stack.h"
#include "engine/object/arguments.h"
#include "engine/object/module.h"
#include "engine/object/permission.h"
#include "engine/object/world.h"
#include "engine/runtime/builtins.h"
#include "engine/syntax/lower/generation.h"

/* The prelude knows these numbers. */
typedef enum { WAITING, RUNNING, ENDED } fiber_state;

typedef struct sy_fiber {
    const char *tag; /* tells a fiber from other opaque values */
    sy_any task;
    sy_thread *thread;
    _Atomic fiber_state state;
    sy_stack *stack;
    sy_heap_range *frames;
    sy_world_scope outermost; /* while it runs, leads on to the scopes of its resumer */
    sy_world_hold *hold;      /* while it is suspended */
    uint32_t lock_depth;      /* when it was resumed */
} sy_fiber;

static const char fiber_tag[] = "fiber";

/* What each task has of its own in its thread. */
typedef struct {
    sy_age world;
    sy_world_scope *scope;
    sy_any handled;
    struct sy_trace *handled_trace;
    const struct sy_catching *catching;
    const struct sy_evaluation *evaluation;
    const struct sy_running_frame *frame;
    sy_fiber *fiber;
} task_state;

static task_state save_state(const sy_thread *thread) {
    return (task_state){thread->world,         thread->scope,    thread->handled,
                        thread->handled_trace, thread->catching, thread->evaluation,
                        thread->frame,         thread->fiber};
}

static void restore_state(sy_thread *thread, task_state state) {
    thread->world = state.world;
    thread->scope = state.scope;
    thread->handled = state.handled;
    thread->handled_trace = state.handled_trace;
    thread->catching = state.catching;
    thread->evaluation = state.evaluation;
    thread->frame = state.frame;
    thread->fiber = state.fiber;
}

static void run_fiber(sy_thread *thread, void *data) {
    sy_fiber *fiber = data;
    restore_state(
        thread,
        (task_state){.world = sy_world_newest(thread), .scope = &fiber->outermost, .fiber = fiber});
    sy_any call[] = {sy_base_get(thread, "run_task"), fiber->task};
    if (call[0].type) sy_call_any(thread, call, 2);
}

static void free_fiber(sy_engine *engine, void *block) {
    sy_fiber *fiber = block;
    *fiber->frames = (sy_heap_range){0};
    if (fiber->hold) sy_world_hold_remove(engine, fiber->hold);
    sy_stack_free(engine, fiber->stack);
}

static sy_any fiber_make(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_heap_range *frames = sy_heap_allocate_range(thread);
    sy_fiber *fiber = frames ? sy_heap_allocate(thread, sizeof *fiber) : NULL;
    if (!fiber) return SY_NO_VALUE;
    *fiber = (sy_fiber){.tag = fiber_tag, .task = arguments[0], .thread = thread, .frames = frames};
    if (!sy_heap_on_free(thread, fiber, free_fiber)) return SY_NO_VALUE;
    fiber->stack = sy_stack_take(thread, run_fiber, fiber);
    return fiber->stack ? (sy_any){thread->engine->core.opaque, .pointer = fiber} : SY_NO_VALUE;
}

static sy_fiber *expect_fiber(sy_thread *thread, sy_any value) {
    sy_fiber *fiber = value.pointer;
    if (value.type == thread->engine->core.opaque && fiber->tag == fiber_tag) return fiber;
    sy_throw_message(thread, "ArgumentError", "the task has no stack");
    return NULL;
}

static bool may_switch(sy_thread *thread) {
    return sy_generator_forbid(thread,
                               "task switch not allowed from inside staged nor pure functions");
}

static SY_DEFINE_NATIVE(require_switchable) {
    return may_switch(thread) ? sy_any_nothing(thread) : SY_NO_VALUE;
}

/* Only a cancellation, or the lack of memory, ends a fiber with an exception. It goes on here. */
static sy_any fiber_resume(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_fiber *fiber = expect_fiber(thread, arguments[0]);
    if (!fiber || !may_switch(thread)) return SY_NO_VALUE;
    if (fiber->thread != thread || fiber->state != WAITING)
        return sy_throw_message(thread, "ErrorException", "the task cannot be resumed here");
    task_state resumer = save_state(thread);
    fiber->outermost = (sy_world_scope){thread->world, thread->scope};
    fiber->lock_depth = thread->lock_depth;
    fiber->state = RUNNING;
    fiber->state = sy_stack_resume(fiber->stack) ? ENDED : WAITING;
    fiber->outermost = (sy_world_scope){.world = SY_FIRST_WORLD};
    restore_state(thread, resumer);
    if (fiber->state == ENDED) {
        sy_stack_give_back(fiber->stack);
        fiber->stack = NULL;
    }
    return thread->exception.type ? SY_NO_VALUE : sy_any_nothing(thread);
}

/* Gives false at once outside of a fiber, or if that would abandon a host's frame or a lock. */
static sy_any fiber_suspend(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)arguments, (void)count;
    if (!may_switch(thread)) return SY_NO_VALUE;
    sy_fiber *fiber = thread->fiber;
    if (!fiber || !sy_stack_may_suspend(fiber->stack) || thread->lock_depth != fiber->lock_depth)
        return sy_any_bool(thread, false);
    task_state own = save_state(thread);
    sy_world_hold hold = {.scope = &(sy_world_scope){thread->world, thread->scope}};
    fiber->hold = &hold;
    sy_world_hold_add(thread->engine, &hold);
    sy_stack_suspend(fiber->stack, fiber->frames);
    sy_world_hold_remove(thread->engine, &hold);
    fiber->hold = NULL;
    restore_state(thread, own);
    return sy_any_bool(thread, true);
}

static sy_any fiber_state_of(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    const sy_fiber *fiber = expect_fiber(thread, arguments[0]);
    return fiber ? sy_any_integer(thread, fiber->state) : SY_NO_VALUE;
}

/* The task whose fiber is running, or nothing. */
static sy_any fiber_task(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)arguments, (void)count;
    return thread->fiber ? thread->fiber->task : sy_any_nothing(thread);
}

/* The thread's scheduler, or nothing. An argument becomes it. */
static sy_any thread_scheduler(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    if (count) thread->scheduler = arguments[0];
    return thread->scheduler.type ? thread->scheduler : sy_any_nothing(thread);
}

/* Throws past every handler, as a cancellation does. */
static sy_any abandon(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_throw(thread, arguments[0]);
    thread->cancelled = true;
    return SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(require_threads) {
    return sy_permission_require(thread, SY_PERMISSION_THREADS, "starting a task on a thread")
               ? sy_any_nothing(thread)
               : SY_NO_VALUE;
}

const sy_builtin sy_task_natives[] = {
    SY_NATIVE("require_threads", require_threads, 0, 0, false),
    SY_NATIVE("require_switchable", require_switchable, 0, 0, false),
    SY_NATIVE("fiber_make", fiber_make, 1, 1, false),
    SY_NATIVE("fiber_resume", fiber_resume, 1, 1, false),
    SY_NATIVE("fiber_suspend", fiber_suspend, 0, 0, false),
    SY_NATIVE("fiber_state", fiber_state_of, 1, 1, false),
    SY_NATIVE("fiber_task", fiber_task, 0, 0, false),
    SY_NATIVE("thread_scheduler", thread_scheduler, 0, 1, false),
    SY_NATIVE("abandon", abandon, 1, 1, false),
    {0},
};
