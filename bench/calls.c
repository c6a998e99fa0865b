/* What one call from the host costs, when it hits its cache. */
#include "bench/harness.h"

#include <pthread.h>
#include <string.h>

enum { CALLS = 1 << 22, TYPE_LIMIT = 256, ARGUMENT_LIMIT = 4 };

/* Calls through a site, with each of `lists` argument lists in turn. That is a power of two. */
typedef struct {
    sy_engine *engine;
    sy_site *site;
    const sy_value *arguments;
    size_t count, lists;
} caller;

static void *call_site(void *data) {
    caller self = *(const caller *)data;
    sy_value result;
    for (size_t i = 0; i < CALLS; i++) {
        sy_status status = sy_site_call(
            self.site, self.arguments + (i & (self.lists - 1)) * self.count, self.count, &result);
        if (status != SY_OK) require(self.engine, status);
    }
    return NULL;
}

static void *call_pointer(void *data) {
    double (*volatile function)(double, double) = *(double (**)(double, double))data;
    for (size_t i = 0; i < CALLS; i++)
        function(2, 3);
    return NULL;
}

typedef struct {
    void *(*loop)(void *);
    void *data;
} task;

static void *call_on_two_threads(void *data) {
    const task *both = data;
    pthread_t other;
    require(NULL,
            pthread_create(&other, NULL, both->loop, both->data) == 0 ? SY_OK : SY_ERROR_MEMORY);
    both->loop(both->data);
    pthread_join(other, NULL);
    return NULL;
}

typedef struct {
    const char *name, *subject; /* NULL ends a list */
    task work;
} contender;

/* Times each of a few loops in turn. */
static void time_loops(bench *self, const contender *all) {
    enum { CONTENDER_LIMIT = 4 };
    samples times[CONTENDER_LIMIT] = {0};
    for (int turn = -1; turn < self->repeats; turn++)
        for (int i = 0; all[i].name; i++) {
            int threads = all[i].work.loop == call_on_two_threads ? 2 : 1;
            double start = now();
            all[i].work.loop(all[i].work.data);
            if (turn >= 0) add_sample(&times[i], (now() - start) / CALLS / threads);
        }
    for (int i = 0; all[i].name; i++) {
        times[i].is_paired = all[1].name;
        record(self, all[i].name, all[i].subject, "ns", &times[i]);
    }
}

static double plain_function(double x, double y) {
    return 2 * x + y;
}

typedef int right_hand_side(double t, const double *u, double *du, void *parameters);

typedef struct {
    double sigma, rho, beta;
} lorenz_parameters;

static int lorenz(__attribute__((__unused__)) double t, const double *u, double *du,
                  void *parameters) {
    const lorenz_parameters *p = parameters;
    du[0] = p->sigma * (u[1] - u[0]);
    du[1] = u[0] * (p->rho - u[2]) - u[1];
    du[2] = u[0] * u[1] - p->beta * u[2];
    return 0;
}

static void *call_system(void *data) {
    right_hand_side *volatile function = *(right_hand_side **)data;
    double u[] = {1, 2, 3}, du[3];
    lorenz_parameters parameters = {10, 28, 8.0 / 3};
    for (size_t i = 0; i < CALLS; i++)
        if (function(0, u, du, &parameters)) require(NULL, SY_ERROR_THROWN);
    return NULL;
}

/* With the signature of GSL's odeiv2. */
static void measure_system(bench *self, sy_engine *engine, sy_value real) {
    sy_value f = evaluate(engine, "function lorenz!(du, u, p, t)\n"
                                  "    du[1] = p.sigma * (u[2] - u[1])\n"
                                  "    du[2] = u[1] * (p.rho - u[3]) - u[2]\n"
                                  "    du[3] = u[1] * u[2] - p.beta * u[3]\n"
                                  "end");
    sy_parameter parameters[] = {
        {.type = real},
        {real, SY_PASS_ARRAY, .rank = 1, .dimensions = {3}, .is_read_only = true},
        {real, SY_PASS_ARRAY, .rank = 1, .dimensions = {3}},
        {.passing = SY_PASS_BOUND,
         .value = evaluate(engine, "(sigma = 10.0, rho = 28.0, beta = 8 / 3)")}};
    sy_prototype prototype = {
        sizeof prototype,         parameters,  4,          (uint32_t[]){2, 1, 3, 0}, 4,
        evaluate(engine, "Cint"), sy_int64(0), sy_int64(1)};
    sy_pointer *pointer;
    require(engine, sy_pointer_open_as(engine, f, &prototype, &pointer));
    right_hand_side *compiled = (right_hand_side *)sy_pointer_address(pointer), *plain = lorenz;
    time_loops(self, (contender[]){{"host/lorenz", OURS, {call_system, (void *)&compiled}},
                                   {"host/lorenz", "c", {call_system, (void *)&plain}},
                                   {0}});
}

static void measure_host(bench *self) {
    sy_engine *engine = open_engine(SY_JIT_DEFAULT);
    sy_value f = evaluate(engine, "f(x, y) = 2x + y"), real = evaluate(engine, "Float64");
    caller calls = {engine, open_site(engine, "f"), (sy_value[]){sy_float64(2), sy_float64(3)}, 2,
                    1};
    double (*plain)(double, double) = plain_function;
    if (begins(self, "host/site")) {
        time_loops(self, (contender[]){{"host/site", OURS, {call_site, &calls}},
                                       {"host/site", "c", {call_pointer, &plain}},
                                       {0}});
    }
    if (begins(self, "host/pointer")) {
        sy_pointer *pointer;
        sy_pointer_parameter parameters[] = {{real, SY_PASS_VALUE}, {real, SY_PASS_VALUE}};
        require(engine, sy_pointer_open(engine, f, parameters, 2, real, &pointer));
        double (*compiled)(double, double) =
            (double (*)(double, double))sy_pointer_address(pointer);
        time_loops(self, (contender[]){{"host/pointer", OURS, {call_pointer, &compiled}},
                                       {"host/pointer", "c", {call_pointer, &plain}},
                                       {0}});
    }
    if (begins(self, "host/lorenz")) measure_system(self, engine, real);
    if (begins(self, "threads/1, threads/2")) {
        time_loops(
            self,
            (contender[]){{"threads/1", OURS, {call_site, &calls}},
                          {"threads/2", OURS, {call_on_two_threads, &(task){call_site, &calls}}},
                          {"threads/1", "c", {call_pointer, &plain}},
                          {"threads/2", "c", {call_on_two_threads, &(task){call_pointer, &plain}}},
                          {0}});
    }
    sy_engine_close(engine);
}

static void *call_once(void *data) {
    const caller *self = data;
    sy_value result;
    require(self->engine, sy_site_call(self->site, self->arguments, self->count, &result));
    return NULL;
}

static caller open_parallel_loop(uint32_t thread_count, const sy_value *steps) {
    sy_options options = {sizeof options, .allow_threads = true, .thread_count = thread_count};
    sy_engine *engine = NULL;
    require(NULL, sy_engine_open(&options, &engine));
    evaluate(engine, "function orbits(steps)\n"
                     "    ends = zeros(64)\n"
                     "    Threads.@threads for i in eachindex(ends)\n"
                     "        x = i / 65\n"
                     "        for _ in 1:div(steps, 64); x = 3.9x * (1 - x) end\n"
                     "        ends[i] = x\n"
                     "    end\n"
                     "    sum(ends)\n"
                     "end");
    return (caller){engine, open_site(engine, "orbits"), steps, 1, 1};
}

static void measure_pool(bench *self) {
    if (!begins(self, "pool/1, pool/2")) return;
    sy_value steps = sy_int64(CALLS);
    caller one = open_parallel_loop(1, &steps), two = open_parallel_loop(2, &steps);
    time_loops(self, (contender[]){{"pool/1", OURS, {call_once, &one}},
                                   {"pool/2", OURS, {call_once, &two}},
                                   {0}});
    sy_engine_close(one.engine);
    sy_engine_close(two.engine);
}

/*
 * A function of `count` arguments with `methods` methods, whose site sees `types` types of a
 * `family`. The host holds a `Val` as it is, and a `Cell` by a handle.
 */
static void measure_hit(bench *self, const char *varied, int number, const char *family, int types,
                        int count, int methods) {
    char name[64];
    (void)snprintf(name, sizeof name, "hit/%s=%d", varied, number);
    if (!begins(self, name)) return;
    sy_engine *engine = open_engine(SY_JIT_DEFAULT);
    evaluate(engine, "mutable struct Cell{N} end");
    for (int i = 0; i < methods; i++)
        evaluate(engine, "f(::%s{%d}, rest...) = %d", family, i, i);
    static sy_value arguments[TYPE_LIMIT * ARGUMENT_LIMIT];
    for (int i = 0; i < types * count; i++)
        arguments[i] = i % count ? sy_int64(i) : evaluate(engine, "%s{%d}()", family, i / count);
    double (*function)(double, double) = plain_function;
    const char *beside_c = strstr(varied, "types") ? name : NULL;
    time_loops(self, (contender[]){{name,
                                    OURS,
                                    {call_site, &(caller){engine, open_site(engine, "f"), arguments,
                                                          (size_t)count, (size_t)types}}},
                                   {beside_c, "c", {call_pointer, (void *)&function}},
                                   {0}});
    sy_engine_close(engine);
}

void measure_calls(bench *self) {
    measure_host(self);
    measure_pool(self);
    static const int type_counts[] = {1, 4, 16, TYPE_LIMIT};
    for (size_t i = 0; i < sizeof type_counts / sizeof *type_counts; i++) {
        int types = type_counts[i];
        measure_hit(self, "types", types, "Val", types, 1, types);
        measure_hit(self, "types/handles", types, "Cell", types, 1, types);
    }
    for (int count = 1; count <= ARGUMENT_LIMIT; count++)
        measure_hit(self, "arguments", count, "Val", 1, count, 1);
    for (int methods = 10; methods <= 10000; methods *= 10)
        measure_hit(self, "methods", methods, "Val", 1, 1, methods);
}
