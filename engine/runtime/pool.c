/* The pool's threads, and the natives with which the prelude's schedulers wake each other. */
#include "engine/runtime/pool.h"

#include "engine/dispatch/cache/site.h"
#include "engine/heap/thread_control.h"
#include "engine/object/arguments.h"
#include "engine/object/module.h"
#include "engine/object/state.h"
#include "engine/runtime/builtins.h"

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <time.h>

enum { BILLION = 1000000000, BRIEF_PAUSE = BILLION / 100, WORKER_STACK = 8 << 20 };

/* What a thread without work waits for. A ring that comes early is not lost. */
typedef struct {
    const char *tag; /* tells a bell from other opaque values */
    sem_t rings;
} bell;

static const char bell_tag[] = "bell";

typedef struct {
    bell bell;
    struct sy_pool *pool;
    pthread_t id;
    _Atomic(sy_thread *) thread; /* NULL until it first enters */
} worker;

typedef struct sy_pool {
    sy_engine *engine;
    struct sy_pool *next; /* among the open ones */
    sy_thread *forker;    /* that holds the engine still for a fork */
    atomic_bool is_open;  /* false once it closes, and in the child of a fork */
    _Atomic int64_t cancellations;
    uint32_t worker_count;
    worker workers[];
} sy_pool;

static sy_pool *pool_of(const sy_engine *engine) {
    return engine->objects ? engine->objects->pool : NULL;
}

/* Bells */

static void bell_initialize(bell *made) {
    made->tag = bell_tag;
    sem_init(&made->rings, 0, 0);
}

/* May return early. A negative time is none at all. */
static void await_ring(bell *own, int64_t nanoseconds) {
    if (nanoseconds < 0) {
        sem_wait(&own->rings);
    } else {
        struct timespec end;
        clock_gettime(CLOCK_MONOTONIC, &end);
        nanoseconds += end.tv_nsec;
        end = (struct timespec){end.tv_sec + nanoseconds / BILLION, nanoseconds % BILLION};
        sem_clockwait(&own->rings, CLOCK_MONOTONIC, &end);
    }
    while (!sem_trywait(&own->rings))
        continue;
}

/* Workers */

/* Gives the time until its next alarm. The exception that ended a turn is given to the next. */
__attribute__((noinline)) static int64_t take_turn(worker *own) {
    sy_pool *pool = own->pool;
    sy_thread *thread = sy_thread_enter(pool->engine, (uintptr_t)__builtin_dwarf_cfa());
    if (!thread) return BRIEF_PAUSE;
    own->thread = thread;
    sy_any ending = thread->failure.exception;
    sy_any call[] = {pool->is_open ? sy_base_get(thread, "serve_tasks") : SY_NO_VALUE,
                     sy_any_integer(thread, own - pool->workers + 1),
                     ending.type ? ending : sy_any_nothing(thread)};
    sy_any pause = call[0].type ? sy_call_any(thread, call, 3) : SY_NO_VALUE;
    thread->failure.exception = thread->exception;
    thread->exception = SY_NO_VALUE;
    thread->trace = NULL;
    thread->catching = NULL;
    thread->cancelled = false;
    sy_thread_leave(thread);
    if (pause.type == thread->known->int64) return pause.integer;
    return pause.type || ending.type ? BRIEF_PAUSE : 0;
}

static void *serve(void *data) {
    SY_USUAL_FLOAT_MODES();
    worker *own = data;
    for (int64_t pause = -1; own->pool->is_open;) {
        await_ring(&own->bell, pause);
        if (own->pool->is_open) pause = take_turn(own);
    }
    return NULL;
}

/* The host's signals stay with the host's threads. */
static bool start_worker(sy_pool *pool) {
    worker *next = &pool->workers[pool->worker_count];
    next->pool = pool;
    bell_initialize(&next->bell);
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes)) return false;
    sigset_t all;
    sigfillset(&all);
    bool has_started = !pthread_attr_setsigmask_np(&attributes, &all) &&
                       !pthread_attr_setstacksize(&attributes, WORKER_STACK) &&
                       !pthread_create(&next->id, &attributes, serve, next);
    pthread_attr_destroy(&attributes);
    pool->worker_count += has_started;
    return has_started;
}

static void cancel_workers(sy_pool *pool) {
    pool->cancellations++;
    for (worker *each = pool->workers; each < pool->workers + pool->worker_count; each++) {
        if (each->thread) sy_thread_cancel(each->thread);
        sem_post(&each->bell.rings);
    }
}

static bool is_worker(const sy_pool *pool, const sy_thread *thread) {
    for (uint32_t i = 0; i < pool->worker_count; i++)
        if (pool->workers[i].thread == thread) return true;
    return false;
}

/* The host's threads come first, or one could see its task fail before it is cancelled itself. */
void sy_pool_cancel(sy_engine *engine) {
    sy_pool *pool = pool_of(engine);
    if (!pool) {
        sy_threads_cancel(engine);
        return;
    }
    for (sy_thread *thread = sy_threads_first(engine); thread; thread = thread->next)
        if (!is_worker(pool, thread)) sy_thread_cancel(thread);
    cancel_workers(pool);
}

/* A host cannot know whether a worker is inside, so each fork stops them as a collection does. */

static pthread_mutex_t pools_lock = PTHREAD_MUTEX_INITIALIZER;
static sy_pool *open_pools;
static bool are_forks_watched;

static void stop_for_fork(void) {
    pthread_mutex_lock(&pools_lock);
    for (sy_pool *pool = open_pools; pool; pool = pool->next) {
        pool->forker = sy_thread_enter(pool->engine, (uintptr_t)__builtin_dwarf_cfa());
        if (!pool->forker) continue;
        sy_thread_lock(pool->forker);
        sy_threads_stop(pool->forker);
    }
}

static void resume_after_fork(const sy_pool *pools) {
    for (const sy_pool *pool = pools; pool; pool = pool->next) {
        if (!pool->forker) continue;
        sy_threads_resume(pool->forker);
        sy_thread_unlock(pool->forker);
        sy_thread_leave(pool->forker);
    }
    pthread_mutex_unlock(&pools_lock);
}

static void resume_in_parent(void) {
    resume_after_fork(open_pools);
}

/* The workers are gone, and new threads may be given their stacks. */
static void resume_in_child(void) {
    sy_pool *pools = open_pools;
    open_pools = NULL;
    for (sy_pool *pool = pools; pool; pool = pool->next) {
        pool->is_open = false;
        for (uint32_t i = 0; i < pool->worker_count; i++) {
            sy_thread *thread = pool->workers[i].thread;
            if (!thread || thread == pool->forker) continue;
            thread->entry = 0;
            thread->segments = NULL;
            thread->scope = NULL;
        }
    }
    resume_after_fork(pools);
}

static bool watch_forks(sy_pool *pool) {
    pthread_mutex_lock(&pools_lock);
    if (!are_forks_watched)
        are_forks_watched = !pthread_atfork(stop_for_fork, resume_in_parent, resume_in_child);
    bool is_watched = are_forks_watched;
    pool->next = open_pools;
    open_pools = pool;
    pthread_mutex_unlock(&pools_lock);
    return is_watched;
}

/* Opening and closing */

bool sy_pool_open(sy_engine *engine, uint32_t worker_count) {
    sy_thread *thread = sy_thread_enter(engine, (uintptr_t)__builtin_dwarf_cfa());
    if (!thread) return false;
    sy_pool *pool = sy_heap_allocate(thread, sizeof *pool + worker_count * sizeof(worker));
    engine->objects->pool = pool;
    sy_thread_leave(thread);
    if (!pool) return false;
    pool->engine = engine;
    pool->is_open = true;
    while (pool->worker_count < worker_count && start_worker(pool))
        continue;
    return watch_forks(pool) && pool->worker_count == worker_count;
}

void sy_pool_close(sy_engine *engine) {
    sy_pool *pool = pool_of(engine);
    if (!pool || !atomic_exchange(&pool->is_open, false)) return;
    cancel_workers(pool);
    for (uint32_t i = 0; i < pool->worker_count; i++)
        pthread_join(pool->workers[i].id, NULL);
    pthread_mutex_lock(&pools_lock);
    sy_pool **link = &open_pools;
    while (*link && *link != pool)
        link = &(*link)->next;
    if (*link) *link = pool->next;
    pthread_mutex_unlock(&pools_lock);
}

/* Natives */

static SY_DEFINE_NATIVE(worker_count) {
    const sy_pool *pool = pool_of(thread->engine);
    return sy_any_integer(thread, pool ? pool->worker_count : 0);
}

/* Whether the workers can get on while this thread waits. In a transaction they cannot. */
static SY_DEFINE_NATIVE(workers_can_run) {
    const sy_pool *pool = pool_of(thread->engine);
    return sy_any_bool(thread, pool && pool->is_open && !thread->lock_depth);
}

static SY_DEFINE_NATIVE(cancellation_count) {
    const sy_pool *pool = pool_of(thread->engine);
    return sy_any_integer(thread, pool ? pool->cancellations : 0);
}

/* Ample for any change to a queue, and a few milliseconds of code that never ends. */
enum { GRACE_POLLS = 100000 };

/*
 * (f): calls f, under the engine's lock if there is a pool. A cancellation waits for it, so that
 * no queue is left half changed.
 */
static SY_DEFINE_NATIVE(call_whole) {
    bool needs_lock = pool_of(thread->engine) != NULL, is_outermost = !thread->grace;
    if (needs_lock) sy_thread_lock(thread);
    if (is_outermost) thread->grace = GRACE_POLLS;
    sy_any result = sy_call_any(thread, arguments, 1);
    if (is_outermost) thread->grace = 0;
    if (needs_lock) sy_thread_unlock(thread);
    return result;
}

/* (number): the bell of that worker, counted from 1, or a new one for any other number */
static SY_DEFINE_NATIVE(bell_of) {
    sy_pool *pool = pool_of(thread->engine);
    uint64_t index = arguments[0].bits - 1;
    bool is_new = !pool || index >= pool->worker_count;
    bell *found = is_new ? sy_heap_allocate(thread, sizeof *found) : &pool->workers[index].bell;
    if (!found) return SY_NO_VALUE;
    if (is_new) bell_initialize(found);
    return (sy_any){thread->engine->core.opaque, .pointer = found};
}

static bell *expect_bell(sy_thread *thread, sy_any value) {
    bell *found = value.pointer;
    if (value.type == thread->engine->core.opaque && found->tag == bell_tag) return found;
    sy_throw_message(thread, "ArgumentError", "the scheduler has no bell");
    return NULL;
}

static SY_DEFINE_NATIVE(ring) {
    bell *other = expect_bell(thread, arguments[0]);
    if (!other) return SY_NO_VALUE;
    sem_post(&other->rings);
    return sy_any_nothing(thread);
}

typedef struct {
    bell *bell;
    int64_t nanoseconds;
} nap;

static void take_nap(void *data) {
    const nap *wanted = data;
    await_ring(wanted->bell, wanted->nanoseconds);
}

/* (bell, nanoseconds): sleeps, but only briefly, so that a cancellation is soon noticed */
static SY_DEFINE_NATIVE(doze) {
    nap wanted = {expect_bell(thread, arguments[0]),
                  arguments[1].bits < BRIEF_PAUSE ? arguments[1].integer : BRIEF_PAUSE};
    if (!wanted.bell) return SY_NO_VALUE;
    sy_thread_outside_heap(thread, take_nap, &wanted);
    return sy_thread_check_stack(thread) ? sy_any_nothing(thread) : SY_NO_VALUE;
}

const sy_builtin sy_pool_natives[] = {
    SY_NATIVE("worker_count", worker_count, 0, 0, false),
    SY_NATIVE("workers_can_run", workers_can_run, 0, 0, false),
    SY_NATIVE("cancellation_count", cancellation_count, 0, 0, false),
    SY_NATIVE("call_whole", call_whole, 1, 1, false),
    SY_NATIVE("bell_of", bell_of, 1, 1, false),
    SY_NATIVE("ring", ring, 1, 1, false),
    SY_NATIVE("doze", doze, 2, 2, false),
    {0},
};
