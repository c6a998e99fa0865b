/*
 * The tables of what the heap watches without keeping it alive. They lie outside the heap.
 *
 * Invariants:
 *  - No thread stops for a collection while it holds `lock`, so the collector does without it.
 *  - Weak references to an object are cleared before a finalizer can bring it back.
 */
#include "engine/heap/weak.h"

#include "engine/heap/state.h"
#include "engine/heap/throw.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 16, ADOPTED_WEIGHT = 8, ADOPTED_OVERHEAD = 128 };

struct sy_weak {
    pthread_mutex_t lock;

    sy_finalizer *finalizers; /* the first `due_count` are due; the rest are oldest first */
    size_t finalizer_count, finalizer_capacity;
    _Atomic size_t due_count;

    sy_any **cells;
    size_t cell_count, cell_capacity;

    sy_any *exposed; /* a hash table by address, at most half full */
    size_t exposed_count, exposed_capacity;

    sy_adopted *adopted;
    size_t adopted_count, adopted_capacity;
};

struct sy_weak *sy_weak_open(void) {
    struct sy_weak *weak = calloc(1, sizeof *weak);
    if (weak && !pthread_mutex_init(&weak->lock, NULL)) return weak;
    free(weak);
    return NULL;
}

void sy_weak_close(struct sy_weak *weak) {
    if (!weak) return;
    for (size_t i = 0; i < weak->adopted_count; i++)
        weak->adopted[i].release(weak->adopted[i].owner);
    free(weak->finalizers);
    free((void *)weak->cells);
    free(weak->exposed);
    free(weak->adopted);
    pthread_mutex_destroy(&weak->lock);
    free(weak);
}

/* What lies outside the heap, such as a type, does not die while it is watched. */
static bool is_dead(const sy_pages *pages, const void *block) {
    return sy_directory_find(&pages->directory, (uintptr_t)block) &&
           !sy_block_is_marked(pages, block);
}

/* Finalizers */

bool sy_finalizer_add(sy_thread *thread, sy_finalizer finalizer) {
    struct sy_weak *weak = sy_heap_weak(thread->engine);
    return sy_heap_append(thread, &weak->lock, (void *)&weak->finalizers, &weak->finalizer_count,
                          &weak->finalizer_capacity, &finalizer, sizeof finalizer);
}

/* One that has been taken leaves a gap, which the next collection closes. */
bool sy_finalizer_take(sy_engine *engine, const void *object, sy_finalizer *taken) {
    struct sy_weak *weak = sy_heap_weak(engine);
    pthread_mutex_lock(&weak->lock);
    while (weak->finalizer_count > weak->due_count &&
           !weak->finalizers[weak->finalizer_count - 1].object.type)
        weak->finalizer_count--;
    *taken = (sy_finalizer){0};
    size_t i = object ? weak->finalizer_count : weak->due_count;
    while (i > 0 && !taken->object.type) {
        sy_finalizer *next = &weak->finalizers[--i];
        if (object && next->object.pointer != object) continue;
        *taken = *next;
        *next = (sy_finalizer){0};
    }
    if (!object) weak->due_count = i;
    pthread_mutex_unlock(&weak->lock);
    return taken->object.type;
}

bool sy_finalizers_are_due(const sy_engine *engine) {
    return atomic_load_explicit(&sy_heap_weak(engine)->due_count, memory_order_relaxed);
}

void sy_finalizers_call_in(sy_engine *engine) {
    struct sy_weak *weak = sy_heap_weak(engine);
    weak->due_count = weak->finalizer_count;
}

/* Closes the gaps, and moves those of dead objects among the due. Each part keeps its order. */
static void find_due(struct sy_weak *weak, const sy_pages *pages) {
    sy_finalizer *list = weak->finalizers;
    sy_finalizer *living = malloc(weak->finalizer_count * sizeof *living);
    if (!living) return; /* the next collection finds them */
    size_t due = 0, live = 0;
    for (size_t i = 0; i < weak->finalizer_count; i++) {
        if (!list[i].object.type) continue;
        if (i < weak->due_count || is_dead(pages, list[i].object.pointer))
            list[due++] = list[i];
        else
            living[live++] = list[i];
    }
    memcpy(list + due, living, live * sizeof *living);
    free(living);
    weak->due_count = due;
    weak->finalizer_count = due + live;
}

/* Weak references */

sy_any *sy_weak_make(sy_thread *thread, sy_any value) {
    struct sy_weak *weak = sy_heap_weak(thread->engine);
    sy_any *cell = sy_heap_allocate_bytes(thread, sizeof *cell);
    if (!cell) return NULL;
    *cell = value;
    bool is_listed = sy_heap_append(thread, &weak->lock, (void *)&weak->cells, &weak->cell_count,
                                    &weak->cell_capacity, (const void *)&cell, sizeof(void *));
    return is_listed ? cell : NULL;
}

/* Exposed objects */

static sy_any *exposed_slot(sy_any *table, size_t capacity, const void *object) {
    size_t slot = (uintptr_t)object * 0x9E3779B97F4A7C15 >> 32;
    while (table[slot &= capacity - 1].type && table[slot].pointer != object)
        slot++;
    return &table[slot];
}

static void grow_exposed(sy_engine *engine, struct sy_weak *weak) {
    size_t capacity = weak->exposed_capacity ? 2 * weak->exposed_capacity : FIRST_CAPACITY;
    sy_any *table = sy_heap_reallocate(engine, NULL, 0, capacity * sizeof *table);
    if (!table) return;
    memset(table, 0, capacity * sizeof *table);
    for (size_t i = 0; i < weak->exposed_capacity; i++)
        if (weak->exposed[i].type)
            *exposed_slot(table, capacity, weak->exposed[i].pointer) = weak->exposed[i];
    sy_heap_reallocate(engine, weak->exposed, weak->exposed_capacity * sizeof *table, 0);
    weak->exposed = table;
    weak->exposed_capacity = capacity;
}

uint64_t sy_object_expose(sy_thread *thread, const sy_type *type, void *object) {
    struct sy_weak *weak = sy_heap_weak(thread->engine);
    pthread_mutex_lock(&weak->lock);
    if (2 * weak->exposed_count >= weak->exposed_capacity) grow_exposed(thread->engine, weak);
    if (2 * weak->exposed_count < weak->exposed_capacity) {
        sy_any *slot = exposed_slot(weak->exposed, weak->exposed_capacity, object);
        weak->exposed_count += !slot->type;
        *slot = (sy_any){type, .pointer = object};
    }
    pthread_mutex_unlock(&weak->lock);
    return (uintptr_t)object;
}

const sy_type *sy_exposed_type(sy_engine *engine, const void *object) {
    struct sy_weak *weak = sy_heap_weak(engine);
    pthread_mutex_lock(&weak->lock);
    const sy_type *type =
        weak->exposed ? exposed_slot(weak->exposed, weak->exposed_capacity, object)->type : NULL;
    pthread_mutex_unlock(&weak->lock);
    return type;
}

/* Starting from an empty slot, each entry moves only into the part that has been passed. */
static void sweep_exposed(struct sy_weak *weak, const sy_pages *pages) {
    size_t capacity = weak->exposed_capacity, start = 0;
    while (weak->exposed[start].type)
        start++;
    for (size_t i = 1; i < capacity; i++) {
        sy_any *slot = &weak->exposed[(start + i) & (capacity - 1)], entry = *slot;
        if (!entry.type) continue;
        *slot = SY_NO_VALUE;
        if (is_dead(pages, entry.pointer))
            weak->exposed_count--;
        else
            *exposed_slot(weak->exposed, capacity, entry.pointer) = entry;
    }
}

/* Adopted memory */

bool sy_heap_adopt(sy_thread *thread, sy_heap_range memory, void (*release)(void *), void *owner) {
    struct sy_weak *weak = sy_heap_weak(thread->engine);
    sy_adopted item = {(uintptr_t)memory.low, (uintptr_t)memory.high, .release = release,
                       .owner = owner};
    /* Its owner often keeps it anyway, so it hastens a collection less than the heap's would. */
    sy_heap_press(thread, (item.high - item.low) / ADOPTED_WEIGHT + ADOPTED_OVERHEAD);
    return sy_heap_append(thread, &weak->lock, (void *)&weak->adopted, &weak->adopted_count,
                          &weak->adopted_capacity, &item, sizeof item);
}

static int compare_adopted(const void *left, const void *right) {
    const sy_adopted *a = left, *b = right;
    if (a->low != b->low) return a->low < b->low ? -1 : 1;
    return (a->high > b->high) - (a->high < b->high);
}

/* Releases all but the first of neighbours that are alike, and with `sweeps` the unmarked too. */
static void release_adopted(struct sy_weak *weak, bool sweeps) {
    size_t kept = 0;
    for (size_t i = 0; i < weak->adopted_count; i++) {
        sy_adopted item = weak->adopted[i];
        const sy_adopted *last = kept ? &weak->adopted[kept - 1] : NULL;
        bool is_repeat = last && !compare_adopted(last, &item) && last->release == item.release;
        if (is_repeat || (sweeps && !item.is_marked))
            item.release(item.owner);
        else
            weak->adopted[kept++] = item;
    }
    weak->adopted_count = kept;
}

/* Collection */

/* Keeps a watched value's type, and its object if that is a type or a symbol. */
static void keep_lasting(sy_marker *marker, const sy_any *value) {
    if (!value->type) return;
    bool is_weak = sy_directory_find(&marker->pages->directory, value->bits);
    sy_marker_add_roots(marker, value, is_weak ? offsetof(sy_any, bits) : sizeof *value);
}

void sy_weak_prepare(struct sy_weak *weak, sy_marker *marker) {
    release_adopted(weak, false); /* which leaves little to sort, if one array came many times */
    if (weak->adopted_count) {
        qsort(weak->adopted, weak->adopted_count, sizeof *weak->adopted, compare_adopted);
        sy_marker_watch(marker, weak->adopted, weak->adopted_count);
    }
    for (size_t i = 0; marker->census && i < weak->cell_count; i++)
        keep_lasting(marker, weak->cells[i]);
    for (size_t i = 0; marker->census && i < weak->exposed_capacity; i++)
        keep_lasting(marker, &weak->exposed[i]);
    marker->work.items += weak->cell_count + weak->exposed_count + weak->finalizer_count;
    sy_marker_add_roots(marker, weak->finalizers, weak->due_count * sizeof *weak->finalizers);
}

bool sy_weak_resolve(struct sy_weak *weak, sy_marker *marker) {
    sy_marker_catch_up(marker);
    for (size_t i = 0; i < weak->cell_count; i++)
        if (is_dead(marker->pages, weak->cells[i]->pointer)) *weak->cells[i] = SY_NO_VALUE;
    if (weak->finalizer_count) find_due(weak, marker->pages);
    sy_marker_add_roots(marker, weak->finalizers, weak->finalizer_count * sizeof *weak->finalizers);
    return weak->finalizer_count > 0;
}

void sy_weak_sweep(struct sy_weak *weak, const sy_pages *pages, bool promotes) {
    size_t kept = 0;
    for (size_t i = 0; i < weak->cell_count; i++)
        if (weak->cells[i]->type && !is_dead(pages, weak->cells[i]))
            weak->cells[kept++] = weak->cells[i];
    weak->cell_count = kept;
    if (weak->exposed_count) sweep_exposed(weak, pages);
    release_adopted(weak, true);
    for (size_t i = 0; promotes && i < weak->adopted_count; i++)
        weak->adopted[i].is_old = true;
}
