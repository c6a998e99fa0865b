/*
 * A job: LLVM's work on one module, from IR to an object file.
 *
 * It refers to nothing of an engine's, so it needs no lock, holds up no collection,
 * and may run on a thread of its own. One thread at a time uses it.
 */
#ifndef SY_JIT_NATIVE_JOB_H
#define SY_JIT_NATIVE_JOB_H

#include "jit/emit/compiled.h"

#include <llvm-c/Core.h>
#include <llvm-c/TargetMachine.h>
#include <pthread.h>

typedef struct {
    LLVMValueRef value;
    bool has_loop, is_optimized;
    sy_abi abi;
    uint64_t stack_room; /* for blocks that do not escape */
} sy_job_function;

typedef struct sy_job {
    LLVMModuleRef module;
    LLVMTargetMachineRef machine;
    sy_job_function *functions;
    uint32_t function_count;
    bool optimizes;
    bool may_be_guest;            /* as its unit says; the job may find that it does not hold */
    const atomic_bool *must_stop; /* read between its steps */

    /* A job that has ended has an object, or a problem, or else was stopped. */
    LLVMMemoryBufferRef object;
    char *problem;
    uint64_t nanoseconds;

    pthread_t thread;
    bool has_thread;
    int process_id; /* that opened it */
    atomic_bool is_done, is_dropped;
} sy_job;

/* With an empty module, in a context of its own. NULL if memory ran out. */
sy_job *sy_job_open(const char *triple, const char *data_layout);
/* Waits for the step that its thread is at. Also disposes of its machine. */
void sy_job_close(sy_job *job);
/* Keeps the first problem, and gives false. */
bool sy_job_fail(sy_job *job, const char *problem);

/* Runs all the steps. */
void sy_job_run(sy_job *job);
/* Has a new thread do that. False if there is none to be had. */
bool sy_job_start(sy_job *job);
/* Prepares, once, for a fork or an exit while such a thread runs. False if memory ran out. */
bool sy_jobs_watch_process(void);
/* False in the child of a fork. */
bool sy_job_is_ours(const sy_job *job);
/* Whether its thread is done, or was left behind by a fork. */
bool sy_job_has_ended(const sy_job *job);

/* optimize.c. Fills in the job's functions, and sets each version's `is_optimized`. */
void sy_job_choose_effort(sy_job *job, sy_unit *unit, int level);

/* The steps, in order, for a caller that looks at the module in between. */
bool sy_job_verify(sy_job *job);
bool sy_job_optimize(sy_job *job);
/* Adds what would have been in the optimizer's way. */
bool sy_job_finish_functions(sy_job *job);
/* NULL after a failure. It changes `module`, which is the job's or a copy. */
LLVMMemoryBufferRef sy_job_generate(sy_job *job, LLVMModuleRef module, LLVMCodeGenFileType type);

uint64_t sy_steady_nanoseconds(void);

#endif
