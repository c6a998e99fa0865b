/*
 * The threads that run spawned tasks, in an engine whose host has asked for them.
 *
 * A worker enters the engine as a host's thread does, runs the prelude's `serve_tasks` until
 * nothing is ready, and leaves to wait for its bell. The prelude's queues change under the
 * engine's lock: a lock of their own could not be ordered with that one, which any call may need.
 */
#ifndef SY_RUNTIME_POOL_H
#define SY_RUNTIME_POOL_H

#include "engine/heap/engine.h"

/* Starts `worker_count` threads, before any program has run. False if the system refuses one. */
bool sy_pool_open(sy_engine *engine, uint32_t worker_count);
/* Cancels the workers, and waits until they have ended. The engine may have no pool. */
void sy_pool_close(sy_engine *engine);
/* Cancels each thread, and each task that was spawned so far. Safe in a signal handler. */
void sy_pool_cancel(sy_engine *engine);

#endif
