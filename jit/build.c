/* Takes units from emission to publication, and keeps the list of those in between. */
#include "jit/build.h"

#include "engine/heap/throw.h"
#include "engine/object/permission.h"
#include "jit/native/native.h"

#include <stdlib.h>
#include <time.h>

struct sy_compiler {
    sy_backend *backend; /* opened for the first unit */
    uint64_t serial;
    bool is_busy;      /* the thread that holds the lock is in an analysis */
    sy_unit **pending; /* a cell on the heap, with the first of them */
    _Atomic uint32_t unawaited_count;
};

static uint32_t size_of(const sy_unit *unit) {
    uint32_t size = 0;
    for (const sy_compilation *version = unit->versions; version; version = version->next_in_unit)
        size += version->size;
    return size;
}

/* Publication */

sy_specialization *sy_build_specialization_of(const sy_thread *thread, const sy_lookup *lookup) {
    sy_specialization *found = lookup->specializations;
    while (found && !sy_validity_holds(&found->validity, thread->world))
        found = found->next;
    return found && found->compiled ? found : NULL;
}

static bool is_quick(const sy_compilation *version) {
    return version->unit->tier == SY_TIER_QUICK;
}

static void supersede_older(const sy_compilation *version) {
    for (sy_compilation *older = version->older; older; older = older->older) {
        if (older->abi != version->abi || older->lookup != version->lookup ||
            older->unit->is_private || older->is_superseded)
            continue;
        older->samples = 0;
        older->successor = version->address;
        older->is_superseded = true;
        older->urge = SY_URGE_AT_OWN_HEAD;
    }
}

static void fill_slot(const sy_compilation *version) {
    version->compiled->direct = version->address;
    version->compiled->is_quick = is_quick(version);
}

static bool publish_entry(sy_thread *thread, sy_compilation *version) {
    sy_specialization *made = sy_build_specialization_of(thread, version->lookup);
    version->specialization = made;
    if (made && is_quick(version)) return true;
    bool is_new = !made || made->compiled != version->compiled;
    if (is_new) made = version->specialization = sy_specialization_make(thread, version->lookup);
    if (!made) return false;
    made->compiled = version->compiled;
    made->is_quick = is_quick(version);
    made->entry = (sy_entry *)(uintptr_t)version->address;
    return !is_new ||
           (sy_validity_depend(thread, &made->validity, &made->compiled->inference->validity) &&
            sy_specialization_publish(thread, made));
}

/* Empty slots are filled first: any function of the unit may be called as soon as one is reached.
 */
static bool publish(sy_thread *thread, const sy_unit *unit) {
    if (!unit->versions->compiled) return true;
    for (sy_compilation *version = unit->versions; version; version = version->next_in_unit) {
        sy_compiled *compiled = version->compiled;
        version->older = compiled->versions;
        compiled->versions = version;
        thread->engine->counters.compilations += !version->older || version->older->unit != unit;
        if (version->abi == SY_ABI_DIRECT && !unit->is_private && !compiled->direct)
            fill_slot(version);
    }
    if (unit->tier != SY_TIER_QUICK && !unit->is_private)
        for (sy_compilation *version = unit->versions; version; version = version->next_in_unit) {
            if (version->abi == SY_ABI_DIRECT) fill_slot(version);
            supersede_older(version);
        }
    return unit->versions->abi != SY_ABI_ENTRY || publish_entry(thread, unit->versions);
}

/* Pending units */

/* False if its job was stopped, and also after throwing. */
static bool conclude(sy_thread *thread, sy_unit *unit, bool is_wanted) {
    struct sy_compiler *compiler = thread->engine->compiler;
    sy_unit **link = compiler->pending;
    while (*link != unit)
        link = &(*link)->next_pending;
    *link = unit->next_pending;
    unit->next_pending = NULL;
    bool ok = is_wanted && (unit->job->object || unit->job->problem) &&
              sy_backend_link(thread, compiler->backend, unit);
    unit->nanoseconds += unit->job->nanoseconds;
    sy_backend_close_job(compiler->backend, unit->job);
    unit->job = NULL;

    sy_world_scope scope;
    sy_world_enter(thread, &scope, unit->world);
    ok = ok && publish(thread, unit);
    sy_world_leave(thread, &scope);
    return ok;
}

static sy_unit *finished_unit(const struct sy_compiler *compiler) {
    sy_unit *unit = *compiler->pending;
    while (unit && (unit->is_awaited || !sy_job_has_ended(unit->job)))
        unit = unit->next_pending;
    return unit;
}

/* If one fails, the code that it would have replaced stays. */
static void conclude_finished(sy_thread *thread) {
    struct sy_compiler *compiler = thread->engine->compiler;
    for (sy_unit *unit; (unit = finished_unit(compiler));) {
        thread->engine->counters.compile_nanoseconds += unit->job->nanoseconds;
        compiler->unawaited_count--;
        sy_quiet quiet = sy_quiet_begin(thread);
        conclude(thread, unit, true);
        sy_quiet_end(thread, quiet);
    }
}

static void doze(void *unused) {
    enum { PAUSE_NANOSECONDS = 200000 };
    (void)unused;
    nanosleep(&(struct timespec){.tv_nsec = PAUSE_NANOSECONDS}, NULL);
}

/* False if the thread is cancelled. */
static bool let_others_work(sy_thread *thread) {
    struct sy_compiler *compiler = thread->engine->compiler;
    compiler->is_busy = false;
    sy_work_aside(thread, doze, NULL);
    compiler->is_busy = true;
    return !thread->must_cancel;
}

bool sy_build_await(sy_analysis *analysis, const sy_inference *inference) {
    sy_thread *thread = analysis->thread;
    for (;;) {
        conclude_finished(thread);
        const sy_unit *unit = *thread->engine->compiler->pending;
        while (unit && !(inference->compiled && unit->versions->compiled == inference->compiled))
            unit = unit->next_pending;
        /* Its own thread needs the lock, and a fork may have left that thread behind. */
        if (!unit || (unit->is_awaited && (thread->lock_depth > 1 || !sy_job_is_ours(unit->job))))
            return true;
        if (!let_others_work(thread)) return false;
    }
}

/* Building */

static void release_unit(sy_engine *engine, void *unit) {
    sy_backend_release(engine, engine->compiler->backend, unit);
}

/* NULL if the analysis has failed, or if there is no room. */
static sy_unit *emit(sy_analysis *analysis, const sy_request *request) {
    sy_thread *thread = analysis->thread;
    struct sy_compiler *compiler = thread->engine->compiler;
    if (!sy_backend_has_room(thread, compiler->backend, 0)) return NULL;
    if (!compiler->backend) compiler->backend = sy_backend_open(thread);
    sy_job *job = compiler->backend ? sy_backend_open_job(thread, compiler->backend) : NULL;
    if (!job) {
        analysis->failed = true;
        return NULL;
    }
    uint64_t start = sy_steady_nanoseconds();
    sy_unit *unit = sy_llvm_unit(analysis, job->module, request, ++compiler->serial);
    if (unit && sy_backend_has_room(thread, compiler->backend, size_of(unit))) {
        analysis->failed = !sy_heap_on_free(thread, unit, release_unit) ||
                           !sy_backend_prepare(thread, compiler->backend, job, unit);
        if (!analysis->failed) {
            unit->job = job;
            unit->world = thread->world;
            unit->nanoseconds = sy_steady_nanoseconds() - start;
            unit->next_pending = *compiler->pending;
            return *compiler->pending = unit;
        }
    }
    sy_backend_close_job(compiler->backend, job);
    return NULL;
}

bool sy_build_has_threads(const sy_thread *thread) {
    const sy_settings *settings = &thread->engine->settings;
    return sy_permission_is_given(thread, SY_PERMISSION_THREADS) && !settings->inspect &&
           !settings->name_code;
}

/* A long job gets a thread even so, because its caller can then be cancelled at once. */
static sy_compilation *see_through(sy_analysis *analysis, sy_unit *unit) {
    sy_thread *thread = analysis->thread;
    struct sy_compiler *compiler = thread->engine->compiler;
    sy_job *job = unit->job;
    unit->is_awaited = true;
    if (job->optimizes && size_of(unit) > SY_BACKGROUND_SIZE && sy_build_has_threads(thread) &&
        sy_job_start(job)) {
        while (!sy_job_has_ended(job)) {
            if (let_others_work(thread)) continue;
            unit->is_awaited = false;
            compiler->unawaited_count++;
            return NULL;
        }
    } else {
        compiler->is_busy = false;
        analysis->failed = !sy_backend_run(thread, unit);
        compiler->is_busy = true;
    }
    bool was_stopped = !job->object && !job->problem;
    if (conclude(thread, unit, !analysis->failed)) return unit->versions;
    analysis->failed = analysis->failed || !was_stopped;
    return NULL;
}

sy_compilation *sy_build_now(sy_analysis *analysis, const sy_request *request) {
    sy_unit *unit = emit(analysis, request);
    return unit ? see_through(analysis, unit) : NULL;
}

void sy_build_soon(sy_analysis *analysis, const sy_request *request) {
    sy_unit *unit = emit(analysis, request);
    if (!unit) return;
    if (sy_build_has_threads(analysis->thread) && sy_job_start(unit->job))
        analysis->thread->engine->compiler->unawaited_count++;
    else
        see_through(analysis, unit);
}

/* Analyses */

typedef struct {
    void (*work)(sy_analysis *, void *);
    void *data;
    bool failed;
} errand;

static void run_analysis(sy_thread *thread, void *data) {
    errand *task = data;
    conclude_finished(thread);
    if (!task->work) return;
    /* What only the errand itself relied on is forgotten with it. */
    sy_validity *passing = sy_heap_allocate(thread, sizeof *passing);
    sy_analysis analysis = {thread, thread->known, .failed = !passing, .dependent = passing};
    if (passing) {
        sy_validity_start(passing, SY_FACT_OTHER);
        task->work(&analysis, task->data);
        sy_validity_end(thread, passing, 0);
    }
    task->failed = analysis.failed;
}

static struct sy_compiler *open_compiler(sy_thread *thread) {
    sy_unit **pending = sy_heap_allocate(thread, sizeof *pending);
    if (!pending || !sy_heap_keep(thread, pending)) return NULL;
    struct sy_compiler *compiler = calloc(1, sizeof *compiler);
    if (!compiler) {
        sy_throw_out_of_memory(thread);
        return NULL;
    }
    compiler->pending = pending;
    return thread->engine->compiler = compiler;
}

bool sy_build_perform(sy_thread *thread, void (*work)(sy_analysis *, void *), void *data) {
    sy_engine *engine = thread->engine;
    sy_thread_lock(thread);
    struct sy_compiler *compiler = engine->compiler ? engine->compiler : open_compiler(thread);
    bool ok = compiler != NULL;
    if (compiler && !compiler->is_busy) {
        errand task = {work, data, false};
        uint64_t start = sy_steady_nanoseconds();
        uint64_t depth = sy_trail_enter(thread, SY_ACTIVITY_COMPILATION);
        compiler->is_busy = true;
        ok = sy_thread_with_room(thread, run_analysis, &task) && !task.failed;
        sy_trail_leave(&thread->trail, depth);
        compiler->is_busy = false;
        engine->counters.compile_nanoseconds += sy_steady_nanoseconds() - start;
    }
    sy_thread_unlock(thread);
    return ok && (!thread->must_cancel || sy_thread_attend(thread));
}

bool sy_build_tend(sy_thread *thread) {
    struct sy_compiler *compiler = thread->engine->compiler;
    if (!compiler->unawaited_count) return true;
    if (!sy_thread_try_lock(thread)) return false;
    if (finished_unit(compiler)) {
        sy_quiet quiet = sy_quiet_begin(thread);
        sy_build_perform(thread, NULL, NULL);
        sy_quiet_end(thread, quiet);
    }
    sy_thread_unlock(thread);
    return !compiler->unawaited_count;
}

void sy_build_close(sy_engine *engine) {
    if (engine->compiler && engine->compiler->backend) sy_backend_close(engine->compiler->backend);
    free(engine->compiler);
}
