/*
 * Tasks on a pool of threads. No test measures time: those that need two threads at once make each
 * wait for the other. This suite also runs under ThreadSanitizer.
 */
#include "tests/api/support.h"

#include "engine/heap/sanitizers.h"

#include <sys/wait.h>
#include <unistd.h>

/* `together(f)` calls `f(1)` and `f(2)` once two threads are both in its loop. */
static const char helpers[] = "using Base.Threads\n"
                              "function together(f)\n"
                              "    arrived = Atomic{Int}(0)\n"
                              "    @threads for i in 1:2\n"
                              "        atomic_add!(arrived, 1)\n"
                              "        while arrived[] < 2 end\n"
                              "        f(i)\n"
                              "    end\n"
                              "end\n"
                              "function on_worker(f)\n"
                              "    result = Ref{Any}()\n"
                              "    together(_ -> threadid() == 2 && (result[] = f()))\n"
                              "    result[]\n"
                              "end";

static void cancel_on_output(void *data, int stream, const char *text, size_t length) {
    (void)data, (void)stream, (void)text, (void)length;
    sy_engine_cancel(engine);
}

static void open_pool_at(sy_jit_level level) {
    reopen_engine((sy_options){
        .jit = level, .output = cancel_on_output, .allow_threads = true, .thread_count = 2});
    evaluate(helpers);
}

static void open_pool(void) {
    open_engine();
    open_pool_at(SY_JIT_DEFAULT);
}

TestSuite(pool, .init = open_pool, .fini = close_and_check_leaks);

Test(pool, exists_only_if_the_host_asks) {
    expect_shown(evaluate("ids = [0, 0]; together(i -> ids[i] = threadid())\n"
                          "(nthreads(), threadid(), sort(ids))"),
                 "(2, 1, [1, 2])");
    expect_shown(evaluate("@threads :static for i in 1:2; ids[i] = threadid() end; ids"), "[1, 2]");
    sy_engine *other;
    sy_options options = {.size = sizeof options, .thread_count = 2};
    cr_assert_eq(sy_engine_open(&options, &other), SY_ERROR_ARGUMENT);
    reopen_engine((sy_options){.allow_threads = true});
    expect_shown(evaluate("(Threads.nthreads(), fetch(Threads.@spawn Threads.threadid()))"),
                 "(1, 1)");
}

Test(pool, tasks_wake_each_other_across_threads) {
    expect_integer(evaluate("fib(n) = n < 2 ? n : (t = @spawn fib(n - 1); fib(n - 2) + fetch(t))\n"
                            "fib(12)"),
                   144);
    expect_shown(evaluate("map((0, 3)) do room\n"
                          "    items, total = Channel{Int}(room), Ref(0)\n"
                          "    together(i -> i == 1 ? (foreach(k -> put!(items, k), 1:100);\n"
                          "                            close(items)) : total[] = sum(items))\n"
                          "    total[]\n"
                          "end"),
                 "(5050, 5050)");
    expect_shown(evaluate("guard, gate, counts = ReentrantLock(), Base.Semaphore(1), [0, 0]\n"
                          "together(_ -> for _ in 1:200\n"
                          "    @lock guard counts[1] += 1\n"
                          "    Base.acquire(() -> counts[2] += 1, gate)\n"
                          "end); counts"),
                 "[400, 400]");
    expect_integer(evaluate("event, news, got = Event(), Threads.Condition(), Ref(0)\n"
                            "together() do i\n"
                            "    i == 1 && return @lock news (notify(event); got[] = wait(news))\n"
                            "    wait(event); sleep(0.001); @lock news notify(news, 7)\n"
                            "end; got[]"),
                   7);
    expect_thrown("wait(@spawn take!(Channel()))", "deadlock");
}

Test(pool, errors_worlds_and_random_streams_carry_over) {
    expect_thrown("on_worker(() -> error(\"far away\"))", "far away");
    expect_shown(evaluate("g() = 1\n"
                          "late() = (@eval g() = 2; (on_worker(g), invokelatest(on_worker, g)))\n"
                          "late()"),
                 "(1, 2)");
    expect_shown(
        evaluate("using Random\n"
                 "draw() = (Random.seed!(1); x = [0, 0]; together(i -> x[i] = rand(Int)); x)\n"
                 "(draw() == draw(), allunique(draw()))"),
        "(true, true)");
    sy_program program = {
        .size = sizeof program, .name = "p", .text = "h() = 3; fetch(@spawn h())"};
    sy_value result;
    OK(sy_engine_reload(engine, &program, &result));
    expect_integer(result, 3);
    cr_assert(sy_engine_evaluate(engine, "on_worker(() -> exit(3))", NULL) != SY_OK);
    expect_in_message("called exit()");
}

Test(pool, a_cancellation_ends_every_spawned_task) {
    FAILS(SY_ERROR_CANCELLED,
          sy_engine_evaluate(engine,
                             "tasks = [@spawn while true sleep(0.001) end]\n"
                             "together() do i\n"
                             "    if i == 1\n"
                             "        append!(tasks, [@spawn while true end for _ in 1:4])\n"
                             "        print('!')\n"
                             "    end\n"
                             "    while true end\n"
                             "end",
                             NULL));
    expect_integer(evaluate("count(t -> try wait(t); false catch; istaskfailed(t) end, tasks)"), 5);
    expect_integer(evaluate("on_worker(threadid)"), 2);
}

Test(pool, closing_and_forking_are_safe_while_a_worker_runs) {
    evaluate("started = Atomic{Int}(0)\n"
             "@spawn (started[] = 1; while true; string(started[]) end)\n"
             "while started[] == 0 end");
    if (SY_THREAD_SANITIZER) return; /* it allows a child no threads */
    pid_t child = fork();
    if (child == 0) {
        sy_value result;
        bool ok = sy_engine_evaluate(engine, "GC.gc(); fetch(@spawn 6 * 7)", &result) == SY_OK;
        sy_engine_close(engine);
        _exit(ok && result.as.int64 == 42 ? 0 : 1);
    }
    int status = 0;
    cr_assert(waitpid(child, &status, 0) == child && status == 0);
}

/* A torn value would be a String at a small address, or an Int that was never stored. */
static const char racing[] =
    "mutable struct Holder; pad::Int; value::Any; end\n"
    "shared = 1\n"
    "is_whole(x) = x isa String ? x == \"text\" : x === 1\n"
    "function race(rounds)\n"
    "    captured, holder, cells, torn = 1, Holder(0, 1), Any[1], Atomic{Int}(0)\n"
    "    together() do i\n"
    "        for round in 1:rounds\n"
    "            global shared = captured = holder.value = cells[1] = i == 1 ? 1 : \"text\"\n"
    "            is_whole(shared) & is_whole(captured) & is_whole(holder.value) &\n"
    "                is_whole(cells[1]) || atomic_add!(torn, 1)\n"
    "        end\n"
    "    end\n"
    "    torn[]\n"
    "end";

Test(pool, values_of_abstract_type_do_not_tear) {
    if (SY_THREAD_SANITIZER) return; /* the race is the point */
    for (sy_jit_level level = SY_JIT_OFF; level <= SY_JIT_FULL; level++) {
        open_pool_at(level);
        evaluate(racing);
        expect_integer(evaluate("race(50_000)"), 0);
    }
}
