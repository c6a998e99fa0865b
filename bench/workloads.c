/*
 * Times whole programs: each workload in the engine, and then its twins.
 *
 * A twin is run as `PROGRAM NAME REPEATS`. It prints its result and that many
 * times in nanoseconds, or exits with 3 if it has no such workload.
 */
#include "bench/harness.h"

#include <math.h>
#include <string.h>

enum { WARM_UPS = 2, NO_SUCH_WORKLOAD = 3 };

static const char *const workloads[] = {"static/fib",           "static/mandelbrot",
                                        "static/nbody",         "static/dual",
                                        "static/heapsort",      "static/axpy",
                                        "static/trees",         "dynamic/dispatch4",
                                        "dynamic/dispatch16",   "dynamic/collide",
                                        "dynamic/mixed",        "dynamic/evaluate",
                                        "more/broadcast",       "more/stencil",
                                        "more/matmul",          "more/closures",
                                        "more/keywords",        "more/complex",
                                        "more/rational",        "more/dict",
                                        "more/values",          "more/fib_methods",
                                        "library/blas/product", "library/blas/adjoint_product",
                                        "library/blas/lu",      "library/blas/cholesky",
                                        "library/blas/solve",   "library/blas/small_product"};

#define TWIN(file) SOURCE_FOLDER "/twins/" file

static const struct peer {
    const char *subject;
    const char *command[4];
    bool is_quick; /* enough for --quick */
} peers[] = {
    {"c", {PROGRAM_FOLDER "/twin-c"}, true},
    {"c++", {PROGRAM_FOLDER "/twin-virtual"}, true},
    {"luajit", {"luajit", TWIN("luajit.lua")}, false},
    {"numba", {"/usr/bin/python3", "-B", TWIN("numba_twin.py")}, false},
    {"sbcl", {"sbcl", "--script", TWIN("clos.lisp")}, false},
    {"rakudo", {"rakudo", TWIN("rakudo.raku")}, false},
    {"julia", {"julia", TWIN("julia.jl")}, false},
};

enum { PEER_COUNT = sizeof peers / sizeof *peers };

static void run_twin(const struct peer *peer, const char *workload, int repeats, outcome *ended) {
    char count[16];
    (void)snprintf(count, sizeof count, "%d", repeats);
    const char *words[7] = {0}, **next = words;
    for (const char *const *word = peer->command; *word; word++)
        *next++ = *word;
    next[0] = workload;
    next[1] = count;
    run_program(words, ended);
}

/* A peer is there if its twin gets as far as saying that it lacks a workload. */
static bool is_present(const struct peer *peer) {
    outcome ended;
    run_twin(peer, "none", 1, &ended);
    return ended.status == NO_SUCH_WORKLOAD;
}

static void measure_twin(bench *self, const struct peer *peer, const char *name, double expected) {
    outcome ended;
    run_twin(peer, strchr(name, '/') + 1, self->repeats, &ended);
    if (ended.status == NO_SUCH_WORKLOAD) return;
    samples times = {0};
    double result;
    if (ended.status != 0 || !read_times(ended.output, &result, &times))
        record_fault(self, "%s: %s failed, with status %d", name, peer->subject, ended.status);
    else if (!(fabs(result - expected) <= 1e-9 * fabs(expected)))
        record_fault(self, "%s: %s gives %.17g, but Switchyard %.17g", name, peer->subject, result,
                     expected);
    else
        record(self, name, peer->subject, "ns", &times);
}

static sy_engine *open_file(const char *path) {
    sy_engine *engine = open_engine(SY_JIT_DEFAULT);
    require(engine, sy_engine_load(engine, &(sy_program){sizeof(sy_program), .name = path}, NULL));
    return engine;
}

/* Times `function(argument)`, `calls` at a time. Gives the last result. */
static sy_value time_calls(bench *self, const char *name, sy_engine *engine, const char *function,
                           sy_value argument, double calls) {
    sy_site *site = open_site(engine, function);
    samples times = {0};
    sy_value result = sy_nothing();
    for (int turn = -WARM_UPS; turn < self->repeats; turn++) {
        double start = now();
        require(engine, sy_site_call(site, &argument, 1, &result));
        if (turn >= 0) add_sample(&times, (now() - start) / calls);
    }
    record(self, name, OURS, "ns", &times);
    return result;
}

static double measure_ours(bench *self, const char *name) {
    char path[sizeof SOURCE_FOLDER + 64];
    (void)snprintf(path, sizeof path, SOURCE_FOLDER "/workloads%s.jl", strchr(name, '/'));
    sy_engine *engine = open_file(path);
    sy_value result = time_calls(self, name, engine, "work", evaluate(engine, "setup()"), 1);
    require(engine, sy_value_call(engine, evaluate(engine, "Float64"), &result, 1, &result));
    sy_engine_close(engine);
    return result.as.float64;
}

void measure_workloads(bench *self) {
    bool is_there[PEER_COUNT] = {false}, has_looked = false;
    for (size_t w = 0; w < sizeof workloads / sizeof *workloads; w++) {
        if (!begins(self, workloads[w])) continue;
        double result = measure_ours(self, workloads[w]);
        for (size_t p = 0; p < PEER_COUNT; p++) {
            if (self->is_quick && !peers[p].is_quick) continue;
            if (!has_looked) is_there[p] = is_present(&peers[p]);
            if (!has_looked && !is_there[p]) record_absent(self, peers[p].subject);
            if (is_there[p]) measure_twin(self, &peers[p], workloads[w], result);
        }
        has_looked = true;
    }
}

void measure_own_call(bench *self, const char *path, const char *call) {
    enum { SHORTEST_SAMPLE = 2 * 1000 * 1000, CALL_LIMIT = 1 << 24 };
    sy_engine *engine = open_file(path);
    /* Calling through the function's table keeps the compiler from hoisting the call. */
    evaluate(engine, "measured_call() = (%s\n)", call);
    evaluate(
        engine,
        "repeat_call(n) = for _ in 1:n; Base.invokelatest(measured_call); end; repeat_call(1)");
    int64_t calls = 1;
    for (; calls < CALL_LIMIT; calls *= 2) {
        double start = now();
        evaluate(engine, "repeat_call(%lld)", (long long)calls);
        if (now() - start >= SHORTEST_SAMPLE) break;
    }
    time_calls(self, call, engine, "repeat_call", sy_int64(calls), (double)calls);
    sy_engine_close(engine);
}
