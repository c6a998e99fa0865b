/* From an LLVM module to machine code in memory. Everything here needs the engine's lock. */
#ifndef SY_JIT_NATIVE_H
#define SY_JIT_NATIVE_H

#include "jit/native/job.h"

/* An engine's LLVM: its target machines and the memory of its code. */
typedef struct sy_backend sy_backend;

/* Whether the process has the memory for one more unit, of `size` instructions. */
bool sy_backend_has_room(sy_thread *thread, const sy_backend *backend, uint32_t size);

/* These throw when they fail. */
sy_backend *sy_backend_open(sy_thread *thread);
void sy_backend_close(sy_backend *backend);
/* A job with an empty module for the host's processor. */
sy_job *sy_backend_open_job(sy_thread *thread, sy_backend *backend);
void sy_backend_close_job(sy_backend *backend, sy_job *job);
/* Makes a unit's job ready to run, once its module is filled. */
bool sy_backend_prepare(sy_thread *thread, sy_backend *backend, sy_job *job, sy_unit *unit);
/*
 * Runs the job here, outside the heap, and without the lock unless the thread holds it twice.
 * A cancellation stops it at the next step.
 */
bool sy_backend_run(sy_thread *thread, sy_unit *unit);
/* Links the job's object, and fills in each version's address. Throws if the job has a problem. */
bool sy_backend_link(sy_thread *thread, sy_backend *backend, sy_unit *unit);
/* Unmaps a unit's code. A finalizer may call it, without the lock. */
void sy_backend_release(sy_engine *engine, sy_backend *backend, sy_unit *unit);

/* Runs `work` as sy_backend_run() runs a job. */
void sy_work_aside(sy_thread *thread, void (*work)(void *), void *data);

#endif
