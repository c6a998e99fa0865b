/*
 * Times whole programs, each in turn with its twins. A first run is a process of its own, which
 * also gives the memory. A warm sample is a call in which nothing was compiled.
 */
#include "bench/harness.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <switchyard_inspect.h>

static const double CALM_TIME = 40e6; /* nanoseconds for each sample */
enum { CALM_CALLS = 2, PATIENCE = 40, FIRST_RUNS = 6, NO_SUCH_WORKLOAD = 3 };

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

/* These have no twin but Julia's. */
static const char *const ordinary[] = {
    "ordinary/black_scholes", "ordinary/catalogue",  "ordinary/circuit",
    "ordinary/exact",         "ordinary/gray_scott", "ordinary/hessian",
    "ordinary/interpreter",   "ordinary/kmeans",     "ordinary/pipeline",
    "ordinary/queue_network", "ordinary/rankings",   "ordinary/ray_tracer",
    "ordinary/reactions",     "ordinary/ridge",      "ordinary/roads",
    "ordinary/word_counts"};

#define TWIN(file) SOURCE_FOLDER "/twins/" file

typedef enum { ALWAYS, UNLESS_QUICK, IN_FULL_RUNS } turnout;

/* Of neighbours with one subject, the faster counts. */
static const struct peer {
    const char *subject, *compiler;
    const char *command[4];
    turnout turnout;
    int sample_limit; /* or 0 */
} peers[] = {
    {"c", "gcc", {PROGRAM_FOLDER "/twin-c-gcc"}, ALWAYS, 0},
    {"c", "clang", {PROGRAM_FOLDER "/twin-c-clang"}, ALWAYS, 0},
    {"c++", "gcc", {PROGRAM_FOLDER "/twin-virtual-gcc"}, ALWAYS, 0},
    {"c++", "clang", {PROGRAM_FOLDER "/twin-virtual-clang"}, ALWAYS, 0},
    {"luajit", NULL, {"luajit", TWIN("luajit.lua")}, IN_FULL_RUNS, 0},
    {"numba", NULL, {"/usr/bin/python3", "-B", TWIN("numba_twin.py")}, IN_FULL_RUNS, 0},
    {"sbcl", NULL, {"sbcl", "--script", TWIN("clos.lisp")}, IN_FULL_RUNS, 0},
    {"rakudo", NULL, {"rakudo", TWIN("rakudo.raku")}, IN_FULL_RUNS, 1},
    {"julia", NULL, {"julia", "--startup-file=no", TWIN("julia.jl")}, UNLESS_QUICK, 0},
};

enum { PEER_COUNT = sizeof peers / sizeof *peers, LABEL_SIZE = 64 };

static bool check_result(bench *self, const char *name, const char *subject, double result,
                         double expected) {
    if (fabs(result - expected) <= 1e-9 * fabs(expected)) return true;
    record_fault(self, "%s: %s gives %.17g, but Switchyard %.17g", name, subject, result, expected);
    return false;
}

/* First runs */

static void measure_first_run(bench *self, const char *workload) {
    char name[LABEL_SIZE], memory[LABEL_SIZE];
    (void)snprintf(name, sizeof name, "first/%s", strchr(workload, '/') + 1);
    (void)snprintf(memory, sizeof memory, "memory/%s", strchr(workload, '/') + 1);
    char both[2 * LABEL_SIZE + 2];
    (void)snprintf(both, sizeof both, "%s, %s", name, memory);
    if (!begins(self, both)) return;
    static const char *const subjects[] = {OURS, "julia"};
    const char *const commands[2][5] = {
        {PROGRAM_FOLDER "/switchyard", "run", TWIN("first_run.jl"), workload},
        {"julia", "--startup-file=no", TWIN("first_run.jl"), workload}};
    samples times[2] = {{.is_paired = true}, {.is_paired = true}}, peaks[2] = {times[0], times[1]};
    double expected = 0;
    int sides = 2;
    for (int turn = 0; turn < self->repeats && turn < FIRST_RUNS; turn++)
        for (int side = 0; side < sides; side++) {
            outcome ended;
            run_program(commands[side], &ended);
            if (!side) expected = strtod(ended.output, NULL);
            if (ended.status != 0 && (!side || ended.status != NOT_STARTED))
                record_fault(self, "%s: %s failed, with status %d", name, subjects[side],
                             ended.status);
            if (ended.status != 0 ||
                !check_result(self, name, subjects[side], strtod(ended.output, NULL), expected))
                sides = side;
            add_sample(&times[side], ended.nanoseconds);
            add_sample(&peaks[side], ended.peak_bytes);
        }
    for (int side = 0; side < sides; side++) {
        record(self, name, subjects[side], "ns", &times[side]);
        record(self, memory, subjects[side], "bytes", &peaks[side]);
    }
}

void measure_first_runs(bench *self) {
    for (size_t w = 0; !self->is_quick && w < sizeof ordinary / sizeof *ordinary; w++)
        measure_first_run(self, ordinary[w]);
}

/* Warm calls in the engine */

typedef struct {
    sy_engine *engine;
    sy_site *site;
    sy_value argument;
} task;

static uint64_t compilations_of(sy_engine *engine) {
    sy_statistics statistics = statistics_of(engine);
    return statistics.compilations + statistics.recompilations;
}

/* NaN if the call compiled something. */
static double time_call(const task *work, sy_value *result) {
    uint64_t compilations = compilations_of(work->engine);
    double start = now();
    require(work->engine, sy_site_call(work->site, &work->argument, 1, result));
    double time = now() - start;
    return compilations_of(work->engine) == compilations ? time : NAN;
}

/*
 * Gives the call's result. Quick code is optimized only once it has run for a while, so the calls
 * go on until none has compiled for a time that grows with the number of samples.
 */
static sy_value warm_up(const bench *self, const task *work) {
    sy_value result = sy_nothing();
    double calm_time = 0;
    for (int compiling = 0, calm = 0;
         compiling < PATIENCE &&
         (calm < CALM_CALLS || calm_time < (self->repeats - 1) * CALM_TIME);) {
        double time = time_call(work, &result);
        compiling += isnan(time) != 0;
        calm = isnan(time) ? 0 : calm + 1;
        calm_time = isnan(time) ? 0 : calm_time + time;
    }
    return result;
}

static double time_warm_call(bench *self, const char *name, const task *work) {
    double start = now();
    for (int turn = 0; turn < PATIENCE; turn++) {
        double time = time_call(work, NULL);
        if (!isnan(time)) return time;
    }
    record_fault(self, "%s: every call compiles something, so it has no warm time", name);
    return (now() - start) / PATIENCE;
}

static sy_engine *load_file(sy_engine *engine, const char *path) {
    require(engine, sy_engine_load(engine, &(sy_program){sizeof(sy_program), .name = path}, NULL));
    return engine;
}

static task load_workload(sy_engine *engine, const char *file) {
    char path[sizeof SOURCE_FOLDER + LABEL_SIZE];
    (void)snprintf(path, sizeof path, SOURCE_FOLDER "/workloads/%s.jl", file);
    load_file(engine, path);
    return (task){engine, open_site(engine, "work"), evaluate(engine, "setup()")};
}

/* Warm calls beside the twins */

typedef struct {
    twin running;
    samples times;
    char label[LABEL_SIZE];
    bool is_out; /* of the whole run */
} rival;

static void drop_rival(bench *self, rival *other, const char *name) {
    int status = end_twin(&other->running);
    other->times.count = 0;
    if (status != NO_SUCH_WORKLOAD)
        record_fault(self, "%s: %s failed, with status %d", name, other->label, status);
}

static bool start_peer(const struct peer *peer, const char *file, twin *made, double *result) {
    const char *words[6] = {0}, **next = words;
    for (const char *const *word = peer->command; *word; word++)
        *next++ = *word;
    *next = file;
    return start_twin(made, words, result);
}

/* A peer is there if its twin gets as far as saying that it lacks a workload. */
static void look_for_rivals(bench *self, rival *rivals) {
    turnout wanted = self->is_quick ? ALWAYS : self->is_headline ? UNLESS_QUICK : IN_FULL_RUNS;
    for (size_t p = 0; p < PEER_COUNT; p++) {
        (void)snprintf(rivals[p].label, LABEL_SIZE, "%s%s%s", peers[p].subject,
                       peers[p].compiler ? "/" : "", peers[p].compiler ? peers[p].compiler : "");
        rivals[p].is_out = peers[p].turnout > wanted;
        if (rivals[p].is_out) continue;
        start_peer(&peers[p], "none", &rivals[p].running, &(double){0});
        rivals[p].is_out = end_twin(&rivals[p].running) != NO_SUCH_WORKLOAD;
        if (rivals[p].is_out) record_absent(self, rivals[p].label);
    }
}

static bool is_outrun(const rival *rivals, size_t which) {
    double own = median_of(rivals[which].times).value;
    for (size_t p = 0; p < PEER_COUNT; p++) {
        if (!rivals[p].times.count || strcmp(peers[p].subject, peers[which].subject) != 0) continue;
        double other = median_of(rivals[p].times).value;
        if (other < own || (other == own && p < which)) return true;
    }
    return false;
}

static void measure_warm(bench *self, rival *rivals, const char *name, const char *file) {
    sy_engine *engine = open_engine(SY_JIT_DEFAULT);
    task work = load_workload(engine, file);
    sy_value expected = warm_up(self, &work);
    require(engine, sy_value_call(engine, evaluate(engine, "Float64"), &expected, 1, &expected));
    samples times = {.is_paired = true};
    for (size_t p = 0; p < PEER_COUNT; p++) {
        rival *other = &rivals[p];
        other->times = times;
        double result = 0;
        if (other->is_out) continue;
        if (!start_peer(&peers[p], file, &other->running, &result))
            drop_rival(self, other, name);
        else if (!check_result(self, name, other->label, result, expected.as.float64))
            end_twin(&other->running);
    }
    for (int turn = 0; turn < self->repeats; turn++) {
        add_sample(&times, time_warm_call(self, name, &work));
        for (size_t p = 0; p < PEER_COUNT; p++)
            if (rivals[p].running.process &&
                (!peers[p].sample_limit || turn < peers[p].sample_limit) &&
                !sample_twin(&rivals[p].running, &rivals[p].times))
                drop_rival(self, &rivals[p], name);
    }
    record(self, name, OURS, "ns", &times);
    for (size_t p = 0; p < PEER_COUNT; p++) {
        end_twin(&rivals[p].running);
        if (!rivals[p].times.count) continue;
        const char *subject = is_outrun(rivals, p) ? rivals[p].label : peers[p].subject;
        json_t *measure = record(self, name, subject, "ns", &rivals[p].times);
        if (peers[p].compiler)
            json_object_set_new(measure, "compiler", json_string(peers[p].compiler));
    }
    sy_engine_close(engine);
}

/* All take their turns on one core, so that a busy neighbour of that core slows them alike. */
void measure_workloads(bench *self) {
    enum { TWINNED = sizeof workloads / sizeof *workloads };
    cpu_set_t allowed, one;
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    bool is_pinned =
        !sched_getaffinity(0, sizeof allowed, &allowed) && !sched_setaffinity(0, sizeof one, &one);
    rival rivals[PEER_COUNT] = {0};
    size_t count = TWINNED + (self->is_quick ? 0 : sizeof ordinary / sizeof *ordinary);
    for (size_t w = 0; w < count; w++) {
        const char *name = w < TWINNED ? workloads[w] : ordinary[w - TWINNED];
        if (!begins(self, name)) continue;
        if (!rivals->label[0]) look_for_rivals(self, rivals);
        measure_warm(self, rivals, name, w < TWINNED ? strchr(name, '/') + 1 : name);
    }
    if (is_pinned) sched_setaffinity(0, sizeof allowed, &allowed);
}

/* Warm calls in two inspected engines, of which the first is profiled. */
static void measure_profiled(bench *self, const char *workload, const char *file) {
    static const char *const subjects[] = {OURS, "off"};
    char name[LABEL_SIZE];
    (void)snprintf(name, sizeof name, "profiled/%s", strchr(workload, '/') + 1);
    if (!begins(self, name)) return;
    task sides[2];
    samples times[2] = {{.is_paired = true}, {.is_paired = true}};
    for (int side = 0; side < 2; side++) {
        sy_engine *engine = open_engine_with((sy_options){.inspect = true, .allow_threads = true});
        require(engine, sy_engine_profile(engine, !side));
        sides[side] = load_workload(engine, file);
        warm_up(self, &sides[side]);
    }
    for (int turn = 0; turn < self->repeats; turn++)
        for (int side = 0; side < 2; side++)
            add_sample(&times[side], time_warm_call(self, name, &sides[side]));
    for (int side = 0; side < 2; side++) {
        record(self, name, subjects[side], "ns", &times[side]);
        sy_engine_close(sides[side].engine);
    }
}

void measure_profiler(bench *self) {
    if (self->is_quick) return;
    for (size_t w = 0; strncmp(workloads[w], "more/", strlen("more/")) != 0; w++)
        measure_profiled(self, workloads[w], strchr(workloads[w], '/') + 1);
    for (size_t w = 0; w < sizeof ordinary / sizeof *ordinary; w++)
        measure_profiled(self, ordinary[w], ordinary[w]);
}

void measure_own_call(bench *self, const char *path, const char *call) {
    enum { SHORTEST_SAMPLE = 2 * 1000 * 1000, CALL_LIMIT = 1 << 24 };
    sy_engine *engine = load_file(open_engine(SY_JIT_DEFAULT), path);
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
    task repeated = {engine, open_site(engine, "repeat_call"), sy_int64(calls)};
    samples times = {0};
    warm_up(self, &repeated);
    while (times.count < self->repeats)
        add_sample(&times, time_warm_call(self, call, &repeated) / (double)calls);
    record(self, call, OURS, "ns", &times);
    sy_engine_close(engine);
}
