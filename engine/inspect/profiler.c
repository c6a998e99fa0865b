/* Takes samples, on a thread of its own or on the host's. */
#include "engine/inspect/profiler.h"

#include "engine/heap/throw.h"
#include "engine/object/error.h"
#include "engine/object/permission.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* Past the limit, time goes to the nearest caller that has a node. */
enum { PERIOD_NANOSECONDS = 1000000, FIRST_CAPACITY = 256, NODE_LIMIT = 1 << 18 };

struct sy_profiler {
    pthread_mutex_t lock; /* of the tree. Nobody allocates on the heap while holding it. */
    sy_call_tree tree;
    uint32_t capacity;
    atomic_bool is_on;
    bool has_thread;
    pthread_t thread;
    int process_id; /* a fork leaves the thread behind, perhaps with the lock */
};

/* Sampling */

/* The processor time that a thread has used since the last call. */
static uint64_t time_used(sy_thread *thread) {
    enum { THREAD_SCHEDULER_CLOCK = 6 }; /* Linux forms a clock's id from this and the thread's */
    int id = __atomic_load_n(&thread->system_id, __ATOMIC_RELAXED);
    struct timespec time;
    if (!id || clock_gettime((clockid_t)(~(unsigned)id << 3 | THREAD_SCHEDULER_CLOCK), &time))
        return 0;
    sy_trail *trail = &thread->trail;
    uint64_t now = (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
    uint64_t used =
        trail->sampled_id == id && now > trail->sampled_at ? now - trail->sampled_at : 0;
    trail->sampled_id = id;
    trail->sampled_at = now;
    return used;
}

static uint32_t descend(struct sy_profiler *profiler, uint32_t from, const sy_spot *spot) {
    sy_call_node *nodes = profiler->tree.nodes;
    for (uint32_t at = nodes[from].child; at; at = nodes[at].sibling)
        if (nodes[at].spot == spot) return at;
    for (uint32_t at = from; at; at = nodes[at].parent)
        if (nodes[at].spot == spot) return at;
    uint32_t count = profiler->tree.count;
    if (count == profiler->capacity) {
        nodes = count < NODE_LIMIT ? realloc(nodes, 2 * sizeof *nodes * count) : NULL;
        if (!nodes) return from;
        profiler->tree.nodes = nodes;
        profiler->capacity *= 2;
    }
    nodes[count] = (sy_call_node){spot, from, .sibling = nodes[from].child};
    profiler->tree.count++;
    return nodes[from].child = count;
}

/* The trail is read before the clock, whose system call would disturb the thread. */
static void sample_thread(struct sy_profiler *profiler, sy_thread *thread) {
    const sy_spot *spots[SY_TRAIL_LIMIT + 1];
    uint64_t depth =
        atomic_load_explicit(&thread->trail.top, memory_order_acquire) & SY_TRAIL_LIMIT;
    bool is_inside = depth || atomic_load_explicit(&thread->entry, memory_order_relaxed);
    for (uint64_t i = depth; i; i--)
        spots[i] = atomic_load_explicit(&thread->trail.slots[i], memory_order_acquire);
    uint64_t used = time_used(thread);
    if (!used || !is_inside) return;
    sy_activity activity = SY_ACTIVITY_OTHER;
    uint32_t node = 0;
    for (uint64_t i = 1; i <= depth; i++) {
        if (spots[i]->code && activity < SY_ACTIVITY_MISS) node = descend(profiler, node, spots[i]);
        /* The compiler's collections are part of its cost, and no line's. */
        if (activity < SY_ACTIVITY_MISS ||
            (activity < spots[i]->activity && activity != SY_ACTIVITY_COMPILATION))
            activity = spots[i]->activity;
    }
    if (activity == SY_ACTIVITY_REPORT) return;
    profiler->tree.nodes[node].nanoseconds[activity] += used;
    profiler->tree.samples++;
}

void sy_profiler_sample(sy_engine *engine) {
    struct sy_profiler *profiler = engine->profiler;
    if (!profiler || !profiler->is_on || pthread_mutex_trylock(&profiler->lock)) return;
    for (sy_thread *thread = sy_threads_first(engine); thread; thread = thread->next)
        sample_thread(profiler, thread);
    pthread_mutex_unlock(&profiler->lock);
}

static void *keep_sampling(void *data) {
    sy_engine *engine = data;
    while (engine->profiler->is_on) {
        nanosleep(&(struct timespec){.tv_nsec = PERIOD_NANOSECONDS}, NULL);
        sy_profiler_sample(engine);
    }
    return NULL;
}

/* Starting and stopping */

/* The host's signals are for its own threads. */
static bool start_thread(sy_engine *engine) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes)) return false;
    sigset_t all;
    sigfillset(&all);
    bool has_started =
        !pthread_attr_setsigmask_np(&attributes, &all) &&
        !pthread_create(&engine->profiler->thread, &attributes, keep_sampling, engine);
    pthread_attr_destroy(&attributes);
    return has_started;
}

/* The engine's profiler, if any, made fit for this process. */
static struct sy_profiler *profiler_of(const sy_engine *engine) {
    struct sy_profiler *profiler = engine->profiler;
    if (!profiler || profiler->process_id == getpid()) return profiler;
    profiler->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    profiler->has_thread = false;
    profiler->process_id = getpid();
    return profiler;
}

static struct sy_profiler *make_profiler(void) {
    struct sy_profiler *profiler = malloc(sizeof *profiler);
    sy_call_node *nodes = profiler ? malloc(FIRST_CAPACITY * sizeof *nodes) : NULL;
    if (!nodes) {
        free(profiler);
        return NULL;
    }
    *profiler = (struct sy_profiler){PTHREAD_MUTEX_INITIALIZER, .tree.nodes = nodes,
                                     .capacity = FIRST_CAPACITY, .process_id = getpid()};
    return profiler;
}

bool sy_profiler_start(sy_thread *thread) {
    sy_engine *engine = thread->engine;
    sy_profiler_stop(engine);
    if (!engine->profiler) engine->profiler = make_profiler();
    struct sy_profiler *profiler = engine->profiler;
    if (!profiler) {
        sy_throw_out_of_memory(thread);
        return false;
    }
    for (sy_spot *spot = engine->spots; spot; spot = spot->next)
        spot->bytes = spot->package_bytes = 0;
    pthread_mutex_lock(&profiler->lock);
    profiler->tree = (sy_call_tree){profiler->tree.nodes, 1, 0};
    profiler->tree.nodes[0] = (sy_call_node){0};
    for (sy_thread *each = sy_threads_first(engine); each; each = each->next)
        time_used(each);
    pthread_mutex_unlock(&profiler->lock);
    profiler->is_on = true;
    if (!sy_permission_is_given(thread, SY_PERMISSION_THREADS)) return true;
    profiler->has_thread = start_thread(engine);
    profiler->is_on = profiler->has_thread;
    if (!profiler->is_on)
        sy_throw_message(thread, "ErrorException", "the profiler's thread could not be started");
    return profiler->is_on;
}

void sy_profiler_stop(sy_engine *engine) {
    struct sy_profiler *profiler = profiler_of(engine);
    if (!profiler) return;
    profiler->is_on = false;
    if (profiler->has_thread) pthread_join(profiler->thread, NULL);
    profiler->has_thread = false;
}

void sy_profiler_close(sy_engine *engine) {
    sy_profiler_stop(engine);
    if (engine->profiler) free(engine->profiler->tree.nodes);
    free(engine->profiler);
    engine->profiler = NULL;
}

/* The nodes that are added between the two locks are left out. */
bool sy_profiler_read(sy_thread *thread, sy_call_tree *copy) {
    struct sy_profiler *profiler = profiler_of(thread->engine);
    *copy = (sy_call_tree){0};
    if (!profiler) return true;
    pthread_mutex_lock(&profiler->lock);
    *copy = profiler->tree;
    pthread_mutex_unlock(&profiler->lock);
    copy->nodes = sy_heap_allocate_bytes(thread, copy->count * sizeof *copy->nodes);
    if (!copy->nodes) return false;
    pthread_mutex_lock(&profiler->lock);
    memcpy(copy->nodes, profiler->tree.nodes, copy->count * sizeof *copy->nodes);
    pthread_mutex_unlock(&profiler->lock);
    return true;
}
