/*
 * The world counter, and transactions.
 *
 * A transaction counts worlds in its own thread and publishes only the last. To
 * fail, it undoes its changes in one more world, so no number is ever used twice.
 */
#include "engine/object/world.h"

typedef struct sy_undo {
    void (*undo)(sy_thread *, void *);
    void *data;
    struct sy_undo *earlier;
} sy_undo;

bool sy_worlds_open(sy_thread *thread) {
    thread->engine->worlds = sy_heap_allocate(thread, sizeof *thread->engine->worlds);
    atomic_store(&thread->engine->world, SY_FIRST_WORLD);
    return thread->engine->worlds;
}

static void publish(sy_thread *thread, sy_age world) {
    atomic_store_explicit(&thread->engine->world, world, memory_order_release);
    sy_hooks_of(thread)->world_published(thread);
}

void sy_world_advance(sy_thread *thread) {
    if (thread->transaction_world)
        thread->transaction_world++;
    else
        publish(thread, sy_world_newest(thread) + 1);
}

bool sy_world_set_meets(const sy_world_set *set, sy_age first, sy_age last) {
    uint32_t low = 0, high = set->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (set->worlds[middle] < first)
            low = middle + 1;
        else
            high = middle;
    }
    return low < set->count && set->worlds[low] <= last;
}

/* The last survivor was the newest world then, so nothing later has been touched. */
bool sy_world_is_whole(const sy_engine *engine, sy_age world) {
    const sy_world_set *survivors = &engine->worlds->survivors;
    return !sy_world_set_meets(survivors, world, SY_LAST_WORLD) ||
           sy_world_set_meets(survivors, world, world);
}

static bool note_revealed(sy_thread *thread, sy_worlds *worlds, sy_age world) {
    uint32_t count = worlds->revealed_count;
    if (count && worlds->revealed[count - 1] == world) return true;
    if (!sy_heap_reserve(thread, &worlds->revealed, count, &worlds->revealed_capacity,
                         sizeof world))
        return false;
    worlds->revealed[worlds->revealed_count++] = world;
    return true;
}

sy_age sy_world_reveal(sy_thread *thread) {
    sy_thread_lock(thread);
    sy_age world = sy_world_newest(thread);
    bool noted = note_revealed(thread, thread->engine->worlds, world);
    sy_thread_unlock(thread);
    return noted ? world : 0;
}

void sy_transaction_begin(sy_thread *thread, sy_transaction *transaction) {
    sy_thread_lock(thread);
    *transaction = (sy_transaction){thread->engine->worlds->undo, !thread->transaction_world};
    thread->transaction_world = sy_world_newest(thread);
}

void sy_transaction_end(sy_thread *thread, const sy_transaction *transaction, bool keep) {
    sy_worlds *worlds = thread->engine->worlds;
    if (!keep && worlds->undo != transaction->mark) {
        for (; worlds->undo != transaction->mark; worlds->undo = worlds->undo->earlier)
            worlds->undo->undo(thread, worlds->undo->data);
        sy_world_advance(thread);
    }
    if (transaction->is_outermost) {
        sy_age newest = thread->transaction_world;
        thread->transaction_world = 0;
        worlds->undo = NULL;
        publish(thread, newest);
    }
    sy_thread_unlock(thread);
}

bool sy_transaction_on_failure(sy_thread *thread, void (*undo)(sy_thread *, void *), void *data) {
    if (!thread->transaction_world) return true;
    sy_undo *record = sy_heap_allocate(thread, sizeof *record);
    if (!record) return false;
    *record = (sy_undo){undo, data, thread->engine->worlds->undo};
    thread->engine->worlds->undo = record;
    return true;
}
