/* Many threads in one engine, and cancellation. This suite also runs under ThreadSanitizer. */
#include "tests/api/support.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

ENGINE_SUITE(threads);

enum { CALLERS = 8, EDITIONS = 40 };

static atomic_bool is_finished;
static atomic_int faults, progress;

static pthread_t start(void *(*work)(void *), void *data) {
    pthread_t thread;
    cr_assert_eq(pthread_create(&thread, NULL, work, data), 0);
    return thread;
}

static void await_progress(int steps) {
    for (int goal = progress + steps; progress < goal && !faults;)
        sched_yield();
}

/* Under ThreadSanitizer the tests share a process, so this leaves the flag as it was. */
static void stop_callers(const pthread_t *callers) {
    is_finished = true;
    for (int i = 0; i < CALLERS; i++)
        pthread_join(callers[i], NULL);
    is_finished = false;
}

/* Within one world, check() gives the edition. Across two it gives -1. */
static void *keep_calling(void *site) {
    int64_t latest = 0;
    for (uint32_t turn = 0; !is_finished && !faults; turn++, progress++) {
        sy_value argument = {.kind = SY_VALUE_INT8 + turn % 10}, result;
        if (sy_site_call(site, &argument, 1, &result) != SY_OK || result.as.int64 < latest)
            faults++;
        latest = result.as.int64;
        if (sy_value_string(engine, "handle", 6, &result) != SY_OK) faults++;
        sy_value_release(engine, result);
    }
    return NULL;
}

Test(threads, each_result_belongs_to_one_world) {
    sy_site *site =
        open_site("up() = 0; down() = 0\n"
                  "function check(x)\n"
                  "    parts = Any[up(), [string(i) for i in 1:20], x, down]\n"
                  "    parts[2][20] == \"20\" && parts[1] + parts[4]() == 0 ? up() : -1\n"
                  "end");
    pthread_t callers[CALLERS];
    for (int i = 0; i < CALLERS; i++)
        callers[i] = start(keep_calling, site);
    for (int edition = 1; edition <= EDITIONS; edition++) {
        char text[64];
        snprintf(text, sizeof text, "up() = %d\ndown() = -%d", edition, edition);
        sy_program program = {.size = sizeof program, .text = text, .is_transaction = true};
        OK(sy_engine_load(engine, &program, NULL));
        await_progress(2 * CALLERS);
        if (edition % 4 == 0) OK(sy_engine_collect(engine));
    }
    stop_callers(callers);
    cr_assert_eq(faults, 0);
    expect_integer(call(site, VALUES(sy_int64(0))), EDITIONS);
}

static void reload_edition(int edition) {
    char text[512];
    snprintf(text, sizeof text,
             "struct Up; value%d::Int; end\n"
             "macro negated(x); :(let y = $(esc(x)); -y end); end\n"
             "module Down; const value = [-%d]; end\n"
             "function check(x)\n"
             "    parts = Any[Up(%d), y -> getfield(y, 1) + %d, Down.value, x]\n"
             "    parts[2](parts[1]) == @negated(2 * parts[3][1]) ? %d : -1\n"
             "end",
             edition, edition, edition, edition, edition);
    sy_program program = {.size = sizeof program, .name = "model.jl", .text = text};
    OK(sy_engine_reload(engine, &program, NULL));
}

Test(threads, calls_go_on_while_reloads_free_types_and_code) {
    reload_edition(0);
    sy_site *site = open_site("check");
    pthread_t callers[CALLERS];
    for (int i = 0; i < CALLERS; i++)
        callers[i] = start(keep_calling, site);
    for (int edition = 1; edition <= EDITIONS / 4; edition++) {
        reload_edition(edition);
        OK(sy_engine_collect(engine));
        await_progress(2 * CALLERS);
        OK(sy_engine_collect(engine));
    }
    stop_callers(callers);
    cr_assert_eq(faults, 0);
    expect_integer(call(site, VALUES(sy_int64(0))), EDITIONS / 4);
}

static void *call_on_each_type(void *site) {
    for (uint32_t turn = 0; turn < 2000; turn++) {
        sy_value argument = {.kind = SY_VALUE_INT8 + turn % 4}, result;
        if (sy_site_call(site, &argument, 1, &result) != SY_OK || result.as.int64 != 1 << turn % 4)
            faults++;
    }
    return NULL;
}

Test(threads, a_generator_runs_once_however_many_ask) {
    sy_site *site = open_site("const runs = Ref(0)\n"
                              "@generated width(x) = (runs[] += 1; sizeof(x))");
    pthread_t callers[CALLERS];
    for (int i = 0; i < CALLERS; i++)
        callers[i] = start(call_on_each_type, site);
    for (int i = 0; i < CALLERS; i++)
        pthread_join(callers[i], NULL);
    cr_assert_eq(faults, 0);
    sy_value runs;
    OK(sy_engine_evaluate(engine, "runs[]", &runs));
    expect_integer(runs, 4);
}

static void *use_own_engine(void *unused) {
    sy_engine *own;
    sy_value result;
    if (sy_engine_open(NULL, &own) != SY_OK ||
        sy_engine_evaluate(own, "f(n) = sum(fetch(@async i) for i in 1:n); f(10)", &result) !=
            SY_OK ||
        result.as.int64 != 55)
        faults++;
    sy_engine_close(own);
    return unused;
}

Test(threads, engines_share_nothing) {
    pthread_t first = start(use_own_engine, NULL), second = start(use_own_engine, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    cr_assert_eq(faults, 0);

    sy_engine *many[7];
    sy_value value;
    for (int i = 0; i < 7; i++) {
        OK(sy_engine_open(NULL, &many[i]));
        OK(sy_global_set(many[i], "own", sy_int64(i)));
    }
    for (int i = 0; i < 7; i++) {
        OK(sy_global_get(many[i], "own", &value));
        expect_integer(value, i);
        sy_engine_close(many[i]);
    }
}

static void *fail_once(void *unused) {
    if (sy_error_last(engine) || sy_engine_evaluate(engine, "error()", NULL) == SY_OK) faults++;
    return unused;
}

Test(threads, a_new_thread_inherits_nothing_from_one_that_ended) {
    for (int i = 0; i < 100; i++)
        pthread_join(start(fail_once, NULL), NULL);
    cr_assert_eq(faults, 0);
    cr_assert_null(sy_error_last(engine));
}

static void *collect(void *unused) {
    if (sy_engine_collect(engine) != SY_OK) faults++;
    return unused;
}

static sy_status wait_for_collection(sy_engine *own, void *data, const sy_value *arguments,
                                     size_t count, sy_value *result) {
    (void)own, (void)data, (void)arguments, (void)count, (void)result;
    pthread_join(start(collect, NULL), NULL);
    return SY_OK;
}

Test(threads, a_callback_may_wait_for_another_threads_collection) {
    sy_c_method method = {.size = sizeof method, .callback = wait_for_collection};
    OK(sy_generic_add_method(engine, evaluate("function pause end"), &method, NULL));
    evaluate("f(n) = (kept = string(n); pause(); [string(i) for i in 1:1000]; kept)");
    expect_shown(evaluate("f(12345)"), "\"12345\"");
    cr_assert_eq(faults, 0);
}

/* Cancellation */

static void begin_spinning(void) {
    progress++;
}

static void cancel_now(void) {
    sy_engine_cancel(engine);
}

static void cancel(int number) {
    (void)number;
    cancel_now();
}

static void define_action(const char *declaration, void action(void)) {
    sy_c_method method = {
        .size = sizeof method, .plain = (sy_any_function *)action, .result = evaluate("Nothing")};
    OK(sy_generic_add_method(engine, evaluate(declaration), &method, NULL));
}

static void *cancel_soon(void *by_signal) {
    while (!progress)
        sched_yield();
    usleep(20000);
    if (by_signal)
        raise(SIGUSR1);
    else
        sy_engine_cancel(engine);
    return NULL;
}

Test(threads, a_cancellation_lets_a_change_to_the_queues_finish) {
    for (sy_jit_level jit = SY_JIT_DEFAULT; jit <= SY_JIT_OFF; jit++) {
        reopen_engine((sy_options){.jit = jit});
        define_action("function stop end", cancel_now);
        evaluate("const steps = Int[]; change() = (stop(); for i in 1:50 push!(steps, i) end)");
        FAILS(SY_ERROR_CANCELLED,
              sy_engine_evaluate(engine, "Base.exclusively(change); while true end", NULL));
        expect_integer(evaluate("sum(steps)"), 1275);
        FAILS(SY_ERROR_CANCELLED,
              sy_engine_evaluate(engine, "Base.exclusively(() -> (stop(); while true end))", NULL));
    }
}

Test(threads, a_cancellation_leaves_a_nest_no_more_than_one_round_apart) {
    define_action("function started end", begin_spinning);
    evaluate("const y = zeros(200_003);"
             "rounds!(y, n) = for k in 1:n; for i in eachindex(y); y[i] += 1; end; end;"
             "precompile(rounds!, (Vector{Float64}, Int))");
    progress = 0;
    pthread_t canceller = start(cancel_soon, NULL);
    FAILS(SY_ERROR_CANCELLED,
          sy_engine_evaluate(engine, "rounds!(y, 5); started(); rounds!(y, 10^17)", NULL));
    pthread_join(canceller, NULL);
    expect_integer(evaluate("Int(issorted(y; rev = true) && y[1] - y[end] <= 1 && y[end] >= 5)"),
                   1);
}

Test(threads, a_cancellation_ends_any_computation) {
    static const char *const endless[] = {
        "started(); while true end",
        "spin() = while true; try while true end catch end end; started(); spin()",
        "total(v) = (s = 0; while true; for x in v s += x end end); started(); total([1:999;])",
        "mix(n) = (s = 0; for i in 1:n s += xor(i, i >> 3) end; s); started(); mix(10^17)",
        ("cycle(t, n) = (s = 0; for i in 1:n s += t[(i & 7) + 1] * i end; s);"
         "started(); cycle([1:8;], 10^17)"),
        ("scale(t, n) = (s = 0; for i in 1:n s += xor(t[1], i) end; s);"
         "started(); scale([3], 10^17)"),
        "tree(n, k) = n == 0 ? k : tree(n - 1, 3k) + tree(n - 1, k * k); started(); tree(200, 1)",
        "wait(@async (started(); while true; yield(); end))",
        "started(); sleep(10^6)",
    };
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = cancel}, NULL);
    for (sy_jit_level jit = SY_JIT_DEFAULT; jit <= SY_JIT_OFF; jit++) {
        reopen_engine((sy_options){.jit = jit});
        define_action("function started end", begin_spinning);
        for (size_t i = 0; i < sizeof endless / sizeof *endless; i++) {
            progress = 0;
            pthread_t canceller = start(cancel_soon, i % 2 ? &jit : NULL);
            FAILS(SY_ERROR_CANCELLED, sy_engine_evaluate(engine, endless[i], NULL));
            pthread_join(canceller, NULL);
            sy_engine_cancel(engine);
            expect_integer(evaluate("fetch(@async 1 + 1)"), 2);
        }
    }
}
