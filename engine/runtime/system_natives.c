/* The natives that reach the running system: output, clocks, the collector and worlds. */
#include <string.h>
#include <sys/utsname.h>
#include <time.h>

#include "engine/dispatch/cache/reclaim.h"
#include "engine/dispatch/cache/site.h"
#include "engine/object/arguments.h"
#include "engine/object/text.h"
#include "engine/object/world.h"
#include "engine/runtime/builtins.h"

/* (stream, string) or (stream, memory, count) */
static SY_DEFINE_NATIVE(write_output) {
    const sy_known_types *known = thread->known;
    if (!sy_expect(thread, "write", arguments[0], known->int64) ||
        !sy_expect(thread, "write", arguments[count - 1],
                   count == 2 ? known->string : known->int64))
        return SY_NO_VALUE;
    int stream = arguments[0].integer == SY_STREAM_ERROR ? SY_STREAM_ERROR : SY_STREAM_OUTPUT;
    const char *bytes = count == 2 ? arguments[1].string->text : arguments[1].pointer;
    int64_t length = count == 2 ? arguments[1].string->length : arguments[2].integer;
    return sy_write(thread, stream, bytes, length > 0 ? (size_t)length : 0) ? sy_any_nothing(thread)
                                                                            : SY_NO_VALUE;
}

static sy_any unsigned_value(const sy_thread *thread, uint64_t value) {
    return (sy_any){thread->known->uint64, .bits = value};
}

static SY_DEFINE_NATIVE(steady_nanoseconds) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return unsigned_value(thread, (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec);
}

static SY_DEFINE_NATIVE(calendar_seconds) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return sy_any_float(thread, (double)now.tv_sec + (double)now.tv_nsec / 1e9);
}

static SY_DEFINE_NATIVE(processor_name) {
    struct utsname system;
    const char *name = uname(&system) == 0 ? system.machine : "unknown";
    return sy_any_symbol(thread, sy_symbol_make(thread, name, strlen(name)));
}

static SY_DEFINE_NATIVE(allocated_bytes) {
    return sy_any_integer(thread, (int64_t)sy_heap_allocated(thread));
}

/*
 * Between these two, each method is compiled before it runs, and the engine's own allocations do
 * not count. So `@allocated` tells what a warm call costs. The second takes the first's result.
 */
static SY_DEFINE_NATIVE(begin_measuring) {
    thread->measurements++;
    thread->tick_countdown = 0;
    return sy_any_integer(thread, (int64_t)(sy_heap_allocated(thread) - thread->unmeasured));
}

static SY_DEFINE_NATIVE(end_measuring) {
    if (thread->measurements) thread->measurements--;
    return sy_any_integer(
        thread, (int64_t)(sy_heap_allocated(thread) - thread->unmeasured - arguments[0].bits));
}

/* (signature): whether it is exact and has a method, which is then compiled if the JIT is on */
static SY_DEFINE_NATIVE(precompile) {
    const sy_type *signature = sy_expect_type(thread, "precompile", arguments[0]);
    if (!signature) return SY_NO_VALUE;
    if (!(signature->flags & SY_TYPE_DISPATCH) || !signature->data.count)
        return sy_any_bool(thread, false);
    sy_thread_lock(thread);
    sy_lookup *lookup = sy_lookup_signature(thread, signature);
    sy_thread_unlock(thread);
    if (!lookup) return SY_NO_VALUE;
    sy_specialization *made;
    if (lookup->match_count && thread->engine->settings.jit_level > 0 &&
        !sy_hooks_of(thread)->compiler.specialize(thread, lookup, SY_TIER_FINAL, &made))
        return SY_NO_VALUE;
    return sy_any_bool(thread, lookup->match_count > 0);
}

static SY_DEFINE_NATIVE(collect) {
    sy_heap_collect(thread);
    return sy_any_nothing(thread);
}

static SY_DEFINE_NATIVE(current_world) {
    return unsigned_value(thread, thread->world);
}

/* (world, function, arguments...). A world yet to come stands for the newest. */
static SY_DEFINE_NATIVE(invoke_in_world) {
    if (!sy_expect(thread, "invoke_in_world", arguments[0], thread->known->uint64))
        return SY_NO_VALUE;
    sy_age world = sy_world_newest(thread);
    if (arguments[0].bits < world) {
        world = arguments[0].bits;
        if (!sy_world_check(thread, world)) return SY_NO_VALUE;
    }
    sy_world_scope scope;
    sy_world_enter(thread, &scope, world);
    sy_any result = sy_call_any(thread, arguments + 1, count - 1);
    sy_world_leave(thread, &scope);
    return result;
}

const sy_builtin sy_system_natives[] = {
    SY_NATIVE("write", write_output, 2, 3, false),
    SY_NATIVE("time_ns", steady_nanoseconds, 0, 0, false),
    SY_NATIVE("time", calendar_seconds, 0, 0, false),
    SY_NATIVE("processor_name", processor_name, 0, 0, false),
    SY_NATIVE("allocated_bytes", allocated_bytes, 0, 0, false),
    SY_NATIVE("begin_measuring", begin_measuring, 0, 0, false),
    SY_NATIVE("end_measuring", end_measuring, 1, 1, false),
    SY_NATIVE("precompile", precompile, 1, 1, false),
    SY_NATIVE("collect", collect, 0, 0, false),
    SY_NATIVE("current_world", current_world, 0, 0, false),
    SY_NATIVE("invoke_in_world", invoke_in_world, 2, SY_MANY, false),
    {0}};
