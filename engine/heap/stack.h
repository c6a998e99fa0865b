/*
 * Stacks: the bounds of a thread's own, and further ones for deep work and tasks.
 *
 * A further stack runs a coroutine. Whoever resumes it waits until it suspends
 * itself or its work returns.
 */
#ifndef SY_HEAP_STACK_H
#define SY_HEAP_STACK_H

#include "engine/heap/thread.h"

typedef struct sy_stack sy_stack;

/* The calling thread's, or zeros if the system will not say. */
sy_stack_bounds sy_stack_own_bounds(void);
/* The bounds of the stack that holds `frame`. For a host's own coroutine, a careful guess. */
sy_stack_bounds sy_stack_bounds_at(const sy_thread *thread, uintptr_t frame);

/* Calls `work` with a range that holds the thread's frames since its entry, and its registers. */
void sy_stack_expose(sy_thread *thread, void (*work)(sy_thread *, sy_heap_range, void *),
                     void *data);

/* A stack that will run `work` when it is first resumed. NULL after OutOfMemoryError. */
sy_stack *sy_stack_take(sy_thread *thread, void (*work)(sy_thread *, void *), void *data);
/* True if its work has returned. */
bool sy_stack_resume(sy_stack *stack);
/* Called on `stack`. Until it is resumed, `*frames` says what the collector must scan. */
void sy_stack_suspend(sy_stack *stack, sy_heap_range *frames);
/* Whether the thread runs on `stack`, with no frame of the host's on top of it. */
bool sy_stack_may_suspend(const sy_stack *stack);

/* The first keeps a stack whose work has returned for the thread's next need. */
void sy_stack_give_back(sy_stack *stack);
void sy_stack_free(sy_engine *engine, sy_stack *stack);

#endif
