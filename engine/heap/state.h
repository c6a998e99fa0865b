/* What the files of the heap share. */
#ifndef SY_HEAP_STATE_H
#define SY_HEAP_STATE_H

#include "engine/heap/engine.h"
#include "engine/heap/pacing.h"

#include <pthread.h>

/* A block that the heap watches. Without a finalizer, it is kept. */
typedef struct {
    void *block;
    void (*finalize)(sy_engine *, void *);
} sy_watch_item;

typedef struct {
    sy_watch_item *items;
    size_t count, capacity;
} sy_watch_list;

/* Lasting blocks: see heap.h. Between censuses a mark says that a cell is in use. */
typedef struct {
    sy_pages pages;
    sy_page *partly_free[SY_HEAP_CLASSES];
    uint64_t allocations;
} sy_lasting;

struct sy_heap {
    pthread_mutex_t lock;
    sy_pages pages;
    sy_page *partly_free[SY_HEAP_KINDS][SY_HEAP_CLASSES];
    sy_lasting lasting;
    sy_watch_list kept, finalized;
    sy_owned_code *code;
    size_t code_count, code_capacity;
    struct sy_weak *weak;
    atomic_bool is_paused; /* it collects only for want of memory */

    size_t budget; /* bytes to hand out between two collections */
    _Atomic size_t spent;
    _Atomic size_t page_bytes, other_bytes;
    atomic_bool is_using_reserve; /* of the memory limit, so that a program can handle the error */
    _Atomic uint64_t collections;
    _Atomic uint64_t allocations;

    sy_pacing pacing;
    sy_writes writes;
    atomic_bool wants_census, owes_census;
};

bool sy_heap_is_within_limit(const sy_engine *engine, size_t more, bool may_use_reserve);
/* Whether memory outside the heap's pages may grow by so much. */
bool sy_heap_may_grow(sy_engine *engine, size_t more);
/* Adds to a list outside the heap, under `lock`. `items` points to its pointer. */
bool sy_heap_append(sy_thread *thread, pthread_mutex_t *lock, void *items, size_t *count,
                    size_t *capacity, const void *item, size_t size);
/* The collection that is next in turn, unless another thread's comes first. */
void sy_heap_collect_in_turn(sy_thread *thread);

/* Frees the lasting blocks that a census has not marked. */
void sy_lasting_sweep(sy_engine *engine);

#endif
