/*
 * Stacks, and switching between them.
 *
 * A further stack is one mapping: a guard page, the stack, then its sy_stack.
 * Pages that it never reaches cost no memory. The engine checks its own depth, so
 * the guard is only against C methods. It splits the mapping in two, and a process
 * may have only 65,530, so past GUARDED_LIMIT stacks go without and merge.
 */
#include "engine/heap/stack.h"

#include "engine/heap/registers.h"
#include "engine/heap/sanitizers.h"
#include "engine/heap/thread_control.h"
#include "engine/heap/throw.h"

#include <pthread.h>
#include <sys/mman.h>

enum {
    MARGIN = (SY_ADDRESS_SANITIZER ? 128 : 64) * 1024,
    LARGEST_OWN_STACK = 1024 * 1024 * 1024, /* an unlimited one would fill the memory */
    UNKNOWN_STACK_DEPTH = 64 * 1024,
    MAPPING_SIZE = 8 * 1024 * 1024,
    GUARD_SIZE = 64 * 1024,
    GUARDED_LIMIT = 4000,
    ROOM = 4 * 1024 * 1024,
    TYPICAL_USE = 32 * 1024 /* what a stack counts for in the heap's accounts */
};

/* One side of a switch. */
typedef struct {
    sy_registers registers;
    const void *bottom; /* these three are for the sanitizers */
    size_t size;
    void *fiber;
} context;

struct sy_stack {
    char *mapping;
    sy_thread *thread;
    void (*work)(sy_thread *, void *);
    void *data;
    bool has_returned;
    sy_stack_segment resumer_frames;
    context own, resumer;
};

sy_stack_bounds sy_stack_own_bounds(void) {
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes)) return (sy_stack_bounds){0};
    void *low = NULL;
    size_t size = 0;
    pthread_attr_getstack(&attributes, &low, &size);
    pthread_attr_destroy(&attributes);
    uintptr_t high = (uintptr_t)low + size;
    if (size > LARGEST_OWN_STACK) size = LARGEST_OWN_STACK;
    return (sy_stack_bounds){high - size + MARGIN, high};
}

static bool holds(sy_stack_bounds bounds, uintptr_t frame) {
    return frame + MARGIN >= bounds.limit && frame < bounds.high;
}

sy_stack_bounds sy_stack_bounds_at(const sy_thread *thread, uintptr_t frame) {
    if (holds(thread->own_stack, frame)) return thread->own_stack;
    if (thread->segments && holds(thread->stack, frame)) return thread->stack;
    return (sy_stack_bounds){frame - UNKNOWN_STACK_DEPTH, frame + 1};
}

static __attribute__((noinline)) void
call_with_range(sy_thread *thread, void (*work)(sy_thread *, sy_heap_range, void *), void *data) {
    uintptr_t entry = atomic_load_explicit(&thread->entry, memory_order_relaxed);
    work(thread, (sy_heap_range){__builtin_frame_address(0), (const char *)entry}, data);
    __asm__ volatile("" ::: "memory");
}

__attribute__((noinline)) void
sy_stack_expose(sy_thread *thread, void (*work)(sy_thread *, sy_heap_range, void *), void *data) {
    __builtin_unwind_init(); /* saves every register that callers rely on in this frame */
    call_with_range(thread, work, data);
    __asm__ volatile("" ::: "memory"); /* a tail call would give the frame up */
}

/* Whoever next switches to `from` is `to`. */
static void switch_context(context *from, context *to) {
#if SY_ADDRESS_SANITIZER
    void *fake_stack = NULL;
    __sanitizer_start_switch_fiber(&fake_stack, to->bottom, to->size);
#elif SY_THREAD_SANITIZER
    from->fiber = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(to->fiber, 0);
#endif
    sy_registers_switch(&from->registers, &to->registers);
#if SY_ADDRESS_SANITIZER
    __sanitizer_finish_switch_fiber(fake_stack, &to->bottom, &to->size);
#endif
}

/* A stack never leaves this function, so it can be used again. */
static void serve(unsigned upper, unsigned lower) {
    sy_stack *stack = (sy_stack *)((uintptr_t)upper << 32 | lower);
#if SY_ADDRESS_SANITIZER
    __sanitizer_finish_switch_fiber(NULL, &stack->resumer.bottom, &stack->resumer.size);
#endif
    for (;;) {
        stack->work(stack->thread, stack->data);
        stack->has_returned = true;
        switch_context(&stack->own, &stack->resumer);
    }
}

static void prepare_context(sy_stack *stack) {
    context *own = &stack->own;
    char *bottom = stack->mapping + GUARD_SIZE;
    own->bottom = bottom;
    own->size = (size_t)((char *)stack - bottom);
    sy_registers_prepare(&own->registers, bottom, own->size, serve, (uintptr_t)stack);
#if SY_THREAD_SANITIZER
    own->fiber = __tsan_create_fiber(0);
#endif
}

static sy_stack *map_stack(sy_engine *engine) {
    char *mapping = mmap(NULL, MAPPING_SIZE, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (mapping == MAP_FAILED) return NULL;
    madvise(mapping, MAPPING_SIZE, MADV_NOHUGEPAGE);
    if (engine->stack_count++ < GUARDED_LIMIT) mprotect(mapping, GUARD_SIZE, PROT_NONE);
    sy_stack *stack = (sy_stack *)(mapping + MAPPING_SIZE) - 1;
    stack->mapping = mapping;
    prepare_context(stack);
    sy_heap_account(engine, TYPICAL_USE);
    return stack;
}

void sy_stack_free(sy_engine *engine, sy_stack *stack) {
    if (!stack) return;
    char *mapping = stack->mapping;
    sy_sanitizer_allow(mapping, MAPPING_SIZE);
#if SY_THREAD_SANITIZER
    __tsan_destroy_fiber(stack->own.fiber);
#endif
    munmap(mapping, MAPPING_SIZE);
    engine->stack_count--;
    sy_heap_account(engine, -TYPICAL_USE);
}

sy_stack *sy_stack_take(sy_thread *thread, void (*work)(sy_thread *, void *), void *data) {
    sy_stack *stack = thread->spare_stack ? thread->spare_stack : map_stack(thread->engine);
    thread->spare_stack = NULL;
    if (!stack) {
        sy_throw_out_of_memory(thread);
        return NULL;
    }
    stack->thread = thread;
    stack->work = work;
    stack->data = data;
    stack->has_returned = false;
    return stack;
}

void sy_stack_give_back(sy_stack *stack) {
    sy_thread *thread = stack->thread;
    sy_stack_free(thread->engine, thread->spare_stack);
    thread->spare_stack = stack;
}

/* Other tasks write over the trail until this side's turn comes again. */
static void switch_keeping_trail(sy_thread *thread, context *from, context *to) {
    sy_trail *trail = &thread->trail;
    uint64_t depth = sy_trail_depth(trail);
    const sy_spot *spots[depth + 1];
    for (uint64_t i = 0; i < depth; i++)
        spots[i] = trail->slots[i + 1];
    switch_context(from, to);
    sy_trail_leave(trail, 0);
    for (uint64_t i = 0; i < depth; i++)
        sy_trail_set(trail, i, spots[i]);
}

static void switch_in(sy_thread *thread, sy_heap_range frames, void *data) {
    sy_stack *stack = data;
    sy_stack_bounds bounds = thread->stack;
    uint32_t nesting = thread->nesting;
    uintptr_t limit = (uintptr_t)stack->mapping + GUARD_SIZE + MARGIN;
    stack->resumer_frames = (sy_stack_segment){frames, thread->segments};
    thread->segments = &stack->resumer_frames;
    thread->nesting = 0;
    thread->entry = (uintptr_t)stack;
    sy_thread_set_stack(thread, (sy_stack_bounds){limit, (uintptr_t)stack});

    switch_keeping_trail(thread, &stack->resumer, &stack->own);

    sy_thread_set_stack(thread, bounds);
    thread->entry = (uintptr_t)frames.high;
    thread->nesting = nesting;
    thread->lender = NULL; /* it may lie in the stack that was left */
    thread->segments = stack->resumer_frames.outer;
}

bool sy_stack_resume(sy_stack *stack) {
    sy_stack_expose(stack->thread, switch_in, stack);
    return stack->has_returned;
}

typedef struct {
    sy_stack *stack;
    sy_heap_range *frames;
} suspension;

static void switch_out(sy_thread *thread, sy_heap_range frames, void *data) {
    const suspension *request = data;
    *request->frames = frames;
    switch_keeping_trail(thread, &request->stack->own, &request->stack->resumer);
    *request->frames = (sy_heap_range){0};
}

void sy_stack_suspend(sy_stack *stack, sy_heap_range *frames) {
    sy_stack_expose(stack->thread, switch_out, &(suspension){stack, frames});
}

bool sy_stack_may_suspend(const sy_stack *stack) {
    return stack->thread->segments == &stack->resumer_frames && !stack->thread->nesting;
}

bool sy_thread_with_room(sy_thread *thread, void (*work)(sy_thread *, void *), void *data) {
    if ((uintptr_t)__builtin_frame_address(0) > thread->stack.limit + ROOM) {
        work(thread, data);
        return true;
    }
    sy_stack *stack = sy_stack_take(thread, work, data);
    if (!stack) return false;
    sy_stack_resume(stack);
    sy_stack_give_back(stack);
    return true;
}
