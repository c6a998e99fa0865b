/* The project's speed targets, each worked out from the measures of one run. */
#include "bench/harness.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *label;
    const char *name, *base_name, *base_subject; /* without a base, the measure itself counts */
    double limit;
} targets[] = {
    {"Bytes allocated by a dynamic call that returns a number", "dynamic-call/allocation", NULL,
     NULL, 0},
    {"Compiling `2x + y`, over bare LLVM", "compile", "compile", "bare-llvm", 1.5},
    {"A whole process, over bare LLVM's", "start/process", "start/process", "bare-llvm", 1.25},
    {"Its peak memory, in bytes", "start/memory", NULL, NULL, 60e6},
    {"Opening an engine, in nanoseconds", "start/open", NULL, NULL, 10e6},
    {"A hit among 10,000 methods, over one among 10", "hit/methods=10000", "hit/methods=10", OURS,
     1.1},
    {"Defining and calling 10,000 methods, over 1,000", "table/methods=10000", "table/methods=1000",
     OURS, 15},
    {"Compilations after an unrelated definition", "unrelated/compilations", NULL, NULL, 0},
    {"A host's call site, over a C call", "host/site", "host/site", "c", 4},
    {"A typed pointer, over a C call", "host/pointer", "host/pointer", "c", 2},
    {"The Lorenz system through a pointer, over C", "host/lorenz", "host/lorenz", "c", 2},
    {"A call from Python on scalars, over Numba's", "python/scalars", "python/scalars", "numba", 1},
    {"One on a small array, over Numba's", "python/array", "python/array", "numba", 1},
    {"One on a fresh small array, over Numba's", "python/fresh_array", "python/fresh_array",
     "numba", 1},
    {"One that makes a small array, over Numba's", "python/new_array", "python/new_array", "numba",
     1},
    {"A ufunc on a million items, over Numba's", "python/ufunc", "python/ufunc", "numba", 1},
    {"Time for a call with two threads, over one", "threads/2", "threads/1", OURS, 1 / 1.8},
    {"`@threads` on two threads, over one", "pool/2", "pool/1", OURS, 0.56},
    {"`Val` of a run-time value, over C", "more/values", "more/values", "c", 2},
    {"Fibonacci as three methods, over `if`", "more/fib_methods", "static/fib", OURS, 1.3},
    {"A top-level loop, over one in a function", "loop/top-level", "loop/function", OURS, 1.1},
    {"`A * B` at n = 400, over C on the same library", "library/blas/product",
     "library/blas/product", "c", 1.1},
    {"`A' * B` at n = 400, over C on the same library", "library/blas/adjoint_product",
     "library/blas/adjoint_product", "c", 1.1},
    {"`lu(A)` at n = 400, over C on the same library", "library/blas/lu", "library/blas/lu", "c",
     1.1},
    {"`cholesky(A)` at n = 400, over C on the same library", "library/blas/cholesky",
     "library/blas/cholesky", "c", 1.1},
    {"`A \\ b` at n = 400, over C on the same library", "library/blas/solve", "library/blas/solve",
     "c", 1.1},
    {"A 4 by 4 `mul!`, over C on the same library", "library/blas/small_product",
     "library/blas/small_product", "c", 1},
};

/* Of the measures whose names have a prefix. A mean without a label is not judged. */
static const struct group {
    const char *prefix, *base_subject;
    const char *mean_label;
    double mean_limit;
    const char *worst_label;
    double worst_limit;
} groups[] = {
    {"static/", "c", "Static workloads over C, geometric mean", 0.8,
     "Static workloads over C, worst", 1.25},
    {"dynamic/", "c", "Dynamic workloads over C, geometric mean", 0.5,
     "Dynamic workloads over C, worst", 1.1},
    {"ordinary/", "julia", "Ordinary workloads over Julia, geometric mean", 0.5,
     "Ordinary workloads over Julia, worst", 1.1},
    {"first/", "julia", "Their first runs over Julia's, geometric mean", 0.25,
     "Their first runs over Julia's, worst", 0.6},
    {"profiled/", "off", "The profiler on over off, geometric mean", 1.1,
     "The profiler on over off, worst", 1.1},
    {"hit/types", "c", NULL, 0, "A host's site at 1 to 256 types, over a C call, worst", 5},
};

static void judge(json_t *run, const char *label, estimate found, double limit) {
    if (!isfinite(found.value)) return;
    json_t *target = json_pack("{s:s, s:f, s:f, s:b}", "label", label, "value", found.value,
                               "limit", limit, "met", found.value <= limit);
    if (isfinite(found.low) && isfinite(found.high)) {
        json_object_set_new(target, "low", json_real(found.low));
        json_object_set_new(target, "high", json_real(found.high));
    }
    json_array_append_new(json_object_get(run, "targets"), target);
}

/* The mean's interval is the mean of the intervals, which errs on the wide side. */
static void judge_group(json_t *run, const struct group *group) {
    estimate logarithms = {0}, worst = {0};
    double count = 0;
    size_t index;
    const json_t *measure;
    json_array_foreach(json_object_get(run, "measures"), index, measure) {
        const char *name = text_of(measure, "name");
        estimate ratio = ratio_of(measure, find_measure(run, name, group->base_subject));
        if (strncmp(name, group->prefix, strlen(group->prefix)) != 0 ||
            strcmp(text_of(measure, "subject"), OURS) != 0 || isnan(ratio.value))
            continue;
        logarithms.value += log(ratio.value);
        logarithms.low += log(ratio.low);
        logarithms.high += log(ratio.high);
        if (worst.value < ratio.value) worst = ratio;
        count++;
    }
    if (count == 0) return;
    if (group->mean_label)
        judge(run, group->mean_label,
              (estimate){exp(logarithms.value / count), exp(logarithms.low / count),
                         exp(logarithms.high / count)},
              group->mean_limit);
    judge(run, group->worst_label, worst, group->worst_limit);
}

void judge_targets(json_t *run) {
    for (size_t i = 0; i < sizeof groups / sizeof *groups; i++)
        judge_group(run, &groups[i]);
    for (size_t i = 0; i < sizeof targets / sizeof *targets; i++) {
        const json_t *measure = find_measure(run, targets[i].name, OURS);
        judge(run, targets[i].label,
              targets[i].base_name ? ratio_of(measure, find_measure(run, targets[i].base_name,
                                                                    targets[i].base_subject))
                                   : (estimate){number_of(measure, "median"), NAN, NAN},
              targets[i].limit);
    }
}
