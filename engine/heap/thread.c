/*
 * The threads of an engine: finding their state, stopping them, and the lock.
 *
 * Invariants:
 *  - A sy_thread lasts until the engine closes, and passes to a new host thread
 *    once its own has ended. So the list is read without a lock, and nothing has
 *    to run when a host thread exits.
 *  - Whoever wants a thread's attention sets the reason first, then `stack_limit`.
 *    The thread restores `stack_limit` first, then looks for reasons.
 *  - While a thread is outside, a collection may change its runs and pages.
 *
 * Guests. A stop first waits until every thread is outside or a guest. From then on
 * no reference changes, so a guest can come by only what the roots or its own frames
 * lead to. The stop takes a new number, and waits until each guest has left or has
 * answered with a copy of its frames. One that enters later has none to copy.
 */
#include "engine/heap/stack.h"
#include "engine/heap/thread_control.h"
#include "engine/heap/throw.h"

#include <errno.h>
#include <linux/membarrier.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* The type system may use this much of the margin, so shallow types work wherever a call does. */
enum { TYPE_SYSTEM_MARGIN = 24 * 1024 };

/* Marks the `entry` of a guest. */
#define GUEST ((uintptr_t)1)

struct sy_threads {
    _Atomic(sy_thread *) first;
    atomic_bool stopping;
    _Atomic uint64_t stop_number;
    atomic_bool has_membarrier; /* it can be lost, but not gained */
    uint32_t count, count_to_reap_at;
    pthread_mutex_t stop_lock; /* held through a collection, and to add a thread */
    pthread_mutex_t engine_lock;
    pthread_mutex_t hold_lock;
    sy_world_hold *holds;
};

_Thread_local sy_thread_memo sy_this_thread __attribute__((tls_model("initial-exec")));

/* Two objects can have one address, but not at one time. This needs no shared counter. */
static uint64_t unique_id(const void *address) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    uint64_t nanoseconds = (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
    return (nanoseconds * 0x9E3779B97F4A7C15 + (uintptr_t)address) << 1 | 1;
}

bool sy_threads_open(sy_engine *engine) {
    struct sy_threads *threads = calloc(1, sizeof *threads);
    if (!threads || pthread_mutex_init(&threads->stop_lock, NULL) ||
        pthread_mutex_init(&threads->engine_lock, NULL) ||
        pthread_mutex_init(&threads->hold_lock, NULL)) {
        free(threads);
        return false;
    }
    threads->has_membarrier =
        !syscall(SYS_membarrier, MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED, 0, 0);
    engine->threads = threads;
    engine->id = unique_id(engine);
    return true;
}

void sy_threads_close(sy_engine *engine) {
    struct sy_threads *threads = engine->threads;
    if (!threads) return;
    for (sy_thread *thread = threads->first, *next; thread; thread = next) {
        next = thread->next;
        sy_stack_free(engine, thread->spare_stack);
        free(thread);
    }
    pthread_mutex_destroy(&threads->stop_lock);
    pthread_mutex_destroy(&threads->engine_lock);
    pthread_mutex_destroy(&threads->hold_lock);
    free(threads);
}

sy_thread *sy_threads_first(const sy_engine *engine) {
    return atomic_load_explicit(&engine->threads->first, memory_order_acquire);
}

/* Finding a thread's state */

static sy_thread *owned_by(const sy_engine *engine, uint64_t owner) {
    sy_thread *thread = sy_threads_first(engine);
    while (thread && atomic_load_explicit(&thread->owner, memory_order_relaxed) != owner)
        thread = thread->next;
    return thread;
}

/* Frees for reuse the state of host threads that have ended. Signal 0 only asks. */
static void reap(struct sy_threads *threads) {
    int process_id = getpid();
    uint32_t living = 0;
    for (sy_thread *thread = threads->first; thread; thread = thread->next) {
        bool has_ended = thread->process_id == process_id &&
                         syscall(SYS_tgkill, process_id, thread->system_id, 0) && errno == ESRCH;
        if (has_ended && !thread->entry && !thread->segments)
            thread->owner = 0;
        else
            living++;
    }
    threads->count_to_reap_at = 2 * living;
}

static sy_thread *add_thread(sy_engine *engine) {
    struct sy_threads *threads = engine->threads;
    sy_thread *thread = calloc(1, sizeof *thread);
    if (!thread) return NULL;
    thread->engine = engine;
    thread->query = sy_types_query(engine->types, SY_FIRST_WORLD);
    thread->known = thread->query.known;
    thread->sample_countdown = 1;
    thread->next = threads->first;
    threads->first = thread;
    threads->count++;
    return thread;
}

static sy_thread *adopt_thread(sy_engine *engine, uint64_t owner) {
    struct sy_threads *threads = engine->threads;
    sy_stack_bounds bounds = sy_stack_own_bounds();
    pthread_mutex_lock(&threads->stop_lock);
    sy_thread *thread = owned_by(engine, 0);
    if (!thread && threads->count >= threads->count_to_reap_at) {
        reap(threads);
        thread = owned_by(engine, 0);
    }
    if (!thread) thread = add_thread(engine);
    if (thread) {
        thread->owner = owner;
        thread->process_id = getpid();
        thread->system_id = (int)syscall(SYS_gettid);
        thread->own_stack = bounds;
        thread->stack = (sy_stack_bounds){0};
        thread->entry_span = 0;
        thread->world_source = &engine->world;
        thread->scheduler = thread->handled = SY_NO_VALUE;
        thread->catching = NULL;
        thread->failure = (sy_failure){0};
        thread->selected_world = 0;
    }
    pthread_mutex_unlock(&threads->stop_lock);
    return thread;
}

sy_thread *sy_thread_find(sy_engine *engine) {
    sy_thread_memo *memo = &sy_this_thread;
    size_t index = 0;
    while (index < SY_RECENT_ENGINES - 1 && memo->engines[index].id != engine->id)
        index++;
    sy_thread *thread = memo->engines[index].thread;
    if (memo->engines[index].id != engine->id) {
        if (!memo->owner) memo->owner = unique_id(memo);
        thread = owned_by(engine, memo->owner);
        if (!thread) thread = adopt_thread(engine, memo->owner);
        if (!thread) return NULL;
    }
    for (; index > 0; index--)
        memo->engines[index] = memo->engines[index - 1];
    memo->engines[0] = (struct sy_recent_engine){engine->id, thread};
    return thread;
}

/* Entering and leaving */

static void ask_attention(sy_thread *thread) {
    thread->stack_limit = UINTPTR_MAX;
}

static void restore_stack_limit(sy_thread *thread) {
    thread->stack_limit = thread->stack.limit;
    if (!thread->engine->threads->has_membarrier) thread->entry_span = 0;
    if (thread->engine->threads->stopping || thread->must_cancel) ask_attention(thread);
}

void sy_thread_set_stack(sy_thread *thread, sy_stack_bounds bounds) {
    thread->stack = bounds;
    thread->query.stack_limit = bounds.limit - TYPE_SYSTEM_MARGIN;
    thread->entry_span = bounds.high > bounds.limit ? bounds.high - bounds.limit : 0;
    restore_stack_limit(thread);
}

static void come_inside(sy_thread *thread, uintptr_t entry) {
    struct sy_threads *threads = thread->engine->threads;
    for (thread->entry = entry; threads->stopping; thread->entry = entry) {
        sy_thread_leave_quickly(thread);
        pthread_mutex_lock(&threads->stop_lock);
        pthread_mutex_unlock(&threads->stop_lock);
    }
}

sy_thread *sy_thread_enter(sy_engine *engine, uintptr_t frame) {
    sy_thread *thread = sy_thread_enter_quickly(engine->id, frame);
    if (thread) return thread;
    thread = sy_thread_find(engine);
    if (!thread) return NULL;
    if (thread->entry) {
        thread->nesting++;
        return thread;
    }
    come_inside(thread, frame);
    if (!thread->segments) thread->must_cancel = false;
    sy_thread_set_stack(thread, sy_stack_bounds_at(thread, frame));
    thread->world = *thread->world_source;
    return thread;
}

void sy_thread_leave(sy_thread *thread) {
    if (thread->nesting)
        thread->nesting--;
    else
        sy_thread_leave_quickly(thread);
}

typedef struct {
    void (*work)(void *);
    void *data;
} errand;

static void run_outside(sy_thread *thread, sy_heap_range frames, void *data) {
    const errand *task = data;
    sy_stack_segment segment = {frames, thread->segments};
    sy_stack_bounds bounds = thread->stack;
    uint32_t nesting = thread->nesting;
    /* The host may enter again from `work`, and then goes on in this world. */
    const _Atomic sy_age *world_source = thread->world_source;
    _Atomic sy_age world = thread->world;
    sy_world_scope scope;
    sy_world_enter(thread, &scope, thread->world);
    thread->world_source = &world;
    thread->nesting = 0;
    __atomic_store_n(&thread->segments, &segment, __ATOMIC_RELEASE); /* a guest's may be read now */
    sy_thread_leave_quickly(thread);

    if (task) task->work(task->data);

    come_inside(thread, (uintptr_t)frames.high);
    thread->segments = segment.outer;
    thread->nesting = nesting;
    thread->world_source = world_source;
    sy_world_leave(thread, &scope);
    if (thread->stack.high != bounds.high || thread->stack.limit != bounds.limit)
        sy_thread_set_stack(thread, bounds);
}

void sy_thread_outside_heap(sy_thread *thread, void (*work)(void *), void *data) {
    sy_stack_expose(thread, run_outside, &(errand){work, data});
}

void sy_thread_give_way(sy_thread *thread) {
    if (thread->entry & GUEST) thread->entry &= ~GUEST;
    if (thread->engine->threads->stopping) sy_stack_expose(thread, run_outside, NULL);
}

bool sy_thread_enter_as_guest(sy_thread *thread, uintptr_t frame) {
    if (frame <= thread->stack.limit || frame >= thread->stack.high) return false;
    thread->entry = frame | GUEST;
    thread->guest_stop = thread->engine->threads->stop_number;
    if (!thread->segments) thread->must_cancel = false;
    restore_stack_limit(thread);
    thread->world = *thread->world_source;
    return true;
}

/* Frames too deep to copy leave the stop waiting, until they have shrunk. */
__attribute__((no_sanitize("address"))) static void answer_stop(sy_thread *thread,
                                                                sy_heap_range frames, void *stop) {
    const volatile uintptr_t *words = (const uintptr_t *)frames.low;
    size_t count = (size_t)(frames.high - frames.low) / sizeof *words;
    if (count > SY_GUEST_FRAME_WORDS) return;
    for (size_t i = 0; i < count; i++)
        thread->guest_frames[i] = words[i];
    thread->guest_stop = *(const uint64_t *)stop;
}

bool sy_thread_attend_as_guest(sy_thread *thread) {
    if (thread->must_cancel || (uintptr_t)__builtin_frame_address(0) <= thread->stack.limit)
        return sy_thread_attend(thread);
    struct sy_threads *threads = thread->engine->threads;
    if (!(thread->entry & GUEST)) thread->entry |= GUEST;
    uint64_t stop = threads->stop_number;
    if (!threads->stopping)
        restore_stack_limit(thread);
    else if (thread->guest_stop != stop)
        sy_stack_expose(thread, answer_stop, &stop);
    return true;
}

bool sy_thread_attend(sy_thread *thread) {
    sy_thread_give_way(thread);
    bool must_cancel = false;
    if (!thread->grace)
        must_cancel = atomic_exchange(&thread->must_cancel, false);
    else if (thread->must_cancel)
        thread->grace--;
    restore_stack_limit(thread);
    if (must_cancel) {
        sy_throw_cancellation(thread);
        return false;
    }
    if ((uintptr_t)__builtin_frame_address(0) > thread->stack.limit) return true;
    sy_throw_stack_overflow(thread);
    return false;
}

void sy_thread_cancel(sy_thread *thread) {
    thread->must_cancel = true;
    ask_attention(thread);
}

void sy_threads_cancel(sy_engine *engine) {
    for (sy_thread *thread = sy_threads_first(engine); thread; thread = thread->next)
        sy_thread_cancel(thread);
}

sy_query *sy_thread_query(sy_thread *thread) {
    sy_query *query = &thread->query;
    query->world = thread->world;
    query->used_protocols = false;
    query->fault = SY_FAULT_NONE;
    query->context = query->expected = query->got = NULL;
    query->message[0] = '\0';
    return query;
}

/* Locking and stopping */

static void lock_mutex(void *mutex) {
    pthread_mutex_lock(mutex);
}

static void lock_without_delaying_collections(sy_thread *thread, pthread_mutex_t *mutex) {
    if (pthread_mutex_trylock(mutex)) sy_thread_outside_heap(thread, lock_mutex, mutex);
}

static void note_locked(sy_thread *thread) {
    if (thread->lock_depth++) return;
    if (thread->measurements) thread->unmeasured -= sy_heap_allocated(thread);
    sy_float_modes_reset(&thread->hosts_modes);
}

void sy_thread_lock(sy_thread *thread) {
    if (!thread->lock_depth)
        lock_without_delaying_collections(thread, &thread->engine->threads->engine_lock);
    note_locked(thread);
}

bool sy_thread_try_lock(sy_thread *thread) {
    if (!thread->lock_depth && pthread_mutex_trylock(&thread->engine->threads->engine_lock))
        return false;
    note_locked(thread);
    return true;
}

void sy_thread_unlock(sy_thread *thread) {
    if (--thread->lock_depth) return;
    if (thread->measurements) thread->unmeasured += sy_heap_allocated(thread);
    sy_float_modes_restore(&thread->hosts_modes);
    pthread_mutex_unlock(&thread->engine->threads->engine_lock);
}

static bool is_outside_or_guest(const sy_thread *thread) {
    uintptr_t entry = thread->entry;
    return !entry || entry & GUEST;
}

static bool is_outside_or_has_answered(const sy_thread *thread) {
    uintptr_t entry = thread->entry;
    return !entry || (entry & GUEST && thread->guest_stop == thread->engine->threads->stop_number);
}

/* Leaving is one store and wakes nobody, so this polls. */
static void wait_until(bool (*is_ready)(const sy_thread *), const sy_thread *thread) {
    enum { YIELDS = 200, PAUSE_NANOSECONDS = 50000 };
    for (int tries = 0; !is_ready(thread);) {
        if (tries < YIELDS) {
            tries++;
            sched_yield();
        } else {
            nanosleep(&(struct timespec){.tv_nsec = PAUSE_NANOSECONDS}, NULL);
        }
    }
}

static void ask_attention_of_others(const sy_thread *thread) {
    for (sy_thread *other = thread->engine->threads->first; other; other = other->next)
        if (other != thread) ask_attention(other);
}

/*
 * For when membarrier(2) stops working, as under a filter that the host installs later.
 * Each thread notices before its next entry. The mark of one that has just entered may
 * still be on its way to memory, which takes microseconds, or at worst until the
 * processor's next interrupt. So this waits, once, for several ticks of the slowest clock.
 */
static void give_up_quick_entries(sy_thread *thread) {
    enum { GRACE_NANOSECONDS = 50000000 };
    struct sy_threads *threads = thread->engine->threads;
    threads->has_membarrier = false;
    thread->entry_span = 0;
    ask_attention_of_others(thread);
    struct timespec left = {.tv_nsec = GRACE_NANOSECONDS};
    while (nanosleep(&left, &left) && errno == EINTR)
        continue;
}

void sy_threads_stop(sy_thread *thread) {
    struct sy_threads *threads = thread->engine->threads;
    lock_without_delaying_collections(thread, &threads->stop_lock);
    if (threads->count == 1) return;
    threads->stopping = true;
    ask_attention_of_others(thread);
    if (threads->has_membarrier && syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED, 0, 0))
        give_up_quick_entries(thread);
    for (sy_thread *other = threads->first; other; other = other->next)
        if (other != thread) wait_until(is_outside_or_guest, other);
    threads->stop_number++;
    for (sy_thread *other = threads->first; other; other = other->next)
        if (other != thread) wait_until(is_outside_or_has_answered, other);
}

void sy_threads_resume(sy_thread *thread) {
    struct sy_threads *threads = thread->engine->threads;
    for (sy_thread *other = threads->first; other; other = other->next)
        if (other->guest_stop == threads->stop_number && other != thread)
            memset(other->guest_frames, 0, sizeof other->guest_frames);
    threads->stopping = false;
    pthread_mutex_unlock(&threads->stop_lock);
}

/* Live worlds */

void sy_world_hold_add(sy_engine *engine, sy_world_hold *hold) {
    struct sy_threads *threads = engine->threads;
    pthread_mutex_lock(&threads->hold_lock);
    hold->next = threads->holds;
    hold->link = &threads->holds;
    if (hold->next) hold->next->link = &hold->next;
    threads->holds = hold;
    pthread_mutex_unlock(&threads->hold_lock);
}

void sy_world_hold_remove(sy_engine *engine, sy_world_hold *hold) {
    pthread_mutex_lock(&engine->threads->hold_lock);
    *hold->link = hold->next;
    if (hold->next) hold->next->link = hold->link;
    pthread_mutex_unlock(&engine->threads->hold_lock);
}

static void visit_scopes(const sy_world_scope *scope, sy_world_visitor *visit, void *data) {
    for (; scope; scope = scope->outer)
        visit(data, scope->world);
}

void sy_thread_visit_worlds(sy_thread *thread, sy_world_visitor *visit, void *data) {
    struct sy_threads *threads = thread->engine->threads;
    sy_threads_stop(thread);
    visit(data, thread->world);
    /* A thread that was stopped has put its own world in a scope. */
    for (const sy_thread *other = threads->first; other; other = other->next) {
        visit_scopes(other->scope, visit, data);
        if (other->entry & GUEST) visit(data, other->world);
        if (other->selected_world) visit(data, other->selected_world);
    }
    for (const sy_world_hold *hold = threads->holds; hold; hold = hold->next)
        visit_scopes(hold->scope, visit, data);
    sy_threads_resume(thread);
}
