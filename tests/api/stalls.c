/*
 * What one thread's compilations and collections leave other threads free to do, and the
 * optimizer's own thread. This suite also runs under ThreadSanitizer.
 */
#include "tests/api/support.h"

#include "engine/heap/sanitizers.h"

#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

ENGINE_SUITE(stalls);

static atomic_int stage, faults;
static atomic_long progress;

static pthread_t start(void *(*work)(void *), void *data) {
    pthread_t thread;
    cr_assert_eq(pthread_create(&thread, NULL, work, data), 0);
    return thread;
}

static void await_stage(int goal) {
    while (stage < goal)
        sched_yield();
}

static sy_pointer *open_pointer(const char *function) {
    sy_pointer *pointer;
    sy_value real = evaluate("Float64");
    OK(sy_pointer_open(engine, evaluate(function), &(sy_pointer_parameter){real, SY_PASS_VALUE}, 1,
                       real, &pointer));
    return pointer;
}

static double call_pointer(const sy_pointer *pointer, double argument) {
    return ((double (*)(double))sy_pointer_address(pointer))(argument);
}

static bool is_wait_free(sy_pointer *pointer) {
    bool answer;
    OK(sy_pointer_is_wait_free(pointer, &answer));
    return answer;
}

/* Pointers */

Test(stalls, a_pointer_has_machine_code_for_each_world_that_calls_it) {
    sy_pointer *pointer = open_pointer("g(x) = 2x; f(x) = g(x) + 1");
    sy_pin *pin;
    evaluate("g(x) = 3x");
    OK(sy_pin_open(engine, &pin));
    evaluate("g(x) = 4x");
    sy_statistics before = {0};
    for (int round = 0; round < 3; round++) {
        if (round == 1) before = statistics();
        OK(sy_pin_select(engine, pin));
        cr_assert_eq(call_pointer(pointer, 1), 4);
        OK(sy_pin_select(engine, NULL));
        cr_assert_eq(call_pointer(pointer, 1), 5);
    }
    cr_assert_eq(statistics().compilations, before.compilations);
    cr_assert(SY_THREAD_SANITIZER || statistics().cache_hits == before.cache_hits);
    sy_pin_close(pin);
}

static const char filter[] = "const taps = [1.0, 2.0, 3.0]; const state = Ref(0.0); kept = Any[0]\n"
                             "function filtered(x)\n"
                             "    total, weights = 0.0, taps\n"
                             "    for _ in 1:1000, w in weights; total += w * sqrt(x); end\n"
                             "    state[] = total\n"
                             "end";

Test(stalls, a_pointer_says_whether_it_is_wait_free) {
    if (SY_THREAD_SANITIZER) return; /* under which pointers make ordinary calls */
    cr_assert(is_wait_free(open_pointer(filter)));
    cr_assert(is_wait_free(open_pointer("x -> (cell = Ref(x); cell[] += 1; exp(cell[]))")));
    cr_assert(!is_wait_free(open_pointer("x -> sum(fill(x, 3))")));
    cr_assert(!is_wait_free(open_pointer("x -> x * kept[1]")));
    cr_assert(!is_wait_free(open_pointer("x -> 1")));
    cr_assert(!is_wait_free(open_pointer("const held = [taps]; x -> (held[1] = taps; x)")));
    sy_pointer *pointer = open_pointer("changing(x) = x");
    cr_assert(is_wait_free(pointer));
    evaluate("changing(x) = length(string(x)) / 2");
    cr_assert(!is_wait_free(pointer));
}

static void *keep_filtering(void *pointer) {
    while (!stage) {
        faults += call_pointer(pointer, 4) != 12000;
        progress++;
    }
    /* A call that fails waits its turn, and reports as any other. */
    faults += call_pointer(pointer, -1) == call_pointer(pointer, -1) || !sy_error_last(engine);
    return NULL;
}

/* A method is released within a collection, which this one holds open. */
static void await_calls(void *released) {
    for (long goal = progress + 100; !*(bool *)released && progress < goal;)
        sched_yield();
    *(bool *)released = true;
}

static double unused(void *data) {
    return data != NULL;
}

Test(stalls, a_wait_free_pointer_runs_during_a_collection) {
    if (SY_THREAD_SANITIZER) return;
    stage = 0;
    pthread_t caller = start(keep_filtering, open_pointer(filter));
    while (!progress)
        sched_yield();
    static bool released;
    sy_c_method method = {.size = sizeof method,
                          .plain = (sy_any_function *)unused,
                          .result = evaluate("Float64"),
                          .data = &released,
                          .release = await_calls};
    sy_value replaced = evaluate("function replaced end");
    for (int i = 0; i < 5000 && !released; i++) {
        OK(sy_generic_add_method(engine, replaced, &method, NULL));
        if (i % 100 == 0) OK(sy_engine_collect(engine));
    }
    cr_assert(released);
    stage = 1;
    pthread_join(caller, NULL);
    cr_assert_eq(faults, 0);
}

/* Compilation */

static void define_long_function(void) {
    char text[4000];
    int length = sprintf(text, "function long(n)\nv, s = ones(n), 1.0\n");
    for (int i = 1; i <= 12; i++)
        length +=
            sprintf(text + length, "for i in eachindex(v); v[i] += s * %d; end; s = v[1]\n", i);
    sprintf(text + length, "s\nend");
    evaluate(text);
}

static sy_status long_status;

static void *call_long(void *site) {
    stage = 1;
    long_status = sy_site_call(site, VALUES(sy_int64(3)), NULL);
    stage = 2;
    return NULL;
}

static void *cancel_until_done(void *unused_data) {
    while (stage < 2) {
        sy_engine_cancel(engine);
        sched_yield();
    }
    return unused_data;
}

Test(stalls, a_cancelled_compilation_fails_its_call_and_can_be_made_again) {
    for (int threads = 0; threads < 2; threads++) {
        reopen_engine((sy_options){.allow_threads = threads});
        define_long_function();
        sy_site *site = open_site("long");
        stage = 0;
        pthread_t canceller = start(cancel_until_done, NULL);
        call_long(site);
        pthread_join(canceller, NULL);
        cr_assert_eq(long_status, SY_ERROR_CANCELLED);
        expect_float(call(site, VALUES(sy_int64(3))), 6227020800.0);
    }
}

Test(stalls, a_definition_during_a_compilation_is_not_lost) {
    define_long_function();
    evaluate("long(1); factor() = 1; scaled(n) = factor() * long(n)");
    sy_site *site = open_site("scaled");
    stage = 0;
    pthread_t caller = start(call_long, site);
    await_stage(1);
    int last = 1;
    for (char text[40]; stage < 2; usleep(2000)) {
        sprintf(text, "factor() = %d", ++last);
        evaluate(text);
        OK(sy_engine_collect(engine));
    }
    pthread_join(caller, NULL);
    cr_assert_eq(long_status, SY_OK);
    expect_float(call(site, VALUES(sy_int64(3))), last * 6227020800.0);
}

/* It ends soon after the optimizer's thread has started on `long`. */
static const char heating[] = "for _ in 1:300; global result = Base.invokelatest(long, 2000); end";

Test(stalls, closing_and_forking_are_safe_while_the_optimizer_works) {
    reopen_engine((sy_options){.allow_threads = true});
    define_long_function();
    evaluate(heating);
    pid_t child = SY_THREAD_SANITIZER ? -1 : fork(); /* it allows a child no threads */
    if (child == 0) {
        sy_value result;
        bool ok = sy_engine_evaluate(engine, heating, NULL) == SY_OK &&
                  sy_site_call(open_site("long"), VALUES(sy_int64(3)), &result) == SY_OK;
        sy_engine_close(engine);
        _exit(ok && result.as.float64 == 6227020800.0 ? 0 : 1);
    }
    int status = 0;
    cr_assert(SY_THREAD_SANITIZER || (waitpid(child, &status, 0) == child && status == 0));
    expect_float(evaluate("result"), 6227020800.0);
}

/* Floating-point modes */

Test(stalls, the_hosts_floating_point_modes_stay_its_own) {
    evaluate("third() = 1 / 3; third_of(x) = x / 3");
    sy_site *folded = open_site("third"), *computed = open_site("third_of");
    sy_value usual = evaluate("1 / 3"), results[3];
    fesetround(FE_UPWARD);
    feenableexcept(FE_INVALID | FE_DIVBYZERO);
    sy_status statuses[] = {sy_engine_evaluate(engine, "isnan(0 / 0) ? 0.3 : 1 / 0", &results[0]),
                            sy_site_call(folded, NULL, 0, &results[1]),
                            sy_site_call(computed, VALUES(sy_float64(1)), &results[2])};
    bool are_kept = fegetround() == FE_UPWARD && fegetexcept() == (FE_INVALID | FE_DIVBYZERO);
    fesetenv(FE_DFL_ENV);
    cr_assert(are_kept && statuses[0] == SY_OK && statuses[1] == SY_OK && statuses[2] == SY_OK);
    expect_float(results[0], 0.3);
    expect_float(results[1], usual.as.float64);
    cr_assert_eq(results[2].as.uint64, usual.as.uint64 + 1);
}

/* Even an inexact result traps here. The program itself computes only with integers. */
Test(stalls, the_hosts_traps_spare_the_engine_under_a_call) {
    evaluate("struct A end; struct B end; weight(::A) = 1; weight(::B) = 2\n"
             "function churn(n)\n"
             "    n < 0 && throw(DomainError(n, \"less than $(0.1)\"))\n"
             "    items = Any[isodd(i) ? A() : B() for i in 1:n]\n"
             "    counts = Dict(string(i) => weight(item) for (i, item) in enumerate(items))\n"
             "    GC.gc()\n"
             "    sum(values(counts))\n"
             "end\n"
             "twice(x) = x + x");
    sy_site *churn = open_site("churn");
    sy_pointer *pointer = open_pointer("twice");
    evaluate("twice(x) = (GC.gc(); x > 1 ? 2x : sqrt(-x))");
    sy_value total;
    feenableexcept(FE_ALL_EXCEPT);
    sy_status statuses[] = {sy_site_call(churn, VALUES(sy_int64(100000)), &total),
                            sy_site_call(churn, VALUES(sy_int64(-1)), NULL),
                            sy_site_call(churn, VALUES(sy_nothing()), NULL)};
    volatile double doubled = call_pointer(pointer, 2);
    (void)call_pointer(pointer, 0.1);
    const sy_error *error = sy_error_last(engine);
    bool are_kept = fegetexcept() == FE_ALL_EXCEPT;
    fesetenv(FE_DFL_ENV);
    cr_assert(are_kept && doubled == 4 && statuses[0] == SY_OK && statuses[1] == SY_ERROR_THROWN &&
              statuses[2] == SY_ERROR_NO_METHOD);
    expect_integer(total, 150000);
    cr_assert(strstr(error->message, "-0.1"));
}
