/*
 * Runs jobs, on the calling thread or on one of their own.
 *
 * LLVM has locks and statics for the whole process. A fork must not copy the first while
 * a job's thread holds one, and an exit must not destroy the second under it. So each such
 * thread holds the *gate* for reading, and those two take it for writing.
 */
#include "jit/native/job.h"

#include <llvm-c/Analysis.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { THREAD_STACK_SIZE = 16 * 1024 * 1024 };

static pthread_rwlock_t gate = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
static bool is_exiting; /* under the gate */

uint64_t sy_steady_nanoseconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

bool sy_job_fail(sy_job *job, const char *problem) {
    if (!job->problem) job->problem = LLVMCreateMessage(problem);
    return false;
}

/* Without a handler LLVM prints its diagnostics, and exits after an error. */
static void note_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *data) {
    sy_job *job = data;
    if (LLVMGetDiagInfoSeverity(diagnostic) == LLVMDSError && !job->problem)
        job->problem = LLVMGetDiagInfoDescription(diagnostic);
}

sy_job *sy_job_open(const char *triple, const char *data_layout) {
    sy_job *job = calloc(1, sizeof *job);
    if (!job) return NULL;
    LLVMContextRef context = LLVMContextCreate();
    LLVMContextSetDiagnosticHandler(context, note_diagnostic, job);
    job->module = LLVMModuleCreateWithNameInContext("switchyard", context);
    LLVMSetTarget(job->module, triple);
    LLVMSetDataLayout(job->module, data_layout);
    job->must_stop = &job->is_dropped;
    job->process_id = getpid();
    return job;
}

static void dispose_of_module(sy_job *job) {
    if (job->module) LLVMContextDispose(LLVMGetModuleContext(job->module));
    job->module = NULL;
}

void sy_job_close(sy_job *job) {
    job->is_dropped = true;
    if (job->has_thread && sy_job_is_ours(job)) pthread_join(job->thread, NULL);
    dispose_of_module(job);
    if (job->machine) LLVMDisposeTargetMachine(job->machine);
    if (job->object) LLVMDisposeMemoryBuffer(job->object);
    LLVMDisposeMessage(job->problem);
    free(job->functions);
    free(job);
}

/* LLVM ends the process on malformed IR, so it never gets any. */
bool sy_job_verify(sy_job *job) {
    char *problem = NULL;
    bool is_sound = !LLVMVerifyModule(job->module, LLVMReturnStatusAction, &problem) ||
                    sy_job_fail(job, problem);
    LLVMDisposeMessage(problem);
    return is_sound;
}

LLVMMemoryBufferRef sy_job_generate(sy_job *job, LLVMModuleRef module, LLVMCodeGenFileType type) {
    LLVMMemoryBufferRef made = NULL;
    char *problem = NULL;
    if (*job->must_stop) return NULL;
    if (LLVMTargetMachineEmitToMemoryBuffer(job->machine, module, type, &problem, &made))
        sy_job_fail(job, problem);
    LLVMDisposeMessage(problem);
    if (!job->problem) return made;
    if (made) LLVMDisposeMemoryBuffer(made);
    return NULL;
}

void sy_job_run(sy_job *job) {
    uint64_t start = sy_steady_nanoseconds();
    if (sy_job_verify(job) && sy_job_optimize(job) && sy_job_finish_functions(job))
        job->object = sy_job_generate(job, job->module, LLVMObjectFile);
    dispose_of_module(job);
    job->nanoseconds = sy_steady_nanoseconds() - start;
}

/* Threads */

static void close_gate(void) {
    pthread_rwlock_wrlock(&gate);
}

static void open_gate(void) {
    pthread_rwlock_unlock(&gate);
}

/* Threads that waited at it are not in the child. */
static void renew_gate(void) {
    gate = (pthread_rwlock_t)PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
}

static void note_exit(void) {
    close_gate();
    is_exiting = true;
    open_gate();
}

static bool is_process_watched;

static void watch_process(void) {
    is_process_watched = !pthread_atfork(close_gate, open_gate, renew_gate) && !atexit(note_exit);
}

static void *serve(void *data) {
    sy_job *job = data;
    pthread_rwlock_rdlock(&gate);
    if (!is_exiting) sy_job_run(job);
    job->is_done = true;
    open_gate();
    return NULL;
}

bool sy_jobs_watch_process(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_process);
    return is_process_watched;
}

bool sy_job_start(sy_job *job) {
    pthread_attr_t attributes;
    if (!sy_jobs_watch_process() || pthread_attr_init(&attributes)) return false;
    /* The host's signals are for its own threads. */
    sigset_t all;
    sigfillset(&all);
    bool has_started = !pthread_attr_setsigmask_np(&attributes, &all) &&
                       !pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE) &&
                       !pthread_create(&job->thread, &attributes, serve, job);
    pthread_attr_destroy(&attributes);
    return job->has_thread = has_started;
}

bool sy_job_is_ours(const sy_job *job) {
    return job->process_id == getpid();
}

bool sy_job_has_ended(const sy_job *job) {
    return job->is_done || !sy_job_is_ours(job);
}
