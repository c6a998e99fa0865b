/* Notes activities and allocations on a thread's trail. */
#include "engine/heap/engine.h"

const sy_spot sy_activity_spots[] = {
#define X(constant, name) {.activity = SY_ACTIVITY_##constant},
    SY_ACTIVITIES(X)
#undef X
        {.activity = SY_ACTIVITY_REPORT}};

uint64_t sy_trail_enter(sy_thread *thread, sy_activity activity) {
    uint64_t depth = sy_trail_depth(&thread->trail);
    if (thread->engine->keeps_trails)
        sy_trail_set(&thread->trail, depth, &sy_activity_spots[activity]);
    return depth;
}

static void add(_Atomic uint64_t *counter, uint64_t amount) {
    atomic_store_explicit(counter, atomic_load_explicit(counter, memory_order_relaxed) + amount,
                          memory_order_relaxed);
}

void sy_trail_charge(sy_thread *thread, uint64_t size) {
    if (thread->lock_depth && !thread->transaction_world) return;
    sy_spot *innermost = NULL;
    for (uint64_t depth = sy_trail_depth(&thread->trail); depth; depth--) {
        sy_spot *spot = atomic_load_explicit(&thread->trail.slots[depth], memory_order_relaxed);
        if (spot->activity >= SY_ACTIVITY_MISS) break;
        if (!spot->code) continue;
        if (!innermost) add(&(innermost = spot)->bytes, size);
        if (!spot->own) continue;
        if (spot != innermost) add(&spot->own->package_bytes, size);
        return;
    }
    if (innermost) add(&innermost->package_bytes, size);
}
