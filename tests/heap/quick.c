/* Quick collections: a young block lives by any old one, whoever stored the pointer. */
#include "engine/api/boundary.h"
#include "engine/heap/state.h"
#include "engine/heap/weak.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MEGABYTE = 1024 * 1024, HOLDERS = 600, ROUNDS = 4 };

static int freed;

static void count_freed(sy_engine *engine, void *block) {
    (void)engine, (void)block;
    freed++;
}

static void count_released(void *owner) {
    (void)owner;
    freed++;
}

/* Cells, blocks of several pages, and blocks with a region of their own: about 30 MB. */
static size_t words_of(int holder) {
    return holder % 200 == 0 ? 300000 : holder % 3 ? 4 + holder : 12000 + holder;
}

static void ***old_holders(sy_thread *thread) {
    void ***holders = sy_heap_allocate(thread, HOLDERS * sizeof *holders);
    for (int i = 0; i < HOLDERS; i++)
        holders[i] = sy_heap_allocate(thread, words_of(i) * sizeof(void *));
    cr_assert(sy_heap_keep(thread, holders));
    sy_heap_collect(thread);
    return holders;
}

static __attribute__((noinline)) void store_young(sy_thread *thread, void ***holders, int round) {
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    for (int i = 0; i < HOLDERS; i++) {
        void *young = sy_heap_allocate(thread, 48);
        cr_assert(sy_heap_on_free(thread, young, count_freed));
        void **place = &holders[i][(words_of(i) - 1) * round / (ROUNDS - 1)];
        if (i % 2) {
            *place = young;
        } else {
            cr_assert_eq(write(ends[1], &young, sizeof young), sizeof young);
            cr_assert_eq(read(ends[0], place, sizeof young), sizeof young);
        }
    }
    close(ends[0]);
    close(ends[1]);
}

static __attribute__((noinline)) void store_in_rounds(sy_thread *thread, void ***holders) {
    for (int round = 0; round < ROUNDS; round++) {
        store_young(thread, holders, round);
        sy_heap_collect_in_turn(thread);
        sy_heap_collect_in_turn(thread);
        if (round == 1) thread->engine->heap->pacing.retraced = SIZE_MAX / 2; /* which promotes */
    }
}

static void with_old_holders(void (*test)(sy_thread *, void ***)) {
    sy_engine *engine;
    cr_assert_eq(sy_engine_open(NULL, &engine), SY_OK);
    sy_thread *thread = sy_thread_enter(engine, SY_FRAME_TOP());
    test(thread, old_holders(thread));
    sy_thread_leave(thread);
    sy_engine_close(engine);
}

#define QUICK_TEST(name)                                                                           \
    static void name(sy_thread *thread, void ***holders);                                          \
    Test(quick, name) {                                                                            \
        with_old_holders(name);                                                                    \
    }                                                                                              \
    static void name(sy_thread *thread, void ***holders)

QUICK_TEST(stores_by_the_program_and_by_the_kernel_count) {
    store_in_rounds(thread, holders);
    cr_assert_eq(freed, 0);
    cr_assert_gt(thread->engine->heap->pacing.allocated, 0, "the last collection was not quick");
}

QUICK_TEST(stores_count_once_the_descriptor_is_gone) {
    const sy_writes *writes = &thread->engine->heap->writes;
    if (sy_writes_are_watched(writes)) cr_assert_geq(dup2(STDERR_FILENO, writes->descriptor), 0);
    store_in_rounds(thread, holders);
    cr_assert_eq(freed, 0);
}

QUICK_TEST(stores_count_in_the_child_of_a_fork) {
    pid_t child = fork();
    if (!child) {
        store_in_rounds(thread, holders);
        _exit(freed != 0);
    }
    store_young(thread, holders, 0);
    int status = -1;
    cr_assert_eq(waitpid(child, &status, 0), child);
    cr_assert_eq(status, 0);
    sy_heap_collect_in_turn(thread);
    cr_assert_eq(freed, 0);
}

QUICK_TEST(memory_lives_by_a_pointer_from_before_its_adoption) {
    static char memory[64];
    holders[0][1] = memory + 1;
    sy_heap_collect(thread);
    cr_assert(sy_heap_adopt(thread, (sy_heap_range){memory, memory + 64}, count_released, NULL));
    store_in_rounds(thread, holders);
    cr_assert_eq(freed, 0);
}

QUICK_TEST(what_is_unwritten_is_not_read) {
    const struct sy_heap *heap = thread->engine->heap;
    if (!sy_writes_are_watched(&heap->writes)) cr_skip_test("this system does not report writes");
    size_t before = heap->pacing.sifted;
    holders[0][100000] = holders;
    sy_heap_collect_in_turn(thread);
    cr_assert_gt(heap->pacing.sifted, before);
    cr_assert_lt(heap->pacing.sifted - before, MEGABYTE);
}

enum { PAGES = 1000, SIZE = PAGES * 4096 };

static char reports[PAGES];

static void count_written(void *memory, const char *low, const char *high) {
    for (; low < high; low += 4096)
        reports[(low - (char *)memory) / 4096]++;
}

Test(quick, each_written_page_is_reported_once) {
    sy_writes writes = {0};
    if (getpagesize() != 4096 || !sy_writes_open(&writes))
        cr_skip_test("this system does not report writes");
    char *memory = mmap(NULL, SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    cr_assert(sy_writes_enrol(&writes, memory, SIZE));
    sy_writes_watch(&writes, memory, SIZE);
    for (size_t page = 0; page < PAGES; page += 3)
        memory[page * 4096] = 1;
    sy_survey survey = sy_survey_start(&writes);
    sy_survey_visit(survey, memory, SIZE, count_written, memory);
    sy_survey_end(survey);
    for (size_t page = 0; page < PAGES; page++)
        cr_assert_eq(reports[page], page % 3 == 0, "page %zu", page);
    munmap(memory, SIZE);
    sy_writes_close(&writes);
}
