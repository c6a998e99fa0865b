/* The collected heap: what it keeps, what it frees, and how blocks are laid out. */
#include "engine/api/boundary.h"
#include "engine/heap/poison.h"

#include <criterion/criterion.h>
#include <string.h>

enum { MEGABYTE = 1024 * 1024 };

static int finalized;

static void count_finalized(sy_engine *engine, void *block) {
    (void)engine, (void)block;
    finalized++;
}

static __attribute__((noinline)) void inside_engine(void (*test)(sy_thread *)) {
    sy_engine *engine;
    cr_assert_eq(sy_engine_open(NULL, &engine), SY_OK);
    sy_thread *thread = sy_thread_enter(engine, SY_FRAME_TOP());
    test(thread);
    sy_thread_leave(thread);
    sy_engine_close(engine);
}

#define HEAP_TEST(name)                                                                            \
    static void name(sy_thread *thread);                                                           \
    Test(heap, name) {                                                                             \
        inside_engine(name);                                                                       \
    }                                                                                              \
    static void name(sy_thread *thread)

static bool is_all(const unsigned char *bytes, size_t size, unsigned char value) {
    return !size || (bytes[0] == value && !memcmp(bytes, bytes + 1, size - 1));
}

HEAP_TEST(blocks_are_aligned_zeroed_and_kept_by_their_end) {
    enum { MOST = 200 };
    unsigned char *ends[MOST];
    size_t sizes[MOST], count = 0;
    for (int round = 0; round < 3; round++) {
        for (size_t size = 0; size < 6 * MEGABYTE; size += 1 + size / 8) {
            unsigned char *block = sy_heap_allocate_elements(thread, size, size % 2);
            cr_assert_eq((uintptr_t)block % (size < 256 ? 16 : 64), 0);
            cr_assert(is_all(block, size, 0), "%zu bytes are not zero", size);
            memset(block, round + 1, size);
            if (round > 0) continue;
            sizes[count] = size;
            ends[count++] = block + size;
        }
        sy_heap_collect(thread);
    }
    for (size_t i = 0; i < count; i++)
        cr_assert(is_all(ends[i] - sizes[i], sizes[i], 1), "%zu bytes were lost", sizes[i]);
}

static __attribute__((noinline)) void **watched_blocks(sy_thread *thread, int count, bool scanned) {
    void **blocks = sy_heap_allocate_elements(thread, (size_t)count * sizeof *blocks, scanned);
    for (int i = 0; i < count; i++) {
        blocks[i] = sy_heap_allocate(thread, 48);
        cr_assert(sy_heap_on_free(thread, blocks[i], count_finalized));
    }
    return blocks;
}

HEAP_TEST(only_scanned_blocks_keep_others) {
    cr_assert(sy_heap_keep(thread, watched_blocks(thread, 1000, true)));
    sy_heap_collect(thread);
    cr_assert_eq(finalized, 0);
    cr_assert(sy_heap_keep(thread, watched_blocks(thread, 1000, false)));
    sy_heap_collect(thread);
    cr_assert_geq(finalized, 990); /* a stale word on the stack may keep a few */
    cr_assert_leq(finalized, 1000);
}

HEAP_TEST(under_stress_what_died_is_poisoned) {
    enum { COUNT = 1000, SIZE = 48 };
    thread->engine->settings.collect_period = UINT32_MAX;
    unsigned char **kept = (unsigned char **)watched_blocks(thread, COUNT, true);
    unsigned char **lost = (unsigned char **)watched_blocks(thread, COUNT, false);
    sy_heap_collect(thread);
    int poisoned = 0;
    for (int i = 0; i < COUNT; i++) {
        cr_assert(is_all(kept[i], SIZE, 0));
        sy_sanitizer_allow(lost[i], SIZE);
        poisoned += is_all(lost[i], SIZE, SY_POISON_BYTE);
    }
    cr_assert(poisoned == finalized && poisoned > COUNT / 2);
}

HEAP_TEST(a_list_of_ten_million_nodes_survives) {
    enum { NODES = 10 * 1000 * 1000 };
    struct node {
        struct node *next;
        size_t number;
    } *list = NULL;
    for (size_t i = 1; i <= NODES; i++) {
        struct node *node = sy_heap_allocate(thread, sizeof *node);
        *node = (struct node){list, i};
        list = node;
        sy_heap_allocate(thread, sizeof *node);
    }
    size_t expected = NODES;
    for (; list && list->number == expected; list = list->next)
        expected--;
    cr_assert_eq(expected, 0);
    cr_assert_lt(sy_heap_measure(thread->engine).collections, 20,
                 "their number is not logarithmic");
}

HEAP_TEST(garbage_does_not_accumulate) {
    uint64_t before = sy_heap_allocated(thread), requested = 0;
    for (size_t i = 0; requested < 1024 * MEGABYTE; i++) {
        size_t size = i % 1000 ? 16 * (1 + i % 40) : 16 * (i % 300000);
        if (!sy_heap_allocate(thread, size)) cr_assert_fail("no memory for %zu bytes", size);
        requested += size;
    }
    cr_assert_geq(sy_heap_allocated(thread) - before, requested);
    cr_assert_lt(sy_heap_measure(thread->engine).in_use, 64 * MEGABYTE);
}

HEAP_TEST(impossible_sizes_throw) {
    for (size_t size = SIZE_MAX; size > (size_t)1 << 47; size /= 2) {
        cr_assert_null(sy_heap_allocate_elements(thread, size, false));
        cr_assert(sy_catch(thread).type);
    }
}
