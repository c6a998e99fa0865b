/*
 * What the heap knows of objects without keeping them alive: a program's finalizers, weak
 * references, the types of objects whose addresses C has, and memory that is not its own.
 */
#ifndef SY_HEAP_WEAK_H
#define SY_HEAP_WEAK_H

#include "engine/heap/mark.h"
#include "engine/heap/thread.h"

typedef struct {
    sy_any object, function;
} sy_finalizer;

/* Once the object is dead the finalizer becomes *due*, and keeps it alive until it is taken. */
bool sy_finalizer_add(sy_thread *thread, sy_finalizer finalizer);
/* Takes one of an object's, the newest first; or for NULL one that is due. False if there is none.
 */
bool sy_finalizer_take(sy_engine *engine, const void *object, sy_finalizer *taken);
bool sy_finalizers_are_due(const sy_engine *engine);
/* Makes every finalizer due, for an engine that is closing. */
void sy_finalizers_call_in(sy_engine *engine);

/* A block that holds `value`, whose payload is a pointer, until that is dead; and then no value. */
sy_any *sy_weak_make(sy_thread *thread, sy_any value);

/*
 * Objects have no header, so this notes the type of one whose address C is given, and returns the
 * address. It neither collects nor throws: without memory, the object is just not found later.
 */
uint64_t sy_object_expose(sy_thread *thread, const sy_type *type, void *object);
/* NULL if no live object at this address has been exposed. */
const sy_type *sy_exposed_type(sy_engine *engine, const void *object);

/*
 * Calls `release(owner)` once nothing points into the memory or to its end, or the engine closes,
 * as sy_heap_on_free() would. Of several with the same memory and `release`, only one waits.
 * Memory that is this heap's own is released at the next collection, and lives on as any block
 * does. The caller must hold such a pointer already.
 */
bool sy_heap_adopt(sy_thread *thread, sy_heap_range memory, void (*release)(void *), void *owner);

/* The collector's side. `weak` is sy_heap_weak(). */

struct sy_weak *sy_weak_open(void);
void sy_weak_close(struct sy_weak *weak);
struct sy_weak *sy_heap_weak(const sy_engine *engine);

/* In this order: before the roots are marked, after that, and after all marking. */
void sy_weak_prepare(struct sy_weak *weak, sy_marker *marker);
/* Gives whether there are finalizers, whose objects it then marks. */
bool sy_weak_resolve(struct sy_weak *weak, sy_marker *marker);
void sy_weak_sweep(struct sy_weak *weak, const sy_pages *pages, bool promotes);

#endif
