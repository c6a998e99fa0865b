/*
 * The compiler's entry points: inference, emission and linking, run in order
 * under the engine's lock and on a stack with room for LLVM. Whether a
 * request is worth it is for policy.c to say.
 *
 * Inference can load the prelude, and so run code that asks for the compiler in
 * turn. Such a request is declined.
 */
#include "jit/compiler.h"

#include "jit/emit/unit.h"
#include "jit/native/native.h"
#include "jit/policy.h"

#include <stdlib.h>
#include <time.h>

struct sy_compiler {
    sy_backend *backend; /* opened for the first unit */
    uint64_t serial;
    bool is_busy;
};

/* Something to do with an analysis. */
typedef struct job {
    void (*work)(sy_analysis *analysis, struct job *job);
    bool failed;
    sy_lookup *lookup;
    sy_specialization *specialization;
    const sy_type *type;
    const sy_code *code;
    const sy_any *registers;
    uint32_t statement;
    sy_c_function *c_function;
    sy_compilation *version;
} job;

static uint64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

static void run_analysis(sy_thread *thread, void *data) {
    job *task = data;
    /* What only the job itself relied on is forgotten with it. */
    sy_validity *passing = sy_heap_allocate(thread, sizeof *passing);
    sy_analysis analysis = {thread, thread->known, .failed = !passing, .dependent = passing};
    if (passing) {
        sy_validity_start(passing, SY_FACT_OTHER);
        task->work(&analysis, task);
        sy_validity_end(thread, passing, 0);
    }
    task->failed = analysis.failed;
}

static bool perform(sy_thread *thread, job *task) {
    sy_engine *engine = thread->engine;
    sy_thread_lock(thread);
    if (!engine->compiler) engine->compiler = calloc(1, sizeof *engine->compiler);
    bool ok = engine->compiler != NULL;
    if (!ok) sy_throw_out_of_memory(thread);
    if (ok && !engine->compiler->is_busy) {
        uint64_t start = now();
        engine->compiler->is_busy = true;
        ok = sy_thread_with_room(thread, run_analysis, task) && !task->failed;
        engine->compiler->is_busy = false;
        engine->counters.compile_nanoseconds += now() - start;
        if (task->version && !task->version->unit->nanoseconds)
            task->version->unit->nanoseconds = now() - start;
    }
    sy_thread_unlock(thread);
    return ok;
}

static void release_unit(sy_engine *engine, void *unit) {
    sy_backend_release(engine, engine->compiler->backend, unit);
}

/* Lets callers reach a unit's functions, those that others call through their slots first. */
static void publish(sy_engine *engine, sy_compilation *versions) {
    uint32_t count = 0;
    if (!versions->compiled) return;
    for (sy_compilation *version = versions; version; version = version->next_in_unit) {
        sy_compiled *compiled = version->compiled;
        version->samples_due = sy_policy_samples_due(compiled);
        version->older = compiled->versions;
        compiled->versions = version;
        count += !version->older || version->older->unit != version->unit;
        if (version != versions && version->abi == SY_ABI_DIRECT)
            compiled->direct = version->address;
    }
    if (versions->abi == SY_ABI_DIRECT) versions->compiled->direct = versions->address;
    engine->counters.compilations += count;
}

/* NULL if the analysis has failed, or if there is no room and the code is to be interpreted. */
static sy_compilation *compile(sy_analysis *analysis, const sy_request *request) {
    sy_thread *thread = analysis->thread;
    struct sy_compiler *compiler = thread->engine->compiler;
    if (!sy_backend_has_room(thread, compiler->backend, NULL)) return NULL;
    if (!compiler->backend) compiler->backend = sy_backend_open(thread);
    if (!compiler->backend) {
        analysis->failed = true;
        return NULL;
    }
    LLVMModuleRef module = sy_backend_start_module(compiler->backend);
    sy_unit *unit = sy_llvm_unit(analysis, module, request, ++compiler->serial);
    bool is_wanted = unit && sy_backend_has_room(thread, compiler->backend, module);
    if (is_wanted)
        analysis->failed = !sy_heap_on_free(thread, unit, release_unit) ||
                           !sy_backend_compile(thread, compiler->backend, module, unit);
    sy_backend_end_module(compiler->backend, module);
    if (!is_wanted || analysis->failed) return NULL;
    publish(thread->engine, unit->versions);
    return unit->versions;
}

static void specialize(sy_analysis *analysis, job *task) {
    sy_thread *thread = analysis->thread;
    sy_lookup *lookup = task->lookup;
    sy_specialization *made = lookup->as ? NULL : sy_specialization_find(thread, lookup->signature);
    if (made && made->compiled) {
        task->specialization = made;
        return;
    }
    if (!sy_policy_may_specialize(lookup->matches->method)) return;
    sy_inference *inference = sy_infer_lookup(analysis, lookup);
    if (!inference) return;
    task->version =
        compile(analysis, &(sy_request){inference, SY_ABI_ENTRY, .signature = lookup->signature});
    if (!task->version) return;
    made = sy_specialization_make(thread, lookup);
    if (made) {
        made->compiled = inference->compiled;
        made->entry = (sy_entry *)(uintptr_t)task->version->address;
    }
    analysis->failed = !made ||
                       !sy_validity_depend(thread, &made->validity, &inference->validity) ||
                       !sy_specialization_publish(thread, made);
    task->specialization = made;
}

bool sy_compiler_specialize(sy_thread *thread, sy_lookup *lookup, sy_specialization **made) {
    job task = {specialize, .lookup = lookup};
    bool ok = perform(thread, &task);
    *made = ok ? task.specialization : NULL;
    return ok;
}

static void compile_loop(sy_analysis *analysis, job *task) {
    sy_inference *inference = sy_infer_loop(analysis, task->code, task->statement, task->registers);
    if (!inference) return;
    task->version = inference->compiled ? inference->compiled->versions : NULL;
    if (!analysis->failed && (!task->version || task->version->is_superseded))
        task->version = compile(analysis, &(sy_request){inference, .abi = SY_ABI_LOOP});
    if (!inference->is_kept) sy_validity_end(analysis->thread, &inference->validity, 0);
}

sy_resume_outcome sy_compiler_resume(sy_thread *thread, const sy_code *code, sy_any *registers,
                                     uint32_t *statement, sy_any *result) {
    job task = {compile_loop, .code = code, .registers = registers, .statement = *statement};
    *result = SY_NO_VALUE;
    if (!perform(thread, &task)) return SY_RESUME_FINISHED;
    /* The collector must see the version for as long as its code runs. */
    sy_compilation *volatile running = task.version;
    if (!running) return SY_RESUME_DECLINED;
    sy_loop_exit exit = {*statement, false};
    *result = ((sy_loop_function *)(uintptr_t)running->address)(thread, registers, &exit);
    *statement = exit.statement;
    return running && exit.is_paused ? SY_RESUME_PAUSED : SY_RESUME_FINISHED;
}

static void improve(sy_analysis *analysis, job *task) {
    sy_compilation *version = task->version;
    sy_compiled *compiled = version->compiled;
    task->version = NULL;
    if (!sy_policy_learn(analysis, version)) return;
    if (version->abi != SY_ABI_LOOP) {
        compiled->generation++;
        task->version = compile(analysis, &(sy_request){compiled->inference, .abi = SY_ABI_DIRECT});
        if (!task->version) return;
        analysis->thread->engine->counters.recompilations++;
    }
    version->is_superseded = true;
}

void sy_compiler_site_sampled(sy_thread *thread, sy_call_site *site) {
    sy_owned_site *owned = site->owner;
    if (!sy_policy_count_sample(thread, owned)) return;
    job task = {improve, .version = owned->version};
    /* The call goes on as it was. A cancellation is seen again at the next poll. */
    if (!perform(thread, &task) && !thread->cancelled) thread->exception = SY_NO_VALUE;
}

static void compile_c_function(sy_analysis *analysis, job *task) {
    sy_thread *thread = analysis->thread;
    if (thread->engine->settings.jit_level > 0) {
        task->lookup = sy_lookup_signature(thread, task->c_function->signature);
        analysis->failed = !task->lookup;
        if (task->lookup && task->lookup->match_count > 0) specialize(analysis, task);
    }
    const sy_specialization *made = task->specialization;
    sy_request request = {made ? made->compiled->inference : NULL, SY_ABI_C, NULL, task->c_function,
                          made};
    if (analysis->failed) return;
    task->version = compile(analysis, &request);
    if (!task->version && !analysis->failed) sy_throw_out_of_memory(thread);
    analysis->failed = !task->version;
}

void *sy_compiler_c_function(sy_thread *thread, sy_c_function *function) {
    job task = {compile_c_function, .c_function = function};
    if (!perform(thread, &task)) return NULL;
    if (!task.version) sy_throw_message(thread, "ErrorException", "the compiler is in use");
    function->compiled = task.version;
    return task.version ? task.version->address : NULL;
}

static void find_return_type(sy_analysis *analysis, job *task) {
    sy_step step;
    sy_infer_signature(analysis, task->type, &step);
    task->type = step.result.type;
    task->work = NULL;
}

const sy_type *sy_compiler_return_type(sy_thread *thread, const sy_type *signature) {
    job task = {find_return_type, .type = signature};
    if (!perform(thread, &task)) return NULL;
    return task.work ? thread->known->any : task.type;
}

void sy_compiler_close(sy_engine *engine) {
    if (engine->compiler && engine->compiler->backend) sy_backend_close(engine->compiler->backend);
    free(engine->compiler);
}
