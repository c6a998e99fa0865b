/*
 * Ctrl-C. Python's own handler only notes a signal for the interpreter, which is not running during
 * a call. So a handler is put in front of it that cancels the engine which the main thread is in.
 *
 * signal.signal() removes that handler, and notebooks call it for every cell. Asking the system
 * costs more than a whole call does, so short calls ask only once in a tick of the coarse clock.
 */
#include "native.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

unsigned long main_thread;

static _Atomic(sy_engine *) target;
static void (*pythons_handler)(int);

static void handle_interrupt(int number) {
    pythons_handler(number);
    sy_engine_cancel(target);
}

void interrupt_watch(bool is_thorough) {
    static struct timespec checked;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    if (!is_thorough && now.tv_nsec == checked.tv_nsec && now.tv_sec == checked.tv_sec) return;
    checked = now;
    struct sigaction action;
    if (sigaction(SIGINT, NULL, &action) || action.sa_flags & SA_SIGINFO ||
        action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN)
        return;
    if (!pythons_handler) pythons_handler = action.sa_handler;
    /* Any other is ours, or a library's that may lead to ours. */
    if (action.sa_handler != pythons_handler) return;
    action.sa_handler = handle_interrupt;
    sigaction(SIGINT, &action, NULL);
}

sy_engine *interrupt_aim(sy_engine *handle) {
    if ((unsigned long)pthread_self() != main_thread) return NULL;
    sy_engine *outer = atomic_load_explicit(&target, memory_order_relaxed);
    atomic_store_explicit(&target, handle, memory_order_release);
    return outer;
}
