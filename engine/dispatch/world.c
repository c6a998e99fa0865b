/*
 * The world counter, and transactions.
 *
 * A transaction counts worlds in its own thread and publishes only the last. To
 * fail, it undoes its changes in one more world, so no number is ever used twice.
 */
#include "engine/dispatch/world.h"

#include "engine/dispatch/state.h"

typedef struct sy_undo {
    void (*undo)(sy_thread *, void *);
    void *data;
    struct sy_undo *earlier;
} sy_undo;

bool sy_dispatch_open(sy_thread *thread) {
    sy_dispatch *dispatch = sy_heap_allocate(thread, sizeof *dispatch);
    if (!dispatch) return false;
    dispatch->era = sy_heap_allocate(thread, sizeof *dispatch->era);
    if (!dispatch->era) return false;
    sy_validity_start(&dispatch->era->validity, SY_FACT_OTHER);
    dispatch->protocol_users.changed = SY_FIRST_WORLD;
    thread->engine->dispatch = dispatch;
    atomic_store(&thread->engine->world, SY_FIRST_WORLD);
    return true;
}

static void publish(sy_thread *thread, sy_age world) {
    atomic_store_explicit(&thread->engine->world, world, memory_order_release);
    sy_dispatch_reclaim(thread);
}

void sy_world_advance(sy_thread *thread) {
    if (thread->transaction_world)
        thread->transaction_world++;
    else
        publish(thread, sy_world_newest(thread) + 1);
}

static bool note_revealed(sy_thread *thread, sy_dispatch *dispatch, sy_age world) {
    uint32_t count = dispatch->revealed_count;
    if (count && dispatch->revealed[count - 1] == world) return true;
    if (!sy_heap_reserve(thread, &dispatch->revealed, count, &dispatch->revealed_capacity,
                         sizeof world))
        return false;
    dispatch->revealed[dispatch->revealed_count++] = world;
    return true;
}

sy_age sy_world_reveal(sy_thread *thread) {
    sy_thread_lock(thread);
    sy_age world = sy_world_newest(thread);
    bool noted = note_revealed(thread, thread->engine->dispatch, world);
    sy_thread_unlock(thread);
    return noted ? world : 0;
}

void sy_transaction_begin(sy_thread *thread, sy_transaction *transaction) {
    sy_thread_lock(thread);
    *transaction = (sy_transaction){thread->engine->dispatch->undo, !thread->transaction_world};
    thread->transaction_world = sy_world_newest(thread);
}

void sy_transaction_end(sy_thread *thread, const sy_transaction *transaction, bool keep) {
    sy_dispatch *dispatch = thread->engine->dispatch;
    if (!keep && dispatch->undo != transaction->mark) {
        for (; dispatch->undo != transaction->mark; dispatch->undo = dispatch->undo->earlier)
            dispatch->undo->undo(thread, dispatch->undo->data);
        sy_world_advance(thread);
    }
    if (transaction->is_outermost) {
        sy_age newest = thread->transaction_world;
        thread->transaction_world = 0;
        dispatch->undo = NULL;
        publish(thread, newest);
    }
    sy_thread_unlock(thread);
}

bool sy_transaction_on_failure(sy_thread *thread, void (*undo)(sy_thread *, void *), void *data) {
    if (!thread->transaction_world) return true;
    sy_undo *record = sy_heap_allocate(thread, sizeof *record);
    if (!record) return false;
    *record = (sy_undo){undo, data, thread->engine->dispatch->undo};
    thread->engine->dispatch->undo = record;
    return true;
}
