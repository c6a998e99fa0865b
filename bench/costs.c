/* The engine's other costs: starting, missing, compiling, defining and invalidating. */
#include "bench/harness.h"

#include <string.h>

enum { NEW_TUPLES = 64 };

static void measure_process(bench *self) {
    static const char *const commands[2][4] = {
        {PROGRAM_FOLDER "/switchyard", "eval", "f(x, y) = 2x + y; println(f(2.0, 3))"},
        {PROGRAM_FOLDER "/bare-llvm"}};
    static const char *const subjects[] = {OURS, "bare-llvm"};
    samples times[2] = {{.is_paired = true}, {.is_paired = true}}, peaks[2] = {0};
    for (int turn = -1; turn < 3 * self->repeats; turn++)
        for (int side = 0; side < 2; side++) {
            outcome ended;
            run_program(commands[side], &ended);
            if (ended.status != 0 || strcmp(ended.output, "7.0\n") != 0) {
                record_fault(self, "start: %s did not print 7.0", subjects[side]);
                return;
            }
            if (turn >= 0) add_sample(&times[side], ended.nanoseconds);
            if (turn >= 0) add_sample(&peaks[side], ended.peak_bytes);
        }
    for (int side = 0; side < 2; side++)
        record(self, "start/process", subjects[side], "ns", &times[side]);
    record(self, "start/memory", OURS, "bytes", &peaks[0]);
}

void measure_start(bench *self) {
    if (begins(self, "start/process, start/memory")) measure_process(self);
    if (!begins(self, "start/open")) return;
    samples times = {0};
    for (int turn = 0; turn < self->repeats; turn++) {
        double start = now();
        sy_engine *engine = open_engine(SY_JIT_DEFAULT);
        add_sample(&times, now() - start);
        sy_engine_close(engine);
    }
    record(self, "start/open", OURS, "ns", &times);
}

/* The first call of `2x + y` for each of many pairs of number types. */
static void time_first_calls(bench *self, const char *name, sy_jit_level jit) {
    static const char *const types[] = {"Int8",   "Int16",  "Int32",   "Int64",
                                        "UInt32", "UInt64", "Float32", "Float64"};
    sy_engine *engine = open_engine(jit);
    sy_site *site = open_site(engine, "f(x, y) = 2x + y");
    samples times = {0};
    for (int i = 0; i < NEW_TUPLES; i++) {
        sy_value arguments[] = {evaluate(engine, "%s(2)", types[i / 8]),
                                evaluate(engine, "%s(3)", types[i % 8])};
        double start = now();
        require(engine, sy_site_call(site, arguments, 2, NULL));
        add_sample(&times, now() - start);
    }
    record(self, name, OURS, "ns", &times);
    sy_engine_close(engine);
}

static void measure_compile(bench *self) {
    time_first_calls(self, "compile", SY_JIT_FULL);
    outcome ended;
    run_program((const char *const[]){PROGRAM_FOLDER "/bare-llvm", "repeat", NULL}, &ended);
    samples times = {0};
    double result;
    if (ended.status == 0 && read_times(ended.output, &result, &times) && result == 7)
        record(self, "compile", "bare-llvm", "ns", &times);
    else
        record_fault(self, "compile: bare-llvm did not give 7");
}

/* With the JIT off, since compiling each method would hide the table's share. */
static double time_table(int methods) {
    sy_engine *engine = open_engine(SY_JIT_OFF);
    evaluate(engine, "f(::Val{-1}) = 0; f(Val(-1))");
    double start = now();
    for (int i = 0; i < methods; i++)
        evaluate(engine, "f(::Val{%d}) = %d; f(Val{%d}())", i, i, i);
    double took = now() - start;
    sy_engine_close(engine);
    return took;
}

/* One redefinition of a method that so many compiled functions have inlined. */
static double time_invalidation(int dependents) {
    sy_engine *engine = open_engine(SY_JIT_QUICK);
    evaluate(engine, "leaf(x) = x");
    for (int i = 0; i < dependents; i++)
        evaluate(engine, "caller%d(x) = leaf(x); caller%d(1)", i, i);
    double start = now();
    evaluate(engine, "leaf(x) = 0");
    double took = now() - start;
    sy_engine_close(engine);
    return took;
}

static void measure_by_size(bench *self, const char *prefix, double (*measure)(int), int budget) {
    for (int size = 10; size <= (self->is_quick ? 100 : 10000); size *= 10) {
        char name[64];
        (void)snprintf(name, sizeof name, "%s=%d", prefix, size);
        if (!begins(self, name)) continue;
        samples times = {0};
        do
            add_sample(&times, measure(size));
        while (times.count < self->repeats && times.count * size < budget);
        record(self, name, OURS, "ns", &times);
    }
}

static void measure_unrelated(bench *self) {
    sy_engine *engine = open_engine(SY_JIT_DEFAULT);
    evaluate(engine, "leaf(x::Int) = 2x; caller(x) = leaf(x) + 1; caller(1)");
    uint64_t before = statistics_of(engine).compilations;
    evaluate(engine,
             "leaf(x::String) = 0; struct Other end; Base.:+(::Other, ::Int) = 0; caller(1)");
    record_one(self, "unrelated/compilations", OURS, "count",
               (double)(statistics_of(engine).compilations - before));
    sy_engine_close(engine);
}

/* At the quick level the call stays dynamic, however hot it gets. */
static void measure_allocation(bench *self) {
    sy_engine *engine = open_engine(SY_JIT_QUICK);
    sy_value bytes = evaluate(
        engine, "half(x) = x / 2; items = Any[1, 2.5, 3.0f0, 0x04]\n"
                "total(items) = (s = 0.0; for i in 1:1000; s += half(items[i %% 4 + 1]); end; s)\n"
                "bytes(items) = @allocated total(items)\n"
                "for _ in 1:500; bytes(items); end; bytes(items) / 1000");
    record_one(self, "dynamic-call/allocation", OURS, "bytes", bytes.as.float64);
    sy_engine_close(engine);
}

/* Each sample defines its loop afresh, so both sides include compiling it. */
static void measure_loop(bench *self, const char *name, const char *code) {
    if (!begins(self, name)) return;
    sy_engine *engine = open_engine(SY_JIT_DEFAULT);
    samples times = {0};
    for (int turn = -1; turn < self->repeats; turn++) {
        double start = now();
        evaluate(engine, "%s", code);
        if (turn >= 0) add_sample(&times, now() - start);
    }
    record(self, name, OURS, "ns", &times);
    sy_engine_close(engine);
}

void measure_costs(bench *self) {
    if (begins(self, "miss")) time_first_calls(self, "miss", SY_JIT_OFF);
    if (begins(self, "compile")) measure_compile(self);
    measure_by_size(self, "table/methods", time_table, 50000);
    measure_by_size(self, "invalidate/dependents", time_invalidation, 2000);
    if (begins(self, "unrelated/compilations")) measure_unrelated(self);
    if (begins(self, "dynamic-call/allocation")) measure_allocation(self);
    measure_loop(self, "loop/function",
                 "f(n) = (s = 0.0; for i in 1:n; s += 1 / i; end; s); f(10^8)");
    measure_loop(self, "loop/top-level", "s = 0.0; n = 10^8; for i in 1:n; global s += 1 / i; end");
}
