/* Stopping threads when the system refuses membarrier(2). */
#include "engine/api/boundary.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

/* For the calling thread only, as a host that confines itself might. */
static bool refuse_membarrier(void) {
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_membarrier, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {sizeof steps / sizeof *steps, steps};
    return !prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) &&
           !prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
}

static bool enters_quickly(sy_engine *engine) {
    sy_thread_leave(sy_thread_enter(engine, SY_FRAME_TOP()));
    sy_thread *thread = sy_thread_enter_quickly(engine->id, SY_FRAME_TOP());
    if (thread) sy_thread_leave(thread);
    return thread != NULL;
}

static struct {
    bool is_confined, enters_quickly;
    sy_status status;
} collector;

static void *collect_confined(void *engine) {
    collector.is_confined = refuse_membarrier();
    collector.status = sy_engine_collect(engine);
    collector.enters_quickly = enters_quickly(engine);
    return NULL;
}

Test(threads, entries_fence_for_themselves_once_membarrier_fails) {
    sy_engine *engine;
    cr_assert_eq(sy_engine_open(NULL, &engine), SY_OK);
    bool was_quick = enters_quickly(engine);
    pthread_t other;
    cr_assert_eq(pthread_create(&other, NULL, collect_confined, engine), 0);
    pthread_join(other, NULL);
    bool is_quick = enters_quickly(engine);
    sy_engine_close(engine);
    if (!was_quick || !collector.is_confined) cr_skip_test("needs membarrier and seccomp");
    cr_expect_eq(collector.status, SY_OK);
    cr_expect_not(collector.enters_quickly);
    cr_expect_not(is_quick);
}
