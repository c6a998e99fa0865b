/*
 * Worlds: advancing them, keeping old ones callable, and transactions.
 *
 * A world is *live* if it is the first or the newest, has been revealed, or is held
 * by a thread, a task or the host. So is that of a generator whose method holds in one of those.
 * What only other worlds could reach is let go, for the collector to free.
 */
#ifndef SY_OBJECT_WORLD_H
#define SY_OBJECT_WORLD_H

#include "engine/object/validity.h"

typedef struct {
    sy_age *worlds; /* in order */
    uint32_t count;
} sy_world_set;

bool sy_world_set_meets(const sy_world_set *set, sy_age first, sy_age last);

/* Under the engine's lock. */
typedef struct sy_worlds {
    sy_age *revealed; /* the worlds whose numbers a program has seen */
    uint32_t revealed_count, revealed_capacity;
    struct sy_undo *undo;
    size_t ended_count;     /* facts that have ended since the last reclamation */
    sy_world_set survivors; /* the worlds that it kept callable */
} sy_worlds;

/* Makes the first world. Needs a heap. */
bool sy_worlds_open(sy_thread *thread);

/* The newest world for this thread, which in a transaction is ahead of the engine's. */
static inline sy_age sy_world_newest(const sy_thread *thread) {
    if (thread->transaction_world) return thread->transaction_world;
    return atomic_load_explicit(&thread->engine->world, memory_order_acquire);
}

/*
 * Opens the next world. Hold the engine's lock, and first end whatever does not
 * hold in it with sy_validity_end(thread, validity, sy_world_newest(thread)).
 */
void sy_world_advance(sy_thread *thread);

/* Whether nothing that holds in a world has been let go. Needs the engine's lock. */
bool sy_world_is_whole(const sy_engine *engine, sy_age world);

/* The newest world, kept live for good since a program will know its number. 0 on failure. */
sy_age sy_world_reveal(sy_thread *thread);

/*
 * Other threads see all the definitions of a transaction or none. It holds the
 * engine's lock from beginning to end, so their misses wait. Transactions nest.
 */
typedef struct {
    struct sy_undo *mark;
    bool is_outermost;
} sy_transaction;

void sy_transaction_begin(sy_thread *thread, sy_transaction *transaction);
/* Keeps the definitions or undoes them. Never fails, and leaves an exception in flight alone. */
void sy_transaction_end(sy_thread *thread, const sy_transaction *transaction, bool keep);

/*
 * Has `undo` called, newest first, if the thread's transaction fails; outside of
 * one it does nothing. `undo` must not fail. The world advances after the last.
 */
bool sy_transaction_on_failure(sy_thread *thread, void (*undo)(sy_thread *, void *), void *data);

#endif
