/*
 * The collected heap: non-moving mark and sweep, conservative throughout.
 *
 * The engine keeps its own structures here too, so nothing is rooted or freed
 * by hand. A block lives while any address inside it stands in a live scanned
 * block, in the `sy_engine`, in a `sy_thread`, or on the stack or in the
 * registers of a thread or task inside the engine.
 *
 * Types and symbols lie apart, in *lasting* blocks. Only a *census* scans or frees
 * those: a collection under the engine's lock, to which the engine's caches and
 * lists keep nothing alive. What a lasting block points to must be in such a list.
 *
 * Allocation returns zeroed memory aligned to 16 bytes, or throws
 * OutOfMemoryError and returns NULL. It may collect, or stop for another
 * thread's collection, so it must not happen under any lock but the engine's.
 */
#ifndef SY_HEAP_HEAP_H
#define SY_HEAP_HEAP_H

#include "engine/heap/any.h"
#include "typesys/lifetime.h"

/* Sizes up to SY_HEAP_SMALL have a class for each multiple of the granule. */
enum { SY_HEAP_GRANULE = 16, SY_HEAP_SMALL = 256, SY_HEAP_SMALL_CLASSES = 16 };
/* The small classes come first. */
enum { SY_HEAP_CLASSES = 35 };

/* What a block holds. Compiled code takes the first two for "is it scanned?". */
typedef enum { SY_HOLDS_BYTES, SY_HOLDS_POINTERS, SY_HOLDS_LINKS, SY_HEAP_KINDS } sy_heap_kind;

/*
 * A stretch of free, zeroed cells of one class that one thread owns. Compiled
 * code allocates by advancing `next` while `next + cell size <= end`.
 */
typedef struct {
    char *next, *end;
} sy_heap_run;

/* Memory outside the heap that is scanned for as long as this block lives. */
typedef struct {
    const char *low, *high;
} sy_heap_range;

bool sy_heap_open(sy_engine *engine);
/* Runs the remaining finalizers, and frees every block. */
void sy_heap_close(sy_engine *engine);

void *sy_heap_allocate(sy_thread *thread, size_t size);
/* For plain data, which is not scanned. */
void *sy_heap_allocate_bytes(sy_thread *thread, size_t size);
/*
 * Storage for an array's elements. From 256 bytes up it is aligned to 64. The
 * address just past its end still lies inside the block.
 */
void *sy_heap_allocate_elements(sy_thread *thread, size_t size, bool scanned);
/* The same for plain elements that will all be written before any is read. It may be stale. */
void *sy_heap_allocate_unzeroed(sy_thread *thread, size_t size);

/* An array of pointers that keep nothing through a census, which sets those to the dead to NULL. */
void *sy_heap_allocate_links(sy_thread *thread, size_t count);
/* For the type universe. It neither collects nor throws. Its data is the engine. */
sy_allocate sy_heap_allocate_lasting;

/* An empty range. It must be empty again once its memory is gone. */
sy_heap_range *sy_heap_allocate_range(sy_thread *thread);

/* Makes room for one more item in a growing array on the heap. `items` points to its pointer. */
bool sy_heap_reserve(sy_thread *thread, void *items, uint32_t count, uint32_t *capacity,
                     size_t item_size);

/* Lets an address in `code`, such as a return address, keep `block` through a census. */
bool sy_heap_own_code(sy_thread *thread, const void *block, sy_heap_range code);

/* Keeps a block until the engine closes. */
bool sy_heap_keep(sy_thread *thread, const void *block);

/*
 * Calls `finalize` once `block` is dead, or the engine closes. It may read the
 * block, but may not use the heap or take the engine's lock.
 */
bool sy_heap_on_free(sy_thread *thread, void *block, void (*finalize)(sy_engine *, void *block));

/* Counts memory held elsewhere, such as machine code, toward the next collection and the limit. */
void sy_heap_account(sy_engine *engine, ptrdiff_t size);

/* The C allocator, counted in the same way and refusing at the limit. Its data is the engine. */
sy_reallocate sy_heap_reallocate;

/*
 * Whether the system has `size` bytes to spare now, after a collection if need be. LLVM, GMP
 * and MPFR abort when malloc() fails, so they are not called without. It throws nothing.
 */
bool sy_heap_has_workspace(sy_thread *thread, size_t size);

/* Frees all that it can: it is a census, unless some thread holds the engine's lock. */
void sy_heap_collect(sy_thread *thread);
/* Has a census taken soon. */
void sy_heap_ask_census(sy_engine *engine);
/* Takes a census that had to wait for the engine's lock, if there is one and it can now. */
void sy_heap_catch_up(sy_thread *thread);
/* Counts toward the next collection, and not toward the limit. Collects if one is then due. */
void sy_heap_press(sy_thread *thread, size_t size);
/* While off, it collects only when asked or out of memory. Gives whether it was on. */
bool sy_heap_enable(sy_engine *engine, bool is_on);

typedef struct {
    uint64_t collections;
    uint64_t allocations; /* counted only while one of the settings for testing is on */
    size_t in_use;        /* by pages that hold blocks, and by memory accounted for */
} sy_heap_statistics;

sy_heap_statistics sy_heap_measure(const sy_engine *engine);
/* Bytes that this thread has allocated so far. */
uint64_t sy_heap_allocated(const sy_thread *thread);

#endif
