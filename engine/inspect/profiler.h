/*
 * The profiler: samples the threads' trails, and sums their processor time in a tree of calls.
 *
 * It lives outside the heap and never enters the engine, so it holds up nobody. It reads each
 * thread's own clock, so a thread that waits or has lost its processor is charged nothing.
 */
#ifndef SY_INSPECT_PROFILER_H
#define SY_INSPECT_PROFILER_H

#include "engine/heap/engine.h"

/* A spot, reached through those of its ancestors. Recursion returns to the earlier node. */
typedef struct {
    const sy_spot *spot;                     /* NULL in the root, which is node 0 */
    uint32_t parent, child, sibling;         /* a parent comes before its children */
    uint64_t nanoseconds[SY_ACTIVITY_COUNT]; /* of the samples that ended here */
} sy_call_node;

typedef struct {
    sy_call_node *nodes;
    uint32_t count;
    uint64_t samples;
} sy_call_tree;

/* These three need the engine's lock, and give false after throwing. */

/* Forgets what was measured before. It samples by itself if the engine may have threads. */
bool sy_profiler_start(sy_thread *thread);
void sy_profiler_stop(sy_engine *engine);
/* A copy on the heap. It has no nodes if the engine was never profiled. */
bool sy_profiler_read(sy_thread *thread, sy_call_tree *copy);

/* For any thread, inside the engine or not. */
void sy_profiler_sample(sy_engine *engine);
void sy_profiler_close(sy_engine *engine);

#endif
