/* What the engine promises its host about memory, signals and stacks. */
#include "engine/api/boundary.h"
#include "engine/heap/sanitizers.h"
#include "jit/open.h"
#include "tests/api/support.h"

#include <locale.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <ucontext.h>
#include <unistd.h>
#ifdef SY_BIGNUM
#include <mpfr.h>
#endif

ENGINE_SUITE(promises);

/* A sanitizer holds freed memory back, and finds leaks in its own way. */
enum { CAN_MEASURE = SY_ADDRESS_SANITIZER + SY_THREAD_SANITIZER == 0, MEGABYTE = 1024 * 1024 };

static long resident_bytes(void) {
    malloc_trim(0);
    char line[128] = "", *resident;
    FILE *file = fopen("/proc/self/statm", "r");
    cr_assert(file && fgets(line, sizeof line, file) && !fclose(file));
    (void)strtol(line, &resident, 10);
    return strtol(resident, NULL, 10) * sysconf(_SC_PAGESIZE);
}

static void expect_flat_memory(void (*step)(int), int steps) {
    if (!CAN_MEASURE) steps /= 100;
    for (int i = 0; i < steps / 5; i++)
        step(i);
    OK(sy_engine_collect(engine));
    long warm = resident_bytes();
    for (int i = steps / 5; i < steps; i++)
        step(i);
    OK(sy_engine_collect(engine));
    long growth = resident_bytes() - warm;
    cr_assert(!CAN_MEASURE || growth < 3 * MEGABYTE, "memory grew by %ld bytes", growth);
}

static void replace_engine(int turn) {
    reopen_engine((sy_options){0});
    expect_integer(call(open_site("x -> x + 1"), VALUES(sy_int64(turn))), turn + 1);
}

Test(promises, closed_engines_leave_nothing_behind) {
    expect_flat_memory(replace_engine, 1000);
}

static sy_site *redefined;

static void redefine(int turn) {
    char text[32];
    snprintf(text, sizeof text, "f(x) = x + %d", turn);
    evaluate(text);
    expect_integer(call(redefined, VALUES(sy_int64(1))), turn + 1);
}

Test(promises, replaced_code_is_freed) {
    redefined = open_site("function f end");
    expect_flat_memory(redefine, 10000);
}

static void abandon_things(int turn) {
    (void)turn;
    evaluate("abandon()");
    sy_pin *pin;
    OK(sy_pin_open(engine, &pin));
    sy_pin_close(pin);
    sy_site_close(open_site("abandon"));
    sy_value_release(engine, evaluate("zeros(1000)"));
}

Test(promises, closed_things_and_forgotten_tasks_are_freed) {
    evaluate("abandon() = (@async wait(); yield())");
    expect_flat_memory(abandon_things, 5000);
}

Test(promises, the_memory_limit_is_an_error_that_passes) {
    reopen_engine((sy_options){.memory_limit = 32 * MEGABYTE});
    evaluate("const hoard = []; fill_up() = while true; push!(hoard, zeros(100)); end");
    FAILS(SY_ERROR_MEMORY, sy_engine_evaluate(engine, "fill_up()", NULL));
    cr_assert_leq(statistics().memory_in_use, 32 * MEGABYTE);
    evaluate("empty!(hoard)");
    expect_float(evaluate("sum(ones(10^6))"), 1e6);
    expect_shown(evaluate("try fill_up() catch e; empty!(hoard); e end"), "OutOfMemoryError()");
}

/* False once the program has too few allocations for the one chosen to fail. */
static bool survive_failure(uint64_t allocation) {
    static const char program[] = "struct Point; x::Int; end; twice(p) = 2p.x; twice(Point(21))";
    close_engine();
    sy_settings settings = {.jit_level = 2, .is_eager = true, .failing_allocation = allocation};
    sy_status status = sy_engine_start(&settings, &engine);
    sy_value result = {0};
    if (status == SY_OK) status = sy_engine_evaluate(engine, program, &result);
    cr_assert(status == SY_OK || status == SY_ERROR_MEMORY, "allocation %lu: %s", allocation,
              sy_error_last(engine)->report);
    if (!engine) return true;
    bool has_failed = sy_heap_measure(engine).allocations >= allocation;
    if (status != SY_OK) status = sy_engine_evaluate(engine, program, &result);
    cr_assert(status == SY_OK && result.as.int64 == 42, "after allocation %lu: %s", allocation,
              status == SY_OK ? "a wrong answer" : sy_error_last(engine)->report);
    return has_failed;
}

Test(promises, each_allocation_may_fail) {
    /* Each try starts an engine and LLVM anew, so the usual run takes only a share. */
    uint64_t allocation = 1, stride = getenv("SWITCHYARD_EXHAUSTIVE") ? 1 : 101;
    while (survive_failure(allocation))
        allocation += stride;
    cr_assert_gt(allocation, 100);
}

/* The option that a host can set spares the allocations of loading and compiling. This does not. */
Test(promises, each_allocation_may_collect) {
    close_engine();
    uint32_t period = getenv("SWITCHYARD_EXHAUSTIVE") ? 1 : 97;
    sy_settings settings = {.jit_level = 2,
                            .is_eager = true,
                            .inspect = true,
                            .collect_period = period,
                            .locked_collect_period = period};
    OK(sy_engine_start(&settings, &engine));
    evaluate(
        "abstract type Shape end; struct Box{T} <: Shape; side::T end; struct Dot <: Shape end\n"
        "area(b::Box; by = 1) = by * b.side^2; area(::Dot) = 0; area(::Is{:none}) = -1\n"
        "total(shapes, n) = (sum = 0.0; for _ in 1:n, s in shapes; sum += area(s) end; sum)\n"
        "const shapes = Any[Box(2), Box(0.5), Dot(), :none]");
    expect_float(evaluate("total(shapes, 20_000)"), 65000);
    expect_float(evaluate("area(::Dot) = (x -> x + 1)(1); total(shapes, 1)"), 5.25);
    FAILS(SY_ERROR_NO_METHOD, sy_engine_evaluate(engine, "total(Any[1], 1)", NULL));
    expect_in_message("area(::Int64)");
    cr_assert(statistics().recompilations > 0 && statistics().collections > 20000 / period);
}

Test(promises, the_hosts_locale_changes_nothing) {
    setenv("LOCPATH", SY_LOCALE_FOLDER, true);
    cr_assert(setlocale(LC_ALL, "tr_TR.UTF-8"), "ctest makes this locale");
    cr_assert_str_eq(localeconv()->decimal_point, ",");
    expect_shown(
        evaluate("f(x) = 2.5x + 1.5f0; (f(2), parse(Float64, \"INF\"), tryparse(Float64, \"1,5\"),"
                 "parse(Float32, \"0.25\"), @sprintf(\"%.2f %g\", 0.5, 1.5), uppercase(\"i\"))"),
        "(6.5, Inf, nothing, 0.25f0, \"0.50 1.5\", \"I\")");
#ifdef SY_BIGNUM
    expect_shown(
        evaluate("(big\"1.5\", tryparse(BigFloat, \"1,5\"), @sprintf(\"%.1f\", big(2.5)))"),
        "(1.5, nothing, \"2.5\")");
#endif
    setlocale(LC_ALL, "C");
}

#ifdef SY_BIGNUM
Test(promises, the_hosts_mpfr_is_left_alone) {
    mpfr_set_emax(100);
    mpfr_set_emin(-100);
    mpfr_flags_clear(MPFR_FLAGS_ALL);
    mpfr_set_nanflag();
    expect_integer(evaluate("exponent(exp(big(1000.0)) / 3)"), 1441);
    cr_assert(mpfr_get_emax() == 100 && mpfr_get_emin() == -100);
    cr_assert_eq(mpfr_flags_save(), MPFR_FLAGS_NAN);
}
#endif

static bool is_blocked(void *data) {
    sigset_t mask;
    pthread_sigmask(SIG_SETMASK, NULL, &mask);
    return sigismember(&mask, *(const int *)data);
}

Test(promises, a_task_runs_under_the_signal_mask_of_the_moment) {
    static int number = SIGUSR1;
    sy_c_method method = {sizeof method, .result = evaluate("Bool"),
                          .plain = (sy_any_function *)is_blocked, .data = &number};
    OK(sy_generic_add_method(engine, evaluate("function is_blocked end"), &method, NULL));
    evaluate("const answers = Channel(c -> while true; put!(c, is_blocked()) end)");
    expect_shown(evaluate("take!(answers)"), "false");
    sigset_t mask;
    sigemptyset(&mask);
    sigaddset(&mask, number);
    pthread_sigmask(SIG_BLOCK, &mask, NULL);
    expect_shown(evaluate("[take!(answers) for _ in 1:3][end]"), "true");
}

Test(promises, signals_are_left_alone) {
    close_engine();
    struct sigaction before[NSIG] = {0}, after;
    sigset_t mask_before, mask_after;
    stack_t stack_before, stack_after;
    for (int number = 1; number < SIGRTMIN; number++)
        sigaction(number, NULL, &before[number]);
    pthread_sigmask(SIG_SETMASK, NULL, &mask_before);
    sigaltstack(NULL, &stack_before);

    open_engine();
    expect_integer(evaluate("f(n) = sum(i for i in 1:n); fetch(@async f(100))"), 5050);
    FAILS(SY_ERROR_THROWN, sy_engine_evaluate(engine, "g(x) = 1 ÷ x; g(0)", NULL));
    FAILS(SY_ERROR_STACK, sy_engine_evaluate(engine, "h(x) = h(x + 1) + 1; h(0)", NULL));

    pthread_sigmask(SIG_SETMASK, NULL, &mask_after);
    sigaltstack(NULL, &stack_after);
    cr_assert_eq(stack_after.ss_sp, stack_before.ss_sp);
    for (int number = 1; number < SIGRTMIN; number++) {
        if (sigaction(number, NULL, &after)) continue;
        cr_assert(after.sa_handler == before[number].sa_handler &&
                      after.sa_flags == before[number].sa_flags &&
                      sigismember(&mask_after, number) == sigismember(&mask_before, number),
                  "signal %d was changed", number);
    }
}

enum { SMALL_STACK = 256 * 1024 };

static sy_status deep_status, shallow_status;

static void recurse(void) {
    deep_status = sy_engine_evaluate(engine, "deep(n) = deep(n + 1) + 1; deep(0)", NULL);
    shallow_status = sy_engine_evaluate(engine, "f(v) = sum(2x for x in v); f([1.5, 2])", NULL);
}

static void *recurse_in_thread(void *unused) {
    recurse();
    return unused;
}

Test(promises, deep_recursion_on_a_small_stack_is_an_error) {
    for (sy_jit_level jit = SY_JIT_DEFAULT; jit <= SY_JIT_OFF; jit++) {
        reopen_engine((sy_options){.jit = jit});
        pthread_t thread;
        pthread_attr_t attributes;
        pthread_attr_init(&attributes);
        pthread_attr_setstacksize(&attributes, SMALL_STACK);
        cr_assert_eq(pthread_create(&thread, &attributes, recurse_in_thread, NULL), 0);
        pthread_join(thread, NULL);
        pthread_attr_destroy(&attributes);
        cr_assert_eq(deep_status, SY_ERROR_STACK);
        cr_assert_eq(shallow_status, SY_OK);
    }
}

Test(promises, a_hosts_own_coroutine_may_call, .disabled = !CAN_MEASURE) {
    static char stack[SMALL_STACK];
    ucontext_t caller, coroutine;
    getcontext(&coroutine);
    coroutine.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    coroutine.uc_link = &caller;
    makecontext(&coroutine, recurse, 0);
    swapcontext(&caller, &coroutine);
    cr_assert_eq(deep_status, SY_ERROR_STACK);
    cr_assert_eq(shallow_status, SY_OK);
    expect_integer(evaluate("count(n) = n == 0 ? 0 : 1 + count(n - 1); count(2000)"), 2000);
}
